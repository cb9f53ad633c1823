"""How well the metrics in a table agree with its opinion scores. Writes CSV, a row per metric."""

import argparse
import warnings
from dataclasses import fields
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from iqabook.cli.output import add_table_arguments, deliver
from iqabook.io.files import check_output

if TYPE_CHECKING:
    import pandas as pd

    from iqabook.evaluation.score_columns import ScoreTable

MEAN = "(mean)"
DETAILS = ("comparisons", "roc_curves", "roc_tests")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("scores", type=Path, help="a CSV, TSV or xlsx table, such as `iqabook score` writes")
    add("--mos", metavar="COLUMN", help="the opinion scores (default: mos, or else dmos)")
    add("-m", "--metrics", action="append", metavar="COLUMN,…", help="(default: known names)")
    add("--group-by", metavar="COLUMN", help=f"figures for each group, and their {MEAN}")
    add("--logistic", choices=["5", "4", "none"], default="5", help="for plcc, rmse and mad")
    add("--source", metavar="COLUMN", help="each row's scene (default: source, reference)")
    add("--resamples", type=int, default=1000, help="groups to leave out, at most; 0: no intervals")
    add("--seed", type=int, default=0)
    add("--lower-is-better", metavar="COLUMN,…", default="", help="besides dmos and known metrics")
    add("--higher-is-better", metavar="COLUMN,…", default="", help="such as a dmos that rises")
    add("--drop-missing", action="store_true", help="leave out the rows that lack a score")
    add("--std", metavar="COLUMN", help="the ratings' standard deviation, for the ceiling and ROC")
    add("--raters", metavar="COLUMN", help="how many rated each row: a column or a number")
    add("--sem", metavar="COLUMN", help="the standard error, in place of --std and --raters")
    add("--roc", action="store_true", help="add Krasula's ROC analyses")
    add("--roc-z", type=float, default=1.959964, help="the z beyond which a pair is different")
    add("--details", type=Path, metavar="FOLDER", help="for paired tests, ROC curves and figures")
    add_table_arguments(parser)


def main(options: argparse.Namespace) -> int:
    from iqabook.api.agreement import Settings, all_tables

    check_output(options.output, [options.scores])
    for name in DETAILS if options.details else ():
        check_output(options.details / f"{name}.csv", [options.scores])
    given = {field.name: getattr(options, field.name) for field in fields(Settings)}
    given["metrics"] = ",".join(options.metrics or [])
    given["logistic"] = None if options.logistic == "none" else int(options.logistic)
    results, data = all_tables(options.scores, Settings(**given))
    for name, table in results.items():
        if name == "main" or options.details:
            deliver(table, options.output if name == "main" else options.details / f"{name}.csv")
    if options.details and options.roc and not options.group_by:
        _draw(results, data, options)
    return 0


def _draw(
    results: "dict[str, pd.DataFrame]", data: "ScoreTable", options: argparse.Namespace
) -> None:
    if find_spec("seaborn") is None:
        warnings.warn("roc.png needs the workbook extra, for matplotlib and seaborn", stacklevel=1)
        return
    import matplotlib

    from iqabook.datasets.manifest import LABEL_KINDS
    from iqabook.plots.roc import roc_panels, roc_size
    from iqabook.plots.style import figure

    matplotlib.use("agg")
    table = results["main"].set_index("metric")
    caption = ", ".join(filter(None, [options.scores.name, LABEL_KINDS.get(data.labels or "")]))
    with figure(options.details / "roc.png", roc_size(table), "ROC analysis", caption) as canvas:
        roc_panels(canvas, table, results["roc_curves"], results["roc_tests"])
