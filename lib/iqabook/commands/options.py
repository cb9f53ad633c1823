"""The kinds of argument that commands share, in Python and in a shell, and where tables go."""

import os
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import pandas as pd

from iqabook.io.files import PathLike
from iqabook.io.selection import Where
from iqabook.io.table_output import as_csv, as_text

TABLE_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xls"}


class Shell:
    """In an `Annotated`: the type that the command line takes, where Python takes more.

    `how` goes to cyclopts's `Parameter`.
    """

    def __init__(self, kind: Any, *, positional: bool = False, **how: Any) -> None:
        self.kind, self.positional, self.how = kind, positional, how


def _split(_: Any, tokens: Iterable[Any]) -> list[str]:
    """For a flag that takes a list with commas, and may also be repeated."""
    return split_names(",".join(token.value for token in tokens))


Source = Annotated[pd.DataFrame | PathLike, Shell(Path)]
File = Annotated[PathLike | None, Shell(Path, metavar="FILE")]
Folder = Annotated[PathLike | None, Shell(Path, metavar="FOLDER")]
Column = Annotated[str | None, Shell(str, metavar="COLUMN")]
Names = Annotated[str | Sequence[str], Shell(list[str], converter=_split, metavar="COLUMN,…")]
Conditions = Annotated[Where, Shell(list[str], metavar="COLUMN=VALUE,…")]
Entry = str | Callable[..., Any]
Metrics = Entry | Iterable[Entry] | Mapping[str, Entry]


def split_names(names: Names) -> list[str]:
    """From a list, or from a text with commas; each once."""
    listed = names.split(",") if isinstance(names, str) else names
    return list(dict.fromkeys(filter(None, map(str.strip, listed))))


def entries(asked: Metrics) -> list[tuple[str | None, Any]]:
    """Each entry with any name for its column. A text is `NAME[=WEIGHTS][@COLUMN],…`."""
    if isinstance(asked, Mapping):
        return [*asked.items()]
    found: list[tuple[str | None, Any]] = []
    for entry in asked if isinstance(asked, list | tuple | set) else [asked]:
        if not isinstance(entry, str) or os.path.isfile(entry):
            found.append((None, entry))
            continue
        for text in filter(None, map(str.strip, entry.split(","))):
            before, at, column = text.rpartition("@")
            in_path = re.search(r"[/\\]|\.safetensors$", column)
            found.append((column.strip(), before) if at and not in_path else (None, text))
    return found


def print_table(table: pd.DataFrame) -> None:
    """To standard output: aligned on a terminal, and else as CSV."""
    if sys.stdout.isatty():
        print(as_text(table, shutil.get_terminal_size().columns))
    else:
        sys.stdout.write(as_csv(table))
