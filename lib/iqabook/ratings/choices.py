"""Tables in which people chose one of two stimuli, and their scales in JOD."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from iqabook.io.tables import GAPS, Table
from iqabook.ratings.columns import PICTURE, RATER_NAMES, first_named, mostly, names_in
from iqabook.ratings.thurstone import scaled
from iqabook.runtime.errors import InputError, listing

# In the column `unit`, it marks values that compare only within a scene.
JOD = "JOD"
ROLES = ("first", "second", "choice")
SCENE_NAMES = ("source", "scene", "content", "reference")
# What both sides of a row share. Their own columns are named like `first_distorted`.
CARRIED = ("reference", "background", "fold", "labels")
SIDE_WORDS = (("1", "true", "first", "left", "a"), ("0", "2", "false", "second", "right", "b"))


@dataclass(frozen=True)
class ChoiceColumns:
    """By name. Those that are None are looked for under their usual names."""

    first: str | None = None
    second: str | None = None
    choice: str | None = None
    source: str | None = None
    rater: str | None = None


def holds_choices(table: Table) -> bool:
    """Whether it has the rating tool's columns."""
    return all(role in table.cells for role in ROLES)


def choice_scores(
    tables: Sequence[Table], columns: ChoiceColumns, confidence: float, *, separate: bool
) -> pd.DataFrame:
    """`scaled`, for each scene if there are scenes, with what else is known of each stimulus.

    A column of scenes counts if it is named, or if no stimulus occurs in two of them. Otherwise the
    stimuli are conditions, such as methods, and get one scale for all scenes together.
    `attrs["reading"]` says which was done.
    """
    parts = [_read(table, columns, separate=separate and len(tables) > 1) for table in tables]
    choices, details = (pd.concat(own, ignore_index=True) for own in zip(*parts, strict=True))
    if choices.empty:
        raise InputError(f"{tables[0].path}: none of its rows holds a choice between two stimuli")
    recur = bool(details.groupby("stimulus")["source"].nunique().max() > 1)
    by_scene = bool(choices["source"].ne("").all() and (columns.source or not recur))
    keys, found = ["source", "stimulus"] if by_scene else ["stimulus"], {}
    for scene, own in choices.groupby("source", sort=False) if by_scene else [("", choices)]:
        try:
            found[scene] = scaled(own, confidence)
        except InputError as error:
            raise InputError(f"{tables[0].path}: {f'in {scene}, ' * by_scene}{error}") from error
    table = pd.concat(found, names=["source"]).reset_index(level=0, drop=not by_scene).reset_index()
    known = details.drop(columns=[] if by_scene else "source").groupby(keys)
    constant = known.first().loc[:, known.nunique().max() == 1]
    table = table.assign(unit=JOD).join(
        constant.drop(columns=[*table, "unit"], errors="ignore"), keys
    )
    if "distorted" not in table and mostly(table["stimulus"], PICTURE):
        table["distorted"] = table["stimulus"]
    scales = f"a scale for each of {len(found)} scenes" if by_scene else "one scale"
    scales += ", over all scenes; --source gives one for each" * (recur and not by_scene)
    counted = f"{len(choices)} choices by {choices['rater'].nunique()} raters"
    table.attrs = {
        "reading": f"choices, in JOD by Thurstone's case V: {scales}",
        "summary": counted,
    }
    return table


def _read(
    table: Table, given: ChoiceColumns, *, separate: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The choices with their `source`; and a row for each side of each, with its other cells."""
    first, second, choice = (table.column(getattr(given, role) or role) for role in ROLES)
    if len({first, second, choice}) < 3:
        raise InputError("--first, --second and --choice need columns of their own")
    cells = table.cells[~table.cells[choice].str.lower().isin(GAPS)]
    table = replace(table, cells=cells)
    left, right = (
        names_in(table, [n], cells[n].str[:0], may_be_totals=True) for n in (first, second)
    )
    spelt = pd.concat([left, right]).drop_duplicates()
    if not (left.str.casefold() == right.str.casefold())[left != right].any():  # A against a
        usual = dict(zip(spelt[::-1].str.casefold(), spelt[::-1], strict=True))
        left, right = (own.str.casefold().map(usual) for own in (left, right))
    others = [name for name in cells.columns if name not in (first, second, choice)]
    rater = table.column(given.rater) if given.rater else first_named(RATER_NAMES, others)
    source = table.column(given.source) if given.source else first_named(SCENE_NAMES, others)
    people = names_in(table, [rater]) if rater else cells[choice].str[:0]
    people = f"{table.path}, " + people if separate or not rater else people
    scenes = names_in(table, [source]) if source else cells[choice].str[:0]
    is_first = _took_first(table, choice, left, right, by_number=bool(given.choice))
    choices = {"winner": left.where(is_first, right), "loser": right.where(is_first, left)}
    sides = []
    for side, names in (("first_", left), ("second_", right)):
        own = {n.removeprefix(side): cells[n] for n in others if n.startswith(side)}
        sides.append(cells.filter(CARRIED).assign(**own | {"stimulus": names, "source": scenes}))
    made = pd.DataFrame(choices | {"rater": people, "source": scenes})
    return made[left != right], pd.concat(sides)


def _took_first(
    table: Table, column: str, left: "pd.Series[str]", right: "pd.Series[str]", *, by_number: bool
) -> "pd.Series[bool]":
    """A choice is a stimulus's name or, in a column that the user has named, a side."""
    said = names_in(table, [column], may_be_totals=True).str.casefold().str.removesuffix(".0")
    named = [said == own.str.casefold().str.removesuffix(".0") for own in (left, right)]
    side = pd.to_numeric(said, errors="coerce").map({0: "0", 1: "1", 2: "2"}).fillna(said)
    sided = [side.isin(words) & by_number for words in SIDE_WORDS]
    readings = [one for one, other in (named, sided) if (one | other).all()]
    where = f"{table.path}: {column}"
    if not readings:
        unread = said[~(named[0] | named[1] | sided[0] | sided[1])]
        faults = [f"row {row}: {text!r}" for row, text in unread.items()]
        raise InputError(
            f"{where} must name the chosen stimulus in every row. If you give it to --choice, it "
            f"may instead hold 1 for the first and 0 or 2 for the second{listing(faults, 10)}"
        )
    if not readings[0].equals(readings[-1]):
        raise InputError(
            f"{where} may name the stimuli or their sides; give the stimuli other names"
        )
    if {"0", "2"} <= {*side} and readings[0] is not named[0]:
        raise InputError(f"{where} has 0, 1 and 2. Ties are not read: leave them out with --where")
    return readings[0]
