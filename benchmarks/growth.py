"""Time and peak memory of `mos`, `evaluate --roc` and `score`, at a usual size and ten times that.

Each figure is of a fresh process, with Python and the libraries in it.
"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from PIL import Image
from skimage import data

RANDOM = np.random.default_rng(0)


def ratings(times: int) -> list[str]:
    stimulus = np.arange(30_000 * times) // 10
    grade = (stimulus % 5 + 1 + RANDOM.normal(0, 0.7, len(stimulus))).round().clip(1, 5)
    rater = (7 * stimulus + 97 * (np.arange(len(stimulus)) % 10)) % (1000 * times)
    pd.DataFrame({"stimulus": stimulus, "rater": rater, "rating": grade}).to_csv(
        "t.csv", index=False
    )
    return ["mos", "t.csv", "--screen", "--remove-bias"]


def scores(times: int) -> list[str]:
    mos = RANDOM.uniform(1, 5, 3000 * times)
    table = pd.DataFrame({"mos": mos, "sem": 0.15, "psnr": 20 + mos + RANDOM.normal(size=len(mos))})
    table.assign(scene=table.index % 25).to_csv("t.csv", index=False)
    return ["evaluate", "t.csv", "--roc"]


def write_pair(width: int, height: int) -> None:
    picture = Image.fromarray(data.astronaut()).resize((width, height))
    picture.save("a.jpg", quality=95)
    picture.save("b.jpg", quality=30)


def many_pairs(times: int) -> list[str]:
    write_pair(512, 384)
    Path("t.csv").write_text("reference,distorted\n" + "a.jpg,b.jpg\n" * 300 * times)
    return ["score", "t.csv", "-m", "psnr,ssim"]


def large_pair(metric: str, times: int, largest: tuple[int, int] = (6000, 4000)) -> list[str]:
    write_pair(*(round(side * (times / 10) ** 0.5) for side in largest))
    return ["score", "a.jpg", "b.jpg", "-m", metric]


def cost(arguments: list[str]) -> tuple[float, float]:
    """Seconds and gigabytes."""
    start, command = (
        time.perf_counter(),
        [sys.executable, "-m", "iqabook", *arguments, "-o", "o.csv"],
    )
    _, status, usage = os.wait4(subprocess.Popen(command, stderr=subprocess.DEVNULL).pid, 0)
    if status:
        sys.exit(f"iqabook {' '.join(arguments)} failed")
    return time.perf_counter() - start, usage.ru_maxrss * (
        1e-9 if sys.platform == "darwin" else 1.024e-6
    )


JOBS = {"mos, 30,000 ratings": ratings, "evaluate --roc, 3,000 rows": scores}
JOBS["score, 300 pairs"] = many_pairs
for name in ("psnr", "ssim", "vif", "ssimulacra2", "lpips_alex", "probe_fr", "contrique"):
    JOBS[f"score -m {name}, 2.4 megapixels"] = partial(large_pair, name)
JOBS["score -m probe_fr, a tenth of 4K"] = partial(large_pair, "probe_fr", largest=(3840, 2160))

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for title, job in JOBS.items():
            if sys.argv[1:] and not any(word in title for word in sys.argv[1:]):
                continue
            (short, small), (long, large) = cost(job(1)), cost(job(10))
            print(f"{title}: {short:.0f} s and {small:.2f} GB. Ten times that: ", end="")
            print(f"{long:.0f} s and {large:.2f} GB, {large / small:.1f} times as much", flush=True)
