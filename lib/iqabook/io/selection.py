"""Choosing some rows of a table, as `--where` does."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from iqabook.io.tables import Table
from iqabook.runtime.errors import InputError

Where = str | Sequence[str] | Mapping[str, Any]


def selected(table: Table, where: Where) -> Table:
    """The rows that meet every condition, under their numbers in the file.

    A condition is `COLUMN=VALUE,…` or `COLUMN!=VALUE,…`, in any letter case. A value that the
    column never has may name another column. A mapping gives each column's value or values.
    """
    kept, conditions = pd.Series(True, table.cells.index), _conditions(where)
    mentioned = {own.lower() for _, _, values in conditions for own in values}
    for name, wanted, values in conditions:
        cells = table.cells[table.column(name)]
        matches = pd.concat([_equal(table, cells, own) for own in values], axis=1)
        absent = [own for own, found in zip(values, matches.any(), strict=True) if not found]
        if wanted and absent:
            known = ", ".join(cells.unique()[:20])
            raise InputError(f"{table.path}: {name} is never {absent[0]!r}; it has {known}")
        words = {_letters(own) for own in values if re.search(r"[^\W\d]", own)}
        others = [
            own for own in cells[~matches.any(axis=1)].unique() if own.lower() not in mentioned
        ]
        if near := [own for own in others if _letters(own) in words]:
            raise InputError(
                f"{table.path}: {name} also has {', '.join(map(repr, near[:10]))}, which may be "
                "the same value mistyped. Name it in a --where too, with = or with !="
            )
        kept &= matches.any(axis=1) == wanted
    if not kept.any():
        raise InputError(f"{table.path}: --where leaves no row")
    return table if kept.all() else replace(table, cells=table.cells[kept])


def _letters(text: str) -> str:
    """Without what may be a slip of typing."""
    return unicodedata.normalize("NFKC", text).casefold().strip(" .,;:'\"")


def _conditions(where: Where) -> list[tuple[str, bool, list[str]]]:
    if isinstance(where, Mapping):
        lists = {k: v if isinstance(v, list | tuple | set) else [v] for k, v in where.items()}
        return [(name, True, [*map(str, own)]) for name, own in lists.items()]
    conditions = []
    for text in [where] if isinstance(where, str) else where:
        if not (found := re.fullmatch(r"([^=!]+)(!=|==?)(.*)", text, re.DOTALL)):
            raise InputError(f"--where takes COLUMN=VALUE or COLUMN!=VALUE, and not {text!r}")
        conditions.append((found[1], found[2] != "!=", [*map(str.strip, found[3].split(","))]))
    return conditions


def _equal(table: Table, cells: "pd.Series[str]", value: str) -> "pd.Series[bool]":
    numbers = pd.to_numeric(
        cells.str.replace("\N{MINUS SIGN}", "-").str.replace(",", "."), "coerce"
    )
    same = (cells.str.lower() == value.lower()) | (numbers == pd.to_numeric(value, "coerce"))
    return (
        cells == table.cells[value.lower()]
        if not same.any() and value.lower() in table.cells
        else same
    )
