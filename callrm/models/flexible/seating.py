"""How many flexible passengers a policy can put on each flight."""

from collections.abc import Iterable

import numpy as np

from callrm.models.flexible.market import early_sales, late_sales, mean_demands, tails
from callrm.models.flexible.problem import FlexibleProblem
from callrm.models.flexible.solver import FlexibleResult, chosen_admission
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
    second: Integers
    flexible: Integers
    if admission := chosen_admission(problem, result):
        bookings = admission.bookings(mean_demands(early_sales(problem, result.flexible_fare)))
        if problem.assigns_at_booking:
            placed = [count for sale, count in bookings.sold.items() if sale.product == 2]
            return [count / sum(placed) for count in placed] if any(placed) else []
        second, flexible = (np.arange(size) for size in admission.shape[1:])
        slabs: Iterable[tuple[int, Floats]] = enumerate(bookings.chances)
    else:
        sales = zip(early_sales(problem, result.flexible_fare), result.limit.values(), strict=True)
        (firsts, chances), (second, across), (flexible, along) = (
            _likely(sale.demand.capped(limit)) for sale, limit in sales
        )
        slabs = zip(firsts, (each * np.outer(across, along) for each in chances), strict=True)
    sold = [
        running_total(tails(sale.demand, seats)[1:])
        for sale, seats in zip(late, capacities, strict=True)
    ]
    crowded, passengers = np.zeros(2), 0.0
    for first, slab in slabs:
        left = capacities[0] - first, capacities[1] - second[:, None]
        passengers += float((slab * flexible).sum())
        for flight, limit in enumerate(control.limits(*left, flexible)):
            spare = left[flight] - flexible
            excess = sold[flight][limit] - sold[flight][np.clip(spare, 0, limit)]
            crowded[flight] += (slab * (excess + np.maximum(-spare, 0))).sum()
    return [min(max(1 - float(each) / passengers, 0), 1) for each in crowded] if passengers else []


def _likely(chances: Floats) -> tuple[Integers, Floats]:
    counts = np.flatnonzero(chances > 1e-9)
    return counts, chances[counts]
