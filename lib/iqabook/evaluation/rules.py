"""Whether figures with 95% intervals bear a claim out: True, False, or None if they cannot tell.

`figures` has a row per comparison, with `value`, `low` and `high`.
"""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import stats

# Correlations that are this close do not differ in a way that matters.
MARGIN = 0.01
# A printed correlation is reached only if the interval does not go this far below it.
PRECISION = 0.04


def leads(figures: pd.DataFrame) -> bool | None:
    """A lead over every rival holds if all intervals lie above 0, and falls with its weakest."""
    if (figures["high"] < 0).any():
        return False
    return True if (figures["low"] > 0).all() else None


def ties(figures: pd.DataFrame) -> "pd.Series[bool]":
    """The differences whose whole interval lies within the `MARGIN` of 0."""
    return (figures["low"] >= -MARGIN) & (figures["high"] <= MARGIN)


def leads_or_ties(figures: pd.DataFrame) -> bool | Literal["tie"] | None:
    """`leads`, where a difference that `ties` is neither a lead nor a loss.

    A lead over every rival is a tie if it ties with some, and is ahead of the rest.
    """
    tied = ties(figures)
    holds = leads(figures[~tied])
    return "tie" if holds and tied.any() else holds


def reaches(figure: "pd.Series[float]", target: float) -> bool | None:
    """Whether a printed correlation is reached. It is itself an estimate, hence the margins."""
    if figure["high"] < target - MARGIN:
        return False
    close = figure["value"] >= target - MARGIN and figure["low"] >= target - PRECISION
    return True if close else None


def doubt(record: Mapping[str, Any], *, is_rival: bool = False) -> str:
    """Why a column's loss may be the fault of its training; empty if there is no such doubt.

    A model must have been trained as its paper says, and twice its steps must move its SRCC on
    the validation scenes by less than the `MARGIN`. A rival may depart from the paper, as an
    ablation does. Records of older releases say nothing of either, and so are in doubt.
    """
    if not record.get("seeds"):
        return ""
    if record.get("departures") and not is_rival:
        return f"it was trained with {record['departures'][0]}, unlike in the paper"
    if "length" in record and record["length"] is None:
        return ""
    who, curve = "its rival" if is_rival else "it", record.get("learning_curve")
    if not curve:
        return f"no learning curve shows that {who} has converged"
    if abs(change := round(curve["2"] - curve["1"], 4)) < MARGIN:
        return ""
    return f"{who} has not converged, since twice the steps move the SRCC by {abs(change):.3f}"


def student_half_width(values: pd.DataFrame) -> "pd.Series[float]":
    """t₀.₉₇₅(n − 1)·s/√n for the mean of each row's n values; 0 for a single one."""
    count = values.count(axis=1)
    return (stats.t.ppf(0.975, count - 1) * values.std(axis=1) / np.sqrt(count)).fillna(0)


def nudged(figures: pd.DataFrame) -> list[pd.DataFrame]:
    """Moved down and up by a quarter of each interval, about one standard error."""
    step = (figures["high"] - figures["low"]).fillna(0) / 4
    return [figures.add(sign * step, axis=0) for sign in (-1, 1)]
