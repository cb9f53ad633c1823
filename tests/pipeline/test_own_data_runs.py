"""The pipeline on users' data, through `iqabook run` in a fresh clone."""

import json

import pandas as pd
import pytest
import torch

from checkouts import edit, fresh_clone, run, stages_run
from iqabook.evaluation.score_tables import ScoredSet
from iqabook.io.checkpoints import describe_checkpoint
from iqabook.io.images import read_image, write_image
from support import SHARED, authors_contrique, needs_shared, photo

pytestmark = pytest.mark.slow

RUN = ("iqabook", "run", "--profile=smoke")


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    return fresh_clone(tmp_path_factory.mktemp("clone"))


def test_a_manifest_takes_the_simulated_ratings_place(clone, manifest):
    table = pd.read_csv(manifest)
    table = table.assign(dmos=100 - 20 * table.pop("mos"))
    table.to_csv(manifest := manifest.with_name("mine.csv"), sep=";", index=False)
    own = "def peak(x, y):\n    return -(x - y).abs().amax((1, 2, 3))\n"
    (clone / "mine.py").write_text(own)
    settings = ["baselines={simulated_cgh: [psnr, mine:peak], simulated_distortions: []}"]
    settings += ["experiments.coniqa-holograms={split: twice, pool: none, unlabelled: none}"]
    command = [*RUN, f"--dataset={manifest}", *(f"--set={setting}" for setting in settings)]
    assert "ratings" not in stages_run(run(clone, *command, "figures_coniqa"))
    agreement = pd.read_csv(clone / "runs/smoke/results/coniqa/tables/agreement_by_split.csv")
    assert agreement["labels"].eq("human").all()
    assert agreement.query("metric == 'psnr'")["srcc"].tolist() == [1, 1]
    assert agreement.query("metric == 'mine:peak'")["srcc"].min() > 0.7

    def outdated():
        return {*json.loads(run(clone / "runs/smoke", "dvc", "status", "--json"))}

    assert not (settled := outdated()) & {"datasets@mine", "baselines@mine"}
    (clone / "mine.py").write_text(own.replace("amax", "mean"))
    assert "baselines@mine" in outdated()
    (clone / "mine.py").write_text(own)
    edit(manifest, "10.0", "11.0")
    assert {"datasets@mine"} == outdated() - settled
    edit(manifest, "11.0", "10.0")

    (manifest.parent / "dist/brick1.png").write_text("damaged")
    assert {"datasets@mine"} == outdated() - settled
    output = run(clone, *command, "datasets", check=False)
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


def test_a_taught_model_and_one_from_another_dataset_never_meet_their_test_scenes(clone, tid2013):
    """Tiny. The second dataset has four of the first one's scenes, cropped, under other names."""
    rows = pd.read_csv(tid2013 / "mos_with_names.txt", sep=" ", names=["mos", "name"])[:16]
    rows["reference"] = "reference_images/" + rows["name"].str[:3].str.upper() + ".BMP"
    rows["distorted"] = "distorted_images/" + rows["name"]
    paths = sorted({*rows["reference"], *rows["distorted"]})
    names = {path: f"other/{n}.png" for n, path in enumerate(paths)}
    for old, new in names.items():
        write_image(read_image(tid2013 / old)[:, :, 4:], tid2013 / new)
    rows.replace(names).to_csv(tid2013 / "other.csv", index=False)
    row = {"model": "coniqa", "recipe": "smoke", "dataset": "tid2013", "split": "two"}
    profile = {
        "datasets": {"tid2013": {"folder": str(tid2013)}},
        "protocols": {"two": {"scheme": "folds", "count": 2}},
        "baselines": {"tid2013": ["psnr"]},
        "experiments": {
            "first-tid": row | {"dataset": "tid2013", "learns_from": "other"},
            "coniqa-tid": row | {"start": "first-tid"},
        },
        "analyses": {"leaderboard": {"run": {"scores": "results/scores", "folder": "board"}}},
        "galleries": {},
    }
    profile["datasets"]["other"] = {"manifest": str(tid2013 / "other.csv")}
    (clone / "profiles/mine.yaml").write_text(json.dumps(profile))
    run(clone, "iqabook", "run", "--profile=mine", "figures_leaderboard")
    scored = ScoredSet.read(clone / "runs/mine/results/scores/tid2013.csv")
    assert (scored.about["labels"], scored.rows["coniqa"].notna().all()) == ("human", True)
    for fold, tested in scored.rows.groupby("fold")["scene"]:
        weights = clone / f"runs/mine/build/fits/coniqa-tid/{fold}-seed-0.safetensors"
        start = describe_checkpoint(weights)["start"]["training_data"]
        apart = {f"I{number:02}" for number in range(1, 5)} - {own.upper() for own in tested}
        assert start["name"] == "other"
        assert start["pairs"]["rated"] + start["pairs"]["validation"] == 4 * len(apart) < 16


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
    assert len(list(clone.glob("runs/smoke/results/recomputed/figures/*.png"))) == 6


