"""List the metrics: name, direction, range, minimum size, map, reference and citation."""

import argparse
import csv
import sys


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--csv", action="store_true", help="write CSV and not aligned columns")


def main(options: argparse.Namespace) -> int:
    from iqabook.papers.registry import EVERY_KIND

    rows = [("name", "direction", "range", "minimum_size", "map", "reference", "citation")]
    for name, kind in EVERY_KIND.items():
        direction = f"{'higher' if kind.higher_is_better else 'lower'} is better"
        limits = "{:g} to {:g}".format(*kind.range), str(kind.minimum_size)
        mapped = kind.has_map() if hasattr(kind, "has_map") else hasattr(kind, "quality_map")
        has_map = "yes" if mapped else "no"
        compares = "yes" if getattr(kind, "needs_reference", True) else "no"
        rows.append((name, direction, *limits, has_map, compares, kind.citation))
    if options.csv:
        csv.writer(sys.stdout, lineterminator="\n").writerows(rows)
        return 0
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip())
    return 0
