"""Reading tables as people save them."""

import csv
import io
import json
import math
import re
import statistics
import warnings
import zipfile
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from iqabook.io.files import PathLike
from iqabook.io.table_output import NUMBER, unguarded
from iqabook.io.totals import without_totals
from iqabook.runtime.errors import InputError, listing

# A row's number as an editor shows it, and its cells.
Row = tuple[int, list[str]]

MAX_BYTES = 256 << 20
# The comma is last, since it also marks decimals.
DELIMITERS = "\t;|,"
HEADER_SEARCH_ROWS = 50
GAPS = frozenset({"", "-", "na", "n/a", "#n/a", "nan", "null", "none"})
MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


@dataclass(frozen=True)
class Table:
    """`cells` holds trimmed text under lower-case headers, indexed by row number in the file.

    `titles` gives each header as it was written.
    """

    path: Path
    cells: pd.DataFrame
    delimiter: str
    titles: dict[str, str]

    def column(self, name: str) -> str:
        """The header that a user means, in whatever letter case."""
        if name.strip().lower() not in self.cells:
            others = ", ".join(self.cells.columns)
            raise InputError(f"{self.path}: no column {name!r}; it has {others}")
        return name.strip().lower()

    def numbers(
        self, column: str, *, gaps: bool = False, infinite: bool = False, lowest: float = -math.inf
    ) -> "pd.Series[float]":
        """The column as numbers, with a decimal point or comma. `GAPS`, if allowed, are NaN.

        Raises:
            InputError: naming each row that holds anything else.
        """
        texts = self.cells[column].str.replace("\N{MINUS SIGN}", "-")
        filled = texts[~texts.str.lower().isin(GAPS)] if gaps else texts
        values = filled.map(lambda text: _number(text, infinite=infinite)).astype(float)
        faults = [f"row {row}: {text!r}" for row, text in filled[~(values >= lowest)].items()]
        if faults:
            kind = "numbers" if lowest == -math.inf else f"numbers from {lowest:g} up"
            raise InputError(f"{self.path}: column {column!r} needs {kind}:{listing(faults)}")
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

    def with_decimal_points(self) -> pd.DataFrame:
        """The cells, with points for commas in the columns that are plainly numbers."""
        cells = self.cells.copy()
        for column in cells.columns:
            with suppress(InputError):
                self.numbers(column, gaps=True)
                cells[column] = cells[column].str.replace(",", ".")
        return cells


def read_table(path: PathLike, required: Collection[str], encoding: str | None = None) -> Table:
    """Read CSV, TSV or xlsx. The header is the first row that has all the `required` names.

    If none are required, it is the first row as wide as the table. Titles above it and empty rows
    are skipped, and so, with a warning, are rows of totals.

    Text that is not Unicode is read as Windows-1252 with a warning, unless `encoding` says what
    it is.
    """
    path = Path(path)
    closest: list[str] = []
    for delimiter, rows in _readings(path, encoding):
        filled = [row for row in rows if any(row[1])]
        width = statistics.mode([_width(cells) for _, cells in filled] or [0])
        for position, (_, cells) in enumerate(filled[:HEADER_SEARCH_ROWS]):
            header = [cell.lower() for cell in cells]
            if set(required) <= set(header) if required else _is_header(cells, width, filled):
                titles = cells if required or cells[0] or "id" in header else ["id", *cells[1:]]
                frame = _frame(path, [cell.lower() for cell in titles], filled[position + 1 :])
                return Table(path, frame, delimiter, {title.lower(): title for title in titles})
            closest = max(closest, header, key=lambda h: (len({*h} & {*required}), len(h)))
    found = f"the closest has {', '.join(closest)[:200]}" if closest else "the file is empty"
    wanted = f"the columns {', '.join(required)}" if required else "two or more columns"
    raise InputError(f"{path}: no header row with {wanted}; {found}")


def as_table(
    source: PathLike | pd.DataFrame, required: Collection[str] = (), encoding: str | None = None
) -> Table:
    """`read_table`, which takes a DataFrame too."""
    if not isinstance(source, pd.DataFrame):
        return read_table(source, required, encoding)
    table = table_of(source, Path("the table"))
    for name in required:
        table.column(name)
    return table


def table_of(frame: pd.DataFrame, name: Path) -> Table:
    """A DataFrame as if it had been read from a file. An index that names its rows is a column."""
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.rename_axis([own or "id" for own in frame.index.names]).reset_index()
        frame = frame.loc[:, ~frame.columns.duplicated(keep="last")]
    titles = [str(title).strip() for title in frame.columns]
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = [(number, [*map(_text, row)]) for number, row in enumerate(cells)]
    found = _frame(name, [title.lower() for title in titles], [r for r in rows if any(r[1])])
    return Table(name, found, "", {title.lower(): title for title in titles})


