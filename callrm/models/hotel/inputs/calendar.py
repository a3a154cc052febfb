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


def _merged(rows: list[CalendarRow]) -> Date:
    """Each column's value in the first of the rows that sets it."""
    if len(rows) == 1:
        return rows[0].settings
    values: dict[str, Any] = {}
    for row in reversed(rows):
        for (key, *segment), value in row.cells().items():
            values[key] = values.get(key, {}) | {segment[0]: value} if segment else value
    return Date.model_construct(**values)
