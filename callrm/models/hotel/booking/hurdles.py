"""What one more guest costs on a night: its bid price, or to a hotelier its hurdle rate.

Each room that may be wanted on a night has a value there: a request's is its price, and a booking's
is what calling or walking it would cost. A stay of several nights spreads its value over them in
proportion to their bid prices. With N(v) the rooms wanted at a value above v, the last room of a
night with C rooms is worth, in hindsight and on average,

    the integral over v of P(N(v) >= C).

A guest who could herself be called or walked at the cost c ends that integral at c.

No seller has that hindsight of the no-shows, which come after the last request. So, like a
newsvendor, it keeps a safety margin of rooms against a request that is worth little beside the cost
of a walk, and overbooks for one that is worth nearly as much.
"""

import math
from typing import NamedTuple

import numpy as np

from callrm.models.hotel.booking.policy import Policy, safety_margins
from callrm.numerics.compiler import inlined, subroutine
from callrm.probability import Floats, Integers

CLASSES = 28
MEAN, VARIANCE, SKEW, VALUE = range(4)
"""The first three cumulants of a class's rooms, and their mean times their value."""
_NOTHING = 1e-9
_PARTY_POINTS = 3
_LEAST_WEIGHT = 0.02
"""In usual rates. It lets a night without a bid price come to have one."""


class Outlook(NamedTuple):
    """The rooms wanted on each night. It is renewed in stages, and interpolated within one."""

    wanted: Floats
    """At [night, class, end, moment], for the start and the end of the night's stage."""
    stages: Integers
    """At [night, end], the days on whose mornings its stage starts and ends."""
    bid_prices: Floats
    """By night, as of its last renewal."""
    weights: Floats
    """The running total of the weights by which a stay's value is spread, from night 0."""
    requests: Floats
    """At [arrival, segment], how many have come."""
    margins: Floats
    """By night, the safety margin against a request that is worth nothing, in rooms."""
    scratch: Floats
    """Like one night of `wanted`."""


def new_outlook(policy: Policy) -> Outlook:
    nights = len(policy.rooms)
    return Outlook(
        wanted=np.zeros((nights, CLASSES, 2, 4)),
        stages=np.zeros((nights, 2), np.int64),
        bid_prices=policy.opening_prices.copy(),
        weights=np.zeros(nights + 1),
        requests=np.zeros_like(policy.means),
        margins=safety_margins(policy),
        scratch=np.zeros((CLASSES, 2, 4)),
    )


@inlined
def _normal_tail(score: float) -> float:
    """Within 2e-7, and much faster than erfc (Abramowitz and Stegun, 26.2.19)."""
    x = abs(score)
    base = 0.0032776263 + x * (0.0000380036 + x * (0.0000488906 + x * 0.000005383))
    base = 1 + x * (0.049867347 + x * (0.0211410061 + x * base))
    tail = 0.5 / base**16
    return tail if score > 0 else 1 - tail


@inlined
def chance_of_at_least(count: float, mean: float, variance: float, skew: float) -> float:
    """By the normal power approximation, within the bounds of Cantelli's inequality."""
    variance, gap = max(variance, 1e-12), count - 0.5 - mean
    if gap * gap > min(16 * variance + 8, 50 * variance):
        return 1.0 if gap < 0 else 0.0
    spread = math.sqrt(variance)
    score, skewness = gap / spread, skew / (variance * spread)
    root = math.sqrt(max(1 + skewness * (skewness / 9 + 2 * score / 3), 0.0))
    chance = _normal_tail((2 * score + skewness / 3) / (1 + root))
    bound = variance / (variance + (abs(gap) + 0.5) ** 2)
    return min(chance, bound) if gap > 0 else max(chance, 1 - bound)


