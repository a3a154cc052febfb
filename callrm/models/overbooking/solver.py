"""The best limit on bookings and recall price against no-shows.

Each show pays the fare f, a no-show what is not refunded of it, each denied boarding costs B, and
each call costs p:

    revenue = f (shows + calls made in advance + (1 - refund) no-shows) - p calls - B denied.

If the flight is cancelled, every booking pays f and gets p if callable, else B. The source is
section 5.2 of Gallego, Kou and Phillips (2004), whose formula lets a no-show free a seat.
"""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from callrm.errors import SolveError
from callrm.models.overbooking import shows
from callrm.models.overbooking.problem import OverbookingProblem
from callrm.models.protocol import Result, percent_gain
from callrm.probability import Floats, running_total
from callrm.probability.counts import Counts
from callrm.probability.search import Grid, best_of_limits, choose_policy

_MOST_BOOKINGS = {"at_gate": 2_000_000, "in_advance": 3_000}


@dataclass(frozen=True)
class OverbookingResult(Result):
    booking_limit: int
    recall_price: float | None
    participation: float
    expected_revenue: float
    base_booking_limit: int
    base_revenue: float
    gain: float
    gain_pct: float | None
    expected_calls: float
    """The expected calls on a flight that operates. So are the denied boardings."""
    call_probability: float | None
    expected_denied: float
    base_expected_denied: float


class OverbookingCurve:
    """One offer's expectations by booking limit, for as many limits as turn out to matter."""

    def __init__(
        self,
        problem: OverbookingProblem,
        demand: Counts,
        price: float,
        participation: float,
        plan: shows.Holders | None = None,
    ) -> None:
        self._problem, self._demand, self._price = problem, demand, price
        self.holders = shows.sort_holders(problem, participation)
        self._plan = plan or self.holders
        self._reach = demand.reach()
        enough = max(self._reach, 3 * problem.capacity + 50)
        self._fill(min(int(1.1 * problem.capacity / max(problem.usual_rate, 0.01)) + 15, enough))
        while self._margins[-1] > 1e-12 * problem.denied_boarding_cost and self.most < enough:
            self._fill(min(3 * self.most // 2, enough))
        self.best_limit = best_of_limits(self._margins, self._revenue, problem.denied_boarding_cost)

    def _fill(self, most: int) -> None:
        """Computes the events, margins and revenues for all limits up to `most`."""
        problem, share = self._problem, self.holders.participation
        calls = problem.calls if share else "at_gate"
        if most > _MOST_BOOKINGS[calls]:
            limit = f"{_MOST_BOOKINGS[calls]:,}"
            raise SolveError(
                f"this needs more bookings than the {limit} that callrm can handle with "
                f"calls: {calls}"
            )
        if calls == "at_gate":
            self._events = shows.at_gate(problem, self.holders, most)
        else:
            self._events = shows.in_advance(problem, self.holders, self._price, most, self._plan)
        fare, cost, cancelled = (
            problem.fare,
            problem.denied_boarding_cost,
            problem.cancellation_probability,
        )
        paid, called, denied = self._events
        flown = np.diff(fare * paid - self._price * called - cost * denied)
        grounded = fare - share * self._price - (1 - share) * cost
        self.most = most
        self._margins = (1 - cancelled) * flown + cancelled * grounded
        self._asked = self._demand.at_least(np.arange(1, most + 1))
        self._revenue = running_total(self._asked * self._margins)

    def _index(self, limit: int) -> int:
        """Returns where the arrays hold a limit, after extending them if that is needed."""
        if (needed := min(limit, self._reach)) > self.most:
            self._fill(needed)
        return min(limit, self.most)

    def revenue(self, limit: int) -> float:
        index = self._index(limit)
        return float(self._revenue[index])

    def events(self, limit: int) -> tuple[float, float, float]:
        """Returns the expected bookings, calls and denied boardings."""
        index = self._index(limit)

        def expected(values: Floats) -> float:
            return max(float(self._asked[:index] @ np.diff(values)[:index]), 0.0)

        bookings = float(self._asked[:index].sum())
        return bookings, expected(self._events.calls), expected(self._events.denied)


def offering(problem: OverbookingProblem, price: float | None) -> OverbookingCurve:
    """Returns the curve at a recall price, or without callables if the price is None."""
    if price is None:
        return OverbookingCurve(problem, problem.counts(), problem.denied_boarding_cost, 0.0)
    share = problem.participation_at(problem.fare).share(price)
    return OverbookingCurve(problem, problem.counts(), price, share)


def price_grid(problem: OverbookingProblem) -> Grid:
    if not problem.can_be_called:
        return []
    return problem.participation_at(problem.fare).grid(problem.fare, problem.denied_boarding_cost)


def solve(problem: OverbookingProblem) -> OverbookingResult:
    """Returns the best policy that agrees with `problem.policy`, beside plain overbooking."""
    curve = cache(partial(offering, problem))
    base, fixed = curve(None), problem.policy
    limit, price = choose_policy(
        lambda limit, price: curve(price).revenue(limit),
        lambda price: curve(price).best_limit,
        price_grid(problem),
        _MOST_BOOKINGS["at_gate"],
        fixed.booking_limit,
        fixed.recall_price,
    )
    chosen = curve(price)
    revenue, base_revenue = chosen.revenue(limit), base.revenue(base.best_limit)
    bookings, calls, denied = chosen.events(limit)
    callables = bookings * chosen.holders.participation
    return OverbookingResult(
        booking_limit=limit,
        recall_price=price,
        participation=chosen.holders.participation,
        expected_revenue=revenue,
        base_booking_limit=base.best_limit,
        base_revenue=base_revenue,
        gain=revenue - base_revenue,
        gain_pct=percent_gain(revenue, base_revenue),
        expected_calls=calls,
        call_probability=calls / callables if callables else None,
        expected_denied=denied,
        base_expected_denied=base.events(base.best_limit)[2],
    )
