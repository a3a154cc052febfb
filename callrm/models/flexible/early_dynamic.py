"""Dynamic control of the first period, which section 4 calls the ideal.

At the period's end a state is worth the second period's revenue. With time t to go, V(t, x) grows
at the rate

    sum over products j of rate_j (fare_j - [V(t, x) - V(t, x after the sale)])+.

A flexible ticket that is assigned at booking goes on the flight where it costs less.
"""

import math
from collections import deque
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from callrm.models.flexible.admission import (
    ASSIGNED_AT_BOOKING,
    ASSIGNED_LATER,
    Admission,
    as_bits,
    later_revenues,
)
from callrm.models.flexible.first_period import Fixed, Limits, littlewood_limits
from callrm.models.flexible.market import Early, Late, mean_demands
from callrm.models.flexible.static import Control
from callrm.probability import Floats
from callrm.probability.counts import Poisson

_NEGLIGIBLE = 1e-9


class EarlyDynamic:
    """The first period under the best decision on each request. It has no limits."""

    def __init__(
        self,
        capacities: tuple[int, int],
        early: Early,
        late: Late,
        control: Control,
        at_booking: bool,
    ) -> None:
        self._fares = [sale.fare for sale in early]
        self._means = means = mean_demands(early)
        self._sales = ASSIGNED_AT_BOOKING if at_booking else ASSIGNED_LATER
        # No low fare pays beyond Littlewood's limit (Proposition 1).
        bounds = (*littlewood_limits(capacities, early, late)[:2], sum(capacities))
        asked = [sum(means[s.product] for s in self._sales if s.axis == axis) for axis in range(3)]
        self._shape = shape = tuple(
            1 + min(bound, Poisson(mean).reach(_NEGLIGIBLE))
            for bound, mean in zip((*capacities, 0) if at_booking else bounds, asked, strict=True)
        )
        counts = np.indices(shape)
        has_room = counts.sum(axis=0) < sum(capacities)
        self._fares_if_possible = [
            np.where(has_room & (counts[axis] + 1 < shape[axis]), self._fares[product], -np.inf)
            for product, axis in self._sales
        ]
        self._final = later_revenues(control, capacities, shape).ravel()
        self._steps = math.ceil(sum(means)) + 40

    def _margins(self, values: Floats) -> list[Floats]:
        """Returns by sale and state the fare less the value that the sale takes."""
        margins = []
        for sale, fares in zip(self._sales, self._fares_if_possible, strict=True):
            margin, stride = fares.ravel() - values, sale.stride(self._shape)
            margin[:-stride] += values[stride:]
            margins.append(margin)
        return margins

    def _slope(self, values: Floats) -> Floats:
        """Returns what one step of time adds to the values."""
        margins, slope = self._margins(values), np.zeros(len(values))
        if self._sales == ASSIGNED_AT_BOOKING:
            margins[2:] = [np.maximum(*margins[2:])]
        for mean, margin in zip(self._means, margins, strict=True):
            slope += mean / self._steps * np.maximum(margin, 0.0, out=margin)
        return slope

    def _values(self) -> Iterator[Floats]:
        """Yields the values from the period's end to its start, by fourth-order Runge-Kutta."""
        yield (values := self._final)
        for _ in range(self._steps):
            first = self._slope(values)
            second = self._slope(values + first / 2)
            third = self._slope(values + second / 2)
            values = values + (first + 2 * (second + third) + self._slope(values + third)) / 6
            yield values

    def best(self, fixed: Fixed) -> Limits:
        return ()

    def revenue(self, limits: Limits) -> float:
        """Returns the expected revenue of both periods."""
        return float(deque(self._values(), maxlen=1)[0][0])

    def admission(self, limits: Limits) -> Admission:
        """Returns the rule, with the decisions at the middle of each step held throughout it."""
        stages = []
        for later, earlier in pairwise(self._values()):
            margins = self._margins((later + earlier) / 2)
            opens = [margin >= -_NEGLIGIBLE * max(self._fares) for margin in margins]
            if self._sales == ASSIGNED_AT_BOOKING:
                opens[2] &= margins[2] >= margins[3]
                opens[3] &= ~opens[2]
            stages.append(as_bits(opens))
        return Admission(self._shape, self._sales, np.array(stages[::-1]), tail=1e-6)
