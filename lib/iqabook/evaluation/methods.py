"""Codecs or restoration methods against one another, with the scene as the unit of evidence."""

import math
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from scipy.interpolate import PchipInterpolator

from iqabook.evaluation.agreement import mean_interval
from iqabook.evaluation.jackknife import q_values
from iqabook.runtime.errors import InputError

# A curve's rates, and its qualities, of which higher is better.
Curve = tuple[ArrayLike, ArrayLike]


def scene_mean(values: "pd.Series[float]") -> dict[str, float]:
    """`mean_interval` over the `scenes` that have a value. An infinite mean has no interval."""
    known = values.dropna()
    if known.empty or not np.isfinite(known).all():
        return {"mean": known.mean(), "low": math.nan, "high": math.nan, "scenes": len(known)}
    return mean_interval(known) | {"scenes": len(known)}


def paired_differences(means: pd.DataFrame) -> pd.DataFrame:
    """For each two columns of a scene × method table: `method` less `rival`, on shared scenes.

    `p` is of Student's paired test, and `q` is p after Benjamini and Hochberg's correction.
    """
    rows = []
    for method, rival in combinations(means.columns, 2):
        found = scene_mean(means[method] - means[rival])
        error = (found["high"] - found["mean"]) / stats.t.ppf(0.975, found["scenes"] - 1)
        p = 2 * stats.t.sf(abs(found["mean"]) / np.maximum(error, 1e-300), found["scenes"] - 1)
        rows.append({"method": method, "rival": rival} | found | {"p": p})
    columns = ["method", "rival", "mean", "low", "high", "scenes", "p"]
    table = pd.DataFrame(rows, columns=columns).rename(columns={"mean": "difference"})
    return table.assign(q=q_values(table["p"]))


def bd_rate(anchor: Curve, test: Curve) -> tuple[float, float]:
    """Bjøntegaard's difference in rate at equal quality, in percent; and the curves' overlap.

    It is 100·(exp(mean(log R_test − log R_anchor)) − 1), over the qualities that both reach. Each
    log rate is a piecewise cubic Hermite function of quality, as in ITU-T HSTP-VID-WPOM. The
    overlap is that range's share of the shorter curve's.

    Raises:
        InputError: with the reason, if there is no such number.
    """
    first, second = _log_rate(*anchor), _log_rate(*test)
    low, high = max(first.x[0], second.x[0]), min(first.x[-1], second.x[-1])
    if low >= high:
        raise InputError("the curves do not overlap")
    gap = (second.integrate(low, high) - first.integrate(low, high)) / (high - low)
    return 100 * math.expm1(gap), (high - low) / min(np.ptp(first.x), np.ptp(second.x))


def _log_rate(rates: ArrayLike, qualities: ArrayLike) -> PchipInterpolator:
    points = np.unique(np.stack([rates, qualities], 1), axis=0)
    rate, quality = points[np.isfinite(points[:, 1])].T  # a lossless file's PSNR is on no curve
    if len({*rate}) < 2:
        raise InputError("a curve has fewer than two rates")
    if (np.diff(quality) <= 0).any():
        raise InputError("a curve's quality does not rise with the rate")
    return PchipInterpolator(quality, np.log(rate))
