"""The guard of `probe_fr`: errors in the pixels themselves, which bound its score from above.

A network's features can be matched by patterns that people find worse. On ordinary distortions
the guard hardly counts, but it takes over once the features' distance falls and these errors stay.
"""

from collections.abc import Iterator

import numpy as np
import torch
from torch import Tensor

from iqabook.imaging.colour import LUMA_CHROMA, convert, with_channels
from iqabook.imaging.filters import gaussian, separable
from iqabook.metrics.maths import root
from iqabook.training.probes import TINY, Weighting

OCTAVES = 4
ERRORS = OCTAVES * len(LUMA_CHROMA)
# Detail of under 1% of the range hides no error.
FAINT = 1e-4
# High enough that the largest term nearly decides, and low enough that all keep a gradient.
NORM = 4


def _blurred(maps: Tensor) -> Tensor:
    return separable(maps, gaussian(5, 1.2), border="symmetric")


def _details(images: Tensor) -> Iterator[Tensor]:
    """A Laplacian pyramid in YCbCr, from the full size down."""
    level = convert(with_channels(images, 3), LUMA_CHROMA)
    for _ in range(OCTAVES):
        smooth = _blurred(level)
        yield level - smooth
        level = smooth[..., ::2, ::2]


def band_errors(reference: Tensor, distorted: Tensor) -> Tensor:
    """N×`ERRORS` values of √mean((x − y)² / m), for each octave's and channel's detail.

    The mask m is the reference's local energy in that channel and in the luma, plus `FAINT`.
    """
    found = []
    for x, y in zip(_details(reference), _details(distorted), strict=True):
        energy = _blurred(x.square())
        found.append(((x - y).square() / (energy + energy[:, :1] + FAINT)).mean((2, 3)))
    return root(torch.cat(found, 1))


class Guarded(Weighting):
    """A `Weighting` whose sum S gives way to the 4-norm of S and each cⱼ·eⱼ, for errors e."""

    limits: Tensor

    def __init__(self, channels: int) -> None:
        super().__init__(channels)
        self.register_buffer("limits", torch.zeros(ERRORS))

    def total(self, distances: Tensor) -> Tensor:
        """For N×(3ΣC + `ERRORS`): `channel_distances`, and then `band_errors`."""
        plain, errors = super().total(distances[:, :-ERRORS]), distances[:, -ERRORS:]
        terms = torch.cat([plain[:, None], errors * self.limits], 1)
        return torch.linalg.vector_norm(terms, NORM, 1)


def guarded(
    fitted: Weighting, features: np.ndarray, share: float, prior: Weighting | None = None
) -> Guarded:
    """With each cⱼ such that cⱼ·eⱼ passes S in that `share` of the training pairs.

    A few kinds of distortion would set the limits too tightly, so those of a guarded `prior` stay,
    and only follow the change in the scale of S.
    """
    distances, errors = np.hsplit(features, [-ERRORS])
    sums = distances @ fitted.weights.numpy()
    damaged, found = sums > TINY, Guarded(0)
    found.weights, found.exponent = fitted.weights, fitted.exponent
    if isinstance(prior, Guarded):
        before = distances[damaged] @ prior.weights.numpy()
        found.limits = prior.limits * float(np.median(sums[damaged] / before))
    else:
        ratios = np.where(errors > 1e-4, sums[:, None] / errors.clip(1e-4), np.nan)[damaged]
        found.limits = torch.tensor(np.nan_to_num(np.nanquantile(ratios, share, 0))).float()
    return found
