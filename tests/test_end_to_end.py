"""The real pipeline and the installed package, from a fresh clone of the working tree."""

import json
import os
import re
import shutil
import site
import subprocess
import sys
from pathlib import Path

import nbformat
import pandas as pd
import pytest
from ruamel.yaml import YAML

from iqabook.checkpoints import describe_checkpoint
from iqabook.images import write_image
from iqabook.workbook.profiles import profile_parameters
from iqabook.workbook.workspace import read_yaml
from support import ROOT, SHARED, clean_environment, needs_shared, photo, skip_unless_cached

pytestmark = pytest.mark.slow

STAGES = {name for name, s in read_yaml(ROOT / "dvc.yaml")["stages"].items() if "cmd" in s}


def run(folder, *command, check=True):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = clean_environment(PATH=path)
    del environment["MPLBACKEND"]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert (done.returncode == 0) == check, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout + done.stderr


def stages_run(output):
    return set(re.findall(r"Running stage '(\w+)'", output))


@pytest.fixture(scope="module")
def origin(tmp_path_factory):
    """A repository of the working tree, so that uncommitted changes are tested too."""
    folder = tmp_path_factory.mktemp("origin")
    listed = run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
    for name in listed.split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    run(folder, "git", "init")
    run(folder, "git", "add", "--all")
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run(folder, "git", *identity, "-c", "commit.gpgsign=false", "commit", "-m", "Snapshot")
    return folder


@pytest.fixture(scope="module")
def clone(origin, tmp_path_factory):
    """A clone after plain `dvc repro` with the smoke profile's values."""
    skip_unless_cached("alexnet", "vgg16", "niqe")
    folder = tmp_path_factory.mktemp("clone") / "with space"
    run(origin, "git", "clone", ".", str(folder))
    YAML().dump(profile_parameters(folder, "smoke"), folder / "params.yaml")
    assert stages_run(run(folder, "dvc", "repro")) == STAGES
    return folder


def test_results_are_whole_and_say_whose_labels_they_are(clone):
    tables = {path.stem: pd.read_csv(path) for path in clone.glob("results/coniqa/*.csv")}
    assert all(table["labels"].eq("model").all() for table in tables.values())
    baselines = read_yaml(clone / "params.yaml")["coniqa"]["baselines"]
    assert set(tables["agreement"]["metric"]) == {"coniqa", *baselines}
    assert tables["agreement"].set_index("metric")["plcc"]["gmsd"] > 0.5  # its direction is turned
    assert len(tables["consistency_runs"]) == 2 * 2 * 2
    figures = {path.stem for path in clone.glob("results/coniqa/figures/*.png")}
    assert figures >= {"opinion", "radar", "trend", "renderings", "augmentations", "consistency"}
    assert pd.read_csv(clone / "build/simulated_cgh/manifest.csv")["raters"].eq(13).all()


def test_the_model_never_saw_its_test_pictures(clone):
    trained_on = describe_checkpoint(clone / "build/coniqa/coniqa.safetensors")["training_data"]
    roles = pd.read_csv(clone / "build/dataset/splits.csv").set_index("source")["role"]
    unlabelled = pd.read_csv(clone / "build/holograms/unlabelled/manifest.csv")["source"]
    allowed = unlabelled.map(roles).eq("train").sum()
    assert trained_on["pairs"]["unlabelled"] == allowed < len(unlabelled)
    tested = pd.read_csv(clone / "results/coniqa/predictions.csv")["source"]
    assert set(tested) == set(trained_on["test_sources"]) == set(roles.index[roles == "test"])


def test_executed_notebooks_show_pictures_and_end_with_findings(clone):
    for name in ("data/holograms", "coniqa/train", "coniqa/figures"):
        cells = nbformat.read(clone / f"build/notebooks/{name}.ipynb", 4).cells
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        assert any("image/png" in output.get("data", {}) for output in outputs)
        assert cells[-1].outputs[0].text


def test_dvc_shows_metrics_and_plots(clone):
    assert "test.srcc" in run(clone, "dvc", "metrics", "show", "--md")
    plots = json.loads(run(clone, "dvc", "plots", "show", "--json"))
    assert not plots.get("errors")
    assert {"ConIQA loss", "DeepCGH loss"} <= set(plots["data"])


def test_only_what_changed_runs_again(clone):
    values = read_yaml(clone / "params.yaml")
    values["compute"]["workers"] = 1
    YAML().dump(values, clone / "params.yaml")
    assert stages_run(run(clone, "dvc", "repro")) == set()

    style, radar = clone / "lib/iqabook/plots/style.py", clone / "results/coniqa/figures/radar.png"
    before = radar.read_bytes()
    style.write_text(style.read_text().replace("#0072B2", "#000080"))
    assert stages_run(run(clone, "dvc", "repro")) == {n for n in STAGES if n.startswith("figures_")}
    assert radar.read_bytes() != before
    assert not run(clone, "git", "status", "--porcelain", "data", "data.dvc", "notebooks")


