"""How well the metrics in a table agree with its opinion scores."""

import warnings
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
import pandas as pd

from iqabook.commands.directions import refuse_backwards, table_directions
from iqabook.commands.options import (
    Column,
    Conditions,
    File,
    Folder,
    Names,
    Shell,
    Source,
    print_table,
)
from iqabook.commands.paper_tables import agreement_latex, write_for_paper
from iqabook.commands.score_input import complete_rows, metric_columns, without_copies
from iqabook.datasets.manifest import check_opinion, jod_scenes
from iqabook.evaluation.agreement import noise_ceiling
from iqabook.evaluation.benchmark import Benchmark
from iqabook.evaluation.jackknife import RELIABLE_MEANS, RELIABLE_SOURCES
from iqabook.evaluation.roc import roc_analysis
from iqabook.evaluation.score_columns import ScoreColumns, ScoreTable, parse_scores
from iqabook.io.files import check_output
from iqabook.io.selection import selected
from iqabook.io.table_output import write_table
from iqabook.io.tables import Table, as_table
from iqabook.ratings.codes import refuse_codes
from iqabook.ratings.columns import names_in
from iqabook.runtime.errors import InputError

MEAN = "(mean)"
FEWEST_ROWS = 3
DETAILS = ("comparisons", "roc_curves", "roc_tests")


