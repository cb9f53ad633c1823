"""Learn from repeats of a run with other training seeds: `measure_spread.py NAME[=KEPT]...`.

`runs/NAME` repeats the default, or the run that is kept in results/KEPT, such as `human`. This
rewrites the entries of tolerances.yaml for the tables that the repeats have, and keeps the tables
that claims are judged by in the repeated run's results/seeds.
"""

import math
import shutil
import sys
from pathlib import Path
from typing import Any

import pandas as pd
from ruamel.yaml import YAML

from iqabook._retired.coherence import VERDICTS
from iqabook._retired.verification import (
    DERIVED,
    NOT_CHECKED,
    OUTCOMES,
    ROUNDING,
    WIDEST,
    compare_cells,
    family,
)
from iqabook.evaluation.claims import SEEDS
from iqabook.pipeline.workspace import read_yaml

ROOT = Path(__file__).resolve().parent.parent
# A few runs understate the spread. A tolerance is FACTOR times the largest gap where that stays
# useful, and a figure is not checked if the useful limit is less than HEADROOM times the gap.
FACTOR, HEADROOM = 3, 2
# The useful limit of a figure that is no correlation, as a share of its usual size.
SHARE = 0.25
ALSO_KEPT = ("cfiqa/rated.csv", "leaderboard/leaderboard.csv")


def tolerances(cells: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """By file: the tolerance of each family of columns, and the steady and the erratic metrics."""
    # An infinite gap of a number is a cell that only one run has, which no tolerance should excuse.
    cells = cells[(cells["gap"] < math.inf) | cells["column"].isin(OUTCOMES)]
    cells = cells[~cells["column"].isin(DERIVED) & (cells["file"] != VERDICTS)]
    found: dict[str, dict[str, Any]] = {}
    for file, own in cells.groupby("file"):
        if not (own["gap"] > ROUNDING).any():
            continue
        moving = _blamed(own[own["gap"] > ROUNDING])
        entry = found[file] = {"columns": {}}
        for kind, figures in own.groupby(own["column"].map(family)):
            if figures["gap"].max() <= ROUNDING:
                continue
            limit = _useful_limit(kind, figures)
            # An erratic PLCC must not leave the same metric's SRCC unchecked.
            keys = figures["column"] if kind == "correlation" else [kind] * len(figures)
            gaps = [ROUNDING]
            for key, part in figures.groupby(pd.array(keys)):
                erratic = _blamed(part[part["gap"] * HEADROOM > limit])
                if "" in erratic:
                    entry["columns"][key] = NOT_CHECKED
                    continue
                gaps += [*part["gap"][~part[["metric", "rival"]].isin(erratic).any(axis=1)]]
                for name in erratic:
                    entry.setdefault("erratic", {}).setdefault(name, {})[key] = NOT_CHECKED
            if max(gaps) > ROUNDING:
                entry["columns"][kind] = float(f"{min(limit, FACTOR * max(gaps)):.2g}")
        if steady := sorted({*own["metric"], *own["rival"]} - moving - {""}):
            entry["steady"] = steady
    return found


def _useful_limit(kind: str, figures: pd.DataFrame) -> float:
    sizes = pd.to_numeric(figures["expected"], errors="coerce").abs().fillna(0)
    bounded = kind.startswith(("correlation", "estimate")) or sizes.max() <= 1
    return WIDEST if bounded else SHARE * sizes.median()


def _blamed(cells: pd.DataFrame) -> set[str]:
    """A few metrics of which one or another is in each of the cells' rows."""
    rows, names = [{a, b or a} for a, b in cells[["metric", "rival"]].to_numpy()], set()
    while rows:
        name = pd.Series([name for row in rows for name in row]).mode()[0]
        rows, names = [row for row in rows if name not in row], names | {name}
    return names


def repeated_cells(project: Path, run: str) -> pd.DataFrame:
    """The cells of `NAME[=KEPT]` beside the committed ones, named by their path in results/."""
    name, _, kept = run.partition("=")
    cells = compare_cells(project / "results" / kept, project / "runs" / name / "results")
    return cells.assign(file=[Path(kept, file).as_posix() for file in cells["file"]])


def keep_repeat(project: Path, run: str) -> None:
    """Copy the tables of `NAME[=KEPT]` to where verdicts look for other seeds."""
    name, _, kept = run.partition("=")
    source = project / "runs" / name
    seed = read_yaml(source / "params.yaml")["training_seed"]
    stated = read_yaml(project / "data/published/claims.yaml")
    tables = {claim["table"] for claim in stated if claim.get("needs_seeds")} | {*ALSO_KEPT}
    repeated = project / "runs" / kept if kept else project
    for results in {project / "results" / kept, repeated / "results"}:
        for table in (table for table in tables if (source / "results" / table).is_file()):
            if results.is_dir():
                (target := results / SEEDS / str(seed) / table).parent.mkdir(0o777, True, True)
                shutil.copyfile(source / "results" / table, target)
    for workspace in (project, repeated):  # their reports are now out of date
        (workspace / "build/notebooks/report/report.ipynb").unlink(missing_ok=True)


if __name__ == "__main__":
    cells = pd.concat(repeated_cells(ROOT, run) for run in sys.argv[1:])
    earlier = read_yaml(ROOT / "tolerances.yaml") or {}
    others = {file: entry for file, entry in earlier.items() if file not in {*cells["file"]}}
    yaml = YAML(typ="safe", pure=True)
    yaml.width = 1000
    with (ROOT / "tolerances.yaml").open("w", encoding="utf-8") as stream:
        stream.write(
            "# By a table's path in results/. `make spread` writes it: docs/reviewing.md.\n"
        )
        yaml.dump(others | tolerances(cells), stream)
    for run in sys.argv[1:]:
        keep_repeat(ROOT, run)
