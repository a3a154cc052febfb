"""The nights of the whole hotel, as its manager thinks of them."""

from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from callrm.models.hotel.booking.policy import Policy
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.morning.controls import rooms_asked_today
from callrm.models.hotel.morning.sheet import TodaysSheet
from callrm.probability import Floats

_CHEAP = 0.75
"""The share of the usual rate below which a rate is cheap in any hotel."""


class Night(NamedTuple):
    """Its rooms are those of all types, and its prices those of the type that is asked for most."""

    date: date
    rooms: int
    books: int
    expected: float
    hurdle: float
    usual_rate: float
    cheap_rate: float
    """A hurdle rate above this shuts out the hotel's cheaper guests."""
    asked_today: float
    """The rooms that today's requests are expected to ask for."""
    is_sold_out: bool
    oversold: int
    """The most rooms by which any type is oversold."""
    walk_risk: float
    min_nights: int

    @property
    def occupancy(self) -> float:
        return self.expected / max(self.rooms, 1)


def main_type(sheet: TodaysSheet) -> int:
    """Returns the type that is asked for most."""
    hotel = sheet.hotel
    return int((hotel.means.sum(axis=0) @ hotel.pool_shares)[hotel.pools.homes].argmax())


def _cheap_rates(policy: Policy, hotel: Hotel) -> Floats:
    """Returns, by night, the lower quartile of the segments' rates, or less if they are alike."""
    weights = hotel.means + 1e-9
    quartile = np.quantile(hotel.rates, 0.25, axis=1, weights=weights, method="inverted_cdf")
    quartile = np.pad(quartile, (0, len(hotel.rooms) - hotel.days), "edge")
    return np.asarray(np.minimum(quartile, _CHEAP * policy.usual_rates))


def house(sheet: TodaysSheet) -> list[Night]:
    """Returns the nights up to the last arrival, and any later one that is oversold."""
    hotel, controls, days, main = sheet.hotel, sheet.controls, sheet.days, main_type(sheet)
    spare = controls.spare_rooms(days[:, None], np.arange(len(controls.factors)))
    columns = (
        hotel.rooms[days],
        hotel.books[days].sum(axis=1),
        sheet.occupancy.mean[days, -1],
        sheet.nightly_hurdles[days, main],
        controls.policy.usual_rates[days] * controls.factors[main],
        _cheap_rates(controls.policy, hotel)[days] * controls.factors[main],
        rooms_asked_today(controls.policy)[days],
        (spare <= 0).all(axis=1),
        controls.oversold(days).max(axis=1),
        sheet.occupancy.walk_risk[days, -1],
        np.pad(hotel.min_nights, (0, len(hotel.rooms)), constant_values=1)[days],
    )
    dates = (hotel.problem.today + timedelta(day) for day in days.tolist())
    nights = map(Night._make, zip(dates, *(each.tolist() for each in columns), strict=True))
    last = hotel.problem.today + timedelta(int(sheet.arrivals[-1]))
    return [each for each in nights if each.date <= last or each.oversold]
