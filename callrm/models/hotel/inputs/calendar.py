"""A calendar's rows, which are dates or ranges and may overlap, as what holds on each date."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from callrm.models.hotel.inputs.sections import Date
from callrm.schema.values import span_of
from callrm.schema.wording import shown

Column = tuple[str, ...]
"""A key of a row, and after it the segment if the key has one."""
_APART = timedelta(31)


class CalendarRow(NamedTuple):
    """One row of a calendar, whose name is a date or a range of dates."""

    name: str
    settings: Date
    is_general: bool = False
    """Whether the row is for every property, so that a property's own row wins a tie."""

    @property
    def rank(self) -> tuple[timedelta, bool]:
        """The row's standing. Of two rows that set a column, that with the lower rank wins."""
        first, last = span_of(self.name)
        return last - first, self.is_general

    def cells(self) -> dict[Column, Any]:
        """The values that the row sets, by column."""
        found: dict[Column, Any] = {}
        for key in sorted(self.settings.model_fields_set):
            if isinstance(value := getattr(self.settings, key), dict):
                found |= {(key, segment): each for segment, each in value.items()}
            elif value is not None:
                found[key,] = value
        return found


class Calendar:
    """The rows that cover each date from `first` to `last`, the winning row first."""

    def __init__(
        self, rows: Iterable[CalendarRow], first: date = date.min, last: date = date.max
    ) -> None:
        self._covering: dict[date, list[CalendarRow]] = defaultdict(list)
        for row in sorted(rows, key=lambda row: row.rank):
            start, end = span_of(row.name)
            for day in range(max(start, first).toordinal(), min(end, last).toordinal() + 1):
                self._covering[date.fromordinal(day)].append(row)

    def dates(self) -> dict[date, Date]:
        """What holds on each date that a row covers, in the order of the dates."""
        return {day: _merged(self._covering[day]) for day in sorted(self._covering)}

    def winner(self, day: date, column: Column) -> CalendarRow:
        """The row from which this date has its value in the column."""
        return next(row for row in self._covering[day] if column in row.cells())

    def overruled(self) -> list[tuple[CalendarRow, Column]]:
        """The cells of ranges that shorter rows overrule on every date."""
        cells: dict[tuple[str, Column], CalendarRow] = {}
        used = set()
        for rows in self._covering.values():
            ranks: dict[Column, tuple[timedelta, bool]] = {}
            for row in rows if rows[-1].rank[0] else ():
                for column in row.cells():
                    cells[row.name, column] = row
                    if ranks.setdefault(column, row.rank) == row.rank:
                        used.add((row.name, column))
        return [(row, cell[1]) for cell, row in cells.items() if cell not in used]

    def conflicts(self) -> Iterator[tuple[CalendarRow, Column, str]]:
        """Each cell that disagrees with a row of equal standing, where no shorter row decides."""
        told = set()
        for day, rows in self._covering.items():
            winners: dict[Column, tuple[CalendarRow, Any]] = {}
            for row in rows if len(rows) > 1 else ():
                for column, value in row.cells().items():
                    rival, other = winners.setdefault(column, (row, value))
                    if rival.rank == row.rank and other != value and (id(row), column) not in told:
                        told.add((id(row), column))
                        message = (
                            f'is {shown(value)} on {day}, but the row "{rival.name}" says '
                            f"{shown(other)}, and neither range is shorter; change one of them"
                        )
                        yield row, column, message


def mistyped_years(
    rows: list[CalendarRow], today: date, end: date
) -> Iterator[tuple[CalendarRow, date]]:
    """Each row after the `end` that may be meant for an earlier year, with its date in that year.

    Such a row stands apart from those before it, and says something that the earlier date does not.
    """
    covering, reached = Calendar(rows, today, end).dates(), end
    year = (today + timedelta(n) for n in range(min((end - today).days + 1, 366)))
    days = {(day.month, day.day): day for day in year}
    for row in sorted(rows, key=lambda row: span_of(row.name)):
        first, last = span_of(row.name)
        if first - reached > _APART:
            day = days.get((first.month, first.day))
            given = CalendarRow(str(day), covering[day]).cells() if day in covering else {}
            if day and row.cells().items() - given.items():
                yield row, day
        reached = max(reached, last)


def _merged(rows: list[CalendarRow]) -> Date:
    """Each column's value in the first of the rows that sets it."""
    if len(rows) == 1:
        return rows[0].settings
    values: dict[str, Any] = {}
    for row in reversed(rows):
        for (key, *segment), value in row.cells().items():
            values[key] = values.get(key, {}) | {segment[0]: value} if segment else value
    return Date.model_construct(**values)
