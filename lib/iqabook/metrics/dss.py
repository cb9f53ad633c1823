"""DCT sub-band similarity, as in Moshe's MATLAB."""

import math
from functools import partial

import torch
from torch import Tensor

from iqabook.imaging.colour import grey_levels
from iqabook.imaging.filters import enlarged, gaussian, separable
from iqabook.metrics.base import Metric
from iqabook.metrics.maths import lowest, precise, root, similarity
from iqabook.metrics.scale_mixture import Moments, covariance, moments

_ALL_WEIGHTS = {
    (m, n): math.exp(-((m + 0.5) ** 2 + (n + 0.5) ** 2) / (2 * 1.55**2))
    for m in range(8)
    for n in range(8)
}
# The sub-bands that count, DC first, and the rows of the orthonormal DCT that they need.
WEIGHTS = {band: weight for band, weight in _ALL_WEIGHTS.items() if weight >= 0.01}
DCT = [
    [math.sqrt((2 if k else 1) / 8) * math.cos(math.pi * k * (2 * i + 1) / 16) for i in range(8)]
    for k in range(max(WEIGHTS)[0] + 1)
]
WORST_SHARE = 0.05

window = partial(separable, taps=gaussian(3, 1.5), border="zero")


class DSS(Metric):
    """A weighted sum over 8×8 DCT sub-bands of the worst 5% of similarities of local deviation."""

    name, higher_is_better, range, minimum_size = "dss", True, (-1.0, 1.0), 32
    citation = "Balanov, Schwartz, Moshe and Peleg, ICIP, 2015"

    def prepare(self, reference: Tensor) -> Moments:
        grey = precise(grey_levels(reference))[:, 0]
        blocks = grey.unfold(1, 8, 8).unfold(2, 8, 8)
        rows = grey.new_tensor(DCT)
        bases = torch.stack([rows[m].outer(rows[n]).flatten() for m, n in WEIGHTS])
        bands = bases @ blocks.flatten(3).flatten(1, 2).mT
        return moments(bands.unflatten(2, blocks.shape[1:3]), window)

    def compare(self, prepared: Moments, distorted: Tensor) -> Tensor:
        worst = lowest(self._maps(prepared, distorted), WORST_SHARE).mean(-1)
        return _over_bands(worst)

    def errors(self, prepared: Moments, distorted: Tensor) -> Tensor:
        local = 1 - _over_bands(self._maps(prepared, distorted).movedim(1, -1))
        return enlarged(local[:, None], distorted)

    def _maps(self, prepared: Moments, distorted: Tensor) -> Tensor:
        """Two similarities of the DC band, and one of each other band."""
        x, y = prepared, self.prepare(distorted)
        a, b = root(x.variance), root(y.variance)
        dc_x, dc_y = (Moments(*(part[:, :1] for part in bands)) for bands in (x, y))
        shared = covariance(dc_x, dc_y, window)
        maps = [
            (shared + 1000) / (a[:, :1] * b[:, :1] + 1000),
            similarity(a[:, :1], b[:, :1], 1000),
            similarity(a[:, 1:], b[:, 1:], 300),
        ]
        return torch.cat(maps, 1)


def _over_bands(values: Tensor) -> Tensor:
    scores = torch.cat([values[..., :1] * values[..., 1:2], values[..., 2:]], -1)
    return scores @ scores.new_tensor([*WEIGHTS.values()]) / sum(WEIGHTS.values())
