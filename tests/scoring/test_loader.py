"""The loader as a GPU uses it. Batches of several pictures are asked of the CPU here."""

import threading
from functools import partial

import numpy as np
import pandas as pd
import pytest
import torch

from iqabook.datasets.manifest import read_manifest
from iqabook.io.images import read_image, read_picture, write_image
from iqabook.papers.cfiqa.model import Distances
from iqabook.papers.contrique.brisque import NaturalStatistics
from iqabook.papers.contrique.model import CONTRIQUE
from iqabook.papers.contrique.training import EncoderFeatures
from iqabook.papers.probes.contrast import TwoClues
from iqabook.papers.probes.model import Blind, ChannelDistances, ChannelStatistics, Compared
from iqabook.papers.vaeqa.model import crop_scores, load_network
from iqabook.runtime.parameters import Compute
from iqabook.scoring import loader
from iqabook.training import memo
from iqabook.training.memo import Memo
from support import photo, skip_unless_cached
from tasks import tiny_task

CPU, HERE, PIXELS = torch.device("cpu"), Compute(device="cpu", workers=1), 3 * 48 * 64


@pytest.fixture
def pairs(manifest):
    """Shuffled: two scenes of four rows, three of one (two are grey), and a smaller picture."""
    table = read_manifest(manifest).pairs
    write_image(photo("coffee", 40, 40)[0], small := str(manifest.parent / "small.png"))
    table.loc[23, ["reference", "distorted"]] = small
    return table.loc[[*range(8), 8, 12, 16, 23]].sample(frac=1, random_state=0)


def test_pictures_of_one_size_are_batched_and_decoded_ahead_once_each(pairs):
    def read(_, path):
        decoded.append((path, threading.get_ident()))
        return read_picture(path)

    decoded, listed = [], loader.scenes(pairs, ["reference"])
    found = [*loader.batches(listed, read, torch.device("meta"), pixels=PIXELS)]
    assert sorted(row for own in found for row in own.rows) == [*range(12)]
    sizes = [(len(own.distorted), len(own.given["reference"])) for own in found]
    assert sizes == [(3, 1), (1, 1), (2, 2), (1, 1), (3, 1), (1, 1), (1, 1)]
    assert found[0].given is found[1].given
    assert found[0].distorted.is_meta
    assert len(decoded) == 12 + 6
    assert threading.get_ident() not in {thread for _, thread in decoded}


EXTRACTORS = {
    "brisque": NaturalStatistics,
    "clues": TwoClues,
    "probe": partial(ChannelStatistics, Blind(backbone="resnet18_a1")),
    "probe_fr": partial(ChannelDistances, Compared(backbone="resnet18_a1", halved=True, guard=0.1)),
    "contrique": lambda: EncoderFeatures(CONTRIQUE().encoder),
    "cfiqa": partial(Distances, "resnet18_a1", 32, search=True),
}


@pytest.mark.parametrize("name", [*EXTRACTORS, "vae_qa", "coniqa"])
def test_batches_give_the_features_of_single_pictures(name, pairs, manifest, vae_qa, monkeypatch):
    skip_unless_cached("resnet18_a1")

    def features(folder):
        if name == "vae_qa":
            return crop_scores(load_network(vae_qa), pairs, CPU, 2)
        if name == "coniqa":
            (task := tiny_task(name, manifest)).model.eval()
            return {"score": task._scores(pairs).numpy()}
        table = pairs.assign(mixing=np.linspace(0.5, 1, 12)) if name == "cfiqa" else pairs
        return EXTRACTORS[name]().of(table, Memo(manifest.parent / folder, HERE))

    single = features("single")
    monkeypatch.setattr(loader, "batches", partial(loader.batches, threads=2, pixels=PIXELS))
    torch.testing.assert_close(features("batched"), single, rtol=1e-3, atol=1e-4)


def test_rows_keep_their_order_and_work_runs_in_full_precision(pairs):
    def compare(_, images):
        assert not torch.is_autocast_enabled("cpu")
        return {"mean": images.mean((1, 2, 3))}

    with torch.autocast("cpu"):
        found = loader.over_pairs(dict, compare, pairs, CPU)["mean"]
    expected = [read_image(path).mean().item() for path in pairs["distorted"]]
    assert found.tolist() == pytest.approx(expected)


def test_a_model_is_built_once_for_all_jobs():
    def work(model, job, _):
        jobs.append(len(job))
        return {"number": job["number"].to_numpy()}

    numbers, built, jobs = np.arange(100), [], []
    table = pd.DataFrame({"distorted": "", "reference": numbers % 7, "number": numbers}, -numbers)
    found = loader.in_jobs(lambda: built.append(1), work, table, "sums", HERE)
    assert (found["number"].tolist(), built) == ([*numbers], [1])
    assert len(jobs) > 1


def test_features_that_one_device_has_kept_do_not_serve_another(pairs, tmp_path, monkeypatch):
    def extract(own):
        return {"values": np.full(len(own), float(len([*tmp_path.glob("memo/*")])))}

    monkeypatch.setattr(memo, "pick_device", torch.device)
    kept = (Memo(tmp_path / "memo", Compute(device=name)) for name in ("cpu", "cuda", "cpu"))
    assert [own.features("key", pairs, extract)["values"][0] for own in kept] == [0, 1, 0]
