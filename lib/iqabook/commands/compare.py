"""Which codec or restoration method is best."""

import math
import sys
import warnings
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from iqabook.commands.directions import table_directions
from iqabook.commands.options import Column, Conditions, File, Folder, Names, Source, print_table
from iqabook.commands.paper_tables import methods_latex, write_for_paper
from iqabook.commands.score_input import complete_rows, metric_columns
from iqabook.evaluation.methods import bd_rate, paired_differences, scene_mean
from iqabook.evaluation.score_columns import SOURCE_NAMES
from iqabook.io.files import check_output
from iqabook.io.selection import selected
from iqabook.io.table_output import write_table
from iqabook.io.tables import Table, as_table
from iqabook.ratings.codes import warn_of_codes
from iqabook.runtime.errors import InputError, listing

PICTURE_NAMES = ("image", "picture", "file", "filename", "name", "sequence")
# With less, a BD-rate describes only an end of each curve.
THIN_OVERLAP = 0.5


@dataclass(frozen=True)
class Study:
    """Aligned columns of a table, with each metric's direction and the method to compare with."""

    table: Table
    methods: "pd.Series[str]"
    scenes: "pd.Series[str]"
    scores: pd.DataFrame
    rates: "pd.Series[float] | None"
    rising: dict[str, bool]
    anchor: str

    @property
    def shared(self) -> "pd.Series[bool]":
        """By scene, whether every method has it."""
        return pd.crosstab(self.scenes, self.methods).all(axis=1)


def compare(
    scores: Source,
    by: str = "method",
    metrics: Names = (),
    *,
    rate: Column = None,
    anchor: str | None = None,
    source: Column = None,
    lower_is_better: Names = (),
    higher_is_better: Names = (),
    drop_missing: bool = False,
    figures: Folder = None,
    details: Folder = None,
    output: File = None,
    encoding: str | None = None,
    where: Conditions = (),
) -> pd.DataFrame:
    """A row per method and `metric`: its `mean`, and its paired `difference` from the `anchor`.

    The 95% confidence intervals are over scenes, and `q` is the corrected p-value. With a rate,
    `bd_rate` is the percentage of bits that a method needs beyond the anchor's for equal quality.

    Args:
        scores: a table such as `score` gives, with each row's method and `reference`.
        by: the column that names the methods.
        metrics: columns of scores; by default, the ones that are named like known metrics.
        rate: a column such as bpp, which adds Bjøntegaard's difference in rate.
        anchor: the method to compare with; by default the first.
        source: the column of each row's scene; by default `source` or `reference`.
        lower_is_better: such columns, besides dmos and the known metrics.
        higher_is_better: such columns, as of a dmos that rises with quality.
        drop_missing: leave out the rows that lack a score.
        figures: a folder for the figures, as PNG and PDF.
        details: a folder for the paired tests of every two methods.
        output: a file for the table: .csv, .html or .tex.
        encoding: of a table that is not Unicode, such as cp1251.
        where: use only such rows, as in `set=test`; `!=` leaves them out. There may be several.

    Example:
        >>> import iqabook, pandas as pd
        >>> old = pd.DataFrame({"scene": [*"aabb"], "bpp": [1, 2, 1, 3], "psnr": [30, 35, 28, 34]})
        >>> both = [old.assign(codec="old"), old.assign(codec="new", bpp=0.8 * old["bpp"])]
        >>> iqabook.compare(pd.concat(both), "codec", rate="bpp")[["codec", "bd_rate"]].round(1)
          codec  bd_rate
        0   old      0.0
        1   new    -20.0
    """
    tests = details and Path(details, "comparisons.csv")
    for path in (output, tests, figures and Path(figures, "a.png")):
        check_output(path, [] if isinstance(scores, pd.DataFrame) else [scores])
    table = selected(as_table(scores, encoding=encoding), where)
    by, rate = table.column(by), rate and table.column(rate)
    rising = table_directions(table, lower_is_better, higher_is_better)
    rising = {"mos": True, "dmos": False} | rising
    names = metric_columns(table, metrics, rising, [by, rate, source])
    if unknown := [name for name in names if table.column(name) not in rising]:
        text = "is taken to be better when higher; if not, give it to --lower-is-better"
        warnings.warn(f"{', '.join(unknown)} {text}", stacklevel=2)
    table = complete_rows(table, [*names, *filter(None, [rate])], drop_missing)
    study = _study(table, {n: rising.get(n.lower(), True) for n in names}, by, rate, source, anchor)

    parts, pairs = zip(*(_of_metric(study, name) for name in names), strict=True)
    result = pd.concat(parts).rename_axis(by).reset_index()
    if output:
        write_for_paper(result, output, methods_latex, study.rising)
    if tests:
        write_table(pd.concat(pairs), tests)
    if figures:
        from iqabook.commands.figures import draw_comparison

        home = scores.attrs.get("folder") if isinstance(scores, pd.DataFrame) else table.path.parent
        draw_comparison(Path(figures), result, study, Path(home or "."))
    return result


