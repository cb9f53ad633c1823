"""Linear filters over the last two axes, with the borders that MATLAB's originals use."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Literal

import torch
import torch.nn.functional as F
from torch import Tensor

# symmetric repeats the edge sample, and mirror does not.
Border = Literal["zero", "symmetric", "mirror"]


@cache
def gaussian(size: int, sigma: float) -> tuple[float, ...]:
    """The taps of a centred Gaussian, summing to 1."""
    taps = [math.exp(-((n - (size - 1) / 2) ** 2) / (2 * sigma**2)) for n in range(size)]
    return tuple(tap / math.fsum(taps) for tap in taps)


def pad_axis(image: Tensor, before: int, after: int, axis: int, border: Border) -> Tensor:
    """Extend axis −1 or −2, by no more than its length."""
    if before == after == 0:
        return image
    if border == "zero":
        return F.pad(image, (before, after) if axis == -1 else (0, 0, before, after))
    skip = int(border == "mirror")
    head = image.narrow(axis, skip, before).flip(axis)
    tail = image.narrow(axis, image.shape[axis] - skip - after, after).flip(axis)
    return torch.cat([head, image, tail], axis)


def pad(image: Tensor, margin: int, border: Border) -> Tensor:
    """Extend all four sides by `margin`."""
    if border == "zero":
        return F.pad(image, (margin,) * 4)
    return pad_axis(pad_axis(image, margin, margin, -1, border), margin, margin, -2, border)


def correlate_axis(image: Tensor, taps: Sequence[float], axis: int, stride: int = 1) -> Tensor:
    """out[i] = Σ_k taps[k] · image[stride·i + k] along axis −1 or −2, where all taps fit.

    Shifted in-place additions are several times faster on a CPU than a depthwise convolution.
    """
    shifted = image.unfold(axis, len(taps), stride).unbind(-1)
    (first, weight), *rest = [pair for pair in zip(shifted, taps, strict=True) if pair[1]]
    total = first * weight
    for view, weight in rest:
        total.add_(view, alpha=weight)
    return total


def separable(image: Tensor, taps: Sequence[float], stride: int = 1) -> Tensor:
    """Correlate both axes with the same taps, without padding."""
    return correlate_axis(correlate_axis(image, taps, -2, stride), taps, -1, stride)


def box_reduce(image: Tensor, factor: int, border: Border) -> Tensor:
    """⌈H/f⌉×⌈W/f⌉ means of f×f boxes; box i starts at f·i − ⌊(f − 1)/2⌋."""
    if factor == 1:
        return image
    before = (factor - 1) // 2
    for axis in (-2, -1):
        after = max(0, -image.shape[axis] % factor - before)
        padded = pad_axis(image, before, after, axis, border)
        image = correlate_axis(padded, (1 / factor,) * factor, axis, factor)
    return image


def viewing_factor(image: Tensor) -> int:
    """f = max(1, round(min(H, W) / 256)): the reduction that stands for a viewing distance."""
    return max(1, (min(image.shape[-2:]) + 128) // 256)
