"""Revenues as averages over fixed Sobol points, for markets that no lattice can resolve.

Those have a correlation close to -1/3 or 1, or a demand that is all but certain. The points are
the same on every run, and their best coordinate goes to the common factor.
"""

import math
from collections.abc import Sequence
from functools import cache, lru_cache, partial

import numpy as np
from scipy import special

from callrm.models.duopoly.market import DuopolyMarket, Pair, Worth, in_order
from callrm.models.duopoly.problem import Offers
from callrm.probability import Floats
from callrm.probability.search import climb

_BATCH = 2**13
_SCAN_POINTS = 2**11
_SCAN_STEPS = 64
_CONTRASTS = np.array([[1, 1, 1, 1], [1, 1, -1, -1], [1, -1, 1, -1], [1, -1, -1, 1]]) / 2


@lru_cache(maxsize=1)
def _demands(market: DuopolyMarket) -> Floats:
    """Returns Sobol samples of the two low-fare and the two high-fare demands, a row each."""
    from scipy.stats import qmc

    # A strong common factor leaves little for the other three coordinates to do.
    doublings = 18 if market.correlation > 0.9 else 20
    points = qmc.Sobol(4, bits=52, rng=np.random.default_rng(0)).random_base2(doublings)
    common, own = math.sqrt(max(1 + 3 * market.correlation, 0)), math.sqrt(1 - market.correlation)
    scores = (_CONTRASTS * [common, own, own, own]) @ special.ndtri(points.T)
    means, sds = np.array([*market.low, *market.high]).T
    return np.asarray(np.maximum(means[:, None] + sds[:, None] * scores, 0.0))


class SampledSurface:
    precision = 1e-6

    def __init__(
        self, market: DuopolyMarket, offers: Offers, worths: Sequence[Worth | None]
    ) -> None:
        self._market, self._worths, self._demands = market, worths, _demands(market)
        self._standard = [
            1 - o * share for o, share in zip(offers, market.callable_shares, strict=True)
        ]

    def _mean(self, limits: Sequence[float], demands: Floats) -> float:
        """Returns the mean revenue at the limits over these samples of the demands."""
        low, high, seats = demands[:2], demands[2:], self._market.capacities
        if self._market.low_fare_spill:
            low = low + np.maximum(low - np.array(limits)[:, None], 0)[::-1]
        sales = np.minimum(low, np.array(limits)[:, None])
        most = [seats[i] - self._standard[i] * sales[i] for i in (0, 1)]
        total = 0.0
        for own, worth in enumerate(self._worths):
            if worth:
                asking = high[own] + np.maximum(high[1 - own] - most[1 - own], 0)
                kinds = (
                    sales[own],
                    np.minimum(asking, seats[own] - sales[own]),
                    np.minimum(asking, most[own]),
                )
                total += sum(
                    price * float(kind.mean()) for price, kind in zip(worth, kinds, strict=True)
                )
        return total

    def at(self, limits: Pair) -> float:
        starts = range(0, self._demands.shape[1], _BATCH)
        return sum(self._mean(limits, self._demands[:, s : s + _BATCH]) for s in starts) / len(
            starts
        )

    def peak(self, airline: int, rival_limit: float) -> Pair:
        """Returns an airline's best limit and its revenue, from a rough scan and a climb."""
        pair = partial(in_order, airline, rival=rival_limit)
        height = cache(lambda limit: self.at(pair(limit)))
        seats = self._market.capacities[airline]
        limits = np.linspace(0.0, seats, _SCAN_STEPS + 1).tolist()
        rough = [self._mean(pair(limit), self._demands[:, :_SCAN_POINTS]) for limit in limits]
        index = max(range(_SCAN_STEPS, -1, -1), key=rough.__getitem__)
        while True:
            around = [min(index + 1, _SCAN_STEPS), index, max(index - 1, 0)]
            if (best := max(around, key=lambda i: height(limits[i]))) == index:
                break
            index = best
        limit = climb(height, limits[around[2]], limits[index], limits[around[0]], 1e-5 * seats)
        return limit, height(limit)
