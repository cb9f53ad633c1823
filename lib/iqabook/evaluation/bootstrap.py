"""Resampling source pictures, whose distortions are not independent of one another."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from iqabook.seeds import generator_for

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
    """The two-sided level at which the `interval` of resampled differences would just exclude 0."""
    defined = differences[~np.isnan(differences)]
    if sources < FEWEST_SOURCES or not defined.size:
        return math.nan
    tail = (min((defined <= 0).sum(), (defined >= 0).sum()) + 1) / (defined.size + 1)
    quantile = stats.norm.ppf(min(tail, 0.5)) / _widening(sources)
    return float(2 * stats.t.cdf(quantile, sources - 1))


def _widening(sources: int) -> float:
    return math.sqrt(sources / (sources - 1))
