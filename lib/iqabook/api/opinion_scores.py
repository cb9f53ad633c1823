"""From tables of raw ratings to a table of opinion scores."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.io.files import PathLike
from iqabook.io.selection import Where
from iqabook.io.tables import table_of
from iqabook.ratings.codes import Scale
from iqabook.ratings.opinion import cleaned, dmos_to_mos, opinion_scores, reference_differences
from iqabook.ratings.tables import Ratings, read_votes
from iqabook.ratings.votes import Votes
from iqabook.runtime.errors import InputError

Source = pd.DataFrame | PathLike


def mos(
    ratings: Source | Sequence[Source],
    *,
    stimulus: str | Sequence[str] = (),
    rater: str | None = None,
    rating: str | None = None,
    layout: str | None = None,
    counts: str | None = None,
    encoding: str | None = None,
    screen: bool = False,
    drop_outliers: bool = False,
    remove_bias: bool = False,
    hidden_reference: bool | str = False,
    z_scores: bool = False,
    from_dmos: bool = False,
    confidence: float = 0.95,
    scale: Scale = None,
    where: Where = (),
) -> pd.DataFrame:
    """Mean opinion scores: a row per `stimulus`, with `mos`, `std`, `raters` and an interval.

    The arguments are the options of `iqabook mos`. `attrs["reading"]` of the result says which
    layout and columns were taken.

    Example:
        >>> import iqabook, pandas as pd
        >>> raw = pd.DataFrame({"image": ["a.png", "b.png"], "ann": [5, 1], "bob": [4, 2]})
        >>> iqabook.mos(raw)[["stimulus", "mos", "raters"]]
          stimulus  mos  raters
        0    a.png  4.5       2
        1    b.png  1.5       2
    """
    columns = {"rater": rater, "rating": rating, "layout": layout, "counts": counts}
    read = read_studies(ratings, stimulus, encoding=encoding, scale=scale, where=where, **columns)
    steps = {"screen": screen, "drop_outliers": drop_outliers, "remove_bias": remove_bias}
    values = treated(read, hidden_reference, z_scores, **steps)
    table = summarised(values, confidence, bool(hidden_reference), from_dmos)
    table = table.join(read.details).reset_index()
    table.attrs["reading"] = read.reading
    return table


def read_all(
    sources: Source | Sequence[Source], stimulus: str | Sequence[str], **options: Any
) -> Ratings:
    """`read_studies`, with the values as a table."""
    found = read_studies(sources, stimulus, **options)
    return replace(found, values=found.values.table())


def read_studies(
    sources: Source | Sequence[Source], stimulus: str | Sequence[str], **options: Any
) -> Ratings:
    """The `Votes` of one table, or of several, such as one for each rater."""
    several = isinstance(sources, list | tuple)
    given: list[Any] = [*sources] if several else [sources]  # type: ignore[misc]
    keys = [n for n in stimulus.split(",") if n.strip()] if isinstance(stimulus, str) else stimulus
    parts = []
    for number, source in enumerate(given, 1):
        name = f"table {number}" if isinstance(source, pd.DataFrame) else str(source)
        table = table_of(source, Path(name)) if isinstance(source, pd.DataFrame) else source
        part = read_votes(table, keys, **options, only_rater=name if given[1:] else None)
        people = part.values.raters.astype(str)  # numbers of rows or of votes name nobody elsewhere
        if given[1:] and (part.anonymous or people.str.match(r"row \d+$").all()):
            part = replace(part, values=replace(part.values, raters=f"{name}, " + people))
        parts.append(part)
    if len(parts) == 1:
        return parts[0]
    values = Votes.joined([part.values for part in parts])
    if repeats := sum(len(part.values.value) for part in parts) - len(values.value):
        text = "ratings repeat a rater and stimulus of another file, and are averaged"
        warnings.warn(f"{repeats} {text}; if they are other people's, rename them", stacklevel=2)
    details = pd.concat([part.details for part in parts]).groupby(level=0, sort=False)
    return Ratings(
        values,
        details.first().loc[:, details.nunique().max() == 1],
        "\n".join(dict.fromkeys(part.reading for part in parts)),
        any(part.anonymous for part in parts),
        (min(part.span[0] for part in parts), max(part.span[1] for part in parts)),
    )


def treated(ratings: Ratings, hidden_reference: bool | str, z_scores: bool, **steps: bool) -> Any:
    """The values after the `steps` of `cleaned`, differences, and then Z-scores."""
    if ratings.anonymous and (
        steps["screen"] or steps["remove_bias"] or z_scores or hidden_reference
    ):
        raise InputError("counts do not say who gave each rating, so no step can go rater by rater")
    values = cleaned(ratings.values, **steps)
    if hidden_reference:
        column = "reference" if hidden_reference is True else str(hidden_reference).lower()
        if column not in ratings.details:
            raise InputError(
                f"--hidden-reference needs a column {column} that names each stimulus's reference, "
                f"or the name of that column: {', '.join(ratings.details.columns) or 'no other'}"
            )
        values = reference_differences(values, ratings.details[column])
    return cleaned(values, z_score=z_scores)


def summarised(
    values: pd.DataFrame | Votes, confidence: float, differences: bool, from_dmos: bool
) -> pd.DataFrame:
    """`opinion_scores`, whose mean is called `dmos` if it is of `differences` and not turned."""
    table = opinion_scores(values, confidence)
    if from_dmos:
        return dmos_to_mos(table)
    return table.rename(columns={"mos": "dmos"}) if differences else table
