"""What a tuned policy adds to the cost that the resources' programs give a ticket.

    cost = markup * programs' cost + coefficients . features

The features are a constant, the lowest bid price, each resource's bid
price and seats left, and the tickets on each way that they could leave. Each comes three times,
weighted for early, middle and late in the selling, so that a leaning is a parabola in time.
"""

from typing import Any, NamedTuple

import numpy as np

from callrm.models.network.booking.inventory import Inventory
from callrm.models.network.booking.values import Moment, ValueFunction, resource_value
from callrm.models.network.inputs.network import Network
from callrm.numerics.compiler import inlined, subroutine
from callrm.probability import Floats, Integers, running_total

_USUAL_FARES = 3


class Corrections(NamedTuple):
    markup: Floats
    """By kind."""
    coefficients: Floats
    """At [kind, sign]. With no features, only the markup counts."""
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


def with_features(network: Network, stages: int) -> Corrections:
    """Corrects nothing yet, but has the features read."""
    catalogue, kinds = network.catalogue, network.tickets.ways["kind"]
    ways = np.flatnonzero((network.can_be_held & ~catalogue.is_rigid)[kinds] & ~catalogue.is_call)
    room = [max(catalogue.seats[catalogue.resources_of(way)].min(), 1) for way in ways.tolist()]
    come = running_total(np.repeat(network.customers.rates.sum(axis=1), stages))
    coefficients = np.zeros((len(catalogue.booked), 3 * (2 + 2 * len(catalogue.seats) + len(ways))))
    return uncorrected(network)._replace(
        coefficients=coefficients,
        ways=ways,
        room=np.array(room, float),
        passed=come / max(come[-1], 1e-300),
    )


@subroutine
def read_features(
    corrections: Corrections, worth: ValueFunction, now: Moment, inventory: Inventory, features: Any
) -> None:
    """All are in money, and at most about `top`."""
    top, resources, count = corrections.top, len(inventory.free), len(features) // 3
    features[0] = features[1] = top
    for resource in range(resources):
        free, callables = inventory.free[resource], inventory.callables[resource]
        price = 0.0
        for taken in range(2):
            price += (1 - 2 * taken) * resource_value(worth, now, resource, free - taken, callables)
        features[2 + resource] = price if free + callables > 0 else top
        features[1] = min(features[1], features[2 + resource])
        left = (free + callables) / max(worth.layout[resource].seats, 1)
        features[2 + resources + resource] = top * left
    for at in range(len(corrections.ways)):
        held = inventory.held[corrections.ways[at]] / corrections.room[at]
        features[2 + 2 * resources + at] = top * held
    passed = corrections.passed[now.row]
    passed += now.part * (corrections.passed[now.row + 1] - passed)
    for at in range(count):
        features[2 * count + at] = features[at] * passed**2
        features[count + at] = features[at] * 2 * passed * (1 - passed)
        features[at] *= (1 - passed) ** 2


@inlined
def corrected(corrections: Corrections, features: Floats, kind: int, cost: float) -> float:
    cost *= corrections.markup[kind]
    for at in range(len(features)):
        cost += corrections.coefficients[kind, at] * features[at]
    return max(cost, 0.0) if len(features) else cost
