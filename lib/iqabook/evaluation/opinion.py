"""From ratings to opinion scores, and from one scale of opinion to another."""

from dataclasses import dataclass
from typing import Self

import pandas as pd

from iqabook.errors import InputError


def mean_opinion_scores(ratings: pd.DataFrame) -> pd.DataFrame:
    """`stimulus`, `mos`, `std` (divisor n − 1) and `raters`, from rows of `stimulus`, `rating`."""
    by_stimulus = ratings.groupby("stimulus", sort=False)["rating"]
    return by_stimulus.agg(mos="mean", std="std", raters="count").reset_index()


@dataclass(frozen=True)
class FivePointScale:
    """The straight line that takes a dataset's `worst` score to 1 and its `best` to 5."""

    worst: float
    best: float

    @classmethod
    def fitted(cls, scores: "pd.Series[float]", column: str) -> Self:
        """The scale for training scores from the column `mos` or `dmos`.

        A MOS within 1 to 5 stays as it is, and any other is stretched to fill that range. A DMOS
        has its best at 0, which is no difference from the reference.
        """
        low, high = float(scores.min()), float(scores.max())
        if low == high:
            raise InputError(f"every training {column} is {low:g}, so there is nothing to learn")
        if column == "dmos":
            return cls(high, min(0.0, low))
        return cls(1.0, 5.0) if low >= 1 and high <= 5 else cls(low, high)

    def __call__(self, scores: "pd.Series[float]") -> "pd.Series[float]":
        return 1 + 4 * (scores - self.worst) / (self.best - self.worst)
