"""Image pyramids, sample for sample as the metrics' originals build them."""

from collections.abc import Iterator, Sequence

import torch
from torch import Tensor

from iqabook.imaging.filters import Border, correlate, correlate_axis, pad, pad_axis, separable

# Simoncelli's six-orientation steerable filters (matlabPyrTools, sp5Filters), by their top left.
_FIRST_LOW_PASS = (
    (0.00341614, -0.01551246, -0.03848215),
    (-0.01551246, 0.05586982, 0.15925570),
    (-0.03848215, 0.15925570, 0.40304148),
)
_LOW_PASS = (
    (0.00170808, -0.00489834, -0.00775624, -0.01888864, -0.01924108),
    (-0.00489834, -0.01046562, -0.01322234, 0.00821200, 0.02005976),
    (-0.00775624, -0.01322234, 0.02793492, 0.06554076, 0.07962786),
    (-0.01888864, 0.00821200, 0.06554076, 0.12852666, 0.16339236),
    (-0.01924108, 0.02005976, 0.07962786, 0.16339236, 0.20193080),
)
_BAND = (
    (0.00277643, -0.00986904, -0.01021852, 0.0),
    (0.00496194, -0.00893064, -0.03075356, 0.0),
    (0.01026699, 0.01189859, -0.08226445, 0.0),
    (0.01455399, 0.02755155, -0.11732297, 0.0),
)
_BAND_TURNED = tuple(tuple(-tap for tap in column) for column in zip(*_BAND, strict=True))


def laplacian_pyramid(
    image: Tensor, levels: int, taps: Sequence[float], border: Border, gain: float = 1.0
) -> list[Tensor]:
    """`levels` − 1 bands from fine to coarse, then the residual, for five symmetric taps.

    Going down, filter and keep the even samples. Going up, put `gain` times them back between
    zeros, on each axis, and filter again.
    """
    bands = []
    for _ in range(levels - 1):
        coarse = expanded = separable(image, taps, 2, border)
        for axis in (-1, -2):
            expanded = _expand(expanded, image.shape[axis], [gain * t for t in taps], axis, border)
        bands.append(image - expanded)
        image = coarse
    return [*bands, image]


def _expand(coarse: Tensor, size: int, taps: Sequence[float], axis: int, border: Border) -> Tensor:
    """Filter the even and the odd outputs apart, which skips the zeros."""
    # An even length ends on a zero, so mirroring about it repeats the last coarse sample.
    far_border = border if size % 2 else "symmetric"
    padded = pad_axis(pad_axis(coarse, 1, 0, axis, border), 0, 1, axis, far_border)
    even = correlate_axis(padded, taps[::2], axis)
    odd = correlate_axis(padded, (0.0, *taps[1::2]), axis)
    return torch.stack([even, odd], axis).flatten(axis - 1, axis).narrow(axis, 0, size)


def steerable_bands(image: Tensor, levels: int) -> Iterator[tuple[int, Tensor]]:
    """The level (0 is finest) and the band, for orientations 0 and 3 of 6, with mirror borders."""
    image = _folded(pad(image, 2, "mirror"), _FIRST_LOW_PASS)
    for level in range(levels):
        if level:
            image = _folded(pad(image, 4, "mirror"), _LOW_PASS, stride=2)
        padded = pad(image, 3, "mirror")
        yield level, _folded(padded, _BAND, signs=(1, -1))
        yield level, _folded(padded, _BAND_TURNED, signs=(-1, 1))


def _folded(
    padded: Tensor,
    quarter: Sequence[Sequence[float]],
    signs: tuple[int, int] = (1, 1),
    stride: int = 1,
) -> Tensor:
    """Correlate with the kernel that is `quarter` mirrored, with a sign, downwards and rightwards.

    Rows that share their weights are added first, which halves the work.
    """
    radius = len(quarter) - 1
    height = padded.shape[-2] - 2 * radius
    parts = []
    for index, half in enumerate(quarter):
        if any(half):
            rows = padded[..., index : index + height : stride, :]
            if index < radius:
                opposite = 2 * radius - index
                mirrored = padded[..., opposite : opposite + height : stride, :]
                rows = rows.add(mirrored, alpha=signs[0])
            taps = [*half, *(signs[1] * tap for tap in half[-2::-1])]
            parts.append(correlate(rows, [taps], (1, stride)))
    for part in parts[1:]:
        parts[0].add_(part)
    return parts[0]
