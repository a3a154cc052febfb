"""Proving that every ticket can be honoured, by keeping a tentative way for each.

When a resource is full, room is made along an augmenting path: one ticket moves to another of its
ways, which may push a further one on. Where each way is one resource, that finds room whenever
there is any. With longer ways it can miss some, but it never oversells.
"""

from typing import NamedTuple

import numpy as np

from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.tickets import Tickets
from callrm.numerics.arrays import Records, record_type, starts
from callrm.numerics.compiler import inlined, subroutine, unsigned
from callrm.probability import Flags, Integers

STEP = record_type(payment=float, before=int, old=int, new=int, search=int)
"""How a `search` reached a resource: from the one `before`, by a ticket that left the way `old` for
`new`, with this `payment` so far."""
PROGRESS = record_type(moves=int, search=int)


class Inventory(NamedTuple):
    """One sample's seats. In a `Bookings`, each array has a row for each sample."""

    free: Integers
    """The empty seats on each resource."""
    callables: Integers
    """The callable tickets on each resource."""
    held: Integers
    """The tickets on each way."""
    is_sold_out: Flags
    """Whether a search for room has failed for each kind. A sale never makes room."""


class PathSearch(NamedTuple):
    movable: Integers
    """The ways through each resource that a ticket could leave, indexed by `by_resource`."""
    by_resource: Integers
    is_simple: Flags
    """Whether each kind has no way with several resources."""
    steps: Records
    """A `STEP` by resource."""
    queue: Integers
    searched: Integers
    """The number of the last search that tried each kind's ways."""
    moves: Integers
    """The moves so far at [move, (old way, new way)], so that a trial can be undone."""
    progress: Records
    """One `PROGRESS`: the moves made in this trial, and the number of the search."""


def path_search(network: Network) -> PathSearch:
    """Returns the tables and scratch arrays for finding room by moving other tickets."""
    catalogue, ways = network.catalogue, network.tickets.ways
    lengths, resources = ways["end"] - ways["first"], len(catalogue.capacity)
    way_of_leg = np.repeat(np.arange(len(ways)), lengths)
    can_leave = network.can_move[ways["kind"][way_of_leg]]
    legs = catalogue.legs[can_leave]
    return PathSearch(
        way_of_leg[can_leave][np.argsort(legs, kind="stable")],
        starts(np.bincount(legs, minlength=resources)),
        np.maximum.reduceat(lengths, catalogue.kinds[:-1]) <= 1,
        np.zeros(resources, STEP),
        np.zeros(resources, np.int64),
        np.zeros(len(catalogue.booked), np.int64),
        np.zeros((lengths.max() * resources, 2), np.int64),
        np.zeros(1, PROGRESS),
    )


@inlined
def book(tickets: Tickets, inventory: Inventory, way: int, count: int) -> None:
    """Puts so many more tickets on a way."""
    entry = tickets.ways[unsigned(way)]
    inventory.held[unsigned(way)] += count
    for leg in range(unsigned(entry.first), unsigned(entry.end)):
        resource = unsigned(tickets.legs[leg])
        inventory.free[resource] -= count
        inventory.callables[resource] += count * entry.is_callable


@inlined
def room_on(tickets: Tickets, inventory: Inventory, way: int) -> int:
    """Returns 1 if another ticket fits on a way, 0 if it is full, and less if oversold."""
    entry, room = tickets.ways[unsigned(way)], 1
    for leg in range(unsigned(entry.first), unsigned(entry.end)):
        room = min(room, inventory.free[unsigned(tickets.legs[leg])])
    return room


@inlined
def way_with_room(tickets: Tickets, inventory: Inventory, kind: int) -> int:
    """Returns the first unpaid way on which one more ticket fits as the others stand, or -1."""
    for way in range(tickets.kinds[kind], tickets.kinds[kind + 1]):
        if not tickets.ways[way].is_paid and room_on(tickets, inventory, way) > 0:
            return way
    return -1


