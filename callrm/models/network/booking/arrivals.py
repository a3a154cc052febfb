"""Requests in the order in which they arrive."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from callrm.models.network.inputs.customers import Customers
from callrm.models.network.inputs.network import Network
from callrm.numerics.arrays import Bits, starts
from callrm.numerics.compiler import inlined, kernel
from callrm.probability import Floats, Integers, running_total

_REQUESTS_AT_ONCE = 1_000_000
_RARE = 0.25
"""The chance of a request in an interval below which most intervals are skipped undrawn."""


class Arrivals(NamedTuple):
    edges: Integers
    """The requests of sample n run from `edges[n]` to `edges[n + 1]`."""
    time: Floats
    """Each request's time in periods from today. With steps, it is the end of its interval."""
    stream: Integers
    random_bits: Bits
    """Each request's random bits, which decide its tastes and its answer to an offer."""


@inlined
def uniform(random_bits: np.uint64, turn: int) -> float:
    """Returns a customer's `turn`-th uniform draw, the same under every policy (SplitMix64)."""
    bits = random_bits + np.uint64(turn + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11)) * 2.0**-53)


def batches(network: Network, rng: Generator, size: int) -> Iterator[Arrivals]:
    """Yields `size` samples of requests, a few at a time."""
    most = max(int(_REQUESTS_AT_ONCE / network.sample_work), 1)
    for start in range(0, size, most):
        yield draw_arrivals(network.customers, rng, min(most, size - start))


def tally(
    arrivals: Arrivals, labels: Integers, width: int, weights: Floats | None = None
) -> Floats:
    """Returns how often each label from 0 occurs in a sample's requests, at [sample, label]."""
    sizes = np.diff(arrivals.edges)
    cells = np.repeat(np.arange(len(sizes)) * (width + 1) + 1, sizes) + labels
    counts: Floats = np.bincount(cells, weights, len(sizes) * (width + 1))  # type: ignore[assignment]
    return counts.reshape(len(sizes), -1)[:, 1:]


def draw_arrivals(customers: Customers, rng: Generator, size: int) -> Arrivals:
    draw = _in_intervals if customers.intervals.any() else _in_continuous_time
    edges, time, stream = draw(customers, rng, size)
    bits = rng.integers(2**64, size=edges[-1], dtype=np.uint64)
    return Arrivals(edges, time[: edges[-1]], stream[: edges[-1]], bits)


def _in_intervals(
    customers: Customers, rng: Generator, size: int
) -> tuple[Integers, Floats, Integers]:
    """Draws the edges, times and streams of requests, with at most one in each interval."""
    intervals, total = customers.intervals, int(customers.intervals.sum())
    chances = running_total(customers.rates / intervals[:, None])
    chances /= np.maximum(chances[:, -1:], 1.0)
    if 0 < (most := float(chances[:, -1].max())) < _RARE:
        count = min(math.ceil(most * total + 10 * (most * total) ** 0.5 + 10), total)
        gaps = np.minimum(rng.geometric(most, (size, count)), total + 1)
        candidates, chances = gaps.cumsum(axis=1) - 1, chances / most
    else:
        candidates = np.arange(total)[None]
    period = np.repeat(np.arange(len(intervals)), intervals)
    ends = period + (np.arange(total) - starts(intervals)[period] + 1) / intervals[period]
    draws = rng.random((size, candidates.shape[1]))
    found = starts([0] * size), np.empty(draws.size), np.empty(draws.size, np.int64)
    _one_at_most(chances, _guide(chances), period, ends, candidates, draws, *found)
    return found


def _guide(running: Floats) -> Integers:
    """Returns at [row, k] the last index at which the row is at most k over its length.

    A search for a uniform draw that starts there takes a step or two.
    """
    rows, width = running.shape
    cells = np.minimum(np.ceil(running * width), width).astype(int)
    cells += (width + 1) * np.arange(rows)[:, None]
    counts = np.bincount(cells.ravel(), minlength=rows * (width + 1)).reshape(rows, width + 1)
    return np.asarray(counts.cumsum(axis=1) - 1)


def _in_continuous_time(
    customers: Customers, rng: Generator, size: int
) -> tuple[Integers, Floats, Integers]:
    """Draws the edges, times and streams of requests that come in continuous time."""
    totals = customers.totals(rng, size)
    edges = starts(totals.sum(axis=1))
    found = edges, np.empty(edges[-1]), np.empty(edges[-1], np.int64)
    buckets = np.empty(np.diff(edges).max() + 2, np.int64)
    running = running_total(customers.shares)
    _scatter(
        totals, running, _guide(running), customers.curve, rng.random(edges[-1]), *found, buckets
    )
    return found


@inlined
def _find(running: Floats, guide: Integers, value: float) -> int:
    """Returns the last index at which `running` is at most the value, which is from 0 to 1."""
    found: int = guide[int(value * len(running))]
    while found + 1 < len(running) and running[found + 1] <= value:
        found += 1
    return found


@kernel
def _one_at_most(
    chances: Floats,
    guide: Integers,
    period: Integers,
    ends: Floats,
    candidates: Integers,
    draws: Floats,
    edges: Integers,
    time: Floats,
    stream: Integers,
) -> None:
    """Fills the last three. `chances` are running totals at [period, stream], `period` and `ends`
    are by interval, and `candidates` and `draws` are at [sample, candidate]. All samples may share
    one row of candidates."""
    count, last = 0, chances.shape[1] - 1
    for sample in range(len(draws)):
        row = sample if len(candidates) > 1 else 0
        for at in range(draws.shape[1]):
            interval = candidates[row, at]
            if interval < len(ends):
                running, draw = chances[period[interval]], draws[sample, at]
                found = _find(running, guide[period[interval]], draw)
                time[count], stream[count] = ends[interval], found
                count += found < last
        edges[sample + 1] = count


@kernel
def _scatter(
    totals: Integers,
    running: Floats,
    guide: Integers,
    curve: Integers,
    draws: Floats,
    edges: Integers,
    time: Floats,
    stream: Integers,
    buckets: Integers,
) -> None:
    """Spreads each stream's total along its curve, and sorts by buckets and then by insertion.

    `totals` are at [sample, stream], and the `running` shares at [curve, period]. It fills `time`
    and `stream`, and overwrites the uniform `draws`, of which there is one for each request.
    """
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
                period = min(_find(shares, guide[curve[source]], share), periods - 1)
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
