"""The guests on the books whom to call, ask or upgrade today."""

from typing import NamedTuple

import numpy as np

from callrm.models.exhibits import Column, Table
from callrm.models.hotel.booking.played import run
from callrm.models.hotel.booking.policy import Policy
from callrm.models.hotel.booking.requests import Samples
from callrm.models.hotel.inputs.hotel import NEVER, Hotel
from callrm.models.hotel.morning.columns import dates, with_types
from callrm.models.hotel.morning.controls import Controls, busy_day
from callrm.probability import Floats, Integers

_CALL_STEPS = 40
"""The most numbers of rooms, on each side of the books, at which the calls are worked out."""
_ROUNDS = 8
"""A night is weighed afresh each time that volunteers free about this part of its excess."""
_FEWEST_IN_RESERVE = 5


def _guests(hotel: Hotel, rows: Integers) -> dict[str, Column]:
    """Returns the columns that say who these bookings are."""
    held, names = hotel.on_hand[rows], list(hotel.problem.bookings)
    return {
        "booking": [names[index] for index in rows],
        "arrival": dates(hotel, held["arrival"]),
        "nights": held["nights"],
        "rooms": held["rooms"],
    }


def calls(hotel: Hotel, policy: Policy) -> Table:
    """Returns the callable guests whose notice is due, and the books at which to call each."""
    held = hotel.on_hand
    due, types = np.flatnonzero(held["call_day"] == 0), hotel.pools.listed[held["pool"]]
    shifts = np.zeros(len(due))
    for own_type in np.unique(types[due]):
        own = types[due] == own_type
        shifts[own] = _call_shifts(hotel, policy, due[own], own_type)
    order = np.lexsort((held["price"][due], shifts))
    due, shifts = due[order], shifts[order]
    thresholds = hotel.books[held["arrival"][due], types[due]] + shifts
    table = _guests(hotel, due) | {
        "payment": (held["rooms"] * held["premium"] * held["price"])[due].round(2),
        "call": (shifts <= 0).tolist(),
        "call_from": [max(int(each), 1) if each < np.inf else None for each in thresholds],
    }
    return with_types(table, hotel.pools.types.names, types[due])


def _call_shifts(hotel: Hotel, policy: Policy, due: Integers, own_type: int) -> Floats:
    """Returns by how many rooms this type's books must rise for each guest to be called."""
    nights, shifts = np.unique(hotel.on_hand["arrival"][due]), np.full(len(due), np.inf)
    reach = busy_day(policy)[nights].max() + hotel.books[nights, own_type].max() / 5
    steps = np.linspace(reach, -reach, 2 * _CALL_STEPS + 1).round().astype(int)
    for shift in np.unique([*steps, *range(-5, 6)])[::-1]:
        # A fuller book is played as a hotel with fewer rooms.
        counts = hotel.counts.copy()
        counts[nights, own_type] -= shift
        fuller = policy._replace(counts=np.maximum(counts, hotel.in_house))
        called_on = run(fuller, Samples.one(hotel.on_hand), days=1).bookings["called_on"]
        shifts[called_on[due] < NEVER] = shift
    return shifts


class _Volunteer(NamedTuple):
    night: int
    booking: int
    most_to_pay: float
    rooms_to_free: int


def volunteers(hotel: Hotel, policy: Policy, nights: Integers) -> Table:
    """Returns whom to ask to give up a booking on each of these nights that is oversold.

    Each night's list stands alone, since the guests of an earlier one may decline.
    """
    # A rival's fixed limit puts no value on a room.
    controls = Controls(hotel, policy._replace(limit=np.inf), hotel.on_hand)
    oversold = nights[controls.oversold(nights).any(axis=1)]
    found = [each for night in oversold for each in _volunteers(hotel, controls, night)]
    rows = np.array([each.booking for each in found], int)
    held = hotel.on_hand[rows]
    table = {
        "date": dates(hotel, np.array([each.night for each in found], int)),
        **_guests(hotel, rows),
        "price": (held["rooms"] * held["price"]).round(2),
        "most_to_pay": [round(each.most_to_pay, 2) for each in found],
        "rooms_to_free": [each.rooms_to_free for each in found],
    }
    return with_types(table, hotel.pools.types.names, hotel.pools.listed[held["pool"]])


