"""A policy's value function, and the opportunity cost of a ticket that follows from it."""

from typing import NamedTuple

import numpy as np

from callrm.models.network.booking.inventory import Inventory
from callrm.numerics.arrays import Record, Records, record_type
from callrm.numerics.compiler import inlined, span, subroutine, unsigned
from callrm.probability import Floats, Integers

BY_POOL, BY_WAY, BY_PRICE, BY_STATE = range(4)
"""The forms: a table for each pool of resources; one for each resource, on which tickets count by
their tentative ways; a price for each kind; or the exact table."""
LAYOUT = record_type(offset=int, seats=int, points=int, block=int, levels=int, step=int)
"""A pool's table starts at `offset`, and has `levels` rows for 0, `step`, 2 `step` ... callables
held. A row has `points` values, for 0, `block`, 2 `block` ... seats left, up to today's `seats`.
The seats left include those that calls or paid moves could free."""
NEED = record_type(pool=int, firm=int, callable=int)
"""The seats that a ticket takes from a pool for good, and those that a payment would free."""

SHARED_FEATURES, FEATURES_A_POOL = 4, 3


class ValueFunction(NamedTuple):
    form: int
    table: Floats
    """The values at [stage, entry of the `layout`] or [stage, state]. Prices are at [0, kind]."""
    stages: int = 1
    """The number of stages in each period."""
    layout: Records = np.zeros(0, LAYOUT)
    """A `LAYOUT` by pool."""
    needs: Records = np.zeros(0, NEED)
    """Each `NEED` of kind k is in `needs[by_kind[k] : by_kind[k + 1]]`."""
    by_kind: Integers = np.zeros(0, np.int64)
    after: Integers = np.zeros((0, 0), np.int32)
    """The state after a sale at [state, kind], or -1 if it does not fit. Today's is the last."""
    corrections: Floats = np.zeros((0, 0, 0))
    """What each feature adds to a ticket's cost after tuning, at [stage, kind, feature]."""
    scale: float = 1.0
    """A dear fare, which gives the features their unit."""
    parts: int = 1
    """The parts into which `BY_WAY` can split a ticket, and in which the tables count seats."""


class Position(NamedTuple):
    """Where one sample stands in the value function. In a `Bookings`, each has a row a sample."""

    seats: Integers
    """The seats left in each pool."""
    callables: Integers
    """The callable tickets in each pool."""
    offset: Integers
    """Where each pool's table starts. A revised forecast moves it to another table."""
    prices: Floats
    """The cost of each kind, under `BY_PRICE`."""
    state: Integers
    """The state under `BY_STATE`, as an array of one entry."""
    free: Integers
    held: Integers
    """The parts on each way if tickets are split. With `callables` it makes an `Inventory`."""


class Moment(NamedTuple):
    stage: int
    part: float
    """How far the time has come towards the next stage."""


@inlined
def moment_at(values: ValueFunction, time: float) -> Moment:
    stage = max(min(int(time * values.stages), len(values.table) - 2), 0)
    return Moment(stage, time * values.stages - stage)


@inlined
def _entry(table: Floats, now: Moment, index: int) -> float:
    """Returns an entry of the table at a moment, interpolated between two stages."""
    before = table[unsigned(now.stage), unsigned(index)]
    after = table[unsigned(now.stage + 1), unsigned(index)]
    return float(before + now.part * (after - before))


