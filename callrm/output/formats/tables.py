"""Rows as CSV, JSON, Markdown, LaTeX, xlsx or a plain table."""

import csv
import io
import json
import textwrap
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from callrm.models.exhibits import Table
from callrm.models.protocol import Row
from callrm.output.formats import cells, latex
from callrm.output.formats.lines import one_line
from callrm.output.formats.selection import Selection, completed

FORMAT_BY_SUFFIX = {
    ".csv": "csv",
    ".json": "json",
    ".xlsx": "xlsx",
    ".md": "markdown",
    ".tex": "latex",
}
_STYLES: dict[str, tuple[str, Callable[[str], str]]] = {
    "table": ("simple", str),
    "markdown": ("pipe", cells.for_markdown),
}


def render(
    rows: Sequence[Row], form: str, labels: Collection[str] = (), chosen: Selection | None = None
) -> str | bytes:
    """Returns the rows in a format such as csv or xlsx. The `labels` are never rounded."""
    headings = completed(chosen, rows)
    if chosen is not None:
        rows = [{column: row.get(column) for column in headings} for row in rows]
    if form == "latex":
        return latex.table(rows, labels, chosen)
    if form in _STYLES:
        style, escape = _STYLES[form]
        titles = [escape(one_line(heading)) for heading in headings.values()]
        return tabulated(rows, list(headings), labels, style, escape, titles)
    if chosen is not None:
        rows = [dict(zip(headings.values(), row.values(), strict=True)) for row in rows]
    return to_csv(rows) if form == "csv" else to_json(rows) if form == "json" else to_xlsx(rows)


def to_csv(rows: Sequence[Row]) -> str:
    return _csv(rows[0], (map(cells.for_spreadsheet, row.values()) for row in rows))


def table_to_csv(table: Table) -> str:
    """Returns a table of columns as CSV, fast enough for millions of rows."""
    columns = (
        column.tolist()
        if isinstance(column, np.ndarray) and column.dtype.kind in "iuf"
        else map(cells.for_spreadsheet, np.asarray(column, object).tolist())
        for column in table.values()
    )
    return _csv(table, zip(*columns, strict=True))


def _csv(columns: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(cells.for_spreadsheet, columns))
    writer.writerows(rows)
    return text.getvalue()


def to_json(rows: Sequence[Row]) -> str:
    lines = (json.dumps(row, ensure_ascii=False, allow_nan=False) for row in rows)
    return "[\n  " + ",\n  ".join(lines) + "\n]\n"


def tabulated(
    rows: Sequence[Row],
    columns: Sequence[str],
    labels: Collection[str] = (),
    style: str = "simple",
    escape: Callable[[str], str] = str,
    headings: Sequence[str] = (),
) -> str:
    """Returns these columns of the rows as a text table in one of tabulate's styles."""
    from tabulate import tabulate

    body = [[escape(text) for text in row] for row in cells.readable_rows(rows, columns, labels)]
    return (
        tabulate(
            body,
            headings or [escape(one_line(name)) for name in columns],
            tablefmt=style,
            disable_numparse=True,
            colalign=["left" if cells.is_text(rows, name) else "right" for name in columns],
        )
        + "\n"
    )


def to_xlsx(rows: Sequence[Row]) -> bytes:
    return _workbook({"results": [list(rows[0]), *(row.values() for row in rows)]})


def to_workbook(tables: Mapping[str, Table], notes: Mapping[str, str]) -> bytes:
    """Returns a worksheet for each table that has a note, and a last one with the notes."""
    sheets: dict[str, list[Collection[Any]]] = {}
    for name in notes:
        columns = (np.asarray(column, object).tolist() for column in tables[name].values())
        sheets[name] = [list(tables[name]), *zip(*columns, strict=True)]
    lines = [
        (name if number == 0 else None, line)
        for name, note in notes.items()
        for number, line in enumerate(textwrap.wrap(note, 100))
    ]
    return _workbook(sheets | {"notes": [("worksheet", "how to use it"), *lines]})


def _workbook(sheets: Mapping[str, Sequence[Collection[Any]]]) -> bytes:
    """Returns an xlsx file from each worksheet's rows by its title, with the headers first."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def cell(sheet: Any, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, cells.for_workbook(value))
        text.data_type, text.number_format = "s", "@"
        return text

    book = Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for index, name in enumerate(rows[0], 1):
            sheet.column_dimensions[get_column_letter(index)].width = max(len(name) + 3, 14)
        for values in rows:
            sheet.append([cell(sheet, value) for value in values])
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()
