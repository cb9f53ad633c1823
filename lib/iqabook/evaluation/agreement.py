"""Agreement with opinion scores, and how much of it their raters' noise allows."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from iqabook.runtime.errors import InputError
from iqabook.runtime.seeds import generator_for

PANELS = 100


def correlations(opinion: ArrayLike, scores: ArrayLike) -> dict[str, float]:
    """`srcc`, `krcc` (Kendall's tau-b) and `plcc`; NaN where one is undefined.

    All are undefined if either side is constant, and `plcc` also if a score is infinite.
    """
    x, y = _paired(opinion, scores)
    if (x == x[0]).all() or (y == y[0]).all():
        return dict.fromkeys(("srcc", "krcc", "plcc"), math.nan)
    return {
        "srcc": float(stats.spearmanr(x, y).statistic),
        "krcc": float(stats.kendalltau(x, y).statistic),
        "plcc": float(stats.pearsonr(x, y).statistic) if np.isfinite(y).all() else math.nan,
    }


def trend(opinion: ArrayLike, scores: ArrayLike) -> dict[str, float]:
    """The least-squares `slope` a and `intercept` b of score = a·opinion + b."""
    x, y = _paired(opinion, scores)
    if (x == x[0]).all() or not np.isfinite(y).all():
        return dict.fromkeys(("slope", "intercept"), math.nan)
    slope, intercept = np.polyfit(x, y, 1)
    return {"slope": float(slope), "intercept": float(intercept)}


def mean_interval(values: ArrayLike, confidence: float = 0.95) -> dict[str, float]:
    """The `mean` of independent runs and Student's interval (`low`, `high`), NaN for one run."""
    runs = np.asarray(values, dtype=float)
    mean, half = float(runs.mean()), math.nan
    if len(runs) > 1:
        half = float(stats.t.ppf((1 + confidence) / 2, len(runs) - 1) * stats.sem(runs))
    return {"mean": mean, "low": mean - half, "high": mean + half}


def _paired(opinion: ArrayLike, scores: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    x, y = np.asarray(opinion, dtype=float), np.asarray(scores, dtype=float)
    if x.ndim != 1 or x.shape != y.shape or len(x) < 2:
        raise InputError(f"needs two equal lists of 2 or more values, not {x.shape} and {y.shape}")
    if not np.isfinite(x).all() or np.isnan(y).any():
        raise InputError("opinion scores must be finite, and scores must not be NaN")
    return x, y


def noise_ceiling(opinion: ArrayLike, errors: ArrayLike, seed: int = 0) -> dict[str, float]:
    """The `srcc`, `plcc` and `rmse` to expect of a metric that knew each true quality.

    With the reliability r = 1 − mean(error²) / var(MOS), PLCC is √r and RMSE is √mean(error²). SRCC
    is the mean over simulated panels, around the MOS shrunk by √r. Differences between raters'
    scales count as noise here, so a real ceiling can be somewhat higher.
    """
    mos, error = np.asarray(opinion, dtype=float), np.asarray(errors, dtype=float)
    if mos.shape != error.shape or not (error >= 0).all() or not np.isfinite([mos, error]).all():
        raise InputError("each opinion score needs a standard error, finite and not negative")
    noise, variance = np.square(error).mean(), mos.var(ddof=1)
    if variance <= noise:
        return {"srcc": 0.0, "plcc": 0.0, "rmse": math.sqrt(noise)}
    plcc = math.sqrt(1 - noise / variance)
    truth = plcc * mos
    panels = truth + error * generator_for(seed, "ceiling").standard_normal((PANELS, len(mos)))
    srcc = np.corrcoef(stats.rankdata([truth, *panels], axis=1))[0, 1:].mean()
    return {"srcc": float(srcc), "plcc": plcc, "rmse": math.sqrt(noise)}
