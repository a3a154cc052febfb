"""Whom to ask to give up a booking on an oversold night, and the most to pay her.

A guest's loss is her price, less what her other nights would fetch if sold again. When the night
overflows, giving her booking up saves a walk and the loss of the guest who would have been walked.
Her own loss is paid either way. Two further gains are left out, so the figure tends to be low:
selling her room on this night again, which would bring back the risk of a walk, and walks saved
on other nights, since one walk often relieves several.
"""

from typing import NamedTuple

import numpy as np

from callrm.models.exhibits import Table
from callrm.models.hotel.booking.estimates import VOLUNTEERS
from callrm.models.hotel.booking.outlook import pooled
from callrm.models.hotel.booking.policy import Policy
from callrm.models.hotel.inputs.hotel import NEVER, Hotel
from callrm.models.hotel.morning.columns import cells, dates, guest_columns, with_types
from callrm.models.hotel.morning.controls import Controls
from callrm.models.hotel.morning.morning import requests
from callrm.probability import Flags, Floats, Integers, running_total

_DRAWS, _FEWEST_SAMPLES, _MOST_SAMPLES = 400_000, 100, 20_000
"""The budget of a night, in draws of whether one guest comes, and the bounds on its samples."""
_ROUNDS = 8
"""A night is weighed afresh each time that volunteers free about this part of its excess."""
_FEWEST_IN_RESERVE = 5


class _Volunteer(NamedTuple):
    night: int
    booking: int
    most_to_pay: float
    rooms_to_free: int


def volunteers(hotel: Hotel, controls: Controls, nights: Integers) -> Table:
    """Returns the guests of each of these nights that is oversold.

    Each night's list stands alone, since the guests of an earlier one may decline.
    """
    policy, pools = controls.policy, hotel.pools
    if policy.limit < np.inf:  # A rival's fixed limit puts no value on a room.
        controls = Controls(hotel, policy._replace(limit=np.inf), hotel.on_hand)
    # An overbooked night that has just reached its limit may have a guest worth asking too.
    is_overbooked = (pooled(policy, hotel.books - hotel.counts)[nights] > 0).any(
        axis=1, keepdims=True
    )
    is_at_limit = controls.spare_rooms(nights[:, None], np.arange(len(pools.homes))) <= 0
    excess = np.maximum(controls.oversold(nights), is_overbooked & is_at_limit)
    shortages, roots, found = controls.shortages(hotel.books), pools.tree["root"], []
    resale = _resale_prices(hotel, controls) if excess.any() else np.empty(0)
    for night, over in zip(nights, excess, strict=True):
        for root in np.unique(roots):
            pool = int(np.where(roots == root, shortages[night], -np.inf).argmax())
            if rooms := int(over[pools.listed[pool]]):
                found += _Night(hotel, policy, night, pool, resale).volunteers(rooms)
    rows = np.array([each.booking for each in found], int)
    held = hotel.on_hand[rows]
    table = {
        "date": dates(hotel, np.array([each.night for each in found], int)),
        **guest_columns(hotel, rows),
        "price": (held["rooms"] * held["price"]).round(2),
        "most_to_pay": [round(each.most_to_pay, 2) for each in found],
        "rooms_to_free": [each.rooms_to_free for each in found],
    }
    return with_types(table, pools.types.names, pools.listed[held["pool"]])


def _resale_prices(hotel: Hotel, controls: Controls) -> Floats:
    """Returns, at [night, pool], what a freed room would bring net, were nothing overbooked."""
    nights, pools = cells(np.arange(len(hotel.rooms)), np.arange(len(hotel.pools)))
    over = pooled(controls.policy, hotel.books - hotel.counts).max(axis=1)
    asked = requests(nights, 1, pools, controls.segment)
    prices, tariff = (
        controls.morning.lowest_prices(asked, -(over + 1).clip(0)[nights]),
        hotel.tariffs[controls.segment],
    )
    net = np.where(prices < np.inf, prices * tariff["kept"] - tariff["cost"], 0)
    return np.asarray(net.clip(0).reshape(len(hotel.rooms), -1))


