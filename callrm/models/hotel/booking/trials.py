"""Trial requests, which show what a policy would answer without booking anything."""

import math

from callrm.models.hotel.booking.decisions import flexible_surplus, surplus
from callrm.models.hotel.booking.outlook import (
    FIRM,
    MEAN,
    MOST,
    NONE,
    SKEW,
    VALUE,
    VARIANCE,
    Outlook,
    value_class,
)
from callrm.models.hotel.booking.policy import Policy
from callrm.numerics.arrays import Record, Records
from callrm.numerics.compiler import inlined, kernel, subroutine
from callrm.probability import Floats, Integers

_A_LITTLE = 1e-6
_SECANT_STEPS = 8
"""A search that has not ended after so many steps goes on by halving."""


def dearest_rate(policy: Policy) -> float:
    """Returns a nightly rate so high that a request which is refused at it is refused at any."""
    return 10 * float(policy.walk_cost + policy.rates.max() + 1)


@kernel
def try_requests(
    policy: Policy,
    outlook: Outlook,
    stays: Records,
    sold: Integers,
    keeping: Floats,
    is_flexible: bool,
    is_search: bool,
    found: Floats,
) -> None:
    """Fills in each request's surplus or, in a search, its lowest price up to the one that it has.

    Each is tried after so many rooms are `sold` for its nights, of which a share `keeping`, by
    night, does not cancel. A negative number frees as many rooms.
    """
    for index in range(len(stays)):
        stay = stays[index]
        # Were they cheaper than this request, it would always pay to walk one of them for it.
        rate = 0.0 if is_search else stay.price / stay.nights * (1 + _A_LITTLE)
        _sell(policy, outlook, stay, sold[index], keeping, rate, 1.0)
        if is_search:
            found[index] = lowest_price(policy, outlook, stay, is_flexible)
        else:
            found[index] = _gain(policy, outlook, stay, is_flexible)
        _sell(policy, outlook, stay, sold[index], keeping, rate, -1.0)


@subroutine
def _gain(policy: Policy, outlook: Outlook, stay: Record, is_flexible: bool) -> float:
    if is_flexible:
        return flexible_surplus(policy, outlook, stay)
    return surplus(policy, outlook, stay)


@inlined
def lowest_price(policy: Policy, outlook: Outlook, stay: Record, is_flexible: bool) -> float:
    """Returns the lowest price that is accepted, in whole cents; infinite if none is.

    It searches up to the price that the stay has, and overwrites that. A stay's cost depends
    little on its price, so secants mostly end after three trials.
    """
    beyond = math.ceil(100 * stay.price) + 1.0
    refused, accepted = -1.0, beyond
    cents, earlier, earlier_gain, slope, steps = 0.0, 0.0, 0.0, 0.01, 0
    while accepted - refused > 1:
        stay.price = cents / 100
        gain = _gain(policy, outlook, stay, is_flexible)
        if gain == -math.inf:
            return math.inf
        refused, accepted = (refused, cents) if gain >= 0 else (cents, accepted)
        slope = (gain - earlier_gain) / (cents - earlier) if steps else slope
        earlier, earlier_gain, steps = cents, gain, steps + 1
        cents = (refused + accepted) // 2 if accepted < beyond else beyond
        if slope > 1e-9 and steps < _SECANT_STEPS:
            cents = -((gain / slope - earlier) // 1)
        cents = min(max(cents, refused + 1), accepted - 1)
    return accepted / 100 if accepted < beyond else math.inf


@subroutine
def _sell(
    policy: Policy,
    outlook: Outlook,
    stay: Record,
    sold: int,
    keeping: Floats,
    rate: float,
    sign: float,
) -> None:
    """Sells rooms for a request's nights, at the usual rate or this higher one. -1 undoes it."""
    rooms, freed = sign * max(sold, 0), sign * max(-sold, 0)
    for night in range(stay.arrival, stay.arrival + stay.nights * (sold != 0)):
        stays, value = keeping[night], max(policy.usual_rates[night], rate) + policy.walk_cost
        variance = rooms * stays * (1 - stays)
        for n in (value_class(policy, night, value, 1.0), FIRM):
            outlook.classes[night] |= 1 << n
            for end in range(2):
                own = outlook.wanted[night, n, stay.pool, end]
                own[MEAN] += rooms * stays
                own[VARIANCE] += variance
                own[SKEW] += variance * (1 - 2 * stays)
                own[MOST] += rooms
                own[VALUE] += rooms * stays * value
        pool = stay.pool
        while pool != NONE:
            outlook.held[night, pool] += rooms
            outlook.free[night, pool] += freed
            pool = policy.pools[pool].parent
