"""Correcting bid prices for what the resources' programs cannot see.

They treat a flexible or movable ticket as if it stayed on the way that it first takes, and the
resources as independent, which misjudges costs most where seats are few. The true cost of a sale
shows when the same requests are played again without that one. So each product's cost, on each way
that can be fixed at booking, gets the markup that those replays suggest; on a few resources, also a
share of each one's bid price.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator

from callrm.models.network.arrivals import Arrivals
from callrm.models.network.policy import Policy
from callrm.models.network.simulator import fly, portions, work_of
from callrm.models.network.worth import BY_RESOURCE
from callrm.probability import Floats, Integers
from callrm.progress import step

_SEED = 0x5EED_0002
_ROUNDS = 2
_WORK = 400_000
_SAMPLES = 400, 10_000
"""A network that is too large for the fewest is not tuned. Its errors weigh less, too."""
_SMALL = 100
"""In `work_of`. A larger network is tuned only if its tickets have a choice of ways."""
_FEW_RESOURCES = 6
_HOPEFUL = 0.8
"""The first markup of a flexible product. One that is never sold would never be replayed."""
_USUAL_ERROR = 0.08
"""How far a markup is thought to lie from 1 before any replay."""


def needs_tuning(policy: Policy) -> bool:
    network = policy.network
    has_ways = len(policy.worth.movers) or len(network.tickets.pairs) > len(network.is_asked_for)
    is_small = network.is_coupled and work_of(network) <= _SMALL
    return policy.worth.form == BY_RESOURCE and bool(has_ways or is_small)


def tuned(policy: Policy) -> Policy:
    """With markups, if they earn more on requests that they were not fitted to."""
    network, rng = policy.network, np.random.default_rng(_SEED)
    samples = min(int(_WORK / work_of(network)), _SAMPLES[1])
    if samples < _SAMPLES[0]:
        return policy
    is_flexible = network.catalogue.is_flexible[network.catalogue.product_of_pair]
    resources = len(network.catalogue.seats)
    resources *= resources <= _FEW_RESOURCES and work_of(network) <= _SMALL
    cross = np.zeros((len(is_flexible), resources))
    trial, replays = replace(policy, markup=np.where(is_flexible, _HOPEFUL, 1.0), cross=cross), []
    for turn in range(_ROUNDS):
        step(f"tuning the bid prices, round {turn + 1} of {_ROUNDS}")
        replays += [
            _replay(trial, each, rng) for each in portions(network, network.customers, rng, samples)
        ]
        pairs, seen, truths = map(np.concatenate, zip(*replays, strict=True))
        trial = _fitted(policy, pairs, seen, truths)
    plain = _fitted(policy, pairs, seen[:, :1], truths)
    choices = [policy, plain, *[trial] * bool(resources)]
    if is_flexible.any():
        choices.append(replace(policy, markup=np.where(is_flexible, plain.markup, 1.0)))
    earned = np.zeros(len(choices))
    for each in portions(network, network.customers, rng, samples // 2):
        earned += [fly(choice, each).revenue.sum() for choice in choices]
    return choices[int(earned.argmax())]


def _replay(policy: Policy, arrivals: Arrivals, rng: Generator) -> tuple[Integers, Floats, Floats]:
    """For one sale of each sample: its pair, its cost beside the bid prices, and its true cost."""
    flown, fares = fly(policy, arrivals), policy.network.tickets.products["fare"]
    sales = np.flatnonzero((flown.ledger.bought >= 0) & (flown.ledger.cost > 0))
    products, costs = flown.ledger.bought[sales], flown.ledger.cost[sales]
    pairs = policy.network.catalogue.pair_of(products, flown.ledger.kind[sales])
    seen = np.column_stack((costs, flown.ledger.prices[sales])).astype(float)
    marked = (seen * np.column_stack((policy.markup, policy.cross))[pairs]).sum(axis=1)
    samples = np.searchsorted(arrivals.edges, sales, side="right") - 1
    # A markup decides only the sales whose cost is near their fare, so those are picked most.
    luck = np.clip(marked / fares[products], 0, 1) ** 4 / rng.exponential(size=len(sales))
    order = np.lexsort((-luck, samples))
    picked = order[np.unique(samples[order], return_index=True)[1]]
    edges = arrivals.edges - np.searchsorted(sales[picked], arrivals.edges)
    rest: Any = (np.delete(each[: arrivals.edges[-1]], sales[picked]) for each in arrivals[1:])
    lost = np.subtract(flown.revenue, fly(policy, Arrivals(edges, *rest)).revenue)[samples[picked]]
    return pairs[picked], seen[picked], fares[products[picked]] - lost


def _fitted(policy: Policy, pairs: Integers, seen: Floats, truths: Floats) -> Policy:
    """Least squares through 0, drawn towards the plain cost where the replays are few."""
    count, width, errors = len(policy.network.tickets.pairs), seen.shape[1], truths - seen[:, 0]
    prior = (float(np.mean(errors**2)) if len(errors) else 0.0) / _USUAL_ERROR**2
    prior += 1e-9 * policy.network.top_fare**2
    squares, sums = np.tile(prior * np.eye(width), (count, 1, 1)), np.zeros((count, width, 1))
    np.add.at(squares, pairs, seen[:, :, None] * seen[:, None])
    np.add.at(sums, pairs, (seen * errors[:, None])[:, :, None])
    found = np.linalg.solve(squares, sums)[:, :, 0].clip(-0.5, 0.5)
    return replace(policy, markup=1 + found[:, 0], cross=found[:, 1:].copy())
