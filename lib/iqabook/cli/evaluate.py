"""How well the metrics in a table agree with its opinion scores. A row per metric."""

import argparse
from pathlib import Path

from iqabook.cli.output import add_metric_columns, add_table_arguments, deliver, settings_of
from iqabook.io.files import check_output

MEAN = "(mean)"
DETAILS = ("comparisons", "roc_curves", "roc_tests")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_metric_columns(parser)
    add = parser.add_argument
    add("--mos", metavar="COLUMN", help="the opinion scores (default: mos, or else dmos)")
    add("--group-by", metavar="COLUMN", help=f"figures for each group, and their {MEAN}")
    add("--logistic", choices=["5", "4", "none"], default="5", help="for plcc, rmse and mad")
    add("--resamples", type=int, default=1000, help="groups to leave out, at most; 0: no intervals")
    add("--seed", type=int, default=0)
    add("--std", metavar="COLUMN", help="the ratings' standard deviation, for the ceiling and ROC")
    add("--raters", metavar="COLUMN", help="how many rated each row: a column or a number")
    add("--sem", metavar="COLUMN", help="the standard error, in place of --std and --raters")
    add("--roc", action="store_true", help="add Krasula's ROC analyses")
    add("--roc-z", type=float, default=1.959964, help="the z beyond which a pair is different")
    add("--details", type=Path, metavar="FOLDER", help="for paired tests, ROC curves and figures")
    add_table_arguments(parser)


def main(options: argparse.Namespace) -> int:
    from iqabook.api.agreement import Settings, all_tables

    for name in DETAILS if options.details else ():
        check_output(options.details / f"{name}.csv", [options.scores])
    logistic = None if options.logistic == "none" else int(options.logistic)
    metrics = ",".join(options.metrics or [])
    settings = settings_of(Settings, options, metrics=metrics, logistic=logistic)
    results, data = all_tables(options.scores, settings)
    if options.output is None:
        deliver(results["main"], None)
    for name in results.keys() & DETAILS if options.details else ():
        deliver(results[name], options.details / f"{name}.csv")
    if options.details and options.roc and not options.group_by:
        from iqabook.api.agreement_figures import draw_roc

        draw_roc(options.details, results, data)
    return 0
