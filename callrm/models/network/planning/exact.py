"""The dynamic program over every state of a small network with Poisson demand.

A state is the seats that tickets of only one way leave, and the count of each other kind. At
departure it is worth minus its cheapest settlement. Before that, its value grows at the rate that
the best set of products earns, when a ticket costs the value that it takes from the state. With
`steps` that is the recursion itself; continuous time takes fourth-order Runge-Kutta steps.
"""

import math
from functools import partial

import numpy as np

from callrm.errors import SolveError
from callrm.models.network.booking.assortment import (
    MOST_SEARCHED,
    Assortment,
    empty_assortment,
    open_best,
)
from callrm.models.network.booking.policy import Policy, values_at
from callrm.models.network.booking.values import BY_STATE, ValueFunction
from callrm.models.network.inputs.customers import Markets
from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.tickets import Tickets
from callrm.models.network.planning.states import state_space
from callrm.numerics.compiler import inlined, kernel
from callrm.probability import Floats, Integers
from callrm.progress import step

_MOST_WORK = 8e11
_MARGINS_AT_ONCE = 100_000
_WORK_A_CALL = 3000
"""What calling the kernel costs, in the unit of `exact_work`."""


def _steps(network: Network) -> Integers:
    """Returns the number of steps of the recursion in each period."""
    customers, settings = network.customers, network.settings
    if customers.intervals.any() or not customers.periods:
        return customers.intervals
    busiest = customers.rates.sum(axis=1).max()
    count = max(settings.steps_a_request * busiest, settings.fewest_steps / customers.periods)
    return np.full(customers.periods, math.ceil(count))


def exact_work(network: Network) -> float:
    """Returns about how many times one solve prices a product, or tries a set of them."""
    customers, markets = network.customers, network.customers.markets
    states = network.catalogue.state_count(network.kinds_on_sale)
    sizes, streams = np.diff(markets.by_group), np.diff(markets.streams)
    sets = (streams * 2.0 ** np.minimum(sizes - 1, MOST_SEARCHED))[
        (streams > 1) & (sizes > 1)
    ].sum()
    each = len(network.tickets.pairs) + 2 * sizes[sizes > 1].sum() + sets / 2
    slopes = int(_steps(network).sum()) * (1 if customers.intervals.any() else 4)
    # Settling each state at departure is a slope's worth for every way.
    slopes += len(network.tickets.ways)
    return float((min(states, 10**30) * each + _WORK_A_CALL) * slopes)


def solve_exactly(network: Network) -> Policy:
    """Returns the optimal policy, by dynamic programming over all the network's states."""
    customers, steps = network.customers, _steps(network)
    final, after, lines = state_space(network)
    if exact_work(network) > _MOST_WORK:
        raise SolveError(
            f"exact would take hours on {len(final):,} states and {steps.sum():,} steps of "
            "time; use decomposition"
        )
    most = max(network.settings.most_values // len(final) // max(customers.periods, 1), 1)
    stages = min(int(steps.max(initial=1)), most)
    table = np.tile(final, (stages * max(customers.periods, 1) + 1, 1))
    tickets, markets, by_kind = network.tickets, customers.markets, after.T.copy()
    at_once = min(_MARGINS_AT_ONCE // max(len(tickets.products), 1) + 1, len(final))
    margins = np.empty((len(tickets.products), at_once))
    assortment = empty_assortment(markets)

    def slope(now: Floats, period: int) -> Floats:
        rates, slopes = customers.rates[period] / steps[period], np.zeros_like(now)
        for first in range(0, len(now), at_once):
            part = slopes[first : first + at_once]
            _slopes(tickets, markets, rates, by_kind, now, first, part, margins, assortment)
        return slopes

    now, stage = final, stages * customers.periods - 1
    for period in reversed(range(customers.periods)):
        for turn in reversed(range(steps[period])):
            step(f"exact program, {steps[:period].sum() + turn:,} steps to go")
            later, first = now, slope(now, period)
            if customers.intervals.any():
                now = now + first
            else:
                second = slope(now + first / 2, period)
                third = slope(now + second / 2, period)
                now = now + (first + 2 * (second + third) + slope(now + third, period)) / 6
            # The table's stages need not fall on the steps.
            while (beyond := (stage - period * stages) * steps[period] - turn * stages) >= 0:
                table[stage], stage = now + beyond / stages * (later - now), stage - 1
    values = ValueFunction(BY_STATE, table, stages, after=after)
    curves, today = partial(_price_curves, values, lines), partial(_prices_today, now, lines)
    return Policy("exact", network, values, curves, today, float(now[-1]) + 0.0)


def _price_curves(
    values: ValueFunction, lines: list[Integers], resource: int, times: Floats
) -> Floats:
    prices = np.diff(values_at(values, times, lines[resource]), axis=1)
    return np.where(lines[resource][:-1] < 0, np.nan, np.maximum(prices, 0.0))


def _prices_today(values: Floats, lines: list[Integers], _: object) -> Floats:
    less = np.array([line[-2] if len(line) > 1 else -1 for line in lines])
    return np.where(less < 0, np.inf, values[-1] - values[less])


@kernel
def _slopes(
    tickets: Tickets,
    markets: Markets,
    rates: Floats,
    after: Integers,
    values: Floats,
    first: int,
    slopes: Floats,
    margins: Floats,
    assortment: Assortment,
) -> None:
    """Adds to `slopes`, for the states from `first` on.

    `rates` are by stream, `after` is at [kind, state], and `margins` is at [product, state].
    """
    for number in range(len(margins)):
        _margins(tickets, after, values, first, number, margins[number, : len(slopes)])
    for group in range(len(markets.streams) - 1):
        stream = markets.streams[group]
        entry = markets.by_stream[stream]
        if markets.by_stream[markets.streams[group + 1]] == entry + 1:
            choice = markets.choices[entry]
            rate, own = rates[stream] * choice.weight, margins[choice.product]
            for at in range(len(slopes)):
                slopes[at] += rate * max(own[at], 0.0)
            continue
        for at in range(len(slopes)):
            for member in range(markets.by_group[group], markets.by_group[group + 1]):
                assortment.margin[markets.members[member]] = margins[markets.members[member], at]
            slopes[at] += open_best(markets, group, rates, assortment)


@inlined
def _margins(
    tickets: Tickets, after: Integers, values: Floats, first: int, number: int, margins: Floats
) -> None:
    """Fills `margins` by state with a product's fare less the cost of its cheapest pair."""
    product, now = tickets.products[number], values[first:]
    fare, share = product.fare, product.share
    for at in range(len(margins)):
        margins[at] = -np.inf
    for pair in range(product.first, product.end if product.is_sold else product.first):
        # The kind that nobody takes may not fit, and must not count.
        firm = after[tickets.pairs[pair, int(share == 1)], first:]
        offered = after[tickets.pairs[pair, int(share > 0)], first:]
        for at in range(len(margins)):
            if firm[at] >= 0 and offered[at] >= 0:
                value = (1 - share) * values[firm[at]] + share * values[offered[at]]
                margins[at] = max(margins[at], fare + value - now[at])
