"""Nash booking limits for given offers, and the limits of an alliance."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from callrm.errors import SolveError
from callrm.models.duopoly import lattice
from callrm.models.duopoly.interpolation import TableSurface
from callrm.models.duopoly.market import DuopolyMarket, Pair, Surface, Worth, in_order
from callrm.models.duopoly.problem import DuopolyProblem, Offers
from callrm.models.duopoly.sampled import SampledSurface
from callrm.probability.search import find_root, make_grid, maximize

_SCAN_STEPS = 8
_ROUNDING = 1e-13


class Play(NamedTuple):
    """Both airlines' limits, and what each earns with them."""

    limits: Pair
    revenues: Pair


def surface(problem: DuopolyProblem, offers: Offers, whose: Sequence[int]) -> Surface:
    """Returns the summed revenue of the airlines in `whose`, as a function of both limits."""
    market = DuopolyMarket.of(problem)
    worths = [
        Worth(a.low.fare, a.recall_price, a.high.fare - a.recall_price) if index in whose else None
        for index, a in enumerate(problem.airlines.values())
    ]
    if (step := lattice.step_for(market)) is None:
        return SampledSurface(market, offers, worths)
    tables = lattice.sales_tables(market, step)
    revenue = np.zeros(tables.shape[-2:])
    for own, worth in enumerate(worths):
        high = (lattice.high_sales(calls, offers[1 - own]) for calls in (False, offers[own]))
        for price, kind in zip(worth or (), (lattice.LOW_SALES, *high), strict=False):
            revenue += price * tables[own, kind]
    return TableSurface(revenue, step, market.capacities)


class Game:
    """The game of booking limits, once the offers are known."""

    def __init__(self, problem: DuopolyProblem, offers: Offers) -> None:
        self._name = problem.offer_names()[offers]
        self._capacities = [airline.capacity for airline in problem.airlines.values()]
        self.revenues = revenues = [surface(problem, offers, [airline]) for airline in (0, 1)]
        self._pressed = cache(lambda airline: revenues[airline].peak(airline, 0.0)[0])

    def response(self, airline: int, rival_limit: float, loosely: bool = False) -> float:
        """Returns an airline's best limit against the rival's.

        One that never binds could be anything, yet it decides what the rival would gain by turning
        customers away. So it is set for when it is asked for: as if the rival sold no low fares.
        `loosely` goes as near to that as it can while it ties with the best.
        """
        revenue, pressed = self.revenues[airline], self._pressed(airline)
        limit, best = revenue.peak(airline, rival_limit)
        tie = revenue.precision / 10 if loosely else _ROUNDING

        def surplus(own: float) -> float:
            earned = revenue.at(in_order(airline, own, rival_limit))
            return earned - best + tie * abs(best)

        if surplus(pressed) >= 0:
            return pressed
        return find_root(surplus, pressed, limit, 1e-9) if loosely else limit

    def play(self, limits: Pair) -> Play:
        return Play(limits, (self.revenues[0].at(limits), self.revenues[1].at(limits)))

    def equilibrium(self, fixed: Sequence[float | None] = (None, None)) -> Play:
        """Returns the Nash limits: of several, those most alike as shares of capacity."""
        first, second = fixed
        if first is not None:
            return self.play((first, self.response(1, first) if second is None else second))
        if second is not None:
            return self.play((self.response(0, second), second))
        # Only if no limits are exactly stable may those that merely tie with the best stand in.
        for loosely in (False, True):
            plays = [self.play((x, self.response(1, x, loosely))) for x in self._crossings(loosely)]
            if settled := [play for play in plays if self._is_stable(play)]:
                seats = self._capacities
                return min(
                    settled, key=lambda p: abs(p.limits[0] / seats[0] - p.limits[1] / seats[1])
                )
        raise SolveError(
            f'the booking limits have no pure equilibrium when the offers are "{self._name}", '
            "because a best response jumps. Fix one airline's limit under policy"
        )

    def _crossings(self, loosely: bool) -> list[float]:
        """Returns the first airline's limits that are its response to the rival's response."""
        precision = self.revenues[0].precision

        @cache
        def drift(limit: float) -> float:
            change = self.response(0, self.response(1, limit, loosely), loosely) - limit
            return change if abs(change) > 10 * precision * self._capacities[0] else 0.0

        scan = np.linspace(0.0, self._capacities[0], _SCAN_STEPS + 1).tolist()
        spans = [(a, b) for a, b in pairwise(scan) if drift(a) * drift(b) <= 0]
        return [find_root(drift, *span, precision) for span in spans]

    def _is_stable(self, play: Play) -> bool:
        """Returns whether the first airline is content; the second is, by construction."""
        best = self.revenues[0].peak(0, play.limits[1])[1]
        return best - play.revenues[0] <= self.revenues[0].precision * abs(best)


def alliance(problem: DuopolyProblem) -> Play:
    """Returns the limits that earn the two together the most, when both offer callables."""
    total = surface(problem, (True, True), [0, 1])
    seats = next(iter(problem.airlines.values())).capacity
    # From the top down, so that seats stay open where revenue is flat.
    first = seats - maximize(
        lambda gap: total.peak(1, seats - gap)[1], make_grid(0.0, seats, steps=16)
    )
    return Game(problem, (True, True)).play((first, total.peak(1, first)[0]))
