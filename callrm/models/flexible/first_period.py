"""The three limits of the first period (section 2.4)."""

import math
import operator
from collections.abc import Iterator, Sequence

import numpy as np

from callrm.models.flexible.market import Early, Late, tails
from callrm.models.flexible.static import Control
from callrm.probability import Floats, Integers
from callrm.probability.search import improves, seats_to_open

Limits = tuple[int, ...]
"""The booking limits on each flight's low fare, and then on the flexible product."""
Fixed = Sequence[int | None]

_NEGLIGIBLE = 1e-16
_PIECE = 16_000
"""The number of revenues that stay in the processor's cache together."""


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
        self._asked = [tails(sale.demand, self._total + 1) for sale in early]

    def _earned(self, first: int, second: Integers, flexible: Integers) -> Floats:
        """Returns both periods' revenue after these early sales, at [second, flexible]."""
        left = self._capacities[0] - first, self._capacities[1] - second[:, None]
        fares = [sale.fare for sale in self._early]
        later = self._control.value(*left, flexible)
        later += fares[0] * first + fares[1] * second[:, None]
        later += fares[2] * flexible
        return later

    def _sales(self, product: int, limit: int) -> tuple[Integers, Floats]:
        """Returns the sales that can happen under a limit, and their chances."""
        chances = -np.diff(self._asked[product][: limit + 1], append=0.0)
        possible = np.flatnonzero(chances > _NEGLIGIBLE)
        return possible, chances[possible]

    def revenue(self, limits: Limits) -> float:
        """Returns the expected revenue of both periods under these first-period limits."""
        firsts, (second, across), (flexible, along) = map(self._sales, range(3), limits)
        return sum(
            float(chance * (across @ self._earned(first, second, flexible) @ along))
            for first, chance in zip(*firsts, strict=True)
        )

    def if_all_sell(self, product: int, limits: Limits, most: int) -> Floats:
        """Returns the expected revenue when one product sells exactly 0, 1 ... `most`."""
        sales = list(map(self._sales, range(3), limits))
        sales[product] = np.arange(most + 1), np.zeros(0)
        (firsts, chances), (second, across), (flexible, along) = sales
        slabs = (self._earned(first, second, flexible) for first in firsts)
        means = [slab @ along if product == 1 else across @ slab for slab in slabs]
        return np.array(means) @ along if product == 0 else chances @ np.array(means)

    def room(self, product: int, limits: Limits) -> int:
        """Returns the highest limit that is worth trying and that fits beside the other two."""
        return min(self._bounds[product], self._total - sum(limits) + limits[product])

    def _reopened(self, product: int, limits: Limits, most: int) -> Limits:
        """Returns the limits with one product's at its last seat whose margin is not negative."""
        margins = np.diff(self.if_all_sell(product, limits, most))
        limit = seats_to_open(margins, 1000 * self._early[product].fare)
        return (*limits[:product], limit, *limits[product + 1 :])

    def exact(self, fixed: Fixed) -> Limits:
        """Returns the best of all limits that agree with those that are `fixed`."""
        # Beyond the reach of its demand, a limit changes nothing but the room for the others.
        reaches = [int((asked > _NEGLIGIBLE).sum()) - 1 for asked in self._asked]
        tops = [
            min(reach, bound if limit is None else limit)
            for reach, bound, limit in zip(reaches, self._bounds, fixed, strict=True)
        ]
        least = [0 if limit is None else top for limit, top in zip(fixed, tops, strict=True)]
        unused = [(limit or 0) - low for limit, low in zip(fixed, least, strict=True)]
        best, found = -math.inf, least
        for first, seconds, table in self._revenues(tops, self._total - sum(unused)):
            if first >= least[0]:
                table[seconds < least[1]] = table[:, : least[2]] = -np.inf
                row, flexible = divmod(int(table.argmax()), table.shape[1])
                if table[row, flexible] > best:
                    best, found = float(table[row, flexible]), [first, int(seconds[row]), flexible]
        return self._settled(tuple(map(operator.add, found, unused)), fixed, best)

    def _revenues(self, tops: list[int], seats: int) -> Iterator[tuple[int, Integers, Floats]]:
        """The expected revenue of all limits up to `tops` that fit in `seats`, piece by piece.

        Along each axis in turn, E f(min(Y, b)) is a running sum of P(Y = k) f(k), plus
        P(Y > b) f(b). A piece has one first limit, a few second ones and every flexible one.
        """
        exactly = [-np.diff(asked) for asked in self._asked]
        beyond = [asked[1:] for asked in self._asked]
        second_sums = np.zeros((tops[0] + 1, tops[2] + 1))
        height = max(_PIECE // (tops[2] + 1), 1)
        for start in range(0, tops[1] + 1, height):
            seconds = np.arange(start, min(start + height, tops[1] + 1))
            first_sums = np.zeros((len(seconds), tops[2] + 1))
            for first in range(min(tops[0], seats - start) + 1):
                flexible = np.arange(min(tops[2], seats - first - start) + 1)
                fits = slice(len(flexible))
                table = self._earned(first, seconds, flexible)
                first_sums[:, fits] += exactly[0][first] * table
                table = first_sums[:, fits] + beyond[0][first] * table
                sums = second_sums[first, fits] + (exactly[1][seconds, None] * table).cumsum(axis=0)
                second_sums[first, fits] = sums[-1]
                table = sums + beyond[1][seconds, None] * table
                table = (exactly[2][fits] * table).cumsum(axis=1) + beyond[2][fits] * table
                table[seconds[:, None] + flexible > seats - first] = -np.inf
                yield first, seconds, table

    def _settled(self, limits: Limits, fixed: Fixed, revenue: float) -> Limits:
        """Returns the limits with each that almost never binds set by its margin, not rounding."""
        for product, limit in enumerate(fixed):
            if limit is None and self._asked[product][limits[product] + 1] < 1e-9:
                settled = self._reopened(product, limits, self.room(product, limits))
                if settled != limits and not improves(revenue, self.revenue(settled)):
                    limits = settled
        return limits

    def heuristic(self, fixed: Fixed) -> Limits:
        """Returns limits found by raising the flexible one and lowering the others in turn."""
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
