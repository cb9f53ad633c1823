"""Which columns of a user's table are metrics, which of its rows count, and what is doubtful."""

import re
import warnings
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from iqabook.commands.options import Names, split_names
from iqabook.evaluation.score_columns import SOURCE_NAMES, ScoreTable
from iqabook.io.tables import GAPS, Table
from iqabook.ratings.codes import warn_of_codes
from iqabook.ratings.columns import SUMMARIES, holds_ratings
from iqabook.runtime.errors import InputError

# What each baseline gives an exact copy, where that is finite. A test holds this against them.
PERFECT = (
    dict.fromkeys("mse mae rmse pamse iw_mse gmsd mdsi nlpd dists".split(), 0)
    | dict.fromkeys("lpips_alex lpips_vgg lpips_squeeze".split(), 0)
    | dict.fromkeys(
        "ssim ssim_fullres ssim_y ms_ssim iw_ssim cosine vif vifp fsim fsimc".split(), 1
    )
    | dict.fromkeys("vsi gmsm gsi ltg dss ssim_saliency gmsm_saliency fsim_saliency".split(), 1)
    | {"ssimulacra2": 100, "iw_psnr": 1000, "nqm": 1000}
)


def metric_columns(
    table: Table, asked: Names, known: Collection[str], used: Collection[object]
) -> list[str]:
    """The columns that were asked for; or else the `known` ones, less those `used` otherwise."""
    if named := split_names(asked):
        return named
    taken = {str(name).lower() for name in used} | SUMMARIES | {"source", "reference", "bpp"}
    columns = [name for name in table.cells.columns if name not in taken]
    if not (metrics := [name for name in columns if name in known]):
        raise InputError(
            f"{table.path}: give -m some of its columns: {', '.join(table.cells.columns)}"
        )
    others = [name for name in columns if name not in metrics]
    if numeric := [table.titles[name] for name in others if holds_ratings(table.cells[name])]:
        text = f"not evaluated, as they are no known metrics: {', '.join(numeric)}"
        warnings.warn(f"{table.path}: {text}; name those that are with -m", stacklevel=2)
    return metrics


def complete_rows(table: Table, metrics: list[str], drop: bool) -> Table:
    """Without the rows that lack a score, so that all metrics are judged on the same pairs."""
    gaps = table.cells[[*map(table.column, metrics)]].map(str.lower).isin(GAPS)
    if not len(rows := gaps.index[gaps.any(axis=1)]):
        return table
    where = f"{table.path}: {', '.join(gaps.columns[gaps.any()])} has no score in {len(rows)} rows"
    where += f" (row {', '.join(map(str, rows[:20]))})"
    if not drop or len(rows) == len(gaps):
        raise InputError(f"{where}; --drop-missing leaves such rows out")
    warnings.warn(f"{where}, which are left out for every metric", stacklevel=2)
    return replace(table, cells=table.cells.drop(rows))


def warn_of_doubtful_rows(table: Table, data: ScoreTable, *, with_intervals: bool) -> None:
    """Of all that would flatter a correlation, or leave it empty."""
    for name, column in [*data.scores.items(), (data.opinion.name, data.opinion)]:
        warn_of_codes(column, str(name), table.path)
        if len(rows := column.index[np.isinf(column)]):
            warnings.warn(
                f"{table.path}: {name} is infinite in row {', '.join(map(str, rows[:20]))}, as "
                "PSNR is for identical pictures. srcc and krcc rank it at the end of the scale, "
                "but plcc, rmse, mad and the line are left empty. Remove such rows to get them",
                stacklevel=2,
            )
    if data.sources is None and with_intervals:
        warnings.warn(
            f"{table.path}: no column names the scenes, so all rows count as independent. If some "
            "show one scene, the intervals are too narrow: name the scenes with --source COLUMN",
            stacklevel=2,
        )
    for copies, condition in _copies(table, data):
        if 0 < copies.sum() < len(copies):
            warnings.warn(
                f"{table.path}: {copies.sum()} of the {len(copies)} rows compare a reference with "
                f"itself, which flatters every metric. --where '{condition}' leaves them out",
                stacklevel=2,
            )
            break


def _copies(table: Table, data: ScoreTable) -> Iterator[tuple["pd.Series[bool]", str]]:
    """Masks of the rows that may hold an exact copy, each with a condition that excludes them."""
    cells = table.cells
    reference = next((n for n in SOURCE_NAMES if n.startswith("ref") and n in cells), None)
    for name in cells.columns if reference else ():
        if re.match("dist|stim|im|file|test|pic", name):
            yield cells[name] == cells[reference], f"{name}!={reference}"
    for name in data.scores.columns:
        column = data.scores[name]
        if (best := PERFECT.get(name.lower())) is not None:
            # A rounded score may only look perfect, so the best ratings have to bear it out.
            typical = (data.opinion[column == best] - data.opinion.median()).abs().median()
            if typical > data.opinion.std() / 2:
                yield column == best, f"{name}!={best:g}"