def _volunteers(hotel: Hotel, controls: Controls, night: int) -> list[_Volunteer]:
    """Returns the night's best guests, each valued as if those before her had agreed.

    Others follow in case they decline, each valued in place of the last who was needed.
    """
    held, needed, reserve = hotel.on_hand, list[tuple[int, float]](), list[tuple[int, float]]()
    types, is_left = hotel.pools.listed[held["pool"]], np.ones(len(held), bool)
    may_be_asked = (held["arrival"] >= 0) & (held["call_day"] == NEVER)
    may_be_asked &= (held["arrival"] <= night) & (night < held["arrival"] + held["nights"])
    excess = at_first = controls.oversold(np.array([night]))[0]
    while excess.any():
        rows = np.flatnonzero(may_be_asked & is_left & (excess[types] > 0))
        worth = _worth_of_a_room(controls, hotel, rows)
        order = np.argsort(-worth, kind="stable")[: np.count_nonzero(worth >= 0.01)]
        if not len(order):
            break
        rows, rooms = rows[order], held["rooms"][rows[order]]
        ranked = list(zip(rows.tolist(), (worth[order] * rooms).tolist(), strict=True))
        count = 1 + np.searchsorted(rooms.cumsum(), excess.max() / _ROUNDS)
        needed, reserve = needed + ranked[:count], ranked[count:]
        is_left[rows[:count]] = False
        controls = Controls(hotel, controls.policy, held[is_left])
        excess = controls.oversold(np.array([night]))[0]
    rooms = held["rooms"][[index for index, _ in needed]]
    # The last party may free more rooms than are needed.
    freed = int(min(rooms.sum(), max(at_first.max(), rooms[:-1].sum() + 1)))
    listed = needed + reserve[: max(2 * len(needed), _FEWEST_IN_RESERVE)]
    return [_Volunteer(night, index, most, freed) for index, most in listed]


def _worth_of_a_room(controls: Controls, hotel: Hotel, rows: Integers) -> Floats:
    """Returns what the hotel gains, for each room, if each of these bookings is given up now.

    That is what accepting it again would lose, if she comes. It cannot exceed the cost of her walk.
    """
    stays = hotel.on_hand[rows]
    stays["time"] = 0.0
    lost = -controls.morning.surpluses(stays, -stays["rooms"])
    comes = 1 - hotel.cancels[stays["segment"], stays["arrival"] + 1]
    return np.asarray(comes * np.minimum(lost, hotel.problem.walk_cost))


def upgrades(hotel: Hotel, policy: Policy) -> Table:
    """Returns today's arrivals who do not simply get the type that they booked, if all come.

    It also has the guests who must be told their type today. One without a type has no room.
    """
    pools, held, problem = hotel.pools, hotel.on_hand, hotel.problem
    played = run(policy, Samples.one(held), days=1)
    rooms = np.column_stack([played.given, played.bookings["walked"]])
    told = np.flatnonzero((held["tell_day"] == 0) & (played.bookings["held"] > 0))
    rooms[told, pools.tree["own_type"][played.bookings["pool"][told]]] = held["rooms"][told]
    rooms[:, :-1] *= pools.homes != held["pool"][:, None]
    rows, types = np.nonzero(rooms * (len(pools.homes) > 1))
    bookings, names = list(problem.bookings.values()), [*pools.types.names, None]
    return _guests(hotel, rows) | {
        "rooms": rooms[rows, types],
        "booked": [problem.choice_of(bookings[index]) for index in rows],
        "room_type": [names[each] for each in types],
    }
