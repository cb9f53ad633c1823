"""Peak memory of each classical metric at 3840×2160, and of scoring ten times the pairs.

Each figure is the peak resident size of a fresh process, with torch itself and the images in it.
"""

import resource
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pandas as pd
import torch
from pictures import noisy_pairs

import iqabook
from iqabook.evaluation.scoring import score_pairs
from iqabook.io.images import write_image
from iqabook.metrics.catalogue import BASELINES


def peak_gigabytes() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def one_large_pair(name: str) -> float:
    iqabook.metric(name)(*noisy_pairs(1, 2160, 3840))
    return peak_gigabytes()


def many_pairs(count: int) -> float:
    """Five distortions to a reference, and every file different in name."""
    x, y = noisy_pairs(1, 384, 512)
    with tempfile.TemporaryDirectory() as folder:
        root = Path(folder)
        write_image(x[0], root / "x.png")
        write_image(y[0], root / "y.png")
        rows = [(f"{folder}/x{index // 5}.png", f"{folder}/y{index}.png") for index in range(count)]
        for path in map(Path, {path for row in rows for path in row}):
            path.hardlink_to(root / f"{path.name[0]}.png")
        metrics = {name: iqabook.metric(name) for name in ("ssim", "vif", "fsim")}
        pairs = pd.DataFrame(rows, columns=["reference", "distorted"])
        score_pairs(pairs, metrics, torch.device("cpu"), label=None)
    return peak_gigabytes()


def fresh(function: Callable[..., float], argument: object) -> float:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, argument).result()


if __name__ == "__main__":
    few, many = fresh(many_pairs, 30), fresh(many_pairs, 300)
    print(f"30 pairs: {few:.2f} GB; 300 pairs: {many:.2f} GB; ratio {many / few:.2f}", flush=True)
    for metric in sys.argv[1:] or [name for name, kind in BASELINES.items() if not kind.pretrained]:
        print(f"{metric:14} {fresh(one_large_pair, metric):.2f} GB at 3840×2160", flush=True)
