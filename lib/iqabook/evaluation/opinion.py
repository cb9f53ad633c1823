"""From ratings to opinion scores, and from one scale of opinion to another."""

from dataclasses import dataclass
from typing import Self

import pandas as pd
from scipy import stats

from iqabook.errors import InputError


def opinion_scores(ratings: pd.DataFrame, confidence: float = 0.95) -> pd.DataFrame:
    """For each row of a stimulus × rater table: `mos`, `std` (divisor n − 1) and `raters`.

    `ci_low` and `ci_high` are Student's interval, mos ± t_{n−1}·std/√n; NaN for a single rating.
    """
    if not 0 < confidence < 1:
        raise InputError(f"the confidence must lie between 0 and 1, not {confidence:g}")
    mos, std, count = ratings.mean(axis=1), ratings.std(axis=1), ratings.count(axis=1)
    half = std / count**0.5 * stats.t.ppf((1 + confidence) / 2, count - 1)
    return pd.DataFrame(
        {"mos": mos, "std": std, "raters": count, "ci_low": mos - half, "ci_high": mos + half}
    )


def dmos_to_mos(scores: pd.DataFrame) -> pd.DataFrame:
    """`opinion_scores` of differences, turned by MOS = max(DMOS) − DMOS (VAE-QA's Eq. 4)."""
    top = scores["mos"].max()
    return scores.assign(
        mos=top - scores["mos"], ci_low=top - scores["ci_high"], ci_high=top - scores["ci_low"]
    )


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

    @property
    def stretch(self) -> float:
        """By how much distances between scores grow."""
        return 4 / abs(self.best - self.worst)

    def __call__(self, scores: "pd.Series[float]") -> "pd.Series[float]":
        return 1 + 4 * (scores - self.worst) / (self.best - self.worst)
