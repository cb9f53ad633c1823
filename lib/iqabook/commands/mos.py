"""From tables of raw ratings to a table of opinion scores."""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import pandas as pd

from iqabook.commands.options import Column, Conditions, File, Names, Shell, Source, print_table
from iqabook.datasets.manifest import moved_paths
from iqabook.io.files import check_output
from iqabook.io.selection import selected
from iqabook.io.table_output import write_table
from iqabook.io.tables import Table, table_of
from iqabook.ratings.choices import ChoiceColumns, choice_scores, holds_choices
from iqabook.ratings.codes import Scale, two_scales
from iqabook.ratings.exports import read_export
from iqabook.ratings.opinion import (
    cleaned,
    dmos_to_mos,
    opinion_scores,
    rater_bias,
    reference_differences,
    screen_raters,
)
from iqabook.ratings.tables import Ratings, read_ratings
from iqabook.ratings.votes import Votes
from iqabook.runtime.errors import InputError


def mos(
    ratings: Annotated[Source | Sequence[Source], Shell(list[Path])],
    *,
    stimulus: Names = (),
    rater: Column = None,
    rating: Column = None,
    layout: Literal["long", "wide", "by-rater", "counts"] | None = None,
    counts: Column = None,
    first: Column = None,
    second: Column = None,
    choice: Column = None,
    source: Column = None,
    scale: Annotated[Scale, Shell(tuple[float, float], metavar="LOWEST HIGHEST")] = None,
    pool: bool = False,
    separate: bool = False,
    screen: bool = False,
    drop_outliers: bool = False,
    remove_bias: bool = False,
    hidden_reference: Annotated[bool | str, Shell(bool)] = False,
    reference: Column = None,
    z_scores: bool = False,
    from_dmos: bool = False,
    confidence: float = 0.95,
    output: File = None,
    raters_output: File = None,
    encoding: str | None = None,
    where: Conditions = (),
) -> pd.DataFrame:
    """Mean opinion scores: a row per `stimulus`, with `mos`, `std`, `raters` and an interval.

    Columns need naming only if they are not recognised. The command says which layout and columns
    it took, and in Python that is `attrs["reading"]` of the result. The steps, from screening to
    turning a DMOS, are taken in the order below.

    Choices between two stimuli become just-objectionable differences (JOD), by Thurstone's case V.
    Of two stimuli that are 1 JOD apart, the better is chosen three times in four.

    Args:
        ratings: CSV, TSV, xlsx or JSON tables, such as one for each rater.
        stimulus: the columns that name a stimulus; with a row per rater, the stimuli's own.
        rater: the columns that name a rater; in a wide table the raters' own, as `ann,bob` or `s*`.
        rating: the column of the ratings in a long table.
        layout: a row for each rating, stimulus or rater, or each stimulus's counts of the grades.
        counts: the column of each grade, as `bad,poor,fair` or `c?`.
        first: in a table of choices, the column that names one stimulus.
        second: the column that names the other.
        choice: the chosen one's name, or 1 for the first and 0 or 2 for the second.
        source: the column of the choices' scenes, each of which then has a scale of its own.
        scale: the lowest and the highest rating. Any other number counts as no answer.
        pool: average a stimulus's ratings even if a column, a file or a scale tells them apart.
        separate: each file has raters of its own, even if they share names or numbers.
        screen: reject raters by ITU-R BT.500.
        drop_outliers: drop single ratings beyond BT.500's limits.
        remove_bias: subtract each rater's bias, by ITU-T P.913.
        hidden_reference: give DMOS: each rater's rating of the reference less the stimulus's.
        reference: the same, by a column of the hidden references other than `reference`.
        z_scores: take each rater's Z-scores, on 0 to 100.
        from_dmos: higher ratings are worse: give MOS = max(DMOS) − DMOS.
        confidence: of the intervals.
        output: a file for the table: .csv, .html or .tex.
        raters_output: a file for each rater's bias and outliers.
        encoding: of a table that is not Unicode, such as cp1251.
        where: use only such rows, as in `set=test`; `!=` leaves them out. There may be several.

    Example:
        >>> import iqabook, pandas as pd
        >>> raw = pd.DataFrame({"image": ["a.png", "b.png"], "ann": [5, 1], "bob": [4, 2]})
        >>> iqabook.mos(raw)[["stimulus", "mos", "raters"]]
          stimulus  mos  raters
        0    a.png  4.5       2
        1    b.png  1.5       2
    """
    sources: list[Any] = [*ratings] if isinstance(ratings, list | tuple) else [ratings]
    files = [Path(own) for own in sources if not isinstance(own, pd.DataFrame)]
    for path in (output, raters_output):
        check_output(path, files)
    if not 0 < confidence < 1:
        raise InputError(f"the confidence must lie between 0 and 1, not {confidence:g}")
    tables = [
        table_of(own, Path(f"table {number}"))
        if isinstance(own, pd.DataFrame)
        else read_export(Path(own), encoding)
        for number, own in enumerate(sources, 1)
    ]
    home = files[0].resolve().parent if files else Path.cwd()
    if first or second or choice or (not rating and all(map(holds_choices, tables))):
        steps = screen, drop_outliers, remove_bias, hidden_reference, reference, z_scores, from_dmos
        if any((*steps, stimulus, rating, layout, counts, scale, raters_output)):
            raise InputError("choices have no ratings, so the options for those do not apply")
        named = ChoiceColumns(first, second, choice, source, rater)
        table = choice_scores(
            [selected(t, where) for t in tables], named, confidence, separate=separate
        )
        if output:
            write_table(moved_paths(table, home, Path(output).resolve().parent), output)
        return table
    if source:
        raise InputError("--source is for choices, and needs --first, --second and --choice")
    columns = {"rater": rater, "rating": rating, "layout": layout, "counts": counts}
    reading = {"scale": scale, "where": where, "pool": pool}
    read = _read(tables, stimulus, separate, **reading, **columns)
    scales = two_scales(pd.Series(read.votes.value), read.votes.rater)
    if scales and not (pool or z_scores or read.anonymous):
        raise InputError(
            f"the raters seem to have used two scales: {scales}. --z-scores puts them on one, and "
            "--pool averages them as they are"
        )
    if output and raters_output and Path(output).resolve() == Path(raters_output).resolve():
        raise InputError("--output and --raters-output are the same file")
    hidden = reference or hidden_reference
    if read.anonymous and (screen or remove_bias or z_scores or hidden):
        raise InputError("counts do not say who gave each rating, so no step can go rater by rater")
    if read.anonymous and raters_output:
        raise InputError("counts do not say who gave each rating, so there is no --raters-output")

    votes = cleaned(read.votes, screen=screen, drop_outliers=drop_outliers, remove_bias=remove_bias)
    if hidden:
        votes = reference_differences(votes, _references(read, hidden))
    votes = cleaned(votes, z_score=z_scores)
    scores = opinion_scores(votes, confidence)
    if from_dmos:
        scores = dmos_to_mos(scores)
    elif hidden:
        scores = scores.rename(columns={"mos": "dmos"})

    if output:
        details = moved_paths(read.details, home, Path(output).resolve().parent)
        write_table(scores.join(details).reset_index(), output)
    if raters_output:
        raters = screen_raters(read.votes).assign(bias=rater_bias(read.votes))
        write_table(raters.rename_axis("rater").reset_index(), raters_output)
    table = scores.join(read.details).reset_index()
    table.attrs = {"reading": read.reading, "summary": _summary(read, votes, screen)}
    return table


