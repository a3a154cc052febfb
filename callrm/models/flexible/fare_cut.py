"""The plain alternative to a flexible ticket: the best low fares, none above today's."""

from functools import cache
from itertools import product

import numpy as np

from callrm.models.flexible.choice import Fares, low_fare_means
from callrm.models.flexible.market import late_sales
from callrm.models.flexible.problem import Choice, FlexibleProblem
from callrm.probability.counts import Poisson
from callrm.probability.search import climb, improves

_BUYING_SHARES = np.array([0.999, 0.8, 0.5, 0.25, 0.08, 0.01])
_MOST_ROUNDS = 30


def low_fares(problem: FlexibleProblem) -> Fares:
    return tuple(flight.low.fare if flight.low else 0.0 for flight in problem.flights.values())


def best_cut(problem: FlexibleProblem, choice: Choice) -> tuple[Fares, float]:
    """Returns the best low fares up to today's, and their gain without flexibles."""
    today, means = low_fares(problem), low_fare_means(problem, choice)
    displaced = [
        sale.marginal_revenues(seats)[::-1]
        for sale, seats in zip(late_sales(problem), problem.capacities, strict=True)
    ]

    @cache
    def revenue(fares: Fares) -> float:
        """Returns the revenue at these low fares, under Littlewood's limits."""
        total = sum(float(lost.sum()) for lost in displaced)
        for fare, mean, lost in zip(fares, means(fares), displaced, strict=True):
            margins = fare - lost[lost <= fare]
            total += float(Poisson(mean).at_least(np.arange(1, len(margins) + 1)) @ margins)
        return total

    def moved(start: Fares, direction: tuple[int, int], step: float) -> Fares:
        return tuple(
            min(max(fare + step * along, top / 1000), top)
            for fare, along, top in zip(start, direction, today, strict=True)
        )

    def summit(start: Fares, direction: tuple[int, int], reach: float) -> Fares:
        def height(step: float) -> float:
            return revenue(moved(start, direction, step))

        # Beyond today's fare the height is flat, and no search should stray there.
        rooms = [top - f for f, top, along in zip(start, today, direction, strict=True) if along]
        ends = -reach, min(reach, *rooms)
        step = climb(height, ends[0], max((0.0, *ends), key=height), ends[1], 1e-6 * max(today))
        return moved(start, direction, step)

    options = []
    for name, top in zip(problem.flights, today, strict=True):
        landmarks = choice.willingness_to_pay[name].prices().paid_by(_BUYING_SHARES).tolist()
        options.append({top, 0.9 * top, *(fare for fare in landmarks if 0 < fare < top)})
    best, reach = max(product(*map(sorted, options)), key=revenue), max(today) / 4
    for _ in range(_MOST_ROUNDS if reach else 0):
        before = best
        for direction in ((1, 0), (0, 1), (1, 1)):
            best = summit(best, direction, reach)
        if not improves(revenue(best), revenue(before)):
            break
        reach = 2 * max(abs(new - old) for new, old in zip(best, before, strict=True))
    if not improves(revenue(best), revenue(today)):
        return today, 0.0
    return best, revenue(best) - revenue(today)
