"""Features for a linear probe: what a frozen encoder's maps say of a whole picture."""

from collections.abc import Iterable

import numpy as np
import torch
from torch import Tensor

from iqabook.evaluation.regression import Rows, fit_ridge

# Below the squared difference that rounding to 8 bits makes, so that equal maps stay finite.
FLOOR = 1e-6


def channel_statistics(maps: Iterable[Tensor]) -> Tensor:
    """N×2ΣC from N×C×h×w maps: each channel's standard deviation and mean over its positions."""
    return torch.cat([part for own in maps for part in torch.std_mean(own, (2, 3), False)], 1)


def channel_gaps(reference: Iterable[Tensor], distorted: Iterable[Tensor]) -> Tensor:
    """N×ΣC from two pictures' N×C×h×w maps: the log of each channel's mean squared difference."""
    gaps = [(x - y).square().mean((2, 3)) for x, y in zip(reference, distorted, strict=True)]
    return (torch.cat(gaps, 1) + FLOOR).log()


def fit_probe(training: Rows, validation: Rows) -> tuple[np.ndarray, float]:
    """`fit_ridge` on features of equal variance. W and b are for the features as they are."""
    spread = training[0].std(0) + 1e-6 * training[0].std() + 1e-12
    weights, intercept = fit_ridge(*((k / spread, y) for k, y in (training, validation)))
    return weights / spread, intercept
