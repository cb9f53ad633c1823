"""The model behind VIF, IFC and IW-SSIM: Gaussian scale mixtures, seen through gain and noise."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import torch
from torch import Tensor

# Patches are gathered this many at a time, to stay in the cache and bound the memory.
STRIP_PIXELS = 1 << 15

Window = Callable[[Tensor], Tensor]


class Moments(NamedTuple):
    """An image with its local mean and variance under a window that sums to 1."""

    image: Tensor
    mean: Tensor
    variance: Tensor


def moments(image: Tensor, window: Window) -> Moments:
    """Local moments. Rounding can make a variance negative, so it is floored at 0."""
    mean = window(image)
    return Moments(image, mean, window(image.square()).addcmul_(mean, mean, value=-1).clamp_min(0))


def covariance(x: Moments, y: Moments, window: Window) -> Tensor:
    """The local covariance of two images."""
    return window(x.image * y.image).addcmul_(x.mean, y.mean, value=-1)


def gain_and_noise(x: Moments, y: Moments, window: Window, floor: float) -> tuple[Tensor, Tensor]:
    """The local g and var(v) of y = g·x + v. A variance below `floor` counts as none, so g is 0."""
    shared = covariance(x, y, window)
    gain = (shared / (x.variance + floor)).masked_fill_(x.variance.minimum(y.variance) < floor, 0)
    return gain, y.variance.addcmul(gain, shared, value=-1)


def patch_strips(band: Tensor, stride: int = 1, extra: Tensor | None = None) -> Iterator[Tensor]:
    """The 3×3 patches of an N×1×H×W band as N×9×P, a strip of rows at a time, in reading order.

    `extra`, N×1×(H − 2)×(W − 2), adds a tenth entry to each patch.
    """
    patches = band[:, 0].unfold(1, 3, stride).unfold(2, 3, stride).permute(0, 3, 4, 1, 2)
    height, width = patches.shape[-2:]
    rows = max(1, STRIP_PIXELS // width) if band.is_cpu else height
    for top in range(0, height, rows):
        part = patches[..., top : top + rows, :]
        strip = band.new_empty(len(band), 9 + (extra is not None), *part.shape[-2:])
        strip[:, :9].unflatten(1, (3, 3)).copy_(part)
        if extra is not None:
            strip[:, 9:] = extra[..., top : top + rows, :]
        yield strip.flatten(2)


def mixture_scales(matrix: Tensor, strips: Iterator[Tensor]) -> tuple[Tensor, Tensor]:
    """The N×n eigenvalues of a patch covariance C, and each patch's s = pᵀC⁻¹p / n as N×P.

    A ridge at the level of float64's rounding keeps flat and synthetic bands invertible.
    """
    size = matrix.shape[-1]
    ridge = 1e-14 * matrix.diagonal(dim1=1, dim2=2).sum(1)[:, None, None] + 1e-18
    inverse = torch.linalg.inv(matrix + ridge * torch.eye(size).to(matrix)) / size
    scales = torch.cat([((inverse @ strip) * strip).sum(1) for strip in strips], 1)
    return torch.linalg.eigvalsh(matrix).clamp_min(0), scales.clamp_min(0)


def information(offset: Tensor, slope: Tensor, eigenvalues: Tensor) -> Tensor:
    """Σ_j log₂(offset + slope·λ_j) for N×1×H×W maps, as one logarithm of a float64 product."""
    first, *rest = eigenvalues.T[..., None, None, None]
    product = offset.addcmul(slope, first)
    for eigenvalue in rest:
        product *= offset.addcmul(slope, eigenvalue)
    return product.log2()
