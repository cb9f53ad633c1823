"""Where a command's table goes."""

import argparse
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from iqabook.runtime.errors import InputError

if TYPE_CHECKING:
    import pandas as pd


def add_table_arguments(parser: argparse.ArgumentParser) -> None:
    text = "a file in place of standard output: .csv, .html or .tex"
    parser.add_argument("-o", "--output", type=Path, help=text)
    parser.add_argument("--encoding", help="of a table that is not Unicode, such as cp1251")


def check_output(output: Path | None, inputs: Iterable[str | Path]) -> None:
    """Refuse now what would fail, or destroy an input, after all the work."""
    if output is None:
        return
    if output.is_dir():
        raise InputError(f"the output {output} is a folder")
    if output.suffix.lower() in {".xlsx", ".xls"}:
        raise InputError(f"the output {output} would not be a workbook: name it .csv")
    if output.exists() and any(os.path.exists(path) and output.samefile(path) for path in inputs):
        raise InputError(f"the output {output} is one of the inputs")
    nearest = next(path for path in (output, *output.resolve().parents) if path.exists())
    if not os.access(nearest, os.W_OK) or (nearest != output and not nearest.is_dir()):
        raise InputError(f"the output {output} cannot be written")


def deliver(table: "pd.DataFrame", output: Path | None) -> None:
    """Write the table to the file, or as CSV to standard output."""
    from iqabook.io.table_output import as_csv, write_table

    if output is None:
        sys.stdout.write(as_csv(table))
    else:
        write_table(table, output)
