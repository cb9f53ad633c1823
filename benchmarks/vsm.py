"""All 220 constructions against one, and against a loop over the formulas; and peak memory."""

import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import torch
from memory import fresh, peak_gigabytes
from torch import Tensor

from iqabook.holography import vsm, vsm_all

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests"))
from plain_vsm import plain_map


def noisy_fields(height: int, width: int) -> tuple[Tensor, Tensor]:
    """Made in place, so that making them sets no peak of its own."""
    generator = torch.Generator().manual_seed(0)
    z, w = torch.randn(2, height, width, dtype=torch.complex64, generator=generator)
    return z, w.mul_(0.5).add_(z)


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def gigabytes_beyond_inputs(measure: Callable[[Tensor, Tensor], Tensor]) -> float:
    pair = noisy_fields(8192, 8192)
    before = peak_gigabytes()
    measure(*pair)
    return peak_gigabytes() - before


if __name__ == "__main__":
    for function in (vsm, vsm_all):
        extra = fresh(gigabytes_beyond_inputs, function)
        print(f"{function.__name__} at 8192×8192: {extra:.2f} GB beyond the inputs", flush=True)
    z, w = noisy_fields(1080, 1920)
    rounds = [[seconds(partial(f, z, w)) for f in (vsm, vsm_all)] for _ in range(9)]
    one, every = map(statistics.median, zip(*rounds, strict=True))
    loop = seconds(lambda: [plain_map(z, w, index).mean() for index in range(1, 221)])
    print(f"1920×1080: one {one:.3f} s, all 220 {every:.3f} s, the plain loop {loop:.1f} s")
    print(f"all / one = {every / one:.1f}; loop / all = {loop / every:.0f}")
