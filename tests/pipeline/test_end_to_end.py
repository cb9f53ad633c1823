"""The whole pipeline, from a fresh clone of the working tree."""

import io
import json
import shutil

import nbformat
import pandas as pd
import pytest
import torch
from ruamel.yaml import YAML

import iqabook
from checkouts import commit, edit, fresh_clone, keep_checkpoint, run, stages_run
from iqabook.datasets.manifest import describe_set, read_pairs
from iqabook.datasets.parameters import Protocol
from iqabook.datasets.sets import split_set
from iqabook.evaluation.score_tables import ScoredSet
from iqabook.io.checkpoints import describe_checkpoint
from iqabook.io.images import read_image
from iqabook.io.yaml_files import read_yaml
from iqabook.pipeline.profiles import profile_parameters
from iqabook.pipeline.stages import read_stages
from iqabook.scoring.pairs import score_pairs
from support import ROOT
from toy_paper import ROW, add_toy_paper

pytestmark = pytest.mark.slow

SMOKE = json.loads(json.dumps(profile_parameters(ROOT, "smoke")))
STAGES = {*read_stages(ROOT, SMOKE)}
DRAWING = {"report", *(name for name in STAGES if name.startswith(("figures_", "gallery_")))}


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A clone after plain `dvc repro` with the smoke profile's values."""
    folder = fresh_clone(tmp_path_factory.mktemp("clone"))
    for own in {*folder.glob("results/*/")} - {folder / "results/human"}:
        shutil.rmtree(own)
    YAML().dump(SMOKE, folder / "params.yaml")
    assert stages_run(run(folder, "dvc", "repro")) == STAGES
    return commit(folder)


def test_results_are_whole_and_say_whose_labels_they_are(clone):
    tables = {path: pd.read_csv(path) for path in clone.glob("results/*/tables/*.csv")}
    assert len(tables) > 15
    assert [path for path, table in tables.items() if not table["labels"].eq("model").all()] == []
    agreement = tables[clone / "results/coniqa/tables/agreement.csv"].set_index("metric")
    assert {*agreement.index} == {"coniqa", *SMOKE["baselines"]["simulated_cgh"]}
    assert agreement["plcc"]["gmsd"] > 0.5  # its direction is turned
    figures = {path.stem for path in clone.glob("results/coniqa/*/*")}
    assert figures >= {"opinion", "radar", "trend", "renderings", "augmentations"}
    assert read_pairs(clone / "build/sets/simulated_cgh")["raters"].eq(13).all()


@pytest.mark.parametrize("key", [k for k in SMOKE["experiments"] if k != "baseline-holograms"])
def test_each_column_is_its_checkpoints_score_of_scenes_that_it_never_saw(clone, key):
    row, column = SMOKE["experiments"][key], key.partition("-")[0]
    scored = ScoredSet.read(clone / f"results/scores/{row['dataset']}.csv")
    split = scored.record(column)["splits"][0]
    weights = clone / f"build/fits/{key}/{split}-seed-0.safetensors"
    metric, held_out = iqabook.metric(row["model"], weights), scored.rising(column, split).dropna()
    pairs = read_pairs(clone / "build/sets" / row["dataset"]).loc[held_out.index]
    scores = score_pairs(pairs, {"own": metric}, torch.device("cpu"), None)["own"]
    rising = scores if metric.higher_is_better else -scores
    assert rising.tolist() == pytest.approx(held_out.tolist(), abs=0.01)
    tested = {*describe_checkpoint(weights)["training_data"]["test_sources"]}
    assert tested == {*pairs["source"]}
    assert not tested & {*read_pairs(weights.with_suffix(""))["source"]}


def test_a_learning_curve_is_of_three_lengths_on_the_validation_scenes(clone):
    made = ScoredSet.read(clone / "results/scores/simulated_cgh.csv").columns["cfiqa"]
    folder, name = clone / "build/fits/cfiqa-holograms", "random-0-seed-0.safetensors"
    pairs = read_pairs(clone / "build/sets/simulated_cgh")
    protocol = Protocol.checked(SMOKE["protocols"]["once"])
    rated = split_set(pairs, describe_set(clone / "build/sets/simulated_cgh"), protocol, 0, {})
    held = rated.part("random-0", "validation")
    assert made["length"] == "4 steps"
    for factor, steps, inside in [("0.5", 2, "curve/0.5"), ("1", 4, ""), ("2", 8, "curve/2")]:
        described = describe_checkpoint(weights := folder / inside / name)
        assert described["recipe"]["settings"]["optimiser"]["steps"] == steps
        metrics = {"own": iqabook.metric("cfiqa", weights)}
        scores = score_pairs(held, metrics, torch.device("cpu"), None)["own"]
        srcc = -scores.corr(held["mos"], "spearman")
        assert made["learning_curve"][factor] == pytest.approx(srcc, abs=1e-3)


