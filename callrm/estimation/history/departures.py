"""A flight's past departures, from whichever kind of file."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from callrm.probability import Flags, Floats, Integers


class Sales(NamedTuple):
    """One fare's part in each departure."""

    bookings: Integers
    closed: Flags
    fares: Floats
    """The average fare of each departure, or NaN where it is not known."""


@dataclass(frozen=True)
class Departures:
    days: Integers
    """The dates as ordinals, in order, or 0 where the dates were not read."""
    capacity: Integers
    low: Sales
    high: Sales
    recall_prices: Floats
    """The recall price of each departure, or 0 without an offer."""
    callables: Integers

    def __len__(self) -> int:
        return len(self.days)

    def __getitem__(self, chosen: Flags | Integers | slice) -> Self:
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


def is_full(committed: Integers, capacity: Integers, full_at: float) -> Flags:
    return np.asarray(committed >= full_at * capacity - 1e-9)


def calendar_units(days: Integers, unit: str) -> NDArray[np.datetime64]:
    """Returns each date's year for the unit "Y", or its month for "M"."""
    return (days - date(1970, 1, 1).toordinal()).astype("M8[D]").astype(f"M8[{unit}]")


def iso(day: int | np.integer) -> str:
    return date.fromordinal(int(day)).isoformat()


Flights = dict[str | None, Departures]
"""The departures by flight, whose name is None in a history without a `flight` column."""
