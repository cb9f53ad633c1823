"""A table of several methods' scores, made ready for a fair comparison."""

import math
import re
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from iqabook.commands.score_input import perfect_score
from iqabook.evaluation.methods import Curve
from iqabook.evaluation.score_columns import SOURCE_NAMES
from iqabook.io.tables import GAPS, Table
from iqabook.ratings.codes import refuse_codes
from iqabook.ratings.columns import holds_ratings, names_in
from iqabook.runtime.errors import InputError, listing

PICTURE_NAMES = ("image", "picture", "img", "file", "filename", "name", "sequence", "clip", "video")
NO_RATE = "none"
RATE = re.compile(
    r"(.*[ _(\[])?(bpp|bits?[ _]per[ _](pixel|sample)|bit[ _-]?rate|[km]bps|k?bytes|file[ _]?size)"
    r"([ _(\[)\]].*)?"
)
MAYBE_RATE = re.compile(r"(rate|size|bits|kb|ratio)([ _(\[].*)?")
SETTING = re.compile(r"q|qp|crf|quality|setting|level|sigma|noise|scale|factor")
PSNR = re.compile(
    r"([yuv]|rgb|yuv)?[ _-]?psnr[ _-]?([yuv]|rgb|yuv)?[ _(\[]*(db)?[)\]]?", re.IGNORECASE
)
SSIM_FAMILY = re.compile(r"(?<!d)ssim(?!ulacra)", re.IGNORECASE)
# Programs write a lossless file's PSNR as 60, 99.99, 100 or the like.
LOWEST_CAP = 60


@dataclass(frozen=True)
class Study:
    """Aligned columns of a table, with each metric's direction and the method to compare with.

    Attributes:
        scores: NaN for a row that is no evidence, such as a lossless file.
        decibels: the metrics that have been turned into −10·log10(1 − s).
    """

    table: Table
    methods: "pd.Series[str]"
    scenes: "pd.Series[str]"
    scores: pd.DataFrame
    rates: "pd.Series[float] | None"
    rising: dict[str, bool]
    anchor: str
    decibels: list[str]

    @property
    def order(self) -> list[str]:
        """The methods, from the anchor on."""
        return [*dict.fromkeys([self.anchor, *self.methods])]

    @cached_property
    def curves(self) -> dict[str, dict[str, dict[Any, Curve]]]:
        """By metric, method and scene, turned so that higher is better."""
        found: Any = {name: {method: {} for method in self.order} for name in self.rising}
        rates = np.asarray(self.rates)
        for name, rises in self.rising.items():
            quality = self.scores[name].to_numpy() * (1 if rises else -1)
            for key, rows in self.scores.groupby([self.methods, self.scenes]).indices.items():
                found[name][key[0]][key[1]] = Curve.of(rates[rows], quality[rows])  # type: ignore[index]
        return dict(found)


def rate_column(table: Table, by: str, given: str | None, metrics: list[str]) -> str | None:
    """The column that the user names, or else one that is named like a rate."""
    if given:
        return None if given.lower() == NO_RATE else table.column(given)
    cells = table.cells.drop(columns=[by, *map(table.column, metrics)], errors="ignore")
    numeric = [name for name in cells.columns if holds_ratings(cells[name])]
    rates = sorted(filter(RATE.fullmatch, numeric), key=lambda name: name != "bpp")
    for name in rates[:1] or filter(MAYBE_RATE.fullmatch, numeric):
        lacking = table.cells[by][cells[name].str.lower().isin(GAPS)].unique()
        if rates and not len(lacking):
            return name
        if rates or cells[name].groupby(table.cells[by]).agg(frozenset).nunique() > 1:
            doubt = f"{', '.join(lacking[:10])} has no {name}" if rates else f"{name} may be a rate"
            raise InputError(
                f"{table.path}: {doubt}. Give --rate a full column to compare at equal rate, or "
                f"--rate {NO_RATE} to compare the scores whatever the files' sizes"
            )
    return None


