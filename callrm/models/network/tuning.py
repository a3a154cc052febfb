"""Correcting bid prices for what the resources' programs cannot see.

They treat a flexible or movable ticket as if it stayed on the way that it first takes, and the
resources as independent, which misjudges costs most where seats are few. The true cost of a sale
shows when the same requests are played again without that one. So each product's cost, on each way
that can be fixed at booking, gets the markup that those replays suggest.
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
    trial, replays = replace(policy, markup=np.where(is_flexible, _HOPEFUL, 1.0)), []
    for turn in range(_ROUNDS):
        step(f"tuning the bid prices, round {turn + 1} of {_ROUNDS}")
        replays += [
            _replay(trial, each, rng) for each in portions(network, network.customers, rng, samples)
        ]
        pairs, costs, truths = map(np.concatenate, zip(*replays, strict=True))
        trial = replace(policy, markup=_markups(pairs, costs, truths, len(is_flexible)))
    choices = [policy, trial]
    if is_flexible.any():
        choices.append(replace(policy, markup=np.where(is_flexible, trial.markup, 1.0)))
    earned = np.zeros(len(choices))
    for each in portions(network, network.customers, rng, samples // 2):
        earned += [fly(choice, each).revenue.sum() for choice in choices]
    return choices[int(earned.argmax())]


def _replay(policy: Policy, arrivals: Arrivals, rng: Generator) -> tuple[Integers, Floats, Floats]:
    """For one sale of each sample: its pair of kinds, its cost as judged, and its true cost."""
    flown, fares = fly(policy, arrivals), policy.network.tickets.products["fare"]
    sales = np.flatnonzero((flown.ledger.bought >= 0) & (flown.ledger.cost > 0))
    products, costs = flown.ledger.bought[sales], flown.ledger.cost[sales]
    pairs = policy.network.catalogue.pair_of(products, flown.ledger.kind[sales])
    marked = costs * np.full(len(policy.network.tickets.pairs), policy.markup)[pairs]
    samples = np.searchsorted(arrivals.edges, sales, side="right") - 1
    # A markup decides only the sales whose cost is near their fare, so those are picked most.
    luck = np.minimum(marked / fares[products], 1.0) ** 4 / rng.exponential(size=len(sales))
    order = np.lexsort((-luck, samples))
    picked = order[np.unique(samples[order], return_index=True)[1]]
    edges = arrivals.edges - np.searchsorted(sales[picked], arrivals.edges)
    rest: Any = (np.delete(each[: arrivals.edges[-1]], sales[picked]) for each in arrivals[1:])
    lost = np.subtract(flown.revenue, fly(policy, Arrivals(edges, *rest)).revenue)[samples[picked]]
    return pairs[picked], costs[picked].astype(float), fares[products[picked]] - lost


def _markups(pairs: Integers, costs: Floats, truths: Floats, count: int) -> Floats:
    """Least squares through 0, drawn towards 1 where the replays are few."""
    noise = float(np.mean((truths - costs) ** 2)) if len(costs) else 0.0
    prior = noise / _USUAL_ERROR**2 + 1e-300
    surplus = np.bincount(pairs, costs * (truths - costs), count)
    markups: Floats = 1 + surplus / (np.bincount(pairs, costs**2, count) + prior)
    return markups.clip(0.5, 1.5)
