"""A table from CSV, TSV or xlsx, as people really save them."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from callrm.errors import Fault, InputError, warn
from callrm.scenario import limits
from callrm.scenario.numbers import evident_mark, read_number
from callrm.scenario.text import decode, read_bytes
from callrm.scenario.workbook import Cells, Lines, Numeric, read_worksheets

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 50
_TOTALS = ("total", "totals", "grandtotal", "sum")

Recognizer = Callable[[str], bool]
"""Whether a cell is the header of a known column."""


def squashed(header: str) -> str:
    """A header without its case, spaces and punctuation, and without a unit in brackets."""
    bare = re.sub(r"\s*[(\[][^)\]]*[)\]]$", "", unicodedata.normalize("NFKC", header))
    return re.sub(r"[\W_]+", "", bare.casefold())


def cell_text(cell: str | Numeric) -> str:
    """What a cell shows, less the apostrophe that keeps a spreadsheet from seeing a formula."""
    return cell.text if isinstance(cell, Numeric) else re.sub(r"^'(?=[-+=@])", "", cell)


@dataclass(frozen=True)
class Sheet:
    name: str
    header_line: int
    headers: list[str]
    rows: Lines
    """Each has a cell for every header, and more only if it spills over the last."""
    delimiter: str

    def place(self, line: int) -> str:
        return f"{self.name}:{line}"

    def overflow(self, line: int, cells: Cells) -> list[Fault]:
        if len(cells) <= len(self.headers):
            return []
        message = (
            f"has {len(cells)} cells under {len(self.headers)} headers; name the last column, "
            "or put quotes around a value that holds the separator"
        )
        return [Fault(self.place(line), "", message)]

    def number_reader(self, columns: Iterable[int]) -> Callable[[Cells, int, bool], float | None]:
        """Reads a row's cell in one of these columns, given whether it must be a whole number.

        `1,234` is settled by the other numbers of its column, or else of all these columns.
        """
        marks = {index: evident_mark(row[index] for _, row in self.rows) for index in columns}
        shown = set(marks.values()) - {None}
        usual = shown.pop() if len(shown) == 1 else None

        def read(cells: Cells, index: int, whole: bool) -> float | None:
            cell = cells[index]
            if isinstance(cell, Numeric):
                return cell.value
            return read_number(cell, marks[index] or usual, self.delimiter, whole)

        return read


def read_sheet(path: Path, recognizes: Recognizer) -> Sheet:
    """The table under the row that looks most like a header."""
    name, data = str(path), read_bytes(path, limits.SHEET_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(Fault(name, "", "is an old or a locked workbook; save it as xlsx or CSV"))
    if data.startswith(b"PK\x03\x04"):
        lines, delimiter = _best_worksheet(read_worksheets(data, name), name, recognizes), ""
    else:
        lines, delimiter = _text_lines(decode(data, name), name, recognizes)
    if len(lines) > limits.SHEET_ROWS:
        raise InputError(Fault(name, "", f"has more rows than the limit of {limits.SHEET_ROWS:,}"))
    if not lines:
        raise InputError(Fault(name, "", "is empty; it needs a row of headers and rows of data"))
    top = _header(lines, recognizes)[1]
    line, headers = lines[top][0], _trimmed(lines[top][1], 0)
    if len(headers) > limits.SHEET_COLUMNS:
        raise InputError(
            Fault(name, "", f"has more columns than {limits.SHEET_COLUMNS}, the limit")
        )
    rows = [(number, _trimmed(cells, len(headers))) for number, cells in lines[top + 1 :]]
    rows = [row for row in rows if row[1] != headers]
    if rows and squashed(cell_text(next(filter(None, rows[-1][1])))) in _TOTALS:
        message = f"{name}:{rows.pop()[0]}: left out, as a row of totals"
        warn(message)
    if not rows:
        raise InputError(Fault(f"{name}:{line}", "", "has headers but no rows under them"))
    return Sheet(name, line, [cell_text(cell) for cell in headers], rows, delimiter)


def _trimmed(cells: Cells, width: int) -> Cells:
    while len(cells) > width and not cells[-1]:
        cells.pop()
    cells += [""] * (width - len(cells))
    return cells


def _header(lines: Lines, recognizes: Recognizer) -> tuple[tuple[int, int], int]:
    """The best header's score (known cells, then filled cells) and its index."""
    scores = [
        (sum(recognizes(cell_text(cell)) for cell in cells if cell), sum(map(bool, cells)))
        for cells in (cells[: limits.SHEET_COLUMNS] for _, cells in lines[:_HEADER_WITHIN])
    ]
    best = max(scores, default=(0, 0))
    return best, scores.index(best) if scores else 0


def _best_worksheet(sheets: dict[str, Lines], name: str, recognizes: Recognizer) -> Lines:
    scores = {title: _header(lines, recognizes)[0][0] for title, lines in sheets.items() if lines}
    best = [title for title, score in scores.items() if score == max(scores.values())]
    if len(best) > 1:
        message = f'{name}: only the worksheet "{best[0]}" is read, not "{best[1]}"'
        warn(message)
    return sheets[best[0]] if best else []


def _text_lines(text: str, name: str, recognizes: Recognizer) -> tuple[Lines, str]:
    def score(delimiter: str) -> tuple[int, int]:
        start = islice(_split(text[:100_000], delimiter, name), _HEADER_WITHIN)
        return _header(list(start), recognizes)[0]

    delimiter = max(_DELIMITERS, key=score)
    lines = list(islice(_split(text, delimiter, name), limits.SHEET_ROWS + 1))
    separators = max(score(delimiter)[1] - 1, 1)
    for number, cells in lines:
        if any("\n" in cell and cell.count(delimiter) > separators for cell in cells):
            message = "a quote opens here and swallows the next rows; close or remove it"
            raise InputError(Fault(f"{name}:{number}", "", message))
    return lines, delimiter


def _split(text: str, delimiter: str, name: str) -> Iterator[tuple[int, Cells]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            cells: Cells = [_unwrapped(cell.strip()) for cell in row]
            if any(cells):
                yield start, cells
            start = reader.line_num + 1
    except csv.Error as error:
        message = f"cannot be read as CSV ({error}); look for a quote that is never closed"
        raise InputError(Fault(f"{name}:{start}", "", message)) from None


def _unwrapped(cell: str) -> str:
    """Exports write ="007" to keep a spreadsheet from dropping the zeros."""
    return cell[2:-1] if len(cell) > 2 and cell.startswith('="') and cell.endswith('"') else cell
