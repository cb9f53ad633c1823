"""Choosing the best of many measures, and what that choice is worth on other scenes."""

from collections.abc import Iterator
from itertools import combinations, islice
from math import comb

import numpy as np
import pandas as pd

from iqabook.evaluation.agreement import correlations
from iqabook.runtime.seeds import generator_for

CRITERIA = ("mad", "plcc", "srcc", "krcc")


def criteria(opinion: "pd.Series[float]", scores: pd.DataFrame) -> pd.DataFrame:
    """`CRITERIA` for each column, with no curve fitted. Both sides are similarities up to 1."""
    rows = {
        name: {"mad": (values - opinion).abs().mean()} | correlations(opinion, values)
        for name, values in scores.items()
    }
    return pd.DataFrame(rows).T[list(CRITERIA)].rename_axis("metric")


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
