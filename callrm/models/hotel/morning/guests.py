"""The guests on the books whom to call or upgrade today."""

import numpy as np

from callrm.models.exhibits import Table
from callrm.models.hotel.booking.played import run
from callrm.models.hotel.booking.policy import Policy
from callrm.models.hotel.booking.requests import Samples
from callrm.models.hotel.inputs.hotel import NEVER, Hotel
from callrm.models.hotel.morning.columns import guest_columns, with_types
from callrm.models.hotel.morning.controls import busy_day
from callrm.probability import Floats, Integers

_CALL_STEPS = 40
"""The most numbers of rooms, on each side of the books, at which the calls are worked out."""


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
    table = guest_columns(hotel, due) | {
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
    return guest_columns(hotel, rows) | {
        "rooms": rooms[rows, types],
        "booked": [problem.choice_of(bookings[index]) for index in rows],
        "room_type": [names[each] for each in types],
    }