def show(table: pd.DataFrame, output: Path | None) -> None:
    """Print the table unless a file has it, and say how each method stands to the anchor."""
    rivals = table[table.iloc[:, 0] != table["anchor"]].to_dict("records")
    findings = [_in_words(row, row[table.columns[0]]) for row in rivals]
    if output is None:
        if sys.stdout.isatty():  # so that a row fits on one line
            table["metric"] += table.pop("higher_is_better").map({True: " ↑", False: " ↓"})
            table = table.drop(columns=["anchor", "p"], errors="ignore")
        print_table(table)
    for line in findings:
        print(line, file=sys.stderr)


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


def _study(
    table: Table,
    rising: dict[str, bool],
    by: str,
    rate: str | None,
    source: str | None,
    anchor: str | None,
) -> Study:
    """Of the metrics in `rising`, with a warning for all that makes the comparison doubtful."""
    if by in ("metric", "mean", "low", "high", "scenes", "anchor", "difference", "p", "q"):
        raise InputError(f"the result has a column {by} of its own: rename that of the methods")
    methods, scenes = _filled(table, by), _filled(table, _scene_column(table, by, source))
    values = pd.DataFrame({n: table.numbers(table.column(n), infinite=True) for n in rising})
    for name, column in values.items():
        warn_of_codes(column, str(name), table.path)
    rates = table.numbers(rate, lowest=0).rename(rate) if rate else None
    if rates is not None and (rates == 0).any():
        raise InputError(f"{table.path}: row {rates.idxmin()} has a {rate} of 0")
    known = [*methods.unique()]
    if anchor is not None and str(anchor) not in known:
        raise InputError(f"the anchor {anchor} is no {by}; there are {', '.join(known[:50])}")
    _warn_of_gaps(methods, scenes, rates is not None)
    if rates is None and "bpp" in table.cells and by != "bpp":
        _warn_of_sizes(methods, scenes, pd.to_numeric(table.with_decimal_points()["bpp"], "coerce"))
    for name in (name for name in rising if np.isinf(values[name]).any()):
        text = "is infinite for exact copies, which leaves those methods' intervals and tests empty"
        warnings.warn(f"{name} {text}", stacklevel=3)
    anchor = known[0] if anchor is None else str(anchor)
    return Study(table, methods, scenes, values, rates, rising, anchor)


def _scene_column(table: Table, by: str, given: str | None) -> str:
    usual = (own for own in (*SOURCE_NAMES, *PICTURE_NAMES) if own in table.cells and own != by)
    if not (found := table.column(given) if given else next(usual, None)):
        others = ", ".join(table.cells.columns)
        raise InputError(f"{table.path}: give --source the column of the scenes, from {others}")
    return found


def _filled(table: Table, column: str) -> "pd.Series[str]":
    cells = table.cells[column]
    if empty := [f"row {row}" for row in cells.index[cells == ""]]:
        raise InputError(f"{table.path}: {column} is empty in:{listing(empty, 20)}")
    return cells


