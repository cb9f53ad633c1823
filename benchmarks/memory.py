"""Peak memory of each classical metric at 3840×2160.

Each figure is the peak resident size of a fresh process, with torch itself and the images in it.
"""

import resource
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from pictures import noisy_pairs

import iqabook
from iqabook.metrics.catalogue import BASELINES


def peak_gigabytes() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9


def one_large_pair(name: str) -> float:
    iqabook.metric(name)(*noisy_pairs(1, 2160, 3840))
    return peak_gigabytes()


def fresh(function: Callable[..., float], argument: object) -> float:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(function, argument).result()


if __name__ == "__main__":
    for metric in sys.argv[1:] or [name for name, kind in BASELINES.items() if not kind.pretrained]:
        print(f"{metric:14} {fresh(one_large_pair, metric):.2f} GB at 3840×2160", flush=True)
