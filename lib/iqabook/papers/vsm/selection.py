"""Choosing the best of many measures, and what that choice is worth on other scenes."""

from collections.abc import Iterator
from itertools import combinations, islice
from math import comb

import numpy as np
import pandas as pd
from scipy import stats

from iqabook.evaluation.benchmark import pearson
from iqabook.runtime.errors import InputError
from iqabook.runtime.seeds import generator_for

CRITERIA = ("mad", "plcc", "srcc", "krcc")


def criteria(opinion: "pd.Series[float]", scores: pd.DataFrame) -> pd.DataFrame:
    """`CRITERIA` for each column, with no curve fitted. Both sides are similarities up to 1."""
    y, x = opinion.to_numpy(float), scores.to_numpy(float)
    if len(y) < 2 or not np.isfinite(y).all() or np.isnan(x).any():
        raise InputError("needs 2 or more finite opinion scores, and scores that are not NaN")
    with np.errstate(invalid="ignore", divide="ignore"):
        # Kendall's tau-b of all columns at once: the cosine of the signs of every two rows.
        agreeing, untied = np.zeros((2, x.shape[1]))
        for row in range(len(y) - 1):
            signs = (x[row] > x[row + 1 :]).astype(float) - (x[row] < x[row + 1 :])
            agreeing += np.sign(y[row] - y[row + 1 :]) @ signs
            untied += np.abs(signs).sum(0)
        rows = {
            "mad": np.abs(x - y[:, None]).mean(0),
            "plcc": pearson(x, y),
            "srcc": pearson(stats.rankdata(x, axis=0), stats.rankdata(y)),
            "krcc": agreeing / np.sqrt(untied * (y[:, None] > y).sum()),
        }
    return pd.DataFrame(rows, pd.Index(scores.columns, name="metric"))


def best(table: pd.DataFrame, criterion: str) -> str:
    """The first metric with the lowest MAD, or the highest correlation."""
    return str((table[criterion] * (1 if criterion == "mad" else -1)).fillna(np.inf).idxmin())


def halves(sources: "pd.Series[str]", most: int, seed: int) -> "Iterator[pd.Series[bool]]":
    """Masks of half of the sources: every such half, or `most` random ones if there are more."""
    names = sorted(set(sources))
    if comb(len(names), len(names) // 2) <= most:
        yield from map(sources.isin, combinations(names, len(names) // 2))
    else:
        for index in range(most):
            order = generator_for(seed, "halves", index).permutation(names)
            yield sources.isin(list(islice(order, len(names) // 2)))
