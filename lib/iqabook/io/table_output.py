"""Writing tables as CSV, HTML or LaTeX, in which users' text stays text, and reading our own."""

import re
from collections.abc import Callable, Collection
from pathlib import Path

import pandas as pd

from iqabook.io.files import PathLike, atomic

NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
# The apostrophe that keeps a spreadsheet from running text as a formula.
GUARDED = re.compile(r"'+[=+\-@\t\r]")
TEXT_COLUMNS = (
    *("source", "split", "fold", "metric", "rival", "distortion", "path", "credit"),
    *("scene", "reference", "distorted", "origin"),
)
LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After the \\ that ends a row, these two would be read as its options.
    "[": "{[}",
    "*": "{*}",
    "\n": " ",
} | {symbol: f"\\{symbol}" for symbol in "&%$#_{}"}


def as_csv(table: pd.DataFrame) -> str:
    """CSV without the index. Text that a spreadsheet would run gets a leading apostrophe."""
    return _map_text(table, _guarded).to_csv(index=False, lineterminator="\n")


def as_html(table: pd.DataFrame) -> str:
    """An HTML table with four decimals."""
    body = table.to_html(index=False, na_rep="", float_format="{:.4f}".format, escape=True)
    return f'<meta charset="utf-8">\n{body}\n'


def as_latex(table: pd.DataFrame) -> str:
    """A booktabs `tabular` with four decimals."""
    plain = _map_text(table, lambda text: text.translate(str.maketrans(LATEX)))
    return plain.to_latex(index=False, na_rep="", float_format="{:.4f}".format, escape=False)


def write_table(table: pd.DataFrame, path: PathLike) -> None:
    """Write HTML or LaTeX if the suffix says so, and else CSV, with the same bytes everywhere."""
    writers = {".html": as_html, ".htm": as_html, ".tex": as_latex}
    text = writers.get(Path(path).suffix.lower(), as_csv)(table)
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def _guarded(text: str) -> str:
    harmless = NUMBER.fullmatch(text) or re.fullmatch(r"-|[+-]inf", text)
    return f"'{text}" if GUARDED.match(f"'{text}") and not harmless else text


def _map_text(table: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    def cell(value: object) -> object:
        return change(value) if isinstance(value, str) else value

    texts = table.select_dtypes(exclude=["number", "bool"])
    changed = table.copy()
    for name in texts:
        changed[name] = texts[name].map(cell)
    return changed.set_axis([cell(name) for name in table.columns], axis=1)


def read_result(path: PathLike, text: Collection[str] = TEXT_COLUMNS) -> pd.DataFrame:
    """A CSV file that `write_table` wrote. In the `text` columns, 007 and NA stay as they are."""
    converters = dict.fromkeys(text, unguarded)
    table = pd.read_csv(path, converters=converters, keep_default_na=False, na_values=[""])
    return table.rename(columns=unguarded)


def unguarded(cell: str) -> str:
    """Without the apostrophe that `as_csv` puts before a formula."""
    return cell[1:] if GUARDED.match(cell) else cell
