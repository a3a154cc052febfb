"""The cells of an xlsx file.

openpyxl's public reader either holds the whole workbook in memory, or hides merged cells, hidden
rows and formulas and counts its way through every empty row. So this uses the parser beneath it.
"""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.text import Text
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser
from openpyxl.xml.constants import SHEET_MAIN_NS
from openpyxl.xml.functions import iterparse

from callrm.errors import Fault, InputError, too_large
from callrm.reading import limits
from callrm.reading.cells import Cell, Cells, Line, Numeric, Unsaved

_LAST_ROW = 2**20


class Worksheet(NamedTuple):
    title: str
    is_visible: bool
    lines: list[Line]
    hidden_rows: set[int]
    hidden_columns: list[range]
    """The ranges of hidden columns, counted from 0."""


def read_worksheets(data: bytes, name: str) -> list[Worksheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles, which do not matter here.
            if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_SHEET_BYTES:
                limit = limits.UNPACKED_SHEET_BYTES // limits.MEGABYTE
                message = too_large(f"unpacks to more than the limit of {limit} MB; save it as CSV")
                raise InputError(Fault.of(name, "", message))
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            strings = list(_shared_strings(archive))
            return [_worksheet(sheet, archive, strings) for sheet in book.worksheets]
    except InputError:
        raise
    except Exception as error:
        cause = f"cannot be read as a workbook ({str(error)[:80]}); save it again as xlsx or CSV"
        raise InputError(Fault(name, "", cause, kind="unreadable")) from error


def _shared_strings(archive: zipfile.ZipFile) -> Iterator[str]:
    """Yields the workbook's table of texts, still escaped.

    The copy that openpyxl makes cannot tell the text _x0041_ from the letter A.
    """
    for part in archive.namelist():
        if re.fullmatch(r"xl/sharedStrings\d*\.xml", part, re.IGNORECASE):
            for _, node in iterparse(archive.open(part)):
                if node.tag == f"{{{SHEET_MAIN_NS}}}si":
                    text: Any = Text.from_tree(node)
                    yield text.content
                    node.clear()


class _Parser(WorkSheetParser):
    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        formula = element.find(FORMULA_TAG)
        if formula is not None and cell["value"] is None and cell["data_type"] == "n":
            cell["value"] = Unsaved(f"={formula.text or '...'}")
        return cell


def _worksheet(sheet: Any, archive: zipfile.ZipFile, strings: list[str]) -> Worksheet:
    book = sheet.parent
    source: Any = archive.open(sheet._worksheet_path)
    parser: Any = _Parser(
        source, strings, True, book.epoch, book._date_formats, book._timedelta_formats
    )
    rows: dict[int, Cells] = {}
    hidden = set()
    for number, parsed in parser.parse():
        if not 0 < number <= _LAST_ROW:
            raise ValueError(f"it numbers a row beyond {_LAST_ROW:,}, a worksheet's last")
        if _is_hidden(parser.row_dimensions.pop(str(number), {})):
            hidden.add(number)
        values = {each["column"]: _cell(ReadOnlyCell(sheet, **each)) for each in parsed}
        if last := max((column for column, value in values.items() if value), default=0):
            if last > limits.SHEET_COLUMNS:
                values[limits.SHEET_COLUMNS + 1], last = values[last], limits.SHEET_COLUMNS + 1
            rows[number] = [values.get(column, "") for column in range(1, last + 1)]
    across = _fill_down(rows, parser.merged_cells.mergeCell if parser.merged_cells else [])
    lines = [Line(n, rows[n], n - 1 not in rows, across.get(n, ())) for n in sorted(rows)]
    columns = [
        range(int(each["min"]) - 1, int(each["max"]))
        for each in parser.column_dimensions.values()
        if _is_hidden(each)
    ]
    return Worksheet(sheet.title, sheet.sheet_state == "visible", lines, hidden, columns)


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("hidden") in ("1", "true")


def _fill_down(rows: dict[int, Cells], spans: list[Any]) -> dict[int, tuple[range, ...]]:
    """Gives a merged cell to each of its rows, and returns those that span columns, by row."""
    across: dict[int, tuple[range, ...]] = {}
    last = max(rows, default=0)
    for span in spans:
        column, top = span.min_col - 1, rows.get(span.min_row, [])
        for number in range(span.min_row, min(span.max_row, last) + 1):
            if column < len(top) and (cells := rows.get(number)):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = top[column]
                if span.max_col > span.min_col:
                    across[number] = (*across.get(number, ()), range(column, span.max_col))
    return across


def _cell(cell: Any) -> Cell:
    """Returns an openpyxl cell as text, as a number with its look, or as an unsaved formula."""
    match value := cell.value:
        case None:
            return ""
        case Unsaved():
            return value
        case bool():
            return str(value).upper()
        case int() | float():
            shape = cell.number_format
            is_padded = re.fullmatch("0+", shape) and value == int(value)
            text = f"{value:.15g}".zfill(len(shape) if is_padded else 0)
            return Numeric(value, text, "%" in re.sub(r'"[^"]*"|\\.', "", shape))
        case datetime.datetime() if value.time() == datetime.time():
            return value.date().isoformat()
    # Escapes may spell half of a character's pair, or half of a line end.
    text = unescape(str(value)).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return re.sub(r"\r\n?", "\n", text).strip()
