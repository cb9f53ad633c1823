"""SSIM, MSE and PSNR pooled by information content, as in the authors' iwssim.m."""

import math
from abc import abstractmethod
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

import torch
import torch.nn.functional as F
from torch import Tensor

from iqabook.imaging.colour import grey_levels
from iqabook.imaging.filters import separable, summed, trim
from iqabook.imaging.pyramids import laplacian_pyramid
from iqabook.metrics.base import Metric
from iqabook.metrics.maths import (
    mean_per_image,
    precise,
    real_product_of_powers,
    weighted,
    weighted_mean,
)
from iqabook.metrics.pixel import MOST_DECIBELS, PEAK, decibels
from iqabook.metrics.scale_mixture import (
    Moments,
    gain_and_noise,
    information,
    mixture_scales,
    moments,
    patch_strips,
)
from iqabook.metrics.ssim import RIM, SCALE_EXPONENTS, similarity_maps

BINOMIAL = tuple(math.sqrt(2) * tap / 16 for tap in (1, 4, 6, 4, 1))
EXPONENTS = tuple(exponent / sum(SCALE_EXPONENTS) for exponent in SCALE_EXPONENTS)
VISUAL_NOISE = 0.4
FLOOR = 1e-15

box = partial(separable, taps=(1 / 3,) * 3)


class Model(NamedTuple):
    """A reference band's 3×3 moments and mixture scales, inside a rim of 5, and eigenvalues."""

    local: Moments
    scale: Tensor
    eigenvalues: Tensor


Prepared = tuple[list[Tensor], list[Model]]


class InformationWeighted(Metric):
    """Π_j (weighted mean of a local measure at level j)^β_j over a five-level Laplacian pyramid."""

    minimum_size = 176
    citation = "Wang and Li, IEEE Transactions on Image Processing 20, 2011"
    perfect = 0

    @abstractmethod
    def measure(self, x: Tensor, y: Tensor, *, coarsest: bool) -> Tensor:
        """The local measure between two bands, inside a rim of 5."""

    def prepare(self, reference: Tensor) -> Prepared:
        bands = _pyramid(reference)
        return bands, list(map(_model, bands, [*bands[1:-1], None]))

    def compare(self, prepared: Prepared, distorted: Tensor) -> Tensor:
        (references, models), bands = prepared, _pyramid(distorted)
        means = [
            weighted_mean(self.measure(x, y, coarsest=False), _weights(model, y))
            for x, y, model in zip(references, bands, models, strict=False)
        ]
        means.append(mean_per_image(self.measure(references[-1], bands[-1], coarsest=True)))
        return real_product_of_powers(torch.stack(means, 1), means[0].new_tensor(EXPONENTS))

    def errors(self, prepared: Prepared, distorted: Tensor) -> Tensor:
        (references, models), bands, maps = prepared, _pyramid(distorted), []
        for x, y, model, exponent in zip_longest(references, bands, models, EXPONENTS):
            coarsest = model is None
            gap = (self.measure(x, y, coarsest=coarsest) - self.perfect).abs()
            maps.append(exponent * (gap if coarsest else weighted(gap, _weights(model, y))))
        return summed(maps, distorted, RIM)


class IWSSIM(InformationWeighted):
    """SSIM's contrast-structure term at each level, with luminance at the coarsest."""

    name, higher_is_better, range = "iw_ssim", True, (-1.0, 1.0)
    perfect = 1

    def measure(self, x: Tensor, y: Tensor, *, coarsest: bool) -> Tensor:
        if coarsest:
            return torch.mul(*similarity_maps(x, y))
        return similarity_maps(x.float(), y.float())[1]  # bands have no mean to cancel


class IWMSE(InformationWeighted):
    """The squared error at each level, whose values double from one level to the next."""

    name, higher_is_better, range = "iw_mse", False, (0.0, math.inf)

    def measure(self, x: Tensor, y: Tensor, *, coarsest: bool) -> Tensor:
        return trim(x - y, 5).square()


class IWPSNR(IWMSE):
    """10·log₁₀(255² / IW-MSE) in dB, at most 1000."""

    name, higher_is_better, range = "iw_psnr", True, (-math.inf, MOST_DECIBELS)

    def compare(self, prepared: Prepared, distorted: Tensor) -> Tensor:
        return decibels(PEAK**2, super().compare(prepared, distorted)).clamp_max(MOST_DECIBELS)


def _pyramid(image: Tensor) -> list[Tensor]:
    return laplacian_pyramid(precise(grey_levels(image)), len(EXPONENTS), BINOMIAL, "mirror")


def _model(band: Tensor, coarser: Tensor | None) -> Model:
    height, width = band.shape[-2:]
    parent = None if coarser is None else _enlarge(coarser)[..., 1 : height - 1, 1 : width - 1]
    products = torch.stack([p @ p.mT for p in patch_strips(band, extra=parent)]).sum(0)
    inner = patch_strips(trim(band, 4), extra=None if parent is None else trim(parent, 4))
    eigenvalues, scale = mixture_scales(products / ((height - 2) * (width - 2)), inner)
    local = moments(trim(band, 4), box)
    return Model(local, scale.view_as(local.mean), eigenvalues)


def _weights(model: Model, band: Tensor) -> Tensor:
    """Σ_j log₂(1 + ((σ_v² + (1 + g²)·σ_n²)·s·λ_j + σ_n²·σ_v²) / σ_n⁴)."""
    gain, noise = gain_and_noise(model.local, moments(trim(band, 4), box), box, FLOOR)
    ratio = noise / VISUAL_NOISE + 1
    slope = ratio.addcmul(gain, gain) * model.scale / VISUAL_NOISE
    weights = information(ratio, slope, model.eigenvalues)
    return weights.masked_fill(weights < FLOOR, 0)


def _enlarge(band: Tensor) -> Tensor:
    """Double each side m: resize to 4m − 3, extrapolate one sample at each end, keep the even."""
    for _ in range(2):
        fine = F.interpolate(band[:, 0], 4 * band.shape[-1] - 3, mode="linear")[:, None]
        first, last = 2 * fine[..., :1] - fine[..., 1:2], 2 * fine[..., -1:] - fine[..., -2:-1]
        band = torch.cat([first, fine[..., 1::2], last], -1).mT
    return band
