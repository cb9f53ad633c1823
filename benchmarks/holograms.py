"""Our Gerchberg-Saxton beside slmsuite's, from the same start, on one thread each."""

import statistics
import time

import numpy as np
import torch
from pictures import noisy_pairs
from slmsuite.holography.algorithms import Hologram
from torch import Tensor

from iqabook.holography.deep_cgh import accuracy
from iqabook.holography.iterative import gerchberg_saxton
from iqabook.holography.optics import LENS, centre, uncentre
from iqabook.imaging.colour import with_channels

ITERATIONS, ROUNDS = 50, 5


def ours(target: Tensor, start: Tensor) -> tuple[Tensor, float]:
    began = time.perf_counter()
    return gerchberg_saxton(target[None], start[None], ITERATIONS)[0], time.perf_counter() - began


def slmsuite(target: Tensor, start: Tensor) -> tuple[Tensor, float]:
    """Its phases are centred, and its set-up is not timed."""
    hologram = Hologram(target.sqrt().numpy(), phase=centre(start).numpy(), dtype=np.float32)
    began = time.perf_counter()
    hologram.optimize("GS", ITERATIONS, verbose=False)
    seconds = time.perf_counter() - began
    return uncentre(torch.tensor(hologram.get_phase())), seconds


if __name__ == "__main__":
    torch.set_num_threads(1)
    print(f"{ITERATIONS} iterations in float32; accuracy is the cosine of target and intensity")
    for size in ((192, 192), (512, 512), (1080, 1920)):
        target = with_channels(noisy_pairs(1, *size)[0], 1)[0, 0]
        start = 2 * torch.pi * torch.rand(size, generator=torch.Generator().manual_seed(0))
        rounds = [(ours(target, start), slmsuite(target, start)) for _ in range(ROUNDS)]
        times = []
        for name, runs in zip(("iqabook", "slmsuite"), zip(*rounds, strict=True), strict=True):
            times.append(statistics.median(seconds for _, seconds in runs))
            quality = accuracy(LENS.intensity(runs[0][0])[None], target[None]).item()
            print(f"{size[1]}×{size[0]} {name:9} {times[-1]:7.3f} s, accuracy {quality:.5f}")
        print(f"slmsuite / iqabook = {times[1] / times[0]:.1f}", flush=True)
