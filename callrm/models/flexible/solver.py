"""The best limits, and the best flexible fare, for two flights over two periods.

In the first period the airline sells each flight's low fare and the flexible product, up to
three limits whose sum fits the two flights. In the second it sells only high fares, and must
keep a seat on either flight for each flexible passenger. The source is Gallego and Phillips,
"Revenue Management of Flexible Products", M&SOM 6(4), 2004.
"""

import math
from dataclasses import dataclass, field
from functools import cache, partial

import numpy as np

from callrm.models.flexible.admission import Admission
from callrm.models.flexible.choice import highest_useful_fare, split_buyers
from callrm.models.flexible.dynamic import Dynamic
from callrm.models.flexible.early_dynamic import EarlyDynamic
from callrm.models.flexible.fare_cut import best_cut
from callrm.models.flexible.first_period import FirstPeriod, Limits, littlewood_limits
from callrm.models.flexible.market import Late, early_sales, late_sales, mean_demands
from callrm.models.flexible.nesting import Nesting
from callrm.models.flexible.problem import FlexibleProblem
from callrm.models.flexible.static import Static, room
from callrm.models.protocol import Result, percent_gain
from callrm.probability.search import Grid, improves, make_grid, maximize


@dataclass(frozen=True)
class FlexibleResult(Result):
    """The policy. With `booked` it has only the second period's `high_limit` and revenue."""

    flexible_fare: float | None
    limit: dict[str, int]
    """The first period's limits, of which dynamic control has none."""
    high_limit: dict[str, int]
    expected_revenue: float
    base_revenue: float | None
    gain: float | None
    gain_pct: float | None
    base_limit: dict[str, int]
    demand: dict[str, float]
    """The first period's mean demands."""
    induced_demand: float | None
    cannibalized_demand: float | None
    fare_cut_gain: float | None = None
    """The most that lower low fares gain without flexibles, if there is a `choice`."""
    cut_fare: dict[str, float | None] = field(default_factory=dict)


def make_control(problem: FlexibleProblem, truth: Late | None = None) -> Static | Dynamic:
    """Returns the second period's control, which earns from `truth` if that is given."""
    late = late_sales(problem)
    # Assigning flights as the period starts is the same as setting static limits.
    if problem.control == "dynamic" and problem.notice < 1:
        return Dynamic(problem.capacities, late, problem.intervals, truth, problem.notice)
    cost = problem.denied_boarding_cost if problem.control == "overbooking" else None
    return Static(problem.capacities, late, cost, truth)


class FlexiblePlanner:
    """The first period at any flexible fare. A fare of None means no flexible product."""

    def __init__(self, problem: FlexibleProblem) -> None:
        self._problem, self._late = problem, late_sales(problem)
        self._control = make_control(problem)
        # With nobody to place, every control sells whatever seats are left.
        self._plain = Static(problem.capacities, self._late, None)
        self._fixed = [problem.policy.get(f"limit_{name}") for name in problem.names()]
        self.best = cache(self._best)

    def period(self, fare: float | None, has_flexible: bool = True) -> FirstPeriod:
        """Returns the first period at a flexible fare, ready to score or choose limits."""
        control = self._control if fare and has_flexible else self._plain
        return FirstPeriod(
            self._problem.capacities, early_sales(self._problem, fare), self._late, control
        )

    def by_request(self, fare: float | None) -> Nesting | EarlyDynamic | None:
        """Returns the first period at a flexible fare, unless separate limits control it."""
        problem = self._problem
        if fare is None or problem.early_control == "limits":
            return None
        market = problem.capacities, early_sales(problem, fare), self._late, self._control
        if problem.early_control == "nested":
            return Nesting(*market)
        return EarlyDynamic(*market, problem.assigns_at_booking)

    def revenue(self, fare: float | None, limits: Limits) -> float:
        # With no flexible ticket to sell, nested limits are separate limits.
        if limits[2:] == (0,) or not (period := self.by_request(fare)):
            return self.period(fare, limits[2] > 0).revenue(limits)
        return period.revenue(limits)

    def rounded(self, fare: float | None) -> float:
        """Returns the best revenue at a fare, or the baseline's if only integration parts them."""
        (revenue, limits), base = self.best(fare), self.revenue(None, self.base_limits())
        return base if not limits and math.isclose(revenue, base, rel_tol=1e-6) else revenue

    def base_limits(self) -> Limits:
        return littlewood_limits(
            self._problem.capacities, early_sales(self._problem, None), self._late
        )

    def _best(self, fare: float | None) -> tuple[float, Limits]:
        """Returns the revenue and the limits of the best policy at a flexible fare."""
        if fare is None:
            pairs = zip(self._fixed[:2], self.base_limits(), strict=False)
            limits = (*(base if fixed is None else fixed for fixed, base in pairs), 0)
        elif period := self.by_request(fare):
            limits = period.best(self._fixed)
        elif self._problem.method == "exact":
            limits = self.period(fare).exact(self._fixed)
        else:
            limits = self.period(fare).heuristic(self._fixed)
        return self.revenue(fare, limits), limits

    def fare_grid(self) -> Grid:
        choice = self._problem.choice
        highest = highest_useful_fare(self._problem, choice) if choice else 0.0
        return make_grid(highest / 50, highest, steps=16) if highest > 0 else []

    def best_fare(self) -> float | None:
        """Returns the flexible fare that earns most, or None if none gains anything."""
        if not (grid := self.fare_grid()):
            return None
        peak = maximize(lambda fare: self.best(fare)[0], grid)
        # Revenue has a small peak for each triple of limits, so those nearby get their own fare.
        lowest, highest = grid[0][0], grid[0][-1]
        nearby = np.clip(peak + highest * np.linspace(-0.02, 0.02, 9), lowest, highest).tolist()
        fares = [peak]
        has_limits = self._problem.early_control != "dynamic"
        for limits in dict.fromkeys(self.best(fare)[1] for fare in nearby if has_limits):
            around = make_grid(nearby[0], nearby[-1], steps=2)
            fares.append(maximize(partial(self.revenue, limits=limits), around))
        fare = max(fares, key=lambda fare: self.best(fare)[0])
        is_forced = bool(self._fixed[2])
        return fare if is_forced or improves(self.rounded(fare), self.best(None)[0]) else None


