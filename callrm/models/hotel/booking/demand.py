"""The part of the requests to come in a night's outlook."""

from callrm.models.hotel.booking.outlook import (
    CLASSES,
    MEAN,
    MOST,
    SKEW,
    UNLIMITED,
    VALUE,
    VARIANCE,
    Outlook,
    share_of,
    value_class,
)
from callrm.models.hotel.booking.policy import Policy
from callrm.numerics.compiler import inlined, unsigned
from callrm.probability import Floats

_NIGHTS = MOST
"""In its place, gathered rooms have the nights of stay whose cost falls on this night."""


@inlined
def add_demand(policy: Policy, outlook: Outlook, night: int, day: int) -> None:
    """Adds the requests that come from the morning of `day` on, and would stay on the night."""
    first, end = max(night + 1 - policy.lengths[-1], day), min(night + 1, len(policy.means))
    for root in range(len(policy.pools)):
        if policy.pools[root].parent >= 0:
            continue
        _apportion(policy, outlook, root, night, first, end)
        for segment in range(len(policy.tariffs)):
            share = 0.0
            for pool in range(policy.pools[root].first, root + 1):
                share += policy.pool_shares[segment, pool]
            if share * policy.party_moments[segment, 0] == 0:
                continue
            classes = 0
            for arrival in range(first, end):
                if policy.staying[unsigned(segment), unsigned(arrival - day + 1)] > 0:
                    classes |= _gather(policy, outlook, night, arrival, segment)
            for n in range(CLASSES):
                if (classes >> n) & 1:
                    _spread(policy, outlook, root, night, segment, n)


@inlined
def _apportion(
    policy: Policy, outlook: Outlook, root: int, night: int, first: int, end: int
) -> None:
    """Works out how many nights of each stay's price fall on this night, which may be none."""
    for arrival in range(first, end):
        for k in range(unsigned(len(policy.lengths))):
            length, nights = policy.lengths[k], 0.0
            if night < arrival + length <= len(policy.counts):
                nights = length * share_of(outlook, root, night, arrival, arrival + length)
            outlook.portions[unsigned(night - arrival), k] = nights


@inlined
def _gather(policy: Policy, outlook: Outlook, night: int, arrival: int, segment: int) -> int:
    """Gathers one arrival date's requests at their mean rate. Returns a bit for each class used."""
    mean = policy.means[unsigned(arrival), unsigned(segment)]
    shares = policy.length_shares[unsigned(arrival), unsigned(segment)]
    portions, covering, classes = outlook.portions[unsigned(night - arrival)], 0.0, 0
    for k in range(unsigned(len(shares))):
        covering += shares[k] if portions[k] > 0 else 0.0
    if covering * mean == 0:
        return 0
    early = _cumulants(policy, outlook, night, arrival, segment, covering, 0)
    late = _cumulants(policy, outlook, night, arrival, segment, covering, 1)
    rate = _rate_with_fees(policy, arrival, segment, arrival - outlook.stages[night, 0] + 1)
    for k in range(unsigned(len(shares))):
        share, nights = shares[k], shares[k] * portions[k]
        if nights == 0:
            continue
        n = value_class(policy, night, rate * portions[k], 1.0)
        classes |= 1 << n
        _add(outlook.gathered[unsigned(n), 0], early, share, nights, rate)
        _add(outlook.gathered[unsigned(n), 1], late, share, nights, rate)
    return classes


@inlined
def _add(
    into: Floats, cumulants: tuple[float, float, float], share: float, nights: float, rate: float
) -> None:
    into[MEAN] += share * cumulants[0]
    into[VARIANCE] += share * cumulants[1]
    into[SKEW] += share * cumulants[2]
    into[_NIGHTS] += nights * cumulants[0]
    into[VALUE] += nights * cumulants[0] * rate


@inlined
def _cumulants(
    policy: Policy,
    outlook: Outlook,
    night: int,
    arrival: int,
    segment: int,
    covering: float,
    side: int,
) -> tuple[float, float, float]:
    """Returns those of the rooms that stay, from one end of the stage on, for a unit length share.

    `covering` is the share of the lengths that reach the night. They rise and fall together.
    """
    date, own = unsigned(arrival), unsigned(segment)
    mean, excess = policy.means[date, own], policy.excess[date, own]
    if policy.revises:
        now = arrival - outlook.stages[night, 0] + 1
        seen = policy.lead[segment, arrival + 1] - policy.lead[segment, now]
        shrink = 1 / max(1 + excess * seen, 1e-9)
        mean = max(mean + excess * outlook.requests[date, own], 0.0) * shrink
        excess *= shrink
    ahead = max(arrival - outlook.stages[unsigned(night), side] + 1, 0)
    staying, moments = policy.staying[own, unsigned(ahead)], policy.party_moments[own]
    one, two, three = moments[0], moments[1], moments[2]
    count, shared = mean * staying, excess * staying * covering * one
    skew = three + shared * (3 * two + 2 * shared * one)
    return count * one, count * (two + shared * one), count * skew


@inlined
def _rate_with_fees(policy: Policy, arrival: int, segment: int, ahead: int) -> float:
    """Returns what a night brings for each guest who stays, with the others' fees."""
    tariff = policy.tariffs[unsigned(segment)]
    rate = policy.rates[unsigned(arrival), unsigned(segment)] * tariff.kept
    if tariff.fee:
        rate *= 1 + tariff.fee * (policy.lead[segment, ahead] / policy.staying[segment, ahead] - 1)
    return float(rate)


@inlined
def _spread(policy: Policy, outlook: Outlook, root: int, night: int, segment: int, n: int) -> None:
    """Moves a gathered class to the night, for each pool and quantile of the segment's rates."""
    gathered, wanted = outlook.gathered[unsigned(n)], outlook.wanted[unsigned(night)]
    early, late, own = gathered[0], gathered[1], unsigned(segment)
    cost, classes = policy.tariffs[own].cost, 0
    for pool in range(unsigned(policy.pools[root].first), unsigned(root + 1)):
        share = policy.pool_shares[own, pool]
        for quantile in range(unsigned(len(policy.rate_chances) if share else 0)):
            factor = policy.rate_factors[own, quantile] * policy.pool_factors[own, pool]
            value = factor * early[VALUE] - cost * early[_NIGHTS]
            if value <= 0:
                continue
            into = value_class(policy, night, value, early[MEAN])
            classes |= 1 << into
            rooms, chance = wanted[unsigned(into), pool], share * policy.rate_chances[quantile]
            for moment in range(MOST):
                rooms[0, moment] += chance * early[moment]
                rooms[1, moment] += chance * late[moment]
            rooms[0, MOST] += UNLIMITED
            rooms[0, VALUE] += chance * value
            rooms[1, VALUE] += chance * max(factor * late[VALUE] - cost * late[_NIGHTS], 0.0)
    outlook.classes[unsigned(night)] |= classes
    for moment in range(5):
        early[moment] = late[moment] = 0.0