@inlined
def _with_margin(
    mean: float, variance: float, margin: float, low: float, high: float
) -> tuple[float, float]:
    """The rooms wanted at the values from `low` to `high`, which are shares of a walk's cost.

    The margin falls evenly between those. What it explains is taken out of the variance.
    """
    low, high, squared = min(low, 1.0), min(high, 1.0), min(margin * margin, max(variance, 0.0))
    squared = squared if low < 1 else 0.0
    explained = squared * (1 - (high - low) ** 2) / 3
    return mean + math.sqrt(squared) * (1 - low - high), variance - explained


@subroutine
def _room_cost(
    wanted: Floats,
    night: int,
    late: float,
    rooms: float,
    ceiling: float,
    margin: float,
    walk: float,
) -> float:
    """The integral up to the `ceiling`, when a share `late` of the night's stage has passed."""
    early, mean, variance, skew = 1 - late, 0.0, 0.0, 0.0
    cost, above, chance, scale = 0.0, ceiling, 0.0, 1 / min(walk, ceiling + _NOTHING)
    # A last turn, without a class, takes the integral down to 0.
    for n in range(CLASSES - 1, -2, -1):
        own, value = 0.0, 0.0
        if n >= 0:
            own = early * wanted[night, n, 0, MEAN] + late * wanted[night, n, 1, MEAN]
            if own < _NOTHING:
                continue
            value = (early * wanted[night, n, 0, VALUE] + late * wanted[night, n, 1, VALUE]) / own
        if value < above:
            centre, rest = _with_margin(mean, variance, margin, value * scale, above * scale)
            chance = max(chance, chance_of_at_least(rooms, centre, rest, skew))
            cost, above = cost + chance * (above - value), value
        if chance == 1 or n < 0:
            break
        mean += own
        variance += early * wanted[night, n, 0, VARIANCE] + late * wanted[night, n, 1, VARIANCE]
        skew += early * wanted[night, n, 0, SKEW] + late * wanted[night, n, 1, SKEW]
    return cost + chance * above


@inlined
def room_cost(
    policy: Policy, outlook: Outlook, night: int, time: float, rooms: int, ceiling: float
) -> float:
    """The mean cost of each of so many more `rooms`."""
    start, end = outlook.stages[night, 0], outlook.stages[night, 1]
    late, points, total = (time - start) / (end - start), min(rooms, _PARTY_POINTS), 0.0
    # It is one of the cheapest guests who would be walked.
    margin, walk = outlook.margins[night], policy.walk_cost + policy.usual_rates[night] / 2
    for point in range(points):
        left = policy.rooms[night] - int((point + 0.5) * rooms / points)
        total += _room_cost(outlook.wanted, night, late, left, ceiling, margin, walk)
    return total / points


@inlined
def value_class(policy: Policy, night: int, value: float) -> int:
    """The classes are finest around the night's usual rate, and the last has no end."""
    return min(int(CLASSES * value / (value + 1.5 * policy.usual_rates[night])), CLASSES - 1)


@inlined
def share_of(outlook: Outlook, night: int, first: int, end: int) -> float:
    """The night's part of the value of a stay that holds the nights from `first` up to `end`."""
    weights = outlook.weights
    return float((weights[night + 1] - weights[night]) / (weights[end] - weights[first]))


@subroutine
def renew_weights(policy: Policy, outlook: Outlook) -> None:
    for night in range(len(policy.rooms)):
        weight = outlook.bid_prices[night] + _LEAST_WEIGHT * policy.usual_rates[night]
        outlook.weights[night + 1] = outlook.weights[night] + weight


@inlined
def with_notice(policy: Policy, cost: float, bid_price: float, days_left: int, lag: int) -> float:
    """What a call that is decided `lag` days before the night is as good as, on the night.

    By then the bid price has made only a part of its way, so the call seems that much farther
    off. And the part that is still unknown may leave the room empty.
    """
    unknown = min(policy.uncertainty[lag] / (policy.uncertainty[days_left + 1] + 1e-100), 0.999)
    return float(cost + unknown * (bid_price + max(cost - bid_price, 0.0) / (1 - unknown)))
