"""Tables of raw ratings: a row per rating, per stimulus or per rater, or counts of each grade."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from iqabook.io.files import PathLike
from iqabook.io.selection import Where, selected
from iqabook.io.tables import GAPS, Table
from iqabook.ratings.codes import Scale, on_scale
from iqabook.ratings.columns import (
    DESCRIPTIONS,
    MOMENT,
    PICTURE,
    PICTURE_NAMES,
    RATER_NAMES,
    RATING_NAMES,
    STIMULUS_NAMES,
    SUMMARIES,
    first_named,
    holds_ratings,
    matching,
    mostly,
    names_in,
    rating_columns,
    ratings_in,
)
from iqabook.ratings.counts import count_columns, counted_ratings
from iqabook.ratings.exports import read_export, recognised, require_one_task
from iqabook.ratings.other_data import refuse_choices, require_header
from iqabook.ratings.votes import Votes
from iqabook.runtime.errors import InputError, listing

LAYOUTS = ("long", "wide", "by-rater", "counts")
# Columns that say what was shown, and those that only describe a trial.
CONDITIONS = {*DESCRIPTIONS, *PICTURE_NAMES, "codec", "encoder", "method", "algorithm", "model"}
CONDITIONS |= {"condition", "hrc", "qp", "crf", "bitrate", "bpp", "quality", "setting"}
OF_A_TRIAL = re.compile(
    r"(^|[^a-z])(trials?|order|index|rt|time|timestamp|date|seconds|duration|started|stopped|"
    r"session|block|repeat|repetition|rep|run|round|side|position|scale|this[a-z]*|elapsed|node|"
    r"hitid|assignmentid|comments?|id|row)($|[^a-z])"
)
# Pictures that were shown at sizes this far apart were not the same stimulus.
SAME_SCALE = 1.1


@dataclass(frozen=True)
class Ratings:
    """The `votes` of a study, and in `details` its other columns by stimulus.

    Attributes:
        reading: the layout and the columns that were taken, in words.
        anonymous: the raters are not people, since only counts were given.
        span: the lowest and the highest single rating.
    """

    votes: Votes
    details: pd.DataFrame
    reading: str = ""
    anonymous: bool = False
    span: tuple[float, float] = (math.nan, math.nan)


def read_ratings(
    path: PathLike | Table,
    stimulus: Sequence[str] = (),
    rater: str | None = None,
    rating: str | None = None,
    encoding: str | None = None,
    *,
    layout: str | None = None,
    counts: str | None = None,
    only_rater: str | None = None,
    scale: Scale = None,
    where: Where = (),
    pool: bool = False,
) -> Ratings:
    """Read ratings. Columns that are not named are recognised by their headers and content.

    Args:
        stimulus: the columns that together name a stimulus; with a row per rater, the stimuli's.
        rater: the columns that together name a rater, or the raters' own as `ann,bob` or `s*`.
        rating: the column of a long table. A rater's repeats of a stimulus are averaged.
        layout: one of `LAYOUTS`.
        counts: the columns that count each grade's votes, as `rater` takes them.
        only_rater: who gave the ratings, if a long table does not say.
        scale: the lowest and highest rating. Any other number is a gap.
        where: conditions on the rows, as `selected` takes them.
        pool: average the ratings of a stimulus even if some column tells them apart.
    """
    if layout not in (None, *LAYOUTS):
        raise InputError(f"the layout must be one of {', '.join(LAYOUTS)}, not {layout!r}")
    table = path if isinstance(path, Table) else read_export(Path(path), encoding)
    require_header(table, [own.lower() for own in (*stimulus, rater or "", rating or "")])
    if not (stimulus and rating):
        refuse_choices(table, stimulus)
    export = recognised(table, table.column(rating) if rating else None)
    # By the columns of the file, of which the export may have dropped some.
    chosen_rows = export.table.cells.index.isin(selected(table, where).cells.index)
    table = replace(export.table, cells=export.table.cells[chosen_rows])
    columns = [*table.cells.columns]
    require_one_task(table, export)
    if table.cells.empty:
        raise InputError(f"{table.path}: none of its rows holds a rating")
    keys = matching(table, stimulus) or [*export.stimulus]
    given = (
        matching(table, [rater] if rater.lower() in columns else rater.split(",")) if rater else []
    )
    value = table.column(rating) if rating else export.rating
    free = [name for name in columns if name not in (*keys, *given, value)]
    who = given[0] if len(given) == 1 else export.rater or first_named(RATER_NAMES, free)
    scoring = [n for n in RATING_NAMES if n in free and holds_ratings(table.cells[n])]

    if counts:
        chosen = "counts"
    elif layout or value:
        chosen = layout or "long"
    else:
        chosen = _layout(table, keys, given, who, scoring, bool(export.rater))
    unused = {
        "--rating": rating and chosen != "long",
        "--rater": (given and chosen == "counts") or (len(given) > 1 and chosen == "by-rater"),
        "--counts": counts and layout not in (None, "counts"),
    }
    if clashing := [option for option, clashes in unused.items() if clashes]:
        raise InputError(f"{table.path}: {clashing[0]} does not fit the layout {layout or chosen}")

    if chosen == "long":
        if value is None and len(scoring) > 1 and scoring[0] != "rating":
            scoring = []
        value, people = value or next(iter(scoring), None), given or [*filter(None, [who])]
        found = _long(table, keys, people, value, only_rater, scale, pool)
    elif chosen == "by-rater":
        found = _by_rater(table, keys, who, scale)
    elif chosen == "counts":
        grades = (
            matching(table, counts.split(",")) if counts else count_columns(table, certain=True)
        )
        values = on_scale(counted_ratings(table, grades), scale, table.path)
        found = _wide(table, keys, grades, values, "counts of each grade")
        found = replace(found, anonymous=True)
    else:
        raters = [n for n in given if n not in keys] or rating_columns(
            table, keys, "--rater", scale
        )
        values = on_scale(ratings_in(table, raters), scale, table.path)
        found = _wide(table, keys, raters, values, "raters")
    parts = export.software and f"as {export.software} writes it", found.reading, export.remark
    return replace(found, reading=f"layout {chosen}: {'; '.join(filter(None, parts))}")


def _layout(
    table: Table,
    keys: list[str],
    given: list[str],
    who: str | None,
    scoring: list[str],
    survey: bool,
) -> str:
    cells = table.cells
    if len(given) > 1 and scoring and first_named(RATER_NAMES, given):
        return "long"
    if len(given) > 1 or (given and keys and not scoring and _could_be_a_rater(table, given, keys)):
        return "wide"
    graded_keys = bool(keys) and all(holds_ratings(cells[key]) for key in keys)
    if any(PICTURE.search(name) and holds_ratings(cells[name]) for name in cells.columns):
        return "by-rater"
    shown = keys or _stimulus_column(table, weak=False)
    if scoring and (shown or not survey):
        return "long"
    if given and not keys and shown and _could_be_a_rater(table, given, [str(shown)]):
        return "wide"
    if who:
        by_rows = cells[who].is_unique and (graded_keys or not shown)
        return "by-rater" if by_rows or not (shown or _has_conditions(table, who)) else "long"
    if (graded_keys and len(keys) > 1 and _moment(table)) or (not shown and _moment(table)):
        return "by-rater"
    return "counts" if count_columns(table, certain=False) else "wide"


def _could_be_a_rater(table: Table, given: list[str], keys: list[str]) -> bool:
    named = first_named(RATER_NAMES, given) is not None
    unique = not table.cells[keys].duplicated().any()
    return not named and unique and holds_ratings(table.cells[given[0]])


def _has_conditions(table: Table, who: str) -> bool:
    """Whether some text or trial number tells a rater's rows apart, as stimuli would."""
    varying = table.cells.groupby(who).nunique().max() > 1
    return any(
        "trial" in name
        or not (holds_ratings(table.cells[name]) or mostly(table.cells[name], MOMENT))
        for name in varying.index[varying]
    )


