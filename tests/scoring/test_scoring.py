"""Scoring many files: in threads, in batches, and past the ones that fail."""

import pandas as pd
import pytest
import torch

import iqabook
from iqabook.datasets.manifest import read_manifest
from iqabook.metrics.pixel import MSE
from iqabook.scoring.pairs import Scoring, score_pairs

CPU = torch.device("cpu")


def scores(manifest, names=("psnr", "gmsd", "ssim_saliency"), **how):
    pairs, metrics = read_manifest(manifest).pairs, {name: iqabook.metric(name) for name in names}
    return score_pairs(pairs.sample(frac=1, random_state=0), metrics, CPU, how=Scoring(**how))


@pytest.mark.parametrize("how", [{"threads": 3}, {"batch_pixels": 3 * 48 * 64}])
def test_threads_and_batches_change_no_score(manifest, how):
    pd.testing.assert_frame_equal(scores(manifest, **how), scores(manifest), rtol=1e-6)


def test_a_batch_is_one_call(manifest, monkeypatch):
    sizes, forward = [], MSE.forward
    monkeypatch.setattr(MSE, "forward", lambda m, x, y: sizes.append(len(y)) or forward(m, x, y))
    scores(manifest, ["mse"], batch_pixels=1 << 20)
    assert sizes == [4] * 6


@pytest.mark.parametrize("workers", [1, 2])
def test_keep_going_lists_every_failure_and_keeps_the_rest(said, manifest, workers):
    folder, whole = manifest.parent, said(f"score '{manifest}' -m psnr")[1]
    (folder / "ref/coffee.png").write_text("damaged")
    (folder / "dist/brick1.png").unlink()
    (folder / "dist/camera2.png").write_bytes((folder / "dist/camera2.png").read_bytes()[:200])
    status, table, messages = said(f"score '{manifest}' -m psnr --keep-going --workers {workers}")
    lost = table["distorted"].str.contains("coffee|brick1|camera2")
    assert status == 3
    assert table["psnr"].isna().equals(lost)
    assert table["psnr"][~lost].equals(whole["psnr"][~lost])
    assert [line.split(":")[0][-10:] for line in messages.splitlines()[1:]] == [
        "brick1.png",
        "amera2.png",
        "coffee.png",
    ]


def test_files_that_are_left_out_of_a_folder_are_named(said, manifest, monkeypatch):
    monkeypatch.chdir(manifest.parent)
    (manifest.parent / "dist/coffee.exr").write_text("")
    (manifest.parent / "dist/brick1.png").rename("dist/brick.png")
    status, table, messages = said("score ref dist --keep-going")
    assert (status, table["distorted"].tolist()) == (3, ["dist/brick.png"])
    for words in ("dist/coffee.exr", "5 of the references have no partner", "rocket4.png: none"):
        assert words in messages
