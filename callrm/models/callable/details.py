"""The curves and policy tables behind a result."""

import numpy as np

from callrm.models.callable.beliefs import beliefs_about
from callrm.models.callable.call_gain import call_gain_distribution
from callrm.models.callable.deadline import WalkUps
from callrm.models.callable.flight import Flight
from callrm.models.callable.menu_tables import menu_tables
from callrm.models.callable.problem import CallableProblem
from callrm.models.callable.solver import CallableResult, chosen_curve
from callrm.models.charts import price_table
from callrm.models.exhibits import Table


def details(problem: CallableProblem, result: CallableResult) -> dict[str, Table]:
    flight = Flight(problem)
    if result.moving:
        return menu_tables(flight, problem.low.menu, result.moving.rule)
    tables = {
        "revenue_by_limit": revenue_by_limit(flight, result),
        "revenue_by_recall_price": revenue_by_recall_price(flight, problem, result),
        "call_gain_distribution": call_gain_distribution(
            chosen_curve(flight, result), result.limit
        ),
    }
    if isinstance(flight.deadline, WalkUps) and result.recall_price is not None:
        tables["calls_by_early_demand"] = calls_by_early_demand(flight.deadline, result)
    return tables


def revenue_by_limit(flight: Flight, result: CallableResult) -> Table:
    """Returns the revenue at each booking limit, at the chosen recall price and without."""
    limits, base = range(flight.capacity + 1), flight.base().revenue
    revenue = base
    if result.recall_price is not None:
        beliefs = beliefs_about(flight)
        revenue = np.array([beliefs.revenue(limit, result.recall_price) for limit in limits])
    return {"booking_limit": limits, "expected_revenue": revenue, "base_revenue": base}


def revenue_by_recall_price(
    flight: Flight, problem: CallableProblem, result: CallableResult
) -> Table:
    """Returns the revenue at each recall price, with its best limit or the fixed one."""
    beliefs, fixed = beliefs_about(flight), problem.policy.booking_limit

    def at_price(price: float) -> tuple[float, int, float]:
        limit = beliefs.best_limit(price) if fixed is None else fixed
        uptake = flight.buyers.uptake(price, beliefs.perceived(limit, price))
        return uptake.participation, limit, beliefs.revenue(limit, price)

    return price_table(flight.buyers.grid(flight.high_fare), result.recall_price, at_price)


def calls_by_early_demand(deadline: WalkUps, result: CallableResult) -> Table:
    """Returns the paper's y*(d), for every early demand d that is not all but impossible."""
    assert result.recall_price is not None
    wanted = deadline.seats_wanted(result.recall_price / result.high_fare)
    chances = deadline.joint.sum(axis=1)
    early = np.flatnonzero(chances > 1e-12)
    free = len(wanted) - 1 - result.limit
    return {
        "early_requests": early,
        "probability": chances[early],
        "seats_for_walk_ups": wanted[early] - early,
        "calls_if_limit_reached": np.maximum(wanted[early] - free, 0),
    }
