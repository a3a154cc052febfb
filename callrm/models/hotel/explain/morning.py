"""What a policy would answer this morning, to any request and after any further sales."""

import math

import numpy as np

from callrm.models.hotel.booking.decisions import surpluses
from callrm.models.hotel.booking.outlook import (
    CLASSES,
    FIRM,
    MEAN,
    MOST,
    SKEW,
    VALUE,
    VARIANCE,
    Outlook,
    value_class,
)
from callrm.models.hotel.booking.policy import FLEXIBLE, Policy
from callrm.models.hotel.booking.simulation import this_morning
from callrm.models.hotel.inputs.hotel import STAY, Hotel
from callrm.numerics.arrays import Records
from callrm.probability import Floats, Integers

_NOON = 0.5
_CENT = 0.01


def requests(
    arrivals: Integers, nights: Integers | int, pools: Integers | int, segment: int
) -> Records:
    """Returns requests for one room each, made at noon today."""
    stays = np.zeros(len(arrivals), STAY)
    stays["time"], stays["rooms"], stays["segment"] = _NOON, 1, segment
    stays["arrival"], stays["nights"], stays["pool"] = arrivals, nights, pools
    return stays


class Morning:
    """A policy with its outlook before today's first request."""

    def __init__(self, hotel: Hotel, policy: Policy) -> None:
        self.hotel, self.policy, self.outlook = hotel, policy, this_morning(hotel, policy)
        self._plain = policy._replace(terms=np.zeros_like(policy.terms))
        asked = hotel.means * (np.diff(hotel.lead).T + 1e-9) + 1e-18
        keeping = np.average(1 - hotel.cancels[:, 1:].T, axis=1, weights=asked)
        self._keeping = np.pad(keeping, (0, len(hotel.rooms) - hotel.days), "edge")

    def after(self, sold: Integers | int, pool: int) -> Outlook:
        """Returns the outlook once so many more rooms of the pool are sold for each night.

        Each is a stay of that night alone, at its usual rate, that cancels as today's sales do.
        """
        policy, wanted, held = self.policy, self.outlook.wanted.copy(), self.outlook.held.copy()
        nights, stays = np.arange(len(wanted)), self._keeping
        values = policy.usual_rates + policy.walk_cost
        classes = np.array([value_class(policy, n, values[n], 1.0) for n in range(len(nights))])
        rooms = np.zeros((len(nights), 5))
        rooms[:, MEAN], rooms[:, VARIANCE], rooms[:, MOST] = stays, stays * (1 - stays), 1
        rooms[:, SKEW], rooms[:, VALUE] = rooms[:, VARIANCE] * (1 - 2 * stays), stays * values
        for each in (classes, FIRM):
            wanted[nights, each, pool] += (rooms.T * sold).T[:, None]
        held[:, (policy.pools["first"] <= pool) & (pool <= np.arange(held.shape[1]))] += (
            sold * np.ones_like(nights)
        )[:, None]
        bits = self.outlook.classes | 1 << classes | 1 << CLASSES
        return self.outlook._replace(wanted=wanted, held=held, classes=bits)

    def surpluses(
        self,
        stays: Records,
        prices: Floats,
        kind: int | None = None,
        outlook: Outlook | None = None,
    ) -> Floats:
        """Returns what each request gains at its price, with an offer of this `kind` or none."""
        stays, found = stays.copy(), np.zeros(len(stays))
        stays["price"] = prices
        policy = self._plain if kind is None else self.policy
        surpluses(policy, outlook or self.outlook, stays, kind == FLEXIBLE, found)
        return found

    def lowest_prices(
        self, stays: Records, kind: int | None = None, outlook: Outlook | None = None
    ) -> Floats:
        """Returns the lowest prices that are accepted, in whole cents; infinite if none is."""
        # Only today's sheet needs this module, which takes long to import.
        from scipy.optimize.elementwise import find_root

        def surplus(prices: Floats, rows: Integers) -> Floats:
            return self.surpluses(stays[rows], prices, kind, outlook)

        rows, hotel = np.arange(len(stays)), self.hotel
        top = 10 * (hotel.problem.walk_cost + hotel.rates.max() + 1) * stays["nights"]
        prices = np.where(surplus(0.0 * rows, rows) >= 0, 0.0, math.inf)
        rows = rows[prices > 0]
        rows = rows[surplus(top[rows], rows) >= 0]
        if len(rows):
            root = find_root(
                surplus, (0.0 * rows, top[rows]), args=(rows,), tolerances={"xatol": _CENT / 10}
            ).x
            cents = np.ceil(root / _CENT - 0.2)
            prices[rows] = (cents + (surplus(cents * _CENT, rows) < 0)) / 100
        return prices
