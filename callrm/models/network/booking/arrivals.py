"""Requests in the order in which they arrive."""

from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from callrm.models.network.inputs.customers import Customers
from callrm.models.network.inputs.tickets import starts
from callrm.numerics.compiler import inlined, kernel
from callrm.probability import Floats, Integers, running_total

_COUNTED = 24
"""Counting through so many is quicker than halving them, whose branches cannot be foreseen."""


class Arrivals(NamedTuple):
    edges: Integers
    """The requests of sample n run from `edges[n]` to `edges[n + 1]`."""
    time: Floats
    """In periods from today. With steps, the end of the request's interval."""
    stream: Integers
    random_bits: NDArray[np.uint64]
    """Random bits, from which follow the customer's tastes and her answer to an offer."""


def draw_arrivals(customers: Customers, rng: Generator, size: int) -> Arrivals:
    if customers.steps:
        chances = running_total(customers.rates / customers.steps)
        chances /= np.maximum(chances[:, -1:], 1.0)
        draws = rng.random((size, customers.periods * customers.steps))
        edges, time, stream = starts([0] * size), np.empty(draws.size), np.empty(draws.size, int)
        _one_at_most(chances, draws, edges, time, stream)
    else:
        totals = customers.totals(rng, size)
        edges = starts(totals.sum(axis=1))
        time, stream = np.empty(edges[-1]), np.empty(edges[-1], int)
        scratch = np.empty(np.diff(edges).max() + 2, int)
        spread = running_total(customers.shares), customers.curve
        _scatter(totals, *spread, rng.random(edges[-1]), edges, time, stream, scratch)
    return Arrivals(edges, time, stream, rng.integers(2**64, size=edges[-1], dtype=np.uint64))


@inlined
def _find(running: Floats, value: float) -> int:
    """The last index at which `running` is at most the value."""
    low, size = 0, len(running)
    while size > _COUNTED:
        half = size // 2
        low += half if running[low + half] <= value else 0
        size -= half
    found = low
    for at in range(low + 1, low + size):
        found += running[at] <= value
    return found


@kernel
def _one_at_most(chances: Floats, draws: Floats, edges: Any, time: Any, stream: Any) -> None:
    steps, count = draws.shape[1] // max(len(chances), 1), 0
    for sample in range(len(draws)):
        for period in range(len(chances)):
            for interval in range(period * steps, (period + 1) * steps):
                found = _find(chances[period], draws[sample, interval])
                time[count], stream[count] = (interval + 1) / steps, found
                count += found < chances.shape[1] - 1
        edges[sample + 1] = count


@kernel
def _scatter(
    totals: Integers,
    running: Floats,
    curve: Integers,
    draws: Any,
    edges: Integers,
    time: Any,
    stream: Any,
    buckets: Any,
) -> None:
    """Spreads each stream's total along its curve, and sorts by buckets and then by insertion."""
    periods = running.shape[1] - 1
    for sample in range(len(totals)):
        first, end = edges[sample], edges[sample + 1]
        scale, at = (end - first) / max(periods, 1), first
        for bucket in range(end - first + 2):
            buckets[bucket] = 0
        for source in range(totals.shape[1]):
            shares = running[curve[source]]
            for _ in range(totals[sample, source]):
                share = draws[at] * shares[periods]
                period = min(_find(shares, share), periods - 1)
                draws[at] = period + (share - shares[period]) / (
                    shares[period + 1] - shares[period]
                )
                buckets[int(draws[at] * scale) + 1] += 1
                at += 1
        for bucket in range(end - first):
            buckets[bucket + 1] += buckets[bucket]
        at = first
        for source in range(totals.shape[1]):
            for _ in range(totals[sample, source]):
                bucket = int(draws[at] * scale)
                time[first + buckets[bucket]], stream[first + buckets[bucket]] = draws[at], source
                buckets[bucket] += 1
                at += 1
        for at in range(first + 1, end):
            moment, source, to = time[at], stream[at], at
            while to > first and time[to - 1] > moment:
                time[to], stream[to] = time[to - 1], stream[to - 1]
                to -= 1
            time[to], stream[to] = moment, source
