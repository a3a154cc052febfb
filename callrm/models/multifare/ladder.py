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

from callrm.probability import Floats, Integers, running_total
from callrm.probability.binomial import binomial_pmf, binomial_window
from callrm.probability.counts import Counts
from callrm.probability.search import best_of_limits

Protect = Callable[[int, Floats], Integers]
"""The seats to keep from a class by callables held, given its index and m at [v, y - 1]."""


@dataclass(frozen=True)
class Plan:
    best_limit: int
    revenue: Floats
    """By the first class's booking limit."""
    protection: dict[int, Integers]
    """For each later class's index, by callables held."""


def seats_worth_more(worth: Floats, fare: float) -> Integers:
    """In each row, how many seats come before the first that is worth no more than `fare`."""
    dearer = worth > fare * (1 + 1e-11)
    return np.asarray(np.where(dearer.all(axis=-1), worth.shape[-1], dearer.argmin(axis=-1)))


class Ladder:
    def __init__(self, capacity: int, fares: Sequence[float], demands: Sequence[Counts]) -> None:
        self.capacity, self.fares, self.demands = capacity, fares, demands
        self._asked = demands[0].at_least(np.arange(1, capacity + 1))
        self._spectra = [self._spectrum(demand) for demand in demands]

    def _spectrum(
        self, demand: Counts
    ) -> tuple[int, "np.ndarray[tuple[int], np.dtype[np.complex128]]"]:
        chances = demand.pmf(min(demand.reach(1e-18), self.capacity))
        length = -(-(self.capacity + len(chances)) // 64) * 64
        return length, np.fft.rfft(chances, length)

    def plan(
        self, price: float, share: float, protect: Protect, every_holding: bool = False
    ) -> Plan:
        """Only likely numbers of callables get a row, unless `every_holding` is asked for."""
        first, weights = binomial_window(self.capacity, share)
        most = self.capacity if every_holding else first + len(weights) - 1
        held, seats = np.arange(most + 1 if share else 1)[:, None], np.arange(1, self.capacity + 1)
        worth, protection = price * (seats <= held), {}
        for index in range(len(self.fares) - 1, 0, -1):
            protection[index] = protect(index, worth)
            is_open, fare = seats > protection[index][:, None], self.fares[index]
            length, spectrum = self._spectra[index]
            surplus = np.fft.irfft(np.fft.rfft((worth - fare) * is_open, length) * spectrum, length)
            worth = np.where(is_open, fare + surplus[:, : self.capacity], worth)
        later = np.pad(worth.cumsum(axis=1), ((0, 0), (1, 0))) - price * held
        sold = np.arange(self.capacity + 1)
        left = np.minimum(self.capacity - sold + held, self.capacity)
        chances = binomial_pmf(held, sold, share)
        # Taking out the common part keeps rounding in the chances from blurring the margins.
        change = (chances * (later[held, left] - later[0, -1])).sum(axis=0) / chances.sum(axis=0)
        margins = self.fares[0] + np.diff(change)
        revenue = later[0, -1] + running_total(self._asked * margins)
        return Plan(best_of_limits(margins, revenue, 100 * max(self.fares)), revenue, protection)
