"""What a policy takes the seats that are left to be worth."""

from typing import Any, NamedTuple

import numpy as np

from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.tickets import Records, starts
from callrm.numerics.compiler import inlined
from callrm.probability import Floats, Integers

BY_RESOURCE, BY_PRICE, BY_STATE = range(3)
_PENALTY = 1000
"""In top fares."""
LAYOUT = np.dtype([("offset", "i8"), ("seats", "i8"), ("levels", "i8"), ("step", "i8")])
"""A resource's values start at `offset`. They have a row for 0, `step`, 2 `step` ... callables
held, and in each a value for 0 to `seats` seats that are free or callable."""


class ValueFunction(NamedTuple):
    form: int
    values: Floats
    """At [stage, entry of the `layout`], at [sample, resource] as prices, or at [stage, state]."""
    stages: int
    """In each period."""
    layout: Records
    after: Integers
    """At [state, kind]: the state after selling such a ticket, or -1."""
    penalty: float
    """For each seat that is short, and more than any sale can make up for."""
    movers: Integers
    """For each resource, from `by_resource`, the kinds that can move onto or off it."""
    by_resource: Integers


class Moment(NamedTuple):
    row: int
    part: float
    """How far the time has come towards the next row."""


def make_value_function(
    network: Network,
    form: int,
    values: Floats,
    stages: int = 1,
    layout: Any = None,
    after: Any = None,
) -> ValueFunction:
    catalogue, ways = network.catalogue, network.tickets.ways
    # A resource's program counts on the calls by itself, so they are no way to rearrange to.
    choices = np.bincount(ways["kind"], ~catalogue.is_call | (form == BY_PRICE))
    way, resource = catalogue.usage.nonzero()
    moves = ((choices > 1) & network.can_be_held & (form != BY_STATE))[ways["kind"][way]]
    links = np.unique(resource[moves] * np.int64(len(choices)) + ways["kind"][way[moves]])
    return ValueFunction(
        form,
        values,
        stages,
        np.zeros(0, LAYOUT) if layout is None else layout,
        np.zeros((0, 0), np.int32) if after is None else after,
        _PENALTY * network.top_fare,
        links % len(choices),
        starts(np.bincount(links // len(choices), minlength=len(catalogue.seats))),
    )


@inlined
def moment_at(worth: ValueFunction, time: float, sample: int) -> Moment:
    if worth.form == BY_PRICE:
        return Moment(sample, 0.0)
    row = max(min(int(time * worth.stages), len(worth.values) - 2), 0)
    return Moment(row, time * worth.stages - row)


@inlined
def entry(values: Floats, now: Moment, index: int) -> float:
    before = values[now.row, index]
    return float(before + now.part * (values[now.row + 1, index] - before))


@inlined
def _extended(values: Floats, now: Moment, row: int, seats: int, firm: int) -> float:
    """A row's value, continued as a straight line beyond its ends."""
    inside = min(max(firm, 0), seats)
    value = entry(values, now, row + inside)
    if firm != inside and seats:
        value += abs(firm - inside) * (value - entry(values, now, row + abs(inside - 1)))
    return value


@inlined
def resource_value(
    worth: ValueFunction, now: Moment, resource: int, free: int, callables: int
) -> float:
    """That of a resource with so many seats free, which calls must make up for if negative.

    Seats that are short even after every call are left to the `penalty`.
    """
    if worth.form == BY_PRICE:
        return float(worth.values[now.row, resource] * free)
    layout, short = worth.layout[resource], min(free + callables, 0)
    if layout.levels == 1:
        firm = min(max(free + callables, 0), layout.seats)
        return entry(worth.values, now, layout.offset + firm)
    level = min(callables // layout.step, layout.levels - 1)
    rest = (callables - level * layout.step) / layout.step if level < layout.levels - 1 else 0.0
    value = 0.0
    for upper in range(2 if rest else 1):
        row = layout.offset + (level + upper) * (layout.seats + 1)
        firm = free - short + (level + upper) * layout.step
        value += (rest if upper else 1 - rest) * _extended(
            worth.values, now, row, layout.seats, firm
        )
    return float(value)
