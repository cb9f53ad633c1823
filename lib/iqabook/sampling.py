"""Which items, and which part of each, a training step sees."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from torch import Tensor

from iqabook.seeds import generator_for


def items_for_step(items: int, batch_size: int, step: int, seed: int) -> list[int]:
    """The step's slice of an endless run of shuffled epochs over `items` items."""
    positions = range(step * batch_size, (step + 1) * batch_size)
    return [int(_order(items, at // items, seed)[at % items]) for at in positions]


@lru_cache(maxsize=16)
def _order(items: int, epoch: int, seed: int) -> np.ndarray:
    return generator_for(seed, "epoch", epoch).permutation(items)


def random_window(
    images: Sequence[Tensor], height: int, width: int, random: np.random.Generator
) -> list[Tensor]:
    """The same random height×width window of each of some equally sized (..., H, W) images."""
    top = int(random.integers(images[0].shape[-2] - height + 1))
    left = int(random.integers(images[0].shape[-1] - width + 1))
    return [image[..., top : top + height, left : left + width] for image in images]
