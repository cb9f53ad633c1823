"""Writing tables as CSV, text, HTML or LaTeX, with users' text kept as text; reading our own."""

import csv
import html
import math
import re
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from iqabook.io.files import PathLike, atomic

NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
# The apostrophe that keeps a spreadsheet from running text as a formula.
GUARDED = re.compile(r"'+[=+\-@\t\r]")
TEXT_COLUMNS = (
    *("source", "split", "fold", "metric", "rival", "distortion", "path", "credit"),
    *("scene", "reference", "distorted", "origin"),
)
HTML_SPACES = {ord(own): f"&#{ord(own)};" for own in "\n\r\t"}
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
    "\r": " ",
} | {symbol: f"\\{symbol}" for symbol in "&%$#_{}"}


def as_csv(table: pd.DataFrame) -> str:
    """CSV without the index. Text that a spreadsheet would run gets a leading apostrophe."""
    write: Any = partial(_map_text(table, _guarded).to_csv, index=False, lineterminator="\n")
    # A carriage return ends a row for most readers, but is not among what gets quoted.
    return write(quoting=csv.QUOTE_NONNUMERIC) if "\r" in (text := write()) else text


def as_text(table: pd.DataFrame, width: int) -> str:
    """Aligned and rounded. Columns past the width go below, beside the first ones again."""
    cells = pd.DataFrame({n: _rounded(str(n), own) for n, own in table.items()}, dtype=str)
    cells = _map_text(cells, lambda text: re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", text))
    if cells.empty:
        return " ".join(cells.columns)
    keys = 2 if cells.iloc[:, 0].duplicated().any() else 1
    whole = cells.to_string(index=False)
    if len(whole.partition("\n")[0]) <= width or len(cells.columns) <= keys:
        return whole
    # As one index, since pandas would give the names of several a line of their own.
    header, *rows = cells.iloc[:, :keys].to_string(index=False).splitlines()
    rest = cells.iloc[:, keys:].set_axis(rows).rename_axis(columns=header)
    return rest.to_string(line_width=width)


def decimals(values: "pd.Series[float]", digits: int = 4) -> int:
    """How many show the largest finite value to so many significant digits."""
    largest = values.abs().replace(math.inf, math.nan).max()
    return max(0, digits - 1 - math.floor(math.log10(largest))) if largest > 0 else 0


def _rounded(name: str, values: "pd.Series[Any]") -> "pd.Series[str]":
    if values.dtype.kind != "f":
        return values.astype(object).fillna("").map(str)
    # One column may hold several metrics' scores, of which the smaller need more places.
    smaller = values[values.abs() <= values[values != 0].abs().quantile(0.25)]
    places = min(5, max(decimals(values), decimals(smaller, 3)))
    form = ".2g" if name in ("p", "q") else f"z.{places}f"
    form = ".0f" if (values.dropna() % 1 == 0).all() else form
    return values.map(lambda value: "" if math.isnan(value) else format(value, form))


def as_html(table: pd.DataFrame) -> str:
    """An HTML table with four decimals."""
    # pandas would show a line break as \\n.
    escaped = _map_text(table, lambda text: html.escape(text, quote=False).translate(HTML_SPACES))
    body = escaped.to_html(index=False, na_rep="", float_format="{:.4f}".format, escape=False)
    return f'<meta charset="utf-8">\n{body}\n'


def as_latex(table: pd.DataFrame) -> str:
    """A booktabs `tabular` with four decimals."""
    plain = _map_text(table, latex_text)
    return plain.to_latex(index=False, na_rep="", float_format="{:.4f}".format, escape=False)


def latex_text(text: str) -> str:
    """Text that LaTeX prints as it is."""
    return text.translate(str.maketrans(LATEX))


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
