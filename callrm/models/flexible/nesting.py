"""Nesting by fare in the first period (section 4).

Each flight has one limit for its low fare and the flexible tickets below it, which count against
whichever flight has room. The flexible ticket has a limit of its own within those, and it closes
as soon as the low fare closes on either flight.
"""

from functools import cache
from itertools import product

import numpy as np
from scipy.special import gammaln, xlogy

from callrm.models.flexible.admission import ASSIGNED_LATER, Admission, as_bits, later_revenues
from callrm.models.flexible.first_period import FirstPeriod, Fixed, Limits, littlewood_limits
from callrm.models.flexible.market import Early, Late, mean_demands
from callrm.models.flexible.static import Control
from callrm.probability import Flags, Floats, Integers
from callrm.probability.counts import Poisson
from callrm.probability.search import improves


def _opens(limits: Limits, first: Integers, second: Integers, flexible: Integers) -> list[Flags]:
    """Returns whether each product is open after these sales."""
    has_room = first + second + flexible < limits[0] + limits[1]
    lows = has_room & (first < limits[0]), has_room & (second < limits[1])
    return [*lows, lows[0] & lows[1] & (flexible < limits[2])]


class Nesting:
    """The first period under nested limits."""

    def __init__(
        self, capacities: tuple[int, int], early: Early, late: Late, control: Control
    ) -> None:
        self._capacities, self._early, self._late = capacities, early, late
        self._control = control
        self._tops = (*capacities, min(sum(capacities), early[2].demand.reach(1e-12)))
        shape = tuple(top + 1 for top in self._tops)
        fares = (
            sale.fare * n for sale, n in zip(early, np.indices(shape, sparse=True), strict=True)
        )
        self._earned = later_revenues(control, capacities, shape) + sum(fares)
        self._requests = Poisson(sum(mean_demands(early)))
        self.revenue = cache(self._revenue)

    def admission(self, limits: Limits) -> Admission:
        """Returns the rule of these limits."""
        shape = tuple(limit + 1 for limit in limits)
        return Admission(shape, ASSIGNED_LATER, as_bits(_opens(limits, *np.indices(shape)))[None])

    def _revenue(self, limits: Limits) -> float:
        """Returns the expected revenue of both periods under these limits.

        While all is open, sales are the three demands. Only the few other states need following.
        """
        limits = (*limits[:2], min(limits[2], self._tops[2]))
        earned = self._earned[tuple(slice(limit + 1) for limit in limits)]
        first, second, flexible = np.ix_(*map(range, earned.shape))
        is_open = _opens(limits, first, second, flexible)[2]
        chances = [sale.demand.pmf(n) for sale, n in zip(self._early, limits, strict=True)]
        revenue = float(chances[0] @ (earned * is_open @ chances[2]) @ chances[1])
        fits = first + second + flexible <= limits[0] + limits[1]
        states = np.array(np.nonzero(~is_open & fits))
        return revenue + float(self._endings(limits, states) @ earned[tuple(states)])

    def _endings(self, limits: Limits, states: Integers) -> Floats:
        """Returns the chance of ending in each of the `states` in which a product has closed."""
        shares = np.array(mean_demands(self._early))[:, None] / (self._requests.mean or 1.0)
        shape, sold = tuple(limit + 1 for limit in limits), states.sum(axis=0)
        numbers, steps = np.ravel_multi_index(tuple(states), shape), np.eye(3, dtype=int)[..., None]
        following = [
            np.searchsorted(numbers, np.ravel_multi_index(tuple(states + step * is_open), shape))
            for step, is_open in zip(steps, _opens(limits, *states), strict=True)
        ]
        # Of the orders of requests that lead to a state, some find all open until the last one.
        orders = gammaln(sold + 1) + (xlogy(states, shares) - gammaln(states + 1)).sum(axis=0)
        last = sum(
            n * _opens(limits, *(states - step))[2] for n, step in zip(states, steps, strict=True)
        )
        entering = np.exp(orders) * np.where(sold, last / np.maximum(sold, 1), 1.0)
        now, endings = np.zeros((2, len(sold)))
        for requests, chance in enumerate(self._requests.capped(self._requests.reach(1e-13))):
            now += entering * (sold == requests)
            endings += chance * now
            now[:] = np.bincount(np.ravel(following), (shares * now).ravel(), len(sold))
        return np.asarray(endings)

    def best(self, fixed: Fixed) -> Limits:
        """Returns the best limits that a local search finds, among those that agree with `fixed`.

        It starts from Littlewood's limits, and from the best separate limits with the flexible
        ticket's seats given to either flight.
        """
        market = self._capacities, self._early, self._late
        first, second, flexible = FirstPeriod(*market, self._control).exact([None] * 3)
        starts = [
            (*littlewood_limits(*market)[:2], flexible),
            (first + flexible, second, flexible),
            (first, second + flexible, flexible),
        ]
        return max((self._climbed(start, fixed) for start in starts), key=self.revenue)

    def _climbed(self, start: Limits, fixed: Fixed) -> Limits:
        """Returns limits that no neighbour beats, reached by ever shorter steps from `start`."""

        def moved(limits: Limits, direction: tuple[int, ...], step: int) -> Limits:
            return tuple(
                min(max(limit + step * along, 0), top) if held is None else held
                for limit, along, top, held in zip(
                    limits, direction, self._tops, fixed, strict=True
                )
            )

        directions = sorted(product((0, 1, -1), repeat=3), key=np.count_nonzero)
        best, step = moved(start, directions[0], 0), max(sum(self._capacities) // 16, 2)
        while step:
            nearby = (moved(best, direction, step) for direction in directions[1:])
            better = (each for each in nearby if improves(self.revenue(each), self.revenue(best)))
            if found := next(better, None):
                best = found
            else:
                step //= 2
        return best
