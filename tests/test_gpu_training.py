"""Faults that only a GPU shows, found with fake tensors and with stand-ins for its limits."""

import multiprocessing

import numpy as np
import pandas as pd
import pytest
import torch
import torch.nn.functional as F
from peak_memory import PeakMemory
from torch._subclasses.fake_tensor import FakeTensorMode
from torch.utils._python_dispatch import TorchDispatchMode

from iqabook.datasets.manifest import read_manifest
from iqabook.evaluation.hologram_scoring import score_holograms
from iqabook.holography import vsm
from iqabook.imaging.pooling import GridMeans, cell_weights
from iqabook.io.images import write_image
from iqabook.papers.coniqa.batches import Batches, Pairs
from iqabook.papers.contrique.network import ContrastiveNetwork
from iqabook.runtime.parameters import Compute
from iqabook.training.loading import batches
from iqabook.training.loop import train
from iqabook.training.optimiser import Descent
from iqabook.training.parameters import Optimiser
from support import photo
from tasks import MODELS, recipe_of, tiny_task


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("algorithm", ["adam", "sgd"])
def test_a_whole_step_runs_where_torch_has_no_grouped_kernels(name, algorithm, manifest):
    """The meta device lacks them as MPS does."""
    task = tiny_task(name, manifest)
    batch = {key: values.to("meta") for key, values in task[0].items()}
    settings = Optimiser(algorithm=algorithm, steps=1, learning_rate=1, max_gradient_norm=1)
    descent = Descent(task.model.to("meta").train(), settings, 1, scaled=False)
    descent.step(sum(task.losses(batch, 0).values()), 0)
    assert descent.optimiser.state


class PoolsAsMPS(TorchDispatchMode):
    def __torch_dispatch__(self, func, types, args=(), kwargs=None):
        if "adaptive_avg_pool2d" in func.__name__:
            assert not np.mod(args[0].shape[-2:], args[1]).any(), "MPS needs divisible sizes"
        return func(*args, **(kwargs or {}))


@pytest.mark.parametrize("size", [(7, 9), (3, 2), (1, 1), (8, 12)])
def test_pooling_works_at_any_size_on_mps(size):
    with FakeTensorMode(allow_non_fake_inputs=True), PoolsAsMPS():
        assert GridMeans(4)(torch.empty(2, 3, *size, device="mps")).shape == (2, 3, 4, 4)
    maps = torch.rand(2, 3, *size)
    means = cell_weights(size[0], 4) @ maps @ cell_weights(size[1], 4).T
    torch.testing.assert_close(means, F.adaptive_avg_pool2d(maps, 4))


def test_holograms_in_double_precision_are_scored_on_a_mac(tmp_path):
    np.save(path := str(tmp_path / "field.npy"), np.full((32, 32), 1 + 2j))
    pairs = pd.DataFrame({"reference": [path], "distorted": [path]})
    scores = score_holograms(pairs, {"vsm": vsm}, torch.device("mps"))
    assert scores["vsm"][0] == pytest.approx(1)


def test_a_daemonic_worker_loads_batches_for_its_gpu(manifest, monkeypatch):
    monkeypatch.setitem(multiprocessing.current_process()._config, "daemon", True)
    task = tiny_task("contrique", manifest)
    loaded = batches(task, range(3), torch.device("cuda"), Compute())
    assert [own["views"].equal(task[n]["views"]) for n, own in enumerate(loaded)] == [True] * 3


def test_casts_are_not_cached_under_mixed_precision(manifest):
    task, cached = tiny_task("coniqa", manifest), []
    task.model.register_forward_pre_hook(
        lambda *_: cached.append(torch.is_autocast_cache_enabled())
    )
    task.steps, task.validation = 1, None
    train(task, Optimiser(steps=1, learning_rate=1), Compute(device="cpu", precision="bfloat16"))
    assert cached == [False, False]


def test_recomputing_gives_the_plain_gradients_and_statistics(manifest):
    found = []
    for recompute in (False, True):
        task = tiny_task("contrique", manifest)
        task.settings = task.settings.replace(recompute=recompute)
        task.losses(task[0], 0)["contrastive"].backward()
        found.append([*(p.grad for p in task.model.parameters()), *task.model.buffers()])
    torch.testing.assert_close(*found)


def test_the_papers_contrique_batch_fits_a_gpu_of_24_gb():
    settings, peaks = recipe_of("contrique", "paper").encoder, []
    for recompute in (settings.recompute, False):
        with torch.device("meta"), PeakMemory() as memory:
            network = ContrastiveNetwork(settings.architecture).bfloat16()
            shape = 2 * settings.batch_size, 3, settings.crop, settings.crop
            network(torch.empty(shape, dtype=torch.bfloat16), recompute).sum().backward()
        peaks.append(memory.peak / 1e9)
    assert peaks[0] < 20 < 50 < peaks[1]


def test_rated_pairs_are_not_cropped_to_the_size_of_the_holograms(manifest):
    write_image(photo("camera", 20, 24)[0], small := str(manifest.parent / "hologram.png"))
    holograms = pd.DataFrame({"reference": [small], "distorted": [small]})
    rated, settings = read_manifest(manifest).pairs, recipe_of("coniqa", "paper")
    batch = Batches(Pairs(rated, holograms, holograms), settings, 0)[0]
    assert batch["target"].shape[-2:] == (48, 64)
    mixed = Pairs(pd.concat([rated[:1], holograms.assign(mos=1)]), holograms, holograms)
    with pytest.warns(UserWarning, match="rated pairs differ in size"):
        Batches(mixed, settings, 0)[0]
