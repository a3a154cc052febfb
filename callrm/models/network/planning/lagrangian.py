"""The Lagrangian bound, for Poisson demand and tickets of only one way.

Split each fare over its resources, in any way at each stage, and let each resource accept or refuse
its part by itself. The sum of their values is at least the optimum (Topaloglu, Operations Research
57(3), 2009). The split moves against the resources' chances of accepting, with momentum.

In continuous time the programs take Euler steps of at most one expected request. Those overstate a
concave value, so the bound stays one.
"""

import math

import numpy as np
from scipy import sparse

from callrm.models.network.inputs.network import Network
from callrm.numerics.arrays import Sparse, starts
from callrm.numerics.compiler import kernel
from callrm.probability import Floats, Integers
from callrm.progress import step

_MOST_STAGES = 600
"""The times at which a fare's split can change."""


def lagrangian_bound(network: Network, prices: Floats) -> float:
    """Returns the Lagrangian upper bound, or infinity if it does not hold or takes too long.

    The `prices` give the first split of the fares.
    """
    catalogue, customers, settings = network.catalogue, network.customers, network.settings
    standard = catalogue.products["standard"][network.is_asked_for]
    kinds = np.concatenate((standard, np.flatnonzero(network.can_be_held)))
    if not (customers.is_poisson and catalogue.is_rigid[kinds].all()) or customers.has_choice:
        return math.inf
    markets, sold = customers.markets, np.flatnonzero(network.is_asked_for)
    if not len(sold) or not customers.periods:
        return math.inf
    wanted = customers.rates[:, markets.buyers["stream"]] * markets.buyers["weight"]
    members = np.sort(markets.members)
    rates = np.add.reduceat(wanted, markets.by_product[members], axis=1)
    rates = rates[:, network.is_asked_for[members]]
    usage = catalogue.usage[catalogue.kinds[catalogue.products["standard"][sold]]].tocsc()
    product, resource = usage.indices, np.repeat(np.arange(len(prices)), np.diff(usage.indptr))
    per_step = float((catalogue.seats[resource] + 8).sum())
    steps, budget = _steps(network, (rates @ usage).max(), per_step), settings.lagrangian_work
    fewest, most = settings.lagrangian_rounds if network.is_coupled else (1, 1)
    rounds = min(int(budget / per_step / steps.sum()), most)
    if rounds < fewest:
        return math.inf
    stages = np.minimum(steps, max(_MOST_STAGES // customers.periods, 1))
    stage_of = np.concatenate(
        [
            first + np.arange(n) * k // n
            for first, n, k in zip(starts(stages), steps, stages, strict=False)
        ]
    )
    chances = np.repeat(rates[:, product] / steps[:, None], stages, axis=0)
    fares, legs = catalogue.products["fare"][sold][product], np.bincount(product)[product]
    split = prices[resource] + (fares - (usage @ prices)[product]) / legs
    splits, accepting = np.tile(split, (len(chances), 1)), np.empty(chances.shape)
    work = np.empty((len(stage_of) + 4, catalogue.seats.max() + 2))
    together, shape = _averaging(product, legs), (starts(np.diff(usage.indptr)), catalogue.seats)
    first_stride, last_stride = settings.lagrangian_strides
    best, motion = math.inf, np.zeros(chances.shape)
    for turn in range(rounds):
        step(f"upper bound, round {turn + 1} of {rounds}")
        best = min(best, _relaxed_value(splits, chances, *shape, stage_of, work, accepting))
        accepting /= np.bincount(stage_of)[:, None]
        motion = settings.lagrangian_momentum * motion + accepting - accepting @ together
        splits -= motion * fares * first_stride * (last_stride / first_stride) ** (turn / rounds)
    return best


def _steps(network: Network, busiest: float, per_step: float) -> Integers:
    """Returns the number of steps in each period. In continuous time, more tighten the bound."""
    customers = network.customers
    if customers.intervals.any():
        return customers.intervals
    affordable = network.settings.lagrangian_work / 30 / per_step / customers.periods
    count = max(busiest, min(8 * busiest + 100 / customers.periods, affordable))
    return np.full(customers.periods, math.ceil(count))


def _averaging(product: Integers, legs: Integers) -> Sparse:
    """Returns the matrix that gives each entry the mean over the entries of its product."""
    members = sparse.csr_array((np.ones(len(product)), (np.arange(len(product)), product)))
    return sparse.csr_array(sparse.diags_array(1 / legs) @ members @ members.T)


@kernel
def _relaxed_value(
    splits: Floats,
    chances: Floats,
    edges: Integers,
    seats: Integers,
    stage_of: Integers,
    work: Floats,
    accepting: Floats,
) -> float:
    """The sum of the resources' values. Fills `accepting` with its chances of accepting, added up.

    `splits`, `chances` and `accepting` are at [stage, entry]. An entry is a product's use of a
    resource, and each resource's run from its `edges`. `stage_of` is by step, and `work` at
    [step or one of four more rows, seat].
    """
    total, steps = 0.0, len(stage_of)
    for resource in range(len(seats)):
        size = seats[resource]
        # Row t of `work` is each seat's marginal value once step t has passed.
        gains, odds, sold = work[steps + 1], work[steps + 2], work[steps + 3]
        for seat in range(size):
            work[steps - 1, seat] = odds[seat] = 0.0
        for turn in range(steps - 1, -1, -1):
            marginal, before = work[turn], work[turn - 1 if turn else steps]
            for seat in range(size):
                gains[seat] = 0.0
            for entry in range(edges[resource], edges[resource + 1]):
                chance, split = chances[stage_of[turn], entry], splits[stage_of[turn], entry]
                accepting[stage_of[turn], entry] = 0.0
                for seat in range(size if chance else 0):
                    gains[seat] += chance * max(split - marginal[seat], 0.0)
            before[0] = marginal[0] + gains[0]
            for seat in range(1, size):
                before[seat] = marginal[seat] + gains[seat] - gains[seat - 1]
            total += gains[size - 1] if size else 0.0
        odds[max(size - 1, 0)], sold[size] = 1.0, 0.0
        for turn in range(steps):
            marginal = work[turn]
            for seat in range(size):
                sold[seat] = 0.0
            for entry in range(edges[resource], edges[resource + 1]):
                chance, split = chances[stage_of[turn], entry], splits[stage_of[turn], entry]
                share = 0.0
                for seat in range(size if chance else 0):
                    open_odds = odds[seat] if split > marginal[seat] else 0.0
                    share += open_odds
                    sold[seat] += chance * open_odds
                accepting[stage_of[turn], entry] += share
            for seat in range(size):
                odds[seat] += sold[seat + 1] - sold[seat]
    return total
