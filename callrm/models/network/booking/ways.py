"""The cost of a ticket under a policy that prices by way."""

import numpy as np

from callrm.models.network.booking.inventory import Inventory, PathSearch, book, room_on
from callrm.models.network.booking.values import Moment, Position, ValueFunction, bid_price
from callrm.models.network.inputs.tickets import Tickets
from callrm.numerics.compiler import inlined, subroutine
from callrm.probability import Integers


@inlined
def way_cost(
    tickets: Tickets,
    values: ValueFunction,
    inventory: Inventory,
    offset: Integers,
    now: Moment,
    way: int,
) -> float:
    """Returns the cost of one part of a ticket on a way.

    A full resource costs what its last seat did, as another ticket may leave.
    """
    entry = tickets.ways[way]
    cost = entry.cost / values.parts
    for leg in range(entry.first, entry.end):
        resource = tickets.legs[leg]
        callables = inventory.callables[resource]
        seats = max(inventory.free[resource] + callables, 1)
        cost += bid_price(
            values, now, resource, offset[resource], seats, callables, entry.is_callable > 0
        )
    return float(cost)


@inlined
def priced_inventory(values: ValueFunction, inventory: Inventory, position: Position) -> Inventory:
    """Returns the inventory that prices are read from, which is in parts if tickets are split.

    Split tickets have tentative ways of their own, which may oversell a resource for a while.
    """
    if values.parts == 1:
        return inventory
    return Inventory(position.free, position.callables, position.held, inventory.is_sold_out)


@subroutine
def ticket_cost(
    tickets: Tickets,
    search: PathSearch,
    values: ValueFunction,
    inventory: Inventory,
    offset: Integers,
    now: Moment,
    kind: int,
    ways: Integers,
) -> float:
    """The sum over its parts, which take their cheapest ways in turn. It fills in those `ways`, and
    leaves the inventory as it was."""
    total = 0.0
    for part in range(values.parts):
        cost, ways[part], has_room = cheapest_way(tickets, values, inventory, offset, now, kind)
        if values.parts > 1 and not has_room:
            cost = max(cost, _displacing(tickets, search, values, inventory, offset, now, kind))
        total += cost
        book(tickets, inventory, ways[part], 1)
    for part in range(values.parts):
        book(tickets, inventory, ways[part], -1)
    return total


@inlined
def cheapest_way(
    tickets: Tickets,
    values: ValueFunction,
    inventory: Inventory,
    offset: Integers,
    now: Moment,
    kind: int,
) -> tuple[float, int, bool]:
    """Returns the cost and number of a kind's cheapest way, and whether it has room.

    Any way with room comes before a full one.
    """
    least, cheapest, had_room = np.inf, tickets.kinds[kind], False
    for way in range(tickets.kinds[kind], tickets.kinds[kind + 1]):
        has_room = room_on(tickets, inventory, way) > 0
        # The programs count on the calls by themselves, so a call is no way to take.
        if tickets.ways[way].first < tickets.ways[way].end and has_room >= had_room:
            cost = way_cost(tickets, values, inventory, offset, now, way)
            if cost < least or has_room > had_room:
                least, cheapest, had_room = cost, way, has_room
    return least, cheapest, had_room


@inlined
def _displacing(
    tickets: Tickets,
    search: PathSearch,
    values: ValueFunction,
    inventory: Inventory,
    offset: Integers,
    now: Moment,
    kind: int,
) -> float:
    """The least that a part on this kind's full resources would cost elsewhere, or 0 if none has
    room to go to."""
    least, first, last = np.inf, tickets.kinds[kind], tickets.kinds[kind + 1] - 1
    for resource in tickets.legs[tickets.ways[first].first : tickets.ways[last].end]:
        if inventory.free[resource] + inventory.callables[resource] > 0:
            continue
        for way in search.movable[search.by_resource[resource] : search.by_resource[resource + 1]]:
            if inventory.held[way]:
                other = tickets.ways[way].kind
                cost, _, has_room = cheapest_way(tickets, values, inventory, offset, now, other)
                least = min(least, cost) if has_room else least
    return least if least < np.inf else 0.0
