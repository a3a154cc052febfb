"""What the seller compares, to accept a request, and to choose whom to call or walk."""

from callrm.models.hotel.booking.book import Book, tally
from callrm.models.hotel.booking.hurdles import Outlook, room_cost, with_notice
from callrm.models.hotel.booking.policy import Policy
from callrm.numerics.arrays import Record, Records
from callrm.numerics.compiler import inlined, kernel, subroutine
from callrm.probability import Flags

_HAIR = 1e-9
"""A tie goes to the guest, however the sums were rounded."""
_WALK_HAIR, _CALL_HAIR = 1e-6, 1e-5
"""Shares of the price. At equal cost a refusal comes first, then a walk, and a call last."""


@inlined
def _walking(policy: Policy, stay: Record) -> float:
    """Even a free walk is a little worse than a refusal."""
    return float(policy.walk_cost + stay.price * (1 + _WALK_HAIR) + _HAIR)


@inlined
def _nights_cost(
    policy: Policy, outlook: Outlook, stay: Record, time: float, rooms: int, first: int
) -> float:
    """What each of so many firm `rooms` costs the stay's nights, from its `first` on."""
    cost = 0.0
    for night in range(stay.arrival + first, stay.arrival + stay.nights):
        cost += room_cost(policy, outlook, night, time, rooms, _walking(policy, stay))
    return cost


@inlined
def accepts(policy: Policy, outlook: Outlook, stay: Record) -> bool:
    """Whether the price covers the nights, on average over her answer to the offer."""
    firm, price = _nights_cost(policy, outlook, stay, stay.time, stay.rooms, 0), stay.price
    terms, day = policy.terms[stay.segment], int(stay.time)
    if price >= firm * (1 - _HAIR):
        return True
    if stay.arrival - terms.notice < day or price < firm * (1 - terms.share):
        return False
    callable_cost, walking = 0.0, _walking(policy, stay)
    for night in range(stay.arrival, stay.arrival + stay.nights):
        own = room_cost(policy, outlook, night, stay.time, stay.rooms, walking)
        call, lag = price * (1 + terms.premium) * own / firm, night - stay.arrival + terms.notice
        ceiling = min(with_notice(policy, call, own, night - day, lag), walking)
        callable_cost += room_cost(policy, outlook, night, stay.time, stay.rooms, ceiling)
    return bool(price >= (firm + terms.share * (callable_cost - firm)) * (1 - _HAIR))


@kernel
def accepts_each(policy: Policy, outlook: Outlook, stays: Records, answers: Flags) -> None:
    """Each request by itself: none is booked."""
    for index in range(len(stays)):
        answers[index] = accepts(policy, outlook, stays[index])


@subroutine
def call_saving(policy: Policy, outlook: Outlook, book: Book, index: int, day: int) -> float:
    """For each room, at the end of the day. The premium is lost even if she would not have come."""
    stay, fate = book.stays[index], book.fates[index]
    tally(policy, outlook, book, index, -1.0)
    cost = _nights_cost(policy, outlook, stay, day + 1.0, stay.rooms, 0)
    tally(policy, outlook, book, index, 1.0)
    stays = 1 - policy.cancels[stay.segment, stay.arrival - day]
    return float(stays * (cost - stay.price) - (fate.premium + _CALL_HAIR) * stay.price)


@subroutine
def walk_loss(policy: Policy, outlook: Outlook, stay: Record) -> float:
    """The price of a room that arrives tonight, less what its later nights would fetch."""
    return float(stay.price - _nights_cost(policy, outlook, stay, stay.arrival + 1.0, 1, 1))
