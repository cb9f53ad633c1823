"""Random streams that belong to items, so results do not depend on batching or workers."""

import hashlib

import numpy as np


def seed_for(*key: int | str) -> int:
    """A 63-bit seed that depends on the key alone, such as `(seed, "rendering", 17)`."""
    digest = hashlib.sha256("\0".join(map(str, key)).encode()).digest()
    return int.from_bytes(digest[:8], "little") >> 1


def generator_for(*key: int | str) -> np.random.Generator:
    """A fresh NumPy generator for the key."""
    return np.random.default_rng(seed_for(*key))