def test_every_simulated_distortion_changes_a_picture_in_colour(clone):
    pairs = read_pairs(clone / "build/sets/simulated_distortions")
    for paths in pairs[["reference", "distorted"]].to_numpy():
        reference, distorted = map(read_image, paths)
        assert reference.std(0).max() > 0.01
        assert not reference.equal(distorted)


def test_executed_notebooks_show_pictures_and_end_with_findings(clone):
    for name in ("data/holograms", "experiments/fit-coniqa-holograms", "coniqa/figures_coniqa-run"):
        cells = nbformat.read(clone / f"build/notebooks/{name}.ipynb", 4).cells
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        assert any("image/png" in output.get("data", {}) for output in outputs)
        assert cells[-1].outputs[0].text


def test_dvc_shows_metrics_and_plots(clone):
    metrics = json.loads(run(clone, "dvc", "metrics", "show", "--json"))[""]["data"]
    plots = json.loads(run(clone, "dvc", "plots", "show", "--json"))
    assert not plots.get("errors")
    assert "build/deepcgh/loss.csv" in plots["data"]
    for key in SMOKE["experiments"]:
        assert -1 <= metrics[f"build/metrics/{key}.json"]["data"]["srcc"] <= 1
        assert f"build/plots/{key}.csv" in plots["data"]


def outdated(clone):
    return set(json.loads(run(clone, "dvc", "status", "--json")))


def test_jupyterlabs_copies_and_compute_rerun_nothing(clone):
    assert not run(clone, "git", "status", "--porcelain", "data", "data.dvc", "notebooks")
    values = read_yaml(clone / "params.yaml")
    values["compute"]["workers"] = 2
    YAML().dump(values, clone / "params.yaml")
    for path in (
        "lib/iqabook/io/tables.py",
        "data/published/cfiqa.csv",
        "results/coniqa/tables/agreement.csv",
        "results/coniqa/figures/radar.png",
        "build/notebooks/data/holograms.ipynb",
    ):
        keep_checkpoint(clone / path)
    assert outdated(clone) == set()
    run(clone, "git", "checkout", "params.yaml")


def test_a_changed_metric_outdates_the_baselines_and_no_rendering_or_figure(clone):
    edit(ssim := clone / "lib/iqabook/metrics/ssim.py", "0.01 * 255", "0.02 * 255")
    stale = outdated(clone)
    edit(ssim, "0.02 * 255", "0.01 * 255")
    assert {name for name in STAGES if name.startswith("baselines@")} <= stale
    assert not [name for name in stale if name == "holograms" or name.startswith("figures_")]


def test_a_changed_recipe_outdates_only_its_own_papers_trainings(clone):
    edit(recipe := clone / "lib/iqabook/papers/vaeqa/recipes/smoke.yaml", "crops: ", "crops: 1")
    stale = outdated(clone)
    edit(recipe, "crops: 1", "crops: ")
    assert {name for name in stale if name.startswith("fit@")} == {"fit@vae_qa-distortions"}


def test_a_setting_is_an_experiment_and_a_sweep_makes_nothing_else_again(clone):
    def experiment(rate, *options):
        return run(clone, "dvc", "exp", "run", stage, "-S", f"++{key}={rate}", *options)

    def rate_in_the_checkpoint():
        (weights,) = clone.glob("build/fits/coniqa-holograms/*.safetensors")
        return describe_checkpoint(weights)["recipe"]["settings"]["optimiser"]["learning_rate"]

    stage, key = "fit@coniqa-holograms", "experiments.coniqa-holograms.set.optimiser.learning_rate"
    first = rate_in_the_checkpoint()
    assert stages_run(experiment(0.0031, "--name=one")) == {stage}
    assert rate_in_the_checkpoint() == 0.0031 != first
    experiment("0.0032,0.0033", "--queue")
    assert stages_run(run(clone, "dvc", "exp", "run", "--run-all")) == {stage}

    shown = pd.read_csv(io.StringIO(run(clone, "dvc", "exp", "show", "--csv"))).dropna(subset=key)
    srcc = shown.groupby(key)["build/metrics/coniqa-holograms.json:srcc"].first()
    assert srcc.dropna().index.tolist() == [0.0031, 0.0032, 0.0033]

    run(clone, "git", "checkout", "HEAD", "params.yaml")
    assert stages_run(run(clone, "dvc", "repro", stage)) == set()
    assert rate_in_the_checkpoint() == first
    assert outdated(clone) == set()


