"""What the description says about single dates: closures, public holidays and events."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple, TypeVar

import numpy as np

from callrm.errors import InputError, unknown, warn
from callrm.estimation.forecast.events import read_events
from callrm.estimation.forecast.holidays import read_holidays
from callrm.estimation.history.description import Description
from callrm.estimation.history.schedule import folded, for_flight
from callrm.estimation.history.understood import History
from callrm.models.hotel.inputs.pools import RoomTypes
from callrm.models.hotel.inputs.sections import Date, RoomType
from callrm.probability import Floats, Integers
from callrm.reading.dates import Span

Named = Mapping[str, Integers]
"""Dates, as ordinals, by the name of their holiday or event."""
_NONE: Named = {}
_NOTHING_STATED: Mapping[int, Date] = {}
_NO_TYPES: Mapping[str, RoomType] = {}
_Values = TypeVar("_Values", Integers, Floats)


class HistoryCalendar(NamedTuple):
    """What the description says about the dates of one flight or hotel."""

    closed: tuple[Span, ...] = ()
    open: tuple[Span, ...] = ()
    holidays: Named = _NONE
    events: Named = _NONE
    stated: Mapping[int, Date] = _NOTHING_STATED
    """What a hotel's `calendar` sheet says of each date. Its closures are among those above."""
    types: Mapping[str, RoomType] = _NO_TYPES
    """A hotel's types of room, if its description has any."""

    def rooms_on(self, dates: Integers, capacity: Integers) -> Integers:
        """Returns the rooms at [date, type]. Without types, they are usually the `capacity`."""
        counts = np.tile([each.count for each in self.types.values()], (len(dates), 1))
        counts, types = counts if self.types else np.c_[capacity], RoomTypes(self.types)
        for index in np.flatnonzero(np.isin(dates, list(self.stated))):
            if isinstance(rooms := self.stated[int(dates[index])].rooms, dict):
                counts[index, [types.named(name)[0] for name in rooms]] = [*rooms.values()]
            elif rooms is not None:
                counts[index] = rooms
        return counts

    def new_events(self, past: Integers, coming: Integers) -> list[str]:
        """Returns the quoted names of the events on a `coming` date that no `past` one has had."""
        return [
            f'"{name}"'
            for name, own in self.events.items()
            if np.isin(own, coming).any() and not np.isin(own, past).any()
        ]

    def stated_on(self, dates: Integers, column: str, usual: _Values) -> _Values:
        """Returns a column of the sheet on these dates, or `usual` where it is empty."""
        found = usual.copy()
        for index in np.flatnonzero(np.isin(dates, list(self.stated))):
            if column in (row := self.stated[int(dates[index])]).model_fields_set:
                found[index] = getattr(row, column)
        return found


def room_types(keys: Description) -> dict[str, RoomType]:
    """Returns the described types as a scenario has them, before their rates are known."""
    return {
        name: RoomType(count=each.count, upgrades_to=each.upgrades_to)
        for name, each in (keys.rooms or {}).items()
    }


def read_calendars(history: History, last: int) -> dict[str | None, HistoryCalendar]:
    """Returns each flight's calendar, from the start of the history to the `last` date."""
    described, keys = history.described, history.described.keys
    first_year, last_year = (date.fromordinal(day).year for day in (history.first_day, last))
    years = range(first_year - 1, last_year + 2)
    holidays = {
        name: read_holidays(described, name, place, years)
        for name, place in (keys.holidays or {}).items()
    }
    events = read_events(described, list(history.flights)) if described.events else []
    sheet, calendars = _stated_dates(history), {}
    for name in history.flights:
        days: dict[str, list[int]] = defaultdict(list)
        for event in events:
            if event.flight in ("", folded(name)):
                days[event.name] += range(event.first, event.last + 1)
        stated = sheet.get(folded(name), sheet[""])
        closed = [day for day, row in stated.items() if row.closed or row.rooms == 0]
        # A manager who writes "no" under closed means that it is open.
        opened = [day for day, row in stated.items() if "closed" in row.model_fields_set]
        calendars[name] = HistoryCalendar(
            (*(for_flight(keys.closed, name) or ()), *zip(closed, closed, strict=True)),
            (*(for_flight(keys.open, name) or ()), *zip(opened, opened, strict=True)),
            for_flight(holidays, name) or {},
            {event: np.array(own) for event, own in days.items()},
            {day.toordinal(): row for day, row in stated.items()},
            room_types(keys),
        )
    return calendars


def _stated_dates(history: History) -> dict[str, dict[date, Date]]:
    """Returns each hotel's calendar by its folded name, and under "" the rows that name none."""
    described, names = history.described, list(history.flights)
    sheet = described.calendar_dates
    strays = [name for name in sheet if folded(name) not in {"", *map(folded, names)}]
    if strays and names == [None]:
        message = "names properties, but the log does not; map columns.flight, or remove them"
        raise InputError(described.fault(("calendar",), message))
    for stray in strays:
        if folded(stray) not in map(folded, history.named):
            cause = unknown(f'property "{stray}"', stray, map(str, names))
            raise InputError(described.fault(("calendar",), cause))
        warn(f'the calendar\'s rows for "{stray}" are not used, as no row of that property is read')
    return {folded(name): dates for name, dates in sheet.items()}
