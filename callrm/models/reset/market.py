"""Expected revenue and spill at given booking limits, by quadrature.

Low-fare sales S and high-fare demand D are independent once the direction of the reset is known.
So the seat at position u earns the low fare if S > u, and then displaces the high fare if
D > capacity - u. Both chances are closed forms, which leaves one integral over u.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from callrm.models.reset.problem import ResetProblem, Rule
from callrm.models.reset.totals import PeriodTotals, Total
from callrm.probability import Floats, Integers
from callrm.probability.gaussian import excess
from callrm.probability.prices import Normal
from callrm.probability.quadrature import panels, panels_by_row

_Tail = Callable[[Floats, Integers], Floats]
"""A function that gives a chance at each level, under the limit in the row given with it."""


class Branch(NamedTuple):
    """One way that the reset can go. Arrays have a row for each limit."""

    chance: Floats
    cap: Floats
    sells: _Tail
    """P(S > u), below the cap."""
    wanted: _Tail
    """P(D > x, and the reset goes this way)."""
    counted: _Tail
    """The same chance as `wanted`, for the flights that count towards the flight spill."""
    edges: Floats


class ResetMarket:
    """Sales and revenue under a reset rule.

    Without a rule it is the baseline: no reset, and correlated periods whatever the problem says.
    """

    def __init__(self, problem: ResetProblem, rule: Rule | None) -> None:
        classical = rule is None
        self._problem, self._classical, self._rule = problem, classical, rule or Rule(1.0, 1.0, 1.0)
        timing = problem.reset.time, problem.horizon, classical or problem.periods == "correlated"
        self.high = PeriodTotals.of(problem.high.rate, problem.high.late_rate, *timing)
        rate = problem.low.rate
        self.low = PeriodTotals.of(rate, problem.low.late_rate, *timing) if rate else None
        levels, weights = panels(self.high.landmarks(0.0), 0.0, problem.capacity)
        self._high_sales_alone = float(weights @ self.high.above(levels))

    def threshold(self, limit: int) -> float:
        """Returns the early high-fare demand above which this limit is reset down."""
        return self._rule.trigger * (self._problem.capacity - limit)

    def down_probability(self, limit: int) -> float:
        return float(self.high.first.above(self.threshold(limit)))

    def _sells(self, keeps: Floats | None) -> _Tail:
        """Returns P(S > u), when at most `keeps` of the first period's bookings are kept."""
        low = self.low

        def tail(seats: Floats, rows: Integers) -> Floats:
            if low is None:
                return np.ones_like(seats)
            chances = low.above(seats)
            if keeps is not None:
                # Past what is kept from the first period, the second must bring the rest.
                rest = seats - keeps[rows]
                cut = low.correlated | (rest >= 0)
                chances[cut] = low.swapped.above_with_first(seats[cut], rest[cut])
            return chances

        return tail

    def _branches(self, limits: Floats, rules: Sequence[Rule] = ()) -> list[Branch]:
        """Returns the downward and the upward reset, or one branch for the baseline."""
        high, low = self.high, self.low
        triggers, downs, ups = np.array(rules or [self._rule]).T
        thresholds = triggers * (self._problem.capacity - limits)
        shared = self._problem.capacity - high.landmarks(thresholds)

        def edges(keeps: Floats) -> Floats:
            if low is None:
                return shared
            return np.hstack((shared, low.landmarks(keeps), keeps[:, None] + low.second.landmarks))

        def either(level: Floats, _: Integers) -> Floats:
            return high.above(level)

        if self._classical:
            certain = np.ones(len(limits))
            return [Branch(certain, limits, self._sells(None), either, either, edges(limits))]

        def down(level: Floats, rows: Integers) -> Floats:
            return high.above_with_first(level, thresholds[rows])

        def up(level: Floats, rows: Integers) -> Floats:
            return high.above(level) - down(level, rows)

        def up_from_zero(level: Floats, rows: Integers) -> Floats:
            return high.above_with_first(level, -1e-7) - down(level, rows)

        chances, lowered = high.first.above(thresholds), downs * limits
        counted = up if high.correlated else up_from_zero
        return [
            Branch(chances, lowered, self._sells(lowered), down, down, edges(lowered)),
            Branch(1 - chances, ups * limits, self._sells(limits), up, counted, edges(limits)),
        ]

    def _sales(self, branches: list[Branch]) -> tuple[Floats, Floats]:
        """Returns the expected low-fare and high-fare sales at each limit."""
        count = len(branches[0].cap)
        low, displaced = np.zeros((2, count))
        for branch in branches:
            rows, seats, weights = panels_by_row(branch.edges, branch.cap)
            weights *= branch.sells(seats, rows)
            low += branch.chance * np.bincount(rows, weights, count)
            weights *= branch.wanted(self._problem.capacity - seats, rows)
            displaced += np.bincount(rows, weights, count)
        return low, self._high_sales_alone - displaced

    def revenue(self, limit: int, participation: float | None = None) -> float:
        return float(self.revenues(np.array([float(limit)]), participation)[0])

    def revenues(
        self, limits: Floats, participation: float | None = None, rules: Sequence[Rule] = ()
    ) -> Floats:
        """Returns the expected revenue at each limit, under its own of the `rules` if given."""
        problem, branches = self._problem, self._branches(limits, rules)
        low, high = self._sales(branches)
        revenues: Floats = problem.low.fare * low + problem.high.fare * high
        if self._classical or problem.recall == "free":
            return revenues
        payment = problem.recall_price if problem.recall == "callable" else problem.compensation
        share = problem.grant_share if participation is None else participation
        down = branches[0]
        if self.low:
            pairs = zip(limits, down.cap, strict=True)
            paid = np.array([self._mean_recalls(self.low.first, *pair, share) for pair in pairs])
        else:
            paid = self._recalls(limits, down.cap, share)
        return np.asarray(revenues - down.chance * ((payment or 0.0) - problem.low.fare) * paid)

    def _recalls(self, sold: Floats, kept: Floats | float, share: float) -> Floats:
        """Returns how many bookings that a downward reset cancels get more than their fare."""
        cancelled: Floats = np.maximum(sold - kept, 0.0)
        if self._problem.recall != "callable":
            return cancelled
        return _callable_among(sold, cancelled, share, self.high.correlated)

    def _mean_recalls(self, first: Total, limit: float, kept: float, share: float) -> float:
        """Returns the mean of `_recalls` over the low-fare demand of the `first` period."""
        # Whole customers make the payments jump or bend at whole numbers of sales and recalls.
        whole = np.arange(limit + 1.0)
        edges = np.concatenate((whole, kept + whole, first.landmarks))
        span = max(kept, first.landmarks[0]), min(limit, first.landmarks[-1])
        sold, weights = panels(edges, *span, order=6)
        weights *= Normal(first.mean, first.sd).density(sold)
        chances = np.append(weights, first.above(limit))
        return float(chances @ self._recalls(np.append(sold, limit), kept, share))

    def spills(self, limit: int) -> tuple[float, float]:
        """The chance that some high-fare demand is turned away, and the demand turned away."""
        branches, flights = self._branches(np.array([float(limit)])), 0.0
        row = np.zeros(1, int)
        for branch in branches:
            # The chance of sales between two close points, times the chance of a spill there.
            edges, cap = branch.edges[0], branch.cap[0]
            points = np.concatenate((edges, edges - 1e-6, np.linspace(0, cap, 4000)))
            points = np.unique(points.clip(0.0, cap))
            chances = -np.diff(branch.sells(points, row), prepend=1.0, append=0.0)
            sales = np.concatenate(([0.0], (points[1:] + points[:-1]) / 2, [cap]))
            flights += float(chances @ branch.counted(self._problem.capacity - sales, row))
        spilled = self.high.mean() - float(self._sales(branches)[1][0])
        return min(max(flights, 0.0), 1.0), max(spilled, 0.0)


def _callable_among(sold: Floats, cancelled: Floats, share: float, is_binomial: bool) -> Floats:
    """Returns E min(H, cancelled), where H of the `sold` tickets are callable."""
    if not is_binomial:
        spread = np.sqrt(share * (1 - share) * sold) + 1e-9
        return np.asarray(
            excess(share * sold, spread, 0.0) - excess(share * sold, spread, cancelled)
        )
    trials = np.floor(sold + 1e-7).astype(int)
    whole = np.minimum(np.floor(cancelled).astype(int), trials)
    # E [H; H <= k] is n * share * P(Binomial(n - 1) < k).
    fewer = 1 - special.bdtrc(whole - 1, np.maximum(trials - 1, 0), share)
    return np.asarray(trials * share * fewer + cancelled * special.bdtrc(whole, trials, share))
