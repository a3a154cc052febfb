"""The dynamic program over every state of a small network with Poisson demand.

A state is the seats that tickets of only one way leave, and the count of each other kind. At
departure it is worth minus its cheapest settlement. Before that, its value grows at the rate that
the best set of products earns, when a ticket costs the value that it takes from the state. With
`steps` that is the recursion itself; continuous time takes fourth-order Runge-Kutta steps.
"""

import math
from typing import Any

import numpy as np

from callrm.errors import SolveError
from callrm.models.network.booking.assortment import Assortment, empty_assortment, open_best
from callrm.models.network.booking.policy import Policy
from callrm.models.network.booking.values import BY_STATE, make_value_function
from callrm.models.network.inputs.customers import Markets
from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.tickets import Tickets
from callrm.numerics.compiler import kernel
from callrm.probability import Floats, Integers
from callrm.progress import step

_STEPS_A_REQUEST = 3
_FEWEST_STEPS = 60
_MOST_VALUES = 40_000_000
_MOST_WORK = 2 * 10**11


def solve_exactly(network: Network) -> Policy:
    customers = network.customers
    final, after, lines = _states(network)
    start = len(final) - 1
    periods, busiest = max(customers.periods, 1), customers.rates.sum(axis=1).max(initial=0.0)
    count = customers.steps or math.ceil(max(_STEPS_A_REQUEST * busiest, _FEWEST_STEPS / periods))
    if len(final) * count * periods * len(network.tickets.products) > _MOST_WORK:
        raise SolveError(
            f"exact would take hours on {len(final):,} states and {count * periods:,} steps of "
            "time; use decomposition"
        )
    most = max(_MOST_VALUES // len(final) // periods, 1)
    stages = max(n for n in range(1, min(count, most) + 1) if not count % n or not customers.steps)
    count = math.ceil(count / stages) * stages
    values, assortment = (
        np.tile(final, (stages * periods + 1, 1)),
        empty_assortment(customers.markets),
    )

    def slope(now: Floats, period: int) -> Floats:
        rates, slopes = customers.rates[period] / count, np.empty_like(now)
        _slopes(network.tickets, customers.markets, rates, after, now, slopes, assortment)
        return slopes

    now = final
    for turn in range(count * customers.periods - 1, -1, -1):
        step(f"exact program, {turn:,} steps to go")
        first = slope(now, period := turn // count)
        if customers.steps:
            now = now + first
        else:
            second = slope(now + first / 2, period)
            third = slope(now + second / 2, period)
            now = now + (first + 2 * (second + third) + slope(now + third, period)) / 6
        if not turn % (count // stages):
            values[turn // (count // stages)] = now
    worth = make_value_function(network, BY_STATE, values, stages, after=after)
    return Policy(network, worth, start, float(now[start]) + 0.0, lines=lines)


def _states(network: Network) -> tuple[Floats, Integers, list[Integers]]:
    """Of the states that can be honoured: the final values, the moves, and the `Policy.lines`.

    Today's state is the last.
    """
    catalogue, ways = network.catalogue, network.tickets.ways
    most = catalogue.most_held(network.kinds_on_sale)
    cost = np.zeros(catalogue.seats + 1)
    for kind, count in most.items():
        layers = [cost]
        for _ in range(count):
            options = (
                ways["cost"][way] + _one_less(layers[-1], catalogue.resources_of(way), np.inf)
                for way in range(*catalogue.kinds[kind : kind + 2])
            )
            layers.append(np.minimum.reduce(list(options)))
        # The last axis counts down, so that a sale is one less on it, as it is for seats.
        cost = np.stack(layers[catalogue.booked[kind] :][::-1], axis=-1)
    fits = np.isfinite(cost)
    numbers = np.where(fits, fits.cumsum().reshape(fits.shape) - 1, -1).astype(np.int32)
    axes = {kind: [len(catalogue.seats) + axis] for axis, kind in enumerate(most)}
    after = np.full((fits.sum(), len(catalogue.booked)), -1, np.int32)
    for kind in network.kinds_on_sale.tolist():
        taken = axes.get(kind) or catalogue.resources_of(catalogue.kinds[kind])
        after[:, kind] = _one_less(numbers, taken, -1)[fits]
    lines = [
        np.moveaxis(numbers, axis, -1)[(-1,) * (fits.ndim - 1)].copy()
        for axis in range(len(catalogue.seats))
    ]
    return -cost[fits], after, lines


def _one_less(table: Any, axes: Any, beyond: float) -> Any:
    """The table's entry one step down each of these axes."""
    to = tuple(slice(1, None) if axis in axes else slice(None) for axis in range(table.ndim))
    source = tuple(slice(-1) if axis in axes else slice(None) for axis in range(table.ndim))
    shifted = np.full_like(table, beyond)
    shifted[to] = table[source]
    return shifted


@kernel
def _slopes(
    tickets: Tickets,
    markets: Markets,
    rates: Floats,
    after: Integers,
    values: Floats,
    slopes: Any,
    assortment: Assortment,
) -> None:
    for state in range(len(values)):
        for number in markets.members:
            product, best = tickets.products[number], -np.inf
            for pair in range(product.first, product.end if product.is_sold else product.first):
                value = 0.0
                for takes_offer in range(2):
                    if chance := product.share if takes_offer else 1 - product.share:
                        reached = after[state, tickets.pairs[pair, takes_offer]]
                        value += chance * values[reached] if reached >= 0 else -np.inf
                best = max(best, value)
            assortment.margin[number] = product.fare + best - values[state]
        slopes[state] = 0.0
        for group in range(len(markets.streams) - 1):
            slopes[state] += open_best(markets, group, rates, assortment)
