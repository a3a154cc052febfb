"""The best initial booking limit L when it is revised once.

If high-fare demand before the reset exceeds trigger * (capacity - L), the limit falls to down * L
and any low-fare bookings beyond that are recalled. Otherwise it rises to up * L. Revenue is not
concave in L, so every limit is tried. The source is a thesis summary on continuous-time seat
control with up-down resets.
"""

from dataclasses import dataclass

import numpy as np

from callrm.models.protocol import Result, percent_gain
from callrm.models.reset.market import ResetMarket
from callrm.models.reset.problem import ResetProblem, Rule
from callrm.probability import Floats

_LIMITS_AT_ONCE = 100


@dataclass(frozen=True)
class ResetResult(Result):
    booking_limit: int
    expected_revenue: float
    base_booking_limit: int
    base_revenue: float
    """The revenue of the classical model, without a reset."""
    gain: float
    gain_pct: float | None
    down_probability: float
    flight_spill: float
    passenger_spill: float
    base_flight_spill: float
    base_passenger_spill: float
    trigger: float = 1.0
    down: float = 1.0
    up: float = 1.0

    @property
    def rule(self) -> Rule:
        return Rule(self.trigger, self.down, self.up)


def revenue_by_limit(market: ResetMarket, most: int) -> Floats:
    """Returns the expected revenue at each initial limit from 0 to `most`."""
    pieces = np.array_split(np.arange(most + 1.0), most // _LIMITS_AT_ONCE + 1)
    return np.concatenate(list(map(market.revenues, pieces)))


def _smallest_best(revenues: Floats) -> int:
    """Returns the smallest limit whose revenue ties with the highest."""
    return int(np.argmax(revenues >= revenues.max() - 1e-11 * abs(revenues.max())))


def solve(problem: ResetProblem) -> ResetResult:
    """Returns the best limit, or that of `problem.policy`, beside the classical one."""
    limit, rule = problem.policy.booking_limit, problem.reset.mildest
    if "auto" in vars(problem.reset).values():
        from callrm.models.reset.rule_search import best_rule

        limit, rule = best_rule(problem)
    market, classical = ResetMarket(problem, rule), ResetMarket(problem, None)
    if limit is None:
        limit = _smallest_best(revenue_by_limit(market, problem.highest_limit))
    base_limit = _smallest_best(revenue_by_limit(classical, problem.capacity))
    revenue, base_revenue = market.revenue(limit), classical.revenue(base_limit)
    (flights, spilled), (base_flights, base_spilled) = (
        market.spills(limit),
        classical.spills(base_limit),
    )
    demand = market.high.mean() if market.high.correlated else market.high.plain_sum.mean
    per_request = 1 / demand if demand > 1e-6 else 0.0
    return ResetResult(
        booking_limit=limit,
        expected_revenue=revenue,
        base_booking_limit=base_limit,
        base_revenue=base_revenue,
        gain=revenue - base_revenue,
        gain_pct=percent_gain(revenue, base_revenue),
        down_probability=market.down_probability(limit),
        flight_spill=flights,
        passenger_spill=spilled * per_request,
        base_flight_spill=base_flights,
        base_passenger_spill=base_spilled * per_request,
        **rule._asdict(),
    )
