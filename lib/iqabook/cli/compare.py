"""Which codec or restoration method is best. A row per method and metric."""

import argparse
import math
import sys
from pathlib import Path
from typing import Any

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
    rivals = table[table.iloc[:, 0] != table["anchor"]].to_dict("records")
    findings = [_in_words(row, row[table.columns[0]]) for row in rivals]
    if options.output is None:
        if sys.stdout.isatty():  # so that a row fits on one line
            table["metric"] += table.pop("higher_is_better").map({True: " ↑", False: " ↓"})
            table = table.drop(columns=["anchor", "p"], errors="ignore")
        deliver(table, None)
    for line in findings:
        print(line, file=sys.stderr)
    return 0


def _in_words(row: Any, method: str) -> str:
    """How a method stands to the anchor: by its BD-rate if that was asked for."""
    anchor, is_rate = row["anchor"], "bd_rate" in row
    value = row["bd_rate" if is_rate else "difference"]
    if math.isnan(row["bd_rate_low" if is_rate else "q"]):
        finding = f"cannot be tested against {anchor}"
    elif is_rate and (row["bd_rate_low"] > 0 or row["bd_rate_high"] < 0):
        finding = f"needs {abs(value):.1f}% {'more' if value > 0 else 'fewer'} bits than {anchor}"
    elif not is_rate and row["q"] < 0.05:
        side = "better" if (value > 0) == row["higher_is_better"] else "worse"
        finding = f"is {side} than {anchor} by {abs(value):.3g}"
    else:
        finding = f"does not clearly differ from {anchor}" + " in its rate" * is_rate
    return f"By {row['metric']}, {method} {finding}."
