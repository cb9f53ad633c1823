"""Tables that give, for each stimulus, how many raters chose each grade."""

import re
from collections import defaultdict

import numpy as np
import pandas as pd

from iqabook.io.tables import Table
from iqabook.ratings.columns import GRADES, LABELLED, holds_ratings
from iqabook.runtime.errors import InputError

TOTAL = re.compile(r"(.*[_ ])?(total|n|raters|votes|ratings|count|sum)")
COUNT_WORDS = re.compile(r"counts?|votes?|n|num|freq|grade|stars?")
MOST_RATINGS = 50_000_000


def grade_of(title: str) -> float | None:
    """5 for the headers c5, 5, "5 - Excellent" and Excellent."""
    if labelled := LABELLED.fullmatch(title):
        return float(labelled[1] or labelled[2])
    numbers = re.findall(r"\d+", title)
    return float(numbers[0]) if len(numbers) == 1 else GRADES.get(title)


def count_columns(table: Table, *, certain: bool) -> list[str]:
    """The columns of counts, if the table has such; they must be there if that is `certain`.

    Columns such as c1 to c5 could be raters too, so their names or their sums have to bear it out.
    """
    families = defaultdict(list)
    for name in (
        n for n in table.cells.columns if grade_of(n) is not None and holds_ratings(table.cells[n])
    ):
        worded = re.sub(r"[\d\W_]+", " ", name).strip() in GRADES
        families["grade" if worded else re.sub(r"[\d\W_]+", "", name)].append(name)
    stem, columns = max(families.items(), key=lambda item: len(item[1]), default=("", []))
    grades = sorted(grade_of(name) or 0 for name in columns)
    if not 2 < len(grades) <= 11 or grades[0] > 1 or (np.diff(grades) != 1).any():
        if certain:
            raise InputError(f"{table.path}: give --counts the column of each grade")
        return []
    try:
        counts = _counts(table, columns)
    except InputError:
        if certain:
            raise
        return []
    sums, total = counts.sum(axis=1), _total(table, columns)
    means = counts @ np.array([grade_of(name) for name in columns], float) / sums
    stated = [table.numbers(name, gaps=True) for name in ("mos", "mean") if name in table.cells]
    if any(((own - counts.mean(axis=1)).abs() < 0.051).all() for own in stated) and not certain:
        return []
    if (
        certain
        or COUNT_WORDS.fullmatch(stem)
        or any(((own - means).abs() < 0.051).all() for own in stated)
        or (
            total is not None
            and (stem == "c" or (counts == 0).any(axis=None))
            and (sums == total).all()
        )
        or (len(sums) > 1 and (sums - 1).abs().max() < 0.011)
    ):
        return columns
    same_sums = len(sums) > 2 and sums.max() - sums.min() <= 0.02 * sums.max()
    if same_sums or (
        stem in ("c", "") and ((counts == 0).any(axis=None) or counts.max().max() > 10)
    ):
        raise InputError(
            f"{table.path}: {', '.join(columns)} may count each grade's votes, or may be raters; "
            "give --layout counts or --layout wide"
        )
    return []


def counted_ratings(table: Table, columns: list[str]) -> pd.DataFrame:
    """A row of single ratings for each row of counts, or of shares beside a column of totals."""
    grades = [grade_of(name) for name in columns]
    if None in grades or len({*grades}) < len(grades):
        raise InputError(f"{table.path}: each of {', '.join(columns)} must name a grade of its own")
    counts, total = _counts(table, columns), _total(table, columns)
    sums = counts.sum(axis=1)
    shares = (sums - 1).abs().max() < 0.011 or (sums - 100).abs().max() < 1.1
    if total is not None and shares:
        counts = counts.mul(total / sums, axis=0).round()
    elif (counts % 1 != 0).any(axis=None):
        raise InputError(f"{table.path}: shares of the votes need a column total beside them")
    if len(counts) * (most := counts.sum(axis=1).max()) > MOST_RATINGS:
        raise InputError(f"{table.path}: {most:g} votes for one stimulus are too many to be counts")
    rows = [pd.Series(np.repeat(np.array(grades), row)) for row in counts.to_numpy(int)]
    return pd.DataFrame(rows, table.cells.index, dtype=float)


def _counts(table: Table, columns: list[str]) -> pd.DataFrame:
    return pd.DataFrame({n: table.numbers(n, gaps=True, lowest=0) for n in columns}).fillna(0)


def _total(table: Table, columns: list[str]) -> "pd.Series[float] | None":
    names = (n for n in table.cells.columns if n not in columns and TOTAL.fullmatch(n))
    name = next((name for name in names if holds_ratings(table.cells[name])), None)
    return table.numbers(name, lowest=0) if name else None
