"""Errors between pixels, on the scale of 0 to 255."""

import math

import torch
import torch.nn.functional as F
from torch import Tensor

from iqabook.imaging.colour import grey_levels
from iqabook.imaging.filters import gaussian, separable
from iqabook.metrics.base import LocalMetric, Metric
from iqabook.metrics.maths import mean_per_image, root

PEAK = 255.0
# What the IW-PSNR original gives for no error at all.
MOST_DECIBELS = 1000.0


def mean_squared_error(x: Tensor, y: Tensor) -> Tensor:
    """N values of mean (255·x − 255·y)² for N×C×H×W images in [0, 1]."""
    return mean_per_image((x - y).square_()) * PEAK**2


def squared_errors(x: Tensor, y: Tensor) -> Tensor:
    """The N×1×H×W map whose mean is `mean_squared_error`."""
    return (x - y).square().mean(1, keepdim=True) * PEAK**2


def decibels(signal: Tensor | float, noise: Tensor) -> Tensor:
    """10·log₁₀(signal / noise); infinite, with a zero gradient, where there is no noise."""
    clean = noise == 0
    return (10 * torch.log10(signal / noise.masked_fill(clean, 1))).masked_fill(clean, math.inf)


class MSE(LocalMetric):
    """mean (x − y)²."""

    any_bands = True
    name, higher_is_better, range = "mse", False, (0.0, PEAK**2)
    citation = "Wang and Bovik, IEEE Signal Processing Magazine 26, 2009"
    perfect = 0

    def local(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        return squared_errors(prepared, distorted)


class MAE(LocalMetric):
    """mean |x − y|."""

    any_bands = True
    name, higher_is_better, range = "mae", False, (0.0, PEAK)
    citation, perfect = MSE.citation, 0

    def local(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        return (prepared - distorted).abs().mean(1, keepdim=True) * PEAK


class RMSE(Metric):
    """√MSE."""

    any_bands = True
    name, higher_is_better, range = "rmse", False, (0.0, PEAK)
    citation = MSE.citation

    def compare(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        return root(mean_squared_error(prepared, distorted))

    def errors(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        return squared_errors(prepared, distorted)


class PSNR(Metric):
    """10·log₁₀(255² / MSE) in dB, infinite for identical images."""

    any_bands = True
    name, higher_is_better, range = "psnr", True, (0.0, math.inf)
    citation = MSE.citation

    def compare(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        return decibels(PEAK**2, mean_squared_error(prepared, distorted))

    def errors(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        return squared_errors(prepared, distorted)


class Cosine(Metric):
    """x·y / (‖x‖‖y‖). Two black images score 1, and black against anything else 0."""

    any_bands = True
    name, higher_is_better, range = "cosine", True, (0.0, 1.0)
    citation = "Zhang, Pégard, Zhong, Adesnik and Waller, Optica 4, 2017"

    def compare(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        x, y = prepared, distorted
        xx, yy, xy = mean_per_image(x * x), mean_per_image(y * y), mean_per_image(x * y)
        norms = root(xx) * root(yy)
        cosine = xy / norms.masked_fill(norms == 0, 1)
        return cosine.clamp_max(1).masked_fill((xx == 0) & (yy == 0), 1)

    def errors(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        x, y = (F.normalize(own, dim=(1, 2, 3)) for own in (prepared, distorted))  # type: ignore[arg-type]
        return (x - y).square().mean(1, keepdim=True) * x[0].numel() / 2


class PAMSE(LocalMetric):
    """Perceptual-fidelity-aware MSE: the mean square of the grey error after a Gaussian blur."""

    name, higher_is_better, range, minimum_size = "pamse", False, (0.0, PEAK**2), 7
    citation = "Xue, Mou, Zhang and Feng, ICCV, 2013"
    perfect, rim = 0, 3

    def prepare(self, reference: Tensor) -> Tensor:
        return grey_levels(reference)

    def local(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        return separable(prepared - grey_levels(distorted), gaussian(7, 0.8)).square()
