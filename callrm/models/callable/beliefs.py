"""The call probability that customers act on: given, or rational.

Under rational expectations it is the smallest s at which the policy's own call probability is s.
That depends on the limit as well as the price, so equation (10) no longer gives the best limit.
"""

from functools import lru_cache
from typing import Protocol

import numpy as np

from callrm.models.callable.flight import Flight, OfferCurve
from callrm.probability import Floats
from callrm.probability.search import find_root

# Dense near 0, where a small discount makes participation change fastest.
_SCAN = (np.linspace(0.0, 1.0, 25) ** 2).tolist()


class Beliefs(Protocol):
    """Revenue under the call probability that customers act on, by limit and recall price."""

    def perceived(self, limit: int, price: float) -> float:
        """Returns the call probability that customers believe in under this policy."""

    def revenue(self, limit: int, price: float) -> float:
        """Returns the expected revenue at a booking limit and a recall price."""

    def best_limit(self, price: float) -> int: ...


class GivenBeliefs:
    def __init__(self, flight: Flight, perceived: float) -> None:
        self._perceived = perceived

        @lru_cache(maxsize=max(64, 20_000_000 // (flight.capacity + 1)))
        def summary(price: float) -> tuple[int, Floats]:
            curve = flight.offering(price, perceived)
            return curve.best_limit, curve.revenue

        self._summary = summary

    def perceived(self, limit: int, price: float) -> float:
        return self._perceived

    def revenue(self, limit: int, price: float) -> float:
        return float(self._summary(price)[1][limit])

    def best_limit(self, price: float) -> int:
        return self._summary(price)[0]


class RationalBeliefs:
    def __init__(self, flight: Flight) -> None:
        self._at = lru_cache(maxsize=64)(lambda price: _FixedPoints(flight, price))

    def perceived(self, limit: int, price: float) -> float:
        return self._at(price).perceived(limit)

    def revenue(self, limit: int, price: float) -> float:
        return self._at(price).revenue(limit)

    def best_limit(self, price: float) -> int:
        return self._at(price).best_limit()


class _FixedPoints:
    """Rational beliefs at one price. Each trial of s is kept, as it informs every limit."""

    def __init__(self, flight: Flight, price: float) -> None:
        self._flight, self._price = flight, price
        self._trials: dict[float, tuple[Floats, Floats]] = {}
        self._solved: dict[int, float] = {}
        self._limits_by_rule: dict[float, int] = {}
        for perceived in _SCAN:
            if (self._trial(perceived)[0] <= 0).all():
                break

    def _trial(self, perceived: float) -> tuple[Floats, Floats]:
        """Returns by limit the true less the perceived call probability, and the revenue."""
        if perceived not in self._trials:
            curve: OfferCurve = self._flight.offering(self._price, perceived)
            self._trials[perceived] = curve.call_probability - perceived, curve.revenue
            self._limits_by_rule[perceived] = curve.best_limit
        return self._trials[perceived]

    def perceived(self, limit: int) -> float:
        def surprise(perceived: float) -> float:
            excess = float(self._trial(perceived)[0][limit])
            return excess if abs(excess) > 1e-13 else 0.0

        if limit not in self._solved:
            tried = sorted(self._trials)
            after = next(index for index, s in enumerate(tried) if surprise(s) <= 0)
            self._solved[limit] = find_root(surprise, tried[max(after - 1, 0)], tried[after], 1e-11)
        return self._solved[limit]

    def revenue(self, limit: int) -> float:
        return float(self._trial(self.perceived(limit))[1][limit])

    def best_limit(self) -> int:
        """Returns the limit that earns most. Equation (10) decides among ties."""
        limit = self._richest_limit()
        by_rule = self._limits_by_rule[self.perceived(limit)]
        level = self.revenue(limit) * (1 - 1e-12)
        is_tied = self._estimates()[by_rule] >= level and self.revenue(by_rule) >= level
        return by_rule if is_tied else limit

    def _richest_limit(self) -> int:
        """Returns the limit that earns most, solving only it and its neighbours exactly."""
        while True:
            estimates = self._estimates()
            limit = int(np.argmax(estimates >= estimates.max() * (1 - 1e-14)))
            nearby = range(max(limit - 1, 0), min(limit + 2, len(estimates)))
            if all(other in self._solved for other in nearby):
                return limit
            for other in nearby:
                self.perceived(other)

    def _estimates(self) -> Floats:
        """Returns each limit's revenue, interpolated around its first fixed point."""
        trials = [self._trials[perceived] for perceived in sorted(self._trials)]
        excess, revenue = (np.array(column) for column in zip(*trials, strict=True))
        limits = np.arange(excess.shape[1])
        after = (excess <= 1e-13).argmax(axis=0)
        before = np.maximum(after - 1, 0)
        drop = excess[before, limits] - excess[after, limits]
        weight = np.divide(excess[before, limits], drop, out=np.ones_like(drop), where=drop > 0)
        weight = np.minimum(weight, 1.0)
        estimates: Floats = (1 - weight) * revenue[before, limits] + weight * revenue[after, limits]
        return estimates


def beliefs_about(flight: Flight) -> Beliefs:
    """Returns rational beliefs if the offer asks for them, and otherwise given ones."""
    offer = flight.buyers.offer
    perceived = offer.perceived_call_probability if offer else 0.0
    return RationalBeliefs(flight) if perceived == "rational" else GivenBeliefs(flight, perceived)
