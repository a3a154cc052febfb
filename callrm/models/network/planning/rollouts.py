"""The true cost of a ticket under a policy: play the same requests again beside one more sale."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from callrm.models.network.booking.arrivals import Arrivals
from callrm.models.network.booking.compiled import BookingLog
from callrm.models.network.booking.policy import Policy
from callrm.models.network.booking.simulation import batches, settle
from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.tickets import starts
from callrm.probability import Floats, Integers

_REPLAYS_A_SAMPLE = 8


class Sales(NamedTuple):
    kinds: Integers
    seen: Floats
    """At [sale, column]: the programs' cost, and then the features."""
    true_costs: Floats


def rollouts(policy: Policy, rng: Generator, count: int) -> Iterator[Sales]:
    """About so many sales, of tickets that are asked for at the time, whether open or not."""
    network = policy.network
    by_stream, choices, kinds = _on_offer(network)
    for arrivals in batches(network, network.customers, rng, count // _REPLAYS_A_SAMPLE):
        requests, entries = _plan(arrivals, by_stream, rng)
        ledger, found = policy.ledger(arrivals), []
        for like, entry in zip(requests.T, entries.T, strict=True):
            policy.resume(arrivals, ledger, arrivals.time[like])
            found.append(_branch(policy, arrivals, ledger, like, choices[entry], kinds[entry]))
        revenue = settle(policy, arrivals, policy.resume(arrivals, ledger)).revenue
        for sold, seen, rest in found:
            yield Sales(sold[sold >= 0], seen[sold >= 0], (revenue - rest)[sold >= 0])


def _plan(arrivals: Arrivals, by_stream: Integers, rng: Generator) -> tuple[Integers, Integers]:
    """At [sample, replay], in the order of time: a request of any sample, and what to sell it.

    All that a request could be sold are tried on one sample, so that their noise is much the same.
    """
    firsts = by_stream[streams := arrivals.stream[: arrivals.edges[-1]]]
    counts, size = by_stream[streams + 1] - firsts, len(arrivals.edges) - 1
    asking = np.flatnonzero(counts)
    picked = rng.choice(asking, size * _REPLAYS_A_SAMPLE * bool(len(asking)))
    requests = np.repeat(picked, counts[picked])
    entries = np.repeat(firsts[picked] - starts(counts[picked])[:-1], counts[picked])
    plan = np.stack((requests, entries + np.arange(len(entries))))[:, : len(picked)]
    plan = plan.reshape(2, size, len(picked) // size)
    plan = np.take_along_axis(plan, arrivals.time[plan[:1]].argsort(axis=2), axis=2)
    return plan[0], plan[1]


def _branch(
    policy: Policy,
    arrivals: Arrivals,
    ledger: BookingLog,
    like: Integers,
    choices: Integers,
    kinds: Integers,
) -> tuple[Integers, Floats, Floats]:
    """Goes on from where the ledger stands, but first sells to a copy of one of these requests.

    Returns the kind sold or -1, what the seller saw, and the revenue apart from that fare.
    """
    edges, places, samples = arrivals.edges, ledger.cursor, np.arange(len(like))
    columns: Any = (np.insert(each[: edges[-1]], places, each[like]) for each in arrivals[1:])
    longer = Arrivals(edges + np.arange(len(edges)), *columns)
    branch, at = policy.ledger(longer), places + samples
    for name in ("free", "callables", "held"):
        getattr(branch, name)[:] = getattr(ledger, name)
    for name in ("bought", "kind"):
        getattr(branch, name)[:] = np.insert(getattr(ledger, name), places, -1)
    branch.cursor[:], branch.forced[:] = at, np.rec.fromarrays((at, choices, kinds))
    policy.resume(longer, branch).bought[at] = -1
    seen = np.column_stack((branch.cost[at], branch.features))
    return branch.kind[at], seen, settle(policy, longer, branch).revenue


def _on_offer(network: Network) -> tuple[Integers, Integers, Integers]:
    """By stream, from the first array: each kind that it can be sold, after a choice that does."""
    markets, tickets = network.customers.markets, network.tickets
    found = {}
    for choice, (_, stream, number) in enumerate(markets.choices.tolist()):
        product = tickets.products[number]
        sides = [product["share"] < 1, product["share"] > 0]
        for kind in tickets.pairs[product["first"] : product["end"], sides].flat:
            if product["is_sold"]:
                found[stream, kind] = choice
    streams, kinds = np.array(list(found), np.int64).reshape(-1, 2).T
    by_stream = starts(np.bincount(streams, minlength=len(markets.none)))
    return by_stream, np.array(list(found.values()), np.int64), kinds
