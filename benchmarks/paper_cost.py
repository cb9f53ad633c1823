"""The `paper` profile's largest costs on this machine, from the throughput of small batches.

Each network is built at the paper's size with random weights, and timed on a few real items.
Memory is counted for a whole batch under bfloat16, on fake tensors that take none.
"""

import math
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
import torch
from peak_memory import PeakMemory
from pictures import noisy_pairs
from torch._subclasses.fake_tensor import FakeTensorMode
from torch.utils.flop_counter import FlopCounterMode

from iqabook.holography.deep_cgh import DeepCGH
from iqabook.holography.rendering import draw_recipe, render_targets
from iqabook.imaging.colour import with_channels
from iqabook.io.images import write_image
from iqabook.papers.coniqa.batches import Pairs
from iqabook.papers.coniqa.task import ConIQATask
from iqabook.papers.contrique.task import ContrastiveTask
from iqabook.papers.vaeqa.encoders import build_encoder
from iqabook.papers.vaeqa.task import VAEQATask
from iqabook.pipeline.experiments import NONE
from iqabook.pipeline.parameters import Parameters
from iqabook.pipeline.profiles import profile_parameters
from iqabook.runtime.devices import pick_device
from iqabook.stimuli.kadid.catalogue import CLASSES
from iqabook.stimuli.targets import Targets
from iqabook.training.deep_cgh import DeepCGHTask
from iqabook.training.model import find_model
from iqabook.training.recipes import read_recipe
from iqabook.training.task import Task

PAPER = Parameters.checked(profile_parameters(Path(__file__).resolve().parent.parent, "paper"))
DEVICE = pick_device()
CONIQA, CONTRIQUE, VAE_QA = (
    read_recipe(find_model(name), "paper") for name in ("coniqa", "contrique", "vae_qa")
)
PAIRS = {"hqa1k": 1000, "live_with_copies": 982, "csiq": 866, "tid2013": 3000, "kadid10k": 10125}


def trainings(model: str) -> Iterator[tuple[str, Any, int]]:
    """Each training of a model in the profile: its row's name, its recipe and its rated pairs."""
    for key, row in PAPER.experiments.items():
        if row.model == model:
            recipe, split = read_recipe(find_model(model), row.recipe), PAPER.protocols[row.split]
            if row.learns_from == NONE:
                count = PAIRS[row.dataset] * (1 - split.test - split.validation)
            else:
                count = PAIRS[row.learns_from] * (1 - recipe.validation)
            count = min(round(count), row.budget or math.inf)
            yield from [(key, recipe, count)] * split.count * len(row.seeds)


def cost(work: Callable[[], object], items: int) -> tuple[float, float]:
    """Seconds and floating-point operations of networks, per item. Counting also warms up."""
    with FlopCounterMode(display=False) as counter:
        work()
    began = time.perf_counter()
    work()
    return (time.perf_counter() - began) / items, counter.get_total_flops() / items


def step(task: Task) -> float:
    batch = {name: values.to(DEVICE) for name, values in task[0].items()}
    task.model.to(DEVICE)
    loss = sum(task.losses(batch, 0).values())
    loss.backward()
    return loss.item()


def gigabytes(task: Task, rows: int = 1) -> float:
    """The peak of a step on the task's batch, repeated `rows` times, with Adam's two moments."""
    batch = task[0]
    task.rows *= rows
    with FakeTensorMode(allow_non_fake_inputs=True) as fake, PeakMemory() as memory:
        batch = {k: torch.cat([fake.from_tensor(v)] * rows) for k, v in batch.items()}
        with torch.autocast("cpu", torch.bfloat16):
            loss = sum(task.losses(batch, task.steps - 1).values())
        loss.backward()
    weights = sum(p.nbytes * (1 + 2 * p.requires_grad) for p in task.model.parameters())
    return (memory.peak + weights) / 1e9


