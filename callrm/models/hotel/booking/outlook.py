"""The rooms that will be wanted on each night, by pool and by their value on that night."""

from typing import NamedTuple

import numpy as np

from callrm.models.hotel.booking.policy import Policy, safety_margins
from callrm.numerics.compiler import inlined, subroutine, unsigned
from callrm.probability import Floats, Integers

NONE = -1
"""As an index, it ends a list, or stands for no pool or type."""
CLASSES = 28
FIRM = CLASSES
"""The number of a further class, which repeats all the bookings that cannot be called."""
MEAN, VARIANCE, SKEW, MOST, VALUE = range(5)
"""The first three cumulants of some rooms, the most that they can be, and mean times value."""
UNLIMITED = 1e6
"""The most rooms that requests to come can want."""
_LEAST_WEIGHT = 0.02
"""In usual rates. It lets a night without a bid price come to have one."""


class Outlook(NamedTuple):
    """What a seller expects of each night. It is renewed in stages, and interpolated within one."""

    wanted: Floats
    """At [night, class, pool, end, moment], for the start and the end of the night's stage."""
    classes: Integers
    """By night, a bit for each class that may hold rooms."""
    stages: Integers
    """At [night, end], the days on whose mornings its stage starts and ends."""
    rooms: Integers
    """At [night, pool], its rooms."""
    free: Floats
    """At [night, pool], the rooms that guests in house do not take."""
    held: Floats
    """At [night, pool], the rooms booked in it or in a pool inside it, by guests still to come."""
    latest: Integers
    """At [night, pool], the last arrival of those bookings. An overflow then walks one of them."""
    cheapest: Floats
    """At [night, pool], the net price of the cheapest booking with that arrival."""
    bid_prices: Floats
    """At [night, pool], what one more room cost at the night's last renewal."""
    weights: Floats
    """At [pool, night], the running total of the weights by which a stay's value is spread."""
    requests: Floats
    """At [arrival, segment], how many requests have come."""
    margins: Floats
    """At [night, pool], the safety margin against a request that is worth nothing, in rooms."""
    sums: Floats
    """Working space for a hurdle rate, at [pool, part, moment]."""
    gathered: Floats
    """Working space for a night's demand, at [class, end, moment]."""
    portions: Floats
    """Working space for the same, at [days from the arrival, length of stay]."""


def new_outlook(policy: Policy) -> Outlook:
    nights, pools = len(policy.counts), len(policy.pools)
    capacity = pooled(policy, policy.counts)
    shares = capacity / np.maximum(policy.counts.sum(axis=1, keepdims=True), 1)
    return Outlook(
        wanted=np.zeros((nights, FIRM + 1, pools, 2, 5)),
        classes=np.zeros(nights, np.int64),
        stages=np.zeros((nights, 2), np.int64),
        rooms=capacity,
        free=np.zeros((nights, pools)),
        held=np.zeros((nights, pools)),
        latest=np.zeros((nights, pools), np.int64),
        cheapest=np.zeros((nights, pools)),
        bid_prices=policy.opening_prices.copy(),
        weights=np.zeros((pools, nights + 1)),
        requests=np.zeros_like(policy.means),
        margins=safety_margins(policy)[:, None] * np.sqrt(shares),
        sums=np.zeros((pools, 3, 4)),
        portions=np.zeros((policy.lengths[-1], len(policy.lengths))),
        gathered=np.zeros((CLASSES, 2, 5)),
    )


def pooled(policy: Policy, by_type: Integers) -> Integers:
    """Adds up numbers at [..., type] into those of the pools, at [..., pool]."""
    homes, pools = policy.homes[:, None], np.arange(len(policy.pools))
    return np.asarray(by_type @ ((policy.pools["first"] <= homes) & (homes <= pools)))


@inlined
def is_within(policy: Policy, inner: int, outer: int) -> bool:
    """Returns whether one pool is inside another, or is that pool."""
    return bool(policy.pools[outer].first <= inner <= outer)


@inlined
def value_class(policy: Policy, night: int, value: float, rooms: float) -> int:
    """Returns the class of so many `rooms` with this value in all.

    The classes are finest around the night's usual rate, and the last has no end.
    """
    middle = 1.5 * policy.usual_rates[unsigned(night)] * rooms
    return min(int(CLASSES * value / (value + middle)), CLASSES - 1)


@inlined
def share_of(outlook: Outlook, pool: int, night: int, first: int, end: int) -> float:
    """Returns the night's part of the value of a stay on the nights from `first` up to `end`."""
    totals = outlook.weights[unsigned(pool)]
    own = totals[unsigned(night + 1)] - totals[unsigned(night)]
    return float(own / (totals[unsigned(end)] - totals[unsigned(first)]))


@subroutine
def renew_weights(policy: Policy, outlook: Outlook) -> None:
    for night in range(len(policy.counts)):
        for pool in range(len(policy.pools)):
            weight = outlook.bid_prices[night, pool] + _LEAST_WEIGHT * policy.usual_rates[night]
            outlook.weights[pool, night + 1] = outlook.weights[pool, night] + weight


@inlined
def with_notice(policy: Policy, cost: float, bid_price: float, days_left: int, lag: int) -> float:
    """Returns the cost of a call with `lag` days' notice, as that of an equally good one without.

    By then the bid price has made only a part of its way, so the call seems that much farther
    off. And the part that is still unknown may leave the room empty.
    """
    unknown = share_unknown(policy, days_left, lag)
    return float(cost + unknown * (bid_price + max(cost - bid_price, 0.0) / (1 - unknown)))


@inlined
def share_unknown(policy: Policy, days_left: int, lag: int) -> float:
    """Returns the share of today's uncertainty about a night that remains `lag` days before it."""
    return float(min(policy.uncertainty[lag] / (policy.uncertainty[days_left + 1] + 1e-100), 0.999))
