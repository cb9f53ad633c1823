"""How well any metric could agree with opinion scores, given the noise of their raters."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats

from iqabook.ratings.opinion import standard_errors
from iqabook.runtime.errors import InputError
from iqabook.runtime.seeds import generator_for

PANELS = 100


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


def split_ceiling(tests: Sequence[pd.DataFrame]) -> dict[str, float]:
    """The mean `noise_ceiling` of tables with `mos`; empty if their raters' noise is unknown."""
    ceilings = []
    for pairs in tests:
        if (errors := standard_errors(pairs)) is None:
            return {}
        ceilings.append(noise_ceiling(pairs["mos"], errors))
    return {str(name): value for name, value in pd.DataFrame(ceilings).mean().items()}
