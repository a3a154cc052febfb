"""One pool's dynamic program, in its seats left and its callables held.

With y seats empty or callable, of which v are callable, V(y, v) grows with the time to go at the
rate

    sum over requests of rate * (value - cost(y, v))+.

The cost is V(y, v) - V(y - 1, v) for a firm ticket, and V(y, v) - V(y, v + 1) for a callable one.
At departure, v - y tickets are called if that is positive, the cheapest first. Demand that is wider
than Poisson comes in groups of geometric size, each of whose members meets one seat fewer.

A large pool keeps V for every block of seats only. The slope across a block would be that of
requests that come a block at a time, so it is extrapolated to the last seat, with a minmod limiter.
"""

import math
from typing import NamedTuple

from callrm.models.network.booking.values import call_cost, is_saturated
from callrm.models.network.planning.requests import PoolDemands, ValueHistogram, bin_of, gather
from callrm.numerics.arrays import Record, Records
from callrm.numerics.compiler import inlined, kernel, subroutine, unsigned
from callrm.probability import Floats, Integers

_STEPS_A_REQUEST = 1.25
_NEARLY_CONTINUOUS = 16
"""The intervals for each continuous step from which the two count as the same."""


class ProgramTables(NamedTuple):
    """The programs' shapes and their results."""

    layout: Records
    """A `LAYOUT` by pool."""
    call_costs: Floats
    """The cost of freeing a seat, at [pool, quantile]."""
    fares: Floats
    """The range of the fares, at [pool, (lowest, highest)]."""
    bits: int
    """The resolution of the histogram's bins."""
    snapshot: Integers
    """The snapshot of the other pools' prices that each stage uses."""
    intervals: Floats
    """The number of intervals in each stage, by period, or 0 in continuous time."""
    values: Floats
    """The pools' values, at [stage, entry of the layout]."""


@kernel
def solve_pools(
    demands: PoolDemands, tables: ProgramTables, first: int, end: int, sums: Floats, work: Floats
) -> None:
    """Fills these pools' values from departure back. `work` has three rows as long as any table."""
    stages = len(tables.snapshot) // max(len(demands.rates), 1)
    for pool in range(first, end):
        layout, unit = tables.layout[pool], tables.fares[pool, 0]
        histogram = ValueHistogram(
            sums, unit, tables.bits, bin_of(tables.fares[pool, 1], unit, tables.bits)
        )
        _at_departure(work[0], layout, tables.call_costs[pool])
        for stage in range(len(tables.snapshot), -1, -1):
            if stage < len(tables.snapshot):
                period, passed = stage // stages, (stage % stages + 0.5) / stages
                _clear(histogram)
                excess = gather(demands, histogram, pool, period, passed, tables.snapshot[stage])
                _solve_stage(
                    work,
                    layout,
                    histogram,
                    demands.shares,
                    excess,
                    stages,
                    tables.intervals[period],
                )
            for at in range(layout.points * layout.levels):
                tables.values[stage, layout.offset + at] = work[0, at]


@inlined
def _clear(histogram: ValueHistogram) -> None:
    for band in range(len(histogram.sums)):
        for at in range(4 * (histogram.last + 1)):
            histogram.sums[band, at >> 2, at & 3] = 0.0