def read_study(
    table: Table,
    rising: dict[str, bool],
    by: str,
    rate: str | None,
    source: str | None,
    anchor: str | None,
    *,
    as_written: bool,
) -> Study:
    """Of the metrics in `rising`. A table of curves without scenes is one scene.

    Raises:
        InputError: for a code among the scores, or methods whose plain means cannot be compared.
    """
    column = rate_column(table, by, rate, [*rising])
    usual = (own for own in (*SOURCE_NAMES, *PICTURE_NAMES) if own in table.cells and own != by)
    scene = table.column(source) if source else next(usual, None)
    scenes = names_in(table, [scene], table.cells[by]) if scene else table.cells[by].str[:0]
    methods = names_in(table, [by], scenes, may_be_totals=True)
    rates = table.numbers(column, lowest=0).rename(column) if column else None
    if not scene and (rates is None or _has_scenes(table, methods, [column, *rising])):
        others = ", ".join(table.cells.columns)
        raise InputError(f"{table.path}: give --source the column of the scenes, from {others}")
    if rates is not None and (rates == 0).any():
        raise InputError(f"{table.path}: row {rates.idxmin()} has a {column} of 0")
    known = [*methods.unique()]
    if anchor is not None and str(anchor) not in known:
        raise InputError(f"the anchor {anchor} is no {by}; there are {', '.join(known[:50])}")

    scores = pd.DataFrame({name: _scores(table, name, as_written) for name in rising})
    decibels = []
    if rates is None:
        if not rate:
            _require_like_runs(table, methods, scenes)
        scores = scores.apply(_without_copies, args=(methods, scenes))
    else:
        psnrs = [_scores(table, n, as_written) for n in filter(PSNR.fullmatch, table.cells.columns)]
        for name, own in scores.items():
            top = 100 if own.median() > 50 else 1  # some programs give percentages
            if SSIM_FAMILY.search(str(name)) and own.max() <= top:
                scores[name] = -10 * np.log10((1 - own / top).where(own < top))
                decibels.append(str(name))
            else:  # a score at its ceiling says only that the curve got there somewhere before
                scores[name] = own.mask(own == perfect_score(str(name)))
        if psnrs:  # a lossless file is on no metric's curve
            scores[np.isinf(psnrs).all(axis=0)] = math.nan
    anchor = known[0] if anchor is None else str(anchor)
    return Study(table, methods, scenes, scores, rates, rising, anchor, decibels)


def _has_scenes(table: Table, methods: "pd.Series[str]", used: list[Any]) -> bool:
    """Whether some column names groups of points within a method's rows, as scenes would."""
    others = table.cells.drop(columns=[*map(table.column, used)])
    sizes = methods.groupby(methods).size()
    counts = others.groupby(methods).nunique()
    return bool((counts.gt(1) & counts.le(sizes / 2, axis=0)).any(axis=None))


def _scores(table: Table, name: str, as_written: bool) -> "pd.Series[float]":
    """A column, with a PSNR's cap as the infinity that it stands for."""
    values = table.numbers(table.column(name), gaps=True, infinite=True)
    if as_written:
        return values
    top = values[np.isfinite(values)].max()
    if PSNR.fullmatch(name) and top >= LOWEST_CAP and (top % 1 == 0 or top > 99):
        values = values.mask(values == top, math.inf)
    refuse_codes(values, name, table.path)
    return values


def _require_like_runs(table: Table, methods: "pd.Series[str]", scenes: "pd.Series[str]") -> None:
    """A mean over a method's settings can be compared only with one over the same settings."""
    settings = [name for name in table.cells.columns if SETTING.fullmatch(name)]
    runs = table.cells[[n for n in settings if n != methods.name]].assign(_="").agg(tuple, axis=1)
    kinds = runs.groupby([scenes, methods]).agg(frozenset if settings else len)
    if len(uneven := kinds.groupby(level=0).nunique().loc[lambda count: count > 1]):
        what = f"differ in {', '.join(settings)}" if settings else "have unequal numbers of rows"
        raise InputError(
            f"{table.path}: the methods {what} in {len(uneven)} scenes, such as "
            f"{uneven.index[0]}, so their means may only reflect their settings. Give --rate a "
            f"column of rates, choose like rows with --where, or give --rate {NO_RATE}"
        )


def _without_copies(
    scores: "pd.Series[float]", methods: "pd.Series[str]", scenes: "pd.Series[str]"
) -> "pd.Series[float]":
    """One infinite score would be its method's mean, so such a scene counts for no method."""
    infinite = pd.Series(np.isinf(scores))
    always = infinite.groupby(methods).transform("all")
    lost = scenes[infinite & ~always].unique()
    if len(lost) == scenes.nunique():
        raise InputError(
            f"{scores.name} is infinite for some file of every scene, as for an exact copy; "
            f"--where '{scores.name}!=inf' leaves those rows out"
        )
    if len(lost):
        text = f"{scores.name} is infinite for exact copies, so no method's figure has these scenes"
        warnings.warn(f"{text}:{listing([*lost], 10)}", stacklevel=2)
    return scores.mask(scenes.isin(lost))
