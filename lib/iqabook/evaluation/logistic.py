"""The logistic curves that map a metric's scores onto opinion before PLCC and RMSE."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage, optimize

from iqabook.runtime.errors import InputError

Parameters = Literal[4, 5]

# Per standard deviation of the scores. Steeper curves are steps, which fit noise.
STEEPNESS = np.geomspace(0.05, 20, 14)
CENTRE_QUANTILES = np.linspace(0, 1, 21)
STARTS = 3


@dataclass(frozen=True)
class Logistic:
    """q(s) = β₁·(½ − 1/(1 + exp(β₂·(s − β₃)))) + β₄·s + β₅ (Duan et al., Eq. 7).

    With β₄ = 0 it is the four-parameter logistic, and with β₁ = 0 a line.
    """

    height: float
    steepness: float
    centre: float
    slope: float
    offset: float

    def __call__(self, scores: ArrayLike) -> np.ndarray:
        s = np.asarray(scores, dtype=float)
        curve = _sigmoid(s, self.steepness, self.centre)
        return np.asarray(self.height * curve + self.slope * s + self.offset)


def fit_logistic(scores: ArrayLike, opinion: ArrayLike, parameters: Parameters = 5) -> Logistic:
    """The least-squares curve for N finite scores and opinions, or the line if that is no worse.

    Only β₂ and β₃ enter non-linearly. They are searched on a grid and then refined, with the other
    three solved exactly at each point, so there is no starting guess and no failure to converge.
    """
    s, y = np.asarray(scores, dtype=float), np.asarray(opinion, dtype=float)
    if s.ndim != 1 or s.shape != y.shape or not s.size or not np.isfinite([s, y]).all():
        raise InputError("a logistic fit needs two equally long lists of finite numbers")
    if (s == s[0]).all() or (y == y[0]).all():
        return Logistic(0, 0, 0, 0, y.mean())
    span = np.abs(s).max()  # squares of very large or small scores would leave float64's range
    mean, deviation = (s / span).mean() * span, (s / span).std() * span
    x, target = (s - mean) / deviation, y - y.mean()
    slope = (x @ target) / len(x)
    line = Logistic(0, 0, 0, slope / deviation, y.mean() - slope * mean / deviation)
    if len(np.unique(s)) <= parameters:  # the curve would pass through every point
        return line

    steepness, centre = _search(x, target, linear_term=parameters == 5)
    columns = np.stack([_sigmoid(x, steepness, centre), np.ones_like(x), x * (parameters == 5)], 1)
    height, offset, slope = np.linalg.lstsq(columns, y)[0]
    shape = steepness / deviation, mean + centre * deviation
    curve = Logistic(height, *shape, slope / deviation, offset - slope * mean / deviation)
    return min(line, curve, key=lambda fit: float(np.square(fit(s) - y).sum()))


def _sigmoid(x: np.ndarray, steepness: float, centre: float | np.ndarray) -> np.ndarray:
    return np.asarray(np.tanh(steepness * (x - centre) / 2) / 2)


def _search(x: np.ndarray, target: np.ndarray, *, linear_term: bool) -> tuple[float, float]:
    """β₂ and β₃ for standardised scores and centred opinions."""

    def remainder(values: np.ndarray) -> np.ndarray:
        values = values - values.mean(-1, keepdims=True)
        return values - (values @ x)[..., None] * x / len(x) if linear_term else values

    left = remainder(target / target.std())

    def residuals(steepness: float, centres: np.ndarray) -> np.ndarray:
        shapes = remainder(_sigmoid(x, steepness, centres[:, None]))
        heights = shapes @ left / (np.square(shapes).sum(1) + 1e-18)
        return np.asarray(left - heights[:, None] * shapes)

    lowest, highest = x.min() - 3, x.max() + 3
    centres = np.unique([lowest, *np.quantile(x, CENTRE_QUANTILES), highest])
    errors = np.stack([np.square(residuals(k, centres)).sum(1) for k in STEEPNESS])
    valleys = np.argwhere(errors == ndimage.minimum_filter(errors, 3))
    fits = [
        optimize.least_squares(
            lambda point: residuals(np.exp(point[0]), point[1:])[0],
            (np.log(STEEPNESS)[row], centres[column]),
            bounds=((np.log(STEEPNESS)[0], lowest), (np.log(STEEPNESS)[-1], highest)),
            max_nfev=40,
        )
        for row, column in sorted(valleys, key=lambda place: errors[*place])[:STARTS]
    ]
    best = min(fits, key=lambda fit: fit.cost).x
    return float(np.exp(best[0])), float(best[1])
