"""The policy as the controls that a hotel's systems take, fixed for one day."""

from typing import NamedTuple

import numpy as np

from callrm.models.hotel.booking.outlook import pooled
from callrm.models.hotel.booking.policy import Policy
from callrm.models.hotel.booking.requests import Samples
from callrm.models.hotel.inputs.hotel import STAY, Hotel
from callrm.models.hotel.morning.morning import Morning, requests
from callrm.numerics.arrays import Records
from callrm.probability import Flags, Floats, Integers

PATTERN_NIGHTS = 7
"""A restriction opens or closes each stay of up to so many nights."""
LISTED_NIGHTS = 14
"""The longest stay with a hurdle of its own."""


class Ladder(NamedTuple):
    """By stay, what one room must pay for it as further rooms are sold for its first night."""

    hurdle: Floats
    """The price before any sale. It is infinite if the stay is closed."""
    delta: Floats
    """The rise for each room sold."""
    ceiling: Integers
    """The rooms sold after which the price rises no further."""
    most: Integers
    """The rooms that may be sold."""


class Controls:
    """The controls of one morning. Its methods take stays by their arrival, nights and type."""

    def __init__(self, hotel: Hotel, policy: Policy, on_hand: Records) -> None:
        """The `hotel` gives only what holds on every date, so it may be of an earlier morning."""
        self.policy, self.morning, self._pools = policy, Morning(policy, on_hand), hotel.pools
        self.segment = int(hotel.largest_first[0])
        """The largest segment, whose commission, cost and fee the prices allow for."""
        self.factors = hotel.pools.types.rate_factors
        self.longest = int(np.clip(hotel.lengths[-1], PATTERN_NIGHTS, LISTED_NIGHTS))
        """Longer stays must pay as much for each night as one of this length."""

    def _requests(self, arrivals: Integers, nights: Integers | int, types: Integers) -> Records:
        return requests(arrivals, nights, self._pools.homes[types], self.segment)

    def spare_rooms(self, nights: Integers, types: Integers) -> Integers:
        """Returns each sell limit less the rooms on the books, which may be negative."""
        cells = nights * len(self.factors) + types
        distinct, places = np.unique(cells, return_inverse=True)
        nights, types = np.divmod(distinct, len(self.factors))
        asked = self._requests(nights, 1, types)
        asked["price"] = self.policy.usual_rates[nights] * self.factors[types]
        return np.asarray(self.morning.spare_rooms(asked)[places].reshape(cells.shape))

    def guests_to_expect(self) -> Floats:
        """Returns, at [night, pool], the rooms on the books that are expected to be needed."""
        policy, held = self.policy, self.morning.on_hand
        held = held[held["arrival"] >= 0]
        staying = held["rooms"] * (1 - policy.cancels[held["segment"], held["arrival"] + 1])
        samples, nights = Samples.one(held), len(policy.counts)
        insides = map(np.arange, policy.pools["first"], np.arange(len(policy.pools)) + 1)
        to_come = [samples.by_night(staying * np.isin(held["pool"], e), nights)[0] for e in insides]
        return np.asarray(np.column_stack(to_come) + pooled(policy, policy.in_house))

    def shortages(self, books: Integers) -> Floats:
        """Returns, at [night, pool], scores that rank the overbooked pools by the rooms they lack.

        `books` is at [night, type]. A pool that is not overbooked comes after all that are.
        """
        rooms = pooled(self.policy, self.policy.counts)
        has_room = pooled(self.policy, books) <= rooms
        return np.asarray(self.guests_to_expect() - rooms - rooms.max() * has_room)

    def oversold(self, nights: Integers) -> Integers:
        """Returns, at [night, type], by how many rooms a type or any pool around it is oversold.

        Either its books are beyond the sell limit, or more guests are expected than it has rooms.
        """
        pools, types = self._pools, np.arange(len(self.factors))
        short = (self.guests_to_expect() - pooled(self.policy, self.policy.counts))[nights]
        is_around = pools.members[:, None] >= pools.members[pools.homes]
        short = (short[:, :, None] * is_around.all(axis=2)).max(axis=1)
        lacking = np.maximum(short.round(), short > 1e-9)
        beyond = -self.spare_rooms(nights[:, None], types)
        return np.asarray(np.maximum(lacking, beyond).clip(0), int)

    def hurdles(self, arrivals: Integers, nights: Integers, types: Integers) -> Floats:
        """Returns the least that one room must pay for each stay; infinite if it is refused."""
        prices = self.morning.lowest_prices(self._requests(arrivals, nights, types))
        return np.where(nights < self.policy.min_nights[arrivals], np.inf, prices)

    def most_rooms(self, arrivals: Integers, nights: Integers, types: Integers) -> Integers:
        """Returns the rooms that the sell limits of all its nights leave for each stay."""
        held = arrivals[:, None] + np.minimum(np.arange(nights.max(initial=1)), nights[:, None] - 1)
        return np.asarray(self.spare_rooms(held, types[:, None]).min(axis=1).clip(0))

    def ladders(self, arrivals: Integers, nights: Integers, types: Integers) -> Ladder:
        """Returns straight lines from the hurdles to their values after a busy day's sales."""
        hurdle = self.hurdles(arrivals, nights, types)
        most = self.most_rooms(arrivals, nights, types) * (hurdle < np.inf)
        ceiling = np.minimum(busy_day(self.policy)[arrivals], most - 1).clip(0)
        rows, delta = np.flatnonzero(ceiling), np.zeros(len(hurdle))
        asked = self._requests(arrivals, nights, types)[rows]
        last = self.morning.lowest_prices(asked, ceiling[rows])
        rise = np.minimum(last, self.morning.dearest(nights[rows])) - hurdle[rows]
        delta[rows] = (rise / ceiling[rows]).clip(0).round(2)
        return Ladder(hurdle, delta, ceiling, most)

    def open_levels(
        self, arrivals: Integers, nights: Integers, types: Integers, levels: Floats
    ) -> Flags:
        """Returns, at [stay, level], whether that rate, times the type's factor, is open."""
        prices = (levels * self.factors[types, None]).round(2) * nights[:, None]
        has_room = self.most_rooms(arrivals, nights, types) > 0
        hurdles = np.where(has_room, self.hurdles(arrivals, nights, types), np.inf)
        return np.asarray(prices.round(2) >= hurdles[:, None])


def rooms_asked_today(policy: Policy) -> Floats:
    """Returns, by night, the rooms that today's requests are expected to ask for."""
    days = len(policy.means)
    asked = policy.means * np.diff(policy.lead).T[:days] * policy.party_moments[:, 0]
    by_length = np.einsum("as,ask->ak", asked, policy.length_shares)
    stays = np.zeros(by_length.size, STAY)
    stays["arrival"] = np.repeat(np.arange(days), len(policy.lengths))
    stays["nights"] = np.tile(policy.lengths, days)
    return np.asarray(Samples.one(stays).by_night(by_length.ravel(), len(policy.counts))[0].clip(0))


def busy_day(policy: Policy) -> Integers:
    """Returns, by night, a number of rooms that today's requests seldom exceed."""
    mean = rooms_asked_today(policy)
    return np.asarray(mean + 4 * np.sqrt(mean) + 5).astype(int)
