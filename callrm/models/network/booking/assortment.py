"""Which products of a group to open.

With margins m, a stream that asks at the rate r earns r * sum(w m) / (none + sum(w)), summed over
the open products. For one stream the best set is every product whose margin beats that average.
For several there is no such rule: a few products are searched in every combination, and many by
opening or closing one at a time.
"""

from typing import NamedTuple

import numpy as np

from callrm.models.network.inputs.customers import Markets
from callrm.numerics.compiler import inlined, subroutine
from callrm.probability import Floats, Integers

MOST_SEARCHED = 10


class Assortment(NamedTuple):
    """The open set, and the arrays that it is worked out in."""

    margin: Floats
    """By product: its fare less the cost of honouring it."""
    is_open: Integers
    """By product, 1 or 0."""
    candidates: Integers
    earned: Floats
    """By stream: sum(w m)."""
    weight: Floats
    """By stream: none + sum(w)."""


def empty_assortment(markets: Markets) -> Assortment:
    products, streams = len(markets.by_product) - 1, len(markets.none)
    by_product = np.zeros(products), np.zeros(products, np.int64), np.zeros(products, int)
    return Assortment(*by_product, np.zeros(streams), np.zeros(streams))


@inlined
def _flip(markets: Markets, rates: Floats, assortment: Assortment, product: int) -> float:
    """Opens a closed product or closes an open one, and returns what that gains."""
    sign, gain = 1 - 2 * assortment.is_open[product], 0.0
    assortment.is_open[product] += sign
    for entry in range(markets.by_product[product], markets.by_product[product + 1]):
        stream, weight = markets.buyers[entry].stream, sign * markets.buyers[entry].weight
        earned, total = assortment.earned[stream], assortment.weight[stream]
        before = earned / total if total > 1e-12 else 0.0
        earned, total = earned + weight * assortment.margin[product], total + weight
        assortment.earned[stream], assortment.weight[stream] = earned, total
        gain += rates[stream] * ((earned / total if total > 1e-12 else 0.0) - before)
    return gain


@inlined
def open_best(markets: Markets, group: int, rates: Floats, assortment: Assortment) -> float:
    """Sets `is_open` for the group from its `margin`s, and returns the rate at which it earns."""
    stream = markets.streams[group]
    if markets.streams[group + 1] > stream + 1:
        return _open_for_several(markets, group, rates, assortment)
    level, earned, total = 0.0, 0.0, 0.0
    for _ in range(100):
        earned, total = 0.0, markets.none[stream]
        for entry in range(markets.by_stream[stream], markets.by_stream[stream + 1]):
            product, weight = markets.choices[entry].product, markets.choices[entry].weight
            assortment.is_open[product] = is_open = assortment.margin[product] > level * (1 - 1e-12)
            earned += weight * assortment.margin[product] if is_open else 0.0
            total += weight if is_open else 0.0
        if earned <= level * total * (1 + 1e-12):
            break
        level = earned / total
    assortment.weight[stream] = total
    return float(rates[stream] * level)


@subroutine
def _open_for_several(markets: Markets, group: int, rates: Floats, assortment: Assortment) -> float:
    for stream in range(markets.streams[group], markets.streams[group + 1]):
        assortment.earned[stream], assortment.weight[stream] = 0.0, markets.none[stream]
    count, value, candidates = 0, 0.0, assortment.candidates
    for member in range(markets.by_group[group], markets.by_group[group + 1]):
        product = markets.members[member]
        assortment.is_open[product] = 0
        if assortment.margin[product] > 0:
            # Kept in the order of falling margins.
            at = count
            while at and assortment.margin[candidates[at - 1]] < assortment.margin[product]:
                candidates[at], at = candidates[at - 1], at - 1
            candidates[at], count = product, count + 1
    # The dearest always belongs. From there, a Gray code visits every set with one flip each;
    # or, for many, each set of the dearest few is visited.
    is_few = count <= MOST_SEARCHED
    best, best_turn = -1.0, 0
    for turn in range(1 << count >> 1 if is_few else count):
        at = turn
        if is_few and turn:
            at = 1
            while not turn >> (at - 1) & 1:
                at += 1
        value += _flip(markets, rates, assortment, candidates[at])
        if value >= best * (1 - 1e-12):
            best, best_turn = value, turn
    code = (best_turn ^ best_turn >> 1) << 1 | 1
    for at in range(count):
        if assortment.is_open[candidates[at]] != (code >> at & 1 if is_few else at <= best_turn):
            value += _flip(markets, rates, assortment, candidates[at])
    has_improved = not is_few
    while has_improved:
        has_improved = False
        for at in range(count):
            gain = _flip(markets, rates, assortment, candidates[at])
            if gain > 1e-9 * value:
                value, has_improved = value + gain, True
            else:
                _flip(markets, rates, assortment, candidates[at])
    return value
