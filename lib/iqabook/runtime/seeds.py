"""Random draws that belong to items and steps, so results do not depend on batching or workers."""

import hashlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np


def seed_for(*key: int | str) -> int:
    """A 63-bit seed that depends on the key alone, such as `(seed, "rendering", 17)`."""
    digest = hashlib.sha256("\0".join(map(str, key)).encode()).digest()
    return int.from_bytes(digest[:8], "little") >> 1


def generator_for(*key: int | str) -> np.random.Generator:
    """A fresh NumPy generator for the key."""
    return np.random.default_rng(seed_for(*key))


def items_for_step(items: int, batch_size: int, step: int, seed: int) -> list[int]:
    """The step's slice of an endless run of shuffled epochs over `items` items."""
    positions = range(step * batch_size, (step + 1) * batch_size)
    return [int(_order(items, at // items, seed)[at % items]) for at in positions]


@lru_cache(maxsize=16)
def _order(items: int, epoch: int, seed: int) -> np.ndarray:
    return generator_for(seed, "epoch", epoch).permutation(items)


def random_window(
    images: Sequence[Any], height: int, width: int, random: np.random.Generator
) -> list[Any]:
    """The same random height×width window of each of some equally sized (..., H, W) images."""
    top = int(random.integers(images[0].shape[-2] - height + 1))
    left = int(random.integers(images[0].shape[-1] - width + 1))
    return [image[..., top : top + height, left : left + width] for image in images]