def _moment(table: Table) -> str | None:
    """A column of dates and times, as forms put before each person's answers."""
    dated = (n for n in table.cells.columns if n == "timestamp" or mostly(table.cells[n], MOMENT))
    return next(dated, None)


def _stimulus_column(table: Table, *, weak: bool) -> str | None:
    """`name` and `id` are `weak` signs, since people have them too."""
    cells = table.cells
    pictures = [
        n for n in cells.columns if "ref" not in n and n != "source" and mostly(cells[n], PICTURE)
    ]
    named = first_named(STIMULUS_NAMES[:-2], [*cells.columns])
    if named is None and len(pictures) > 1:
        raise InputError(f"{table.path}: give --stimulus one or more of {', '.join(pictures)}")
    return named or next(iter(pictures), first_named(STIMULUS_NAMES, [*cells]) if weak else None)


def _long(
    table: Table,
    keys: list[str],
    who: list[str],
    value: str | None,
    only_rater: str | None,
    scale: Scale,
    pool: bool,
) -> Ratings:
    cells = table.cells
    if value is None:
        numeric = [n for n in cells.columns if n not in (*keys, *who) and holds_ratings(cells[n])]
        raise InputError(
            f"{table.path}: give --rating one of {', '.join(numeric or cells.columns)}"
        )
    if not who and only_rater is None:
        raise InputError(
            f"{table.path}: has ratings in {value!r}, but no column rater: give --rater, "
            "or several files with one rater in each"
        )
    if not (keys := keys or [*filter(None, [_stimulus_column(table, weak=True)])]):
        raise InputError(f"{table.path}: has no column stimulus: give --stimulus")
    if len(roles := [*keys, value, *who]) > len({*roles}):
        raise InputError(
            f"{table.path}: --stimulus, --rater and --rating need columns of their own"
        )
    idle = (cells[keys] == "").all(axis=1) & cells[value].str.lower().isin(GAPS)
    table = replace(table, cells=cells[~idle])
    stimuli = names_in(table, keys, table.cells[who[-1]] if who else table.cells[value].str[:0])
    raters = names_in(table, who, stimuli) if who else pd.Series(only_rater, stimuli.index)
    given = on_scale(ratings_in(table, [value]), scale, table.path).iloc[:, 0]
    others = table.cells.drop(columns=[*who, value])
    repeated = pd.concat([stimuli, raters], axis=1, keys=[0, 1]).duplicated()
    if not pool and (apart := _telling_apart(others.drop(columns=keys), stimuli, raters, repeated)):
        raise InputError(
            f"{table.path}: the ratings of one stimulus differ in {', '.join(apart)}. If that "
            f"tells stimuli apart, give --stimulus {','.join([*keys, *apart])}; if it tells "
            "raters apart, add it to --rater. --where chooses some rows, and --pool averages all"
        )
    by_stimulus = others.groupby(stimuli, sort=False)
    details = by_stimulus.first().loc[:, by_stimulus.nunique().max() == 1]
    reading = f"stimuli in {_some(table, keys)}; ratings in {_some(table, [value])}; "
    reading += f"raters in {_some(table, who)}" if who else "one rater"
    reading += f"; {idle.sum()} rows without a stimulus or a rating left out" * bool(idle.any())
    reading += _repeats(repeated)
    return _checked(table, Votes.listed(given, stimuli, raters), details, reading, given)


