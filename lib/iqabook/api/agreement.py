"""How well the metrics in a table agree with its opinion scores."""

import warnings
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.api.listing import Names, direction, table_directions
from iqabook.api.paper_tables import agreement_latex, write_for_paper
from iqabook.api.score_input import complete_rows, metric_columns, warn_of_doubtful_rows
from iqabook.evaluation.benchmark import Benchmark
from iqabook.evaluation.ceiling import noise_ceiling
from iqabook.evaluation.jackknife import FEWEST_SOURCES, RELIABLE_SOURCES
from iqabook.evaluation.roc import roc_analysis
from iqabook.evaluation.score_columns import ScoreColumns, ScoreTable, parse_scores
from iqabook.io.files import PathLike, check_output
from iqabook.io.selection import Where, selected
from iqabook.io.tables import as_table
from iqabook.runtime.errors import InputError

MEAN = "(mean)"
FEWEST_ROWS = 3


@dataclass(frozen=True)
class Settings:
    """The options of `iqabook evaluate`."""

    metrics: Names = ()
    mos: str | None = None
    group_by: str | None = None
    source: str | None = None
    std: str | None = None
    raters: str | int | None = None
    sem: str | None = None
    lower_is_better: Names = ()
    higher_is_better: Names = ()
    drop_missing: bool = False
    logistic: int | None = 5
    resamples: int = 1000
    seed: int = 0
    roc: bool = False
    roc_z: float = 1.959964
    encoding: str | None = None
    figures: PathLike | None = None
    output: PathLike | None = None
    where: Where = ()


def evaluate(scores: pd.DataFrame | PathLike, metrics: Names = (), **options: Any) -> pd.DataFrame:
    """A row per `metric`, with its correlations with opinion and their 95% confidence intervals.

    Args:
        scores: a table with `mos` or `dmos`, a column per metric, and each row's `reference`.
        metrics: those columns; by default, the ones that are named like known metrics.
        options: those of `iqabook evaluate`, such as `mos="opinion"`, `group_by="distortion"`,
            `figures="figures/"` or `output="table.tex"`.

    Example:
        >>> import iqabook, pandas as pd
        >>> table = pd.DataFrame({"mos": [1, 2, 3, 4, 5], "MS-SSIM": [0.5, 0.7, 0.6, 0.8, 0.9]})
        >>> iqabook.evaluate(table, resamples=0)[["metric", "srcc", "krcc"]]
            metric  srcc  krcc
        0  ms-ssim   0.9   0.8
    """
    return all_tables(scores, Settings(metrics, **options))[0]["main"]


def all_tables(
    scores: pd.DataFrame | PathLike, settings: Settings
) -> tuple[dict[str, pd.DataFrame], ScoreTable]:
    """The `main` table, the paired `comparisons` and any ROC tables; and the scores as read."""
    inputs = [] if isinstance(scores, pd.DataFrame) else [Path(scores)]
    check_output(settings.output, inputs)
    check_output(settings.figures and Path(settings.figures, "scatter.png"), inputs)
    data, groups, signs = _read(scores, settings)
    parts = defaultdict(list)
    selections = {MEAN: groups.notna()}
    if settings.group_by:
        selections = {group: groups == group for group in groups.unique()} | selections
    counts = {}
    for group, rows in selections.items():
        tables, counts[group] = _agreement(data, rows, groups[rows], signs, settings)
        if group != MEAN or not settings.group_by:
            tables |= _against_noise(data, rows, tables["main"], signs, settings)
        for name, table in tables.items():
            parts[name].append(table.assign(group=group))
    if settings.resamples and (fewest := min(counts.values())) < RELIABLE_SOURCES:
        where = " in a group" if settings.group_by else ""
        effect = "not to be trusted" if fewest >= FEWEST_SOURCES else "left empty"
        warnings.warn(
            f"too few scenes: confidence intervals and tests need {RELIABLE_SOURCES} to be "
            f"reliable, and with {fewest}{where} they are {effect}",
            stacklevel=2,
        )
    results = {name: pd.concat(tables, ignore_index=True) for name, tables in parts.items()}
    for table in results.values():
        group_names = table.pop("group")
        if settings.group_by:
            table.insert(
                1, "group" if settings.group_by in table else settings.group_by, group_names
            )
        if data.labels:
            table["labels"] = data.labels
    if settings.output:
        grouped = results["main"].columns[1] if settings.group_by else None
        write_for_paper(results["main"], settings.output, agreement_latex, signs, grouped)
    if settings.figures:
        from iqabook.api.agreement_figures import draw_agreement

        whole = results
        if settings.group_by or (data.errors is not None and not settings.roc):
            rows, with_roc = groups.notna(), replace(settings, roc=data.errors is not None)
            whole = _agreement(data, rows, groups.str[:0], signs, settings)[0]
            whole |= _against_noise(data, rows, whole["main"], signs, with_roc)
        draw_agreement(Path(settings.figures), whole, data, signs)
    return results, data


