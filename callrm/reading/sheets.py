"""The tables of a CSV, TSV or xlsx file, as people really save them."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from pathlib import Path

from callrm.errors import Cause, Fault, InputError, too_large
from callrm.reading import limits
from callrm.reading.cells import Cells, Line, Numeric, Recognizer, Unsaved, cell_text
from callrm.reading.delimited import best_delimiter, read_lines
from callrm.reading.layout import Block, find_blocks
from callrm.reading.numbers import evident_mark, read_number
from callrm.reading.text import decode, is_encoding, read_bytes
from callrm.reading.units import scale_of

NumberReader = Callable[[Cells, int, bool], float | None]
"""Reads a row's cell in a column, given whether it must be a whole number."""


@dataclass(frozen=True)
class Table:
    """The headers and the rows of one table in a file."""

    name: str
    header_line: int
    headers: list[str]
    rows: list[Line]
    """The rows. Each has a cell for every header, and more only if it spills over."""
    delimiter: str
    """The separator of a text file, which is empty for a workbook."""
    positions: list[int]
    """Where each of the `headers` stands in the file, from 0."""
    passed_over: list[str]
    """The headers of the columns that were not kept."""

    def place(self, line: int) -> str:
        return f"{self.name}:{line}"

    def faults(self, row: Line, columns: Iterable[int]) -> list[Fault]:
        """Returns the faults that keep these columns of a row from being read at all."""
        if len(row.cells) > len(self.headers):
            cells, headers = (
                len(each) + len(self.passed_over) for each in (row.cells, self.headers)
            )
            message = (
                f"has {cells} cells under {headers} headers; name the last "
                "column, or put quotes around a value that holds the separator"
            )
            return [Fault(self.place(row.number), "", message, kind="unreadable")]
        return [
            Fault.of(self.place(row.number), self.headers[index], unsaved(cell.text))
            for index in (() if self.delimiter else columns)
            if isinstance(cell := row.cells[index], Unsaved)
        ]

    def column_name(self, index: int) -> str | None:
        """Returns a column's header, a name from its position, or None if it is empty."""
        if self.headers[index] or any(row.cells[index] for row in self.rows):
            return self.headers[index] or f"column_{self.positions[index] + 1}"
        return None

    def number_reader(
        self,
        columns: Iterable[int],
        decimal_mark: str | None = None,
        units: Mapping[int, float] | None = None,
    ) -> NumberReader:
        """Returns a reader of these columns, in the units of their headers.

        `1,234` is settled by the other numbers of its column, or else by the `decimal_mark` or the
        numbers of all these columns. `units` gives the factor of a column, whatever its header.
        """
        marks = {index: evident_mark(row.cells[index] for row in self.rows) for index in columns}
        shown = set(marks.values()) - {None}
        usual = decimal_mark or (shown.pop() if len(shown) == 1 else None)
        scales = {index: Decimal(repr(unit)) for index, unit in (units or {}).items()}
        scales |= {index: self._scale(index) for index in marks if index not in scales}

        def read(cells: Cells, index: int, whole: bool) -> float | None:
            cell, scale = cells[index], scales[index]
            if isinstance(cell, Unsaved):
                return None
            if isinstance(cell, Numeric):
                value, is_percent = cell.value, cell.is_percent
            else:
                mark, is_percent = marks[index] or usual, "%" in cell
                if (found := read_number(cell, mark, self.delimiter, whole and scale == 1)) is None:
                    return None
                value = found
            if scale != 1 and not is_percent:
                value = float(Decimal(repr(value)) * scale)
            # A spreadsheet shows 15 digits, so its user cannot see that 115 is not quite 115.
            is_whole = whole and math.isfinite(value) and f"{value:.14g}" == str(round(value))
            return round(value) if is_whole else value

        return read

    def _scale(self, index: int) -> Decimal:
        """Returns the factor of the unit in a column's header, or raises if that is unclear."""
        if (scale := scale_of(header := self.headers[index])) is None:
            message = (
                "its unit may not be that of the scenario's other figures. If it is, remove it "
                "from the header; if not, convert the column too"
            )
            place = self.place(self.header_line)
            raise InputError(Fault(place, header, message, kind="ambiguous"))
        return scale


