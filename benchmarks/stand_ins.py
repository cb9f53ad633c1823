"""Random weights in the shapes of the pretrained ones, and rated pictures, with no download.

They cost what the real ones cost, and their scores mean nothing.
"""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import torch
from pictures import noisy_pairs
from safetensors.torch import save_file
from torchvision import models
from transformers import Dinov2Model

from iqabook.datasets.parameters import Protocol
from iqabook.datasets.rated import RatedSet
from iqabook.datasets.sets import checked_set, split_set
from iqabook.io.images import read_unit, write_image
from iqabook.pretrained.backbones import TAPS, DINOv2
from iqabook.runtime.seeds import generator_for
from iqabook.runtime.threads import single_threaded_torch
from iqabook.stimuli.dead_leaves import dead_leaves
from iqabook.training.task import seeded

DISTS_CHANNELS, NIQE_FEATURES = 1475, 36


def write_weights(cache: Path) -> None:
    """Fill a folder that `IQABOOK_CACHE` can name."""
    (folder := cache / "converted").mkdir(parents=True)
    with seeded(0):
        found = {name: _plain(name) for name in ("alexnet", "vgg16", "squeezenet1_1")}
        found["lpips_squeeze"] = found["squeezenet1_1"]
        found["resnet18_a1"] = models.resnet18().state_dict()
        found["resnet34"] = models.resnet34().state_dict()
        found["dinov2_small"] = Dinov2Model(DINOv2.config()).state_dict()
        found["dists"] = {name: torch.rand(1, DISTS_CHANNELS, 1, 1) for name in ("alpha", "beta")}
    found["niqe"] = {"mean": torch.ones(NIQE_FEATURES), "covariance": torch.eye(NIQE_FEATURES)}
    for name, weights in found.items():
        save_file(weights, folder / f"{name}.safetensors")


def _plain(name: str) -> dict[str, torch.Tensor]:
    with torch.device("meta"):
        layers = models.get_model(name).features.modules()
    shapes = [own.weight.shape for own in layers if isinstance(own, torch.nn.Conv2d)]
    weights = {f"lpips.{n}": torch.rand(width) for n, width in enumerate(TAPS[name].values())}
    for n, shape in enumerate(shapes):
        weights[f"convolutions.{n}.weight"] = torch.nn.init.kaiming_normal_(torch.empty(shape))
        weights[f"convolutions.{n}.bias"] = torch.zeros(shape[0])
    return weights


def rated_set(folder: Path, scenes: int, levels: int, height: int, width: int) -> RatedSet:
    """Dead leaves with more and more noise, and made-up ratings. A quarter of them test."""
    palette = noisy_pairs(1, 64, 64)[0][0]

    def draw(scene: int) -> list[tuple[str, str, float, str]]:
        random, rows = generator_for("stand-in", scene), []
        picture = dead_leaves(height, width, palette, random, (4, height / 2))
        write_image(picture, reference := f"{folder}/{scene}.png")
        for level in range(1, levels + 1):
            noise = torch.tensor(random.normal(0, 0.2 * level / levels, picture.shape))
            write_image(picture + noise, path := f"{folder}/{scene}-{level}.png")
            rows.append((reference, path, 5 - 4 * level / levels, "model"))
        return rows

    with single_threaded_torch(), ThreadPoolExecutor() as pool:
        rows = [row for own in pool.map(draw, range(scenes)) for row in own]
    pairs = pd.DataFrame(rows, columns=["reference", "distorted", "mos", "labels"])
    picture = read_unit(pairs["reference"].iloc[-1])
    write_image(picture.flip(-1) / 2, background := f"{folder}/background.png")
    pairs, description = checked_set(pairs.assign(background=background), "stand-in", "stand-in")
    return split_set(pairs, description, Protocol(test=0.25), 0)
