"""The calendar of a history's description: what a manager knows of past and coming dates."""

from datetime import date
from pathlib import Path

from pydantic import ValidationError

from callrm.errors import Fault, InputError
from callrm.models.hotel.inputs.calendar import Calendar, CalendarRow
from callrm.models.hotel.inputs.sections import BY_SEGMENT, PROPERTY_HEADERS, Date
from callrm.reading.cells import squashed
from callrm.reading.document import dotted
from callrm.scenario.collections import read_entries
from callrm.schema import Name, Section
from callrm.schema.section import cause_of
from callrm.schema.values import Dates


class _PropertyDate(Date):
    """A row of a calendar that may serve several properties."""

    property: Name | None = None

    @classmethod
    def header_key(cls, header: str) -> str:
        return "property" if squashed(header) in PROPERTY_HEADERS else super().header_key(header)


class _Row(Section):
    """A row's dates and its settings, which are checked together."""

    date: Dates
    settings: Date


def read_calendar(path: Path) -> dict[str, dict[date, Date]]:
    """Returns each property's dates, with `rooms`, `closed`, `demand_scale` and `min_nights`.

    The key "" is always there, and holds the rows that name no property. Those also count for
    each named property, whose own row wins if the ranges are equally long. A date's
    `model_fields_set` tells which columns the sheet gives. Bad input raises an `InputError`.
    """
    faults: list[Fault] = []
    rows: dict[str, list[CalendarRow]] = {"": []}
    places: dict[int, str] = {}
    for name, place, values in read_entries(path, _PropertyDate, faults):
        owner = values.pop("property", "")
        try:
            checked = _Row(date=name, settings=values)
        except ValidationError as error:
            faults += [Fault.of(place, dotted(e["loc"][1:]), cause_of(e)) for e in error.errors()]
            continue
        row = CalendarRow(checked.date, checked.settings, is_general=not owner)
        message = "is not taken here, as the fit makes the segments; use demand_scale, or remove it"
        faults += [Fault(place, dotted(e), message) for e in row.cells() if e[0] in BY_SEGMENT]
        rows.setdefault(owner, []).append(row)
        places[id(row)] = place
    calendars = {owner: Calendar(own + rows[""] if owner else own) for owner, own in rows.items()}
    for calendar in calendars.values():
        faults += [Fault(places[id(row)], dotted(c), text) for row, c, text in calendar.conflicts()]
    if faults:
        raise InputError(*sorted(faults, key=Fault.position))
    return {owner: calendar.dates() for owner, calendar in calendars.items()}