def _warn_of_gaps(methods: "pd.Series[str]", scenes: "pd.Series[str]", has_rates: bool) -> None:
    counts = pd.crosstab(scenes, methods)
    lacking = [
        f"{method} lacks {len(absent)} of {len(counts)}: {', '.join(absent[:5])}"
        for method, own in counts.items()
        if (absent := [*own.index[own == 0]])
    ]
    if lacking:
        shared = int(counts.all(axis=1).sum())
        means = f"the {shared} scenes that all have" if shared > 1 else "each method's own scenes"
        text = f"means are over {means}, and differences over those that both have"
        warnings.warn(f"some methods lack scenes; {text}:{listing(lacking)}", stacklevel=4)
    if not has_rates and (uneven := counts.index[counts[counts > 0].nunique(axis=1) > 1]).size:
        text = "scenes, the methods have unequal numbers of rows, which are averaged"
        warnings.warn(f"in {len(uneven)} {text}; the first is {uneven[0]}", stacklevel=4)
    if len(counts) < 2:
        warnings.warn("there is only one scene, so there are no intervals or tests", stacklevel=4)


def _warn_of_sizes(
    methods: "pd.Series[str]", scenes: "pd.Series[str]", rates: "pd.Series[float]"
) -> None:
    means = rates.groupby(methods, sort=False).mean().dropna()
    sizes = ", ".join(f"{method} has {own:.3g}" for method, own in means.items())
    remedy = "--rate bpp does"
    if rates.groupby([methods, scenes]).nunique().max() < 2:
        remedy += ", once each codec has files at several settings"
    if sizes:
        text = f"the means take no account of the files' sizes ({sizes} bits per pixel)"
        warnings.warn(f"{text}; {remedy}", stacklevel=4)


def _of_metric(study: Study, name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Its rows of the result, by method; and all its paired differences."""
    order = dict.fromkeys([study.anchor, *study.methods])
    means = study.scores[name].groupby([study.scenes, study.methods]).mean().unstack()[[*order]]
    shared = means.dropna() if len(means.dropna()) > 1 else means
    table = pd.DataFrame([scene_mean(own) for _, own in shared.items()], shared.columns)
    table.insert(0, "metric", name)
    # Backwards, so that the anchor is the one that is subtracted.
    pairs = paired_differences(means.iloc[:, ::-1])
    own = pairs[pairs["rival"] == study.anchor].set_index("method").drop(columns="rival")
    own = own.rename(columns={"low": "difference_low", "high": "difference_high"})
    table = table.assign(higher_is_better=study.rising[name], anchor=study.anchor)
    table = table.join(own.drop(columns="scenes").astype(float))
    if study.rates is not None:
        table = table.join(_bd_rates(study, name))
    return table, pairs.iloc[::-1].assign(metric=name)


def _bd_rates(study: Study, name: str) -> pd.DataFrame:
    """By method, the mean over scenes of each scene's BD-rate against the anchor."""
    quality = study.scores[name] * (1 if study.rising[name] else -1)
    points = pd.DataFrame({"rate": study.rates, "quality": quality})
    curves: dict[Any, dict[Any, Any]] = defaultdict(dict)
    for (method, scene), part in points.groupby([study.methods, study.scenes]):
        curves[method][scene] = part["rate"], part["quality"]
    anchor = curves.pop(study.anchor)
    rows = {study.anchor: {"mean": 0.0, "low": math.nan, "high": math.nan, "scenes": len(anchor)}}
    for method, own in curves.items():
        found, faults = [], defaultdict(list)
        for scene in (scene for scene in own if scene in anchor):
            try:
                found.append(bd_rate(anchor[scene], own[scene]))
            except InputError as fault:
                faults[str(fault)].append(scene)
        values, overlaps = np.reshape(found, (-1, 2)).T
        # A minority of the scenes would be a biased sample of them.
        enough = len(values) > sum(map(len, faults.values()))
        rows[method] = scene_mean(pd.Series(values if enough else [], dtype=float))
        where = f"{name}, {method} against {study.anchor}"
        if faults or not enough:
            causes = [
                f"{why} in {len(own)} of the scenes, such as {own[0]}"
                for why, own in faults.items()
            ]
            effect = "bd_rate leaves out some scenes" if enough else "there is no bd_rate"
            warnings.warn(
                f"{where}: {effect}:{listing(causes or ['no shared scene'])}", stacklevel=4
            )
        if enough and overlaps.mean() < THIN_OVERLAP:
            text = f"the curves share only {overlaps.mean():.0%} of their range of quality"
            warnings.warn(f"{where}: {text}, and bd_rate describes only that part", stacklevel=4)
    table = pd.DataFrame.from_dict(rows, "index").add_prefix("bd_rate_")
    return table.rename(columns={"bd_rate_mean": "bd_rate"})
