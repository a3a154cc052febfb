"""Rows and tables as xlsx files, in which text is never a formula."""

import io
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.formatting.rule import ColorScale, FormatObject, Rule
from openpyxl.styles import Color, Font, PatternFill
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter

from callrm.models.exhibits import Table, values_of
from callrm.models.protocol import Row
from callrm.output.formats.cells import for_workbook

_DAY, _AMOUNT = "ddd yyyy-mm-dd", "#,##0.00"
_FORMATS = {"walk_risk": "0%", "walk_risk_error": "0.0%", "expected_occupancy": "0.0"}
_SCALES = {"hurdle_rate": "E69F00", "expected_occupancy": "56B4E9", "walk_risk": "D55E00"}
"""The columns whose higher values get more of a colour."""
_CLOSED = {"rooms_to_sell": "=0", "maximumSolds": "=0", "closed_to_arrival": "=TRUE"}
"""The columns whose cells are marked where they close a date."""
_RED = DifferentialStyle(fill=PatternFill(bgColor="F8CBAD"))


def of_rows(rows: Sequence[Row]) -> bytes:
    book = Workbook(write_only=True)
    _fill(book.create_sheet("results"), list(rows[0]), (row.values() for row in rows))
    return _saved(book)


def of_tables(tables: Mapping[str, Table], notes: Mapping[str, str]) -> bytes:
    """Returns a formatted worksheet for each table that has a note, and one with the notes."""
    book, names = Workbook(write_only=True), [name for name in notes if name in tables]
    for name in names:
        columns = {key: values_of(own) for key, own in tables[name].items()}
        formats = [_format(*each) for each in columns.items()]
        _decorate(sheet := book.create_sheet(name), columns)
        _fill(sheet, list(columns), zip(*columns.values(), strict=True), formats)
    lines = [
        (None if number else name, line)
        for name in names
        for number, line in enumerate(textwrap.wrap(notes[name], 100))
    ]
    _fill(book.create_sheet("notes"), ["worksheet", "how to use it"], lines)
    return _saved(book)


def _format(name: str, column: list[Any]) -> str:
    """Returns a column's number format, or "" for the general one."""
    first = next((each for each in column if each is not None), None)
    if isinstance(first, date):
        return _DAY
    return _FORMATS.get(name, _AMOUNT) if isinstance(first, float) else ""


def _decorate(sheet: Any, columns: Mapping[str, list[Any]]) -> None:
    """Gives a worksheet its filters and its colours."""
    end = max(len(next(iter(columns.values()))) + 1, 2)
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{end}"
    for letter, name in zip(map(get_column_letter, range(1, 1000)), columns, strict=False):
        cells, add = f"{letter}2:{letter}{end}", sheet.conditional_formatting.add
        if name in _SCALES:
            scale = ColorScale(
                [FormatObject("min"), FormatObject("max")], [Color("FFFFFF"), Color(_SCALES[name])]
            )
            add(cells, Rule("colorScale", colorScale=scale))
        if name in _CLOSED:
            add(cells, Rule("expression", dxf=_RED, formula=[f"{letter}2{_CLOSED[name]}"]))


def _fill(
    sheet: Any, headers: list[str], rows: Iterable[Iterable[Any]], formats: Sequence[str] = ()
) -> None:
    def cell(value: Any, form: str) -> Any:
        if isinstance(value, str):
            text = WriteOnlyCell(sheet, for_workbook(value))
            text.data_type, text.number_format = "s", "@"
            return text
        if value is None or not form:
            return value
        number = WriteOnlyCell(sheet, value)
        number.number_format = form
        return number

    heads, formats = [cell(each, "") for each in headers], formats or [""] * len(headers)
    sheet.freeze_panes = "A2"
    for number, head in enumerate(heads, 1):
        sheet.column_dimensions[get_column_letter(number)].width = max(len(head.value) + 5, 16)
        head.font, head.fill = Font(bold=True), PatternFill("solid", fgColor="DDEBF7")
    sheet.append(heads)
    for values in rows:
        sheet.append(list(map(cell, values, formats)))


def _saved(book: Workbook) -> bytes:
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
