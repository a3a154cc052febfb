"""Which columns of a sheet of curves are periods, and which only number or add up its rows."""

import math
import re
from itertools import pairwise

from callrm.errors import listed, warn
from callrm.reading.cells import cell_text, squashed
from callrm.reading.numbers import readings
from callrm.reading.sheets import Table
from callrm.reading.totals import is_total_header

_NUMBERS_ROWS = re.compile(r"(curve|row)?(id|index|idx|key|code|no|nr|num|number)|row|unnamed\d*")


def period_columns(table: Table, name_at: int) -> list[int]:
    """Warns of those that it leaves out, and of any that stands out among those that it keeps."""
    place = table.place(table.header_line)
    columns = [i for i in range(len(table.headers)) if i != name_at and table.column_name(i)]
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
    odd = [index for index in odd if index not in others]
    if 0 < len(odd) < len(numbered):
        names = [table.column_name(index) for index in odd]
        warn(
            f"{place}: these columns are read as booking periods, though their headers have no "
            f"number; remove any that is not a period: {listed(names)}"
        )
    kept = [index for index in columns if index not in others]
    numbers = [tuple(map(int, re.findall(r"\d+", table.headers[index]))) for index in kept]
    if all(numbers) and numbers != sorted(numbers):
        first, last = (table.headers[index] for index in (kept[0], kept[-1]))
        warn(f'{place}: periods are read from left to right, "{first}" first and "{last}" last')
    return kept


def _values(table: Table, index: int) -> list[float]:
    texts = (cell_text(row.cells[index]) for row in table.rows)
    return [next(iter(readings(text).values()), math.nan) for text in texts]


def _numbers_rows(table: Table, index: int, is_before_name: bool) -> bool:
    header = table.headers[index]
    if squashed(header):
        return bool(_NUMBERS_ROWS.fullmatch(squashed(header)))
    counts_up = all(after == before + 1 for before, after in pairwise(_values(table, index)))
    return header == "#" or (counts_up and is_before_name)


def _adds_up(table: Table, index: int, parts: list[int]) -> bool:
    rows = zip(*(_values(table, each) for each in (index, *parts)), strict=True)
    return all(math.isclose(total, sum(rest), rel_tol=0.011) for total, *rest in rows)
