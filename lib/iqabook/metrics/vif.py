"""Information fidelity: VIF and IFC on a steerable pyramid, and VIF in the pixel domain."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import torch
from torch import Tensor

from iqabook.imaging.colour import grey_levels
from iqabook.imaging.filters import correlate_axis, enlarged, gaussian, separable
from iqabook.imaging.pyramids import steerable_bands
from iqabook.metrics.base import Metric
from iqabook.metrics.maths import precise
from iqabook.metrics.scale_mixture import (
    Moments,
    Window,
    gain_and_noise,
    information,
    mixture_scales,
    moments,
    patch_strips,
)

# From the finest level to the coarsest: the window's side, and the 3×3 blocks left out at the rim.
SIDES = (17, 9, 5, 3)
RIMS = (3, 2, 1, 1)
VISUAL_NOISE = 0.4


def _fidelity(kept: Tensor, available: Tensor) -> Tensor:
    """The share of information kept. A flat reference has none to lose, and scores 1."""
    flat = available < 1e-9
    return (kept / available.masked_fill(flat, 1)).masked_fill(flat, 1)


def _total(values: Tensor) -> Tensor:
    return values.flatten(1).sum(1)


class VIFp(Metric):
    """Σ log(1 + g²σ_x² / (σ_v² + 2)) / Σ log(1 + σ_x² / 2) over four scales of pixels."""

    name, higher_is_better, range, minimum_size = "vifp", True, (0.0, math.inf), 41
    citation = "Sheikh and Bovik, IEEE Transactions on Image Processing 15, 2006"
    FLOOR = 1e-10

    def prepare(self, reference: Tensor) -> tuple[list[Moments], Tensor]:
        scales = [scale for scale, _ in self._scales(reference)]
        signals = (x.variance.masked_fill(x.variance < self.FLOOR, 0) for x in scales)
        return scales, torch.stack([_total((1 + s / 2).log()) for s in signals]).sum(0)

    def compare(self, prepared: tuple[list[Moments], Tensor], distorted: Tensor) -> Tensor:
        kept = [*map(_total, self._kept(prepared[0], distorted))]
        return _fidelity(torch.stack(kept).sum(0), prepared[1])

    def errors(self, prepared: tuple[list[Moments], Tensor], distorted: Tensor) -> Tensor:
        """The information that is lost or gained, per pixel."""
        total, rim = torch.zeros_like(distorted[:, :1]), 0.0
        scales = zip(prepared[0], self._kept(prepared[0], distorted), SIDES, strict=True)
        for level, (x, kept, side) in enumerate(scales):
            rim = (rim + side // 2) / 2 if level else 0
            change = ((1 + x.variance.clamp_min(0) / 2).log() - kept).abs() / 4**level
            total += enlarged(change, distorted, round(rim) + side // 2)
        return total

    def _kept(self, scales: list[Moments], distorted: Tensor) -> Iterator[Tensor]:
        for x, (y, window) in zip(scales, self._scales(distorted), strict=True):
            gain, noise = gain_and_noise(x, y, window, self.FLOOR)
            signal = gain.clamp_min(0).square() * x.variance
            yield (1 + signal / (noise.clamp_min(self.FLOOR) + 2)).log()

    @staticmethod
    def _scales(image: Tensor) -> Iterator[tuple[Moments, Window]]:
        grey = precise(grey_levels(image)) - 128
        for side in SIDES:
            window = partial(separable, taps=gaussian(side, side / 5))
            grey = grey if side == SIDES[0] else window(grey, stride=2)
            yield moments(grey, window), window


class Band(NamedTuple):
    """A reference's sub-band: moments and mixture scale per 3×3 block, and the eigenvalues."""

    local: Moments
    scale: Tensor
    eigenvalues: Tensor
    level: int = 0


