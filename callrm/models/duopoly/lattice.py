"""Expected sales for every pair of booking limits on a lattice of seats.

Given their common normal factor the four demands are independent, so each can be spread over the
lattice and whole tables follow from running sums. A negative correlation has an imaginary factor,
with which the same formulas hold. The error is in the square of the step,
and two step sizes cancel it.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import product
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from callrm.models.duopoly.interpolation import refined
from callrm.models.duopoly.market import DuopolyMarket
from callrm.probability import Floats
from callrm.probability.gaussian import excess

_Array = NDArray[Any]
_Excess = Callable[[_Array], _Array]
"""E (demand - level)+ at one value of the factor."""

_LOWEST_CORRELATION = -0.32
"""The correlation below which the imaginary factor would overflow."""
_MOST_WORK = 12_000_000

LOW_SALES = 0
"""Where an airline's tables hold its low-fare sales; `high_sales` gives the others."""


def high_sales(calls: bool, rival_calls: bool) -> int:
    """Returns where an airline's tables hold its high-fare sales, by who makes calls."""
    return 1 + 2 * calls + rival_calls


def step_for(market: DuopolyMarket) -> float | None:
    """Returns a step that resolves the narrowest demand, or None if no lattice can afford to."""
    narrowest = min(demand.sd for demand in (*market.low, *market.high))
    if market.correlation < _LOWEST_CORRELATION:
        return None
    # Correlation narrows the differences between the demands, or else their total.
    narrowest *= math.sqrt(min(1, 1 - market.correlation, 4 + 12 * market.correlation))
    if narrowest < 1e-6:
        return None
    smallest, largest = sorted(market.capacities)
    nodes = len(list(_factor(market.correlation)))
    # The error in seats goes with step ** 4 / narrowest ** 3. A finer step is taken if it is cheap.
    for fineness, budget in ((0.35, _MOST_WORK / 6), (0.55, _MOST_WORK)):
        step = min(fineness * narrowest**0.75, 0.7 * narrowest, smallest / 16, largest / 80)
        step = smallest / (2 * math.ceil(smallest / step / 2))
        if smallest * largest / step**2 * max(nodes, 30) <= budget and largest / step <= 1500:
            return step
    return None


@lru_cache(maxsize=4)
def sales_tables(market: DuopolyMarket, step: float) -> Floats:
    """Returns expected sales at [airline, kind, first limit / step, second limit / step]."""
    fine, coarse = _Lattice(market, step).tables(), _Lattice(market, 2 * step).tables()
    return fine + refined(fine[..., ::2, ::2] - coarse, fine.shape[-2:]) / 3


def _factor(correlation: float) -> Iterator[tuple[complex | float, float]]:
    """Yields the common factor's shifts of the means, in standard deviations, and weights."""
    if correlation == 0:
        yield 0.0, 1.0
        return
    if correlation > 0:
        spacing = 1.1 * math.sqrt((1 - correlation) / (1 + 3 * correlation))
        count = math.ceil(6.2 / spacing)
        scores = spacing * np.arange(-count, count + 1)
        weights = np.exp(-(scores**2) / 2)
        yield from zip(scores * math.sqrt(correlation), weights / weights.sum(), strict=True)
        return
    # Imaginary shifts inflate the densities, so the range must grow. Half of it is enough, since
    # the other half is its conjugate.
    decay = 0.5 + 2 * correlation / (1 - correlation)
    scores = np.arange(0.0, math.sqrt(18 / decay), 0.8)
    weights = np.exp(-(scores**2) / 2) * np.where(scores > 0, 2, 1)
    yield from zip(scores * 1j * math.sqrt(-correlation), weights / weights.sum(), strict=True)


class _Levels:
    """An array of levels with many repeats, at which a function is evaluated only once each."""

    def __init__(self, levels: Floats) -> None:
        _, first, self._index = np.unique(levels.round(9), return_index=True, return_inverse=True)
        self._distinct = levels.ravel()[first]

    def map(self, function: _Excess) -> _Array:
        return function(self._distinct)[self._index]


