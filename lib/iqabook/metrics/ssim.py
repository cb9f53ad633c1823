"""Structural similarity, at one scale and at five, as in the authors' ssim.m and msssim.m."""

from collections.abc import Iterator

import torch
from torch import Tensor

from iqabook.imaging.colour import grey_levels
from iqabook.imaging.filters import box_reduce, gaussian, separable, summed, viewing_factor
from iqabook.metrics.base import LocalMetric, Metric
from iqabook.metrics.maths import mean_per_image, real_product_of_powers

WINDOW = gaussian(11, 1.5)
RIM = len(WINDOW) // 2
C1, C2 = (0.01 * 255) ** 2, (0.03 * 255) ** 2
SCALE_EXPONENTS = (0.0448, 0.2856, 0.3001, 0.2363, 0.1333)


def similarity_maps(x: Tensor, y: Tensor) -> tuple[Tensor, Tensor]:
    """SSIM's luminance and contrast-structure terms, N×1×(H − 10)×(W − 10) each.

    With s = x + y and d = x − y, on the scale of 0 to 255, the usual terms are
    l = (μ_s² − μ_d² + 2·C1) / (μ_s² + μ_d² + 2·C1) and cs = (σ_s² − σ_d² + 2·C2) / (σ_s² + σ_d² +
    2·C2). That takes four filtered maps and not five, and is exactly 1 for identical images.
    """
    total, difference = x + y, x - y
    centre = total.detach().mean(dim=(-2, -1), keepdim=True)  # variances then cancel less
    total -= centre
    mean_s, mean_d = separable(total, WINDOW), separable(difference, WINDOW)
    variance_s = separable(total.square(), WINDOW) - mean_s.square()
    variance_d = separable(difference.square(), WINDOW) - mean_d.square()
    luminance = _ratio((mean_s + centre).square() + 2 * C1, mean_d.square())
    return luminance, _ratio(variance_s + 2 * C2, variance_d)


def _ratio(common: Tensor, differing: Tensor) -> Tensor:
    return (common - differing) / (common + differing)


class SSIMFullResolution(LocalMetric):
    """The mean of l·cs over 11×11 Gaussian windows of the grey images."""

    name, higher_is_better, range, minimum_size = "ssim_fullres", True, (-1.0, 1.0), 11
    citation = "Wang, Bovik, Sheikh and Simoncelli, IEEE Transactions on Image Processing 13, 2004"
    rim = RIM

    def prepare(self, reference: Tensor) -> Tensor:
        return grey_levels(reference)

    def local(self, prepared: Tensor, distorted: Tensor) -> Tensor:
        luminance, structure = similarity_maps(prepared, self.prepare(distorted))
        return luminance * structure


class SSIM(SSIMFullResolution):
    """SSIM as its authors advise: after reducing the shorter side to about 256 pixels."""

    name = "ssim"

    def prepare(self, reference: Tensor) -> Tensor:
        return box_reduce(grey_levels(reference), viewing_factor(reference), "symmetric")


class MSSSIM(Metric):
    """Π_j mean(cs_j)^β_j over five scales, with l·cs at the coarsest.

    Where a mean is negative the original returns a complex number; this is its real part.
    """

    name, higher_is_better, range, minimum_size = "ms_ssim", True, (-1.0, 1.0), 176
    citation = "Wang, Simoncelli and Bovik, Asilomar Conference, 2003"

    def prepare(self, reference: Tensor) -> list[Tensor]:
        scales = [grey_levels(reference)]
        while len(scales) < len(SCALE_EXPONENTS):
            scales.append(box_reduce(scales[-1], 2, "symmetric"))
        return scales

    def compare(self, prepared: list[Tensor], distorted: Tensor) -> Tensor:
        means = [*map(mean_per_image, self._maps(prepared, distorted))]
        return real_product_of_powers(torch.stack(means, 1), distorted.new_tensor(SCALE_EXPONENTS))

    def errors(self, prepared: list[Tensor], distorted: Tensor) -> Tensor:
        scales = zip(SCALE_EXPONENTS, self._maps(prepared, distorted), strict=True)
        return summed((weight * (1 - own) for weight, own in scales), distorted, RIM)

    def _maps(self, prepared: list[Tensor], distorted: Tensor) -> Iterator[Tensor]:
        for x, y in zip(prepared, self.prepare(distorted), strict=True):
            luminance, structure = similarity_maps(x, y)
            yield luminance * structure if x is prepared[-1] else structure
