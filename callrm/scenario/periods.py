"""Which columns of a sheet of curves are periods, and which only number or add up its rows."""

import math
import re
from contextlib import suppress
from itertools import pairwise

from callrm.errors import Answer, Fault, listed, warn
from callrm.reading.cells import cell_text, squashed
from callrm.reading.dates import UnclearOrderError, read_dates
from callrm.reading.numbers import readings
from callrm.reading.sheets import Table
from callrm.reading.totals import is_total_header
from callrm.scenario.columns import LABEL

_NUMBERS_ROWS = re.compile(r"(curve|row)?(id|index|idx|key|code|no|nr|num|number)|row|unnamed\d*")
_PERIOD = re.compile(r"(booking)?(period|p)\d+")
_COUNTDOWN = re.compile(
    r"\b(before|prior|ahead|out|left|to go|to dep\w*)\b|^(dtd|dbd|dba)|^[dtw]? ?-\d", re.IGNORECASE
)
_DURATION = re.compile(r"\d\+? ?(d|days?|weeks?|months?)\b", re.IGNORECASE)
"""A header such as "14 days", which usually counts down to departure but need not."""


def period_columns(table: Table, name_at: int, faults: list[Fault]) -> list[int]:
    """Returns the columns that are periods, the earliest first. Doubts are added to `faults`."""
    place = table.place(table.header_line)
    columns = [i for i in range(len(table.headers)) if i != name_at and table.column_name(i)]
    columns = [index for index in columns if not table.headers[index].endswith(LABEL)]
    numbered = [index for index in columns if re.search(r"\d", table.headers[index])]
    odd = [index for index in columns if index not in numbered]
    others = [
        index
        for index in columns
        if _numbers_rows(table, index, index < name_at)
        or (index in odd and all(map(math.isnan, _values(table, index))))
        or is_total_header(table.headers[index])
        or (odd == [index] and len(numbered) > 1 and _adds_up(table, index, numbered))
    ]
    if names := [table.column_name(index) for index in others]:
        warn(
            f"{place}: these columns are left out, because they look like row numbers, totals or "
            f"notes rather than booking periods: {listed(names)}"
        )
    kept = [index for index in columns if index not in others]
    odd = [index for index in odd if index in kept]
    if 0 < len(odd) < len(kept) - len(odd):
        for index in odd:
            name = table.column_name(index) or ""
            answers = (
                _numbering("it is a period", kept, kept),
                Answer("it is not, write its header as", f"{name} {LABEL}"),
            )
            faults.append(Fault(place, name, "has no number, unlike the other periods", answers))
    return kept if odd else _in_order(table, kept, faults)


def _in_order(table: Table, columns: list[int], faults: list[Fault]) -> list[int]:
    """Sorts columns whose headers have numbers, if the headers say which way time runs."""
    place, headers = table.place(table.header_line), [table.headers[index] for index in columns]
    numbers = {i: tuple(map(int, re.findall(r"\d+", table.headers[i]))) for i in columns}
    rising, falling = (sorted(columns, key=numbers.__getitem__, reverse=r) for r in (False, True))
    dates = {}
    with suppress(UnclearOrderError):
        dates = read_dates(headers)
    if all(header in dates for header in headers):
        order = sorted(columns, key=lambda index: dates[table.headers[index]])
    elif all(_PERIOD.fullmatch(squashed(header)) for header in headers):
        order = rising
    elif any(map(_COUNTDOWN.search, headers)):
        order = falling
    else:
        usual = falling if any(map(_DURATION.search, headers)) else rising
        if usual != columns:
            other = columns[::-1] if columns in (rising, falling) else usual
            ends = '"{}" comes first and "{}" last'
            answers = tuple(
                _numbering(ends.format(*(table.headers[own[n]] for n in (0, -1))), columns, own)
                for own in (columns, other)
            )
            message = f"the headers do not say in which order the periods come: {listed(headers)}"
            faults.append(Fault(place, "", message, answers))
        return columns
    if order != columns:
        first, last = table.headers[order[0]], table.headers[order[-1]]
        warn(f'{place}: periods are read by their headers, "{first}" first and "{last}" last')
    return order


def _numbering(condition: str, columns: list[int], order: list[int]) -> Answer:
    """The answer that gives these columns the headers with which they are read in this order."""
    headers = ",".join(f"period {order.index(index) + 1}" for index in columns)
    return Answer(f"{condition}, write the periods' headers as", headers)


def _values(table: Table, index: int) -> list[float]:
    """Returns a column's numbers, with NaN for each cell that holds none."""
    texts = (cell_text(row.cells[index]) for row in table.rows)
    return [next(iter(readings(text).values()), math.nan) for text in texts]


def _numbers_rows(table: Table, index: int, is_before_name: bool) -> bool:
    """Returns whether a column only numbers the rows."""
    header = table.headers[index]
    if squashed(header):
        return bool(_NUMBERS_ROWS.fullmatch(squashed(header)))
    counts_up = all(after == before + 1 for before, after in pairwise(_values(table, index)))
    return header == "#" or (counts_up and is_before_name)


def _adds_up(table: Table, index: int, parts: list[int]) -> bool:
    """Returns whether a column is the sum of the columns `parts` in every row."""
    rows = zip(*(_values(table, each) for each in (index, *parts)), strict=True)
    return all(math.isclose(total, sum(rest), rel_tol=0.011) for total, *rest in rows)
