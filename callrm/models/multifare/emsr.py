"""EMSR-a and EMSR-b on whole seats, and their adaptation to callables.

Each heuristic estimates m(y), what the y-th seat is worth to the classes that book later.
EMSR-a ranks their separate expected marginal revenues; EMSR-b pools them at their average fare.
With v callables, the y-th seat also spares a call that the (y - v)-th would have needed. Let b be
the same estimate with every fare capped at the recall price p, and b(y) = p for y <= 0. Then

    m(y, v) = m(y) - b(y) + b(y - v),

which is exact when one class is left, and the usual heuristic when v = 0.
"""

import numpy as np

from callrm.models.multifare.ladder import Ladder
from callrm.models.multifare.protection import Protection, first_crossing
from callrm.probability import Floats
from callrm.probability.binomial import binomial_average
from callrm.probability.convolution import convolution
from callrm.probability.search import seats_to_open


class Emsr:
    def __init__(self, ladder: Ladder, pooled: bool) -> None:
        self._capacity, self._fares, self._is_pooled = (
            ladder.capacity,
            np.array(ladder.fares),
            pooled,
        )
        seats = np.arange(1, ladder.capacity + 1)
        self._tails = np.array([demand.at_least(seats) for demand in ladder.demands])
        if pooled:
            self._means = np.array([demand.average() for demand in ladder.demands])
            total: Floats = np.eye(1, ladder.capacity)
            for index in range(len(self._fares) - 1, 0, -1):
                chances = ladder.demands[index].pmf(ladder.capacity - 1)
                total = convolution(chances, ladder.capacity)(total)
                self._tails[index] = 1 - total.cumsum()

    def _worth(self, index: int, cap: float = np.inf) -> Floats:
        """Returns m(y) for the classes after `index`, with their fares capped at `cap`."""
        fares, tails = np.minimum(self._fares[index + 1 :], cap), self._tails[index + 1 :]
        if not len(fares):
            return np.zeros(self._capacity)
        if not self._is_pooled:
            return np.sort(fares[:, None] * tails, axis=None)[::-1][: self._capacity]
        means = self._means[index + 1 :]
        return np.asarray(tails[0] * (fares @ means / means.sum() if means.any() else 0.0))

    def protection(self, index: int, price: float, holdings: int) -> Protection:
        """The seats to keep from a later class, for each of so many numbers of callables."""
        capped = self._worth(index, price)
        free = np.arange(self._capacity) - np.arange(holdings)[:, None]
        spared = np.where(free >= 0, capped[np.maximum(free, 0)], price)
        return first_crossing(self._worth(index) - capped + spared, self._fares[index])

    def booking_limit(self, price: float, share: float) -> int:
        """Returns the first class's limit by equation (10) of the callable paper."""
        worth, capped = self._worth(0)[::-1], self._worth(0, price)[::-1]
        displaced = capped + (1 - share) * binomial_average(worth - capped, 1 - share)
        return seats_to_open(self._fares[0] - displaced, 10 * self._fares[0])
