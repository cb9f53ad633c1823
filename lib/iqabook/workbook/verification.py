"""Comparing two folders of results, cell by cell."""

import json
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.io.files import visible_files
from iqabook.runtime.errors import InputError

# Another CPU rounds otherwise, and two nearly equal scores then swap their ranks.
ROUNDING = 1e-3
ROW_NUMBERS = {"pair", "step", "seed", "rated_pairs", "crops"}
# Text that is an outcome, and not a row's name.
OUTCOMES = {"verdict", "reason", "kept", "construction", "digest"}
MEASURED_TIMES = "timing.json"
COLUMNS = ["file", "row", "metric", "column", "expected", "found", "gap"]


def result_files(folder: Path) -> set[str]:
    """The files that can be compared, without those of other runs that are kept inside."""
    runs = {path.parent for path in folder.glob("*/dataset.json")}
    files = (path for path in visible_files(folder) if path.name != MEASURED_TIMES)
    return {path.relative_to(folder).as_posix() for path in files if not runs & {*path.parents}}


def compare_cells(expected: Path, found: Path) -> pd.DataFrame:
    """A row of `COLUMNS` for each cell of the tables that both folders have.

    `gap` is infinite where text differs, or where only one side has a value.
    """
    rows = []
    for name in sorted(result_files(expected) & result_files(found)):
        if name.endswith((".csv", ".json")):
            old, new = _cells(expected / name), _cells(found / name)
            for key in old | new:
                pair = old.get(key, "(absent)"), new.get(key, "(absent)")
                rows.append((name, *key, *pair, _gap(*pair)))
    return pd.DataFrame(rows, columns=COLUMNS)


def family(column: str) -> str:
    """Columns that share a tolerance: a figure with its interval, and all correlations."""
    if re.search(r"srcc|krcc|plcc|_reference\.|accuracy", column):
        return "correlation"
    leaf = re.sub(r"_(low|high)$", "", column.rpartition(".")[2])
    return "estimate" if leaf in ("low", "high", "difference", "mean", "value") else leaf


def allowed_gaps(cells: pd.DataFrame, tolerances: Mapping[str, Any]) -> "pd.Series[float]":
    """Each cell's tolerance. A table's `steady` metrics and unlisted figures get `ROUNDING`."""

    def allowed(file: str, metric: str, column: str, expected: object, found: object) -> float:
        own = tolerances.get(file, {})
        if metric in own.get("steady", ()) or "(absent)" in (expected, found):
            return ROUNDING
        gaps = own.get("columns", {}) | own.get("erratic", {}).get(metric, {})
        return max(ROUNDING, gaps.get(family(column), 0))

    keys = cells[["file", "metric", "column", "expected", "found"]].to_numpy()
    return pd.Series([allowed(*key) for key in keys], cells.index, float)


def _gap(expected: object, found: object) -> float:
    if expected == found:
        return 0.0
    try:
        gap = abs(float(str(expected)) - float(str(found)))
    except ValueError:
        return float("inf")
    return round(gap, 9) if gap == gap else float("inf")


def _cells(path: Path) -> dict[tuple[str, str, str], str]:
    """Text by the row's name, its metric and the column."""
    try:
        if path.suffix == ".json":
            leaves = _leaves(json.loads(path.read_text(encoding="utf-8")))
            return {("", "", key): value for key, value in leaves}
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
    except ValueError as error:
        raise InputError(f"{path}: cannot be read as a result: {error}") from error
    numeric = (table.apply(pd.to_numeric, errors="coerce").notna() | (table == "")).all()
    keys = [c for c in table if c in ROW_NUMBERS or not (numeric[c] or c in OUTCOMES)]
    names = pd.Series([" ".join(row) for row in table[keys].to_numpy()], dtype=str)
    repeats = names.groupby(names).cumcount().map(lambda n: f" #{n + 1}" if n else "")
    metrics = table.get("metric", pd.Series("", table.index))
    return {
        (f"{name}{repeat}", metric, str(column)): cell
        for column, cells in table.drop(columns=keys).items()
        for name, repeat, metric, cell in zip(names, repeats, metrics, cells, strict=True)
    }


def _leaves(value: Any, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _leaves(inner, f"{path}.{key}" if path else key)
    else:
        yield path, str(value)
