"""What the chosen policy gains if a forecast is wrong."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from callrm.models.flexible.admission import Admission, later_revenues
from callrm.models.flexible.first_period import FirstPeriod, Limits
from callrm.models.flexible.market import Early, FareDemand, early_sales, late_sales, mean_demands
from callrm.models.flexible.problem import FLEXIBLE, FlexibleProblem
from callrm.models.flexible.solver import (
    FlexiblePlanner,
    FlexibleResult,
    chosen_admission,
    make_control,
    seats_left,
)
from callrm.models.flexible.static import Control, Static, room
from callrm.models.forecasts import THE_CUT, Errors, Forecast, Gains, Path
from callrm.probability.counts import overdispersed

CERTAIN = (
    *("flights.*.capacity", "*.fare", "booked.*", "control", "method", "steps"),
    *("denied_boarding_cost", "policy.*", "flexible.control", "flexible.assign", "flexible.notice"),
)


def forecasts(problem: FlexibleProblem, result: FlexibleResult) -> list[Forecast]:
    words = problem.words
    late, seats = late_sales(problem), problem.capacities
    cut = result.cut_fare if result.fare_cut_gain else None
    cut_limits = FlexiblePlanner(problem.with_low_fares(cut)).base_limits() if cut else ()
    admission = chosen_admission(problem, result)
    by_request = _by_request(admission, problem, result) if admission else None

    def score(truth: FlexibleProblem, widening: float = 1.0) -> Gains:
        true_late = late_sales(truth)
        control = make_control(problem, None if true_late == late else true_late)
        if result.base_revenue is None:
            return {"": _second_period(control, problem, result)}
        plain = Static(seats, late, None, true_late)

        def revenue(early: Early, control: Control, limits: Limits) -> float:
            if widening > 1:
                beta = widening**2 - 1
                early = tuple(FareDemand(f, overdispersed(d.average(), beta)) for f, d in early)
            return FirstPeriod(seats, early, late, control).revenue(limits)

        early = early_sales(truth, result.flexible_fare)
        limits = tuple(result.limit.values())
        revenues = {
            "": by_request(early, control) if by_request else revenue(early, control, limits)
        }
        if cut:
            cheaper = early_sales(truth.with_low_fares(cut), None)
            revenues[THE_CUT] = revenue(cheaper, plain, cut_limits)
        base = revenue(early_sales(truth, None), plain, (*result.base_limit.values(), 0))
        return {key: each - base for key, each in revenues.items()}

    errors, found = Errors(problem, score), []
    sales: dict[str, Path] = {
        f"high-{words.fare} demand on {n}": ("flights", n, "high") for n in problem.flights
    }
    if result.base_revenue is not None:
        sales |= {f"low-{words.fare} demand on {n}": ("flights", n, "low") for n in problem.flights}
        sales["flexible demand"] = (FLEXIBLE,)
    for title, at in sales.items():
        # Control by request knows no demand but Poisson.
        has_spread = problem.control != "dynamic" if at[-1] == "high" else not admission
        found += errors.demand(title, (*at, "demand"), spread=has_spread)
        found += errors.prices(f"willingness to pay in {title}", (*at, "reservation_price"))
    if problem.choice and result.base_revenue is not None:
        found += errors.number("Number of buyers", ("choice", "buyers"))
        if not admission:
            found.append(Forecast("Spread of first-period demand", [], partial(score, problem)))
        for name in problem.flights:
            path = "choice", "willingness_to_pay", name
            found += errors.prices(f"willingness to pay for {name}", path)
        found += errors.number(
            f"Value of knowing the {words.flight}", ("choice", "information_value")
        )
        found += errors.correlation("Correlation of willingness to pay", ("choice", "correlation"))
        title = f"Believed chance of {words.flight} {problem.names()[0]}"
        found += errors.share(title, ("choice", "assignment_probability"))
    return found


def _by_request(
    admission: Admission, problem: FlexibleProblem, result: FlexibleResult
) -> Callable[[Early, Control], float]:
    """Returns a function for what the first period's rule earns from other demands."""
    bookings = lru_cache(maxsize=4)(admission.bookings)

    def played(early: Early, control: Control) -> float:
        later = later_revenues(control, problem.capacities, admission.shape)
        return bookings(tuple(mean_demands(early))).revenue([sale.fare for sale in early], later)

    # Dynamic control earns a little more than its rule does in stages.
    planned = early_sales(problem, result.flexible_fare), make_control(problem)
    excess = result.expected_revenue - played(*planned)
    return lambda early, control: played(early, control) + excess


def _second_period(control: Control, problem: FlexibleProblem, result: FlexibleResult) -> float:
    """Returns what the chosen high-fare limits earn from the control's true demand."""
    state = seats_left(problem)
    if isinstance(control, Static):
        first, second = map(np.array, result.high_limit.values())
        return float(control.earnings(first, second, room(*state)))
    return float(control.value(*state))
