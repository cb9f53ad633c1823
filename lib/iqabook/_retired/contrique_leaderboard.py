"""CONTRIQUE on the leaderboard's splits."""

from safetensors.numpy import load_file

from iqabook._retired.contest import Contest
from iqabook._retired.extraction import extract
from iqabook.datasets.pool import visible_alone
from iqabook.evaluation.regression import fit_ridge, ridge_towards
from iqabook.papers.contrique.network import load_network, scoring_network


def train_splits(contest: Contest) -> None:
    """Fit both regressors to the encoder of textured leaves, which is the paper's best."""
    rated = contest.rated.with_validation(0.2, contest.parameters["seed"])
    file = contest.stage_output("build/encoders") / "paper_recipe.safetensors"
    if not contest.paper_recipe or not file.is_file():
        file = file.with_stem("textured_leaves")
    network, start = load_network(file), load_file(contest.start) if contest.start else {}
    features = extract(rated.pairs, {"encoder": network.encoder}, contest.compute, brisque=False)
    for split in rated.splits:
        parts = [rated.part(split, role) for role in ("train", "validation")]
        fitted = {}
        for key, k in features.items():
            form = key.partition("/")[0]
            usable = map(visible_alone, parts) if form == "no_reference" else parts
            rows = [(k[part.index], part["mos"].to_numpy()) for part in usable]
            prior = start.get(f"regressors.{form}.weight")
            fitted[form] = fit_ridge(*rows) if prior is None else ridge_towards(prior[0], *rows)
        contest.save(split, "contrique", *scoring_network(network, fitted))
