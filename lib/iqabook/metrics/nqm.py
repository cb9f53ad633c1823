"""The noise quality measure: an SNR between what a viewer would see of each image."""

import math
from collections.abc import Iterator

import torch
from torch import Tensor

from iqabook.imaging.colour import grey_levels
from iqabook.metrics.base import Metric
from iqabook.metrics.maths import mean_per_image, precise
from iqabook.metrics.pixel import MOST_DECIBELS, decibels

BANDS = 5
# The height of the picture seen from 3.5 times as far, in degrees, as Duan et al. have it.
VIEWING_ANGLE = 180 / (3.5 * math.pi)

# A band, and its contrast against all that is coarser.
Band = tuple[Tensor, Tensor]


def contrast_threshold(frequency: float) -> float:
    """The least visible contrast, from Mannos and Sakrison's sensitivity function."""
    return 1 / (520 * (0.0192 + 0.114 * frequency) * math.exp(-((0.114 * frequency) ** 1.1)))


class NQM(Metric):
    """10·log₁₀(Σ A² / Σ (A − B)²) in dB, where A and B sum the visible parts of five bands.

    It is limited to ±1000, where the original gives an infinity or NaN, and takes odd sizes too.
    """

    name, higher_is_better, minimum_size = "nqm", True, 8
    range = (-MOST_DECIBELS, MOST_DECIBELS)
    citation = "Damera-Venkata, Kite, Geisler, Evans and Bovik, IEEE TIP 9, 2000"

    def prepare(self, reference: Tensor) -> list[Band]:
        return list(_bands(reference))

    def compare(self, prepared: list[Band], distorted: Tensor) -> Tensor:
        signal, noise = (mean_per_image(own.square()) for own in self._seen(prepared, distorted))
        return decibels(signal.clamp_min(1e-150), noise).clamp(*self.range)

    def errors(self, prepared: list[Band], distorted: Tensor) -> Tensor:
        return self._seen(prepared, distorted)[1].square()

    def _seen(self, prepared: list[Band], distorted: Tensor) -> tuple[Tensor, Tensor]:
        """A, and A − B."""
        seen, error = torch.zeros_like(prepared[0][0]), torch.zeros_like(prepared[0][0])
        for k, ((a, c), (b, e)) in enumerate(zip(prepared, _bands(distorted), strict=True), 1):
            # The original takes this threshold at the band's number, and keeps the sign of c.
            change = (e.masked_fill(e.abs() > 1, 1) - c).abs()
            masked = change < 0.86 * c - 0.56 * contrast_threshold(k)
            faintest = contrast_threshold(2**k / VIEWING_ANGLE)
            visible = a.masked_fill(c.abs() < faintest, 0)
            seen += visible
            error += visible - a.where(masked, b).masked_fill(e.abs() < faintest, 0)
        return seen, error


def _bands(image: Tensor) -> Iterator[Band]:
    """Cosine-log bands centred on 2, 4, … 32 cycles per image."""
    grey = precise(grey_levels(image))
    height, width = grey.shape[-2:]
    # Nothing above 64 cycles counts, so the other columns of the spectrum can go.
    spectrum = torch.fft.fft(torch.fft.rfft(grey)[..., : 2 ** (BANDS + 1) + 1], dim=-2)
    down = (torch.fft.fftfreq(height, dtype=grey.dtype, device=grey.device) * height).round()
    radius = torch.hypot(down[:, None], torch.arange(spectrum.shape[-1]).to(down))

    def filtered(octaves: Tensor) -> Tensor:
        response = (1 + torch.cos(math.pi * octaves.clamp(-1, 1))) / 2
        return torch.fft.irfft(torch.fft.ifft(spectrum * response, dim=-2), width)

    coarser = filtered((radius + 2).log2() - 1)
    for k in range(1, BANDS + 1):
        band = filtered(radius.log2() - k)
        yield band, band.detach() / coarser.detach()
        coarser = coarser + band