def unsaved(formula: str) -> Cause:
    """Returns the cause for a formula whose result the file does not hold."""
    message = f"{formula} has no saved result; open the file in a spreadsheet and save it"
    return Cause(message, "unreadable")


def locate(source: Path) -> tuple[Path, str | None]:
    """Splits `FILE.xlsx#SHEET` or `FILE.csv#ENCODING` into the file and the rest, if any."""
    text = str(source)
    for cut in (index for index, sign in enumerate(text) if sign == "#"):
        if not source.exists() and Path(text[:cut]).is_file():
            return Path(text[:cut]), text[cut + 1 :]
    return source, None


def read_tables(
    source: Path,
    recognizes: Recognizer,
    sparse: bool = False,
    keeps: Recognizer | None = None,
    may_be_empty: bool = False,
) -> list[Table]:
    """Returns a table for each different header, and for each worksheet that is read.

    If `sparse`, a row may hold nothing but a label. With `keeps`, the file may have millions of
    rows: a column is then kept only if its header is recognized, or is one that `keeps` accepts.
    """
    name, (path, title), long = str(source), locate(source), keeps is not None
    data = read_bytes(path, limits.HISTORY_BYTES if long else limits.SHEET_BYTES)
    recognizes = lru_cache(4096)(recognizes)

    def tables_in(lines: Iterator[Line], name: str, delimiter: str) -> list[Table]:
        lines = _limited(lines, name, limits.HISTORY_ROWS if long else limits.SHEET_ROWS)
        blocks = find_blocks(lines, name, recognizes, sparse, keeps)
        return [_table(block, name, delimiter) for block in blocks]

    if data.startswith(b"\xd0\xcf\x11\xe0"):
        message = "is an old .xls workbook or has a password; save it as plain xlsx or CSV"
        raise InputError(Fault(name, "", message, kind="unreadable"))
    if data.startswith(b"PK\x03\x04"):
        from callrm.reading.workbook import read_worksheets
        from callrm.reading.worksheets import chosen_worksheets, warn_of_hidden

        tables = []
        sheets = chosen_worksheets(read_worksheets(data, name), title, str(path), recognizes)
        for sheet in sheets:
            own_name = f"{name}#{sheet.title}" if len(sheets) > 1 else name
            own = tables_in(iter(sheet.lines), own_name, "")
            for table in own:
                headers = dict(zip(table.positions, table.headers, strict=True))
                warn_of_hidden(sheet, table.name, table.rows, headers)
            tables += own
    elif title is not None and not is_encoding(title):
        cause = f"is not a workbook, so it has no sheets; remove #{title}, or name an encoding"
        raise InputError(Fault(name, "", f"{cause} such as #cp1250 or #shift_jis"))
    else:
        text = decode(data, name, title)
        del data
        delimiter = best_delimiter(text, recognizes)
        tables = tables_in(read_lines(text, delimiter, name), name, delimiter)
    if not tables:
        raise InputError(Fault(name, "", "is empty; it needs a row of headers and rows of data"))
    if not (filled := [table for table in tables if table.rows]) and not may_be_empty:
        place = tables[0].place(tables[0].header_line)
        raise InputError(Fault(place, "", "has headers but no rows under them"))
    return filled or tables[:1]


def _limited(lines: Iterator[Line], name: str, most: int) -> Iterator[Line]:
    """Passes the lines on, and raises an `InputError` once there are more than `most`."""
    for count, line in enumerate(lines, 1):
        if count > most:
            message = too_large(f"has more rows than the limit of {most:,}; remove some rows")
            raise InputError(Fault.of(name, "", message))
        yield line


def _table(block: Block, name: str, delimiter: str) -> Table:
    line, headers = block.header.number, block.header.cells
    if len(headers) > limits.SHEET_COLUMNS:
        message = too_large(
            f"has more columns than the limit of {limits.SHEET_COLUMNS}; remove unused ones"
        )
        raise InputError(Fault.of(name, "", message))
    if formulas := [cell for cell in headers if isinstance(cell, Unsaved)]:
        raise InputError(Fault.of(f"{name}:{line}", "", unsaved(formulas[0].text)))
    kept = [cell_text(headers[index]) for index in block.kept]
    others = [cell_text(cell) for index, cell in enumerate(headers) if index not in block.kept]
    return Table(name, line, kept, block.rows, delimiter, block.kept, others)
