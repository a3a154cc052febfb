"""The Lagrangian bound, for Poisson demand and tickets of only one way.

Split each fare over its resources, in any way at each stage, and let each resource accept or refuse
its part by itself. The sum of their values is at least the optimum (Topaloglu, Operations Research
57(3), 2009). The split moves against the resources' chances of accepting, with momentum.

In continuous time the programs take Euler steps of at most one expected request. Those overstate a
concave value, so the bound stays one.
"""

import math
from typing import Any

import numpy as np
from scipy import sparse

from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.tickets import starts
from callrm.numerics.compiler import vectorized
from callrm.probability import Floats, Integers
from callrm.progress import step

_WORK = 1.5e9
_ROUNDS = 8, 80
_FIRST_STRIDE, _SHRINKING = 0.5, 0.03
_MOMENTUM = 0.8


def lagrangian_bound(network: Network, prices: Floats) -> float:
    """Infinite where it does not hold or would take too long. `prices` give the first split."""
    catalogue, customers = network.catalogue, network.customers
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
    busiest = (rates @ usage).max()
    per_round = customers.periods * float((catalogue.seats[resource] + 8).sum())
    if customers.steps:
        count = customers.steps
    else:
        count = math.ceil(
            max(busiest, min(8 * busiest + 100 / customers.periods, _WORK / 30 / per_round))
        )
    rounds = min(int(_WORK / per_round / count), _ROUNDS[1]) if network.is_coupled else 1
    if rounds * per_round * count > _WORK or (network.is_coupled and rounds < _ROUNDS[0]):
        return math.inf
    stages = max(
        n for n in range(1, max(min(count, 600 // customers.periods), 1) + 1) if not count % n
    )
    chances = np.repeat(rates[:, product] / count, stages, axis=0)
    fares, legs = catalogue.products["fare"][sold][product], np.bincount(product)[product]
    split = prices[resource] + (fares - (usage @ prices)[product]) / legs
    splits, accepting = np.tile(split, (len(chances), 1)), np.empty(chances.shape)
    work = np.empty((count * customers.periods + 4, catalogue.seats.max() + 2))
    together, shape = _averaging(product, legs), (starts(np.diff(usage.indptr)), catalogue.seats)
    best, motion = math.inf, np.zeros(chances.shape)
    for turn in range(rounds):
        step(f"upper bound, round {turn + 1} of {rounds}")
        best = min(best, _relaxed(splits, chances, *shape, count // stages, work, accepting))
        motion = _MOMENTUM * motion + accepting - accepting @ together
        splits -= motion * fares * _FIRST_STRIDE * _SHRINKING ** (turn / rounds)
    return best


def _averaging(product: Integers, legs: Integers) -> Any:
    """The matrix that gives each entry the mean over the entries of its product."""
    members = sparse.csr_array((np.ones(len(product)), (np.arange(len(product)), product)))
    return sparse.diags_array(1 / legs) @ members @ members.T


@vectorized
def _relaxed(
    splits: Floats,
    chances: Floats,
    edges: Integers,
    seats: Integers,
    repeats: int,
    work: Any,
    accepting: Any,
) -> float:
    """The sum of the resources' values. Fills `accepting` with each one's chance of accepting."""
    total, steps = 0.0, len(splits) * repeats
    for resource in range(len(seats)):
        size = seats[resource]
        # Row t of `work` is what each seat is worth once step t has passed.
        gains, odds, sold = work[steps + 1], work[steps + 2], work[steps + 3]
        for seat in range(size):
            work[steps - 1, seat] = odds[seat] = 0.0
        for turn in range(steps - 1, -1, -1):
            worth, before = work[turn], work[turn - 1 if turn else steps]
            for seat in range(size):
                gains[seat] = 0.0
            for entry in range(edges[resource], edges[resource + 1]):
                chance, split = chances[turn // repeats, entry], splits[turn // repeats, entry]
                accepting[turn // repeats, entry] = 0.0
                for seat in range(size if chance else 0):
                    gains[seat] += chance * max(split - worth[seat], 0.0)
            before[0] = worth[0] + gains[0]
            for seat in range(1, size):
                before[seat] = worth[seat] + gains[seat] - gains[seat - 1]
            total += gains[size - 1] if size else 0.0
        odds[max(size - 1, 0)], sold[size] = 1.0, 0.0
        for turn in range(steps):
            worth = work[turn]
            for seat in range(size):
                sold[seat] = 0.0
            for entry in range(edges[resource], edges[resource + 1]):
                chance, split = chances[turn // repeats, entry], splits[turn // repeats, entry]
                share = 0.0
                for seat in range(size if chance else 0):
                    open_odds = odds[seat] if split > worth[seat] else 0.0
                    share += open_odds
                    sold[seat] += chance * open_odds
                accepting[turn // repeats, entry] += share / repeats
            for seat in range(size):
                odds[seat] += sold[seat + 1] - sold[seat]
    return total
