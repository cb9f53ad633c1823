"""The features of BRISQUE and NIQE: generalised Gaussians fitted to locally normalised grey."""

from collections.abc import Iterator
from functools import cache

import torch
from torch import Tensor

from iqabook.imaging.colour import grey_levels
from iqabook.imaging.filters import Border, correlate_axis, gaussian, pad_axis, separable
from iqabook.metrics.maths import precise

# MATLAB's bicubic imresize at a factor of ½.
HALVING = tuple(tap / 256 for tap in (-3, -9, 29, 111, 111, 29, -9, -3))
NEIGHBOURS = ((0, 1), (1, 0), (1, 1), (1, -1))
# In a flat region only rounding is left, and the originals count its sign.
ROUNDING = 1e-10


def brisque_features(images: Tensor) -> Tensor:
    """N×36 for N×C×H×W images in [0, 1] (Mittal, Moorthy and Bovik, 2012).

    At two scales: the coefficients' shape and variance, and for their products with each of four
    neighbours the shape, the mean, and the variances to the left and the right.
    """
    features = []
    for grey in _scales(precise(grey_levels(images))[:, 0]):
        values = _normalised(grey, "zero")
        variance = values.square().mean((-2, -1))
        shapes, ratios = (table.to(values) for table in _shape_table())
        ratio = variance / values.abs().mean((-2, -1)).square()
        features += [shapes[(1 / ratios - ratio[:, None]).abs().argmin(1)], variance]
        for product in _products(values):
            shape, left, right = _asymmetric_fit(product)
            features += [shape, _mean(shape, left, right), left.square(), right.square()]
    return torch.stack(features, -1).nan_to_num()


def niqe_features(images: Tensor, block: int) -> Tensor:
    """N×P×36 for the P whole blocks of N×C×H×W images; NaN where a block is flat."""
    height, width = (side - side % block for side in images.shape[-2:])
    features = []
    for scale, grey in enumerate(_scales(precise(grey_levels(images))[:, 0, :height, :width])):
        side = block >> scale
        padded = grey[:, _repeating(grey, -2)][:, :, _repeating(grey, -1)]
        values = _normalised(padded, None).unfold(1, side, side).unfold(2, side, side).flatten(1, 2)
        shape, left, right = _asymmetric_fit(values)
        features += [shape, _scale(shape) * (left + right) / 2]
        for product in _products(values):
            shape, left, right = _asymmetric_fit(product)
            unit = _scale(shape)
            features += [shape, _mean(shape, left, right), unit * left, unit * right]
    return torch.stack(features, -1)


def _scales(grey: Tensor) -> Iterator[Tensor]:
    yield grey
    for axis in (-2, -1):
        grey = correlate_axis(pad_axis(grey, 3, 4, axis, "symmetric"), HALVING, axis, 2)
    yield grey


def _repeating(grey: Tensor, axis: int) -> Tensor:
    """Indices that extend the axis by three copies of each edge."""
    return torch.arange(-3, grey.shape[axis] + 3, device=grey.device).clamp(0, grey.shape[axis] - 1)


def _normalised(grey: Tensor, border: Border | None) -> Tensor:
    """(I − μ) / (σ + 1) under a 7×7 Gaussian; without a border, where that fits."""
    mean, square = (separable(power, gaussian(7, 7 / 6), 1, border) for power in (grey, grey**2))
    detail = (grey if border else grey[..., 3:-3, 3:-3]) - mean
    return detail * (detail.abs() > ROUNDING) / ((square - mean**2).abs().sqrt() + 1)


def _products(values: Tensor) -> Iterator[Tensor]:
    return (values * values.roll(shift, (-2, -1)) for shift in NEIGHBOURS)


@cache
def _shape_table() -> tuple[Tensor, Tensor]:
    """The shapes α that the originals try, and Γ(2/α)² / (Γ(1/α)·Γ(3/α)), which rises with α."""
    shapes = torch.arange(200, 10_001, dtype=torch.float64) / 1000
    return shapes, (2 * (2 / shapes).lgamma() - (1 / shapes).lgamma() - (3 / shapes).lgamma()).exp()


def _asymmetric_fit(values: Tensor) -> tuple[Tensor, Tensor, Tensor]:
    """The shape α, and the deviations of the negative and of the positive (..., h, w) values."""
    flat = values.flatten(-2)
    squares = flat.square()
    left, right = (((squares * own).sum(-1) / own.sum(-1)).sqrt() for own in (flat < 0, flat > 0))
    skew = left / right
    ratio = flat.abs().mean(-1).square() / squares.mean(-1)
    ratio = ratio * (skew**3 + 1) * (skew + 1) / (skew**2 + 1) ** 2
    shapes, ratios = (table.to(values) for table in _shape_table())
    nearest = torch.bucketize(ratio.nan_to_num(), (ratios[:-1] + ratios[1:]) / 2)
    return shapes[nearest], left, right


def _scale(shape: Tensor) -> Tensor:
    """β / σ = √(Γ(1/α) / Γ(3/α))."""
    return (((1 / shape).lgamma() - (3 / shape).lgamma()) / 2).exp()


def _mean(shape: Tensor, left: Tensor, right: Tensor) -> Tensor:
    """η = (β_r − β_l)·Γ(2/α) / Γ(1/α)."""
    return (right - left) * _scale(shape) * ((2 / shape).lgamma() - (1 / shape).lgamma()).exp()