@inlined
def _solve_stage(
    work: Floats,
    layout: Record,
    histogram: ValueHistogram,
    shares: Floats,
    excess: float,
    stages: int,
    intervals: float,
) -> None:
    """Takes `work[0]` one stage back: by the intervals' own recursion, or else by Heun's steps."""
    onward, rate = excess / (2 * layout.block + excess), 0.0
    for band in range(len(shares)):
        sums = histogram.sums[band]
        for column in range(4):
            sums[histogram.last, 4 + column] = 0.0
        for at in range(histogram.last - 1, -1, -1):
            for column in range(4):
                sums[at, 4 + column] = sums[at + 1, 4 + column] + sums[at + 1, column]
        rate += sums[0, 0] + sums[0, 4] + (sums[0, 2] + sums[0, 6]) * (1 - onward)
    # The limiter is stable only with shorter steps.
    speed = rate / stages * _STEPS_A_REQUEST * (1.25 / layout.block if layout.block > 1 else 1.0)
    count = int(speed) + 1.0
    is_discrete = 0 < intervals <= _NEARLY_CONTINUOUS * count and layout.block == 1
    count = intervals if is_discrete else count
    for turn in range(math.ceil(count - 1e-9) if rate else 0):
        length = min(count - turn, 1.0) / count / stages
        for half in range(1 if is_discrete else 2):
            _euler_step(work[half], work[half + 1], layout, histogram, shares, onward, length)
        for at in range(layout.points * layout.levels):
            work[0, at] = work[1, at] if is_discrete else (work[0, at] + work[2, at]) / 2


@subroutine
def _euler_step(
    values: Floats,
    into: Floats,
    layout: Record,
    histogram: ValueHistogram,
    shares: Floats,
    onward: float,
    length: float,
) -> None:
    """Fills `into` with a pool's values one Euler step of `length` before `values`.

    `onward` is the chance that a group of requests has a further member.
    """
    size, shift, per_seat = layout.points, layout.step // layout.block, 1 / layout.block
    for at in range(size * layout.levels):
        into[at] = values[at]
    for band in range(len(shares)):
        table = histogram.sums[band]
        if not table[0, 0] + table[0, 2] + table[0, 4] + table[0, 6]:
            continue
        for level in range(layout.levels):
            row, out = values[level * size :], into[level * size :]
            above = values[min(level + 1, layout.levels - 1) * size :]
            share, paid = shares[band] / layout.step, 0.0
            if is_saturated(layout, level):
                paid = layout.step * call_cost(values, layout, level * size)
            elif level + 1 == layout.levels:
                share = 0.0
            slope, grouped = above[size - 1] - above[size - 2], 0.0
            for point in range(1, size):
                below = row[unsigned(point - 1)]
                cost = row[unsigned(point)] - below
                if per_seat < 1:
                    cost = (cost + (1 - per_seat) / 2 * _bend(row, point, size)) * per_seat
                if share:
                    # The next row, at the same number of empty seats.
                    over = max(point + shift - size, 0)
                    richer = above[unsigned(point - 1 + shift - over)] + over * slope - paid
                    cost -= share * (richer - below)
                number = min(bin_of(cost, histogram.unit, histogram.bits), histogram.last)
                sums = table[unsigned(number)]
                single = sums[5] - cost * sums[4] + max(sums[1] - cost * sums[0], 0.0)
                member = sums[7] - cost * sums[6] + max(sums[3] - cost * sums[2], 0.0)
                grouped = onward * grouped + (1 - onward) * member
                out[unsigned(point)] += length * (single + grouped)


@inlined
def _bend(row: Floats, point: int, size: int) -> float:
    """Returns the milder of the second differences at the two ends of the block below a point."""
    low, high = max(point - 1, 1), min(point, size - 2)
    below = row[low + 1] - 2 * row[low] + row[low - 1]
    above = row[high + 1] - 2 * row[high] + row[high - 1]
    return float(max(min(below, above), min(max(below, above), 0.0)))


@inlined
def _at_departure(values: Floats, layout: Record, call_costs: Floats) -> None:
    """Fills a pool's values at departure: minus the cost of the calls that each state needs."""
    for level in range(layout.levels):
        held, paid = level * layout.step, 0.0
        for point in range(layout.points):
            values[level * layout.points + point] = 0.0
        for calls in range(1, held + 1):
            for at in range(4):
                paid += call_costs[int((calls - (at + 0.5) / 4) / held * len(call_costs))] / 4
            point, rest = divmod(held - calls, layout.block)
            if not rest and point < layout.points:
                values[level * layout.points + point] = -paid
