"""The pictures of dead leaves that an encoder trains on."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import torch.nn.functional as F

from iqabook.imaging.colour import with_channels
from iqabook.io.images import read_image, write_image
from iqabook.papers.contrique.parameters import Leaves
from iqabook.runtime.parameters import Compute
from iqabook.runtime.seeds import generator_for
from iqabook.runtime.workers import JOB_ROWS, parallel_map
from iqabook.stimuli.dead_leaves import dead_leaves

TEXTURES = ("brick", "grass", "gravel")


def write_leaves(
    settings: Leaves,
    palettes: Sequence[str],
    textures: Mapping[Path, Sequence[str]],
    seed: int,
    compute: Compute,
) -> dict[Path, list[str]]:
    """The pictures in each folder of `textures`, which may name none. Twins have the same discs."""
    jobs = np.array_split(range(settings.count), -(-settings.count // (JOB_ROWS // 2)))
    parallel_map(partial(_lay, settings, palettes, textures, seed), jobs, "leaves", compute)
    return {own: [f"{own}/{n:05}.png" for n in range(settings.count)] for own in textures}


def _lay(
    settings: Leaves,
    palettes: Sequence[str],
    textures: Mapping[Path, Sequence[str]],
    seed: int,
    numbers: np.ndarray,
) -> None:
    fine, canvas = settings.reduction, settings.side * settings.reduction
    greys = {own: [with_channels(read_image(p), 1) for p in textures[own]] for own in textures}
    for number in numbers:
        random = generator_for(seed, "palette", number)
        palette = with_channels(read_image(palettes[int(random.integers(len(palettes)))]), 3)
        radii = (fine * np.exp(random.uniform(*np.log(settings.smallest_radius))), canvas)
        for folder, own in greys.items():
            discs = generator_for(seed, "discs", number)
            picture = dead_leaves(canvas, canvas, palette, discs, radii, own)[None]
            picture = F.interpolate(picture, settings.side, mode="bicubic", antialias=True)
            write_image(picture[0], folder / f"{number:05}.png")
