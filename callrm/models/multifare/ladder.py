"""The dynamic program over the classes that book after the first.

With v callables held and y seats left, free or callable, a further seat is worth m(y, v). After
the last class that is the recall price if y <= v, since it saves a call, and otherwise 0. A class
with fare f and demand D, from which the last k seats are kept, turns m into

    f + sum over d < y - k of P(D = d) (m(y - d, v) - f)    for y > k.

That holds for any k, so it scores a heuristic too. The best k keeps the seats worth more than f.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from callrm.models.multifare.protection import Protection
from callrm.probability import Floats, Integers, running_total
from callrm.probability.binomial import binomial_pmf, binomial_window
from callrm.probability.convolution import convolution
from callrm.probability.counts import Counts
from callrm.probability.search import best_of_limits

Protect = Callable[[int, Floats], Protection]
"""A function that gives a class's protection, from its index and m at [v, y - 1]."""


@dataclass(frozen=True)
class Plan:
    best_limit: int
    revenue: Floats
    """The expected revenue at each booking limit of the first class."""
    protection: dict[int, Protection]
    """The protection from each later class, by its index."""


class Ladder:
    def __init__(self, capacity: int, fares: Sequence[float], demands: Sequence[Counts]) -> None:
        self.capacity, self.fares, self.demands = capacity, fares, demands
        self._seats = np.arange(1, capacity + 1)
        self._asked = demands[0].at_least(self._seats)
        chances = [demand.pmf(min(demand.reach(1e-18), capacity)) for demand in demands]
        self._convolutions = [convolution(each, capacity) for each in chances]

    def _sell(self, index: int, worth: Floats, levels: Integers) -> Floats:
        """Returns the seats' worth before a class books, from that after it."""
        is_open, fare = self._seats > levels[:, None], self.fares[index]
        return np.where(is_open, fare + self._convolutions[index]((worth - fare) * is_open), worth)

    def _step(self, index: int, worth: Floats, rule: Protection) -> tuple[Floats, Protection]:
        """Returns the seats' worth before a class books under a rule, and the rule as applied."""
        options = [self._sell(index, worth, levels[: len(worth)]) for levels in rule.levels]
        if len(options) == 1:
            return options[0], rule
        totals = np.array(list(map(running_total, options)))
        choice = totals.argmax(axis=0) if rule.choice is None else rule.choice[: len(worth)]
        chosen = np.take_along_axis(totals, choice[None], axis=0)[0]
        return np.diff(chosen), Protection(rule.levels, choice.astype(np.int16))

    def plan(
        self, price: float, share: float, protect: Protect, every_holding: bool = False
    ) -> Plan:
        """Returns the plan at a recall price and a participation, with `protect` as the rule.

        Only likely numbers of callables get a row, unless `every_holding` is asked for.
        """
        first, weights = binomial_window(self.capacity, share)
        most = self.capacity if every_holding else first + len(weights) - 1
        held = np.arange(most + 1 if share else 1)[:, None]
        worth: Floats = price * (self._seats <= held)
        protection = {}
        for index in range(len(self.fares) - 1, 0, -1):
            worth, protection[index] = self._step(index, worth, protect(index, worth))
        later, sold = running_total(worth) - price * held, np.arange(self.capacity + 1)
        left = np.minimum(self.capacity - sold + held, self.capacity)
        chances = binomial_pmf(held, sold, share)
        # Taking out the common part keeps rounding in the chances from blurring the margins.
        change = (chances * (later[held, left] - later[0, -1])).sum(axis=0) / chances.sum(axis=0)
        margins = self.fares[0] + np.diff(change)
        revenue = later[0, -1] + running_total(self._asked * margins)
        return Plan(best_of_limits(margins, revenue, 100 * max(self.fares)), revenue, protection)
