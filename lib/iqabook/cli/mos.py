"""Opinion scores from raw ratings. A row per stimulus."""

import argparse
import sys
from pathlib import Path

from iqabook.cli.output import add_table_arguments, deliver
from iqabook.io.files import check_output
from iqabook.runtime.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ratings", type=Path, nargs="+", help="CSV, TSV, xlsx or JSON tables")
    columns = parser.add_argument_group("columns, if they are not recognised")
    text = "a row for each rating, stimulus or rater, or each stimulus's counts of the grades"
    columns.add_argument("--layout", choices=["long", "wide", "by-rater", "counts"], help=text)
    text = "what names a stimulus; if by-rater, the stimuli's own columns"
    columns.add_argument("--stimulus", metavar="COLUMN,…", default="", help=text)
    columns.add_argument("--rater", metavar="COLUMN", help="if wide, all of them: ann,bob or 's*'")
    columns.add_argument("--rating", metavar="COLUMN", help="of a long table")
    columns.add_argument("--counts", metavar="COLUMN,…", help="of each grade: bad,poor,… or 'c?'")
    columns.add_argument("--reference", metavar="COLUMN", help="names each hidden reference")
    text = "the ends of the rating scale; any other number counts as no answer"
    parser.add_argument("--scale", nargs=2, type=float, metavar=("LOWEST", "HIGHEST"), help=text)
    steps = parser.add_argument_group("steps, in the order in which they are taken")
    for flag, text in {
        "--screen": "reject raters by ITU-R BT.500",
        "--drop-outliers": "drop single ratings beyond BT.500's limits",
        "--remove-bias": "subtract each rater's bias, by ITU-T P.913",
        "--hidden-reference": "give DMOS: each rater's rating of the reference less the stimulus's",
        "--z-scores": "each rater's Z-scores, on 0 to 100",
        "--from-dmos": "higher ratings are worse: give MOS = max(DMOS) − DMOS",
    }.items():
        steps.add_argument(flag, action="store_true", help=text)
    parser.add_argument("--confidence", type=float, default=0.95, help="of the intervals")
    parser.add_argument("--raters-output", type=Path, help="a table of raters' bias and outliers")
    add_table_arguments(parser)


def main(options: argparse.Namespace) -> int:
    from iqabook.api.opinion_scores import read_studies, summarised, treated
    from iqabook.datasets.manifest import moved_paths
    from iqabook.ratings.opinion import rater_bias, screen_raters

    named = ("rater", "rating", "layout", "counts", "encoding", "scale", "where")
    ratings = read_studies(
        options.ratings, options.stimulus, **{n: getattr(options, n) for n in named}
    )
    for output in (options.output, options.raters_output):
        check_output(output, options.ratings)
    if options.output is not None and options.output == options.raters_output:
        raise InputError("--output and --raters-output are the same file")
    if ratings.anonymous and options.raters_output:
        raise InputError("counts do not say who gave each rating, so there is no --raters-output")
    raw, hidden = ratings.values, options.reference or options.hidden_reference
    chosen = {name: getattr(options, name) for name in ("screen", "drop_outliers", "remove_bias")}
    values = treated(ratings, hidden, options.z_scores, **chosen)
    table = summarised(values, options.confidence, bool(hidden), options.from_dmos)

    details = ratings.details
    if options.output is not None:
        old, new = (path.resolve().parent for path in (options.ratings[0], options.output))
        details = moved_paths(details, old, new)
    deliver(table.join(details).reset_index(), options.output)
    if options.raters_output is not None:
        raters = screen_raters(raw).assign(bias=rater_bias(raw))
        deliver(raters.rename_axis("rater").reset_index(), options.raters_output)
    notes = [
        f"{len(raw.stimuli)} stimuli, {len(raw.raters)} raters, {len(values.value)} ratings used"
    ]
    notes.append("ratings run from {:g} to {:g}".format(*ratings.span))
    if options.screen:
        notes.append(f"rejected: {', '.join(raw.raters.difference(values.raters)) or 'nobody'}")
    if unrated := (table["raters"] == 0).sum():
        notes.append(f"{unrated} stimuli have no rating")
    print(ratings.reading, "; ".join(notes), sep="\n", file=sys.stderr)
    return 0
