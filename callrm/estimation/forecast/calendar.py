"""What the description says about single dates: closures, public holidays and events."""

import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

import numpy as np

from callrm.errors import InputError, unknown
from callrm.estimation.forecast.events import read_events
from callrm.estimation.history.description import EVERY_FLIGHT, Described
from callrm.estimation.history.schedule import folded, for_flight
from callrm.estimation.history.understood import History
from callrm.probability import Integers
from callrm.reading.dates import Span

Named = Mapping[str, Integers]
"""Dates, as ordinals, by the name of their holiday or event."""
_NONE: Named = {}


class Calendar(NamedTuple):
    """One flight's."""

    closed: tuple[Span, ...] = ()
    open: tuple[Span, ...] = ()
    holidays: Named = _NONE
    events: Named = _NONE


def read_calendars(history: History, last: int) -> dict[str | None, Calendar]:
    """By flight, from the start of the history to the `last` date."""
    described, keys = history.described, history.described.keys
    first_year, last_year = (date.fromordinal(day).year for day in (history.first_day, last))
    years = range(first_year - 1, last_year + 2)
    holidays = {
        name: _holidays(described, name, place, years)
        for name, place in (keys.holidays or {}).items()
    }
    events = read_events(described, list(history.flights)) if described.events else []
    calendars = {}
    for name in history.flights:
        days: dict[str, list[int]] = defaultdict(list)
        for event in events:
            if event.flight in ("", folded(name)):
                days[event.name] += range(event.first, event.last + 1)
        calendars[name] = Calendar(
            for_flight(keys.closed, name) or (),
            for_flight(keys.open, name) or (),
            for_flight(holidays, name) or {},
            {event: np.array(own) for event, own in days.items()},
        )
    return calendars


def _holidays(described: Described, flight: str, place: str, years: range) -> Named:
    """`place` is a country's code, with any region after it, as in `DE-BY`."""
    import holidays

    key = ("holidays",) if flight == EVERY_FLIGHT else ("holidays", flight)
    country, _, region = re.sub("[/_ ]", "-", place.strip(), count=1).partition("-")
    country, known = country.upper(), holidays.list_supported_countries()
    if country not in known:
        message = (
            f'must be a country\'s ISO code such as PT, or a region as in DE-BY; got "{place}"'
        )
        raise InputError(described.fault(key, message))
    regions = {code.casefold(): code for code in known[country]}
    if region and region.casefold() not in regions:
        message = unknown(f'region "{region}" of {country}', region, known[country])
        raise InputError(described.fault(key, message))
    found = holidays.country_holidays(country, regions.get(region.casefold()), years)
    days: dict[str, list[int]] = defaultdict(list)
    for day in sorted(found):
        for name in found.get_list(day):
            days[name].append(day.toordinal())
    return {name: np.array(own) for name, own in days.items()}
