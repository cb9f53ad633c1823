"""How well the metrics in a table agree with its opinion scores. Writes CSV, a row per metric."""

import argparse
import warnings
from collections import defaultdict
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from iqabook.cli.output import add_table_arguments, check_output, deliver
from iqabook.runtime.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from iqabook.datasets.score_tables import ScoreTable

MEAN = "(mean)"
FEWEST_ROWS = 3
DETAILS = ("comparisons", "roc_curves", "roc_tests")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("scores", type=Path, help="a CSV, TSV or xlsx table, such as `iqabook score` writes")
    add("--mos", metavar="COLUMN", help="the opinion scores (default: mos, or else dmos)")
    add("-m", "--metrics", action="append", metavar="COLUMN,…", help="(default: known names)")
    add("--group-by", metavar="COLUMN", help=f"figures for each group, and their {MEAN}")
    add("--logistic", choices=["5", "4", "none"], default="5", help="for plcc, rmse and mad")
    add("--source", metavar="COLUMN", help="what intervals resample (default: source, reference)")
    add("--resamples", type=int, default=1000, help="0 gives no intervals")
    add("--seed", type=int, default=0)
    add("--lower-is-better", metavar="COLUMN,…", default="", help="besides dmos and known metrics")
    add("--std", metavar="COLUMN", help="the ratings' standard deviation, for the ceiling and ROC")
    add("--raters", metavar="COLUMN", help="how many rated each row: a column or a number")
    add("--sem", metavar="COLUMN", help="the standard error, in place of --std and --raters")
    add("--roc", action="store_true", help="add Krasula's ROC analyses")
    add("--roc-z", type=float, default=1.959964, help="the z beyond which a pair is different")
    add("--details", type=Path, metavar="FOLDER", help="for paired tests, ROC curves and figures")
    add_table_arguments(parser)


def main(options: argparse.Namespace) -> int:
    import pandas as pd

    data, groups, signs = _read(options)
    check_output(options.output, [options.scores])
    for name in DETAILS if options.details else ():
        check_output(options.details / f"{name}.csv", [options.scores])

    parts = defaultdict(list)
    selections = {MEAN: groups.notna()}
    if options.group_by:
        selections = {group: groups == group for group in groups.unique()} | selections
    for group, rows in selections.items():
        tables = _agreement(data, rows, groups[rows], signs, options)
        if group != MEAN or not options.group_by:
            tables |= _against_noise(data, rows, tables["main"], signs, options)
        for name, table in tables.items():
            parts[name].append(table.assign(group=group))
    results = {name: pd.concat(tables, ignore_index=True) for name, tables in parts.items()}

    for name, table in results.items():
        if options.group_by:
            title = "group" if options.group_by in table else options.group_by
            table.insert(1, title, table.pop("group"))
        else:
            del table["group"]
        if data.labels:
            table["labels"] = data.labels
        if name == "main" or options.details:
            deliver(table, options.output if name == "main" else options.details / f"{name}.csv")
    if options.details and options.roc and not options.group_by:
        _draw(results, data, options)
    return 0


def _split(text: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(str.strip, text.split(",")))))


def _read(options: argparse.Namespace) -> "tuple[ScoreTable, pd.Series[str], dict[str, int]]":
    """The scores, each row's group, and the sign that each metric's correlation should have."""
    import pandas as pd

    from iqabook.datasets.score_tables import ScoreColumns, parse_scores
    from iqabook.io.tables import read_table
    from iqabook.papers.registry import EVERY_KIND

    if options.resamples < 0 or not options.roc_z > 0:
        raise InputError("--resamples must be 0 or more, and --roc-z above 0")
    required = [options.mos.lower()] if options.mos else ()
    table = read_table(options.scores, required, options.encoding)
    metrics = _split(",".join(options.metrics or [n for n in table.cells if n in EVERY_KIND]))
    if not metrics:
        raise InputError(
            f"{table.path}: give -m some of its columns: {', '.join(table.cells.columns)}"
        )
    named = ScoreColumns(options.mos, options.source, options.std, options.raters, options.sem)
    data = parse_scores(table, metrics, named)
    if options.roc and data.errors is None:
        raise InputError("--roc needs the raters' noise in every row: --std and --raters, or --sem")

    groups = pd.Series("", table.cells.index)
    if options.group_by:
        groups = table.cells[table.column(options.group_by)]
    if small := [repr(name) for name, size in groups.value_counts().items() if size < FEWEST_ROWS]:
        where = f" in each group, unlike {', '.join(small[:20])}" if options.group_by else ""
        raise InputError(f"{table.path}: a correlation needs {FEWEST_ROWS} rows{where}")

    falling = {"dmos", *map(table.column, _split(options.lower_is_better))}
    falling |= {name for name, kind in EVERY_KIND.items() if not kind.higher_is_better}
    columns = [*metrics, str(data.opinion.name)]
    return data, groups, {name: -1 if name.lower() in falling else 1 for name in columns}


def _agreement(
    data: "ScoreTable",
    rows: "pd.Series[bool]",
    folds: "pd.Series[str]",
    signs: dict[str, int],
    options: argparse.Namespace,
) -> "dict[str, pd.DataFrame]":
    from iqabook.evaluation.benchmark import Benchmark

    sources = None if data.sources is None else data.sources[rows]
    logistic: Any = None if options.logistic == "none" else int(options.logistic)
    settings = {"logistic": logistic, "resamples": options.resamples, "seed": options.seed}
    benchmark = Benchmark(data.opinion[rows], data.scores[rows], sources, folds, **settings)
    expected = {name: signs[name] * signs[str(data.opinion.name)] for name in data.scores.columns}
    table = benchmark.table().assign(pairs=rows.sum())
    backwards = [name for name, sign in expected.items() if table["srcc"][name] * sign < 0]
    if backwards and rows.all() and (options.roc or options.details):
        warnings.warn(
            f"{', '.join(backwards)} run against opinion; if that is meant, give --lower-is-better",
            stacklevel=1,
        )
    return {"main": table.reset_index(), "comparisons": benchmark.comparisons(expected)}


def _against_noise(
    data: "ScoreTable",
    rows: "pd.Series[bool]",
    table: "pd.DataFrame",
    signs: dict[str, int],
    options: argparse.Namespace,
) -> "dict[str, pd.DataFrame]":
    """The ceiling, and the ROC analyses if asked for, as more columns of the table."""
    from iqabook.evaluation.ceiling import noise_ceiling
    from iqabook.evaluation.roc import roc_analysis

    if data.errors is None:
        return {}
    opinion, errors = data.opinion[rows] * signs[str(data.opinion.name)], data.errors[rows]
    limits = noise_ceiling(opinion, errors, options.seed)
    table = table.assign(**{f"{name}_ceiling": value for name, value in limits.items()})
    if not options.roc:
        return {"main": table}
    rising = data.scores[rows] * [signs[name] for name in data.scores.columns]
    roc = roc_analysis(opinion, errors, rising, options.roc_z)
    table = table.join(roc.table, on="metric")
    return {"main": table, "roc_curves": roc.curves, "roc_tests": roc.tests}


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
