"""Whether figures with 95% intervals bear a claim out: True, False, or None if they cannot tell.

`figures` has a row per comparison, with `value`, `low` and `high`.
"""

import numpy as np
import pandas as pd
from scipy import stats

# A correlation this far below the printed one still counts as reaching it,
MARGIN = 0.01
# if its interval does not go this far below.
PRECISION = 0.04


def leads(figures: pd.DataFrame) -> bool | None:
    """A lead over every rival holds if all intervals lie above 0, and falls with its weakest."""
    if (figures["high"] < 0).any():
        return False
    return True if (figures["low"] > 0).all() else None


def reaches(figure: "pd.Series[float]", target: float) -> bool | None:
    """Whether a printed correlation is reached. It is itself an estimate, hence the margins."""
    if figure["high"] < target - MARGIN:
        return False
    close = figure["value"] >= target - MARGIN and figure["low"] >= target - PRECISION
    return True if close else None


def over_seeds(figures: pd.DataFrame, values: pd.DataFrame) -> pd.DataFrame:
    """Centred on the mean of each row's n ≥ 2 `values`, one for each training seed, and widened.

    Each half h of an interval becomes √(h² + (t₀.₉₇₅(n − 1)·s/√n)²), Banerjee's bound for two
    sources of error. It holds whichever is the larger, and is wide for two seeds.
    """
    count, mean = values.count(axis=1), values.mean(axis=1)
    luck = stats.t.ppf(0.975, count - 1) * values.std(axis=1) / np.sqrt(count)
    low, high = (np.hypot(figures[side] - figures["value"], luck) for side in ("low", "high"))
    return pd.DataFrame({"value": mean, "low": mean - low, "high": mean + high})


def nudged(figures: pd.DataFrame) -> list[pd.DataFrame]:
    """Moved down and up by a quarter of each interval, about one standard error."""
    step = (figures["high"] - figures["low"]).fillna(0) / 4
    return [figures.add(sign * step, axis=0) for sign in (-1, 1)]
