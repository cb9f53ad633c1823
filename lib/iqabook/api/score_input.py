"""Which columns of a user's table are metrics, and which of its rows count."""

import warnings
from collections.abc import Collection
from dataclasses import replace

from iqabook.api.listing import Names, split_names
from iqabook.io.tables import GAPS, Table
from iqabook.ratings.columns import SUMMARIES, holds_ratings
from iqabook.runtime.errors import InputError


def metric_columns(
    table: Table, asked: Names, known: Collection[str], used: Collection[object]
) -> list[str]:
    """The columns that were asked for; or else the `known` ones, less those `used` otherwise."""
    if named := split_names(asked):
        return named
    taken = {str(name).lower() for name in used} | SUMMARIES | {"source", "reference", "bpp"}
    columns = [name for name in table.cells.columns if name not in taken]
    if not (metrics := [name for name in columns if name in known]):
        raise InputError(
            f"{table.path}: give -m some of its columns: {', '.join(table.cells.columns)}"
        )
    others = [name for name in columns if name not in metrics]
    if numeric := [table.titles[name] for name in others if holds_ratings(table.cells[name])]:
        text = f"not evaluated, as they are no known metrics: {', '.join(numeric)}"
        warnings.warn(f"{table.path}: {text}; name those that are with -m", stacklevel=2)
    return metrics


def complete_rows(table: Table, metrics: list[str], drop: bool) -> Table:
    """Without the rows that lack a score, so that all metrics are judged on the same pairs."""
    gaps = table.cells[[*map(table.column, metrics)]].map(str.lower).isin(GAPS)
    if not len(rows := gaps.index[gaps.any(axis=1)]):
        return table
    where = f"{table.path}: {', '.join(gaps.columns[gaps.any()])} has no score in {len(rows)} rows"
    where += f" (row {', '.join(map(str, rows[:20]))})"
    if not drop or len(rows) == len(gaps):
        raise InputError(f"{where}; --drop-missing leaves such rows out")
    warnings.warn(f"{where}, which are left out for every metric", stacklevel=2)
    return replace(table, cells=table.cells.drop(rows))
