"""The three limits of the first period (section 2.4)."""

from collections.abc import Sequence

import numpy as np

from callrm.models.flexible.market import Early, Late
from callrm.models.flexible.static import Control
from callrm.probability import Floats, Integers
from callrm.probability.search import improves, seats_to_open

Limits = tuple[int, ...]
"""On the low fare of each flight, then on the flexible product."""
Fixed = Sequence[int | None]

_NEGLIGIBLE = 1e-16


def littlewood_limits(capacities: tuple[int, int], early: Early, late: Late) -> Limits:
    """The best limits without a flexible product, which bound those with one (Proposition 1)."""
    limits = (
        seats_to_open(low.fare - high.marginal_revenues(seats)[::-1], low.fare) if low.fare else 0
        for seats, low, high in zip(capacities, early, late, strict=False)
    )
    return (*limits, 0)


class FirstPeriod:
    def __init__(
        self, capacities: tuple[int, int], early: Early, late: Late, control: Control
    ) -> None:
        self._capacities, self._early, self._control = capacities, early, control
        self._total = sum(capacities)
        flexible = self._total if early[2].fare else 0
        self._bounds = (*littlewood_limits(capacities, early, late)[:2], flexible)
        self._asked = [sale.demand.at_least(np.arange(self._total + 2)) for sale in early]

    def _earned(self, first: int, second: Integers, flexible: Integers) -> Floats:
        """Both periods' revenue after these first-period sales, at [second, flexible]."""
        left = self._capacities[0] - first, self._capacities[1] - second[:, None]
        fares = [sale.fare for sale in self._early]
        later = self._control.value(*left, flexible)
        return later + (fares[0] * first + fares[1] * second[:, None]) + fares[2] * flexible

    def _sales(self, product: int, limit: int) -> tuple[Integers, Floats]:
        """The sales that can happen under a limit, and their chances."""
        chances = -np.diff(self._asked[product][: limit + 1], append=0.0)
        possible = np.flatnonzero(chances > _NEGLIGIBLE)
        return possible, chances[possible]

    def revenue(self, limits: Limits) -> float:
        firsts, (second, across), (flexible, along) = map(self._sales, range(3), limits)
        return sum(
            float(chance * (across @ self._earned(first, second, flexible) @ along))
            for first, chance in zip(*firsts, strict=True)
        )

    def if_all_sell(self, product: int, limits: Limits, most: int) -> Floats:
        """Expected revenue when one product sells exactly 0, 1 ... `most`."""
        sales = list(map(self._sales, range(3), limits))
        sales[product] = np.arange(most + 1), np.zeros(0)
        (firsts, chances), (second, across), (flexible, along) = sales
        slabs = (self._earned(first, second, flexible) for first in firsts)
        means = [slab @ along if product == 1 else across @ slab for slab in slabs]
        return np.array(means) @ along if product == 0 else chances @ np.array(means)

    def room(self, product: int, limits: Limits) -> int:
        """The highest limit that is worth trying and that fits beside the other two."""
        return min(self._bounds[product], self._total - sum(limits) + limits[product])

    def _reopened(self, product: int, limits: Limits, most: int) -> Limits:
        """With one limit at the last seat whose margin, if asked for, is not negative."""
        margins = np.diff(self.if_all_sell(product, limits, most))
        limit = seats_to_open(margins, 1000 * self._early[product].fare)
        return (*limits[:product], limit, *limits[product + 1 :])

    def exact(self, fixed: Fixed) -> Limits:
        """The best of all limits, from a table that is built one slab at a time."""
        # Beyond the reach of its demand, a limit changes nothing.
        reaches = [int((asked > _NEGLIGIBLE).sum()) - 1 for asked in self._asked]
        options = [
            np.arange(min(bound, reach) + 1) if limit is None else np.array([limit])
            for bound, reach, limit in zip(self._bounds, reaches, fixed, strict=True)
        ]
        rows = [np.minimum(option, reach) for option, reach in zip(options, reaches, strict=True)]
        second, flexible = (np.arange(row[-1] + 1) for row in rows[1:])
        others = options[1][:, None] + options[2]
        best: float = -np.inf
        limits = tuple(int(option[0]) for option in options)
        mean: Floats = np.zeros((1, 1))
        before = mean
        for first in range(rows[0][-1] + 1):
            slab = self._earned(first, second, flexible)
            mean, before = mean + self._asked[0][first] * (slab - before), slab
            if first < rows[0][0]:
                continue
            table = self._capped(self._capped(mean, 1)[rows[1]].T, 2)[rows[2]].T
            limit = int(options[0][first - rows[0][0]])
            table[others > self._total - limit] = -np.inf
            row, column = np.unravel_index(table.argmax(), table.shape)
            if table[row, column] > best:
                best = float(table[row, column])
                limits = limit, int(options[1][row]), int(options[2][column])
        return self._settled(limits, fixed, best)

    def _capped(self, values: Floats, product: int) -> Floats:
        """From values by sales along the first axis to their expectations by limit."""
        steps = np.diff(values, axis=0, prepend=0.0)
        steps *= self._asked[product][: len(values), None]
        return steps.cumsum(axis=0)

    def _settled(self, limits: Limits, fixed: Fixed, revenue: float) -> Limits:
        """Where a limit almost never binds, its margin decides and not rounding error."""
        for product, limit in enumerate(fixed):
            if limit is None and self._asked[product][limits[product] + 1] < 1e-9:
                settled = self._reopened(product, limits, self.room(product, limits))
                if settled != limits and not improves(revenue, self.revenue(settled)):
                    limits = settled
        return limits

    def heuristic(self, fixed: Fixed) -> Limits:
        """From Proposition 1's bounds, raise the flexible limit and lower the others in turn."""
        limits = tuple(limit or 0 for limit in fixed)
        for flight in (0, 1):
            if fixed[flight] is None:
                limits = (*limits[:flight], self.room(flight, limits), *limits[flight + 1 :])
        while True:
            before = limits
            if fixed[2] is None:
                limits = max(limits, self._reopened(2, limits, self.room(2, limits)))
            for flight in (0, 1):
                if fixed[flight] is None:
                    limits = self._reopened(flight, limits, limits[flight])
            if limits == before:
                return limits
