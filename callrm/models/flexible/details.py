"""The curves and policy tables behind a result."""

import numpy as np

from callrm.models.exhibits import Table
from callrm.models.flexible.choice import split_buyers
from callrm.models.flexible.market import early_sales, tails
from callrm.models.flexible.problem import Choice, FlexibleProblem
from callrm.models.flexible.solver import FlexiblePlanner, FlexibleResult, make_control, seats_left
from callrm.probability import running_total
from callrm.probability.search import curve_points


def details(problem: FlexibleProblem, result: FlexibleResult) -> dict[str, Table]:
    tables = {"second_period_limits": second_period_limits(problem, result)}
    if problem.booked is None and result.flexible_fare:
        tables["revenue_by_flexible_limit"] = revenue_by_flexible_limit(problem, result)
    if problem.booked is None and problem.choice:
        tables["revenue_by_flexible_fare"] = revenue_by_flexible_fare(
            problem, problem.choice, result
        )
    return tables


def second_period_limits(problem: FlexibleProblem, result: FlexibleResult) -> Table:
    """Returns the high-fare limits by flexible bookings, after the likeliest low sales."""
    if problem.booked is not None:
        left = list(seats_left(problem)[:2])
        most = sum(left)
    else:
        *limits, most = result.limit.values()
        lows = zip(
            problem.capacities, early_sales(problem, result.flexible_fare), limits, strict=False
        )
        left = [seats - int(sale.demand.capped(limit).argmax()) for seats, sale, limit in lows]
    held, control = np.arange(most + 1), make_control(problem)
    high_limits = control.limits(left[0], left[1], held)
    return {
        "flexible_bookings": held,
        **{
            f"seats_left_{n}": [seats] * len(held)
            for n, seats in zip(problem.flights, left, strict=True)
        },
        **{
            f"high_limit_{n}": limits
            for n, limits in zip(problem.flights, high_limits, strict=True)
        },
        "second_period_revenue": control.value(left[0], left[1], held),
    }


def revenue_by_flexible_limit(problem: FlexibleProblem, result: FlexibleResult) -> Table:
    """Returns the revenue at each flexible limit, with the other two limits as chosen."""
    period, limits = (
        FlexiblePlanner(problem).period(result.flexible_fare),
        tuple(result.limit.values()),
    )
    most = period.room(2, limits)
    values = period.if_all_sell(2, limits, most)
    asked = tails(early_sales(problem, result.flexible_fare)[2].demand, most)[1:]
    revenue = values[0] + running_total(asked * np.diff(values))
    return {"limit_flexible": range(most + 1), "expected_revenue": revenue}


def revenue_by_flexible_fare(
    problem: FlexibleProblem, choice: Choice, result: FlexibleResult
) -> Table:
    """Returns the revenue and demand at each flexible fare, with its best limits."""
    planner = FlexiblePlanner(problem)
    fares = curve_points(planner.fare_grid(), result.flexible_fare, steps=40)
    splits = [split_buyers(problem, choice, fare) for fare in fares]
    return {
        "flexible_fare": fares,
        "expected_revenue": [planner.best(fare)[0] for fare in fares],
        "induced_demand": [split.induced for split in splits],
        "cannibalized_demand": [sum(split.switching) for split in splits],
        **{
            f"limit_{name}": [planner.best(fare)[1][index] for fare in fares]
            for index, name in enumerate(problem.names())
        },
    }
