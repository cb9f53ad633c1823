"""The guard of `probe_fr`: errors in the pixels themselves, which bound its score from above.

A network's features can be matched by patterns that people find worse. On ordinary distortions
the guard hardly counts, but it takes over once the features' distance falls and these errors stay.
"""

from collections.abc import Iterator

import numpy as np
import torch
from torch import Tensor

from iqabook.imaging.colour import LUMA_CHROMA, mix_channels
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


def _details(level: Tensor) -> Iterator[Tensor]:
    """A Laplacian pyramid, from the full size down."""
    for _ in range(OCTAVES):
        smooth = _blurred(level)
        yield level - smooth
        level = smooth[..., ::2, ::2]


def band_errors(reference: Tensor, distorted: Tensor) -> Tensor:
    """N×`ERRORS` values of √mean((x − y)² / m), for each octave's detail in Y, Cb and Cr.

    The mask m is the reference's local energy in that channel and in the luma, plus `FAINT`.
    """
    found, luma = [], list[Tensor]()
    for weights in LUMA_CHROMA:  # one channel at a time needs a third of the memory
        pyramids = (_details(mix_channels(own, weights)) for own in (reference, distorted))
        for octave, (x, y) in enumerate(zip(*pyramids, strict=True)):
            energy = _blurred(x.square())
            if len(luma) < OCTAVES:
                luma.append(energy)
            found.append(((x - y).square() / (energy + luma[octave] + FAINT)).mean((1, 2, 3)))
    return root(torch.stack(found, 1).unflatten(1, (-1, OCTAVES)).mT.flatten(1))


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
