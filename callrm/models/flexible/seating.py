"""How many flexible passengers a policy can put on each flight."""

import numpy as np

from callrm.models.flexible.market import early_sales, late_sales, tails
from callrm.models.flexible.problem import FlexibleProblem
from callrm.models.flexible.solver import FlexibleResult
from callrm.models.flexible.static import Static
from callrm.probability import Floats, Integers, running_total


def most_seated(problem: FlexibleProblem, result: FlexibleResult) -> list[float]:
    """Returns for each flight the largest share of flexible passengers that it can seat.

    With s of them, r seats left and H high-fare sales, that is s - (H - (r - s))+. Static limits
    stand in for dynamic control, which sells much the same seats.
    """
    late, capacities = late_sales(problem), problem.capacities
    cost = problem.denied_boarding_cost if problem.control == "overbooking" else None
    control = Static(capacities, late, cost)
    sales = zip(early_sales(problem, result.flexible_fare), result.limit.values(), strict=True)
    (firsts, chances), (second, across), (flexible, along) = (
        _likely(sale.demand.capped(limit)) for sale, limit in sales
    )
    sold = [
        running_total(tails(sale.demand, seats)[1:])
        for sale, seats in zip(late, capacities, strict=True)
    ]
    crowded = np.zeros(2)
    for first, chance in zip(firsts, chances, strict=True):
        left = capacities[0] - first, capacities[1] - second[:, None]
        for flight, limit in enumerate(control.limits(*left, flexible)):
            spare = left[flight] - flexible
            excess = sold[flight][limit] - sold[flight][np.clip(spare, 0, limit)]
            crowded[flight] += chance * (across @ (excess + np.maximum(-spare, 0)) @ along)
    passengers = float(flexible @ along)
    return [min(max(1 - float(each) / passengers, 0), 1) for each in crowded] if passengers else []


def _likely(chances: Floats) -> tuple[Integers, Floats]:
    counts = np.flatnonzero(chances > 1e-9)
    return counts, chances[counts]
