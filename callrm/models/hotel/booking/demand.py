"""The part of the requests to come in a night's outlook."""

from callrm.models.hotel.booking.hurdles import MEAN, VALUE, Outlook, share_of, value_class
from callrm.models.hotel.booking.policy import Policy
from callrm.numerics.compiler import inlined


@inlined
def add_demand(policy: Policy, outlook: Outlook, night: int, day: int) -> None:
    """Adds the requests that come from the morning of `day` on, and would stay on the night."""
    first = max(night + 1 - policy.lengths[-1], day)
    for segment in range(len(policy.terms)):
        for arrival in range(first, min(night + 1, len(policy.means))):
            if policy.means[arrival, segment] * policy.staying[segment, arrival - day + 1] > 0:
                _gather(policy, outlook, night, arrival, segment)
        for n in range(len(outlook.scratch)):
            if outlook.scratch[n, 0, MEAN] > 0:
                _spread(policy, outlook, night, segment, n)


@inlined
def _gather(policy: Policy, outlook: Outlook, night: int, arrival: int, segment: int) -> None:
    """Adds one arrival date's requests to the scratch classes, at the segment's mean rate."""
    lengths, shares, covering = policy.lengths, policy.length_shares, 0.0
    for k in range(len(lengths)):
        covering += shares[arrival, segment, k] if arrival + lengths[k] > night else 0.0
    if covering == 0:
        return
    early = _cumulants(policy, outlook, night, arrival, segment, covering, 0)
    late = _cumulants(policy, outlook, night, arrival, segment, covering, 1)
    for k in range(len(lengths)):
        length, share = lengths[k], shares[arrival, segment, k]
        if arrival + length <= night or share == 0:
            continue
        price = policy.rates[arrival, segment] * length
        value = price * share_of(outlook, night, arrival, arrival + length)
        n = value_class(policy, night, value)
        for moment in range(3):
            outlook.scratch[n, 0, moment] += share * early[moment]
            outlook.scratch[n, 1, moment] += share * late[moment]
        outlook.scratch[n, 0, VALUE] += share * early[MEAN] * value
        outlook.scratch[n, 1, VALUE] += share * late[MEAN] * value


@inlined
def _cumulants(
    policy: Policy,
    outlook: Outlook,
    night: int,
    arrival: int,
    segment: int,
    covering: float,
    end: int,
) -> tuple[float, float, float]:
    """Of the rooms that will stay, from one end of the stage on, for each unit of length share.

    `covering` is the share of the lengths that reach the night. They rise and fall together.
    """
    mean, excess = policy.means[arrival, segment], policy.excess[arrival, segment]
    if policy.revises:
        now = arrival - outlook.stages[night, 0] + 1
        seen = policy.lead[segment, arrival + 1] - policy.lead[segment, now]
        shrink = 1 / max(1 + excess * seen, 1e-9)
        mean = max(mean + excess * outlook.requests[arrival, segment], 0.0) * shrink
        excess *= shrink
    staying = policy.staying[segment, max(arrival - outlook.stages[night, end] + 1, 0)]
    count, shared = mean * staying, excess * staying * covering
    one, two = policy.party_moments[segment, 0], policy.party_moments[segment, 1]
    skew = policy.party_moments[segment, 2] + shared * one * (3 * two + 2 * shared * one * one)
    return count * one, count * (two + shared * one * one), count * skew


@inlined
def _spread(policy: Policy, outlook: Outlook, night: int, segment: int, n: int) -> None:
    """Moves a scratch class to the night, at each quantile of the segment's rates."""
    scratch, wanted = outlook.scratch, outlook.wanted
    value = scratch[n, 0, VALUE] / scratch[n, 0, MEAN]
    for quantile in range(len(policy.rate_chances)):
        chance, factor = policy.rate_chances[quantile], policy.rate_factors[segment, quantile]
        into = value_class(policy, night, value * factor)
        for end in range(2):
            for moment in range(3):
                wanted[night, into, end, moment] += chance * scratch[n, end, moment]
            wanted[night, into, end, VALUE] += chance * factor * scratch[n, end, VALUE]
    scratch[n] = 0.0
