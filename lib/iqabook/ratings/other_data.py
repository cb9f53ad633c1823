"""Tables that hold no ratings, or that would be misread as they are."""

import re
from collections.abc import Sequence
from itertools import combinations

import pandas as pd

from iqabook.io.table_output import NUMBER
from iqabook.io.tables import Table
from iqabook.ratings.columns import (
    DESCRIPTIONS,
    PICTURE,
    RATER_NAMES,
    RATING_NAMES,
    STIMULUS_NAMES,
    filled,
    first_named,
    holds_ratings,
    mostly,
)
from iqabook.ratings.exports import PAIRWISE
from iqabook.runtime.errors import InputError

CHOICES = re.compile(r"selection|selected|choice|chosen|prefer\w*|winner|wins?|better|picked")
SIDES = re.compile(r"(^|[_ .])(left|right|first|second|[ab])($|[_ .])|[a-z_ ][12]$")
RIVALS = re.compile(r"versus|vs\.?|other|against|opponent|alternative|rival|compar.*")
KNOWN_TITLES = (*STIMULUS_NAMES, *RATER_NAMES, *RATING_NAMES, *DESCRIPTIONS, "timestamp")


def require_header(table: Table, named: Sequence[str]) -> None:
    """Refuse a first row that is data. `named` are the columns that the user gave by name."""
    cells, fault = (
        table.cells,
        f"{table.path}: its first row holds data; a header row is needed above it",
    )
    if any(PICTURE.fullmatch(n) and mostly(cells[n], PICTURE) for n in cells.columns):
        raise InputError(fault)
    numbered = [n for n in cells.columns if NUMBER.fullmatch(n)]
    others = [n for n in cells.columns if n not in numbered]
    if not numbered or first_named([*KNOWN_TITLES, *(n for n in named if n in others)], others):
        return
    if any(holds_ratings(cells[n]) for n in others):
        return
    titles = pd.Series([float(n.replace(",", ".")) for n in numbered])
    values = cells[numbered].apply(pd.to_numeric, errors="coerce").to_numpy().ravel()
    # Raters may have numbers for names: those count from 0 or 1, or lie beyond any rating.
    counting = len(titles) > 1 and titles[0] in (0, 1) and (titles.diff()[1:] == 1).all()
    beyond = (titles > 2 * pd.Series(values).max()).any()
    like_data = any(re.search(r"\d", n) or (cells[n].str.lower() == n).any() for n in others)
    could_be_ratings = titles.max() <= pd.Series(values).max()
    if (
        like_data
        or not (beyond or (counting and not could_be_ratings))
        or len(str(cells.columns[0])) < 3
    ):
        raise InputError(f"{fault}. If it is one, call the first column stimulus or rater")


def refuse_choices(table: Table, stimulus: Sequence[str]) -> None:
    """Refuse a table in which people chose one of two pictures."""
    cells, first = table.cells, str(table.cells.columns[0])
    sides = [n for n in cells.columns if SIDES.search(n) or n in ("winner", "loser")]
    has_choices = any(map(CHOICES.fullmatch, cells.columns))
    texts = [n for n in sides if has_choices or not holds_ratings(cells[n])]
    compared = [{a, b} for a, b in combinations(texts, 2) if {*filled(cells[a])} & {*cells[b]}]
    compared += [{*texts}] if len(texts) == 2 and has_choices else []
    # Two answers, beside two pictures of which neither is a reference.
    answers = [n for n in cells.columns if n in RATING_NAMES or CHOICES.fullmatch(n)]
    shown = [
        n
        for n in cells.columns
        if not re.search("ref|source|orig|background|overlay|saliency|target", n)
        and (RIVALS.fullmatch(n) or mostly(cells[n], PICTURE))
    ]
    if any(filled(cells[n]).nunique() <= 2 for n in answers):
        compared += [{n, first} for n in shown if RIVALS.fullmatch(n)]
        names = cells[shown].map(lambda cell: re.split(r"[/\\]", cell)[-1])
        compared += [
            {a, b} for a, b in combinations(shown, 2) if (names[a] != names[b]).mean() > 0.5
        ]
    square = len(cells) > 2 and {*cells[first].str.lower()} == {*cells.columns[1:]}
    if square or any(not pair <= {name.lower() for name in stimulus} for pair in compared):
        advice = "If each row rates one picture, give both --stimulus and --rating"
        raise InputError(f"{table.path}: {PAIRWISE}. {advice}")
