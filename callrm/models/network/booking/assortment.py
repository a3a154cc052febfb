"""Which products of a group to open.

With margins m, a stream that asks at the rate r earns r * sum(w m) / (none + sum(w)), summed over
the open products. For one stream the best set is every product whose margin beats that average.
For several there is no such rule: a few products are searched in every combination, and many by
opening or closing one at a time.
"""

from typing import NamedTuple

import numpy as np

from callrm.models.network.inputs.customers import Markets
from callrm.numerics.compiler import inlined, span, subroutine, unsigned
from callrm.probability import Floats, Integers

MOST_SEARCHED = 10


class Assortment(NamedTuple):
    """The open set, and the arrays that it is worked out in."""

    margin: Floats
    """Each product's fare less the cost of honouring it."""
    is_open: Integers
    """Whether each product is open, as 1 or 0."""
    candidates: Integers
    earned: Floats
    """Each stream's sum of weight times margin over the open products."""
    weight: Floats
    """Each stream's weight of buying nothing plus those of the open products."""


def empty_assortment(markets: Markets) -> Assortment:
    products, streams = len(markets.by_product) - 1, len(markets.none)
    by_product = np.zeros(products), np.zeros(products, np.int64), np.zeros(products, int)
    return Assortment(*by_product, np.zeros(streams), np.zeros(streams))


@inlined
def _flip(markets: Markets, rates: Floats, assortment: Assortment, product: int) -> float:
    """Opens a closed product or closes an open one, and returns what that gains."""
    at = unsigned(product)
    sign, gain = 1 - 2 * assortment.is_open[at], 0.0
    assortment.is_open[at] += sign
    for entry in span(markets.by_product, product):
        stream, weight = unsigned(markets.buyers[entry].stream), sign * markets.buyers[entry].weight
        earned, total = assortment.earned[stream], assortment.weight[stream]
        before = earned / total if total > 1e-12 else 0.0
        earned, total = earned + weight * assortment.margin[at], total + weight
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
        for entry in span(markets.by_stream, stream):
            choice = markets.choices[entry]
            product, weight = unsigned(choice.product), choice.weight
            assortment.is_open[product] = is_open = assortment.margin[product] > level * (1 - 1e-12)
            earned += weight * assortment.margin[product] if is_open else 0.0
            total += weight if is_open else 0.0
        if earned <= level * total * (1 + 1e-12):
            break
        level = earned / total
    assortment.weight[stream] = total
    return float(rates[stream] * level)


@inlined
def _effects(
    markets: Markets, rates: Floats, assortment: Assortment, product: int
) -> tuple[bool, bool]:
    """Whether opening a product would raise what some stream earns, and lower what some does."""
    margin, helps, harms = assortment.margin[unsigned(product)], False, False
    for entry in span(markets.by_product, product):
        stream = unsigned(markets.buyers[entry].stream)
        surplus = margin * assortment.weight[stream] - assortment.earned[stream]
        # A stream that has nothing open, and always buys, has no average to beat.
        helps |= rates[stream] > 0 and (surplus > 0 or assortment.weight[stream] <= 1e-12)
        harms |= rates[stream] > 0 and surplus < 0
    return helps, harms


@subroutine
def _open_for_several(markets: Markets, group: int, rates: Floats, assortment: Assortment) -> float:
    """Opens the set that earns most from a group of several streams, and returns its value."""
    for stream in span(markets.streams, group):
        assortment.earned[stream], assortment.weight[stream] = 0.0, markets.none[stream]
    candidates, margin, end = assortment.candidates, assortment.margin, 0
    for member in span(markets.by_group, group):
        product = markets.members[member]
        assortment.is_open[product] = 0
        if margin[product] > 0:
            # Kept in the order of falling margins.
            at = end
            while at and margin[candidates[at - 1]] < margin[product]:
                candidates[at], at = candidates[at - 1], at - 1
            candidates[at], end = product, end + 1
    # The dearest of those left belongs if it harms no stream. The cheapest is out if it helps none.
    first, value = 0, 0.0
    while first < end and not _effects(markets, rates, assortment, candidates[first])[1]:
        value, first = value + _flip(markets, rates, assortment, candidates[first]), first + 1
    while first < end and not _effects(markets, rates, assortment, candidates[end - 1])[0]:
        end -= 1
    if first == end:
        return value
    return value + _search(markets, rates, assortment, candidates[first:end], value)


@subroutine
def _search(
    markets: Markets, rates: Floats, assortment: Assortment, doubtful: Integers, scale: float
) -> float:
    """Opens the best of these closed products, and returns what that adds.

    A Gray code visits every set of a few with one flip each. Of many, each set of the dearest is
    visited, and the best is then improved one product at a time.
    """
    count = len(doubtful)
    is_few, value, best, best_turn = count <= MOST_SEARCHED, 0.0, 0.0, 0
    for turn in range(1, 1 << count if is_few else count + 1):
        at = 0 if is_few else turn - 1
        while is_few and not turn >> at & 1:
            at += 1
        value += _flip(markets, rates, assortment, doubtful[at])
        if value >= best - 1e-12 * scale:
            best, best_turn = value, turn
    for at in range(count):
        belongs = (best_turn ^ best_turn >> 1) >> at & 1 if is_few else at < best_turn
        if assortment.is_open[doubtful[at]] != belongs:
            value += _flip(markets, rates, assortment, doubtful[at])
    has_improved = not is_few
    while has_improved:
        has_improved = False
        for product in doubtful:
            gain = _flip(markets, rates, assortment, product)
            if gain > 1e-9 * scale:
                value, has_improved = value + gain, True
            else:
                _flip(markets, rates, assortment, product)
    return value