@needs_shared
def test_the_real_confusion_layouts_take_the_simulated_ones_place(clone, confusion_folders):
    """Real labels and stand-in pictures."""
    options = [f"--dataset={name}={folder}" for name, folder in confusion_folders.items()]
    options.append(
        "--set=baselines={simulated_cfiqa: [psnr, gmsm_saliency], simulated_ariqa: [psnr]}"
    )
    ran = stages_run(run(clone, *RUN, *options, "figures_confusion"))
    assert not ran & {"photographs", "simulate_confusion"}
    tables = pd.read_csv(clone / "runs/smoke/results/cfiqa/tables/tables.csv")
    scored = ScoredSet.read(clone / "runs/smoke/results/scores/cfiqa.csv")
    assert {*tables["labels"]} == {"human"}
    assert scored.record("gmsm_saliency")["saliency"] == "the dataset's maps"
    weight = tables.query("metric == 'weight'")
    assert len(weight)
    assert weight["srcc"].tolist() == pytest.approx(weight["published_srcc"].tolist(), abs=2e-4)


def test_contrique_alone_runs_on_a_manifest_without_references(clone, tid2013):
    """With the user's pictures, and a checkpoint in the authors' format."""
    table = pd.read_csv(tid2013 / "mos_with_names.txt", sep=" ", names=["mos", "distorted"])
    table["distorted"] = "distorted_images/" + table["distorted"]
    table.to_csv(manifest := tid2013 / "blind.csv", index=False)
    torch.save(authors_contrique().state_dict(), path := tid2013 / "CONTRIQUE_checkpoint25.tar")
    folder = tid2013 / "drawings"
    for name in ("coffee", "astronaut", "camera"):
        write_image(photo(name)[0], folder / f"{name}.png")
    row = {"model": "contrique", "recipe": "smoke", "dataset": "simulated_distortions"}
    row |= {"split": "twice", "set": {"checkpoint": str(path), "train_encoder": False}}
    settings = [
        "experiments.contrique-distortions.unlabelled=folder",
        f"experiments.released-distortions={json.dumps(row)}",
        f"contrique.images.folder={folder}",
        f"photographs.source={folder}",
    ]
    options = [f"--dataset={manifest}", *(f"--set={setting}" for setting in settings)]
    ran = stages_run(run(clone, *RUN, *options))
    assert {name for name in ran if name.startswith("fit@")} == {
        "fit@contrique-distortions",
        "fit@released-distortions",
    }
    tables = pd.read_csv(clone / "runs/smoke/results/contrique/tables/tables.csv")
    blind = tables.dropna(subset="srcc").query("dataset == 'blind'")
    assert {*blind["form"], *blind["labels"]} == {"no_reference", "human"}
    assert "released" in {*blind["metric"]}
    weights = min(clone.glob("runs/smoke/build/fits/released-distortions/*.safetensors"))
    assert describe_checkpoint(weights)["training_data"]["name"] == "blind"
