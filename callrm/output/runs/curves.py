"""A chart of columns that the user chose from the `--detail` tables of one run."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Literal

import numpy as np

from callrm.errors import Fault, InputError, listed, unknown
from callrm.models.exhibits import Chart, Column, Table, rows_of, values_of
from callrm.models.protocol import Cell, Row
from callrm.output.formats.cells import is_text, readable
from callrm.output.formats.headings import heading
from callrm.output.formats.plots import Results
from callrm.output.runs.comparison import axis_title, quantity_of
from callrm.output.runs.uncertainty import INTERVALS, margin
from callrm.words import Words

_MOST_SERIES = 16
_MOST_BARS = 12


def curve_chart(
    tables: Mapping[str, Table], x: str | None, y: Sequence[str], words: Words
) -> Chart:
    """Returns a chart from the table that has these columns, with a line for each name in it.

    By default, `x` is the table's first column and `y` is its revenue.
    """
    table = _table_with(tables, x, y)
    rows: list[Row] = rows_of({name: _cells(column) for name, column in table.items()})
    x = x or next(iter(table))
    y = y or [name for name in ("expected_revenue", "base_revenue") if name in table]
    if not y:
        raise InputError(Fault("--y", "", f"name some of {listed([*table], 30)}"))
    for name in y:
        if is_text(rows, name) or all(row[name] is None for row in rows):
            raise InputError(Fault("--y", name, "holds no numbers; choose another column"))
    rows = [row for row in rows if row[x] is not None]
    names = _naming_columns(rows, x, y)
    groups: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        groups[", ".join(readable("", row[name], is_label=True) for name in names)].append(row)
    if len(groups) * len(y) > _MOST_SERIES:
        groups = {"": rows}
    series = [
        _series(", ".join(filter(None, (heading(name) * (len(y) > 1), label))), group, x, name)
        for name in y
        for label, group in groups.items()
    ]
    what, unit = quantity_of(y, words)
    intervals = INTERVALS if any(each.margins for each in series) else ""
    across = heading(x) if is_text(rows, x) else axis_title(x, words)
    return Chart(f"{what} by {x.replace('_', ' ')}{intervals}", across, what + unit, series)


def _cells(column: Column) -> list[Cell]:
    return [each.isoformat() if isinstance(each, date) else each for each in values_of(column)]


def _table_with(tables: Mapping[str, Table], x: str | None, y: Sequence[str]) -> Table:
    """Returns the table that has all these columns, preferring one that starts with `x`."""
    filled = [table for table in tables.values() if len(next(iter(table.values()), ()))]
    known = dict.fromkeys(column for table in filled for column in table)
    wanted = dict.fromkeys(y, "--y") | ({x: "--x"} if x else {})
    for name, option in wanted.items():
        if name not in known:
            cause = unknown("column of a single run's --detail tables", name, known)
            raise InputError(Fault.of(option, name, cause))
    if not (fitting := [table for table in filled if wanted.keys() <= table.keys()]):
        message = "are in different --detail tables of this run; sweep a key to compare them"
        raise InputError(Fault("--y", ", ".join(wanted), message))
    return min(fitting, key=lambda table: [*table].index(x) if x else 0)


def _naming_columns(rows: Sequence[Row], x: str, y: Sequence[str]) -> list[str]:
    """Returns the first columns of a table, as far as they tell apart rows with the same `x`."""
    names: list[str] = []
    for column in (name for name in rows[0] if name not in (x, *y)) if rows else ():
        if len({tuple(row[name] for name in (x, *names)) for row in rows}) == len(rows):
            break
        names.append(column)
    return names


def _series(label: str, rows: Sequence[Row], x: str, y: str) -> Results:
    """Returns a line, or bars for a few names, or dots where one `x` has several values."""
    places, margins = [row[x] for row in rows], [margin(row, y) for row in rows]
    is_dotted = len(set(places)) < len(places)
    style: Literal["bars", "line"] = "line"
    if is_text(rows, x):
        places = [readable("", place, is_label=True) for place in places]
        is_dated = "date" in x or x == "arrival"
        style = "line" if is_dated and len(set(places)) > _MOST_BARS else "bars"
    values = np.array([row[y] for row in rows], float)
    return Results(label, places, values, style, None, margins if any(margins) else (), is_dotted)
