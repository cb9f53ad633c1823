"""Dead leaves: occluding discs whose sizes give the statistics of natural scenes."""

import numpy as np
import torch
from torch import Tensor

LEAVES_PER_ROUND = 4096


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
) -> Tensor:
    """A C×height×width picture of discs, each coloured like a random pixel of `palette` (C×H×W).

    Discs are laid from the front backwards until every pixel is covered, which is an exact sample
    of an endless fall of leaves.
    """
    front_leaf = np.full((height, width), -1)
    laid = 0
    while (front_leaf < 0).any():
        sizes = draw_radii(LEAVES_PER_ROUND, *radii, random)
        centres = random.random((LEAVES_PER_ROUND, 2)) * (height, width) - 0.5
        for (row, column), radius in zip(centres.tolist(), sizes.tolist(), strict=True):
            top, left = max(0, int(row - radius)), max(0, int(column - radius))
            box = front_leaf[top : int(row + radius) + 1, left : int(column + radius) + 1]
            if box.size and box.min() < 0:
                down = np.arange(top, top + box.shape[0])[:, None] - row
                across = np.arange(left, left + box.shape[1]) - column
                box[(down**2 + across**2 <= radius**2) & (box < 0)] = laid
            laid += 1
    colours = random.integers(palette[0].numel(), size=laid)
    return palette.flatten(1)[:, torch.from_numpy(colours[front_leaf])]
