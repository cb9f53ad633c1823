"""Convolutional networks on large pictures, a strip of rows at a time."""

from collections.abc import Callable

import torch
from torch import Tensor

# Smaller pictures go through whole.
LARGE_PIXELS = 1 << 23
# The coarsest stride of any of the networks.
STRIDE = 32


def is_large(images: Tensor) -> bool:
    """Whether (..., H, W) images are worked through in strips."""
    return images.shape[-2] * images.shape[-1] > LARGE_PIXELS


def in_strips(maps: Callable[..., list[Tensor]], reach: int, *images: Tensor) -> list[Tensor]:
    """`maps(*images)`, in far less memory than the layers between would take.

    The maps' strides are powers of two, and no place in them sees further than `reach` pixels, a
    multiple of `STRIDE`.
    """
    height, width = images[0].shape[-2:]
    rows = max(reach, LARGE_PIXELS // 4 // width // STRIDE * STRIDE)
    if not is_large(images[0]):
        return maps(*images)
    parts = []
    for top in range(0, max(1, height - reach), rows):
        is_last = top + rows >= height - reach
        start, stop = max(0, top - reach), height if is_last else top + rows + reach
        kept = []
        for own in maps(*(image[..., start:stop, :] for image in images)):
            stride = 1 << ((stop - start) * 3 // 2 // own.shape[-2]).bit_length() - 1
            end = None if is_last else (top + rows - start) // stride
            kept.append(own[..., (top - start) // stride : end, :].clone())
        parts.append(kept)
    return [torch.cat([own.pop(0) for own in parts], -2) for _ in range(len(parts[0]))]