@subroutine
def make_room(
    tickets: Tickets, search: PathSearch, inventory: Inventory, kind: int, keep: np.bool_
) -> float:
    """Returns the least added payment that was found for fitting one more ticket in, or infinity.

    Unless the ticket is to be kept, the inventory is left as it was. A plain bool would have
    this compiled once for each value.
    """
    if inventory.is_sold_out[kind]:
        return np.inf
    first, progress = tickets.kinds[kind], search.progress[0]
    # From a way of one resource, the path itself tries the ticket's other ways.
    end = first + 1 if search.is_simple[kind] else tickets.kinds[kind + 1]
    least, cheapest = np.inf, -1
    for turn in range(first, end + int(keep)):
        way = turn if turn < end else cheapest  # A last turn repeats the cheapest, to keep it.
        if way < 0:
            break
        payment = _force(tickets, search, inventory, way)
        if keep and (payment <= 0 or turn == end):
            return payment
        while progress.moves:
            progress.moves -= 1
            book(tickets, inventory, search.moves[progress.moves, 1], -1)
            book(tickets, inventory, search.moves[progress.moves, 0], 1)
        book(tickets, inventory, way, -1)
        if payment < least:
            least, cheapest = payment, way
        if least <= 0:
            break
    inventory.is_sold_out[kind] = least == np.inf
    return least


@inlined
def _force(tickets: Tickets, search: PathSearch, inventory: Inventory, way: int) -> float:
    """Books a way, and moves other tickets off each resource that this oversells."""
    book(tickets, inventory, way, 1)
    payment, progress = tickets.ways[way].cost, search.progress[0]
    progress.moves = 0
    for leg in range(tickets.ways[way].first, tickets.ways[way].end):
        if payment < np.inf and inventory.free[tickets.legs[leg]] < 0:
            payment += _relieve(tickets, search, inventory, tickets.legs[leg])
    for move in range(progress.moves):
        # Two moves of a path can have counted on the same ticket, or on the same last seat.
        old, new = search.moves[move, 0], search.moves[move, 1]
        if inventory.held[old] < 0 or room_on(tickets, inventory, new) < 0:
            payment = np.inf
    return float(payment)


@inlined
def _relieve(tickets: Tickets, search: PathSearch, inventory: Inventory, oversold: int) -> float:
    """Frees one seat along the cheapest path that a breadth-first search finds."""
    progress, steps = search.progress[0], search.steps
    progress.search += 1
    steps[oversold].search, steps[oversold].payment = progress.search, 0.0
    search.queue[0], head, tail = oversold, 0, 1
    least, last, last_old, last_new = np.inf, -1, -1, -1
    while head < tail and least > 0:
        resource, head = search.queue[head], head + 1
        for at in range(search.by_resource[resource], search.by_resource[resource + 1]):
            old = search.movable[at]
            kind = tickets.ways[old].kind
            if least <= 0 or not inventory.held[old] or search.searched[kind] == progress.search:
                continue
            if search.is_simple[kind] and not tickets.ways[old].is_paid:
                search.searched[kind] = progress.search
            for new in range(tickets.kinds[kind], tickets.kinds[kind + 1]):
                count, full = _obstacles(tickets, inventory, old, new, resource)
                payment = steps[resource].payment + tickets.ways[new].cost - tickets.ways[old].cost
                if count == 0 and payment < least:
                    least, last, last_old, last_new = payment, resource, old, new
                    if least <= 0:
                        break
                elif count == 1 and steps[full].search != progress.search:
                    step = steps[full]
                    step.payment, step.before, step.old, step.new = payment, resource, old, new
                    step.search, search.queue[tail], tail = progress.search, full, tail + 1
    while last >= 0:
        book(tickets, inventory, last_old, -1)
        book(tickets, inventory, last_new, 1)
        search.moves[progress.moves, 0], search.moves[progress.moves, 1] = last_old, last_new
        progress.moves += 1
        if last == oversold:
            break
        last, last_old, last_new = steps[last].before, steps[last].old, steps[last].new
    return least


@inlined
def _obstacles(
    tickets: Tickets, inventory: Inventory, old: int, new: int, leaving: int
) -> tuple[int, int]:
    """Returns how many full resources a move would enter, and one of them.

    Not leaving counts as two.
    """
    count, full = 0, -1
    for leg in range(tickets.ways[new].first, tickets.ways[new].end):
        resource = tickets.legs[leg]
        is_full = inventory.free[resource] <= 0
        for own in range(tickets.ways[old].first, tickets.ways[old].end):
            is_full &= tickets.legs[own] != resource
        if resource == leaving:
            count += 2
        elif is_full:
            count, full = count + 1, resource
    return count, full
