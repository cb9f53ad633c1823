"""Numbers that are not what they seem: codes for "no answer", such as −99, and mixed scales."""

import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from iqabook.runtime.errors import InputError

Scale = Sequence[float] | None
# The conventions of SPSS and of survey tools, and the ends of integer types.
USUAL = re.compile(r"-\d|-?([789]+|66+|9+[56]|9{2,}\.9+|10{2,}|255|32767|32768|65535)")
MOST_CODES, WIDEST_GRADES, FAR = 3, 10, 20
USUAL_TOPS = (1, 5, 10, 100)
STUDY_NAMES = ("dataset", "database", "study", "experiment", "lab")


def likely_codes(values: ArrayLike, *, signed: bool = False) -> list[float]:
    """Usual codes that stand apart from all other values, and any number far off a few grades.

    Among `signed` values, such as differences, a code has to stand out by more than its sign.
    """
    numbers = np.asarray(values, float)
    levels, found = np.unique(numbers[np.isfinite(numbers)]), list[float]()
    for direction in (-1, 1, -1):  # a code at one end may hide one at the other
        ordered = np.setdiff1d(levels, found)[::direction]
        for count in range(min(MOST_CODES, len(ordered) - 2), 0, -1):
            codes, rest = np.split(ordered, [count])
            are_usual = all(USUAL.fullmatch(f"{own:.10g}") for own in codes)
            are_far = len(rest) > 3 and _are_grades(rest) and abs(rest[0] - codes[-1]) > FAR
            if (are_far and not signed) or (are_usual and _are_apart(codes, rest, signed)):
                found += codes.tolist()
                break
    return found


def _are_grades(levels: np.ndarray) -> bool:
    return bool((levels % 1 == 0).all() and np.ptp(levels) <= WIDEST_GRADES)


def _are_apart(codes: np.ndarray, rest: np.ndarray, signed: bool) -> bool:
    gap, span = abs(rest[0] - codes[-1]), np.ptp(rest)
    if _are_grades(rest):  # of which one may happen to be unused
        return bool(gap > 1.5 * np.abs(np.diff(rest)).max() and (rest.min() >= 0 or gap > span))
    by_sign = codes.max() < 0 <= rest.min() and (not signed or gap > span / 4)
    return bool(by_sign or (gap > span and len(rest) > 3))


def on_scale(values: pd.DataFrame, scale: Scale, where: object) -> pd.DataFrame:
    """Ratings, with gaps for what lies off the scale. Without a scale, likely codes are refused."""
    if scale is None:
        if codes := likely_codes(values):
            raise InputError(
                f"{where}: {_listed(values, codes)} may stand for no answer. Give --scale LOWEST "
                "HIGHEST: what lies on the scale then counts, and all else is left out"
            )
        return values
    if len(scale) != 2 or not scale[0] < scale[1]:
        raise InputError(f"the scale is its lowest and then its highest rating, and not {scale}")
    off = (values < scale[0]) | (values > scale[1])
    if codes := np.unique(values.to_numpy()[off.to_numpy()]).tolist():
        text = f"left out, as off the scale from {scale[0]:g} to {scale[1]:g}"
        warnings.warn(f"{where}: {text}: {_listed(values, codes[:10])}", stacklevel=3)
    return values.mask(off)


def refuse_codes(values: "pd.Series[float]", column: str, where: object) -> None:
    """For a column of opinion scores or of a metric's. 100 and 1000 may be a metric's ceiling."""
    is_opinion = column.lower() in ("mos", "dmos")
    codes = likely_codes(values, signed=column.lower() != "mos")
    if codes := [own for own in codes if is_opinion or own not in (100, 1000)]:
        rows = ", ".join(map(str, values.index[values.isin(codes)][:20]))
        raise InputError(
            f"{where}: in {column}, {_listed(values.to_frame(), codes)} may stand for no value "
            f"(row {rows}). --where '{column}!={codes[0]:g}' leaves such rows out, and "
            "--as-written counts them"
        )


def _listed(values: pd.DataFrame, codes: list[float]) -> str:
    return ", ".join(f"{own:g} ({(values.to_numpy() == own).sum()}×)" for own in codes)


def two_scales(ratings: "pd.Series[float]", groups: Any, cells: pd.DataFrame | None = None) -> str:
    """In words, two scales that the ratings seem to be on; or empty.

    Each of the `groups`, such as scenes or raters, is on one scale, and a tenth of the ratings must
    be on each. Where the table's `cells` name each row's study, a smaller gap between them shows.
    """
    studies = [] if cells is None else [cells[name] for name in STUDY_NAMES if name in cells]
    for keys, leap in [*((own, 1.6) for own in studies), (groups, 4)]:
        tops = ratings.abs().groupby(np.asarray(keys)).transform("max").dropna()
        for top in USUAL_TOPS[:-1]:
            low, high = tops[tops <= top], tops[tops > top]
            enough = min(len(low), len(high)) >= max(4, len(tops) / 10)
            enough &= ratings[low.index].nunique() > 2  # or they may only have been strict
            if enough and low.max() > 0.6 * top and high.min() > leap * low.max():
                return f"some run up to {low.max():g}, and others up to {high.max():g}"
    return ""
