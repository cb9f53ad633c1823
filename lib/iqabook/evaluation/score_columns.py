"""Tables that hold opinion scores beside metrics' scores, such as `iqabook score` writes."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from iqabook.datasets.manifest import label_kind
from iqabook.io.tables import Table
from iqabook.ratings.columns import names_in
from iqabook.ratings.opinion import standard_errors
from iqabook.runtime.errors import InputError

SOURCE_NAMES: tuple[str, ...] = (
    "source",
    "reference",
    "reference_img",
    "ref",
    "ref_img",
    "ref_name",
    "scene",
)
SOURCE_NAMES += ("ref_image", "reference_image", "ref_img_path", "ref_path", "original", "src")
SOURCE_NAMES += ("content", "content_id", "scene_id", "src_id", "ref_id")


@dataclass(frozen=True)
class ScoreColumns:
    """Columns by name. Those left out are looked for under their usual names.

    `raters` may also be a number, which then holds for every row.
    """

    opinion: str | None = None
    source: str | None = None
    std: str | None = None
    raters: str | None = None
    sem: str | None = None


@dataclass(frozen=True)
class ScoreTable:
    """Aligned columns; those that the file lacks are None.

    `errors` are the opinion scores' standard errors, and `deviations` the raters' spread.
    """

    opinion: "pd.Series[float]"
    scores: pd.DataFrame
    sources: "pd.Series[str] | None"
    errors: "pd.Series[float] | None"
    labels: str | None
    deviations: "pd.Series[float] | None" = None


def parse_scores(table: Table, metrics: Sequence[str], columns: ScoreColumns) -> ScoreTable:
    """The opinion scores and the named metrics, which may be infinite but not empty."""
    opinion = _chosen(table, columns.opinion, "mos", "dmos")
    if opinion is None:
        others = ", ".join(table.cells.columns)
        raise InputError(f"{table.path}: has no column mos or dmos; give --mos one of {others}")
    scores = {name: table.numbers(table.column(name), infinite=True) for name in metrics}
    source = _chosen(table, columns.source, *SOURCE_NAMES)
    usual_scale = opinion in ("mos", "dmos")
    spread = _chosen(table, columns.std, *["std"] * usual_scale)
    return ScoreTable(
        table.numbers(opinion).rename(opinion),
        pd.DataFrame(scores),
        names_in(table, [source]) if source else None,
        _errors(table, columns, usual_scale=usual_scale),
        label_kind(table) if "labels" in table.cells else None,
        table.numbers(spread, gaps=True, lowest=0) if spread else None,
    )


def _chosen(table: Table, given: str | None, *usual: str) -> str | None:
    return table.column(given) if given else next((n for n in usual if n in table.cells), None)


def _errors(table: Table, columns: ScoreColumns, *, usual_scale: bool) -> "pd.Series[float] | None":
    """A column `std` belongs to `mos` or `dmos`, and is not assumed to fit any other."""
    names = {
        "sem": _chosen(table, columns.sem, *(["sem"] if usual_scale and not columns.std else [])),
        "std": _chosen(table, columns.std, *(["std"] if usual_scale else [])),
    }
    found = pd.DataFrame(index=table.cells.index)
    if columns.raters and columns.raters.isdecimal():
        found["raters"] = int(columns.raters)
    else:
        names["raters"] = _chosen(table, columns.raters, "raters")
    for role, name in names.items():
        if name is not None:
            found[role] = table.numbers(name, gaps=True, lowest=0)
    errors = standard_errors(found)
    if errors is None and (columns.sem or columns.std or columns.raters):
        raise InputError(
            f"{table.path}: every row needs --sem, or --std and at least 1 of --raters"
        )
    return errors