class _Lattice:
    def __init__(self, market: DuopolyMarket, step: float) -> None:
        self._market, self._step = market, step
        self._sales = [
            step * np.arange(int(seats / step + 1e-9) + 1) for seats in market.capacities
        ]
        self._shape = len(self._sales[0]), len(self._sales[1])
        self._left: dict[tuple[int, bool], _Levels] = {}
        self._needed: dict[tuple[int, bool], _Levels] = {}
        for own, calls in product((0, 1), (False, True)):
            rival = market.high[1 - own]
            most = min(market.capacities[own], rival.mean + 9 * rival.sd)
            spill = step * np.arange(math.ceil(most / step) + 1)
            self._left[own, calls] = _Levels(
                np.maximum(self._seats(own, calls)[:, None] - spill, 0)
            )
            self._needed[1 - own, calls] = _Levels(self._seats(1 - own, calls)[:, None] + spill)

    def _seats(self, airline: int, calls: bool) -> Floats:
        """The seats open to the high fare, by low-fare sales; one entry if all are callable."""
        standard = 1 - calls * self._market.callable_shares[airline]
        sales = self._sales[airline] if standard else np.zeros(1)
        return np.maximum(self._market.capacities[airline] - standard * sales, 0.0)

    def tables(self) -> Floats:
        """Returns the expected sales at [airline, kind, first limit, second limit]."""
        market = self._market
        spread = math.sqrt(1 - market.correlation)
        sums = np.zeros((4, 2, 5, *self._shape))
        for shift, weight in _factor(market.correlation):
            low, high = (
                [partial(excess, mean + sd * shift, sd * spread) for mean, sd in side]
                for side in (market.low, market.high)
            )
            chances = weight * self._regions(low)
            for own in (0, 1):
                for kind, sales in enumerate(self._sales_given_low(own, high)):
                    sums[:, own, kind] += (chances * (sales.T if own else sales)).real
        neither, first_full, second_full, both_full = sums
        return np.asarray(
            _before(_before(neither, -2) + first_full, -1) + _before(second_full, -2) + both_full
        )

    def _regions(self, low: Sequence[_Excess]) -> _Array:
        """The chances of each pair of sales with neither, one or both limits reached there."""
        levels = self._step * np.arange(sum(self._shape) + 1)
        tails = [np.append(1.0, -np.diff(above(levels)) / self._step) for above in low]
        chances = [-np.diff(tail) for tail in tails]
        full = []
        for own, (size, other) in enumerate((self._shape, self._shape[::-1])):
            if self._market.low_fare_spill:
                over = sliding_window_view(chances[own], other)[:size]
                padded = np.append(np.zeros(other - 1), chances[1 - own][:other])
                full.append(over.copy() @ sliding_window_view(padded, other)[::-1].copy())
            else:
                full.append(np.outer(tails[own][:size], chances[1 - own][:other]))
        neither = np.outer(chances[0][: self._shape[0]], chances[1][: self._shape[1]])
        rest = 1 - _before(_before(neither, 0), 1) - _before(full[0], 1) - _before(full[1].T, 0)
        return np.array([neither, full[0], full[1].T, rest])

    def _sales_given_low(self, own: int, high: Sequence[_Excess]) -> Iterator[_Array]:
        """Yields each kind of expected sales, at [own low-fare sales, the rival's]."""
        yield self._sales[own][:, None]
        # The chance that the rival's overflow covers each step of seats.
        overflows = [
            -np.diff(self._needed[1 - own, calls].map(high[1 - own])) / self._step
            for calls in (False, True)
        ]
        mean = high[own](np.zeros(1))
        for calls in (False, True):
            empty = self._left[own, calls].map(lambda seats: seats - mean + high[own](seats))
            alone = self._seats(own, calls)[:, None] - empty[:, :1]
            for overflow in overflows:
                yield alone - np.diff(empty) @ overflow.T


def _before(values: _Array, axis: int) -> _Array:
    """Returns the sum of the earlier entries along an axis."""
    return np.asarray(values.cumsum(axis=axis) - values)
