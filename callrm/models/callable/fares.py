"""Fares by equation (14): the most revenue from mean demand that fits the capacity.

With a shadow price for a seat, each segment is a monopoly that maximizes
(fare - shadow) * P(R >= fare). The shadow price is the lowest at which demand fits.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from callrm.probability.prices import Prices, Uniform
from callrm.probability.search import find_root


class FareSegment(NamedTuple):
    market_size: float
    prices: Prices


def _monopoly_fare(prices: Prices, cost: float) -> float:
    """Returns the fare that maximizes (fare - cost) * P(R >= fare)."""
    if isinstance(prices, Uniform):
        return min(max((prices.highest + cost) / 2, prices.lowest), prices.highest)

    def slope(fare: float) -> float:
        return float(prices.above(fare) - (fare - cost) * prices.density(fare))

    highest = float(prices.paid_by(1e-15))
    return find_root(slope, cost, highest) if cost < highest and slope(highest) < 0 else highest


@lru_cache(maxsize=256)
def fluid_fares(
    segments: tuple[FareSegment, ...], capacity: int, step: float | None
) -> tuple[float, ...]:
    """Returns each segment's fare, rounded to a multiple of `step` if there is one."""

    def excess(shadow: float) -> float:
        demands = (size * float(of.above(_monopoly_fare(of, shadow))) for size, of in segments)
        return sum(demands) - capacity

    shadow = 0.0
    if excess(0.0) > 0:
        shadow = find_root(excess, 0.0, max(float(of.paid_by(1e-15)) for _, of in segments))
    fares = [round(_monopoly_fare(of, shadow), 9) for _, of in segments]
    return tuple(round(math.floor(f / step + 0.5) * step, 9) if step else f for f in fares)
