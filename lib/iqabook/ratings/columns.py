"""Telling what the columns of a table of ratings are, by their headers and their content."""

import fnmatch
import re
import warnings
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from unicodedata import normalize

import numpy as np
import pandas as pd

from iqabook.io.table_output import NUMBER
from iqabook.io.tables import GAPS, Table
from iqabook.io.totals import PLAINLY, neither
from iqabook.ratings.codes import Scale, likely_codes
from iqabook.runtime.errors import InputError, listing

PICTURE_NAMES = ("distorted", "image", "file", "filename", "img", "picture", "photo", "video")
STIMULUS_NAMES = ("stimulus", "stim", *PICTURE_NAMES, "item", "path", "asset_id", "name", "id")
RATER_NAMES = (
    *("rater", "subject", "observer", "participant", "worker", "user", "respondent"),
    *("annotator", "viewer", "prolific_pid", "responseid"),
)
RATING_NAMES = ("rating", "score", "vote", "response", "answer", "grade", "opinion")
# What a table may hold beside the ratings, and the opinion scores replace.
SUMMARIES = {"mos", "dmos", "mean", "average", "std", "sd", "sem", "raters", "ci_low", "ci_high"}
DESCRIPTIONS = {"reference", "source", "distortion", "level", "labels", "content", "scene"}
# Numbers that describe a trial, a stimulus, a person or the ratings.
NO_RATINGS = re.compile(
    r"(^|[^a-z])(qp|crf|bitrate|bpp|kbps|fps|width|height|resolution|size|sigma|psnr|ssim|vmaf|"
    r"trials?|order|index|rt|time|duration|seconds|age|year|progress|finished|session|block|total|"
    r"count|median|avg|stdev|stddev|variance|ci|ci95|mos|dmos|mean|std|click|submit)($|[^a-z])"
    r"|^(n|min|max|var|q|quality|level|rate|no|nr|#|sum|votes|ratings)$|[_ ]id$"
)
PICTURE = re.compile(
    r"[^\"'<>=\[\]]+\.(png|jpe?g|jfif|bmp|tiff?|webp|gif|jxl|avif|hei[cf]|jp2|j2k|p[bgpf]m|"
    r"mp4|mov|mkv|avi|webm|yuv|y4m)\b",
    re.IGNORECASE,
)
MOMENT = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4},?[ T_]+\d{1,2}[:h.]\d\d")
# The absolute category rating and the degradation category rating of ITU-T P.910.
GRADES = {"bad": 1, "poor": 2, "fair": 3, "good": 4, "excellent": 5}
GRADES |= {"very annoying": 1, "annoying": 2, "slightly annoying": 3, "imperceptible": 5}
GRADES |= {"perceptible but not annoying": 4, "perceptible, but not annoying": 4}
WORDS = r"[^\W\d_][^\d]*"
LABELLED = re.compile(
    rf"([+-]?\d+(?:\.\d+)?)\s*[-–—:=.)( ]\s*{WORDS}|{WORDS}?\s*[-–—:=(\[]\s*?([+-]?\d+)[)\]]?"
)


def first_named(names: Sequence[str], columns: Sequence[str]) -> str | None:
    """The first column with one of the names, as it is or with an ending such as `_id`."""
    endings = ("", "id", "name", "file", "path", "url", "nr", "code")
    spelt = {re.sub(r"[-_ .]", "", column): column for column in reversed(columns)}
    wanted = (name.replace("_", "") + ending for name in names for ending in endings)
    return next((spelt[name] for name in wanted if name in spelt), None)


def filled(cells: "pd.Series[str]") -> "pd.Series[str]":
    """Without the gaps."""
    return cells[~cells.str.lower().isin(GAPS)]


def mostly(cells: "pd.Series[str]", pattern: re.Pattern[str]) -> bool:
    """Whether at least half of the filled cells hold the pattern."""
    found = [bool(pattern.search(cell)) for cell in filled(cells)]
    return 2 * sum(found) >= len(found) > 0


def as_grades(cells: "pd.Series[str]") -> "pd.Series[str]":
    """With 5 for "5 - Excellent" or "Excellent (5)", and in a column of words for "Excellent"."""

    def number(cell: str) -> str:
        found = LABELLED.fullmatch(cell)
        return found[1] or found[2] if found else cell

    words = filled(cells).drop_duplicates().str.lower()
    if words.isin(GRADES).all():
        return cells.map(lambda cell: str(GRADES.get(cell.lower(), "")))
    return cells.map({cell: number(cell) for cell in cells.unique()})


def holds_ratings(cells: "pd.Series[str]") -> bool:
    """Whether most filled cells are numbers or grades."""
    graded = filled(as_grades(cells)).str.replace("\N{MINUS SIGN}", "-")
    known = graded.str.fullmatch(NUMBER.pattern) | graded.str.lower().isin(GRADES)
    return len(graded) > 0 and bool(known.mean() >= 0.5)


def ratings_in(table: Table, columns: Sequence[str]) -> pd.DataFrame:
    """The columns as numbers, under their titles as they were written."""
    graded = replace(table, cells=table.cells[list(columns)].apply(as_grades))
    return pd.DataFrame({table.titles[name]: graded.numbers(name, gaps=True) for name in columns})


