"""Moving tickets to the ways whose seats are worth least, for a policy that prices by way."""

import numpy as np

from callrm.models.network.booking.inventory import Inventory, book, room_on
from callrm.models.network.booking.values import Moment, ValueFunction, moment_at
from callrm.models.network.booking.ways import cheapest_way, way_cost
from callrm.models.network.inputs.tickets import Tickets
from callrm.numerics.compiler import inlined, kernel
from callrm.probability import Integers

_MOST_PASSES = 4


@kernel
def rebalance(
    tickets: Tickets,
    values: ValueFunction,
    inventories: Inventory,
    offsets: Integers,
    kinds: Integers,
    time: float,
) -> None:
    """Moves tickets of these kinds while that pays. `offsets` are at [sample, resource]."""
    now, (free, callables, held, is_sold_out) = moment_at(values, time), inventories
    for sample in range(len(free)):
        inventory = Inventory(free[sample], callables[sample], held[sample], is_sold_out[sample])
        for _ in range(_MOST_PASSES):
            moves = 0
            for kind in kinds:
                while _move_one(tickets, values, inventory, offsets[sample], now, kind):
                    moves += 1
            if not moves:
                break


@inlined
def _move_one(
    tickets: Tickets,
    values: ValueFunction,
    inventory: Inventory,
    offset: Integers,
    now: Moment,
    kind: int,
) -> bool:
    """Takes a ticket off the way where it costs most, and puts it where it then costs least."""
    first, end = tickets.kinds[kind], tickets.kinds[kind + 1]
    dearest, old = -np.inf, -1
    for way in range(first, end):
        if inventory.held[way]:
            book(tickets, inventory, way, -1)
            cost = way_cost(tickets, values, inventory, offset, now, way)
            cost = cost if room_on(tickets, inventory, way) > 0 else np.inf  # It was oversold.
            book(tickets, inventory, way, 1)
            if cost > dearest:
                dearest, old = cost, way
    if old < 0:
        return False
    book(tickets, inventory, old, -1)
    cost, new, has_room = cheapest_way(tickets, values, inventory, offset, now, kind)
    new = new if has_room and cost < dearest - 1e-9 * values.scale else old
    book(tickets, inventory, new, 1)
    return new != old
