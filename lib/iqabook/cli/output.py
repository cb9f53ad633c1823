"""The options that commands share, and where their tables go."""

import argparse
import shutil
import sys
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    import pandas as pd

Settings = TypeVar("Settings")


def add_table_arguments(parser: argparse.ArgumentParser) -> None:
    text = "a file in place of standard output: .csv, .html or .tex"
    parser.add_argument("-o", "--output", type=Path, help=text)
    parser.add_argument("--encoding", help="of a table that is not Unicode, such as cp1251")
    add_where(parser)


def add_where(parser: argparse.ArgumentParser) -> None:
    text = "use only such rows of the table; != leaves them out. It may be repeated"
    parser.add_argument("--where", action="append", default=[], metavar="COLUMN=VALUE,…", help=text)


def add_metric_columns(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("scores", type=Path, help="a CSV, TSV or xlsx table, such as `iqabook score` writes")
    add("-m", "--metrics", action="append", metavar="COLUMN,…", help="(default: known names)")
    add("--source", metavar="COLUMN", help="each row's scene (default: source, reference)")
    add("--lower-is-better", metavar="COLUMN,…", default="", help="besides dmos and known metrics")
    add("--higher-is-better", metavar="COLUMN,…", default="", help="such as a dmos that rises")
    add("--drop-missing", action="store_true", help="leave out the rows that lack a score")
    add("--figures", type=Path, metavar="FOLDER", help="draw the figures, as PNG and PDF")


def settings_of(kind: Callable[..., Settings], options: argparse.Namespace, **own: Any) -> Settings:
    """A dataclass, filled from the options that have its fields' names."""
    names = [field.name for field in fields(kind)]  # type: ignore[arg-type]
    return kind(**{name: getattr(options, name) for name in names} | own)


def deliver(table: "pd.DataFrame", output: Path | None) -> None:
    """Write the table to the file, or else to standard output: aligned on a terminal, or as CSV."""
    from iqabook.io.table_output import as_csv, as_text, write_table

    if output is not None:
        write_table(table, output)
    elif sys.stdout.isatty():
        print(as_text(table, shutil.get_terminal_size().columns))
    else:
        sys.stdout.write(as_csv(table))