class _Night:
    """The guests who are still to come for one night in one pool, and samples of who does."""

    def __init__(self, hotel: Hotel, policy: Policy, night: int, pool: int, resale: Floats) -> None:
        held, first = hotel.on_hand, hotel.pools.tree["first"][pool]
        is_due = (held["arrival"] >= 0) & (held["arrival"] <= night)
        is_due &= (night < held["arrival"] + held["nights"]) & (first <= held["pool"])
        self._rows = np.flatnonzero(is_due & (held["pool"] <= pool))
        self._night, self._walk_cost = night, policy.walk_cost
        stays = self._stays = held[self._rows]
        tariffs, totals = hotel.tariffs[stays["segment"]], running_total(resale.T)
        ends = (totals[stays["pool"], stays["arrival"] + e] for e in (stays["nights"], 0))
        others = np.subtract(*ends) - resale[night, stays["pool"]]
        self._losses = stays["price"] * tariffs["kept"] - tariffs["cost"] * stays["nights"] - others
        self._fees = stays["price"] * tariffs["kept"] * tariffs["fee"]
        self._comes = 1 - hotel.cancels[stays["segment"], stays["arrival"] + 1]
        self._free = int(pooled(policy, hotel.counts - hotel.in_house)[night, pool])
        samples = np.clip(_DRAWS // max(len(stays), 1), _FEWEST_SAMPLES, _MOST_SAMPLES)
        draws = np.random.default_rng(VOLUNTEERS).random((samples, len(stays)))
        self._shown = stays["rooms"] * (draws < self._comes)

    def volunteers(self, excess: int) -> list[_Volunteer]:
        """Returns the best guests, each valued as if those before her had agreed.

        Others follow in case they decline, each valued in place of the last who was needed.
        """
        rooms, is_left = self._stays["rooms"], np.ones(len(self._rows), bool)
        needed, reserve = list[tuple[int, float]](), list[tuple[int, float]]()
        while (to_free := excess - rooms[~is_left].sum()) > 0:
            worth = np.where(is_left & (self._stays["call_day"] == NEVER), self._worth(is_left), 0)
            # Of guests who are worth the same, the one with the cheaper stay gives up less.
            order = np.lexsort((self._stays["price"], -(worth / rooms).round(2)))
            order = order[worth[order] >= 0.01]
            if not len(order):
                break
            ranked = list(zip(self._rows[order].tolist(), worth[order].tolist(), strict=True))
            count = 1 + np.searchsorted(rooms[order].cumsum(), to_free / _ROUNDS)
            needed, reserve = needed + ranked[:count], ranked[count:]
            is_left[order[:count]] = False
        freed = min(excess, int(rooms[~is_left].sum()))
        listed = needed + reserve[: max(2 * len(needed), _FEWEST_IN_RESERVE)]
        return [_Volunteer(self._night, index, most, freed) for index, most in listed]

    def _worth(self, is_left: Flags) -> Floats:
        """Returns what the hotel gains if each booking is given up, beside those that are left."""
        stays, rooms, shown = self._stays, self._stays["rooms"], self._shown * is_left
        is_callable = stays["call_day"] < NEVER
        payments = np.where(is_callable, stays["premium"] * stays["price"], self._walk_cost)
        costs = np.minimum(payments, self._walk_cost) + self._losses
        # Guests of earlier arrivals are in house by then, and are walked only as a last resort.
        order = np.lexsort((costs, ~is_callable & (stays["arrival"] < self._night)))
        by_room = np.repeat(costs[order], (rooms * is_left)[order])
        totals = running_total(np.concatenate([np.zeros(self._free), by_room]))
        others = shown.sum(axis=1, keepdims=True) - shown
        saved = totals[others + rooms * is_left] - totals[others] - rooms * self._losses
        gain = np.minimum(saved, rooms * self._walk_cost).mean(axis=0)
        return np.asarray(self._comes * gain - (1 - self._comes) * rooms * self._fees)