def _telling_apart(
    cells: pd.DataFrame, stimuli: "pd.Series[str]", raters: "pd.Series[str]", repeated: Any
) -> list[str]:
    """The columns in which a rater's repeats differ, and the conditions that vary in a stimulus."""
    found = []
    for name, own in cells.items():
        if name == "scale" and "protocol" in cells:  # as the rating tool writes it
            sizes = pd.to_numeric(own, errors="coerce").groupby(stimuli)
            differs = bool((sizes.max() > SAME_SCALE * sizes.min()).any())
        elif name in CONDITIONS:
            differs = own.str.casefold().replace("", None).groupby(stimuli).nunique().max() > 1
        elif not repeated.any() or OF_A_TRIAL.search(str(name)) or mostly(own, MOMENT):
            differs = False
        else:
            is_measured = holds_ratings(own) and own.nunique() > max(
                len(own) / 2, stimuli.nunique()
            )
            differs = not is_measured and own.groupby([stimuli, raters]).nunique().max() > 1
        found += [str(name)] * bool(differs)
    return found


def _repeats(repeated: Any) -> str:
    return f"; {repeated.sum()} repeats by the same rater averaged" * bool(repeated.any())


def _by_rater(table: Table, keys: list[str], who: str | None, scale: Scale) -> Ratings:
    stimuli = [n for n in keys if n != who] or rating_columns(
        table, [who or ""], "--stimulus", scale
    )
    raters = names_in(table, [who]) if who else "row " + table.cells.index.astype(str)
    given = on_scale(ratings_in(table, stimuli), scale, table.path)
    values = given.groupby(raters.to_numpy(), sort=False).mean().T
    # A form's grid heads its rows as "Question [row]".
    inner = values.index.str.extract(r"\[(.+)\]$", expand=False)
    values.index = inner if inner.notna().all() and inner.is_unique else values.index
    reading = f"raters in {_some(table, [who])}" if who else "a rater in each row"
    reading += f"; the stimuli are {_some(table, stimuli)}{_repeats(raters.duplicated())}"
    return _checked(table, values, pd.DataFrame(index=values.index), reading, given)


