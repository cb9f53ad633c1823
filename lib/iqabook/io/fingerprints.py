"""Short fingerprints of pictures, by which a checkpoint knows what it has learnt from.

One is the signs of 128 low frequencies of the grey picture's cosine transform. It survives another
format or size, and most distortions, but not a crop. The picture cannot be made from it.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
import torch.nn.functional as F
from scipy import fft

from iqabook.imaging.colour import with_channels
from iqabook.io.images import as_unit_range, file_version, read_samples

SIDE, BITS = 32, 128
# Unrelated photographs differ in about half the bits, and similar scenes in a few tens.
MOST_DIFFERENT_BITS = 10
# Flat pictures and plain gradients have too few frequencies to tell them apart.
FAINTEST = 0.004
_FREQUENCIES = np.argsort(np.hypot(*np.indices((SIDE, SIDE))), None, "stable")[1 : BITS + 1]


def fingerprints(paths: Iterable[str]) -> list[str]:
    """In hexadecimal; empty for a picture with hardly any content."""
    return [_fingerprint(path, file_version(path)) for path in paths]


def among(found: Sequence[str], known: Sequence[str]) -> list[bool]:
    """Whether each fingerprint is close to one of the known ones."""
    table = np.frombuffer(bytes.fromhex("".join(known)), np.uint64).reshape(-1, BITS // 64)
    gaps = (own and table ^ np.frombuffer(bytes.fromhex(own), np.uint64) for own in found)
    return [
        len(own) > 0 and bool(np.bitwise_count(own).sum(1).min() <= MOST_DIFFERENT_BITS)
        for own in gaps
    ]


@lru_cache(1 << 17)  # every split of a set asks for the same ones
def _fingerprint(path: str, version: str) -> str:
    grey = with_channels(as_unit_range(read_samples(path)), 1)
    low = fft.dctn(F.adaptive_avg_pool2d(grey, SIDE)[0].numpy(), norm="ortho").flat[_FREQUENCIES]
    return np.packbits(low > 0).tobytes().hex() if np.median(np.abs(low)) > FAINTEST else ""
