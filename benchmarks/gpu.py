"""Pairs a second, peak memory and the share of time spent waiting for data, on any device.

Each training of the `paper` profile takes some steps at its whole batch, through `fit`, and its
checkpoint then scores the test pairs. Pictures and pretrained weights are stand-ins.
"""

import argparse
import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any
from unittest.mock import patch

import joblib
import pandas as pd
import torch
from paper_trainings import MODELS, MOST_GB, TRAININGS, limit_memory, take_steps
from stand_ins import rated_set, write_weights

from iqabook.runtime.devices import pick_device
from iqabook.runtime.parameters import Compute
from iqabook.scoring import loader, pairs
from iqabook.scoring.baselines import baseline_scores, metric_scores
from iqabook.training import steps
from iqabook.training.memo import Memo
from iqabook.training.model import find_model

# Scenes, distortions of each, height and width.
DATA = {"paper": (32, 16, 512, 512), "smoke": (8, 4, 96, 96)}
BASELINES = ["psnr", "ssim", "ms_ssim", "fsim", "vsi", "gmsd", "lpips_alex", "dists"]
STEPS = 20
# A loop's first batches find the loader ahead or the kernels cold, and are not counted.
WARM_UP = {"training": steps.BATCHES_AHEAD + 1, "pictures": 1}
MOST_WAITING = 0.2


def timed(loop: Callable[..., Any], times: list[Any], device: torch.device, *given: Any) -> Any:
    """The loop's batches. For each, `times` gets when it was asked for, when it came, and its size.

    The device first finishes its work, so that it really is idle until the batch comes.
    """
    times.append(own := [])
    with closing(loop(*given)) as batches:
        while True:
            torch.get_device_module(device).synchronize()
            asked = time.perf_counter()
            if (batch := next(batches, None)) is None:
                return
            own.append((asked, time.perf_counter(), pairs_in(batch)))
            yield batch


def pairs_in(batch: Any) -> int:
    """CONTRIQUE's two views of a picture count as one pair."""
    if isinstance(batch, loader.Batch):
        return len(batch.rows)
    return len(next(iter(batch.values()))) // (2 if "classes" in batch else 1)


def measure(name: str, work: Callable[[], object], device: torch.device) -> Iterator[Any]:
    """A row for the steps of training in the work, and one for its longest pass over pictures."""
    times: dict[str, list[Any]] = {"training": [], "pictures": []}
    if device.type == "cuda":
        torch.cuda.empty_cache()
        limit_memory(device)
    with ExitStack() as stack:
        for module, kind in {steps: "training", loader: "pictures", pairs: "pictures"}.items():
            loop = partial(timed, module.batches, times[kind], device)
            stack.enter_context(patch.object(module, "batches", loop))
        work()
    for kind, loops in times.items():
        batches = max(loops, key=len, default=[])[WARM_UP[kind] :]
        if len(batches) > 1:
            asked, came, sizes = (pd.Series(own) for own in zip(*batches, strict=True))
            seconds = asked.iloc[-1] - asked[0]
            rates = sizes[:-1].sum() / seconds, (came - asked)[:-1].sum() / seconds
            yield name, kind, *rates, peak_gigabytes(device)


def peak_gigabytes(device: torch.device) -> float:
    """What CUDA has reserved for this work. Elsewhere, the most that the process has held yet."""
    if device.type == "cuda":
        return torch.cuda.max_memory_reserved(device) / 1e9
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e9 if sys.platform == "darwin" else 1e6)


def benchmark(size: str, compute: Compute, folder: Path) -> pd.DataFrame:
    """`size` names the recipes."""
    os.environ["IQABOOK_CACHE"] = str(folder)
    write_weights(folder)
    rated, device = rated_set(folder, *DATA[size]), pick_device(compute.device)
    test, works = rated.part(rated.splits[0], "test"), {}
    for name in TRAININGS:
        memo, weights = Memo(folder / name, compute), folder / f"{name}.safetensors"
        works[f"fit {name}"] = partial(take_steps, name, size, STEPS, rated, memo, weights)
    for name in MODELS:
        metric = partial(find_model(name).metric, folder / f"{name}.safetensors")
        build = partial(lambda own: {"score": own()}, metric)
        works[f"score {name}"] = partial(metric_scores, build, test, compute, name)
    names = BASELINES if size == "paper" else BASELINES[:2]
    works["score baselines"] = partial(baseline_scores, rated.pairs, names, compute, "baselines")
    rows = []
    for row in (row for name, work in works.items() for row in measure(name, work, device)):
        print(
            "{}, {}: {:,.1f} pairs a second, {:.0%} waiting, {:.1f} GB".format(*row),
            file=sys.stderr,
        )
        rows.append(row)
    return pd.DataFrame(rows, columns=["work", "loop", "pairs a second", "waiting", "peak GB"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--device", default="auto")
    parser.add_argument("--size", choices=DATA, help="paper on a GPU, and smoke on the CPU")
    parser.add_argument("--autotune", action="store_true")
    options = parser.parse_args()
    chosen = pick_device(options.device)
    is_cpu = chosen.type == "cpu"
    recipes = options.size or ("smoke" if is_cpu else "paper")
    # On a CPU, further workers would be processes that this one cannot time.
    where = Compute(device=options.device, workers=1 if is_cpu else None, autotune=options.autotune)
    with tempfile.TemporaryDirectory() as scratch:
        table = benchmark(recipes, where, Path(scratch))
    model = torch.cuda.get_device_name(chosen) if chosen.type == "cuda" else chosen.type
    print(f"{model}, {joblib.cpu_count()} cores, torch {torch.__version__}, recipes {recipes}")
    table["meets the aims"] = (table["waiting"] < MOST_WAITING) & (table["peak GB"] <= MOST_GB)
    shown = table.drop(columns="meets the aims") if is_cpu else table
    formats = {"waiting": "{:.0%}".format}
    print(shown.to_string(index=False, formatters=formats, float_format="{:,.1f}".format))
