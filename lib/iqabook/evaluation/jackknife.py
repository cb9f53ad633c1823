"""Confidence intervals from leaving out one source picture at a time.

The distortions of one picture are not independent, so whole sources are left out. A bootstrap would
repeat sources, and a correlation over few distinct pictures flatters metrics that vary by content.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from iqabook.runtime.seeds import generator_for

FEWEST_SOURCES = 3
# With fewer, benchmarks/intervals.py finds that 95% intervals hold less than 90% of the time.
RELIABLE_SOURCES = 10
# A plain mean of one figure for each source needs fewer.
RELIABLE_MEANS = 5


def left_out_rows(sources: ArrayLike, most: int, seed: int) -> Iterator[np.ndarray]:
    """A mask of each source's rows. More than `most` sources are dealt into so many groups."""
    codes, names = pd.factorize(np.asarray(sources), sort=True)
    groups = generator_for(seed, "jackknife").permutation(len(names))[codes] % max(most, 1)
    return (groups == group for group in range(min(most, len(names))))


def half_width(whole: np.ndarray, parts: np.ndarray, shift: ArrayLike = 0) -> np.ndarray:
    """Half the 95% interval of K figures, from their n×K values with each group left out.

    It is t₀.₉₇₅(n − 1)·s + |b|, with the jackknife's s² = (n − 1)·var(parts) and its bias
    b = (n − 1)·(mean(parts) − whole) + `shift`. It is NaN with fewer than three groups.
    """
    count = len(parts)
    if count < FEWEST_SOURCES:
        return np.full_like(whole, np.nan)
    error = np.sqrt((count - 1) * parts.var(0))
    bias = (count - 1) * (parts.mean(0) - whole) + np.asarray(shift)
    return np.asarray(stats.t.ppf(0.975, count - 1) * error + np.abs(bias))


def p_values(difference: ArrayLike, half: ArrayLike, groups: ArrayLike) -> np.ndarray:
    """Student's two-sided p, which is 0.05 where a difference's 95% interval just reaches 0."""
    size, freedom = np.abs(np.asarray(difference, float)), np.asarray(groups) - 1
    with np.errstate(invalid="ignore", divide="ignore"):
        t = stats.t.ppf(0.975, freedom) * size / np.maximum(half, 1e-12)
    return np.asarray(2 * stats.t.sf(t, freedom))


def q_values(p: "pd.Series[float]") -> "pd.Series[float]":
    """Benjamini and Hochberg's correction, over the p-values that are defined."""
    q, defined = np.full(len(p), np.nan), p.notna().to_numpy()
    q[defined] = stats.false_discovery_control(p.to_numpy(float)[defined].clip(0, 1))
    return pd.Series(q, p.index)