def memory_table(pairs: pd.DataFrame) -> "pd.Series[float]":
    """Gigabytes for a training step of each model, at the paper's batch size."""
    paths, contrique = [*pairs["reference"]], CONTRIQUE.encoder
    targets = Targets(pairs.assign(path=paths), PAPER.display, 0, "test")
    settings, design = VAE_QA, VAE_QA.vae.architecture
    tasks = {
        "rendering": DeepCGHTask(PAPER.deepcgh, targets, targets[0], 0),
        "ConIQA": ConIQATask(CONIQA, Pairs(pairs, pairs, pairs), 0),
        "VAE-QA": VAEQATask(settings, design, build_encoder(design), pairs, pairs, 0),
    }
    found = {name: gigabytes(task) for name, task in tasks.items()}
    for name, recompute in {"CONTRIQUE": True, "CONTRIQUE without recompute": False}.items():
        task = ContrastiveTask(contrique.replace(batch_size=2, recompute=recompute), paths, 0)
        found[name] = gigabytes(task, contrique.batch_size // 2)
    return pd.Series(found)


def parts(pairs: pd.DataFrame, picture: torch.Tensor) -> dict[str, tuple[float, float, float]]:
    """For each part: its number of items, and the `cost` of one."""
    network, recipes = DeepCGH(PAPER.deepcgh.architecture).to(DEVICE).eval(), range(12)
    recipes = [draw_recipe(PAPER.holograms, 0, index) for index in recipes]
    targets = with_channels(picture, 1).repeat(len(recipes), 1, 1, 1).to(DEVICE)
    rendering = cost(lambda: render_targets(targets, recipes, 256, network).cpu(), len(recipes))

    small = CONIQA.replace(batch=CONIQA.batch.replace(rated=1, bottom=0, perfect=1, unlabelled=2))
    coniqa = cost(partial(step, ConIQATask(small, Pairs(pairs, pairs, pairs), 0)), 4)
    seen = Counter()
    for key, recipe, count in trainings("coniqa"):
        batch = recipe.batch
        size = batch.rated + batch.bottom + batch.perfect + batch.unlabelled
        part = "consistency" if PAPER.experiments[key].budget else "ConIQA"
        seen[part] += recipe.optimiser.total_steps(count, batch.rated) * size

    settings = CONTRIQUE.encoder
    task = ContrastiveTask(settings.replace(batch_size=4), [*pairs["reference"]], 0)
    contrique = cost(partial(step, task), 4)
    loader = ContrastiveTask(settings.replace(batch_size=len(CLASSES)), [*pairs["reference"]], 0)
    loading = cost(lambda: loader[0], len(CLASSES))
    pictures = 3 * settings.optimiser.epochs * PAPER.contrique.images.count * len(CLASSES)

    settings, design = VAE_QA, VAE_QA.vae.architecture
    task = VAEQATask(settings.replace(batch_size=1), design, build_encoder(design), pairs, pairs, 0)
    crops = sum(recipe.optimiser.epochs * count for _, recipe, count in trainings("vae_qa"))
    return {
        "rendering": (PAPER.holograms.labelled + PAPER.holograms.unlabelled, *rendering),
        "ConIQA": (seen["ConIQA"], *coniqa),
        "consistency": (seen["consistency"], *coniqa),
        "CONTRIQUE": (pictures, *contrique),
        "its loading, on one core": (pictures, *loading),
        "VAE-QA": (crops, *cost(partial(step, task), 1)),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        images, paths = noisy_pairs(1, 512, 512), [f"{folder}/{side}.png" for side in "xy"]
        for image, path in zip(images, paths, strict=True):
            write_image(image[0], path)
        table = pd.DataFrame([paths], columns=["reference", "distorted"]).assign(mos=3, quality=0.5)
        found = pd.DataFrame(parts(table, images[0]), ["items", "seconds", "operations"]).T
        found = pd.concat([found, memory_table(table).rename("GB")], axis=1)
    found["hours"] = found["items"] * found["seconds"] / 3600
    found["petaflop"] = found["items"] * found.pop("operations") / 1e15
    print(f"on {DEVICE}, {torch.get_num_threads()} threads; seconds are per item")
    print(found.to_string(float_format="{:,.2f}".format, na_rep=""))
