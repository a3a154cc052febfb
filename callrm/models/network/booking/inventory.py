"""Keeping a tentative way for every ticket, and changing it whenever the bid prices say so."""

from typing import Any, NamedTuple

import numpy as np

from callrm.models.network.booking.values import BY_PRICE, Moment, ValueFunction, resource_value
from callrm.models.network.inputs.tickets import Tickets
from callrm.numerics.compiler import inlined, subroutine

LONGEST_CHAIN = 4


class Inventory(NamedTuple):
    """One departure's tickets."""

    free: Any
    """By resource."""
    callables: Any
    held: Any
    """By way."""
    log: Any
    """The moves of a trial, as pairs of ways after their count, so that it can be undone."""


@inlined
def book(
    tickets: Tickets, worth: ValueFunction, inventory: Inventory, way: int, count: int
) -> None:
    """Puts so many more tickets on a way."""
    entry = tickets.ways[way]
    inventory.held[way] += count
    for leg in range(entry.first, entry.end):
        inventory.free[tickets.legs[leg]] -= count
        inventory.callables[tickets.legs[leg]] += (
            count * entry.is_callable * (worth.form != BY_PRICE)
        )


@inlined
def cost_of(
    tickets: Tickets, worth: ValueFunction, now: Moment, inventory: Inventory, way: int, count: int
) -> float:
    """What so many more tickets on a way would cost, in payments and in the worth of seats."""
    entry = tickets.ways[way]
    cost = count * entry.cost
    for leg in range(entry.first, entry.end):
        resource = tickets.legs[leg]
        free, callables = inventory.free[resource], inventory.callables[resource]
        more = count * entry.is_callable * (worth.form != BY_PRICE)
        lost = resource_value(worth, now, resource, free, callables)
        lost -= resource_value(worth, now, resource, free - count, callables + more)
        short = min(free + callables, 0) - min(free + callables - count + more, 0)
        cost += lost + worth.penalty * short
    return float(cost)


@inlined
def can_rest_on(tickets: Tickets, worth: ValueFunction, way: int) -> bool:
    return bool(worth.form == BY_PRICE or tickets.ways[way].first < tickets.ways[way].end)


@inlined
def _uses(tickets: Tickets, way: int, resource: int) -> bool:
    found = False
    for leg in range(tickets.ways[way].first, tickets.ways[way].end):
        found |= tickets.legs[leg] == resource
    return found


@inlined
def _best_move(
    tickets: Tickets,
    worth: ValueFunction,
    now: Moment,
    inventory: Inventory,
    kind: int,
    off: int,
    barred: int,
) -> tuple[float, int, int]:
    """The cost and the two ways of the cheapest move of one ticket.

    It must leave the resource `off` and keep off the resource `barred`, unless they are -1.
    """
    best, first, end = (np.inf, -1, -1), tickets.kinds[kind], tickets.kinds[kind + 1]
    for old in range(first, end):
        if inventory.held[old] and (off < 0 or _uses(tickets, old, off)):
            freed = 0.0
            # The first turn takes the ticket out, and the others try it on each way.
            for new in range(first - 1, end):
                way, count = (old, -1) if new < first else (new, 1)
                if count > 0 and (new == old or not can_rest_on(tickets, worth, new)):
                    continue
                if count > 0 and (_uses(tickets, new, off) or _uses(tickets, new, barred)):
                    continue
                cost = freed + cost_of(tickets, worth, now, inventory, way, count)
                if count < 0:
                    freed = cost
                    book(tickets, worth, inventory, old, -1)
                elif cost < best[0]:
                    best = cost, old, new
            book(tickets, worth, inventory, old, 1)
    return best


@inlined
def can_make_room(tickets: Tickets, worth: ValueFunction, inventory: Inventory, way: int) -> bool:
    """Whether any ticket that could move stands on one of this way's resources."""
    for leg in range(tickets.ways[way].first, tickets.ways[way].end):
        resource = tickets.legs[leg]
        for at in range(worth.by_resource[resource], worth.by_resource[resource + 1]):
            for other in range(
                tickets.kinds[worth.movers[at]], tickets.kinds[worth.movers[at] + 1]
            ):
                if inventory.held[other] and _uses(tickets, other, resource):
                    return True
    return False


@inlined
def _move(tickets: Tickets, worth: ValueFunction, inventory: Inventory, old: int, new: int) -> None:
    book(tickets, worth, inventory, old, -1)
    book(tickets, worth, inventory, new, 1)


@inlined
def tidy(
    tickets: Tickets, worth: ValueFunction, now: Moment, inventory: Inventory, kind: int
) -> None:
    """Moves tickets of a kind for as long as that pays."""
    while True:
        cost, old, new = _best_move(tickets, worth, now, inventory, kind, -1, -1)
        if cost > -1e-12 * worth.penalty:
            return
        _move(tickets, worth, inventory, old, new)


@inlined
def _undo(tickets: Tickets, worth: ValueFunction, inventory: Inventory, kept: int) -> None:
    while inventory.log[0] > kept:
        _move(
            tickets,
            worth,
            inventory,
            inventory.log[inventory.log[0]],
            inventory.log[inventory.log[0] - 1],
        )
        inventory.log[0] -= 2


@subroutine
def place(
    tickets: Tickets, worth: ValueFunction, now: Moment, inventory: Inventory, way: int, keep: bool
) -> float:
    """The cost of one more ticket on a way, after the moves that best make room for it.

    From each of its resources a chain of moves starts, which goes on while a move oversells another
    resource. The part of the chain that saves most is made.
    """
    total = cost_of(tickets, worth, now, inventory, way, 1)
    book(tickets, worth, inventory, way, 1)
    inventory.log[0] = 0
    for leg in range(tickets.ways[way].first, tickets.ways[way].end):
        crowded, before = tickets.legs[leg], -1
        running, kept = total, inventory.log[0]
        for _ in range(LONGEST_CHAIN):
            cost, old, new = np.inf, -1, -1
            for at in range(worth.by_resource[crowded], worth.by_resource[crowded + 1]):
                move = _best_move(tickets, worth, now, inventory, worth.movers[at], crowded, before)
                cost, old, new = move if move[0] < cost else (cost, old, new)
            if cost > worth.penalty / 2:
                break
            _move(tickets, worth, inventory, old, new)
            inventory.log[0] += 2
            inventory.log[inventory.log[0] - 1], inventory.log[inventory.log[0]] = old, new
            running += cost
            if running < total - 1e-12 * worth.penalty:
                total, kept = running, inventory.log[0]
            before, crowded = crowded, -1
            for other in range(tickets.ways[new].first, tickets.ways[new].end):
                resource = tickets.legs[other]
                if inventory.free[resource] + inventory.callables[resource] < 0:
                    crowded = resource
            if crowded < 0:
                break
        _undo(tickets, worth, inventory, kept)
    if not keep:
        _undo(tickets, worth, inventory, 0)
        book(tickets, worth, inventory, way, -1)
    return total
