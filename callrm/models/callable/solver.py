"""The best booking limit a and recall price p.

Low-fare customers book first, up to a, and each grants the call with probability q = g(p). When
high-fare demand exceeds the free seats, the seller calls tickets at p and resells them:

    R(a, p) = p_L S + p_H min(D_H, c - S + V) - p min((S + D_H - c)+, V),

where S = min(D_L, a) and V ~ Binomial(S, q). The source is Gallego, Kou and Phillips, "Revenue
Management of Callable Products" (2004), equation (1).
"""

from dataclasses import dataclass, field, replace
from math import isclose
from typing import NamedTuple

from callrm.models.callable.beliefs import beliefs_about
from callrm.models.callable.flight import Flight, OfferCurve
from callrm.models.callable.menu import Menu, Rule
from callrm.models.callable.problem import CallableProblem
from callrm.models.protocol import Result, percent_gain
from callrm.probability.search import choose_policy, improves, maximize


@dataclass(frozen=True)
class CallableResult(Result):
    low_fare: float
    high_fare: float
    booking_limit: int | None
    """The booking limit, or None where a menu's rule decides when the low fare closes."""
    recall_price: float | None
    """The recall price, or None where callables gain nothing or the price moves."""
    participation: float
    expected_revenue: float
    base_booking_limit: int
    base_revenue: float
    gain: float
    """The gain over the base policy, whose limit differs, so that a single flight can lose."""
    gain_pct: float | None
    call_gain: float
    """The paper's W: the gain over making no calls at the same limit."""
    expected_calls: float
    call_probability: float | None
    perceived_call_probability: float | None
    load_factor: float
    fare_cut_gain: float | None = None
    """The most that a lower low fare gains without callables, if there is an offer."""
    cut_fare: float | None = None
    gain_over_fixed: float | None = None
    """With a menu, the gain over the best policy with one price, on the menu or not."""
    moving: "MovingPrice | None" = field(default=None, repr=False, compare=False)

    @property
    def limit(self) -> int:
        """The booking limit of a policy that has one."""
        assert self.booking_limit is not None
        return self.booking_limit


class MovingPrice(NamedTuple):
    """The best rule for a menu of recall prices, and the best fixed policy beside it."""

    rule: Rule
    fixed: CallableResult


def solve(problem: CallableProblem) -> CallableResult:
    """Returns the best policy that agrees with `problem.policy`, beside Littlewood's rule."""
    flight = Flight(problem)
    fixed = _with_one_price(flight, problem)
    return _with_menu(flight, problem, fixed) if problem.low.menu else fixed


def _with_menu(flight: Flight, problem: CallableProblem, fixed: CallableResult) -> CallableResult:
    """Returns the best rule for the menu of recall prices."""
    menu, limit = Menu(flight, problem.low.menu), problem.policy.booking_limit
    best = menu.best_rule(limit)
    mean, base = menu.expectations(best), fixed.base_revenue
    # The same policy, added up in another order, must not show a gain or a loss.
    same = (
        each
        for each in (base, fixed.expected_revenue)
        if isclose(each, mean.revenue, rel_tol=1e-12)
    )
    revenue = next(same, mean.revenue)
    return replace(
        fixed,
        booking_limit=limit,
        recall_price=None,
        participation=mean.callables / mean.tickets if mean.tickets else 0.0,
        expected_revenue=revenue,
        gain=revenue - base,
        gain_pct=percent_gain(revenue, base),
        call_gain=mean.call_gain,
        expected_calls=mean.calls,
        call_probability=min(mean.calls / mean.callables, 1.0) if mean.callables else None,
        load_factor=mean.passengers / flight.capacity,
        gain_over_fixed=revenue - fixed.expected_revenue,
        moving=MovingPrice(best, fixed),
    )


def _with_one_price(flight: Flight, problem: CallableProblem) -> CallableResult:
    """Returns the best booking limit and the best recall price for all sales."""
    fixed = problem.policy
    base, beliefs = flight.base(), beliefs_about(flight)
    base_revenue = float(base.revenue[base.best_limit])
    limit, price = choose_policy(
        lambda a, p: float(base.revenue[a]) if p is None else beliefs.revenue(a, p),
        lambda p: base.best_limit if p is None else beliefs.best_limit(p),
        flight.buyers.grid(flight.high_fare),
        flight.capacity,
        fixed.booking_limit,
        fixed.recall_price,
        is_smooth=not (problem.offer or flight.pairs or problem.high.walk_up_share),
    )
    curve, perceived = base, None
    if price is not None:
        perceived = beliefs.perceived(limit, price)
        curve = flight.offering(price, perceived)
    revenue = float(curve.revenue[limit])
    cut_fare, cut_revenue = best_cut(flight) if problem.offer else (None, None)
    return CallableResult(
        low_fare=flight.low_fare,
        high_fare=flight.high_fare,
        booking_limit=limit,
        recall_price=price,
        participation=float(curve.uptake.participation),
        expected_revenue=revenue,
        base_booking_limit=base.best_limit,
        base_revenue=base_revenue,
        gain=revenue - base_revenue,
        gain_pct=percent_gain(revenue, base_revenue),
        call_gain=float(curve.call_gain[limit]),
        expected_calls=float(curve.calls[limit]),
        call_probability=float(curve.call_probability[limit]) if curve.callables[limit] else None,
        perceived_call_probability=perceived if problem.offer else None,
        load_factor=float(curve.passengers[limit]) / flight.capacity,
        fare_cut_gain=None if cut_revenue is None else cut_revenue - base_revenue,
        cut_fare=cut_fare,
    )


def best_cut(flight: Flight) -> tuple[float, float]:
    """Returns the low fare, up to today's, that earns most without callables; and its revenue."""

    def revenue(fare: float) -> float:
        curve = flight.cut_to(fare)
        return float(curve.revenue[curve.best_limit])

    fare = maximize(revenue, flight.buyers.cut_grid())
    fare = fare if improves(revenue(fare), revenue(flight.low_fare)) else flight.low_fare
    return fare, revenue(fare)


def chosen_curve(flight: Flight, result: CallableResult) -> OfferCurve:
    """Returns the offer that a result stands for."""
    if result.recall_price is None:
        return flight.base()
    return flight.offering(result.recall_price, result.perceived_call_probability or 0.0)
