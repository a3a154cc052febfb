"""A history as it was understood, with figures by which its owner can see a misread at a glance."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from callrm.errors import Fault
from callrm.estimation.history.bookings import Log
from callrm.estimation.history.departures import Departures, Flights, calendar_units
from callrm.estimation.history.described import Described
from callrm.estimation.history.sheet import Sheet
from callrm.words import Words


class Year(NamedTuple):
    """The totals of one flight's bookings that start in one year. None is not known."""

    flight: str | None
    year: str
    bookings: int
    """The number of bookings that stand."""
    cancelled: int | None
    nights: int | None
    """The lengths of the stays, added up."""
    priced: int
    """The seats, times their nights, that have a fare."""
    revenue: float
    occupied: int
    available: int
    """The seats of the departures that are used, of which `occupied` were sold."""


class Understood(NamedTuple):
    """What was read from a history, for its owner to check."""

    columns: dict[str, list[str]]
    """The file's headers for each of callrm's columns."""
    counted: list[str]
    """What a log came to, in sentences."""
    statuses: dict[str, int]
    years: list[Year]
    words: Words

    @classmethod
    def of(
        cls, sheet: Sheet, counted: list[str], statuses: dict[str, int], years: list[Year]
    ) -> "Understood":
        columns = {name: headers for name, headers in sheet.taken().items() if "." not in name}
        return cls(columns, counted, statuses, years, sheet.words)


class History(NamedTuple):
    described: Described
    flights: Flights
    understood: Understood
    named: Sequence[str] = ()
    """Every flight that a log names, including those whose rows are all left out."""

    @property
    def words(self) -> Words:
        """The nouns in which the user hears of this history."""
        return self.understood.words

    @property
    def name(self) -> str:
        return str(self.described.sheet)

    @property
    def first_day(self) -> int:
        return min(int(each.days[0]) for each in self.flights.values() if each)

    @property
    def last_day(self) -> int:
        return max(int(each.days[-1]) for each in self.flights.values() if each)

    def fault(self, flight: str | None, message: str) -> Fault:
        return Fault(self.name, f"{self.words.service} {flight}" if flight else "", message)

    def label(self, flight: str | None) -> str:
        """Returns a flight's name, or that of the file if it has none."""
        return flight or self.described.files[-1].stem


def log_years(log: Log, flights: Flights) -> list[Year]:
    """Returns a log's totals by flight and year, up to each flight's last departure."""
    found = []
    has_cancellations = any(each.is_cancelled.any() for each in log.flights.values())
    for name, departures in flights.items():
        bookings = log.flights[name]
        bookings = bookings[bookings.days <= departures.days.max(initial=0)]
        years = calendar_units(bookings.days, "Y")
        for year in np.unique(years[~bookings.is_cancelled]):
            own = bookings[(years == year) & ~bookings.is_cancelled]
            signs, priced = np.sign(own.seats), own.seats * own.nights * ~np.isnan(own.fares)
            cancelled = int(((years == year) & bookings.is_cancelled).sum())
            counts = (
                int(signs.sum()),
                cancelled if has_cancellations else None,
                int(signs @ own.nights),
            )
            takings = int(priced.sum()), float(priced @ np.nan_to_num(own.fares))
            nights = departures[calendar_units(departures.days, "Y") == year]
            found.append(Year(name, str(year), *counts, *takings, *_load(nights)))
    return found


def departure_years(flights: Flights) -> list[Year]:
    """Returns the totals by flight and year of a history with a row for each departure."""
    found = []
    for name, departures in flights.items():
        years = calendar_units(departures.days, "Y")
        for year in np.unique(years):
            own = departures[years == year]
            sides = own.sides.values()
            priced = sum(int(each.bookings @ ~np.isnan(each.fares)) for each in sides)
            revenue = sum(float(each.bookings @ np.nan_to_num(each.fares)) for each in sides)
            label, load = str(year) if own.days.any() else "all", _load(own)
            found.append(Year(name, label, load[0], None, None, priced, revenue, *load))
    return found


def _load(departures: Departures) -> tuple[int, int]:
    sold = departures.low.bookings + departures.high.bookings
    return int(sold.sum()), int(departures.capacity.sum())
