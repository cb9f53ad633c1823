"""What users wait for: the start of a command, and the scoring of a folder."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping

from pictures import noisy_pairs

from iqabook.io.images import write_image

ROUNDS, PAIRS = 3, 64
IQABOOK = [sys.executable, "-m", "iqabook", "score"]


def seconds(commands: Mapping[str, list[str]]) -> None:
    """Print each command's median time. They take turns, after one round to warm up."""
    times: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(ROUNDS + 1):
        for name, command in commands.items():
            start = time.perf_counter()
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            times[name].append(time.perf_counter() - start)
    first, second = (statistics.median(own[1:]) for own in times.values())
    print(" and ".join(commands), f"take {first:.2f} and {second:.2f} s: {first / second:.2f} to 1")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for side, images in zip("ab", noisy_pairs(PAIRS, 384, 512), strict=True):
            for number, image in enumerate(images):
                write_image(image, f"{side}/{number}.png")
        pair = [*IQABOOK, "a/0.png", "b/0.png", "-m", "psnr"]
        seconds(
            {"One pair's PSNR": pair, "importing torch": [sys.executable, "-c", "import torch"]}
        )
        many = [*IQABOOK, "a", "b", "-m", "ssim,fsim,vif"]
        seconds({f"{PAIRS} pairs in turn": [*many, "--workers=1"], "side by side": many})
