"""Comparing two tables of results, cell by cell."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

# Tables have four decimals, and a fitted curve or a regression may end a little elsewhere on
# another CPU. Above 1 this is a share of the value.
ROUNDING = 1e-3
SHOWN = 5


def read_cells(path: Path) -> pd.DataFrame:
    """A CSV table, or a JSON file's values by their dotted keys, as text."""
    if path.suffix == ".csv":
        return pd.read_csv(path, dtype=str, keep_default_na=False)
    leaves = dict(leaves_of(json.loads(path.read_bytes())))
    return pd.DataFrame([leaves], dtype=str)


def cell_faults(due: pd.DataFrame, found: pd.DataFrame) -> list[str]:
    """Where a table is not what it should be."""
    if [*due.columns] != [*found.columns] or len(due) != len(found):
        others = ", ".join(due.columns.symmetric_difference(found.columns)) or "no other"
        return [f"{len(found)} rows, not {len(due)}, and {others} columns differ"]
    was, now = (
        own.apply(pd.to_numeric, errors="coerce").to_numpy(float, True) for own in (due, found)
    )
    was[np.isinf(was)] = np.nan  # an infinite PSNR agrees only with its own text
    agrees = (due == found).to_numpy() | (
        np.abs(now - was) <= ROUNDING * np.maximum(1, np.abs(was))
    )
    names = due.filter(["dataset", "claim", "metric", "rival"]).to_numpy()
    faults = [
        f"line {' '.join([str(row + 2), *names[row]])}, {due.columns[column]}: "
        f"{found.iat[row, column]!s}, not {due.iat[row, column]!s}"
        for row, column in np.argwhere(~agrees)[:SHOWN]
    ]
    more = (~agrees).sum() - len(faults)
    return faults + [f"{more} more cells differ"] * bool(more)


def leaves_of(value: Any, path: str = "") -> Iterator[tuple[str, str]]:
    """The values in nested dictionaries as text, each after its dotted key."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from leaves_of(inner, f"{path}.{key}" if path else key)
    else:
        yield path, str(value)
