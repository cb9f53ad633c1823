"""Which columns of a user's table are metrics, which of its rows count, and which are copies."""

import math
import re
import warnings
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from iqabook.commands.directions import plain_name
from iqabook.commands.options import Names, split_names
from iqabook.evaluation.score_columns import SOURCE_NAMES
from iqabook.io.tables import GAPS, Table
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
# By plain name, with the infinite one and other libraries' metrics.
_CEILINGS: dict[str, float] = {plain_name(name): best for name, best in PERFECT.items()}
_CEILINGS |= {"psnr": math.inf, "psnry": math.inf, "vmaf": 100, "lpips": 0, "butteraugli": 0}


def perfect_score(column: str) -> float:
    """What a column such as `MS-SSIM` gives an exact copy; NaN if that is not known."""
    return _CEILINGS.get(plain_name(column), math.nan)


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


def without_copies(table: Table, metrics: list[str]) -> Table:
    """Less the rows that compare a reference with itself, which flatter every metric.

    Raises:
        InputError: if several rows only have the scores of such copies. A dataset may mean them as
            distortions that change nothing.
    """
    cells, same = table.cells, pd.Series(False, table.cells.index)
    reference = next(
        (n for n in SOURCE_NAMES if n.startswith(("ref", "orig")) and n in cells), None
    )
    for name in cells.columns if reference else ():
        if re.match("dist|stim|im|file|test|pic", name):
            equal = cells[name].str.casefold() == cells[reference].str.casefold()
            same |= equal & (not equal.all())
    if same.any():
        text = f"{same.sum()} rows compare a reference with itself, and are left out"
        warnings.warn(f"{table.path}: {text}", stacklevel=3)
    table = replace(table, cells=cells[~same])
    best = {n: own for n in map(table.column, metrics) if not math.isnan(own := perfect_score(n))}
    perfect = [table.numbers(name, infinite=True) == own for name, own in best.items()]
    if perfect and 1 < (count := np.all(perfect, axis=0).sum()) < len(table.cells):
        condition = "{}!={:g}".format(*next(iter(best.items())))
        raise InputError(
            f"{table.path}: {count} of the {len(table.cells)} rows have the scores of an exact "
            f"copy. If they are hidden references, which flatter every metric, --where "
            f"'{condition}' leaves them out. --as-written counts them"
        )
    return table
