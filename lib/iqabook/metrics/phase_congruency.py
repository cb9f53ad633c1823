"""Kovesi's phase congruency, with the constants of FSIM's `phasecong2`."""

import math

import torch
from torch import Tensor

from iqabook.imaging.constants import constant
from iqabook.metrics.maths import median, root

ORIENTATIONS = 4
WAVELENGTHS = (6, 12, 24, 48)
BANDWIDTH = math.log(0.55)
ANGULAR_SIGMA = math.pi / ORIENTATIONS / 1.2
# The mean plus two standard deviations of a Rayleigh distribution, less Kovesi's empirical 1.7.
NOISE_MULTIPLE = (math.sqrt(math.pi / 2) + 2 * math.sqrt(2 - math.pi / 2)) / 1.7


def phase_congruency(luma: Tensor) -> Tensor:
    """Values in [0, 1] for an N×1×H×W image on the scale of 0 to 255; 0 for a flat image."""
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