def _read(
    scores: pd.DataFrame | PathLike, settings: Settings
) -> "tuple[ScoreTable, pd.Series[str], dict[str, int]]":
    """The scores, each row's group, and for each column 1 if it rises with quality, or else −1."""
    if settings.resamples < 0 or not settings.roc_z > 0 or settings.logistic not in (4, 5, None):
        raise InputError("--resamples must be 0 or more, --roc-z above 0, and --logistic 4 or 5")
    table = as_table(scores, [settings.mos.lower()] if settings.mos else (), settings.encoding)
    table = selected(table, settings.where)
    rising = table_directions(table, settings.lower_is_better, settings.higher_is_better)
    used = [getattr(settings, n) for n in ("mos", "group_by", "source", "std", "raters", "sem")]
    metrics = metric_columns(table, settings.metrics, rising, used)
    table = complete_rows(table, metrics, settings.drop_missing)
    raters = None if settings.raters is None else str(settings.raters)
    named = ScoreColumns(settings.mos, settings.source, settings.std, raters, settings.sem)
    data = parse_scores(table, metrics, named)
    if settings.roc and data.errors is None:
        raise InputError("--roc needs the raters' noise in every row: --std and --raters, or --sem")
    warn_of_doubtful_rows(table, data, with_intervals=settings.resamples > 0)

    groups = pd.Series("", table.cells.index)
    if settings.group_by:
        groups = table.cells[table.column(settings.group_by)]
    if small := [repr(name) for name, size in groups.value_counts().items() if size < FEWEST_ROWS]:
        where = f" in each group, unlike {', '.join(small[:20])}" if settings.group_by else ""
        raise InputError(f"{table.path}: a correlation needs {FEWEST_ROWS} rows{where}")

    columns = [*metrics, str(data.opinion.name)]
    signs = {n: 1 if rising.get(n.lower(), "dmos" not in n.lower()) else -1 for n in columns}
    return data, groups, signs


def _agreement(
    data: ScoreTable,
    rows: "pd.Series[bool]",
    folds: "pd.Series[str]",
    signs: dict[str, int],
    settings: Settings,
) -> tuple[dict[str, pd.DataFrame], int]:
    """Two tables, and the number of scenes that their intervals rest on."""
    sources = None if data.sources is None else data.sources[rows]
    given: dict[str, Any] = {n: getattr(settings, n) for n in ("logistic", "resamples", "seed")}
    benchmark = Benchmark(data.opinion[rows], data.scores[rows], sources, folds, **given)
    opinion = str(data.opinion.name)
    expected = {name: signs[name] * signs[opinion] for name in data.scores.columns}
    table = benchmark.table().assign(pairs=rows.sum())
    backwards = [name for name, sign in expected.items() if table["srcc"][name] * sign < 0]
    if backwards and rows.all():
        known = {name for name in expected if direction(name) is not None}
        trend, option = ("rises", "higher") if signs[opinion] < 0 else ("falls", "lower")
        advice = "if lower is better in them, give them to --lower-is-better"
        if known and known <= {*backwards}:
            advice = f"if this {opinion} {trend} with quality, give --{option}-is-better {opinion}"
        warnings.warn(f"{', '.join(backwards)} run against opinion; {advice}", stacklevel=2)
    tables = {"main": table.reset_index(), "comparisons": benchmark.comparisons(expected)}
    return tables, min(benchmark.sources, settings.resamples)


def _against_noise(
    data: ScoreTable,
    rows: "pd.Series[bool]",
    table: pd.DataFrame,
    signs: dict[str, int],
    settings: Settings,
) -> dict[str, pd.DataFrame]:
    """The ceiling, and the ROC analyses if asked for, as more columns of the table."""
    if data.errors is None:
        return {}
    opinion, errors = data.opinion[rows] * signs[str(data.opinion.name)], data.errors[rows]
    limits = noise_ceiling(opinion, errors, settings.seed)
    table = table.assign(**{f"{name}_ceiling": value for name, value in limits.items()})
    if not settings.roc:
        return {"main": table}
    rising = data.scores[rows] * [signs[name] for name in data.scores.columns]
    roc = roc_analysis(opinion, errors, rising, settings.roc_z)
    table = table.join(roc.table, on="metric")
    return {"main": table, "roc_curves": roc.curves, "roc_tests": roc.tests}
