"""What the seller compares, to accept a request, make an offer, and call, tell or walk a guest."""

import math

from callrm.models.hotel.booking.book import Book, net_fee, net_price, tally
from callrm.models.hotel.booking.hurdles import room_cost
from callrm.models.hotel.booking.outlook import NONE, Outlook, is_within, share_unknown, with_notice
from callrm.models.hotel.booking.policy import CALLABLE, FLEXIBLE, Policy
from callrm.numerics.arrays import Record
from callrm.numerics.compiler import inlined, subroutine

_TOLERANCE = 1e-9
"""A tie goes to the guest, however the sums were rounded."""
_WALK_EXTRA, _CALL_EXTRA = 1e-6, 1e-5
"""Shares of the price. At equal cost a refusal comes first, then a walk, and a call last."""


@subroutine
def _nights_cost(
    policy: Policy,
    outlook: Outlook,
    stay: Record,
    pool: int,
    price: float,
    time: float,
    rooms: int,
    call: float,
) -> float:
    """Returns what each of so many `rooms` costs the stay's nights.

    A night's hurdle rate holds only its share of a walk, which frees other nights too. But a guest
    who is sure to cause a walk causes a whole one: her own, at this net `price`, or that of a
    cheaper guest who arrives no sooner. So the surer the walk, the more of it she must pay. A
    callable guest's `call` costs so many times what her nights would.
    """
    cost, worst, worst_risk = 0.0, 0.0, 0.0
    walk = policy.walk_cost + max(price, 0.0) * (1 + _WALK_EXTRA) + _TOLERANCE
    for night in range(stay.arrival, stay.arrival + stay.nights):
        own, risk = room_cost(policy, outlook, night, pool, time, rooms, walk)
        loss = walk
        if outlook.latest[night, pool] >= stay.arrival:
            loss = min(walk, policy.walk_cost + outlook.cheapest[night, pool] * (1 + _WALK_EXTRA))
        if call and own:
            lag = night - stay.arrival + policy.terms[stay.segment, CALLABLE].notice
            ceiling = with_notice(policy, call * own, own, night - int(time), lag)
            own = room_cost(policy, outlook, night, pool, time, rooms, min(ceiling, walk))[0]
            loss = min(loss, price + policy.terms[stay.segment, CALLABLE].premium * stay.price)
        cost += own
        if risk * loss > worst:
            worst, worst_risk = risk * loss, risk
    return cost + worst_risk**3 * max(worst - cost, 0.0)


@inlined
def firm_cost(
    policy: Policy, outlook: Outlook, stay: Record, pool: int, price: float, time: float, rooms: int
) -> float:
    """Returns what each of so many firm `rooms` at this net `price` costs the whole stay."""
    return _nights_cost(policy, outlook, stay, pool, price, time, rooms, 0.0)


@subroutine
def cheapest_type(
    policy: Policy, outlook: Outlook, stay: Record, pool: int, price: float, time: float
) -> tuple[int, float]:
    """Returns the pool of the type within `pool` that costs the stay least, and that cost."""
    best, least = NONE, math.inf
    # Of two that cost the same, the larger pool leaves more choice.
    for inner in range(pool, policy.pools[pool].first - 1, -1):
        if policy.pools[inner].own_type != NONE:
            cost = firm_cost(policy, outlook, stay, inner, price, time, stay.rooms)
            if cost < least * (1 - _TOLERANCE):
                best, least = inner, cost
    return best, least


@inlined
def _cost_with_notice(
    policy: Policy, outlook: Outlook, stay: Record, pool: int, price: float, notice: int
) -> float:
    """Returns the cost of a request, whose pool is worth less the sooner she is told her type."""
    cost = firm_cost(policy, outlook, stay, pool, price, stay.time, stay.rooms)
    if notice and policy.pools[pool].own_type == NONE:
        days_left = stay.arrival - int(stay.time)
        unknown = share_unknown(policy, days_left, min(notice, days_left))
        cost += unknown * (cheapest_type(policy, outlook, stay, pool, price, stay.time)[1] - cost)
    return cost


