"""Write tolerances.yaml from how far other runs lie from results/: `measure_spread.py NAME...`.

Those runs should differ from the default in `training_seed`, their number of threads or their CPU.
`NAME=KEPT` is a repeat of the run that is kept in results/KEPT, such as `human`.
"""

import math
import sys
from pathlib import Path
from typing import Any

import pandas as pd
from ruamel.yaml import YAML

from iqabook.workbook.verification import OUTCOMES, ROUNDING, compare_cells, family

ROOT = Path(__file__).resolve().parent.parent
# A few runs understate the spread.
FACTOR = 3


def tolerances(cells: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """By file: FACTOR × each family of columns' largest gap, and the metrics that never moved.

    A metric that moves FACTOR times more than most has its own, and does not loosen the others'.
    """
    # An infinite gap of a number is a cell that only one run has, which no tolerance should excuse.
    cells = cells[(cells["gap"] < math.inf) | cells["column"].isin(OUTCOMES)]
    found = {}
    for file, own in cells.groupby("file"):
        moved = own[own["gap"] > ROUNDING]
        if len(moved):
            gaps = moved.groupby([moved["column"].map(family), "metric"])["gap"].max()
            erratic = gaps > FACTOR * gaps.groupby("column").transform("median")
            found[file] = {"columns": _widened(gaps[~erratic].groupby("column").max())}
            for metric, wide in gaps[erratic].groupby("metric"):
                found[file].setdefault("erratic", {})[metric] = _widened(wide.droplevel("metric"))
            if steady := sorted({*own["metric"]} - {*moved["metric"], ""}):
                found[file]["steady"] = steady
    return found


def _widened(gaps: "pd.Series[float]") -> dict[str, float]:
    return {str(name): float(f"{FACTOR * gap:.2g}") for name, gap in gaps.items()}


def repeated_cells(project: Path, run: str) -> pd.DataFrame:
    """The cells of `NAME[=KEPT]` beside the committed ones that it repeats."""
    name, _, kept = run.partition("=")
    return compare_cells(project / "results" / kept, project / "runs" / name / "results")


if __name__ == "__main__":
    runs = [repeated_cells(ROOT, run) for run in sys.argv[1:]]
    yaml = YAML(typ="safe", pure=True)
    yaml.width = 1000
    with (ROOT / "tolerances.yaml").open("w", encoding="utf-8") as stream:
        stream.write(f"# Written by tools/measure_spread.py, from {len(runs)} repeated run(s).\n")
        yaml.dump(tolerances(pd.concat(runs)), stream)
