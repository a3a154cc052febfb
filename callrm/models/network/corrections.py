"""What a tuned policy adds to the cost that the resources' programs give a ticket.

    cost = markup * programs' cost + leanings . signs

The signs tell the state of the whole network: a constant, the lowest bid price, each resource's bid
price and seats left, and the tickets on each way that they could leave. Each comes three times,
weighted for early, middle and late in the selling, so that a leaning is a parabola in time.
"""

from typing import Any, NamedTuple

import numpy as np

from callrm.models.network.jit import inlined, part
from callrm.models.network.network import Network
from callrm.models.network.rearranging import Books
from callrm.models.network.worth import Moment, Worth, worth_of
from callrm.probability import Floats, Integers, running_total

_USUAL_FARES = 3


class Corrections(NamedTuple):
    markup: Floats
    """By kind."""
    leanings: Floats
    """At [kind, sign]. With no signs, only the markup counts."""
    ways: Integers
    """Those whose tickets are a sign."""
    room: Floats
    """For each of them, the tickets that would fill it."""
    passed: Floats
    """By stage, the share of the requests that have come when it starts."""
    top: float
    """The top fare; or less, if hardly anyone pays it."""


def uncorrected(network: Network) -> Corrections:
    kinds = len(network.catalogue.booked)
    nothing = np.zeros((kinds, 0)), np.zeros(0, np.int64), np.zeros(0), np.zeros(0)
    wanted = network.first_choices
    usual = wanted @ network.tickets.products["fare"] / wanted.sum() if wanted.any() else np.inf
    return Corrections(np.ones(kinds), *nothing, min(network.top_fare, _USUAL_FARES * float(usual)))


def with_signs(network: Network, stages: int) -> Corrections:
    """Corrects nothing yet, but has the signs read."""
    catalogue, kinds = network.catalogue, network.tickets.ways["kind"]
    ways = np.flatnonzero((network.can_be_held & ~catalogue.is_rigid)[kinds] & ~catalogue.is_call)
    room = [max(catalogue.seats[catalogue.resources_of(way)].min(), 1) for way in ways.tolist()]
    come = running_total(np.repeat(network.customers.rates.sum(axis=1), stages))
    leanings = np.zeros((len(catalogue.booked), 3 * (2 + 2 * len(catalogue.seats) + len(ways))))
    return uncorrected(network)._replace(
        leanings=leanings,
        ways=ways,
        room=np.array(room, float),
        passed=come / max(come[-1], 1e-300),
    )


@part
def read_signs(
    corrections: Corrections, worth: Worth, now: Moment, books: Books, signs: Any
) -> None:
    """All are in money, and at most about `top`."""
    top, resources, count = corrections.top, len(books.free), len(signs) // 3
    signs[0] = signs[1] = top
    for resource in range(resources):
        free, callables = books.free[resource], books.callables[resource]
        price = 0.0
        for taken in range(2):
            price += (1 - 2 * taken) * worth_of(worth, now, resource, free - taken, callables)
        signs[2 + resource] = price if free + callables > 0 else top
        signs[1] = min(signs[1], signs[2 + resource])
        left = (free + callables) / max(worth.layout[resource].seats, 1)
        signs[2 + resources + resource] = top * left
    for at in range(len(corrections.ways)):
        held = books.held[corrections.ways[at]] / corrections.room[at]
        signs[2 + 2 * resources + at] = top * held
    passed = corrections.passed[now.row]
    passed += now.part * (corrections.passed[now.row + 1] - passed)
    for at in range(count):
        signs[2 * count + at] = signs[at] * passed**2
        signs[count + at] = signs[at] * 2 * passed * (1 - passed)
        signs[at] *= (1 - passed) ** 2


@inlined
def corrected(corrections: Corrections, signs: Floats, kind: int, cost: float) -> float:
    cost *= corrections.markup[kind]
    for at in range(len(signs)):
        cost += corrections.leanings[kind, at] * signs[at]
    return max(cost, 0.0) if len(signs) else cost
