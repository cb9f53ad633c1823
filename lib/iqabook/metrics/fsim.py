"""FSIM and VSI, which shares its form, as in the authors' FeatureSIM.m and VSI.m."""

import math
from typing import NamedTuple

import torch
from torch import Tensor

from iqabook.imaging.colour import OPPONENTS, YIQ, convert
from iqabook.imaging.filters import box_reduce, constant, enlarged, viewing_factor
from iqabook.metrics.base import LocalMetric
from iqabook.metrics.gradient import SCHARR, chroma_similarity, gradient_magnitude
from iqabook.metrics.maths import median, real_power, root, similarity, weighted, weighted_mean
from iqabook.metrics.saliency import sdsp

ORIENTATIONS = 4
WAVELENGTHS = (6, 12, 24, 48)
BANDWIDTH = math.log(0.55)
ANGULAR_SIGMA = math.pi / ORIENTATIONS / 1.2
# The mean plus two standard deviations of a Rayleigh distribution, less Kovesi's empirical 1.7.
NOISE_MULTIPLE = (math.sqrt(math.pi / 2) + 2 * math.sqrt(2 - math.pi / 2)) / 1.7


def phase_congruency(luma: Tensor) -> Tensor:
    """Kovesi's phase congruency, with the constants of FSIM's `phasecong2`.

    Values in [0, 1] for an N×1×H×W image on the scale of 0 to 255; 0 for a flat image.
    """
    filters, noise_gains = _filter_bank(luma.shape[-2], luma.shape[-1], luma.dtype, luma.device)
    # The filters ignore a constant, and without it a flat image has no rounding noise to amplify.
    spectrum = torch.fft.rfft2(luma - luma[..., :1, :1].detach(), norm="forward")
    energy, amplitude = torch.zeros_like(luma), torch.zeros_like(luma)
    for scales, noise_gain in zip(filters, noise_gains, strict=True):
        even, odd = (
            torch.fft.irfft2(spectrum * own, luma.shape[-2:], norm="forward") for own in scales
        )
        squares = even.square().addcmul_(odd, odd)
        sum_even, sum_odd = even.sum(1, keepdim=True), odd.sum(1, keepdim=True)
        along = sum_even.square() + sum_odd.square()
        across = (even * sum_odd).addcmul_(odd, sum_even, value=-1).abs().sum(1, keepdim=True)
        noise = root(median(squares[:, 0].flatten(1)) * noise_gain).view(-1, 1, 1, 1)
        energy += ((along - across) / (root(along) + 1e-4) - NOISE_MULTIPLE * noise).clamp_min(0)
        amplitude += root(squares).sum(1, keepdim=True)
    return energy / amplitude.masked_fill(amplitude == 0, 1)


@constant
def _filter_bank(
    height: int, width: int, dtype: torch.dtype, device: torch.device
) -> tuple[Tensor, list[float]]:
    """Log-Gabor filters, and each orientation's noise gain.

    The filters are orientation×2×scale×H×(W/2 + 1): the even and the odd part, for a real FFT.
    The gain turns the finest scale's median squared response into the Rayleigh parameter τ².
    """
    y, x = (torch.fft.fftfreq(n, dtype=torch.float64) * n / (n - n % 2) for n in (height, width))
    radius, angle = torch.hypot(x, y[:, None]), torch.atan2(-y[:, None], x)
    radial = torch.stack([(radius * length).log() for length in WAVELENGTHS])
    radial = torch.exp(-(radial**2) / (2 * BANDWIDTH**2)) / (1 + (radius / 0.45) ** 30)
    turned = angle - torch.arange(ORIENTATIONS).view(-1, 1, 1, 1) * (math.pi / ORIENTATIONS)
    filters = radial * torch.exp(-(turned.sin().atan2(turned.cos()) ** 2) / (2 * ANGULAR_SIGMA**2))
    summed = torch.fft.ifft2(filters.sum(1), norm="ortho").real.square().sum(dim=(1, 2))
    gains = summed / filters[:, 0].square().sum(dim=(1, 2)) / math.log(2)
    opposite = filters.flip(-2, -1).roll((1, 1), (-2, -1))
    parts = torch.stack([(filters + opposite) / 2 + 0j, (filters - opposite) / 2j], 1)
    return parts[..., : width // 2 + 1].to(dtype.to_complex()).contiguous().to(
        device
    ), gains.tolist()


class Features(NamedTuple):
    """An image reduced to about 256 pixels: its three colour channels, and two maps of it."""

    colours: Tensor
    gradient: Tensor
    importance: Tensor


class FSIM(LocalMetric):
    """Σ S_PC·S_G·PC_m / Σ PC_m: similar phase congruency and gradients, where features are."""

    name, higher_is_better, range, minimum_size = "fsim", True, (0.0, 1.0), 8
    citation = "Zhang, Zhang, Mou and Zhang, IEEE Transactions on Image Processing 20, 2011"

    def prepare(self, reference: Tensor) -> Features:
        colours = convert(box_reduce(reference, viewing_factor(reference), "zero") * 255, YIQ)
        luma = colours[:, :1]
        return Features(colours, gradient_magnitude(luma, SCHARR), phase_congruency(luma))

    def similarity_map(self, x: Features, y: Features) -> Tensor:
        """The local similarity of two prepared images."""
        congruency = similarity(x.importance, y.importance, 0.85)
        return congruency * similarity(x.gradient, y.gradient, 160)

    def local(self, prepared: Features, distorted: Tensor) -> Tensor:
        return self.similarity_map(prepared, self.prepare(distorted))

    def weighted_map(self, x: Features, distorted: Tensor) -> tuple[Tensor, Tensor]:
        """The local similarity, and its weight: the greater importance of the two images."""
        y = self.prepare(distorted)
        return self.similarity_map(x, y), torch.maximum(x.importance, y.importance)

    def compare(self, prepared: Features, distorted: Tensor) -> Tensor:
        return weighted_mean(*self.weighted_map(prepared, distorted))

    def errors(self, prepared: Features, distorted: Tensor) -> Tensor:
        local, weights = self.weighted_map(prepared, distorted)
        return enlarged(weighted(1 - local, weights), distorted)


class FSIMc(FSIM):
    """FSIM with the factor Re (S_I·S_Q)^0.03 for colour."""

    name = "fsimc"

    def similarity_map(self, x: Features, y: Features) -> Tensor:
        chroma = real_power(chroma_similarity(x.colours, y.colours, 200), 0.03)
        return super().similarity_map(x, y) * chroma


class VSI(FSIM):
    """Σ S_VS·S_G^0.4·Re(S_M·S_N)^0.02·VS_m / Σ VS_m: FSIM's form, with saliency for importance."""

    name = "vsi"
    citation = "Zhang, Shen and Li, IEEE Transactions on Image Processing 23, 2014"

    def prepare(self, reference: Tensor) -> Features:
        factor = viewing_factor(reference)
        reduced = box_reduce(reference, factor, "zero") * 255
        colours = convert(reduced, ((0.06, 0.63, 0.27), *OPPONENTS))
        saliency = box_reduce(sdsp(reference), factor, "zero")
        return Features(colours, gradient_magnitude(colours[:, :1], SCHARR), saliency)

    def similarity_map(self, x: Features, y: Features) -> Tensor:
        gradient = similarity(x.gradient, y.gradient, 386) ** 0.4
        chroma = real_power(chroma_similarity(x.colours, y.colours, 130), 0.02)
        return similarity(x.importance, y.importance, 1.27) * gradient * chroma
