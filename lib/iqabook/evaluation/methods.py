"""Codecs or restoration methods against one another, with the scene as the unit of evidence."""

import math
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from iqabook.evaluation.agreement import mean_interval
from iqabook.evaluation.jackknife import p_values

# Files whose sizes differ by less than this share have one rate.
SAME_RATE = 0.01


def scene_mean(values: "pd.Series[float]") -> dict[str, float]:
    """The `mean` over `scenes`, Student's interval, and the `p` of its being 0.

    It is NaN if any scene's value is. An infinite mean, or that of one scene, has no interval.
    """
    found = {"mean": values.mean(skipna=False), "low": math.nan, "high": math.nan}
    if len(values) and np.isfinite(values).all():
        found = mean_interval(values)
    p = p_values(found["mean"], found["high"] - found["mean"], len(values))
    return found | {"scenes": len(values), "p": float(p)}


def mean_percentage(changes: "pd.Series[float]") -> dict[str, float]:
    """`scene_mean` of changes in percent, whose interval stays above −100.

    It is that of the mean ratio m, taken on a log scale: m·exp(± t·s/(m·√n)).
    """
    found = scene_mean(1 + changes / 100)
    ratio, half = found["mean"], found["high"] / found["mean"] - 1
    bounds = {"mean": ratio, "low": ratio / np.exp(half), "high": ratio * np.exp(half)}
    p = float(p_values(np.log(ratio), half, len(changes)))
    return found | {name: 100 * (own - 1) for name, own in bounds.items()} | {"p": p}


class Curve(NamedTuple):
    """The logs of a codec's rates on one scene, and its qualities. Both rise."""

    log_rate: np.ndarray
    quality: np.ndarray

    @classmethod
    def of(cls, rates: ArrayLike, qualities: ArrayLike) -> Self:
        """Without infinite qualities, and without each point that a cheaper one matches or beats.

        Points of one rate are repeats, and are averaged.
        """
        points = pd.Series(np.asarray(qualities, float), np.asarray(rates, float))
        points = points[np.isfinite(points)].groupby(level=0).mean()
        points = points[points > points.cummax().shift(fill_value=-math.inf)]
        return cls(np.log(points.index.to_numpy()), points.to_numpy())


def bd_rate(anchor: Curve, test: Curve) -> float:
    """Bjøntegaard's difference in rate at equal quality, in percent; NaN if they share no quality.

    It is 100·(exp(mean(log R_test − log R_anchor)) − 1), over the qualities that both reach. Each
    log rate is a piecewise cubic Hermite function of quality, as in ITU-T HSTP-VID-WPOM.
    """
    first, second = _shared_means([(own.quality, own.log_rate) for own in (anchor, test)], 0)
    return 100 * math.expm1(second - first)


def at_equal_rate(*curves: Curve) -> list[float]:
    """Each one's mean quality over the log rates that all have; NaN if there is none.

    The difference of two is Bjøntegaard's difference in quality.
    """
    return _shared_means([(own.log_rate, own.quality) for own in curves], SAME_RATE)


def _shared_means(curves: list[tuple[np.ndarray, np.ndarray]], slack: float) -> list[float]:
    """The mean y of each (x, y) over the range of x that all share, which may be a single point."""
    low = max(x.min(initial=math.inf) for x, _ in curves)
    high = min(x.max(initial=-math.inf) for x, _ in curves)
    if low > high + slack:
        return [math.nan] * len(curves)
    if low < high:
        return [
            float(PchipInterpolator(*own).integrate(low, high)) / (high - low) for own in curves
        ]
    return [
        float(PchipInterpolator(x, y)(min(low, x[-1])) if x[1:].size else y[0]) for x, y in curves
    ]
