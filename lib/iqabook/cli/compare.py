"""Which codec or restoration method is best. A row per method and metric."""

import argparse
import sys
from pathlib import Path

from iqabook.cli.output import add_metric_columns, add_table_arguments, deliver, settings_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_metric_columns(parser)
    add = parser.add_argument
    add("--by", default="method", metavar="COLUMN", help="names the methods (default: method)")
    add("--rate", metavar="COLUMN", help="such as bpp: add Bjøntegaard's difference in rate")
    add("--anchor", metavar="METHOD", help="the one to compare with (default: the first)")
    add("--details", type=Path, metavar="FOLDER", help="for the paired tests of all two methods")
    add_table_arguments(parser)


def main(options: argparse.Namespace) -> int:
    from iqabook.api.comparing import Settings, compare

    settings = settings_of(Settings, options, metrics=",".join(options.metrics or []))
    table = compare(options.scores, **vars(settings))
    if options.output is None:
        if sys.stdout.isatty():  # so that a row fits on one line
            table["metric"] += table.pop("higher_is_better").map({True: " ↑", False: " ↓"})
            table = table.drop(columns=["anchor", "p"], errors="ignore")
        deliver(table, None)
    return 0
