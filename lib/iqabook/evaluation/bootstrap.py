"""A bootstrap over source pictures. It is too narrow for correlations: see jackknife."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from iqabook.runtime.seeds import generator_for

FEWEST_SOURCES = 3


def resampled_rows(sources: ArrayLike, count: int, seed: int) -> Iterator[np.ndarray]:
    """`count` lists of row numbers: all rows of as many sources, drawn with replacement."""
    codes, names = pd.factorize(np.asarray(sources), sort=True)
    random, rows = generator_for(seed, "bootstrap"), np.arange(len(codes))
    for _ in range(count):
        draws = np.bincount(random.integers(len(names), size=len(names)), minlength=len(names))
        yield rows.repeat(draws[codes])


def interval(replicates: np.ndarray, sources: int, confidence: float = 0.95) -> tuple[float, float]:
    """Hesterberg's expanded percentile interval; NaN with fewer than three sources.

    Plain percentiles are too narrow for few sources n. These cut the tails at
    Φ(√(n / (n − 1))·t_{n−1}(α/2)) and not at α/2.
    """
    defined = replicates[~np.isnan(replicates)]
    if sources < FEWEST_SOURCES or not defined.size:
        return math.nan, math.nan
    tail = stats.norm.cdf(_widening(sources) * stats.t.ppf((1 - confidence) / 2, sources - 1))
    low, high = np.quantile(defined, [tail, 1 - tail])
    return float(low), float(high)


def p_value(differences: np.ndarray, sources: int) -> float:
    """The two-sided level at which the `interval` of resampled differences would just exclude 0.

    Where no resample reaches 0, counting would give p a floor, too high to survive a correction for
    many tests. Below that floor it is Student's, for the resamples' mean over their deviation.
    """
    defined = differences[~np.isnan(differences)]
    if sources < FEWEST_SOURCES or not defined.size:
        return math.nan
    beyond = min((defined <= 0).sum(), (defined >= 0).sum())
    z = stats.norm.ppf(min((beyond + 1) / (defined.size + 1), 0.5))
    if not beyond and not math.isclose(defined.min(), defined.max()):
        z = min(z, -abs(defined.mean()) / defined.std())
    return float(2 * stats.t.cdf(z / _widening(sources), sources - 1))


def _widening(sources: int) -> float:
    return math.sqrt(sources / (sources - 1))
