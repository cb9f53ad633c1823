"""Faults that only a GPU shows, found with fake tensors and with stand-ins for its limits."""

import re
import threading

import numpy as np
import pandas as pd
import pytest
import torch
import torch.nn.functional as F
from torch._subclasses.fake_tensor import FakeTensorMode
from torch.utils._python_dispatch import TorchDispatchMode

from iqabook.datasets.manifest import read_manifest
from iqabook.holography import vsm
from iqabook.imaging.filters import gaussian, pad, separable
from iqabook.imaging.pooling import GridMeans, cell_weights
from iqabook.io.images import write_image
from iqabook.papers.coniqa.model import ConIQANetwork, EdgeConvolution, difference_image
from iqabook.papers.coniqa.training import Batches, Pairs
from iqabook.papers.contrique.model import ContrastiveNetwork, local_contrast
from iqabook.papers.vaeqa.model import PAPER, VAEQANetwork, build_encoder
from iqabook.runtime.devices import repeatable_kernels
from iqabook.runtime.parameters import Compute, Optimiser
from iqabook.scoring.holograms import score_holograms
from iqabook.training.loop import train
from iqabook.training.optimiser import Descent
from iqabook.training.steps import BATCHES_AHEAD, batches
from iqabook.training.task import seeded
from peak_memory import PeakMemory
from support import photo
from tasks import MODELS, recipe_of, tiny_task

META = torch.device("meta")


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


@pytest.mark.parametrize("name", MODELS)
def test_a_gpus_batches_are_the_cpus_and_are_dense(name, manifest):
    task = tiny_task(name, manifest)
    for step, batch in enumerate(batches(task, range(5), META, Compute(workers=3))):
        torch.testing.assert_close(batch, task[step], rtol=0, atol=0, equal_nan=True)
        for own in batch.values():  # a view with gaps would be copied again before its upload
            assert own.is_contiguous() or own.is_contiguous(memory_format=torch.channels_last)


def test_threads_share_a_few_batches_however_many_there_are(manifest):
    """So they need no shared memory and no fork, and many cores do not fill a job's memory."""
    task, made, threads = tiny_task("coniqa", manifest), [], set()
    task.batches.store = Spy(task.batches.store, lambda _: threads.add(threading.get_ident()))
    for step, _ in enumerate(batches(Spy(task, made.append), range(9), META, Compute(workers=64))):
        assert len(made) <= step + BATCHES_AHEAD
    assert sorted(made) == [*range(9)]
    assert threading.get_ident() not in threads


class Spy:
    """Tells `seen` each key that it is asked for, and is otherwise the thing itself."""

    def __init__(self, thing, seen):
        vars(self).update(thing=thing, seen=seen, items_need_processes=False)

    def __getitem__(self, key):
        self.seen(key)
        return self.thing[key]

    def __setattr__(self, name, value):
        setattr(self.thing, name, value)

    def __delattr__(self, name):
        delattr(self.thing, name)


class Operations(TorchDispatchMode):
    def __init__(self):
        super().__init__()
        self.names = set()

    def __torch_dispatch__(self, func, types, args=(), kwargs=None):
        self.names.add(func.__name__)
        return func(*args, **(kwargs or {}))


@pytest.mark.parametrize("name", MODELS)
def test_no_gradient_is_summed_in_an_order_that_varies_on_cuda(name, manifest):
    task = tiny_task(name, manifest)
    batch = {key: values.to(META) for key, values in task[0].items()}
    task.model.to(META).train()
    loss = sum(task.losses(batch, 0).values())
    with Operations() as used:
        loss.backward()
    varying = "replication_pad|reflection_pad|adaptive_(avg|max)_pool|upsample_(bi|lin)|index_add"
    assert used.names
    assert [own for own in used.names if re.search(varying, own)] == []


def test_the_gpus_padding_is_the_cpus():
    layer, maps = EdgeConvolution(2, 3), torch.rand(1, 2, 5, 1)
    padded = F.conv2d(pad(maps, 1, "symmetric"), layer.weight)
    torch.testing.assert_close(layer(maps), padded)


@pytest.mark.parametrize("autotune", [False, True])
def test_cudnn_is_deterministic_in_training_and_times_its_kernels_if_asked(autotune):
    cudnn = torch.backends.cudnn
    with repeatable_kernels(torch.device("cuda"), autotune=autotune):
        assert (cudnn.deterministic, cudnn.benchmark) == (True, autotune)
    assert not cudnn.deterministic | cudnn.benchmark


def test_vae_qas_differences_under_autocast_are_within_a_hundredth_of_float32s():
    """With the paper's encoder, at its first layers' width, and a mild blur."""
    design = PAPER.replace(encoder={"width": 32, "groups": 8})
    with seeded(0):
        network, seen = VAEQANetwork(design, build_encoder(design.encoder)), []
    for layer in network.head.within:
        layer.register_forward_pre_hook(lambda _, maps: seen.append(maps[0][1]))
    x = photo("astronaut", 64, 64)
    blurred = separable(x, gaussian(5, 0.5), border="symmetric")
    for mixed in (True, False):
        with torch.no_grad(), torch.autocast("cpu", torch.bfloat16, mixed):
            network(x, blurred)
    assert len(seen) == 14
    for found, exact in zip(seen[:7], seen[7:], strict=True):
        assert (found.bfloat16() - exact).norm() < 0.01 * exact.norm()


def test_the_other_models_take_their_differences_before_any_rounding():
    x = photo("astronaut", 64, 64)
    blurred = separable(x, gaussian(5, 0.5), border="symmetric")
    design = recipe_of("coniqa", "weighted").architecture
    for difference in (local_contrast, lambda own: difference_image(x, own, design)):
        with torch.autocast("cpu", torch.bfloat16):
            found = difference(blurred)
        assert (found - difference(blurred)).norm() < 0.01 * difference(blurred).norm()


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


@pytest.mark.parametrize(("name", "side"), [("coniqa", 512), ("vae_qa", 256)])
def test_the_other_papers_batches_fit_it_even_in_float32(name, side):
    recipe, kinds = recipe_of(name, "paper"), ("rated", "bottom", "perfect", "unlabelled")
    with torch.device("meta"), PeakMemory() as memory:
        if name == "coniqa":
            count = sum(getattr(recipe.batch, own) for own in kinds)
            network, images = ConIQANetwork(recipe.architecture), torch.empty(count, 1, side, side)
        else:
            network = VAEQANetwork(PAPER, build_encoder(PAPER.encoder))
            images = torch.empty(recipe.batch_size, 3, side, side)
        network(images, images).sum().backward()
    assert 2e9 < memory.peak < 24e9


def test_rated_pairs_are_not_cropped_to_the_size_of_the_holograms(manifest):
    write_image(photo("camera", 20, 24)[0], small := str(manifest.parent / "hologram.png"))
    holograms = pd.DataFrame({"reference": [small], "distorted": [small]})
    rated, settings = read_manifest(manifest).pairs, recipe_of("coniqa", "paper")
    batch = Batches(Pairs(rated, holograms, holograms), settings, 0).of(0)
    assert batch["target"].shape[-2:] == (48, 64)
    mixed = Pairs(pd.concat([rated[:1], holograms.assign(mos=1)]), holograms, holograms)
    with pytest.warns(UserWarning, match="rated pairs differ in size"):
        Batches(mixed, settings, 0).of(0)
