"""Write tolerances.yaml from how far other runs lie from results/: `measure_spread.py NAME...`.

Those runs should differ from the default in `training_seed` and in their number of threads.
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


if __name__ == "__main__":
    runs = [
        compare_cells(ROOT / "results", ROOT / "runs" / name / "results") for name in sys.argv[1:]
    ]
    yaml = YAML(typ="safe", pure=True)
    yaml.width = 1000
    with (ROOT / "tolerances.yaml").open("w", encoding="utf-8") as stream:
        stream.write(
            f"# Written by tools/measure_spread.py, from the default and {len(runs)} other(s).\n"
        )
        yaml.dump(tolerances(pd.concat(runs)), stream)
