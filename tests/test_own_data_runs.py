"""The pipeline on users' data, through `iqabook run` in a fresh clone."""

import json

import pandas as pd
import pytest
import torch

from checkouts import fresh_clone, run, stages_run
from iqabook.datasets.rated import RatedSet
from iqabook.io.checkpoints import describe_checkpoint, shipped
from iqabook.io.images import read_image, write_image
from support import SHARED, authors_contrique, needs_shared, photo

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    return fresh_clone(tmp_path_factory.mktemp("clone"))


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


@pytest.fixture
def tid2013(manifest):
    """The manifest's pictures, moved into that dataset's official layout."""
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
    return root


def test_a_public_dataset_in_its_official_layout(clone, tid2013):
    run(clone, "iqabook", "run", "--profile=smoke", f"--dataset=tid2013={tid2013}", "dataset")
    description = json.loads((clone / "runs/smoke/build/dataset/description.json").read_text())
    assert (description["name"], description["labels"]) == ("tid2013", "human")


def test_the_shipping_stages_make_and_score_every_model(clone, tid2013):
    """Tiny, and with one dataset in every role."""
    settings = [
        "ship=[weights]",
        f"datasets={{tid2013: {{folder: '{tid2013}'}}}}",
        "pool={labelled: 2, unlabelled: 1, side: 48, teachers: [gmsd, mdsi], anchor: tid2013}",
        "shipped={human: tid2013, tests: [tid2013], baselines: [psnr]}",
        "shipped.changes={coniqa: {training: {architecture: {channels: 1}}}}",
    ]
    options = [f"--set={setting}" for setting in settings]
    run(clone, "iqabook", "run", "--profile=smoke", *options, "score_shipped")
    made = {path.stem: path for path in clone.glob("runs/smoke/build/shipped/*.safetensors")}
    assert made.keys() == {path.stem for path in shipped("coniqa").parent.glob("*.safetensors")}
    channels = [
        describe_checkpoint(made[n])["architecture"]["channels"] for n in ("coniqa", "coniqa_cgh")
    ]
    assert channels == [1, 3]
    table = pd.read_csv(clone / "runs/smoke/results/shipped/agreement.csv")
    models = {"coniqa", "cfiqa", "contrique", "contrique_fr", "vae_qa"}
    assert set(table.query("dataset == 'tid2013'")["metric"]) == {*models, "psnr"}


def test_the_benchmark_teaches_on_the_pool_and_tests_every_scene_once(clone, tid2013):
    """Tiny. The second dataset has the first one's scenes, cropped, and under other names."""
    rows = pd.read_csv(tid2013 / "mos_with_names.txt", sep=" ", names=["mos", "name"])
    rows["reference"] = "reference_images/" + rows["name"].str[:3].str.upper() + ".BMP"
    rows["distorted"] = "distorted_images/" + rows["name"]
    names = {
        path: f"other/{n}.png"
        for n, path in enumerate(sorted({*rows["reference"], *rows["distorted"]}))
    }
    for old, new in names.items():
        write_image(read_image(tid2013 / old)[:, :, 4:], tid2013 / new)
    rows.replace(names).to_csv(tid2013 / "other.csv", index=False)
    settings = [
        f"datasets={{tid2013: {{folder: '{tid2013}'}}}}",
        "splits={count: 2, folds: true, validation: 0}",
        "leaderboard={further: [tid2013], baselines: [psnr]}",
        "teaching={first: {cfiqa_rated: {size: viewing}}, then: {coniqa: {training: {alpha: 1}}}}",
    ]
    options = [f"--dataset={tid2013 / 'other.csv'}", *(f"--set={s}" for s in settings)]
    run(clone, "iqabook", "run", "--profile=smoke", *options, "figures_leaderboard")
    built = clone / "runs/smoke/build/leaderboard"
    other, tid = (RatedSet.read(folder) for folder in sorted(built.glob("set-*")))
    for fold in tid.splits:
        scenes = {names[f"reference_images/{s}.BMP"] for s in tid.sources(fold, "test")}
        assert scenes == {f"other/{source}.png" for source in other.sources(fold, "test")}
    taught = describe_checkpoint(built / "set-01/coniqa/fold-0.safetensors")["training_data"]
    assert (taught["name"], taught["first"]["labels"]) == ("tid2013", "model")

    table = pd.read_csv(clone / "runs/smoke/results/leaderboard/breakdown.csv")
    table = table.query("dataset == 'tid2013' and distortion == 'all'").set_index("trained_on")
    assert table["pairs"].eq(24).all()
    models = ["coniqa", "cfiqa", "contrique", "contrique_fr", "vae_qa"]
    learnt = {"brisque", *models, *(f"{name}_paper_recipe" for name in models)}
    assert {*table.loc["other", "metric"]} == learnt
    assert {*table.loc["tid2013", "metric"]} - learnt == {
        "psnr",
        *(f"{m}_pool_alone" for m in models),
    }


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
    assert fresh["srcc"].abs().tolist() == fresh["published_srcc"].tolist()
    assert fresh.query("srcc < 0")["metric"].tolist() == ["psnr", "pamse"]
    assert len(list(clone.glob("runs/smoke/results/recomputed/figures/*.png"))) == 4


@needs_shared
def test_the_real_confusion_layouts_run_under_the_paper_profile(clone, confusion_folders):
    """Real labels and stand-in pictures; only sizes and networks are cut down."""
    training = "training: {backbone: alexnet, optimiser: {epochs: null, steps: 3}}"
    short = f"size: 32, baselines: [psnr, gmsm_saliency], {training}"
    settings = [
        "weights=[alexnet, vgg16]",
        "contrique.baselines=[]",
        "leaderboard.baselines=[]",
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


def test_contrique_takes_users_pictures_datasets_and_the_authors_checkpoint(clone, tid2013):
    """The manifest has no references, and the further dataset has."""
    table = pd.read_csv(tid2013 / "mos_with_names.txt", sep=" ", names=["mos", "distorted"])
    table["distorted"] = "distorted_images/" + table["distorted"]
    table.to_csv(manifest := tid2013 / "blind.csv", index=False)
    torch.save(authors_contrique().state_dict(), path := tid2013 / "CONTRIQUE_checkpoint25.tar")
    folder = tid2013 / "drawings"
    for name in ("coffee", "astronaut", "camera"):
        write_image(photo(name)[0], folder / f"{name}.png")
    settings = [
        f"contrique={{checkpoint: '{path}', public: [tid2013], baselines: [psnr]}}",
        f"contrique.images.folder={folder}",
        f"photographs.source={folder}",
        f"datasets={{tid2013: {{folder: '{tid2013}'}}}}",
    ]
    options = [f"--dataset={manifest}", *(f"--set={setting}" for setting in settings)]
    assert "train_coniqa" not in stages_run(
        run(clone, "iqabook", "run", "--profile=smoke", *options)
    )
    tables = pd.read_csv(clone / "runs/smoke/results/contrique/tables.csv").dropna(subset="srcc")
    blind, further = tables.query("dataset == 'blind'"), tables.query("dataset == 'tid2013'")
    assert {*blind["form"], *tables["labels"]} == {"no_reference", "human"}
    assert set(blind["metric"]) == {
        *("folder", "leaves", "textured_leaves", "paper_recipe", "released"),
        *("untrained", "imagenet", "brisque"),
    }
    drawn = further.query("metric == 'folder'").set_index("form")
    assert drawn["published_srcc"].to_dict() == {"no_reference": 0.79, "full_reference": 0.88}
    assert {*further.query("metric == 'released'")["form"]} == {"no_reference", "full_reference"}