class IFC(Metric):
    """The information fidelity criterion: Σ log₂(1 + g²·s·λ / σ_v²) over eight bands, per pixel."""

    name, higher_is_better, range, minimum_size = "ifc", True, (0.0, math.inf), 72
    citation = "Sheikh, Bovik and de Veciana, IEEE Transactions on Image Processing 14, 2005"

    def prepare(self, reference: Tensor) -> list[Band]:
        bands = []
        for level, band, local in self._bands(reference):
            strips = [(p.sum(-1, keepdim=True), p @ p.mT) for p in patch_strips(band)]
            count = (band.shape[-2] - 2) * (band.shape[-1] - 2)
            mean, products = (torch.stack(s).sum(0) / count for s in zip(*strips, strict=True))
            matrix = products - mean * mean.mT
            rim = 3 * RIMS[level]
            blocks = patch_strips(band[..., rim:-rim, rim:-rim], stride=3)
            eigenvalues, scale = mixture_scales(matrix, blocks)
            bands.append(Band(local, scale.view_as(local.mean), eigenvalues, level))
        return bands

    def compare(self, prepared: list[Band], distorted: Tensor) -> Tensor:
        kept = [*map(_total, self._kept(prepared, distorted, 1e-10))]
        return torch.stack(kept).sum(0) / distorted[0, 0].numel()

    def errors(self, prepared: list[Band], distorted: Tensor) -> Tensor:
        """The bits lost or gained per pixel. VIF's visual noise keeps them finite."""
        total = torch.zeros_like(distorted[:, :1])
        for x, kept in zip(prepared, self._kept(prepared, distorted, VISUAL_NOISE), strict=True):
            change = (_available(x) - kept).abs() / (9 * 4**x.level)
            total += enlarged(change, distorted, RIMS[x.level])
        return total

    def _kept(self, bands: list[Band], distorted: Tensor, visual_noise: float) -> Iterator[Tensor]:
        """For each band, the bits about the reference that the distorted image's blocks convey."""
        for x, (level, _, y) in zip(bands, self._bands(distorted), strict=True):
            # The original's threshold is on sums over the window, not on means.
            gain, noise = gain_and_noise(x.local, y, _window(level), 1e-15 / SIDES[level] ** 2)
            signal = gain.clamp_min(0).square() * x.scale / (noise.clamp_min(1e-15) + visual_noise)
            yield information(torch.ones_like(signal), signal, x.eigenvalues)

    @staticmethod
    def _bands(image: Tensor) -> Iterator[tuple[int, Tensor, Moments]]:
        """Each band cut to whole blocks, with its moments at the centres of the inner ones."""
        for level, band in steerable_bands(precise(grey_levels(image)), len(SIDES)):
            band = band[..., : band.shape[-2] // 3 * 3, : band.shape[-1] // 3 * 3]
            # Inside the rim no window reaches the border, so nothing needs padding.
            start = 3 * RIMS[level] + 1 - SIDES[level] // 2
            yield level, band, moments(band[..., start:-start, start:-start], _window(level))


def _available(band: Band) -> Tensor:
    signal = band.scale / VISUAL_NOISE
    return information(torch.ones_like(signal), signal, band.eigenvalues)


def _window(level: int) -> Window:
    return partial(_block_means, side=SIDES[level])


def _block_means(image: Tensor, side: int) -> Tensor:
    """Means of side×side windows, three samples apart. Neighbours share their sums of three."""
    for axis in (-2, -1):
        count = (image.shape[axis] - side) // 3 + 1
        blocks = correlate_axis(image, (1 / side,) * 3, axis, 3)
        means = correlate_axis(blocks, (1.0,) * (side // 3), axis).narrow(axis, 0, count)
        if side % 3:
            rest = (0.0,) * (side - side % 3) + (1 / side,) * (side % 3)
            means = means + correlate_axis(image, rest, axis, 3)
        image = means
    return image


class VIF(IFC):
    """Visual information fidelity: IFC with visual noise, over the same for the reference itself.

    It exceeds 1 where contrast is enhanced without adding noise.
    """

    name, citation = "vif", VIFp.citation
    VISUAL_NOISE = VISUAL_NOISE

    def compare(self, prepared: list[Band], distorted: Tensor) -> Tensor:
        available = [_total(_available(x)) for x in prepared]
        kept = [*map(_total, self._kept(prepared, distorted, VISUAL_NOISE))]
        return _fidelity(torch.stack(kept).sum(0), torch.stack(available).sum(0))
