"""The cells of an xlsx file."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

from callrm.errors import Fault, InputError
from callrm.scenario import limits


class Numeric(NamedTuple):
    """A number from a workbook, with the text that it shows as a label."""

    value: float
    text: str


Cells = list[str | Numeric]
Lines = list[tuple[int, Cells]]
"""The rows that are not empty, each with its number."""


def read_worksheets(data: bytes, name: str) -> dict[str, Lines]:
    """Each visible worksheet, by its title."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl warns of styles, which do not matter here.
            if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_SHEET_BYTES:
                limit = limits.UNPACKED_SHEET_BYTES // limits.MEGABYTE
                raise InputError(Fault(name, "", f"unpacks to more than the limit of {limit} MB"))
            return dict(_worksheets(data, archive))
    except InputError:
        raise
    except Exception as error:
        message = f"cannot be read as a workbook ({error}); save it again as xlsx or CSV"
        raise InputError(Fault(name, "", message)) from error


def _worksheets(data: bytes, archive: zipfile.ZipFile) -> Iterator[tuple[str, Lines]]:
    from openpyxl import load_workbook

    values: Any = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for sheet in values.worksheets:
        if sheet.sheet_state != "visible":
            continue
        rows = {number: [_cell(cell) for cell in row] for number, row in _rows(sheet)}
        # Streaming saves memory but hides merges and formulas, so look for them in the XML.
        xml = archive.read(sheet._worksheet_path)
        if re.search(rb"<(\w+:)?f[ >]", xml):
            formulas = load_workbook(io.BytesIO(data), read_only=True)[sheet.title]
            _keep_uncalculated(rows, sheet, formulas)
        for span in re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', xml):
            _fill_down(rows, span.decode())
        yield sheet.title, [(number, cells) for number, cells in rows.items() if any(cells)]


def _rows(sheet: Any) -> Iterator[tuple[int, tuple[Any, ...]]]:
    sheet.reset_dimensions()  # Some programs save wrong ones.
    for number, row in enumerate(sheet.iter_rows(), 1):
        if row:
            yield number, row[: limits.SHEET_COLUMNS + 1]


def _keep_uncalculated(rows: dict[int, Cells], values: Any, formulas: Any) -> None:
    """A formula without a saved result stays as its text, rather than pass for an empty cell."""
    for (number, results), (_, sources) in zip(_rows(values), _rows(formulas), strict=True):
        for index, (result, source) in enumerate(zip(results, sources, strict=True)):
            if source.data_type == "f" and result.value is None and result.data_type == "n":
                rows[number][index] = str(source.value)


def _fill_down(rows: dict[int, Cells], span: str) -> None:
    """A cell merged over several rows belongs to each of them."""
    from openpyxl.worksheet.cell_range import CellRange

    merged = CellRange(span)
    column, top = merged.min_col - 1, rows.get(merged.min_row, [])
    for number in range(merged.min_row + 1, merged.max_row + 1):
        if column < len(top) and any(cells := rows.get(number, [])):
            cells += [""] * (column + 1 - len(cells))
            cells[column] = top[column]


def _cell(cell: Any) -> str | Numeric:
    match value := cell.value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int() | float():
            is_padded = re.fullmatch("0+", cell.number_format) and value == int(value)
            text = f"{value:.15g}".zfill(len(cell.number_format) if is_padded else 0)
            return Numeric(value, text)
        case datetime.datetime() if value.time() == datetime.time():
            return value.date().isoformat()
    return str(value).strip()
