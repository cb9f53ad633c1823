"""Which codec or restoration method is best."""

import math
import warnings
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from iqabook.api.listing import Names, table_directions
from iqabook.api.paper_tables import methods_latex, write_for_paper
from iqabook.api.score_input import complete_rows, metric_columns
from iqabook.evaluation.methods import bd_rate, paired_differences, scene_mean
from iqabook.evaluation.score_columns import SOURCE_NAMES
from iqabook.io.files import PathLike, check_output
from iqabook.io.selection import Where, selected
from iqabook.io.table_output import write_table
from iqabook.io.tables import Table, as_table
from iqabook.ratings.codes import warn_of_codes
from iqabook.runtime.errors import InputError, listing

PICTURE_NAMES = ("image", "picture", "file", "filename", "name", "sequence")
# With less, a BD-rate describes only an end of each curve.
THIN_OVERLAP = 0.5


@dataclass(frozen=True)
class Settings:
    """The options of `iqabook compare`."""

    by: str = "method"
    metrics: Names = ()
    rate: str | None = None
    anchor: str | None = None
    source: str | None = None
    lower_is_better: Names = ()
    higher_is_better: Names = ()
    drop_missing: bool = False
    figures: PathLike | None = None
    details: PathLike | None = None
    output: PathLike | None = None
    encoding: str | None = None
    where: Where = ()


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
    scores: pd.DataFrame | PathLike, by: str = "method", metrics: Names = (), **options: Any
) -> pd.DataFrame:
    """A row per method and `metric`: its `mean`, and its paired `difference` from the `anchor`.

    The 95% confidence intervals are over scenes, and `q` is the corrected p-value. With a rate,
    `bd_rate` is the percentage of bits that a method needs beyond the anchor's for equal quality.

    Args:
        scores: a table such as `iqabook.score` gives, with each row's method and `reference`.
        by: the column that names the methods.
        metrics: columns of scores; by default, the ones that are named like known metrics.
        options: those of `iqabook compare`, such as `rate="bpp"`, `anchor="jpeg"`,
            `figures="figures/"` or `output="table.tex"`.

    Example:
        >>> import iqabook, pandas as pd
        >>> old = pd.DataFrame({"scene": [*"aabb"], "bpp": [1, 2, 1, 3], "psnr": [30, 35, 28, 34]})
        >>> both = [old.assign(codec="old"), old.assign(codec="new", bpp=0.8 * old["bpp"])]
        >>> iqabook.compare(pd.concat(both), "codec", rate="bpp")[["codec", "bd_rate"]].round(1)
          codec  bd_rate
        0   old      0.0
        1   new    -20.0
    """
    settings = Settings(by, metrics, **options)
    is_frame = isinstance(scores, pd.DataFrame)
    details = settings.details and Path(settings.details, "comparisons.csv")
    for path in (settings.output, details, settings.figures and Path(settings.figures, "a.png")):
        check_output(path, [] if isinstance(scores, pd.DataFrame) else [scores])
    study = _read(scores, settings)
    parts, pairs = zip(*(_of_metric(study, str(name)) for name in study.scores), strict=True)
    table = pd.concat(parts).rename_axis(study.methods.name).reset_index()
    if settings.output:
        write_for_paper(table, settings.output, methods_latex, study.rising)
    if details:
        write_table(pd.concat(pairs), details)
    if settings.figures:
        from iqabook.api.comparing_figures import draw_comparison

        home = getattr(scores, "attrs", {}).get("folder") if is_frame else study.table.path.parent
        draw_comparison(Path(settings.figures), table, study, Path(home or "."))
    return table


def _read(scores: pd.DataFrame | PathLike, settings: Settings) -> Study:
    table = selected(as_table(scores, encoding=settings.encoding), settings.where)
    by, rate = table.column(settings.by), settings.rate and table.column(settings.rate)
    rising = table_directions(table, settings.lower_is_better, settings.higher_is_better)
    rising = {"mos": True, "dmos": False} | rising
    names = metric_columns(table, settings.metrics, rising, [by, rate, settings.source])
    if by in ("metric", "mean", "low", "high", "scenes", "anchor", "difference", "p", "q"):
        raise InputError(f"the result has a column {by} of its own: rename that of the methods")
    if unknown := [name for name in names if table.column(name) not in rising]:
        text = "is taken to be better when higher; if not, give it to --lower-is-better"
        warnings.warn(f"{', '.join(unknown)} {text}", stacklevel=3)
    table = complete_rows(table, [*names, *filter(None, [rate])], settings.drop_missing)
    methods, scenes = _filled(table, by), _filled(table, _scene_column(table, by, settings.source))
    values = pd.DataFrame({n: table.numbers(table.column(n), infinite=True) for n in names})
    for name, column in values.items():
        warn_of_codes(column, str(name), table.path)
    rates = table.numbers(rate, lowest=0).rename(rate) if rate else None
    if rates is not None and (rates == 0).any():
        raise InputError(f"{table.path}: row {rates.idxmin()} has a {rate} of 0")
    known, anchor = [*methods.unique()], settings.anchor
    if anchor is not None and str(anchor) not in known:
        raise InputError(f"the anchor {anchor} is no {by}; there are {', '.join(known[:50])}")
    _warn_of_gaps(methods, scenes, rates is not None)
    if rates is None and "bpp" in table.cells and by != "bpp":
        _warn_of_sizes(methods, scenes, pd.to_numeric(table.with_decimal_points()["bpp"], "coerce"))
    for name in (name for name in names if np.isinf(values[name]).any()):
        text = "is infinite for exact copies, which leaves those methods' intervals and tests empty"
        warnings.warn(f"{name} {text}", stacklevel=3)
    directions = {name: rising.get(name.lower(), True) for name in names}
    anchor = known[0] if anchor is None else str(anchor)
    return Study(table, methods, scenes, values, rates, directions, anchor)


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