def names_in(
    table: Table,
    columns: Sequence[str],
    beside: "pd.Series[str] | None" = None,
    *,
    may_be_totals: bool = False,
) -> "pd.Series[str]":
    """Each row's name, from one column or several. Names that look alike are one name.

    That holds for spaces and for Unicode's forms. It holds for letter case too, unless two
    spellings have one value `beside` them, as when `a` and `A` both rate a stimulus.

    Args:
        may_be_totals: whether a name such as `mean` is plausible, as it is for a method.
    """
    cells = table.cells[list(columns)].apply(lambda own: own.map({n: _tidy(n) for n in {*own}}))
    if empty := [f"row {row}" for row in cells.index[(cells == "").any(axis=1)]]:
        raise InputError(f"{table.path}: {' or '.join(columns)} is empty:{listing(empty)}")
    names = cells.agg("/".join, axis=1) if len(columns) > 1 else cells[columns[0]]
    if not may_be_totals and (totals := [*filter(PLAINLY.fullmatch, names.unique())]):
        raise InputError(f"{table.path}: {neither(names.eq(totals[0]).idxmax(), totals[0])}")
    folded = names.str.casefold()
    if folded.nunique() == names.nunique():
        return names
    first = names.groupby(folded).transform("first")
    if beside is None:
        return first
    meet = names.groupby([folded, beside.str.casefold()]).transform("nunique") > 1
    return names.where(meet.groupby(folded).transform("any"), first)


def _tidy(name: str) -> str:
    return " ".join(re.sub("[\u200b-\u200f\u2060\ufeff\xad]", "", normalize("NFC", name)).split())


def matching(table: Table, given: Sequence[str]) -> list[str]:
    """The columns that have one of these names, or fit one as a pattern such as `s*`."""
    columns, found = list(table.cells.columns), []
    for name in (name.strip().lower() for name in given):
        found += (
            [name] if name in columns else fnmatch.filter(columns, name) or [table.column(name)]
        )
    return list(dict.fromkeys(found))


def rating_columns(
    table: Table, keys: Sequence[str], option: str, scale: Scale = None
) -> list[str]:
    """The columns of ratings in a wide table. `option` is what names them, if they are in doubt."""
    reserved = {*keys, *STIMULUS_NAMES, *RATER_NAMES, *SUMMARIES, *DESCRIPTIONS}
    numeric = [
        n for n in table.cells.columns if n not in reserved and holds_ratings(table.cells[n])
    ]
    pictures = [name for name in numeric if PICTURE.search(name)]
    chosen = pictures or [name for name in numeric if not NO_RATINGS.search(name)]
    # Beside s1, s2 and s3, a column with another name and other numbers is not a rater.
    families = {name: re.sub(r"\d+", "#", name) for name in chosen}
    family, count = [*Counter(families.values()).most_common(1), ("", 0)][0]
    if not pictures and count > max(2, len(chosen) / 2):
        values = (
            table.with_decimal_points()[chosen]
            .apply(as_grades)
            .apply(pd.to_numeric, errors="coerce")
        )
        chosen = [name for name in chosen if families[name] == family]
        sure = values[chosen].to_numpy()
        alike_in_range = (values.min() >= np.nanmin(sure)) & (values.max() <= np.nanmax(sure))
        if doubtful := [n for n in families if n not in chosen and alike_in_range[n]]:
            raise InputError(
                f"{table.path}: {', '.join(doubtful)} may or may not hold ratings too; give "
                f"{option} the columns that do, with commas between them or as a pattern"
            )
    if not chosen:
        raise InputError(
            f"{table.path}: found no ratings; it needs the columns stimulus, rater and rating, or "
            f"a column of numbers for each rater, and has {', '.join(table.cells.columns)}. If "
            f"they are there, name them with --rating, or with {option} in a wide table"
        )
    by_rater, alike = option == "--stimulus", len({families[name] for name in chosen}) == 1
    if not pictures and (odd := _off_scale(_without_codes(table, chosen, scale), by_rater, alike)):
        raise InputError(
            f"{table.path}: {', '.join(odd)} is not on the scale of the other columns; give "
            f"{option} the columns that hold ratings, with commas between them or as a pattern"
        )
    if others := [name for name in numeric if name not in chosen and not name.endswith("id")]:
        warnings.warn(f"{table.path}: not taken for ratings: {', '.join(others)}", stacklevel=2)
    return chosen


def _without_codes(table: Table, columns: Sequence[str], scale: Scale) -> pd.DataFrame:
    """A few values off the scale do not make a column another kind of thing."""
    values = ratings_in(table, columns)
    odd = (values < scale[0]) | (values > scale[-1]) if scale else values.isin(likely_codes(values))
    return values.mask(odd & (odd.sum() < values.count()))


def _off_scale(values: pd.DataFrame, by_rater: bool, alike: bool) -> list[str]:
    """Columns that reach far beyond most, or that hold fractions or row numbers among grades."""
    values = values.dropna(axis=1, how="all")
    scale = pd.Series(np.searchsorted([11, 100], values.abs().max()), values.columns)
    usual = scale.quantile(0.5, "lower")
    odd = scale > usual
    if by_rater and len(scale) > 2:  # on a scale to 100, a few bad stimuli may stay below 11
        odd &= (scale > 1) | ((scale > usual).mean() < 0.4)
    if not alike and values.shape[1] > 1:
        whole = (values.fillna(0) % 1 == 0).all()
        odd |= ~whole & (whole.mean() >= 0.5)
        if not by_rater and len(values) > 3:
            odd |= (scale < usual) | (values.diff()[1:] == 1).all()
    return [str(name) for name in odd.index[odd]]