@inlined
def _worth(policy: Policy, stay: Record, price: float) -> float:
    """Returns what a request brings for each room that stays, with the others' fees."""
    days_left = min(stay.arrival - int(stay.time), len(policy.means) - 1)
    cancels = policy.cancels[stay.segment, days_left + 1]
    fees = net_fee(policy, stay, price) * cancels / max(1 - cancels, _TOLERANCE)
    return float(net_price(policy, stay, price) + fees)


@inlined
def _is_allowed(policy: Policy, outlook: Outlook, stay: Record, pool: int) -> bool:
    """Returns whether the party fits the hotel, and the books would stay within any limit."""
    for night in range(stay.arrival, stay.arrival + stay.nights):
        outer = pool
        while outer != NONE:
            rooms = outlook.rooms[night, outer]
            booked = rooms - outlook.free[night, outer] + outlook.held[night, outer] + stay.rooms
            if stay.rooms > rooms or booked > policy.limit * rooms + _TOLERANCE:
                return False
            outer = policy.pools[outer].parent
    return True


@subroutine
def surplus(policy: Policy, outlook: Outlook, stay: Record) -> float:
    """Returns what accepting a request gains for each room, over her answers to a callable offer.

    It is accepted unless this is negative.
    """
    if not _is_allowed(policy, outlook, stay, stay.pool):
        return -math.inf
    if policy.limit < math.inf:
        return float(stay.price)
    worth, price = _worth(policy, stay, stay.price), net_price(policy, stay, stay.price)
    notice, terms = policy.tariffs[stay.segment].notice, policy.terms[stay.segment, CALLABLE]
    cost = _cost_with_notice(policy, outlook, stay, stay.pool, price, notice)
    is_offered = stay.arrival - terms.notice >= int(stay.time)
    # The offer is weighed only where it could turn a refusal.
    if is_offered and 0 < cost * (1 - terms.share) <= worth < cost:
        call = (price + terms.premium * stay.price) / cost
        own = _nights_cost(policy, outlook, stay, stay.pool, price, stay.time, stay.rooms, call)
        cost += terms.share * min(own - cost, 0.0)
    return worth - cost * (1 - _TOLERANCE)


@subroutine
def flexible_surplus(policy: Policy, outlook: Outlook, stay: Record) -> float:
    """Returns what a request gains for each room if she takes the flexible offer."""
    terms = policy.terms[stay.segment, FLEXIBLE]
    is_wider = stay.pool != terms.pool and is_within(policy, stay.pool, terms.pool)
    if not (terms.share and is_wider and stay.arrival - terms.notice >= int(stay.time)):
        return -math.inf
    if not _is_allowed(policy, outlook, stay, terms.pool):
        return -math.inf
    paid = stay.price * (1 - terms.premium)
    price = net_price(policy, stay, paid)
    cost = _cost_with_notice(policy, outlook, stay, terms.pool, price, terms.notice)
    return _worth(policy, stay, paid) - cost


@subroutine
def call_saving(policy: Policy, outlook: Outlook, book: Book, index: int, day: int) -> float:
    """Returns what a call at the end of the day saves for each room.

    The premium is paid even if she would not have come, and then her fee is lost too.
    """
    stay, booking = book.stays[index], book.bookings[index]
    price = net_price(policy, stay, booking.price)
    tally(policy, outlook, book, index, -1.0)
    cost = firm_cost(policy, outlook, stay, booking.pool, price, day + 1.0, stay.rooms)
    tally(policy, outlook, book, index, 1.0)
    cancels = policy.cancels[stay.segment, stay.arrival - day]
    lost = (1 - cancels) * (price - cost) + cancels * net_fee(policy, stay, booking.price)
    return float(-lost - (booking.premium + _CALL_EXTRA) * booking.price)


@inlined
def later_cost(policy: Policy, outlook: Outlook, stay: Record, pool: int, price: float) -> float:
    """Returns the hurdle rates of the later nights of a stay that starts tonight."""
    cost, walk = 0.0, policy.walk_cost + max(price, 0.0) * (1 + _WALK_EXTRA) + _TOLERANCE
    for night in range(stay.arrival + 1, stay.arrival + stay.nights):
        cost += room_cost(policy, outlook, night, pool, stay.arrival + 1.0, 1, walk)[0]
    return cost
