"""Where a command's table goes."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def add_table_arguments(parser: argparse.ArgumentParser) -> None:
    text = "a file in place of standard output: .csv, .html or .tex"
    parser.add_argument("-o", "--output", type=Path, help=text)
    parser.add_argument("--encoding", help="of a table that is not Unicode, such as cp1251")


def deliver(table: "pd.DataFrame", output: Path | None) -> None:
    """Write the table to the file, or as CSV to standard output."""
    from iqabook.io.table_output import as_csv, write_table

    if output is None:
        sys.stdout.write(as_csv(table))
    else:
        write_table(table, output)
