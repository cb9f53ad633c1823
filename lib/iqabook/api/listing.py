"""The metrics that there are, and what other libraries call them, and which way each points."""

import re
from collections.abc import Mapping, Sequence

from iqabook.io.tables import Table
from iqabook.papers.registry import EVERY_KIND
from iqabook.runtime.errors import InputError

# Metrics and spellings that only other libraries have, by whether higher is better.
PEERS = dict.fromkeys(
    "ssimc msssim cwssim haarpsi srsim vifpixel psnrhvs psnrhvsm wpsnr vmaf musiq "
    "maniqa clipiqa topiqfr topiqnr topiq ahiq hyperiqa dbcnn nima paq2piq liqe qalign arniqa nrqm "
    "peaksignalnoiseratio structuralsimilarityindexmeasure structuralsimilarity".split(),
    True,
) | dict.fromkeys(
    "lpips stlpips pieapp brisque piqe ilniqe butteraugli dssim flip msgmsd dreamsim l1 l2".split(),
    False,
)
# The column in which `score` states the directions that the columns' names do not tell.
DIRECTIONS = "directions"
USERS_FUNCTION = re.compile(r"[a-z_][\w.]*:[a-z_][\w.]*", re.IGNORECASE)

Names = str | Sequence[str]


def list_metrics() -> list[str]:
    """The names that `iqabook.metric` takes. `iqabook metrics` describes each.

    Example:
        >>> import iqabook
        >>> [name for name in iqabook.list_metrics() if name.startswith("psnr")]
        ['psnr', 'psnr_y']
    """
    return [*EVERY_KIND]


def direction(column: str) -> bool | None:
    """Whether higher is better in a column such as `MS-SSIM` or `PSNR (dB)`; None if unknown."""
    known = PEERS | {_plain(name): kind.higher_is_better for name, kind in EVERY_KIND.items()}
    name = _plain(re.sub(r"[(\[]?\bdb\b[)\]]?|_db$", "", column.lower()))
    return known.get(name, known.get(re.sub(r"\d$", "", name)))  # a digit numbers a variant


def stated_directions(rising: Mapping[str, bool]) -> str:
    """Such as `mine:peak=lower new=higher`, for those columns that need it."""
    unusual = {name: up for name, up in rising.items() if up != _assumed(name)}
    return " ".join(f"{name}={'higher' if up else 'lower'}" for name, up in unusual.items())


def table_directions(table: Table, lower: Names = (), higher: Names = ()) -> dict[str, bool]:
    """Whether higher is better: as the user says, else as the table states, else by the name."""
    found = {name: up for name in table.cells.columns if (up := _assumed(name)) is not None}
    for text in table.cells[DIRECTIONS].unique() if DIRECTIONS in table.cells else ():
        stated = re.findall(r"(.+?)=(higher|lower)(?: |$)", text.lower())
        found |= {name: word == "higher" for name, word in stated if name in table.cells}
    falling, rising = ({*map(table.column, split_names(names))} for names in (lower, higher))
    if both := falling & rising:
        raise InputError(f"{', '.join(both)} cannot be better both lower and higher")
    return found | dict.fromkeys(falling, False) | dict.fromkeys(rising, True)


def split_names(names: Names) -> list[str]:
    """From a list, or from a text with commas; each once."""
    listed = names.split(",") if isinstance(names, str) else names
    return list(dict.fromkeys(filter(None, map(str.strip, listed))))


def _assumed(column: str) -> bool | None:
    known = direction(column)
    return True if known is None and USERS_FUNCTION.fullmatch(column) else known


def _plain(name: str) -> str:
    return re.sub(r"[^a-z0-9]", "", name)
