"""Rows of totals and means, which people keep among their data, and which would count as data."""

import re
import warnings
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.runtime.errors import InputError

SUM = r"(?:grand |sub-?)?totals?|sum"
MEAN = r"mean|average|avg|overall"
# Excel heads a subtotal as `jpeg Average`.
SUMMARY = re.compile(rf"(?:.* )?(?:{SUM}|{MEAN}|median)\W*", re.IGNORECASE)
PLAINLY = re.compile(rf"(?:({SUM})|{MEAN})\W*", re.IGNORECASE)


def without_totals(path: Path, cells: pd.DataFrame) -> pd.DataFrame:
    """Less the rows that are named like a total, and whose numbers or empty cells bear that out.

    The name alone decides nothing, since a method may be called `mean` or `median`.

    Raises:
        InputError: if the last row may be either.
    """
    marks = [(n, text) for n, own in cells.items() for text in filter(SUMMARY.fullmatch, {*own})]
    if not marks:
        return cells
    written = cells.map(lambda cell: cell.replace(",", ".").replace("\N{MINUS SIGN}", "-"))
    numbers = written.apply(pd.to_numeric, errors="coerce")
    texts = cells.where(numbers.isna(), "")
    filled = (texts != "").sum(axis=1)

    def unmarked(column: Any) -> "pd.Series[bool]":
        return ~cells[column].isin([text for name, text in marks if name == column])

    def sums_up(row: Any, column: Any) -> bool:
        """Whether each number is a mean, sum or median of the rows with the same other names."""
        names = texts.loc[[row]].drop(columns=[column]).iloc[0]
        names, own = names[names != ""], numbers.loc[[row]].iloc[0].dropna()
        peers = numbers[unmarked(column) & (texts[names.index] == names).all(axis=1)][own.index]
        places = written.loc[[row], own.index].iloc[0].str.partition(".")[2].str.len()
        gaps = (peers.agg(["mean", "sum", "median"]) - own).abs().min()
        return len(peers) > 1 and bool((gaps <= 0.51 * 0.1 ** places.clip(upper=6)).all())

    totals = []
    for column, text in marks:
        rows = cells.index[cells[column] == text]
        last = PLAINLY.fullmatch(text) if [*rows] == [cells.index[-1]] else None
        is_bare = len(rows) == 1 and filled[rows[0]] == 1 < filled[unmarked(column)].median()
        if numbers.loc[rows].isna().all(axis=None):
            totals += [*rows] * bool(is_bare or (last and last[1]))
        elif is_bare or (last and last[1]) or all(sums_up(row, column) for row in rows):
            totals += [*rows]
        elif last:
            raise InputError(f"{path}: {neither(rows[0], text)}")
    if totals:
        rows_named = ", ".join(map(str, sorted({*totals})[:20]))
        warnings.warn(f"{path}: left out, as a total of others: row {rows_named}", stacklevel=4)
    return cells.drop(totals)


def neither(row: object, text: str) -> str:
    """Why a row can be taken neither for a total nor for data."""
    return (
        f"row {row} is called {text!r}, but is no mean or sum of the others. If it is a total, "
        "delete it, and if it is data, rename it"
    )
