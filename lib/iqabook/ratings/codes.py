"""Numbers that stand for "no answer", such as −99, and would be averaged like any other."""

import re
import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from iqabook.runtime.errors import InputError

Scale = Sequence[float] | None
# The conventions of SPSS and of survey tools, and the ends of integer types.
USUAL = re.compile(r"-\d|-?([789]+|66+|9+[56]|9{2,}\.9+|10{2,}|255|32767|32768|65535)")
MOST_CODES, WIDEST_GRADES, FAR = 3, 10, 20


def likely_codes(values: ArrayLike) -> list[float]:
    """Usual codes that stand apart from all other values, and any number far off a few grades."""
    numbers = np.asarray(values, float)
    levels, found = np.unique(numbers[np.isfinite(numbers)]), list[float]()
    for direction in (-1, 1, -1):  # a code at one end may hide one at the other
        ordered = np.setdiff1d(levels, found)[::direction]
        for count in range(min(MOST_CODES, len(ordered) - 2), 0, -1):
            codes, rest = np.split(ordered, [count])
            are_usual = all(USUAL.fullmatch(f"{own:.10g}") for own in codes)
            are_far = len(rest) > 3 and _are_grades(rest) and abs(rest[0] - codes[-1]) > FAR
            if are_far or (are_usual and _are_apart(codes, rest)):
                found += codes.tolist()
                break
    return found


def _are_grades(levels: np.ndarray) -> bool:
    return bool((levels % 1 == 0).all() and np.ptp(levels) <= WIDEST_GRADES)


def _are_apart(codes: np.ndarray, rest: np.ndarray) -> bool:
    gap, span = abs(rest[0] - codes[-1]), np.ptp(rest)
    if _are_grades(rest):  # of which one may happen to be unused
        return bool(gap > 1.5 * np.abs(np.diff(rest)).max() and (rest.min() >= 0 or gap > span))
    return bool(codes.max() < 0 <= rest.min() or (gap > span and len(rest) > 3))


def on_scale(values: pd.DataFrame, scale: Scale, where: object) -> pd.DataFrame:
    """With gaps for what lies off the scale. If there is none, likely codes get a warning."""
    if scale is None:
        if codes := likely_codes(values):
            warnings.warn(
                f"{where}: {_listed(values, codes)} may stand for no answer, but counts as a "
                "rating. --scale LOWEST HIGHEST leaves out what lies off the scale",
                stacklevel=3,
            )
        return values
    if len(scale) != 2 or not scale[0] < scale[1]:
        raise InputError(f"the scale is its lowest and then its highest rating, and not {scale}")
    off = (values < scale[0]) | (values > scale[1])
    if codes := np.unique(values.to_numpy()[off.to_numpy()]).tolist():
        text = f"left out, as off the scale from {scale[0]:g} to {scale[1]:g}"
        warnings.warn(f"{where}: {text}: {_listed(values, codes[:10])}", stacklevel=3)
    return values.mask(off)


def warn_of_codes(values: "pd.Series[float]", column: str, where: object) -> None:
    """For a column of opinion scores or of a metric's."""
    if codes := likely_codes(values):
        warnings.warn(
            f"{where}: in {column}, {_listed(values.to_frame(), codes)} may stand for no value, "
            f"but counts as one. --where '{column}!={codes[0]:g}' leaves such rows out",
            stacklevel=3,
        )


def _listed(values: pd.DataFrame, codes: list[float]) -> str:
    return ", ".join(f"{own:g} ({(values.to_numpy() == own).sum()}×)" for own in codes)
