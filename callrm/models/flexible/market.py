"""What is on sale in each period, as fares with their demands."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from callrm.models.flexible.choice import split_buyers
from callrm.models.flexible.problem import FlexibleProblem
from callrm.probability import Floats
from callrm.probability.counts import Binomial, Counts, Poisson


class FareDemand(NamedTuple):
    """A product's fare and its demand."""

    fare: float
    """The fare, which is 0 for a product that is not sold."""
    demand: Counts

    def marginal_revenues(self, seats: int) -> Floats:
        """Returns the expected revenue of each of the first so many seats: the paper's EMSR."""
        return self.fare * tails(self.demand, seats)[1:]


@lru_cache(maxsize=16)
def tails(demand: Counts, most: int) -> Floats:
    """P(D >= k) for k = 0 ... `most`. A search over fares leaves most demands as they are."""
    return demand.at_least(np.arange(most + 1))


Late = tuple[FareDemand, ...]
"""The high fares of the two flights."""
Early = tuple[FareDemand, ...]
"""The low fares of the two flights, then the flexible product."""

UNSOLD = FareDemand(0.0, Poisson(0.0))


def late_sales(problem: FlexibleProblem) -> Late:
    """Returns each flight's high fare and its demand."""
    highs = [flight.high for flight in problem.flights.values()]
    sales = [FareDemand(high.fare, high.counts()) if high else UNSOLD for high in highs]
    if steps := problem.intervals:
        return tuple(FareDemand(fare, Binomial(steps, demand.average())) for fare, demand in sales)
    return tuple(sales)


def last_part(late: Late, share: float) -> Late:
    """Returns the high fares with the Poisson demand of this `share` of the second period."""
    return tuple(FareDemand(fare, Poisson(share * demand.average())) for fare, demand in late)


def mean_demands(sales: Early) -> list[float]:
    return [sale.demand.average() for sale in sales]


def early_sales(problem: FlexibleProblem, flexible_fare: float | None) -> Early:
    """Returns the first period's fares and demands, or the baseline's if the fare is None."""
    lows = [flight.low for flight in problem.flights.values()]
    fares = [*(low.fare if low else 0.0 for low in lows), flexible_fare or 0.0]
    if problem.choice:
        split = split_buyers(problem, problem.choice, flexible_fare)
        return tuple(
            FareDemand(f, Poisson(mean)) for f, mean in zip(fares, split.means, strict=True)
        )
    return tuple(
        FareDemand(fare, product.fare_class().counts()) if product and fare else UNSOLD
        for fare, product in zip(fares, (*lows, problem.flexible), strict=True)
    )