def evaluate(
    scores: Source,
    metrics: Names = (),
    *,
    mos: Column = None,
    group_by: Column = None,
    within: Annotated[str | None, Shell(str, metavar="COLUMN|none")] = None,
    logistic: Annotated[Literal[4, 5] | None, Shell(int | None, metavar="5|4|none")] = 5,
    resamples: int = 1000,
    seed: int = 0,
    std: Column = None,
    raters: Annotated[str | int | None, Shell(str, metavar="COLUMN|N")] = None,
    sem: Column = None,
    roc: bool = False,
    roc_z: float = 1.959964,
    source: Column = None,
    lower_is_better: Names = (),
    higher_is_better: Names = (),
    drop_missing: bool = False,
    as_written: bool = False,
    figures: Folder = None,
    details: Folder = None,
    output: File = None,
    encoding: str | None = None,
    where: Conditions = (),
) -> pd.DataFrame:
    """A row per `metric`, with its correlations with opinion and their 95% confidence intervals.

    Args:
        scores: a table with `mos` or `dmos`, a column per metric, and each row's `reference`.
        metrics: those columns; by default, the ones that are named like known metrics.
        mos: the column of opinion scores; by default `mos`, or else `dmos`.
        group_by: a column. Each of its groups gets rows, and so does their `(mean)`.
        within: a column of scenes, for the mean of the correlations within each. No curve is
            then fitted. It is the default for values in JOD, unless it is `none`.
        logistic: the parameters of the curve before plcc, rmse and mad: 5, 4 or none.
        resamples: the most groups of scenes to leave out in turn; 0 gives no intervals.
        seed: of those groups, and of the ceiling's simulated panels.
        std: the column of the ratings' standard deviation, for the ceiling and the ROC analyses.
        raters: how many rated each row: a column or a number.
        sem: the column of the standard error, in place of those two.
        roc: add Krasula's ROC analyses.
        roc_z: the z beyond which a pair is different.
        source: the column of each row's scene; by default one such as `source` or `reference`.
            Intervals and tests need ten scenes.
        lower_is_better: such columns, besides dmos and the known metrics.
        higher_is_better: such columns, as of a dmos that rises with quality.
        drop_missing: leave out the rows that lack a score.
        as_written: count every row and number, even a reference against itself or a likely code.
        figures: a folder for the figures, as PNG and PDF.
        details: a folder for the paired tests, and the ROC curves with their figure.
        output: a file for the table: .csv, .html or .tex.
        encoding: of a table that is not Unicode, such as cp1251.
        where: use only such rows, as in `set=test`; `!=` leaves them out. There may be several.

    Example:
        >>> import iqabook, pandas as pd
        >>> table = pd.DataFrame({"mos": [1, 2, 3, 4, 5], "MS-SSIM": [0.5, 0.7, 0.6, 0.8, 0.9]})
        >>> iqabook.evaluate(table, resamples=0)[["metric", "srcc", "krcc"]]
            metric  srcc  krcc
        0  ms-ssim   0.9   0.8
    """
    if resamples < 0 or not roc_z > 0 or logistic not in (4, 5, None):
        raise InputError("--resamples must be 0 or more, --roc-z above 0, and --logistic 4 or 5")
    files = {name: Path(details, f"{name}.csv") for name in DETAILS} if details else {}
    for path in (output, figures and Path(figures, "scatter.png"), *files.values()):
        check_output(path, [] if isinstance(scores, pd.DataFrame) else [scores])
    table = selected(as_table(scores, [mos.lower()] if mos else (), encoding), where)
    rising = table_directions(table, lower_is_better, higher_is_better)
    within = within or jod_scenes(table)
    if within := None if str(within).lower() == "none" else within:
        if roc:
            raise InputError("--roc compares all pairs of rows, and so cannot go with --within")
        source, logistic = within, None
    names = metric_columns(table, metrics, rising, [mos, group_by, source, std, raters, sem])
    table = complete_rows(table, names, drop_missing)
    table = table if as_written else without_copies(table, names)
    raters = None if raters is None else str(raters)
    data = parse_scores(table, names, ScoreColumns(mos, source, std, raters, sem))
    if roc and data.errors is None:
        raise InputError("--roc needs the raters' noise in every row: --std and --raters, or --sem")
    groups = _groups(table, group_by)
    folds = _by_scene(groups, data) if within else groups
    if small := [
        str(name).strip("/") for name, size in folds.value_counts().items() if size < FEWEST_ROWS
    ]:
        which = f" in each {within or 'group'}, unlike {', '.join(small[:20])}" * any(small)
        raise InputError(f"{table.path}: a correlation needs {FEWEST_ROWS} rows{which}")
    for name, column in data.scores.items():
        if len(rows := column.index[np.isinf(column)]):
            text = f"{name} is infinite in row {', '.join(map(str, rows[:20]))}"
            warnings.warn(
                f"{table.path}: {text}, which leaves plcc, rmse and mad empty", stacklevel=2
            )
        if not as_written:
            refuse_codes(column, str(name), table.path)
    for _, own in () if as_written else data.opinion.groupby(folds):
        check_opinion(
            table, own, own.index.to_series() if data.sources is None else data.sources[own.index]
        )

    columns = [*names, str(data.opinion.name)]
    signs = {n: 1 if rising.get(n.lower(), "dmos" not in n.lower()) else -1 for n in columns}
    # The table's correlations keep their signs, and all else depends on the directions.
    if roc or details or figures or Path(output or "").suffix.lower() == ".tex":
        _check_directions(data, signs, rising, folds)
    analysis = _Analysis(data, signs, logistic, resamples, seed, roc_z, bool(within))
    results = analysis.of_groups(groups, group_by, roc)
    if output:
        grouped = results["main"].columns[1] if group_by else None
        write_for_paper(results["main"], output, agreement_latex, signs, grouped)
    for name in results.keys() & files.keys():
        write_table(results[name], files[name])
    if details and roc and not group_by:
        from iqabook.commands.figures import draw_roc

        draw_roc(Path(details), results, data)
    if figures:
        from iqabook.commands.figures import draw_agreement

        whole, rows = results, groups.notna()
        if group_by or (data.errors is not None and not roc):
            whole = analysis.agreement(rows, groups.str[:0])
            whole |= analysis.against_noise(rows, whole["main"], roc=True)
        draw_agreement(Path(figures), whole, data, signs)
    return results["main"]


def show(table: pd.DataFrame, output: Path | None) -> None:
    """Print the table unless a file has it."""
    if output is None:
        print_table(table)


def _check_directions(
    data: ScoreTable, signs: dict[str, int], stated: dict[str, bool], groups: "pd.Series[str]"
) -> None:
    """Refuse a column that is taken to point one way, where the scores suggest the other."""
    opinion, turned = str(data.opinion.name), data.scores * pd.Series(signs)[data.scores.columns]
    ranks = turned.groupby(groups).rank(pct=True)
    agreement = ranks.corrwith((data.opinion * signs[opinion]).groupby(groups).rank(pct=True))
    known = [name for name in data.scores.columns if name.lower() in stated]
    if opinion not in stated and known and (agreement[known] < 0).all():
        raise InputError(
            f"{', '.join(known)} runs against {opinion}, which may point the other way than its "
            f"name suggests; give --higher-is-better {opinion} or --lower-is-better {opinion}"
        )
    refuse_backwards(agreement, [name for name in data.scores.columns if name not in known])


