"""CONTRIQUE on the leaderboard's splits."""

from iqabook.evaluation.regression import fit_ridge
from iqabook.papers.contrique.extraction import extract
from iqabook.papers.contrique.network import load_network, scoring_network
from iqabook.training.contest import Contest


def train_splits(contest: Contest) -> None:
    """Fit both regressors to the encoder of textured leaves, which is the paper's best."""
    rated = contest.rated.with_validation(0.2, contest.parameters["seed"])
    network = load_network(contest.stage_output("build/encoders/textured_leaves.safetensors"))
    features = extract(rated.pairs, {"encoder": network.encoder}, contest.compute, brisque=False)
    for split in rated.splits:
        parts = [rated.part(split, role) for role in ("train", "validation")]
        fitted = {
            key.partition("/")[0]: fit_ridge(*((k[p.index], p["mos"].to_numpy()) for p in parts))
            for key, k in features.items()
        }
        contest.save(split, "contrique", *scoring_network(network, fitted))