def _readings(path: Path, encoding: str | None) -> Iterator[tuple[str, list[Row]]]:
    """Each sheet of a workbook, or the text under each delimiter."""
    try:
        with open(path, "rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    if len(content) > MAX_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_BYTES:,} bytes for a table")
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path}: an old or encrypted Excel file; save it as xlsx or CSV")
    if content.startswith(b"PK\x03\x04"):
        yield from (("", rows) for rows in _sheets(path, content))
    else:
        text = decode_text(path, content, encoding)
        if re.match(r'\s*(\{\s*"|\[\s*[{[])', text):
            raise InputError(f"{path}: JSON is not read here; save it as a CSV table")
        yield from ((delimiter, _split(path, text, delimiter)) for delimiter in DELIMITERS)


def _width(cells: list[str]) -> int:
    return max((position for position, cell in enumerate(cells, 1) if cell), default=0)


def _is_header(cells: list[str], usual_width: int, rows: list[Row]) -> bool:
    """Whether a row can head these rows: most are split by the delimiter, and it is no title."""
    split = statistics.median_high(len(row) for _, row in rows[: 2 * HEADER_SEARCH_ROWS]) > 1
    return split and _width(cells) >= max(2, usual_width) and sum(map(bool, cells)) > 1


def _number(text: str, *, infinite: bool) -> float:
    if infinite and re.fullmatch(r"[+-]?inf(inity)?", text, re.IGNORECASE):
        return float(text)
    value = float(text.replace(",", ".")) if NUMBER.fullmatch(text) else math.nan
    return value if math.isfinite(value) else math.nan


def decode_text(path: Path, content: bytes, encoding: str | None = None) -> str:
    """The file's content in any form of Unicode, else in `encoding`, else as Windows-1252."""
    unicode = json.detect_encoding(content)  # by the byte-order mark, or by the first zero bytes
    stated = encoding if unicode == "utf-8" else unicode
    try:
        text = content.decode(stated or unicode)
    except LookupError as error:
        raise InputError(f"unknown encoding {encoding!r}") from error
    except UnicodeDecodeError as error:
        where = f"{path}: row {len(content[: error.start + 1].splitlines())}"
        advice = "name its encoding with --encoding, such as shift_jis, gbk or cp1251"
        text = content.decode("cp1252", "replace")
        if stated or "\0" in text or "\N{REPLACEMENT CHARACTER}" in text:
            kind = stated or "UTF-8 or Windows-1252"
            raise InputError(f"{where} is not {kind} text; save as UTF-8, or {advice}") from error
        reading = f"reading the file as Windows-1252. If that is wrong, {advice}"
        warnings.warn(f"{where} is not UTF-8; {reading}", stacklevel=3)
    return text.lstrip("\ufeff").rstrip("\x1a\0")


def _split(path: Path, text: str, delimiter: str) -> list[Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    try:
        return [(reader.line_num, [*map(_text, cells)]) for cells in reader]
    except csv.Error as error:
        raise InputError(f"{path}: row {reader.line_num}: not a table: {error}") from error


def _sheets(path: Path, content: bytes) -> list[list[Row]]:
    from openpyxl import load_workbook

    sheets = []
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as parts:
            if sum(part.file_size for part in parts.infolist()) > MAX_BYTES:
                raise InputError(f"{path}: unpacks to more than the limit of {MAX_BYTES:,} bytes")
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            for sheet in load_workbook(io.BytesIO(content), True, data_only=True).worksheets:
                sheet.reset_dimensions()  # one far cell would otherwise pad every row
                rows = enumerate(sheet.iter_rows(values_only=True), 1)
                sheets.append([(number, [*map(_text, cells)]) for number, cells in rows if cells])
    except InputError:
        raise
    except Exception as error:  # the XML parsers and zlib each have errors of their own
        raise InputError(f"{path}: damaged, or not an xlsx workbook") from error
    return sheets


def _text(cell: object) -> str:
    return "" if cell is None else unguarded(str(cell).strip())


def _frame(path: Path, header: list[str], rows: list[Row]) -> pd.DataFrame:
    named = [name for name in header if name]
    if repeated := sorted({name for name in named if named.count(name) > 1}):
        hint = "; if that row is data, a header row is needed" * bool(NUMBER.fullmatch(repeated[0]))
        raise InputError(f"{path}: the header repeats {', '.join(repeated)}{hint}")
    width = _width(header)
    if overlong := [f"row {number}" for number, cells in rows if any(cells[width:])]:
        raise InputError(
            f"{path}: more cells than the header's {width}; quote cells that hold the "
            f"delimiter:{listing(overlong)}"
        )
    if not rows:
        raise InputError(f"{path}: no rows below the header")
    padded = [(cells + [""] * width)[:width] for _, cells in rows]
    frame = pd.DataFrame(padded, [number for number, _ in rows], header[:width])[named]
    if (frame := without_totals(path, frame)).empty:
        raise InputError(f"{path}: no rows below the header but totals")
    return frame
