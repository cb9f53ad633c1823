"""CONTRIQUE on the leaderboard's splits."""

import pandas as pd

from iqabook.evaluation.regression import fit_ridge
from iqabook.papers.contrique.extraction import extract
from iqabook.papers.contrique.network import load_network, scoring_network
from iqabook.training.contest import Contest


def _visible(pairs: pd.DataFrame) -> pd.DataFrame:
    """Without the pairs that are marked `needs_reference`, which would be noise to the fit."""
    return pairs[~pairs["needs_reference"].astype(bool)] if "needs_reference" in pairs else pairs


def train_splits(contest: Contest) -> None:
    """Fit both regressors to the encoder of textured leaves, which is the paper's best."""
    rated = contest.rated.with_validation(0.2, contest.parameters["seed"])
    network = load_network(contest.stage_output("build/encoders/textured_leaves.safetensors"))
    features = extract(rated.pairs, {"encoder": network.encoder}, contest.compute, brisque=False)
    for split in rated.splits:
        parts = [rated.part(split, role) for role in ("train", "validation")]
        fitted = {}
        for key, k in features.items():
            form = key.partition("/")[0]
            usable = map(_visible, parts) if form == "no_reference" else parts
            fitted[form] = fit_ridge(*((k[p.index], p["mos"].to_numpy()) for p in usable))
        contest.save(split, "contrique", *scoring_network(network, fitted))
