"""The normalised Laplacian pyramid distance, as in Laparra's MATLAB."""

import math

import torch
from torch import Tensor

from iqabook.imaging.colour import grey_levels
from iqabook.imaging.filters import correlate, pad, summed
from iqabook.imaging.pyramids import laplacian_pyramid
from iqabook.metrics.base import Metric
from iqabook.metrics.maths import mean_per_image, root

TAPS = (0.05, 0.25, 0.4, 0.25, 0.05)
# Per level: σ, and the weights of the neighbours left, right, above, below and two to the left.
NORMALISATION = (
    (0.0248, 0.1460, 0.1493, 0.1015, 0.1011, 0.0072),
    (0.0185, 0.1846, 0.1986, 0.0837, 0.0757, 0.0),
    (0.0179, 0.2243, 0.2138, 0.0467, 0.0477, 0.0),
    (0.0191, 0.2616, 0.2503, 0.0, 0.0, 0.0),
    (0.0220, 0.2552, 0.2598, 0.0, 0.0, 0.0),
    (0.2782, 0.0717, 0.2215, 0.0, 0.0, 0.0),
)


class NLPD(Metric):
    """The mean over six levels of the RMS difference between z / (σ + Σ weight·|neighbour|)."""

    name, higher_is_better, range, minimum_size = "nlpd", False, (0.0, math.inf), 17
    citation = "Laparra, Ballé, Berardino and Simoncelli, Electronic Imaging, 2016"

    def prepare(self, reference: Tensor) -> list[Tensor]:
        grey = grey_levels(reference) / 255
        bands = laplacian_pyramid(grey, len(NORMALISATION), TAPS, "symmetric", gain=2)
        return [_normalised(band, *row) for band, row in zip(bands, NORMALISATION, strict=True)]

    def compare(self, prepared: list[Tensor], distorted: Tensor) -> Tensor:
        pairs = zip(prepared, self.prepare(distorted), strict=True)
        return root(torch.stack([mean_per_image((x - y).square()) for x, y in pairs])).mean(0)

    def errors(self, prepared: list[Tensor], distorted: Tensor) -> Tensor:
        pairs = zip(prepared, self.prepare(distorted), strict=True)
        return summed(((x - y).abs() for x, y in pairs), distorted) / len(prepared)


def _normalised(band: Tensor, sigma: float, *weights: float) -> Tensor:
    left, right, above, below, far_left = weights
    none = (0, 0, 0, 0, 0)
    kernel = (none, (0, 0, above, 0, 0), (far_left, left, 0, right, 0), (0, 0, below, 0, 0), none)
    return band / correlate(pad(band.abs(), 2, "zero"), kernel).add_(sigma)
