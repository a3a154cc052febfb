"""The curves and policy tables behind a result."""

import numpy as np

from callrm.models.exhibits import Column, Table
from callrm.models.flexible.admission import Admission
from callrm.models.flexible.choice import split_buyers
from callrm.models.flexible.market import early_sales, mean_demands, tails
from callrm.models.flexible.problem import Choice, FlexibleProblem
from callrm.models.flexible.solver import (
    FlexiblePlanner,
    FlexibleResult,
    chosen_admission,
    make_control,
    seats_left,
)
from callrm.probability import running_total
from callrm.probability.search import curve_points


def details(problem: FlexibleProblem, result: FlexibleResult) -> dict[str, Table]:
    if admission := chosen_admission(problem, result):
        tables = _by_request(admission, problem, result)
    else:
        tables = {"second_period_limits": second_period_limits(problem, *_held(problem, result))}
        if problem.booked is None and result.flexible_fare:
            tables["revenue_by_flexible_limit"] = revenue_by_flexible_limit(problem, result)
    # Control by request is too slow to try many fares unasked.
    is_affordable = not admission or (problem.flexible and problem.flexible.fare == "auto")
    if problem.booked is None and problem.choice and is_affordable:
        tables["revenue_by_flexible_fare"] = revenue_by_flexible_fare(
            problem, problem.choice, result
        )
    return tables


def _by_request(
    admission: Admission, problem: FlexibleProblem, result: FlexibleResult
) -> dict[str, Table]:
    """Returns the tables of a first period under nested limits or dynamic control."""
    chances = admission.bookings(mean_demands(early_sales(problem, result.flexible_fare))).chances
    counts = [chances.sum(axis=others) for others in ((1, 2), (0, 2), (0, 1))]
    left = [seats - int(n.argmax()) for seats, n in zip(problem.capacities, counts, strict=False)]
    most = max(admission.shape)
    tables: dict[str, Table] = {
        "second_period_limits": second_period_limits(
            problem, left, min(len(counts[2]) - 1, sum(left))
        ),
        "first_period_bookings": {
            "bookings": range(most),
            **{
                f"probability_{name}": np.pad(each, (0, most - len(each)))
                for name, each in zip(problem.names(), counts, strict=True)
            },
        },
    }
    if problem.early_control == "dynamic":
        tables["first_period_rule"] = first_period_rule(admission, problem)
    return tables


def first_period_rule(admission: Admission, problem: FlexibleProblem) -> Table:
    """Returns what is open in the middle of each tenth of the period, by the bookings so far."""
    times = np.arange(1, 20, 2) / 20
    opens = admission.opens[(times * len(admission.opens)).astype(int)].reshape(
        -1, *admission.shape
    )
    fits = np.indices(admission.shape).sum(axis=0) <= sum(problem.capacities)
    # Each row covers a run of flexible bookings with the same decisions.
    changes, edge = opens[..., 1:] != opens[..., :-1], [(0, 0)] * 3
    starts = fits & np.pad(changes, [*edge, (1, 0)], constant_values=True)
    ends = fits & np.pad(changes | ~fits[..., 1:], [*edge, (0, 1)], constant_values=True)
    tenth, *booked, fewest = np.nonzero(starts)
    bits, flights = opens[starts], list(problem.flights)
    table: dict[str, Column] = {
        "elapsed": times[tenth],
        **{f"booked_{name}": each for name, each in zip(flights, booked, strict=True)},
        "flexible_from": fewest,
        "flexible_to": np.nonzero(ends)[-1],
        **{f"open_{name}": (bits >> bit & 1 == 1).tolist() for bit, name in enumerate(flights)},
        "open_flexible": (bits >> 2 > 0).tolist(),
    }
    if problem.assigns_at_booking:
        table["assign_to"] = [[None, *flights][way] for way in (bits >> 2).tolist()]
    return table


def _held(problem: FlexibleProblem, result: FlexibleResult) -> tuple[list[int], int]:
    """Returns the seats left after the likeliest low sales, and the most flexible bookings."""
    if problem.booked is not None:
        left = list(seats_left(problem)[:2])
        return left, sum(left)
    *limits, most = result.limit.values()
    lows = zip(problem.capacities, early_sales(problem, result.flexible_fare), limits, strict=False)
    return [seats - int(sale.demand.capped(limit).argmax()) for seats, sale, limit in lows], most


def second_period_limits(problem: FlexibleProblem, left: list[int], most: int) -> Table:
    """Returns the high-fare limits for these seats `left`, with up to `most` flexible bookings."""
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
            if problem.early_control == "limits"
        },
    }