def _wide(
    table: Table, keys: list[str], columns: list[str], values: pd.DataFrame, meaning: str
) -> Ratings:
    others = table.cells.drop(columns=columns)
    if not keys:
        rest = replace(table, cells=others)
        named = [_stimulus_column(rest, weak=True), *(n for n in STIMULUS_NAMES if n in others)]
        unnamed = [
            n for n in others.columns if n not in SUMMARIES and not mostly(others[n], MOMENT)
        ]
        naming = [*filter(None, named)] or unnamed
        keys = [name for name in naming if others[name].is_unique][:1] or naming[:1]
    if not keys:
        raise InputError(
            f"{table.path}: no column seems to name the stimuli: give --stimulus, "
            "or --layout by-rater if each row is one person's"
        )
    stimuli = names_in(table, keys, others[keys[0]].str[:0])
    if again := [f"row {row}: {name}" for row, name in stimuli[stimuli.duplicated()].items()]:
        raise InputError(
            f"{table.path}: stimuli repeat; give --stimulus the columns that tell them apart, "
            f"or --rating and --rater if each row is one rating:{listing(again)}"
        )
    reading = f"stimuli in {_some(table, keys)}; the {meaning} are {_some(table, columns)}"
    return _checked(table, values.set_index(stimuli), others.set_index(stimuli), reading, values)


def _some(table: Table, columns: Sequence[str]) -> str:
    titles = [table.titles[name] for name in columns]
    return ", ".join(titles if len(titles) < 40 else [*titles[:30], "…", *titles[-3:]])


def _checked(
    table: Table, values: pd.DataFrame | Votes, details: pd.DataFrame, reading: str, given: Any
) -> Ratings:
    """`given` has the single ratings, before any repeats were averaged."""
    if isinstance(values, pd.DataFrame):
        values = Votes.of(values.rename_axis(index="stimulus", columns="rater"))
    if not len(values.value):
        raise InputError(f"{table.path}: every rating is empty")
    details = details.drop(columns=[*SUMMARIES, "stimulus"], errors="ignore")
    values = values.of_raters(values.by("rater", "count").to_numpy() > 0)
    span = float(np.nanmin(given)), float(np.nanmax(given))
    return Ratings(values, details.rename_axis("stimulus"), reading, span=span)