def test_a_restyled_figure_retrains_nothing(clone):
    radar = clone / "results/coniqa/figures/radar.png"
    before = radar.read_bytes()
    edit(clone / "lib/iqabook/plots/names.py", "#D55E00", "#000080")
    assert "figures_coniqa@run" in (stale := outdated(clone))
    assert stale <= DRAWING
    assert stages_run(run(clone, "dvc", "repro", "figures_coniqa")) == {"figures_coniqa@run"}
    assert radar.read_bytes() != before


def test_a_notebook_run_by_hand_reads_the_pipeline_and_writes_to_scratch(clone, tmp_path):
    def written():
        files = [path for folder in ("build", "results") for path in (clone / folder).rglob("*")]
        return {path: path.stat().st_mtime_ns for path in files}

    before, own = written(), {"PYTHONPATH": str(clone / "lib")}
    output = f"--output={tmp_path}/figures.ipynb"
    run(clone / "notebooks/coniqa", "jupyter", "execute", "figures_coniqa.ipynb", output, **own)
    assert written() == before
    for file in ("results/coniqa/tables/agreement.csv", "results/coniqa/figures/radar.png"):
        assert (clone / "scratch" / file).read_bytes() == (clone / file).read_bytes()


def test_every_construction_of_vsm_is_swept(clone):
    sweep = pd.read_csv(clone / "results/vsm/tables/sweep.csv", index_col="metric")
    assert (len(sweep), *sweep["labels"].unique()) == (2 * 220 + 2, "model")
    assert len(pd.read_csv(clone / "results/vsm/tables/held_out.csv").dropna()) == 8
    run(clone, "iqabook", "score", "build/simulated_vsm/manifest.csv", "-mvsm", "-obuild/v.csv")
    scored = pd.read_csv(clone / "build/v.csv")
    assert scored["vsm"].corr(scored["mos"]) == pytest.approx(sweep["plcc"]["mean_89"], abs=1e-4)


def test_the_report_shows_every_figure_and_the_commit(clone):
    text = (clone / "results/report/index.html").read_text(encoding="utf-8")
    figures = [*clone.glob("results/*/figures/[!.]*"), *clone.glob("results/*/gallery/[!.]*")]
    assert len(figures) > 30
    assert [own for own in figures if f"{own.parent.name}/{own.name}" not in text] == []
    assert run(clone, "git", "rev-parse", "HEAD~").strip() in text
    assert {own.suffix for own in clone.glob("build/report/**/*.*")} >= {".tex", ".pdf"}


def test_verify_tells_the_smoke_run_from_the_committed_results(clone):
    output = run(clone, "iqabook", "verify", "--against=HEAD~", check=False)
    assert "scores/simulated_cgh.csv: pairs is 22, not " in output
    assert "has not run here" not in output
    # Its own tables do follow from its own scores.
    assert not [line for line in output.splitlines() if line.startswith("coniqa/tables")]


def test_a_sixth_paper_joins_by_its_own_files_and_a_row(clone):
    """It changes the clone, so it comes last."""
    add_toy_paper(clone)
    values, own = read_yaml(clone / "params.yaml"), {"PYTHONPATH": str(clone / "lib")}
    values["experiments"]["toy-holograms"] = values["row"] | ROW | {"paper": "toy"}
    YAML().dump(values, clone / "params.yaml")
    ran = stages_run(run(clone, "iqabook", "run", "scores@simulated_cgh", **own))
    assert ran == {"fit@toy-holograms", "scores@simulated_cgh"}
    run(clone, "dvc", "repro", "--single-item", "figures_leaderboard@run")

    table = pd.read_csv(clone / "results/leaderboard/leaderboard.csv").query("metric == 'toy'")
    assert table["dataset"].tolist() == ["simulated_cgh"]
    assert table["srcc"].notna().all()
