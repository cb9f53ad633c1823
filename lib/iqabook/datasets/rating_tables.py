"""Tables of raw ratings, long (a row per rating) or wide (a column or a row per rater)."""

import fnmatch
import re
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from unicodedata import normalize

import pandas as pd

from iqabook.io.files import PathLike
from iqabook.io.tables import GAPS, NUMBER, Table, read_table
from iqabook.runtime.errors import InputError, listing

PICTURE_NAMES = ("distorted", "image", "file", "filename")
STIMULUS_NAMES = ("stimulus", *PICTURE_NAMES, "asset_id", "name", "id")
RATER_NAMES = ("rater", "subject", "observer", "participant")
RATING_NAMES = ("rating", "score", "vote")
# What a table may hold beside the ratings, and the opinion scores replace.
SUMMARIES = {"mos", "dmos", "mean", "average", "std", "sd", "sem", "raters", "ci_low", "ci_high"}
DESCRIPTIONS = {"reference", "source", "distortion", "level", "labels", "content", "scene"}


@dataclass(frozen=True)
class Ratings:
    """`values` is stimulus × rater, with NaN for gaps; `details` has other columns by stimulus."""

    values: pd.DataFrame
    details: pd.DataFrame


def read_ratings(
    path: PathLike,
    stimulus: Sequence[str] = (),
    rater: str | None = None,
    rating: str | None = None,
    encoding: str | None = None,
) -> Ratings:
    """Read ratings. Columns that are not named are recognised by their headers and content.

    Args:
        stimulus: the columns that together name a stimulus.
        rater: the column of a long table, or a pattern such as `s*` for those of a wide one.
        rating: the column of a long table. A rater's repeats of a stimulus are averaged.
    """
    table = read_table(path, (), encoding)
    columns = list(table.cells.columns)
    keys = [table.column(name) for name in stimulus]
    value = table.column(rating) if rating else _first(RATING_NAMES, columns)
    who = rater.lower() if rater and rater.lower() in columns else _first(RATER_NAMES, columns)
    if value and who:
        return _long(table, keys, who, value)
    if value:
        raise InputError(f"{path}: has ratings in {value!r}, but no column rater: give --rater")
    if who:
        chosen = _rating_columns(table, [who], None)
        values = _numbers(table, chosen).groupby(_names(table, [who]), sort=False).mean().T
        return _checked(table, values, pd.DataFrame(index=values.index))
    return _wide(table, keys, rater)


def _first(names: Sequence[str], columns: Sequence[str]) -> str | None:
    spellings = (name + suffix for name in names for suffix in ("", "_id", " id"))
    return next((name for name in spellings if name in columns), None)


def _names(table: Table, columns: Sequence[str]) -> "pd.Series[str]":
    # Names that look alike are one name: a no-break space, or an accent in another Unicode form.
    cells = table.cells[list(columns)].map(lambda name: normalize("NFC", name).replace("\xa0", " "))
    if empty := [f"row {row}" for row in cells.index[(cells == "").any(axis=1)]]:
        raise InputError(f"{table.path}: {' or '.join(columns)} is empty:{listing(empty)}")
    return cells.agg("/".join, axis=1) if len(columns) > 1 else cells[columns[0]]


def _numbers(table: Table, columns: Sequence[str]) -> pd.DataFrame:
    return pd.DataFrame({table.titles[name]: table.numbers(name, gaps=True) for name in columns})


def _long(table: Table, keys: list[str], who: str, value: str) -> Ratings:
    key = _first(STIMULUS_NAMES, list(table.cells.columns))
    if not keys and key is None:
        raise InputError(f"{table.path}: has no column stimulus: give --stimulus")
    stimuli, raters = _names(table, keys or [str(key)]), _names(table, [who])
    means = table.numbers(value, gaps=True).groupby([stimuli, raters], sort=False).mean()
    if repeats := len(stimuli) - len(means):
        warnings.warn(
            f"{table.path}: {repeats} ratings repeat a rater and stimulus, and are averaged; if "
            "more columns name a stimulus, give them all to --stimulus",
            stacklevel=3,
        )
    values = means.unstack().reindex(index=stimuli.unique(), columns=raters.unique())
    others = table.cells.drop(columns=[who, value]).groupby(stimuli, sort=False)
    versions = others.nunique()
    # Others, such as a time or a rater's age, are expected to vary.
    for name in versions.columns.intersection([*DESCRIPTIONS, *PICTURE_NAMES]):
        if len(mixed := versions.index[versions[name] > 1]):
            warnings.warn(
                f"{table.path}: {name} is left out, as it differs within the stimulus "
                f"{mixed[0]!r}; if it tells stimuli apart, add it to --stimulus",
                stacklevel=3,
            )
    return _checked(table, values, others.first().loc[:, versions.max() == 1])


def _wide(table: Table, keys: list[str], pattern: str | None) -> Ratings:
    raters = _rating_columns(table, keys, pattern)
    others = table.cells.drop(columns=raters)
    known = [name for name in STIMULUS_NAMES if name in others]
    naming = [name for name in [*known, *others] if name not in SUMMARIES]
    keys = keys or [name for name in naming if others[name].is_unique][:1] or naming[:1]
    if not keys:
        raise InputError(f"{table.path}: no column seems to name the stimuli: give --stimulus")
    stimuli = _names(table, keys)
    if again := [f"row {row}: {name}" for row, name in stimuli[stimuli.duplicated()].items()]:
        raise InputError(
            f"{table.path}: stimuli repeat; give --stimulus the columns that tell them "
            f"apart:{listing(again)}"
        )
    return _checked(table, _numbers(table, raters).set_index(stimuli), others.set_index(stimuli))


def _rating_columns(table: Table, keys: list[str], pattern: str | None) -> list[str]:
    columns = [name for name in table.cells.columns if name not in keys]
    if pattern is not None:
        chosen = fnmatch.filter(columns, pattern.lower())
    else:
        reserved = {*STIMULUS_NAMES, *SUMMARIES, *DESCRIPTIONS}
        free = (name for name in columns if name not in reserved and not re.search("[_ ]id$", name))
        chosen = [name for name in free if _mostly_numbers(table.cells[name])]
        # Beside s1, s2 and s3, a column such as `bitrate` is not a rater.
        families = {name: re.sub(r"\d+", "#", name) for name in chosen}
        for family, count in Counter(families.values()).most_common(1):
            if count > max(2, len(chosen) / 2) and count < len(chosen):
                others = [name for name in chosen if families[name] != family]
                warnings.warn(
                    f"{table.path}: not taken for ratings: {', '.join(others)}", stacklevel=4
                )
                chosen = [name for name in chosen if families[name] == family]
    if not chosen:
        raise InputError(
            f"{table.path}: found no ratings; it needs the columns stimulus, rater and rating, or "
            f"a column of numbers for each rater, and has {', '.join(table.cells.columns)}"
        )
    return chosen


def _mostly_numbers(cells: "pd.Series[str]") -> bool:
    filled = cells[~cells.str.lower().isin(GAPS)].str.replace("\N{MINUS SIGN}", "-")
    return len(filled) > 0 and filled.str.fullmatch(NUMBER.pattern).mean() >= 0.5


def _checked(table: Table, values: pd.DataFrame, details: pd.DataFrame) -> Ratings:
    if values.isna().all(axis=None):
        raise InputError(f"{table.path}: every rating is empty")
    details = details.drop(columns=[*SUMMARIES, "stimulus"], errors="ignore")
    values = values.dropna(axis=1, how="all").rename_axis(index="stimulus", columns="rater")
    return Ratings(values, details.rename_axis("stimulus"))
