"""Reading tables as people save them, and writing them plainly."""

import codecs
import csv
import io
import math
import re
import warnings
import zipfile
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from iqabook.errors import InputError, listing
from iqabook.files import PathLike, atomic

# A row's number as an editor shows it, and its cells.
Row = tuple[int, list[str]]

DELIMITERS = ",;\t|"
HEADER_SEARCH_ROWS = 50
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?")
MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Table:
    """`cells` holds trimmed text under lower-case headers, indexed by row number in the file."""

    path: Path
    cells: pd.DataFrame
    delimiter: str

    def numbers(self, column: str, *, gaps: bool = False) -> "pd.Series[float]":
        """The column as finite numbers, with a decimal point or comma; gaps, if allowed, are NaN.

        Raises:
            InputError: naming each row that holds anything else.
        """
        texts = self.cells[column].str.replace("\N{MINUS SIGN}", "-")
        filled = texts[texts != ""] if gaps else texts
        values = filled.map(_number).astype(float)
        faults = [f"row {row}: {text!r}" for row, text in filled[values.isna()].items()]
        if faults:
            raise InputError(f"{self.path}: column {column!r} needs numbers:{listing(faults)}")
        commas = filled[filled.str.contains(",")]
        if len(commas) and (
            filled.str.contains(".", regex=False).any()
            or (self.delimiter != ";" and commas.str.fullmatch(MAYBE_THOUSANDS.pattern).all())
        ):
            raise InputError(
                f"{self.path}: row {commas.index[0]}, column {column!r}: the comma in "
                f"{commas.iloc[0]!r} may mark decimals or thousands; use decimal points throughout"
            )
        return values.reindex(texts.index)


def read_table(path: PathLike, required: Collection[str], encoding: str | None = None) -> Table:
    """Read CSV, TSV or xlsx. The header is the first row that has all the `required` names.

    Titles above the header and empty rows are skipped. Text that is not Unicode is read as
    Windows-1252 with a warning, unless `encoding` says what it is.
    """
    path = Path(path)
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    if content.startswith(b"PK\x03\x04"):
        readings = [("", rows) for rows in _sheets(path, content)]
    else:
        text = _decode(path, content, encoding)
        readings = [(delimiter, _split(path, text, delimiter)) for delimiter in DELIMITERS]

    closest: list[str] = []
    for delimiter, rows in readings:
        filled = [row for row in rows if any(row[1])]
        for position, (_, cells) in enumerate(filled[:HEADER_SEARCH_ROWS]):
            header = [cell.lower() for cell in cells]
            if set(required) <= set(header):
                return Table(path, _frame(path, header, filled[position + 1 :]), delimiter)
            closest = max(closest, header, key=lambda h: (len({*h} & {*required}), len(h)))
    found = f"the closest has {', '.join(closest)[:200]}" if closest else "the file is empty"
    raise InputError(f"{path}: no header row with the columns {', '.join(required)}; {found}")


def write_table(table: pd.DataFrame, path: PathLike) -> None:
    """Write UTF-8 CSV without the index, with the same bytes on every system."""
    with atomic(path) as scratch:
        table.to_csv(scratch, index=False, lineterminator="\n", compression=None)


def _number(text: str) -> float:
    value = float(text.replace(",", ".")) if NUMBER.fullmatch(text) else math.nan
    return value if math.isfinite(value) else math.nan


def _decode(path: Path, content: bytes, encoding: str | None) -> str:
    marked = next((name for mark, name in BYTE_ORDER_MARKS.items() if content.startswith(mark)), "")
    if not marked and not encoding and content.count(0) > len(content) // 4:
        marked = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(marked or encoding or "utf-8")
    except LookupError as error:
        raise InputError(f"unknown encoding {encoding!r}") from error
    except UnicodeDecodeError as error:
        where = f"{path}: row {len(content[: error.start + 1].splitlines())}"
        if marked or encoding or 0 in content:
            raise InputError(f"{where} is not {error.encoding} text; save as UTF-8 CSV") from error
        warnings.warn(f"{where} is not UTF-8; reading the file as Windows-1252", stacklevel=3)
        return _decode(path, content, "cp1252")
    return text.lstrip("\ufeff").rstrip("\x1a\0")


def _split(path: Path, text: str, delimiter: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        return [(reader.line_num, [cell.strip() for cell in cells]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"{path}: row {reader.line_num}: not a table: {error}") from error


def _sheets(path: Path, content: bytes) -> list[list[Row]]:
    from openpyxl import load_workbook

    try:
        book = load_workbook(io.BytesIO(content), data_only=True)
    except (zipfile.BadZipFile, KeyError, OSError) as error:
        raise InputError(f"{path}: damaged, or not an xlsx workbook") from error
    return [
        [
            (number, ["" if cell is None else str(cell).strip() for cell in cells])
            for number, cells in enumerate(sheet.iter_rows(values_only=True), 1)
        ]
        for sheet in book.worksheets
    ]


def _frame(path: Path, header: list[str], rows: list[Row]) -> pd.DataFrame:
    named = [name for name in header if name]
    if repeated := sorted({name for name in named if named.count(name) > 1}):
        raise InputError(f"{path}: the header repeats {', '.join(repeated)}")
    width = max(position for position, name in enumerate(header) if name) + 1
    if overlong := [f"row {number}" for number, cells in rows if any(cells[width:])]:
        raise InputError(
            f"{path}: more cells than the header's {width}; quote cells that hold the "
            f"delimiter:{listing(overlong)}"
        )
    if not rows:
        raise InputError(f"{path}: no rows below the header")
    padded = [(cells + [""] * width)[:width] for _, cells in rows]
    return pd.DataFrame(padded, [number for number, _ in rows], header[:width])[named]
