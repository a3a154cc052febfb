"""A flight's past departures, from whichever kind of file."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, Self

import numpy as np

from callrm.errors import Fault
from callrm.estimation.history.description import Described
from callrm.estimation.history.sheet import Mask
from callrm.probability import Floats, Integers


class Sales(NamedTuple):
    """One fare's part in each departure."""

    bookings: Integers
    closed: Mask
    fares: Floats
    """NaN where it is not known."""


@dataclass(frozen=True)
class Departures:
    days: Integers
    """Ordinals, in order; 0 where the dates were not read."""
    capacity: Integers
    low: Sales
    high: Sales
    recall_prices: Floats
    """0 without an offer."""
    callables: Integers

    def __len__(self) -> int:
        return len(self.days)

    def __getitem__(self, chosen: Mask | Integers) -> Self:
        low, high = (Sales._make(array[chosen] for array in side) for side in (self.low, self.high))
        offers = self.recall_prices[chosen], self.callables[chosen]
        return type(self)(self.days[chosen], self.capacity[chosen], low, high, *offers)

    @property
    def sides(self) -> dict[str, Sales]:
        return {"low": self.low, "high": self.high}

    @property
    def committed(self) -> Integers:
        """The seats that no call could free."""
        return self.low.bookings + self.high.bookings - self.callables


def is_full(committed: Integers, capacity: Integers, full_at: float) -> Mask:
    return np.asarray(committed >= full_at * capacity - 1e-9)


def iso(day: int | np.integer) -> str:
    return date.fromordinal(int(day)).isoformat()


Flights = dict[str | None, Departures]
"""By name, which is None in a history without a `flight` column."""


class History(NamedTuple):
    described: Described
    flights: Flights
    counted: list[str]
    """What a log came to, in sentences."""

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
        return Fault(self.name, f"flight {flight}" if flight else "", message)

    def label(self, flight: str | None) -> str:
        """A flight without a name takes that of its file."""
        return flight or self.described.files[-1].stem
