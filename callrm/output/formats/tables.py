"""Rows as CSV, JSON, Markdown, LaTeX, xlsx or a plain table."""

import csv
import io
import json
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any

import numpy as np

from callrm.models.exhibits import Table, values_of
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
        else map(cells.for_spreadsheet, values_of(column))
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
    from callrm.output.formats import workbooks

    return workbooks.of_rows(rows)