def test_a_notebook_runs_as_it_is_from_its_own_folder(clone, tmp_path):
    table = clone / "results/coniqa/agreement.csv"
    before = table.read_bytes()
    table.unlink()
    output = f"--output={tmp_path / 'out.ipynb'}"
    run(clone / "notebooks/coniqa", "jupyter", "execute", "evaluate.ipynb", output)
    assert table.read_bytes() == before


def test_a_manifest_takes_the_simulated_ratings_place(clone, manifest):
    table = pd.read_csv(manifest)
    table.assign(dmos=100 - 20 * table.pop("mos")).to_csv(manifest, sep=";", index=False)
    command = ["iqabook", "run", "--profile=smoke", f"--dataset={manifest}", "--set=splits.count=2"]
    own = "def peak(x, y):\n    return -(x - y).abs().amax((1, 2, 3))\n"
    (clone / "mine.py").write_text(own)
    command.append("--set=coniqa.baselines=[psnr, mine:peak]")
    assert "ratings" not in stages_run(run(clone, *command, "evaluate_coniqa"))
    agreement = pd.read_csv(clone / "runs/smoke/results/coniqa/agreement_by_split.csv")
    assert agreement["labels"].eq("human").all()
    assert agreement.query("metric == 'psnr'")["srcc"].tolist() == [1, 1]
    assert agreement.query("metric == 'mine:peak'")["srcc"].min() > 0.7

    (clone / "mine.py").write_text(own.replace("amax", "mean"))
    assert stages_run(run(clone, *command, "score_baselines")) == {"score_baselines"}

    (manifest.parent / "dist/brick1.png").write_text("damaged")
    output = run(clone, *command, "dataset", check=False)
    assert "brick1.png: not a picture" in output
    assert "Traceback" not in output


def test_a_public_dataset_in_its_official_layout(clone, manifest):
    root, lines = manifest.parent, []
    (root / "ref").rename(root / "reference_images")
    (root / "dist").rename(root / "distorted_images")
    for number, path in enumerate(sorted(root.glob("reference_images/*")), 1):
        path.rename(path.with_name(f"I{number:02}.BMP"))
        for level in range(1, 5):
            name = f"i{number:02}_01_{level}.bmp"
            (root / f"distorted_images/{path.stem}{level}.png").rename(
                root / "distorted_images" / name
            )
            lines.append(f"{7 - level} {name}\n")
    (root / "mos_with_names.txt").write_text("".join(lines))
    run(clone, "iqabook", "run", "--profile=smoke", f"--dataset=tid2013={root}", "dataset")
    description = json.loads((clone / "runs/smoke/build/dataset/description.json").read_text())
    assert (description["name"], description["labels"]) == ("tid2013", "human")


@needs_shared
def test_the_published_tables_are_recomputed(clone):
    settings = ["papers=[cfiqa]", f"folder={SHARED}/data/confusion/original"]
    options = ["--profile=smoke", *(f"--set=recomputed.{setting}" for setting in settings)]
    run(clone, "iqabook", "run", *options, "figures_recomputed")
    fresh, kept = (
        pd.read_csv(clone / f"{folder}/recomputed/tables/tables.csv").query(
            "~setting.str.startswith('type3')"
        )
        for folder in ("runs/smoke/results", "results/human")
    )
    assert fresh["srcc"].tolist() == kept["srcc"].tolist()
    psnr = fresh.query("metric == 'psnr'")
    assert psnr["srcc"].tolist() == psnr["published_srcc"].tolist()
    assert len(list(clone.glob("runs/smoke/results/recomputed/figures/*.png"))) == 4


def test_the_confusion_tables_are_whole_and_the_trained_models_score(clone):
    tables = pd.read_csv(clone / "results/cfiqa/tables/tables.csv")
    assert tables["labels"].eq("model").all()
    assert tables.groupby("table")["setting"].nunique().to_dict() == {
        "I": 3,
        "II": 3,
        "III": 4,
        "IV": 1,
    }
    for kind, split in (("cfiqa", "fold-0"), ("ariqa", "half-0")):
        manifest, metric = (
            f"build/simulated_{kind}/manifest.csv",
            f"{kind}=build/{kind}/{kind}.safetensors",
        )
        run(clone, "iqabook", "score", manifest, "-m", metric, "-o", "build/scored.csv")
        held_out = pd.read_csv(clone / f"build/{kind}/predictions.csv", index_col="pair")
        held_out = held_out[held_out["split"] == split]["all" if kind == "cfiqa" else kind]
        assert held_out.corr(pd.read_csv(clone / "build/scored.csv")[kind]) < -0.9999


