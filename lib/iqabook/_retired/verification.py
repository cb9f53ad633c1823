"""Comparing two folders of results, cell by cell."""

import json
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from iqabook._retired.coherence import VERDICTS
from iqabook.evaluation.claims import SEEDS
from iqabook.io.files import visible_files
from iqabook.report.cells import leaves_of
from iqabook.runtime.errors import InputError

# Another CPU rounds otherwise, and two nearly equal scores then swap their ranks.
ROUNDING = 1e-3
# A wider tolerance would say nothing of a correlation, or of a difference between two.
WIDEST = 0.05
NOT_CHECKED = "not checked"
ROW_NUMBERS = {"pair", "step", "seed", "rated_pairs", "crops"}
# Text that is an outcome, and not a row's name.
OUTCOMES = {"verdict", "reason", "kept", "construction", "digest", "borderline"}
# These are recomputed from the run's other values, and so need no tolerance.
DERIVED = {"p", "q", "gain_p", "beats", "loses_to"}
MEASURED_TIMES = "timing.json"
COLUMNS = ["file", "row", "metric", "rival", "column", "expected", "found", "gap"]


def kept_runs(folder: Path) -> list[Path]:
    """The folders within results that other runs made, such as human and seeds."""
    return sorted({path.parent for path in folder.glob("*/dataset.json")} | {*folder.glob(SEEDS)})


def result_files(folder: Path) -> set[str]:
    """The files that can be compared, without those of other runs that are kept inside."""
    runs = {*kept_runs(folder)}
    files = (p for p in visible_files(folder) if p.name not in (MEASURED_TIMES, "params.yaml"))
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
    """Columns that share a tolerance: all correlations, all their bounds, and so on."""
    leaf = column.rpartition(".")[2]
    bound = "_bound" if re.search(r"(^|_)(low|high)$", leaf) else ""
    leaf = re.sub(r"_(low|high)$", "", leaf)
    if re.search(r"srcc|krcc|plcc|_reference\.|accuracy", column):
        return f"correlation{bound}"
    estimate = leaf in ("low", "high", "difference", "mean", "value", "gain", "gain_difference")
    return f"{'estimate' if estimate else leaf}{bound}"


def allowed_gaps(cells: pd.DataFrame, tolerances: Mapping[str, Any]) -> "pd.Series[float]":
    """Each cell's tolerance, or NaN if it is not checked.

    A table's `steady` metrics and unlisted figures get `ROUNDING`, and its `erratic` metrics have
    entries of their own. An entry names a column or a `family`. No correlation gets more than
    `WIDEST`.
    """

    def allowed(file: str, metric: str, rival: str, column: str, *values: object) -> float:
        own, kind, names = tolerances.get(file, {}), family(column), {metric, rival or metric}
        if names <= {*own.get("steady", ())} or "(absent)" in values or "published" in column:
            return ROUNDING
        listed = [own.get("columns", {}) | own.get("erratic", {}).get(name, {}) for name in names]
        keys = column, kind, kind.removesuffix("_bound")
        gaps = [next((entry[key] for key in keys if key in entry), 0) for entry in listed]
        gap = math.inf if NOT_CHECKED in gaps else max(ROUNDING, *gaps)
        bounded = kind.startswith(("correlation", "estimate"))
        return math.nan if gap == math.inf or (bounded and gap > WIDEST) else gap

    keys = cells[["file", "metric", "rival", "column", "expected", "found"]].to_numpy()
    return pd.Series([allowed(*key) for key in keys], cells.index, float)


def outcomes(cells: pd.DataFrame, allowed: "pd.Series[float]") -> "pd.Series[str]":
    """For each cell: identical, within tolerance, recomputed, not checked, or different.

    Training that takes another course moves several tables. So if only one has moved, its cells
    that would not be checked are held to `ROUNDING`.
    """
    derived = cells["column"].isin(DERIVED) | (cells["file"] == VERDICTS)
    derived &= (cells[["expected", "found"]] != "(absent)").all(axis=1)
    if cells["file"][cells["gap"] > 0].nunique() == 1:
        allowed = allowed.fillna(ROUNDING)
    states = {
        "identical": cells["gap"] == 0,
        "recomputed": derived,
        NOT_CHECKED: allowed.isna(),
        "within tolerance": cells["gap"] <= allowed,
    }
    return pd.Series(np.select([*states.values()], [*states], "different"), cells.index)


def _gap(expected: object, found: object) -> float:
    if expected == found:
        return 0.0
    try:
        gap = abs(float(str(expected)) - float(str(found)))
    except ValueError:
        return float("inf")
    return round(gap, 9) if gap == gap else float("inf")


def _cells(path: Path) -> dict[tuple[str, str, str, str], str]:
    """Text by the row's name, its metric, its rival and the column."""
    try:
        if path.suffix == ".json":
            leaves = leaves_of(json.loads(path.read_text(encoding="utf-8")))
            return {("", "", "", key): value for key, value in leaves}
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
    except ValueError as error:
        raise InputError(f"{path}: cannot be read as a result: {error}") from error
    numeric = (table.apply(pd.to_numeric, errors="coerce").notna() | (table == "")).all()
    keys = [c for c in table if c in ROW_NUMBERS or not (numeric[c] or c in OUTCOMES)]
    names = pd.Series([" ".join(row) for row in table[keys].to_numpy()], dtype=str)
    repeats = names.groupby(names).cumcount().map(lambda n: f" #{n + 1}" if n else "")
    metrics = table.reindex(columns=["metric", "rival"], fill_value="").to_numpy()
    return {
        (f"{name}{repeat}", metric[0], metric[1], str(column)): cell
        for column, cells in table.drop(columns=keys).items()
        for name, repeat, metric, cell in zip(names, repeats, metrics, cells, strict=True)
    }