def show(table: pd.DataFrame, output: Path | None) -> None:
    """Print the table unless a file has it, and say how the ratings were read."""
    if output is None:
        print_table(table)
    print(table.attrs["reading"], table.attrs["summary"], sep="\n", file=sys.stderr)


def _read(given: list[Table], stimulus: Names, separate: bool, **options: Any) -> Ratings:
    """One table, or several that are matched by the names in them."""
    keys = [n for n in stimulus.split(",") if n.strip()] if isinstance(stimulus, str) else stimulus
    parts = []
    for table in given:
        name = str(table.path)
        part = read_ratings(table, keys, **options, only_rater=name if given[1:] else None)
        people = part.votes.raters.astype(str)  # numbers of rows or of votes name nobody elsewhere
        if given[1:] and (separate or part.anonymous or people.str.match(r"row \d+$").all()):
            part = replace(part, votes=replace(part.votes, raters=f"{name}, " + people))
        parts.append(part)
    if len(parts) == 1:
        return parts[0]
    votes = Votes.joined([part.votes for part in parts])
    repeats = sum(len(part.votes.value) for part in parts) - len(votes.value)
    if repeats and not options["pool"]:
        raise InputError(
            f"{repeats} ratings repeat a rater and stimulus of another file. If those are other "
            "people, give --separate. If the same people rated again, --pool averages their repeats"
        )
    details = pd.concat([part.details for part in parts]).groupby(level=0, sort=False)
    return Ratings(
        votes,
        details.first().loc[:, details.nunique().max() == 1],
        "\n".join(dict.fromkeys(part.reading for part in parts)),
        any(part.anonymous for part in parts),
        (min(part.span[0] for part in parts), max(part.span[1] for part in parts)),
    )


def _references(read: Ratings, hidden: bool | str) -> "pd.Series[str]":
    column = "reference" if hidden is True else str(hidden).lower()
    if column not in read.details:
        raise InputError(
            f"--hidden-reference needs a column {column} that names each stimulus's reference, "
            f"or give --reference that column: {', '.join(read.details.columns) or 'no other'}"
        )
    return read.details[column]


def _summary(read: Ratings, used: Votes, screened: bool) -> str:
    raw = read.votes
    notes = [
        f"{len(raw.stimuli)} stimuli, {len(raw.raters)} raters, {len(used.value)} ratings used"
    ]
    notes.append("ratings run from {:g} to {:g}".format(*read.span))
    if screened:
        notes.append(f"rejected: {', '.join(raw.raters.difference(used.raters)) or 'nobody'}")
    if unrated := (used.by("stimulus", "count") == 0).sum():
        notes.append(f"{unrated} stimuli have no rating")
    return "; ".join(notes)