def solve(problem: FlexibleProblem) -> FlexibleResult:
    """The best policy that agrees with `problem.policy`, beside the best without flexibles."""
    if problem.booked is not None:
        return _second_period(problem)
    planner, names = FlexiblePlanner(problem), problem.names()
    given = problem.flexible.fare if problem.flexible else None
    fare = planner.best_fare() if given == "auto" else given
    revenue, limits = planner.rounded(fare), planner.best(fare)[1]
    base_limits = planner.base_limits()
    base_revenue = planner.revenue(None, base_limits)
    split = split_buyers(problem, problem.choice, fare) if problem.choice else None
    demands = mean_demands(early_sales(problem, fare))
    cuts, cut_gain = best_cut(problem, problem.choice) if problem.choice else ((), None)
    return FlexibleResult(
        flexible_fare=fare,
        limit=dict(zip(names, limits, strict=False)),
        high_limit={},
        expected_revenue=revenue,
        base_revenue=base_revenue,
        gain=revenue - base_revenue,
        gain_pct=percent_gain(revenue, base_revenue),
        base_limit=dict(zip(problem.flights, base_limits, strict=False)),
        demand=dict(zip(names, demands, strict=True)),
        induced_demand=split.induced if split else None,
        cannibalized_demand=sum(split.switching) if split else None,
        fare_cut_gain=cut_gain,
        cut_fare={name: cut or None for name, cut in zip(problem.flights, cuts, strict=False)},
    )


def chosen_admission(problem: FlexibleProblem, result: FlexibleResult) -> Admission | None:
    """Returns the first period's rule for each request, unless separate limits control it."""
    period = FlexiblePlanner(problem).by_request(result.flexible_fare)
    return period.admission(tuple(result.limit.values())) if period else None


def seats_left(problem: FlexibleProblem) -> tuple[int, int, int]:
    """Returns the seats left on each flight after `booked`, and the flexible bookings."""
    first, second, flexible = problem.bookings()
    return problem.capacities[0] - first, problem.capacities[1] - second, flexible


def _second_period(problem: FlexibleProblem) -> FlexibleResult:
    """Returns the high-fare limits and their revenue, given the bookings on hand."""
    control, state = make_control(problem), seats_left(problem)
    limits, revenue = [int(n) for n in control.limits(*state)], float(control.value(*state))
    if problem.policy and isinstance(control, Static):
        fixed = [problem.policy.get(f"high_limit_{name}") for name in problem.flights]
        options = [range(n + 1) if f is None else [f] for n, f in zip(state, fixed, strict=False)]
        first, second = (axis.ravel()[::-1] for axis in np.meshgrid(*options))
        earned = control.earnings(first, second, room(*state))
        if problem.control == "static":
            earned[first + second > room(*state)] = -np.inf
        best = earned.argmax()
        limits, revenue = [int(first[best]), int(second[best])], float(earned[best])
    flights = zip(problem.flights.items(), limits, strict=True)
    return FlexibleResult(
        flexible_fare=None,
        limit={},
        high_limit={name: limit if flight.high else 0 for (name, flight), limit in flights},
        expected_revenue=revenue,
        base_revenue=None,
        gain=None,
        gain_pct=None,
        base_limit={},
        demand={},
        induced_demand=None,
        cannibalized_demand=None,
    )
