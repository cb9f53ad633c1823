"""Opinion scores from raw ratings, long or wide. Writes CSV, a row per stimulus."""

import argparse
import sys
from pathlib import Path

from iqabook.cli.output import add_table_arguments, check_output, deliver
from iqabook.runtime.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ratings", type=Path, help="a CSV, TSV or xlsx table")
    columns = parser.add_argument_group("columns, if they are not recognised")
    columns.add_argument("--stimulus", metavar="COLUMN,…", help="what names a stimulus")
    columns.add_argument("--rater", metavar="COLUMN", help="or a pattern such as 's*', if wide")
    columns.add_argument("--rating", metavar="COLUMN", help="of a long table")
    steps = parser.add_argument_group("steps, in the order in which they are taken")
    for flag, text in {
        "--screen": "reject raters by ITU-R BT.500",
        "--drop-outliers": "drop single ratings beyond BT.500's limits",
        "--remove-bias": "subtract each rater's bias, by ITU-T P.913",
        "--z-scores": "each rater's Z-scores, on 0 to 100",
        "--from-dmos": "higher ratings are worse: give MOS = max(DMOS) − DMOS",
    }.items():
        steps.add_argument(flag, action="store_true", help=text)
    parser.add_argument("--confidence", type=float, default=0.95, help="of the intervals")
    parser.add_argument("--raters-output", type=Path, help="a table of raters' bias and outliers")
    add_table_arguments(parser)


def main(options: argparse.Namespace) -> int:
    from iqabook.datasets.manifest import moved_paths
    from iqabook.datasets.opinion import (
        cleaned,
        dmos_to_mos,
        opinion_scores,
        rater_bias,
        screen_raters,
    )
    from iqabook.datasets.rating_tables import read_ratings

    keys = [name.strip() for name in (options.stimulus or "").split(",") if name.strip()]
    ratings = read_ratings(options.ratings, keys, options.rater, options.rating, options.encoding)
    for output in (options.output, options.raters_output):
        check_output(output, [options.ratings])
    if options.output is not None and options.output == options.raters_output:
        raise InputError("--output and --raters-output are the same file")
    raw = ratings.values
    chosen = {name: getattr(options, name) for name in ("screen", "drop_outliers", "remove_bias")}
    values = cleaned(raw, **chosen, z_score=options.z_scores)
    table = opinion_scores(values, options.confidence)
    if options.from_dmos:
        table = dmos_to_mos(table)

    details = ratings.details
    if options.output is not None:
        old, new = (path.resolve().parent for path in (options.ratings, options.output))
        details = moved_paths(details, old, new)
    deliver(table.join(details).reset_index(), options.output)
    if options.raters_output is not None:
        raters = screen_raters(raw).assign(bias=rater_bias(raw))
        deliver(raters.rename_axis("rater").reset_index(), options.raters_output)
    notes = [f"{len(raw)} stimuli, {raw.shape[1]} raters, {values.count().sum()} ratings used"]
    notes.append(f"ratings run from {raw.min().min():g} to {raw.max().max():g}")
    if options.screen:
        notes.append(f"rejected: {', '.join(raw.columns.difference(values.columns)) or 'nobody'}")
    if unrated := (table["raters"] == 0).sum():
        notes.append(f"{unrated} stimuli have no rating")
    print("; ".join(notes), file=sys.stderr)
    return 0
