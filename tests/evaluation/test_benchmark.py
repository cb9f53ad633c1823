"""The committed score tables: they are not stale, and all on human ratings follows from them."""

import json
from pathlib import Path

import pandas as pd
import pytest
import torch

from checkouts import run, snapshot, stages_run
from iqabook.datasets.manifest import read_manifest
from iqabook.io.images import read_image, write_image
from iqabook.io.table_output import read_result
from iqabook.metrics.catalogue import baseline
from iqabook.pipeline.profiles import profile_parameters
from iqabook.scoring.pairs import score_pairs
from iqabook.stimuli.kadid.catalogue import distort
from iqabook.training.model import find_model
from iqabook.training.recipes import read_recipe, recipe_digest
from support import ROOT, SHARED, needs_shared, skip_unless_cached

SCORES = ROOT / "results/human/scores"
HUMAN = profile_parameters(ROOT, "human")


@pytest.mark.parametrize("dataset", HUMAN["datasets"])
def test_each_column_was_made_by_todays_row_and_recipe(dataset):
    records = json.loads((SCORES / f"{dataset}.json").read_bytes())["columns"]
    rows = {
        k.partition("-")[0]: v for k, v in HUMAN["experiments"].items() if v["dataset"] == dataset
    }
    assert records.keys() == {*HUMAN["baselines"][dataset], *rows}
    for name, row in rows.items():
        settings = read_recipe(find_model(row["model"]), row["recipe"], row["set"])
        fields = ["model", "recipe", "set", "split", "start", "unlabelled", "budget", "paper_size"]
        due = {key: row[key] for key in [*fields, "every"]}
        due |= {"recipe_digest": recipe_digest(settings), "departures": settings.departures}
        due["length"] = settings.descent and settings.descent.length
        assert ("learning_curve" in records[name]) == row["curve"] or row["frozen"], name
        due["arm"] = row["arm"] or ("main" if name == row["model"] else None)
        assert {key: records[name][key] for key in due} == due, name
    assert not {"mos", "dmos", "std"} & {*read_result(SCORES / f"{dataset}.csv")}


def pictures(dataset, folder):
    """The pairs at hand, by their names in the score table, without the suffix."""
    if dataset == "kadid10k":  # Gaussian blur follows from a reference
        root, rows = min((SHARED / "data/kadid/references").glob("I01.*")), {}
        for level in (3, 4, 5):
            blurred = distort(read_image(root), "gaussian_blur", level, None, stretch=True)
            write_image(blurred, path := folder / f"I01_01_0{level}.png")
            rows[path.stem] = {"reference": str(root), "distorted": str(path)}
        return pd.DataFrame(rows).T
    root = (SHARED / "data" / dataset).resolve()
    if dataset != "tid2013":
        pairs = read_manifest(root / "manifest.csv", references=False).pairs
        return pairs.set_axis(
            [
                Path(own).relative_to(root).with_suffix("").as_posix().removeprefix("Images/")
                for own in pairs["distorted"]
            ]
        )
    # Its mean shifts follow from the references.
    reference, rows = root / "references/I03.png", {}
    for level, shift in {1: -6, 3: -20, 4: 30}.items():
        path = folder / f"i03_16_{level}.png"
        write_image((read_image(reference) + shift / 255).clamp(0, 1), path)
        rows[path.stem] = {"reference": str(reference), "distorted": str(path)}
    return pd.DataFrame(rows).T


@needs_shared
@pytest.mark.parametrize("dataset", HUMAN["datasets"])
def test_a_few_pairs_of_each_baseline_score_as_committed(dataset, tmp_path):
    skip_unless_cached("alexnet", "niqe")
    table, pairs = read_result(SCORES / f"{dataset}.csv"), pictures(dataset, tmp_path)
    table = table.set_axis(table["distorted"].str.rpartition(".")[0])
    table = table.loc[table.index.intersection(pairs.index)].sample(3, random_state=0)
    pairs = pairs.loc[table.index]
    metrics = {name: baseline(name) for name in HUMAN["baselines"][dataset]}
    scores = score_pairs(pairs, metrics, torch.device("cpu"), None)
    for name in metrics:
        assert scores[name].tolist() == pytest.approx(table[name].tolist(), rel=1e-3), name


@pytest.mark.slow
def test_a_figure_returns_without_pictures_and_one_score_moves_the_headline(tmp_path):
    skip_unless_cached("ratings")
    clone, command = snapshot(tmp_path), ("dvc", "repro", "figures_leaderboard@human")
    folder = clone / "results/human/leaderboard"
    (figure := folder / "figures/live.png").unlink()
    for path in clone.glob("results/human/scores/kadid10k.*"):  # by far the slowest set
        path.unlink()
    before = pd.read_csv(folder / "leaderboard.csv", index_col=["dataset", "metric"])["srcc"]
    scores = pd.read_csv(path := clone / "results/human/scores/live.csv", dtype=str)
    scores.loc[scores["psnr"].astype(float).idxmax(), "psnr"] = "0"
    scores.to_csv(path, index=False)

    ran = stages_run(run(clone, *command))
    assert ran == {"figures_leaderboard@human"}
    assert figure.stat().st_size > 10_000
    after = pd.read_csv(folder / "leaderboard.csv", index_col=["dataset", "metric"])["srcc"]
    moved = (after - before).abs()
    assert moved.index[moved > 1e-3].tolist() == [("live", "psnr")]
