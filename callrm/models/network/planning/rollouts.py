"""The true cost of a ticket under a policy: play the same requests again beside one more sale."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from callrm.models.network.booking.arrivals import Arrivals, draw_arrivals
from callrm.models.network.booking.compiled import BatchState, sell_one_each
from callrm.models.network.booking.inventory import Inventory
from callrm.models.network.booking.policy import Policy, Review
from callrm.models.network.booking.values import Position
from callrm.numerics.arrays import starts
from callrm.probability import Floats, Integers

_TIMES_A_SAMPLE = 8


class Rollouts(NamedTuple):
    """Each array has a row for each ticket that was tried."""

    kind: Integers
    progress: Floats
    """The share of the expected requests that had come."""
    features: Floats
    """The features at [ticket, feature], from `read_features`. The first is the programs' cost."""
    true_cost: Floats


def roll_out(policy: Policy, kinds: Integers, rng: Generator, count: int) -> Rollouts:
    """Returns the true cost of about `count` tickets, by playing on with and without each.

    All these kinds are tried on each sample, so they share its noise.
    """
    customers = policy.network.customers
    arrivals = draw_arrivals(customers, rng, max(count // (_TIMES_A_SAMPLE * len(kinds)), 1))
    copies, tried = _copies(arrivals, len(kinds)), np.repeat(kinds, len(arrivals.edges) - 1)
    progress = (np.arange(_TIMES_A_SAMPLE) + rng.random(_TIMES_A_SAMPLE)) / _TIMES_A_SAMPLE
    times = customers.time_at(progress)
    features, earned, held = [], [], []

    def branch(time: float, _: Arrivals, trunk: BatchState) -> None:
        """Sells one ticket of each kind in copies of the samples, and plays those to the end."""

        def tiled(arrays: Iterable[NDArray[Any]]) -> list[NDArray[Any]]:
            return [np.tile(each, (len(kinds), 1)) for each in arrays]

        bookings = policy.start(copies.edges)._replace(
            inventory=Inventory(*tiled(trunk.inventory)), position=Position(*tiled(trunk.position))
        )
        bookings.cursor[:] += np.tile(trunk.cursor - arrivals.edges[:-1], len(kinds))
        features.append(np.empty((len(tried), policy.values.corrections.shape[2])))
        sell_one_each(policy.seller(), bookings, time, tried, features[-1])
        policy.resume(copies, bookings, time)
        earned.append(_fares_from(policy, bookings, copies.edges[:-1], copies.edges[1:]))
        held.append(bookings.inventory.held)
        cursors.append(trunk.cursor.copy())

    cursors: list[Integers] = []
    trunk = replace(policy, reviews=(*policy.reviews, Review(times, branch))).play(arrivals)
    payments = policy.settler.payments(np.vstack([trunk.inventory.held, *held]))
    own_payments, payments = np.split(payments, [len(trunk.cursor)])
    without = [
        _fares_from(policy, trunk, each, arrivals.edges[1:]) - own_payments for each in cursors
    ]
    true_costs = np.tile(without, len(kinds)).ravel() - (np.concatenate(earned) - payments)
    seen = np.vstack(features)
    sold = np.isfinite(seen[:, 0])
    kind, progress = np.tile(tried, len(times))[sold], np.repeat(progress, len(tried))[sold]
    return Rollouts(kind, progress, seen[sold], true_costs[sold])


def _copies(arrivals: Arrivals, count: int) -> Arrivals:
    edges = starts(np.tile(np.diff(arrivals.edges), count))
    _, time, stream, bits = arrivals
    return Arrivals(edges, np.tile(time, count), np.tile(stream, count), np.tile(bits, count))


def _fares_from(policy: Policy, bookings: BatchState, first: Integers, end: Integers) -> Floats:
    """Returns for each sample the fares of its requests from `first` to `end`."""
    fares = np.append(policy.network.tickets.products["fare"], 0.0)
    running = np.append(0.0, fares[bookings.sales.bought].cumsum())
    return np.asarray(running[end] - running[first])
