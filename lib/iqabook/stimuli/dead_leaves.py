"""Dead leaves: occluding discs whose sizes give the statistics of natural scenes."""

import math
from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

LEAVES_PER_ROUND = 4096
UNCOVERED = np.iinfo(np.int64).max
# Discs up to each of these radii are laid together. Larger ones are few, and go one by one.
SMALL_RADII = (1.5, 2.5, 4.5, 8.5)


def draw_radii(
    count: int, smallest: float, largest: float, random: np.random.Generator
) -> np.ndarray:
    """Radii with density ∝ r⁻³ between the two bounds, by inverting the distribution function."""
    return random.uniform(largest**-2, smallest**-2, count) ** -0.5


def dead_leaves(
    height: int,
    width: int,
    palette: Tensor,
    random: np.random.Generator,
    radii: tuple[float, float] = (1.0, 256.0),
    textures: Sequence[Tensor] = (),
) -> Tensor:
    """A C×height×width picture of discs, each coloured like a random pixel of `palette` (C×H×W).

    Discs are laid from the front backwards until every pixel is covered, which is an exact sample
    of an endless fall of leaves. With `textures` (1×h×w each), a disc is half its colour and half
    a random part of one of them; the discs and their colours stay the same.
    """
    front = np.full((height, width), UNCOVERED)
    laid = 0
    while front.max() == UNCOVERED:
        sizes = draw_radii(LEAVES_PER_ROUND, *radii, random)
        centres = random.random((LEAVES_PER_ROUND, 2)) * (height, width) - 0.5
        lay_discs(front, centres, sizes, laid)
        laid += LEAVES_PER_ROUND
    colours = random.integers(palette[0].numel(), size=laid)
    picture = palette.flatten(1)[:, torch.from_numpy(colours[front])]
    return (picture + _textured(front, laid, textures, random)) / 2 if textures else picture


def lay_discs(front: np.ndarray, centres: np.ndarray, radii: np.ndarray, first: int) -> None:
    """Number the discs from `first`, and keep in each pixel the lowest number that covers it."""
    height, width = front.shape
    groups = np.searchsorted(SMALL_RADII, radii)
    for group, bound in enumerate(SMALL_RADII):
        (discs,) = np.nonzero(groups == group)
        steps = np.arange(-math.floor(bound), math.floor(bound) + 1)
        nearest = np.rint(centres[discs]).astype(int)
        rows, columns = nearest[:, :1] + steps, nearest[:, 1:] + steps
        down = np.where((rows >= 0) & (rows < height), rows - centres[discs, :1], np.inf)
        across = np.where((columns >= 0) & (columns < width), columns - centres[discs, 1:], np.inf)
        inside = down[:, :, None] ** 2 + across[:, None] ** 2 <= radii[discs, None, None] ** 2
        pixels = (rows[:, :, None] * width + columns[:, None])[inside]
        np.minimum.at(front.reshape(-1), pixels, (first + discs).repeat(inside.sum((1, 2))))
    for disc in np.flatnonzero(groups == len(SMALL_RADII)):
        (row, column), radius = centres[disc], radii[disc]
        top, left = max(0, int(row - radius)), max(0, int(column - radius))
        box = front[top : int(row + radius) + 1, left : int(column + radius) + 1]
        if box.max() > first + disc:
            down = np.arange(top, top + box.shape[0])[:, None] - row
            across = np.arange(left, left + box.shape[1]) - column
            np.minimum(box, first + disc, out=box, where=down**2 + across**2 <= radius**2)


def _textured(
    front: np.ndarray, leaves: int, textures: Sequence[Tensor], random: np.random.Generator
) -> Tensor:
    """Each disc's own window on a texture, which is mirrored where it ends."""
    chosen = random.integers(len(textures), size=leaves)[front]
    places = np.indices(front.shape) + random.integers(1 << 16, size=(2, leaves))[:, front]
    grey = np.empty(front.shape, np.float32)
    for number, texture in enumerate(textures):
        sides = np.array(texture.shape[-2:])[:, None]
        folded = places[:, chosen == number] % (2 * sides)
        rows, columns = np.minimum(folded, 2 * sides - 1 - folded)
        grey[chosen == number] = texture[0].numpy()[rows, columns]
    return torch.from_numpy(grey)