@inlined
def _along_row(table: Floats, now: Moment, layout: Record, row: int, seats: int) -> float:
    """Returns a row's value at so many seats, linear between its points and beyond its ends."""
    if layout.block == 1 and 0 <= seats < layout.points:
        return _entry(table, now, row + seats)
    point = min(max(seats // layout.block, 0), layout.points - 2)
    below = _entry(table, now, row + point)
    return float(
        below + (seats / layout.block - point) * (_entry(table, now, row + point + 1) - below)
    )


@inlined
def is_saturated(layout: Record, level: int) -> bool:
    """Whether this is the last row, and any further callable is sure to be called or moved."""
    return bool(level == layout.levels - 1 and level * layout.step > layout.seats)


@inlined
def call_cost(table: Floats, layout: Record, row: int) -> float:
    """Returns what one more callable costs with no seats left, in the row from this entry."""
    return float((table[row - layout.points] - table[row]) / layout.step)


@inlined
def pool_value(
    values: ValueFunction, now: Moment, pool: int, offset: int, seats: int, callables: int
) -> float:
    """Returns a pool's value at a moment, with so many seats left and callables held."""
    layout = values.layout[unsigned(pool)]
    if layout.block == 1:
        if layout.levels == 1:
            return _entry(values.table, now, offset + max(seats, 0))
        if layout.step == 1 and callables < layout.levels - 1 and 0 <= seats < layout.points:
            return _entry(values.table, now, offset + callables * layout.points + seats)
    return _interpolated(values.table, now, layout, offset, seats, callables)


@subroutine
def _interpolated(
    table: Floats, now: Moment, layout: Record, offset: int, seats: int, callables: int
) -> float:
    """Returns a pool's value between two rows of callables, at the same empty seats."""
    level, rest, value = 0, 0.0, 0.0
    if layout.levels > 1:
        level = min(callables // layout.step, layout.levels - 1)
        rest = callables / layout.step - level if level < layout.levels - 1 else 0.0
        beyond, row = callables - level * layout.step, offset + level * layout.points
        if is_saturated(layout, level):
            value = -beyond * call_cost(table[now.stage], layout, row)
        else:
            seats -= beyond
    for upper in range(2 if rest else 1):
        row = offset + (level + upper) * layout.points
        on_row = _along_row(table, now, layout, row, seats + upper * layout.step)
        value += (rest if upper else 1 - rest) * on_row
    return value


@inlined
def opportunity_cost(values: ValueFunction, position: Position, now: Moment, kind: int) -> float:
    """Returns the value that one more ticket takes away, or infinity if it is known not to fit."""
    if values.form == BY_PRICE:
        return float(position.prices[kind])
    if values.form == BY_STATE:
        state = position.state[0]
        after = values.after[state, kind]
        if after < 0:
            return np.inf
        return _entry(values.table, now, state) - _entry(values.table, now, after)
    return pooled_cost(values, position, now, kind)


@inlined
def pooled_cost(values: ValueFunction, position: Position, now: Moment, kind: int) -> float:
    """Returns a ticket's cost under `BY_POOL`: the sum of the bid prices of its pools."""
    cost = 0.0
    for at in span(values.by_kind, kind):
        need = values.needs[at]
        pool = unsigned(need.pool)
        offset, seats, callables = (
            position.offset[pool],
            position.seats[pool],
            position.callables[pool],
        )
        if seats < need.firm:
            return np.inf
        cost += pool_value(values, now, need.pool, offset, seats, callables)
        cost -= pool_value(
            values, now, need.pool, offset, seats - need.firm, callables + need.callable
        )
    return cost


@inlined
def bid_price(
    values: ValueFunction,
    now: Moment,
    pool: int,
    offset: int,
    seats: int,
    callables: int,
    is_callable: bool,
) -> float:
    """Returns the value of one firm or callable seat of a pool, or infinity if none is left."""
    price = 0.0
    # The value before the sale less that after it, in a loop so that one lookup is compiled.
    for after in range(2):
        left, held = seats - after * (not is_callable), callables + after * is_callable
        price += (1 - 2 * after) * pool_value(values, now, pool, offset, left, held)
    return price if seats > 0 else np.inf


@inlined
def read_features(
    values: ValueFunction, inventory: Inventory, position: Position, now: Moment, features: Floats
) -> None:
    """Fills all but the first, which is a kind's own cost: a constant, the lowest and the highest
    bid price, and then each pool's bid price, seats left and callables held. All are in money."""
    features[1], features[2], features[3] = values.scale, values.scale, 0.0
    for pool in range(len(values.layout)):
        seats, callables = position.seats[pool], position.callables[pool]
        if values.form == BY_WAY:
            seats, callables = (
                inventory.free[pool] + inventory.callables[pool],
                inventory.callables[pool],
            )
        price = bid_price(values, now, pool, position.offset[pool], seats, callables, False)
        at, per_seat = (
            SHARED_FEATURES + FEATURES_A_POOL * pool,
            values.scale / max(values.layout[pool].seats, 1),
        )
        features[at] = min(price, values.scale)
        features[2] = min(features[2], features[at])
        features[3] = max(features[3], features[at] if seats > 0 else 0.0)
        features[at + 1], features[at + 2] = per_seat * seats, per_seat * callables


@inlined
def corrected(
    values: ValueFunction, now: Moment, features: Floats, kind: int, cost: float
) -> float:
    """Returns a ticket's cost with the tuned corrections, and stores it as the first feature."""
    if cost == np.inf:
        return cost
    features[0], coefficients = cost, values.corrections[now.stage, kind]
    for at in range(len(features)):
        cost += coefficients[at] * features[at]
    return max(cost, 0.0)


@inlined
def advance(values: ValueFunction, position: Position, kind: int) -> None:
    """Moves to the position after the sale of such a ticket."""
    if values.form == BY_STATE:
        position.state[0] = values.after[position.state[0], kind]
    elif values.form == BY_POOL:
        for at in span(values.by_kind, kind):
            need = values.needs[at]
            position.seats[need.pool] -= need.firm
            position.callables[need.pool] += need.callable
