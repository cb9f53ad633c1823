"""Roots and powers whose gradients stay finite where the plain ones' do not."""

import math

import torch
from torch import Tensor


def power(base: Tensor, exponent: float | Tensor) -> Tensor:
    """base^exponent for base ≥ 0, with a zero gradient at 0 in place of an infinite one."""
    if not base.requires_grad:
        return base**exponent
    zero = base == 0
    return (base.masked_fill(zero, 1) ** exponent).masked_fill(zero, 0)


def root(square: Tensor) -> Tensor:
    """√square for square ≥ 0, with a zero gradient at 0."""
    return power(square, 0.5)


def real_product_of_powers(bases: Tensor, exponents: Tensor) -> Tensor:
    """Re Π_k bases[..., k]^exponents[k], a negative base taking its principal complex power."""
    angle = math.pi * ((bases < 0) * exponents).sum(-1)
    return power(bases.abs(), exponents).prod(-1) * torch.cos(angle)


def mean_per_image(values: Tensor) -> Tensor:
    """N means of N×… values."""
    return values.flatten(1).mean(1)
