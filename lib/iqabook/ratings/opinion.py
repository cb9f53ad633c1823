"""From raw ratings to opinion scores, and from one scale of opinion to another.

Ratings are `Votes`. What only sums them up also takes a stimulus × rater table, with NaN for gaps.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from iqabook.ratings.votes import Votes
from iqabook.runtime.errors import InputError, listing


def outliers(votes: Votes, ddof: int = 1) -> np.ndarray:
    """+1 where a rating is too high, −1 where it is too low, and else 0 (ITU-R BT.500, Annex 1).

    The limit is 2 standard deviations from the stimulus's mean if the kurtosis m₄/m₂² is from 2 to
    4, and otherwise √20. Where raters are unanimous, nobody is an outlier. The deviation divides
    by n − `ddof`: the standard has n − 1, and the sureal package n.
    """
    deviations = votes.value - votes.each("stimulus", "mean")
    second, fourth = (votes.each("stimulus", "mean", deviations**power) for power in (2, 4))
    with np.errstate(invalid="ignore", divide="ignore"):
        kurtosis = fourth / second**2
    multiple = np.where((kurtosis >= 2) & (kurtosis <= 4), 2, math.sqrt(20))
    limit = multiple * votes.each("stimulus", "std", ddof=ddof)
    beyond = (np.abs(deviations) >= limit) & (votes.each("stimulus", "nunique") > 1)
    return np.asarray(np.sign(deviations) * beyond)


def screen_raters(ratings: pd.DataFrame | Votes, ddof: int = 1) -> pd.DataFrame:
    """By rater: `ratings`, outliers `above` (P) and `below` (Q), and whether BT.500 has `rejected`.

    That takes outliers in over 5% of the rater's own ratings, and on both sides: |P − Q| < 0.3·(P +
    Q). A rater who is merely strict or lenient stays.
    """
    votes = Votes.of(ratings)
    marks, count = outliers(votes, ddof), votes.by("rater", "count")
    above, below = (votes.by("rater", "sum", own) for own in (marks > 0, marks < 0))
    rejected = (above + below > 0.05 * count) & ((above - below).abs() < 0.3 * (above + below))
    return pd.DataFrame({"ratings": count, "above": above, "below": below, "rejected": rejected})


def z_scores(ratings: Votes) -> Votes:
    """100·(z + 3)/6 for z = (rating − the rater's mean) / the rater's std (Duan et al., Eq. 2)."""
    if flat := [str(rater) for rater in ratings.raters[ratings.by("rater", "nunique") < 2]]:
        raise InputError(f"Z-scores need two different ratings from each rater: {', '.join(flat)}")
    z = (ratings.value - ratings.each("rater", "mean")) / ratings.each("rater", "std")
    return ratings.having(100 * (z + 3) / 6)


def rater_bias(ratings: pd.DataFrame | Votes) -> "pd.Series[float]":
    """Each rater's mean distance from the MOS of what they rated (ITU-T P.913, 12.4)."""
    votes = Votes.of(ratings)
    return votes.by("rater", "mean", votes.value - votes.each("stimulus", "mean"))


def cleaned(
    ratings: Votes,
    *,
    screen: bool = False,
    drop_outliers: bool = False,
    remove_bias: bool = False,
    z_score: bool = False,
) -> Votes:
    """The chosen steps, in this order. Duan et al. take all but `remove_bias`."""
    if screen:
        ratings = ratings.of_raters(~screen_raters(ratings)["rejected"].to_numpy())
        if ratings.raters.empty:
            raise InputError("BT.500 rejects every rater; it suits panels that mostly agree")
    if drop_outliers:
        ratings = ratings.having(np.where(outliers(ratings), np.nan, ratings.value))
    if remove_bias:
        ratings = ratings.having(ratings.value - rater_bias(ratings).to_numpy()[ratings.rater])
    return z_scores(ratings) if z_score else ratings


def reference_differences(ratings: Votes, references: "pd.Series[str]") -> Votes:
    """Each rater's rating of a stimulus's hidden reference, less their rating of the stimulus.

    `references` names it for each stimulus. A reference's own entry may be empty.
    """
    names = references.where(references != "", references.index.to_series())
    orphans = references.index[(references == "") & ~references.index.isin(references)]
    if absent := [*sorted({*names} - {*ratings.stimuli}), *(f"that of {n}" for n in orphans)]:
        raise InputError(f"these references are not among the rated stimuli:{listing(absent)}")
    hidden = ratings.stimuli.get_indexer(pd.Index(names[ratings.stimuli]))[ratings.stimulus]
    given = pd.Series(ratings.value, ratings.stimulus * len(ratings.raters) + ratings.rater)
    of_hidden = given.reindex(hidden * len(ratings.raters) + ratings.rater).to_numpy()
    return ratings.having(of_hidden - ratings.value)


def opinion_scores(ratings: pd.DataFrame | Votes, confidence: float = 0.95) -> pd.DataFrame:
    """For each stimulus: `mos`, `std` (divisor n − 1) and `raters`.

    `ci_low` and `ci_high` are Student's interval, mos ± t_{n−1}·std/√n; NaN for a single rating.
    """
    if not 0 < confidence < 1:
        raise InputError(f"the confidence must lie between 0 and 1, not {confidence:g}")
    votes = Votes.of(ratings)
    mos, std, count = (votes.by("stimulus", name) for name in ("mean", "std", "count"))
    half = std / count**0.5 * stdtrit(count - 1, (1 + confidence) / 2)
    table = pd.DataFrame({"mos": mos, "std": std, "raters": count})
    return table.assign(ci_low=mos - half, ci_high=mos + half)


def standard_errors(pairs: pd.DataFrame) -> "pd.Series[float] | None":
    """The column `sem`, or else `std` / √`raters`; None unless every row has a value."""
    if "sem" in pairs:
        errors = pairs["sem"]
    elif "std" in pairs and "raters" in pairs:
        errors = pairs["std"] / pairs["raters"] ** 0.5
    else:
        return None
    return errors if np.isfinite(errors).all() else None


def unit_quality(mos: "pd.Series[float]") -> "pd.Series[float]":
    """A MOS from 1 to 5 as a quality from 0 to 1."""
    return (mos - 1) / 4


def matched_quantiles(
    scores: ArrayLike, anchor: ArrayLike, opinion: ArrayLike, perfect: float
) -> np.ndarray:
    """A rising metric's scores on the scale of 1 to 5, by a broken line through 21 quantiles.

    Each quantile of its `anchor` scores on a rated set goes to that of the set's `opinion`, and
    its score for a `perfect` pair to 5. Worse scores than the set has get its worst opinion.
    """
    shares = np.linspace(0, 1, 21)
    known, rated = (np.quantile(np.asarray(values, float), shares) for values in (anchor, opinion))
    below = known < perfect
    return np.interp(np.asarray(scores, float), [*known[below], perfect], [*rated[below], 5])


def dmos_to_mos(scores: pd.DataFrame) -> pd.DataFrame:
    """`opinion_scores` of differences, turned by MOS = max(DMOS) − DMOS (Raviv and Chechik)."""
    top = scores["mos"].max()
    turned = top - scores[["mos", "ci_low", "ci_high"]]
    return scores.assign(mos=turned["mos"], ci_low=turned["ci_high"], ci_high=turned["ci_low"])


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
