"""How often the 95% intervals of `compare` hold, on real curves of JPEG and WebP.

Crops of the bundled photographs are the population, and studies draw their scenes from them.
"""

import io
import warnings

import numpy as np
import pandas as pd
from PIL import Image

import iqabook
from iqabook.stimuli.photographs import COLOURFUL, bundled

CROPS, SIDE, STUDIES = 30, 128, 300
FIGURES = {"mean": ("low", "high"), "difference": ("difference_low", "difference_high")}
FIGURES["bd_rate"] = "bd_rate_low", "bd_rate_high"


def population(random: np.random.Generator) -> list[pd.DataFrame]:
    scenes, psnr = [], iqabook.metric("psnr")
    for picture in (Image.open(path).convert("RGB") for path in bundled(*COLOURFUL)):
        for left, top in random.integers(np.subtract(picture.size, SIDE), size=(CROPS, 2)):
            crop, rows = picture.crop((left, top, left + SIDE, top + SIDE)), []
            for method, quality in ((m, q) for m in ("jpeg", "webp") for q in (20, 45, 70, 90)):
                crop.save(file := io.BytesIO(), method, quality=quality)
                rows.append(
                    (method, 8 * file.tell() / SIDE**2, psnr(crop, Image.open(file)).item())
                )
            scenes.append(pd.DataFrame(rows, columns=["method", "bpp", "psnr"]))
    return scenes


def webp(scenes: list[pd.DataFrame]) -> pd.Series:
    table = pd.concat(own.assign(scene=number) for number, own in enumerate(scenes))
    return iqabook.compare(table).iloc[1]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    random = np.random.default_rng(0)
    truth = webp(scenes := population(random))
    for size in (5, 10, 24):
        draws = random.integers(len(scenes), size=(STUDIES, size))
        found = pd.DataFrame(webp([scenes[n] for n in own]) for own in draws)
        held = {k: (found[a] <= truth[k]) & (truth[k] <= found[b]) for k, (a, b) in FIGURES.items()}
        print(
            size, "scenes:", {name: f"{own.mean():.0%}" for name, own in held.items()}, flush=True
        )
