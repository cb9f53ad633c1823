"""Arithmetic that metrics share, with gradients that stay finite where the plain ones' do not."""

import math

import numpy as np
import torch
from torch import Tensor, nn

BEND = 0.3


def precise(values: Tensor) -> Tensor:
    """In float64, for variances that cancel too much in float32. MPS has none, so the CPU helps."""
    return (values.cpu() if values.is_mps else values).double()


def power(base: Tensor, exponent: float | Tensor) -> Tensor:
    """base^exponent for base ≥ 0, with a zero gradient at 0 in place of an infinite one."""
    if not base.requires_grad:
        return base**exponent
    zero = base == 0
    return (base.masked_fill(zero, 1) ** exponent).masked_fill(zero, 0)


def root(square: Tensor) -> Tensor:
    """√square for square ≥ 0, with a zero gradient at 0."""
    return power(square, 0.5)


def real_power(base: Tensor, exponent: float) -> Tensor:
    """Re base^exponent, a negative base taking its principal complex power."""
    magnitude = power(base.abs(), exponent)
    return magnitude.where(base >= 0, magnitude * math.cos(math.pi * exponent))


def real_product_of_powers(bases: Tensor, exponents: Tensor) -> Tensor:
    """Re Π_k bases[..., k]^exponents[k], a negative base taking its principal complex power."""
    angle = math.pi * ((bases < 0) * exponents).sum(-1)
    return power(bases.abs(), exponents).prod(-1) * torch.cos(angle)


def mean_per_image(values: Tensor) -> Tensor:
    """N means of N×… values."""
    return values.flatten(1).mean(1)


def weighted_mean(values: Tensor, weights: Tensor) -> Tensor:
    """N values of Σ w·v / Σ w for weights ≥ 0, or the plain mean where all weights are 0."""
    weights = weights + (weights.detach().amax(dim=(1, 2, 3), keepdim=True) == 0)
    return mean_per_image(values * weights) / mean_per_image(weights)


def weighted(values: Tensor, weights: Tensor) -> Tensor:
    """The N×1×h×w map whose mean is the `weighted_mean`."""
    weights = weights + (weights.amax(dim=(1, 2, 3), keepdim=True) == 0)
    return values * weights / weights.mean(dim=(1, 2, 3), keepdim=True)


def lowest(values: Tensor, share: float) -> Tensor:
    """The round(share·h·w) lowest of (..., h, w) values, along a last axis, in no order."""
    flat = values.flatten(-2)
    return flat.topk(int(share * flat.shape[-1] + 0.5), largest=False, sorted=False).values


def median(values: Tensor) -> Tensor:
    """Along the last axis: halfway between the middle two for an even length, as in MATLAB."""
    if values.is_cpu and not values.requires_grad:
        return torch.ops.iqabook.median(values)
    lower = values.median(-1, keepdim=True).values
    if values.shape[-1] % 2:
        return lower[..., 0]
    above = values > lower
    upper = values.where(above, values.detach().amax()).amin(-1)
    return (lower[..., 0] + upper.where(above.sum(-1) == values.shape[-1] // 2, lower[..., 0])) / 2


def _selected_median(values: Tensor) -> Tensor:
    """By NumPy's vectorised selection, which is over ten times as fast as torch's."""
    middle = values.shape[-1] // 2
    parted = np.partition(values.numpy(), middle)
    lower = parted[..., middle] if values.shape[-1] % 2 else parted[..., :middle].max(-1)
    return torch.tensor(np.asarray((lower + parted[..., middle]) / 2))


# As an operator, it can be called from compiled code.
_OPERATORS = torch.library.Library("iqabook", "DEF")
_OPERATORS.define("median(Tensor values) -> Tensor")
_OPERATORS.impl("median", _selected_median, "CPU")
_OPERATORS.impl("median", lambda values: values.new_empty(values.shape[:-1]), "Meta")


def dissimilarity(a: Tensor, b: Tensor, constant: float) -> Tensor:
    """1 − (2ab + c) / (a² + b² + c), in a form that keeps its precision when a is close to b."""
    return (a - b).square() / a.square().addcmul_(b, b).add_(constant)


def similarity(a: Tensor, b: Tensor, constant: float) -> Tensor:
    """(2ab + c) / (a² + b² + c)."""
    return 1 - dissimilarity(a, b, constant)


def unit_range(image: Tensor) -> Tensor:
    """Each (H, W) plane stretched onto [0, 1]; a flat plane becomes 0."""
    raised = image - image.amin(dim=(-2, -1), keepdim=True)
    span = raised.amax(dim=(-2, -1), keepdim=True)
    return raised / span.masked_fill(span == 0, 1)


class Regressor(nn.Linear):
    """N×1 scores b + W·x for N×D features, or if `anchored` b − |W·x|.

    If `bounded`, those outside 1.3 to 4.7 bend towards 1 and 5, and keep their order.
    """

    def __init__(self, features: int, bounded: bool, anchored: bool = False) -> None:
        super().__init__(features, 1)
        self.bounded, self.anchored = bounded, anchored

    def forward(self, features: Tensor) -> Tensor:
        product = nn.functional.linear(features, self.weight)
        scores = self.bias + (-product.abs() if self.anchored else product)
        if not self.bounded:
            return scores
        inside = scores.clamp(1 + BEND, 5 - BEND)
        return inside + (scores - inside) / (1 + (scores - inside).abs() / BEND)
