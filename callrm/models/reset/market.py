"""Expected revenue and spill at one booking limit, by quadrature.

Low-fare sales S and high-fare demand D are independent once the direction of the reset is known.
So the seat at position u earns the low fare if S > u, and then displaces the high fare if
D > capacity - u. Both chances are closed forms, which leaves one integral over u.
"""

from collections.abc import Callable
from copy import copy
from typing import NamedTuple

import numpy as np
from scipy import special

from callrm.models.reset.problem import ResetProblem, Rule
from callrm.models.reset.totals import Totals
from callrm.probability import Floats
from callrm.probability.gaussian import excess
from callrm.probability.prices import Normal
from callrm.probability.quadrature import panels

_Tail = Callable[[Floats], Floats]


class Branch(NamedTuple):
    """One way that the reset can go."""

    chance: float
    cap: float
    sells: _Tail
    """P(S > u), below the cap."""
    wanted: _Tail
    """P(D > x, and the reset goes this way)."""
    counted: _Tail
    """The same, for the flights that count towards the flight spill."""
    edges: Floats


class Market:
    """Without a `rule`, the base: no reset, and correlated periods whatever the problem says."""

    def __init__(self, problem: ResetProblem, rule: Rule | None) -> None:
        classical = rule is None
        self._problem, self._classical, self._rule = problem, classical, rule or Rule(1.0, 1.0, 1.0)
        timing = problem.reset.time, problem.horizon, classical or problem.periods == "correlated"
        self.high = Totals.of(problem.high.rate, problem.high.late_rate, *timing)
        rate = problem.low.rate
        self.low = Totals.of(rate, problem.low.late_rate, *timing) if rate else None
        levels, weights = panels(self.high.landmarks(0.0), 0.0, problem.capacity)
        self._high_sales_alone = float(weights @ self.high.above(levels))

    def under(self, rule: Rule) -> "Market":
        other = copy(self)
        other._rule = rule
        return other

    def threshold(self, limit: int) -> float:
        return self._rule.trigger * (self._problem.capacity - limit)

    def down_probability(self, limit: int) -> float:
        return float(self.high.first.above(self.threshold(limit)))

    def _sells(self, keep: float | None) -> _Tail:
        low = self.low

        def tail(seats: Floats) -> Floats:
            if low is None:
                return np.ones_like(seats)
            chances = low.above(seats)
            if keep is not None:
                # Past what is kept from the first period, the second must bring the rest.
                cut = np.full(len(seats), True) if low.correlated else seats >= keep
                chances[cut] = low.swapped.above_with_first(seats[cut], seats[cut] - keep)
            return chances

        return tail

    def _branches(self, limit: int) -> list[Branch]:
        high, low, reset = self.high, self.low, self._rule
        threshold = self.threshold(limit)
        shared = [self._problem.capacity - high.landmarks(threshold)]

        def edges(keep: float) -> Floats:
            own = [low.landmarks(keep), keep + low.second.landmarks] if low else []
            return np.concatenate(shared + own)

        if self._classical:
            return [Branch(1.0, limit, self._sells(None), high.above, high.above, edges(limit))]

        def down(level: Floats) -> Floats:
            return high.above_with_first(level, threshold)

        def up(level: Floats) -> Floats:
            return high.above(level) - down(level)

        def up_from_zero(level: Floats) -> Floats:
            return high.above_with_first(level, -1e-7) - down(level)

        chance, lowered = self.down_probability(limit), reset.down * limit
        counted = up if high.correlated else up_from_zero
        return [
            Branch(chance, lowered, self._sells(lowered), down, down, edges(lowered)),
            Branch(1 - chance, reset.up * limit, self._sells(limit), up, counted, edges(limit)),
        ]

    def _sales(self, limit: int) -> tuple[float, float]:
        """Expected low-fare and high-fare sales."""
        low, high = 0.0, self._high_sales_alone
        for branch in self._branches(limit):
            seats, weights = panels(branch.edges, 0.0, branch.cap)
            weights *= branch.sells(seats)
            low += branch.chance * float(weights.sum())
            high -= float(weights @ branch.wanted(self._problem.capacity - seats))
        return low, high

    def revenue(self, limit: int, participation: float | None = None) -> float:
        problem = self._problem
        low, high = self._sales(limit)
        revenue = problem.low.fare * low + problem.high.fare * high
        if self._classical or problem.recall == "free":
            return revenue
        payment = problem.recall_price if problem.recall == "callable" else problem.compensation
        paid = self._paid_recalls(
            limit, problem.grant_share if participation is None else participation
        )
        return revenue - self.down_probability(limit) * ((payment or 0.0) - problem.low.fare) * paid

    def _paid_recalls(self, limit: int, share: float) -> float:
        """How many of the bookings that a downward reset cancels get more than their fare."""
        kept, sold, chances = self._rule.down * limit, np.array([float(limit)]), np.ones(1)
        if self.low:
            first = self.low.first
            # Whole customers make the payments jump or bend at whole numbers of sales and recalls.
            whole = np.arange(limit + 1.0)
            edges = np.concatenate((whole, kept + whole, first.landmarks))
            span = max(kept, first.landmarks[0]), min(limit, first.landmarks[-1])
            inside, weights = panels(edges, *span, order=6)
            density = Normal(first.mean, first.sd).density(inside)
            sold, chances = (
                np.append(inside, limit),
                np.append(weights * density, first.above(limit)),
            )
        cancelled = np.maximum(sold - kept, 0.0)
        if self._problem.recall == "callable":
            cancelled = _callable_among(sold, cancelled, share, self.high.correlated)
        return float(chances @ cancelled)

    def spills(self, limit: int) -> tuple[float, float]:
        """The chance that some high-fare demand is turned away, and the demand turned away."""
        capacity, flights = self._problem.capacity, 0.0
        for branch in self._branches(limit):
            # The chance of sales between two close points, times the chance of a spill there.
            points = np.concatenate(
                (branch.edges, branch.edges - 1e-6, np.linspace(0, branch.cap, 4000))
            )
            points = np.unique(points.clip(0.0, branch.cap))
            chances = -np.diff(branch.sells(points), prepend=1.0, append=0.0)
            sales = np.concatenate(([0.0], (points[1:] + points[:-1]) / 2, [branch.cap]))
            flights += float(chances @ branch.counted(capacity - sales))
        return min(max(flights, 0.0), 1.0), max(self.high.mean() - self._sales(limit)[1], 0.0)


def _callable_among(sold: Floats, cancelled: Floats, share: float, is_binomial: bool) -> Floats:
    """E min(H, cancelled), where H of the `sold` tickets are callable."""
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
