"""What a policy would answer this morning, to any request and after any further sales."""

from concurrent.futures import ThreadPoolExecutor
from copy import deepcopy
from functools import cached_property

import numpy as np

from callrm.models.hotel.booking.outlook import Outlook
from callrm.models.hotel.booking.played import run
from callrm.models.hotel.booking.policy import FLEXIBLE, Policy, with_limit
from callrm.models.hotel.booking.requests import Samples
from callrm.models.hotel.booking.simulation import THREADS
from callrm.models.hotel.booking.trials import dearest_rate, try_requests
from callrm.models.hotel.inputs.hotel import STAY
from callrm.numerics.arrays import Records
from callrm.probability import Floats, Integers

_NOON = 0.5
_MOST_OVERBOOKING = 20
"""No sell limit is sought beyond so many times the rooms."""
_PART = 2000
"""The requests that one thread tries at a time."""


def requests(
    arrivals: Integers, nights: Integers | int, pools: Integers | int, segment: int
) -> Records:
    """Returns requests for one room each, made at noon today."""
    stays = np.zeros(len(arrivals), STAY)
    stays["time"], stays["rooms"], stays["segment"] = _NOON, 1, segment
    stays["arrival"], stays["nights"], stays["pool"] = arrivals, nights, pools
    return stays


class Morning:
    """A policy with the bookings `on_hand`, before today's first request."""

    def __init__(self, policy: Policy, on_hand: Records) -> None:
        self.policy, self.on_hand = policy, on_hand
        self._plain, days = policy._replace(terms=np.zeros_like(policy.terms)), len(policy.means)
        asked = (policy.means + 1e-9) * (np.diff(policy.lead).T[:days] + 1e-9)
        keeping = np.average(1 - policy.cancels.T[1 : days + 1], axis=1, weights=asked)
        self._keeping = np.pad(keeping, (0, len(policy.counts) - days), "edge")

    @cached_property
    def outlook(self) -> Outlook:
        return run(self.policy, Samples.one(self.on_hand), days=0).outlook

    @cached_property
    def _books_alone(self) -> Outlook:
        policy = with_limit(self.policy, self.policy.limit)
        return run(policy, Samples.one(self.on_hand), days=0).outlook

    def dearest(self, nights: Integers | int) -> Floats:
        """Returns a price far above any that a guest would pay for so many nights."""
        return np.asarray(dearest_rate(self.policy) * nights)

    def lowest_prices(
        self, stays: Records, sold: Integers | int = 0, kind: int | None = None
    ) -> Floats:
        """Returns the lowest prices that are accepted, in whole cents; infinite if none is.

        So many more rooms are `sold` for each stay's nights, or freed if that is negative. Its
        guest is made an offer of this `kind`, or none.
        """
        stays = stays.copy()
        stays["price"] = self.dearest(stays["nights"])
        return self._tried(self.outlook, stays, sold, kind, is_search=True)

    def spare_rooms(self, stays: Records) -> Integers:
        """Returns how many more rooms are worth their risk of a walk, at each request's price.

        The requests are for one night, and are weighed against the books alone. The number is
        negative where the books are that far beyond the last room that was worth it.
        """
        outlook, nights = self._books_alone, stays["arrival"]
        rooms = self.policy.counts[nights].sum(axis=1)
        held = outlook.held[nights, self.policy.pools["root"][stays["pool"]]]
        low, high = -held.round().astype(int), _MOST_OVERBOOKING * rooms
        while (rows := np.flatnonzero(low < high)).size:
            middle = (low + high + 1)[rows] // 2
            fits = self._tried(outlook, stays[rows], middle - 1) >= 0
            low[rows[fits]], high[rows[~fits]] = middle[fits], middle[~fits] - 1
        return np.asarray(low)

    def _tried(
        self,
        outlook: Outlook,
        stays: Records,
        sold: Integers | int,
        kind: int | None = None,
        is_search: bool = False,
    ) -> Floats:
        policy, found = self._plain if kind is None else self.policy, np.zeros(len(stays))
        counts, flags = np.zeros(len(stays), np.int64) + sold, (kind == FLEXIBLE, is_search)

        def try_part(first: int, own: Outlook | None = None) -> None:
            # A trial changes its outlook while it lasts, so threads cannot share one.
            at, own = slice(first, first + _PART), own or deepcopy(outlook)
            try_requests(policy, own, stays[at], counts[at], self._keeping, *flags, found[at])

        if len(stays) <= _PART:
            try_part(0, outlook)
        else:
            with ThreadPoolExecutor(THREADS) as pool:
                list(pool.map(try_part, range(0, len(stays), _PART)))
        return found
