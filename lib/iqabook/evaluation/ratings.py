"""Cleaning raw ratings. Each function takes a stimulus × rater table, with NaN for gaps."""

import math

import pandas as pd

from iqabook.errors import InputError


def outliers(ratings: pd.DataFrame, ddof: int = 1) -> pd.DataFrame:
    """+1 where a rating is too high, −1 where it is too low, and else 0 (ITU-R BT.500, Annex 1).

    The limit is 2 standard deviations from the stimulus's mean if the kurtosis m₄/m₂² is from 2 to
    4, and otherwise √20. Where raters are unanimous, nobody is an outlier. The deviation divides
    by n − `ddof`: the standard has n − 1, and the sureal package n.
    """
    deviations = ratings.sub(ratings.mean(axis=1), axis=0)
    kurtosis = (deviations**4).mean(axis=1) / (deviations**2).mean(axis=1) ** 2
    limit = ratings.std(axis=1, ddof=ddof) * kurtosis.between(2, 4).map(
        {True: 2, False: math.sqrt(20)}
    )
    limit = limit.where(ratings.nunique(axis=1) > 1)
    return deviations.ge(limit, axis=0).astype(int) - deviations.le(-limit, axis=0).astype(int)


def screen_raters(ratings: pd.DataFrame, ddof: int = 1) -> pd.DataFrame:
    """By rater: `ratings`, outliers `above` (P) and `below` (Q), and whether BT.500 has `rejected`.

    That takes outliers in over 5% of the rater's own ratings, and on both sides: |P − Q| < 0.3·(P +
    Q). A rater who is merely strict or lenient stays.
    """
    marks, count = outliers(ratings, ddof), ratings.count()
    above, below = (marks > 0).sum(), (marks < 0).sum()
    rejected = (above + below > 0.05 * count) & ((above - below).abs() < 0.3 * (above + below))
    return pd.DataFrame({"ratings": count, "above": above, "below": below, "rejected": rejected})


def without_outliers(ratings: pd.DataFrame) -> pd.DataFrame:
    """The ratings with a gap in place of each outlier."""
    return ratings.where(outliers(ratings) == 0)


def z_scores(ratings: pd.DataFrame) -> pd.DataFrame:
    """100·(z + 3)/6 for z = (rating − the rater's mean) / the rater's std (CFIQA's Eq. 2)."""
    if flat := [str(rater) for rater in ratings.columns[ratings.nunique() < 2]]:
        raise InputError(f"Z-scores need two different ratings from each rater: {', '.join(flat)}")
    return 100 * ((ratings - ratings.mean()) / ratings.std() + 3) / 6


def rater_bias(ratings: pd.DataFrame) -> "pd.Series[float]":
    """Each rater's mean distance from the MOS of what they rated (ITU-T P.913, 12.4)."""
    return ratings.sub(ratings.mean(axis=1), axis=0).mean()


def cleaned(
    ratings: pd.DataFrame,
    *,
    screen: bool = False,
    drop_outliers: bool = False,
    remove_bias: bool = False,
    z_score: bool = False,
) -> pd.DataFrame:
    """The chosen steps, in this order. CFIQA and ARIQA take all but `remove_bias`."""
    if screen:
        ratings = ratings.loc[:, ~screen_raters(ratings)["rejected"]]
        if ratings.empty:
            raise InputError("BT.500 rejects every rater; it suits panels that mostly agree")
    if drop_outliers:
        ratings = without_outliers(ratings)
    if remove_bias:
        ratings = ratings - rater_bias(ratings)
    return z_scores(ratings) if z_score else ratings