def test_every_construction_of_vsm_is_swept(clone):
    sweep = pd.read_csv(clone / "results/vsm/tables/sweep.csv", index_col="metric")
    assert (len(sweep), *sweep["labels"].unique()) == (2 * 220 + 2, "model")
    assert len(pd.read_csv(clone / "results/vsm/tables/held_out.csv").dropna()) == 8
    run(
        clone,
        "iqabook",
        "score",
        "build/simulated_vsm/manifest.csv",
        "-m",
        "vsm",
        "-o",
        "build/v.csv",
    )
    scored = pd.read_csv(clone / "build/v.csv")
    assert scored["vsm"].corr(scored["mos"]) == pytest.approx(sweep["plcc"]["mean_89"], abs=1e-4)


@needs_shared
def test_the_real_confusion_layouts_run_under_the_paper_profile(clone, confusion_folders):
    """Real labels and stand-in pictures; only sizes and networks are cut down."""
    training = "training: {backbone: alexnet, optimiser: {epochs: null, steps: 3}}"
    short = f"size: 32, baselines: [psnr, gmsm_saliency], {training}"
    settings = [
        "weights=[alexnet, vgg16]",
        "confusion.backbones=[alexnet]",
        f"cfiqa={{plus_backbone: alexnet, {short}}}",
        f"ariqa={{svr_splits: 2, {short}}}",
        "resamples=20",
    ]
    options = [f"--dataset={name}={folder}" for name, folder in confusion_folders.items()]
    options += [f"--set={setting}" for setting in settings]
    output = run(clone, "iqabook", "run", "--profile=paper", *options, "figures_confusion")
    assert not stages_run(output) & {"photographs", "simulate_cfiqa", "simulate_ariqa"}
    tables = pd.read_csv(clone / "runs/paper/results/cfiqa/tables/tables.csv")
    assert {*tables["labels"], *tables["saliency"]} == {"human", "the dataset's maps"}
    weight = tables.query("metric == 'weight'")
    assert weight["srcc"].tolist() == pytest.approx(weight["published_srcc"].tolist(), abs=2e-4)


def test_contrique_scores_as_it_was_tested(clone):
    weights = "build/contrique/contrique.safetensors"
    metrics = f"--metrics=contrique={weights},contrique_fr={weights}"
    run(clone, "iqabook", "score", "build/simulated_distortions/manifest.csv", metrics, "-obuild/c")
    held_out = pd.read_csv(clone / "build/contrique/simulated_distortions/predictions.csv")
    held_out = held_out[held_out["split"] == "random-0"]
    scored = pd.read_csv(clone / "build/c").loc[held_out["pair"]]
    for name, form in {"contrique": "no_reference", "contrique_fr": "full_reference"}.items():
        expected = held_out[f"{form}/textured_leaves"].tolist()
        assert scored[name].tolist() == pytest.approx(expected, abs=0.01)
    tested = describe_checkpoint(clone / weights)["training_data"]["test_sources"]
    assert set(tested) == set(held_out["source"])


def test_a_manifest_without_references_and_a_folder_to_train_on(clone, manifest):
    table = pd.read_csv(manifest)
    table.drop(columns="reference").to_csv(manifest, index=False)
    folder = manifest.parent / "drawings"
    write_image(photo("coffee")[0], folder / "a.png")
    write_image(photo("camera")[0], folder / "b.png")
    settings = [f"--set=contrique={{baselines: [psnr], images: {{folder: '{folder}'}}}}"]
    output = run(clone, "iqabook", "run", "--profile=smoke", f"--dataset={manifest}", *settings)
    assert "train_coniqa" not in stages_run(output)
    tables = pd.read_csv(clone / "runs/smoke/results/contrique/tables.csv").dropna(subset="srcc")
    assert {*tables["form"], *tables["labels"]} == {"no_reference", "human"}
    assert set(tables["metric"]) == {"brisque", "folder", "leaves", "textured_leaves", "untrained"}


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_installed_package_scores_outside_the_checkout(origin, manifest, checkpoint, tmp_path, way):
    # The new environment borrows the dependencies of this one, but not its copy of iqabook.
    run(tmp_path, sys.executable, "-m", "venv", "--without-pip", "env")
    packages = next(tmp_path.glob("env/lib/*/site-packages"))
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    python, offline = str(tmp_path / "env/bin/python"), ["--no-index", "--no-build-isolation"]
    source = f"git+{origin.as_uri()}"
    if way == "wheel":
        run(tmp_path, python, "-m", "pip", "wheel", "--no-deps", *offline, str(origin))
        source = str(next(tmp_path.glob("iqabook-*.whl")))
    run(tmp_path, python, "-m", "pip", "install", "--no-deps", "-I", *offline, source)

    assert str(packages) in run(tmp_path, python, "-c", "import iqabook; print(iqabook.__file__)")
    metrics = f"ssim,coniqa={checkpoint}"
    output = run(tmp_path, str(tmp_path / "env/bin/iqabook"), "score", str(manifest), "-m", metrics)
    assert output.splitlines()[0] == "reference,distorted,mos,ssim,coniqa"
    assert len(output.splitlines()) == 25
