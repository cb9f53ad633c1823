"""A linear probe with a reference: a positive weighting of distances between any encoder's maps."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
import torch
import torch.nn.functional as F
from torch import Tensor, nn

from iqabook.metrics.lpips import unit_length
from iqabook.metrics.maths import root

DISTANCES = 3
# SSIM's constant, for maps whose deviation is about 1.
STABILITY = 1e-3
TINY = 1e-9


class Tap(NamedTuple):
    """An N×C×h×w map at unit length in each pixel, and less its mean; its N×C×1×1 variance."""

    unit: Tensor
    centred: Tensor
    variance: Tensor


def taps(maps: Iterable[Tensor]) -> list[Tap]:
    """All that the distances need of one picture's maps."""
    centred = ((own, own - _mean(own)) for own in maps)
    return [Tap(unit_length(own), rest, _mean(rest.square())) for own, rest in centred]


def channel_distances(reference: list[Tap], distorted: list[Tap]) -> Tensor:
    """N×3ΣC distances, which are all 0 for an exact copy.

    For each channel they are the mean and the root mean square of (x̂ − ŷ)², with x̂ and ŷ at unit
    length, and one less SSIM's structure term, (2σ_xy + c) / (σ_x² + σ_y² + c).
    """
    found = []
    for gap, change, spread in _local(reference, distorted):
        found += [_mean(gap), root(_mean(gap.square())), _mean(change) / spread]
    return torch.cat(found, 1).flatten(1)


class Weighting(nn.Module):
    """q = 1 + 4 / (1 + Sᵃ), a logistic of the log of S = Σ wᵢ·dᵢ.

    No weight is negative, so an exact copy has the highest score, which is 5.
    """

    weights: Tensor
    exponent: Tensor

    def __init__(self, channels: int) -> None:
        super().__init__()
        self.register_buffer("weights", torch.ones(DISTANCES * channels))
        self.register_buffer("exponent", torch.ones(()))

    def forward(self, distances: Tensor) -> Tensor:
        """N scores from N×3ΣC `channel_distances`."""
        return 1 + 4 / (1 + (self.total(distances) + TINY) ** self.exponent - TINY**self.exponent)

    def total(self, distances: Tensor) -> Tensor:
        """N values of S."""
        return distances @ self.weights

    def local(self, reference: list[Tap], distorted: list[Tap], size: torch.Size) -> Tensor:
        """An N×1×H×W map of each pixel's share of S, which is its mean."""
        widths = [own.unit.shape[1] for own in reference for _ in range(DISTANCES)]
        weights, maps = iter(self.weights[:, None, None].split(widths)), []
        for gap, change, spread in _local(reference, distorted):
            peaks = gap.square() / root(_mean(gap.square())).clamp_min(TINY**2)
            shares = torch.cat([next(weights) * own for own in (gap, peaks, change / spread)], 1)
            maps.append(F.interpolate(shares.sum(1, True), size, mode="bilinear"))
        return torch.stack(maps).sum(0)


def fit_weighting(
    features: np.ndarray, pairs: pd.DataFrame, penalty: float, prior: Weighting | None = None
) -> Weighting:
    """The weights of least squared error, for `channel_distances` of pairs with `mos`.

    Their logs are shrunk towards the `prior`'s, or else towards those that give each distance the
    same mean. Each `origin` gets a straight line of its own from the logistic to its ratings.
    """
    from scipy import optimize, special

    means = features.mean(0, dtype=float) + TINY
    if prior is not None:
        known = prior.weights.numpy().astype(float) + TINY**2
        means = (means @ known) / len(known) / known
    distances, opinion = features / means, pairs["mos"].to_numpy(float)
    sets = pd.factorize(pairs.get("origin", pd.Series("", pairs.index)).fillna(""))[0]

    def loss(values: np.ndarray) -> tuple[float, np.ndarray]:
        logs, (shift, log_exponent) = values[:-2], values[-2:]
        shares, exponent = special.softmax(logs), np.exp(log_exponent)
        total = distances @ shares + TINY
        quality = special.expit(shift - exponent * np.log(total))
        gain, error = _lines(quality, opinion, sets)
        slope = 2 * error * gain * quality * (1 - quality) / len(opinion)
        by_share = -exponent * (slope / total) @ distances
        by_log = shares * (by_share - shares @ by_share) + 2 * penalty * logs / len(logs)
        gradient = [*by_log, slope.sum(), -exponent * slope @ np.log(total)]
        return np.mean(error**2) + penalty * np.mean(logs**2), np.array(gradient)

    start, limits = np.zeros(len(means) + 2), {"maxiter": 300, "gtol": 1e-7}
    *logs, shift, log_exponent = optimize.minimize(
        loss, start, jac=True, method="L-BFGS-B", options=limits
    ).x
    fitted, exponent = Weighting(len(means) // DISTANCES), np.exp(log_exponent)
    weights = special.softmax(logs) / means * np.exp(np.clip(-shift / exponent, -20, 20))
    fitted.weights, fitted.exponent = (torch.tensor(own).float() for own in (weights, exponent))
    return fitted


def _lines(quality: np.ndarray, opinion: np.ndarray, sets: np.ndarray) -> tuple[np.ndarray, ...]:
    """Each row's slope and error, after the best line of its set that rises."""

    def mean(values: np.ndarray) -> np.ndarray:
        return np.asarray((np.bincount(sets, values) / np.bincount(sets))[sets])

    x, y = quality - mean(quality), opinion - mean(opinion)
    # Opinion spans at most 4, so a steeper line would only flatten the logistic to match.
    gain = (mean(x * y) / (mean(x * x) + TINY)).clip(0, 4)
    return gain, gain * x - y


def _local(reference: list[Tap], distorted: list[Tap]) -> Iterator[tuple[Tensor, Tensor, Tensor]]:
    for x, y in zip(reference, distorted, strict=True):
        spread = x.variance + y.variance + STABILITY
        yield (x.unit - y.unit).square(), (x.centred - y.centred).square(), spread


def _mean(maps: Tensor) -> Tensor:
    return maps.mean((2, 3), keepdim=True)
