"""One resource's dynamic program, in its seats left and its callables held.

With y seats free or callable, of which v are callable, V(y, v) grows with the time to go at the
rate

    sum over requests of rate * (value - cost(y, v))+.

The cost is V(y, v) - V(y - 1, v) for a standard ticket, and V(y, v) - V(y, v + 1) for a callable
one. At departure, v - y tickets are called if that is positive, the cheapest first. Demand that is
wider than Poisson comes in groups of geometric size, each of whose members meets one seat fewer.
"""

from typing import Any

from callrm.models.network.planning.requests import BINS, ProgramInputs, gather
from callrm.numerics.compiler import inlined, kernel, subroutine
from callrm.probability import Floats, Integers


@inlined
def _sum_from_the_top(bins: Any) -> None:
    """Puts beside each bin's sums those of the bins above it."""
    for column in range(4):
        bins[BINS - 1, 4 + column] = 0.0
    for at in range(BINS - 2, -1, -1):
        for column in range(4):
            bins[at, 4 + column] = bins[at + 1, 4 + column] + bins[at + 1, column]


@subroutine
def _advance(
    values: Any,
    into: Any,
    layout: Any,
    bins: Any,
    shares: Floats,
    per_value: float,
    onward: float,
    step: float,
) -> None:
    """One Euler step. `onward` is the chance that a group has a further member."""
    size = layout.seats + 1
    for at in range(size * layout.levels):
        into[at] = values[at]
    for band in range(len(shares)):
        table = bins[band]
        if not table[0, 0] + table[0, 2] + table[0, 4] + table[0, 6]:
            continue
        for level in range(layout.levels):
            row, out = values[level * size :], into[level * size :]
            above = values[min(level + 1, layout.levels - 1) * size :]
            share = shares[band] / layout.step if level + 1 < layout.levels else 0.0
            slope, grouped = above[size - 1] - above[max(size - 2, 0)], 0.0
            for firm in range(1, size):
                cost = row[firm] - row[firm - 1]
                if share:
                    # The next row, at the same number of free seats.
                    over = max(firm + layout.step - size, 0)
                    richer = above[firm - 1 + layout.step - over] + over * slope
                    cost -= share * (richer - row[firm - 1])
                sums = table[min(max(int(cost * per_value), 0), BINS - 1)]
                single = sums[5] - cost * sums[4] + max(sums[1] - cost * sums[0], 0.0)
                member = sums[7] - cost * sums[6] + max(sums[3] - cost * sums[2], 0.0)
                grouped = onward * grouped + (1 - onward) * member
                out[firm] += step * (single + grouped)


@inlined
def _at_departure(values: Any, layout: Any, call_costs: Floats) -> None:
    size = layout.seats + 1
    for level in range(layout.levels):
        held, paid = level * layout.step, 0.0
        for firm in range(size):
            values[level * size + firm] = 0.0
        for calls in range(1, held + 1):
            for at in range(4):
                paid += call_costs[int((calls - (at + 0.5) / 4) / held * len(call_costs))] / 4
            if held - calls < size:
                values[level * size + held - calls] = -paid


@kernel
def solve_resources(
    outlook: ProgramInputs,
    layouts: Any,
    call_costs: Floats,
    widths: Floats,
    snapshot: Integers,
    intervals: int,
    values: Any,
    bins: Any,
    work: Any,
) -> None:
    """Fills `values` from the last stage back. A stage has so many `intervals`, or 0 if continuous.

    Continuous time takes Heun steps, each with at most one expected group.
    """
    stages = len(snapshot) // max(len(outlook.rates), 1)
    for resource in range(len(layouts)):
        layout = layouts[resource]
        size = (layout.seats + 1) * layout.levels
        now, first, second = work[0], work[1], work[2]
        _at_departure(now, layout, call_costs[resource])
        for stage in range(len(snapshot), -1, -1):
            if stage < len(snapshot):
                for band in range(len(bins)):
                    for at in range(BINS * 4):
                        bins[band, at >> 2, at & 3] = 0.0
                period, passed, width = (
                    stage // stages,
                    (stage % stages + 0.5) / stages,
                    widths[resource],
                )
                excess = gather(outlook, resource, period, passed, snapshot[stage], bins, width)
                onward, rate = excess / (2 + excess), 0.0
                for band in range(len(bins)):
                    _sum_from_the_top(bins[band])
                    rate += bins[band, 0, 0] + bins[band, 0, 4]
                    rate += (bins[band, 0, 2] + bins[band, 0, 6]) * (1 - onward)
                count = intervals if intervals else int(rate / stages * 1.25) + 1
                shape = layout, bins, outlook.band_shares, 1 / width, onward, 1 / stages / count
                for _ in range(count if rate else 0):
                    _advance(now, first, *shape)
                    if intervals:
                        now, first = first, now
                    else:
                        _advance(first, second, *shape)
                        for at in range(size):
                            now[at] = (now[at] + second[at]) / 2
            for at in range(size):
                values[stage, layout.offset + at] = now[at]