def _by_scene(groups: "pd.Series[str]", data: ScoreTable) -> "pd.Series[str]":
    """Some rows' groups, each split into its scenes."""
    return groups if data.sources is None else groups + "/" + data.sources[groups.index]


def _groups(table: Table, column: str | None) -> "pd.Series[str]":
    groups = pd.Series("", table.cells.index)
    if column:
        named = (cells := table.cells[table.column(column)]) != ""
        part = replace(table, cells=table.cells[named])
        groups[named] = names_in(part, [str(cells.name)], may_be_totals=True)
    return groups


@dataclass(frozen=True)
class _Analysis:
    """Of one table. A column's sign is 1 if it rises with quality, and else −1."""

    data: ScoreTable
    signs: dict[str, int]
    logistic: Literal[4, 5] | None
    resamples: int
    seed: int
    roc_z: float
    within: bool

    @property
    def fewest_scenes(self) -> int:
        """For intervals and tests to hold their level."""
        return RELIABLE_MEANS if self.within else RELIABLE_SOURCES

    def of_groups(
        self, groups: "pd.Series[str]", column: str | None, roc: bool
    ) -> dict[str, pd.DataFrame]:
        """The `main` table, the paired `comparisons`, and any ROC tables."""
        parts, selections = defaultdict(list), {MEAN: groups.notna()}
        if column:
            selections = {group: groups == group for group in groups.unique()} | selections
        for group, rows in selections.items():
            tables = self.agreement(rows, groups[rows])
            if group != MEAN or not column:
                tables |= self.against_noise(rows, tables["main"], roc)
            for name, table in tables.items():
                parts[name].append(table.assign(group=group))
        if self.resamples and any(self.scenes(rows) is None for rows in selections.values()):
            cause = "no column names them; give --source, even if each row is its own scene"
            if self.data.sources is not None:
                cause = f"{'a group' if column else 'the table'} has fewer"
            text = f"intervals and tests are left empty: they need {self.fewest_scenes} scenes"
            warnings.warn(f"{text}, and {cause}", stacklevel=3)
        results = {name: pd.concat(tables, ignore_index=True) for name, tables in parts.items()}
        for table in results.values():
            group_names = table.pop("group")
            if column:
                table.insert(1, "group" if column in table else column, group_names)
            if self.data.labels:
                table["labels"] = self.data.labels
        return results

    def scenes(self, rows: "pd.Series[bool]") -> "pd.Series[str] | None":
        """Those of some rows, if there are enough."""
        sources = self.data.sources
        count = 0 if sources is None else min(sources[rows].nunique(), self.resamples)
        return sources[rows] if sources is not None and count >= self.fewest_scenes else None

    def agreement(
        self, rows: "pd.Series[bool]", folds: "pd.Series[str]"
    ) -> dict[str, pd.DataFrame]:
        """The `main` table and the paired `comparisons`."""
        data, signs, scenes = self.data, self.signs, self.scenes(rows)
        benchmark = Benchmark(
            data.opinion[rows],
            data.scores[rows],
            scenes,
            _by_scene(folds, data) if self.within else folds,
            logistic=self.logistic,
            resamples=0 if scenes is None else self.resamples,
            seed=self.seed,
        )
        expected = {
            name: signs[name] * signs[str(data.opinion.name)] for name in data.scores.columns
        }
        table = benchmark.table().assign(pairs=rows.sum())
        if self.within:  # with no curve, the errors would be between unlike units
            table = table.drop(columns=table.filter(regex="^rmse|mad").columns)
        return {"main": table.reset_index(), "comparisons": benchmark.comparisons(expected)}

    def against_noise(
        self, rows: "pd.Series[bool]", table: pd.DataFrame, roc: bool
    ) -> dict[str, pd.DataFrame]:
        """The ceiling, and the ROC analyses if asked for, as more columns of the table."""
        data, signs = self.data, self.signs
        if data.errors is None or self.within:
            return {}
        opinion, errors = data.opinion[rows] * signs[str(data.opinion.name)], data.errors[rows]
        limits = noise_ceiling(opinion, errors, self.seed)
        table = table.assign(**{f"{name}_ceiling": value for name, value in limits.items()})
        if not roc:
            return {"main": table}
        rising = data.scores[rows] * [signs[name] for name in data.scores.columns]
        found = roc_analysis(opinion, errors, rising, self.roc_z, self.scenes(rows))
        table = table.join(found.table, on="metric")
        return {"main": table, "roc_curves": found.curves, "roc_tests": found.tests}
