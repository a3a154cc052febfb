"""The bookings that the hotel holds, and their part in the outlook of each night."""

import math
from typing import NamedTuple

import numpy as np

from callrm.models.hotel.booking.demand import add_demand
from callrm.models.hotel.booking.hurdles import renew_bid_prices
from callrm.models.hotel.booking.outlook import (
    FIRM,
    MEAN,
    MOST,
    NONE,
    VALUE,
    Outlook,
    renew_weights,
    share_of,
    value_class,
    with_notice,
)
from callrm.models.hotel.booking.policy import Policy
from callrm.numerics.arrays import Record, Records, record_type
from callrm.numerics.compiler import inlined, subroutine, unsigned
from callrm.probability import Integers

BOOKING = record_type(
    is_booked=np.bool_,
    is_flexible=np.bool_,  # Whether she took a flexible offer.
    is_in_house=np.bool_,
    held=np.int32,  # The rooms that it holds now, and in the end those that stayed.
    walked=np.int32,
    pool=np.int32,  # It narrows when she is told her type.
    price=np.float64,  # What she pays for one room, after any discount.
    tell_day=np.int32,  # On which she must be told her type, or `NEVER`.
    call_day=np.int32,  # On which it may be called, or `NEVER`.
    called_on=np.int32,
    premium=np.float64,
    first_entry=np.int32,  # Those of its later nights follow.
    next_to_cancel=np.int32,
    next_to_call=np.int32,
    next_to_tell=np.int32,
    saving=np.float64,  # Of calling it, for each room.
    calls_before=np.int32,  # The day's calls that this saving allows for.
)
"""What has become of a stay."""
ENTRY = record_type(stay=np.int32, following=np.int32, value=np.float64, is_firm=np.bool_)
"""One night of a booking, with its part of what freeing a room would cost."""
_NOTICE_WEIGHT = 1 / 3
"""Notice costs a booking on hand less: it makes way for requests that come before its call too."""


class Book(NamedTuple):
    """A hotel's bookings. Its lists are linked: each item holds the next one's index, or `NONE`."""

    stays: Records
    bookings: Records
    """By stay, its `BOOKING`."""
    given: Integers
    """At [stay, type], the rooms that it got at check-in."""
    vacant: Integers
    """At [night, type], the rooms that guests in house do not take."""
    entries: Records
    nights: Integers
    """By night, its first entry."""
    cancelling: Integers
    """By day, the first stay that cancels then. `calling` and `telling` are alike."""
    calling: Integers
    telling: Integers
    used: Integers
    """Its only item is the number of entries."""


def new_book(policy: Policy, stays: Records, most_entries: int) -> Book:
    nights, cancelling, calling, telling = np.zeros((4, len(policy.counts)), np.int64)
    return Book(
        stays,
        np.zeros(len(stays), BOOKING),
        np.zeros((len(stays), len(policy.homes)), np.int32),
        np.zeros_like(policy.counts),
        np.zeros(most_entries, ENTRY),
        nights,
        cancelling,
        calling,
        telling,
        np.zeros(1, np.int64),
    )


@inlined
def net_price(policy: Policy, stay: Record, price: float) -> float:
    """Returns what the hotel keeps of one room's price if the guest stays."""
    tariff = policy.tariffs[unsigned(stay.segment)]
    return float(price * tariff.kept - tariff.cost * stay.nights)


@inlined
def net_fee(policy: Policy, stay: Record, price: float) -> float:
    """Returns what the hotel keeps of one room's price if the guest cancels."""
    tariff = policy.tariffs[unsigned(stay.segment)]
    return float(price * tariff.kept * tariff.fee)


@inlined
def enter(book: Book, index: int) -> None:
    """Lists a booking whose terms are set. It counts in the outlook after `count` or `renew`."""
    stay, booking = book.stays[index], book.bookings[index]
    booking.is_booked, booking.held = True, stay.rooms
    booking.first_entry, booking.calls_before = book.used[0], NONE
    for night in range(stay.arrival, stay.arrival + stay.nights):
        entry = book.entries[book.used[0]]
        entry.stay, entry.following, book.nights[night] = index, book.nights[night], book.used[0]
        book.used[0] += 1
    if stay.cancels_on < len(book.cancelling):
        booking.next_to_cancel = book.cancelling[stay.cancels_on]
        book.cancelling[stay.cancels_on] = index
    if booking.call_day < len(book.calling):
        booking.next_to_call, book.calling[booking.call_day] = book.calling[booking.call_day], index
    if booking.tell_day < len(book.telling):
        booking.next_to_tell, book.telling[booking.tell_day] = book.telling[booking.tell_day], index


@inlined
def count(policy: Policy, outlook: Outlook, book: Book, index: int, day: int) -> None:
    """Adds a new booking to the outlook."""
    stay = book.stays[index]
    for offset in range(stay.nights):
        _count_night(policy, outlook, book, book.bookings[index].first_entry + offset, day)


@inlined
def _count_night(policy: Policy, outlook: Outlook, book: Book, at: int, day: int) -> None:
    entry = book.entries[unsigned(at)]
    stay, booking = book.stays[unsigned(entry.stay)], book.bookings[unsigned(entry.stay)]
    night, price = stay.arrival + at - booking.first_entry, net_price(policy, stay, booking.price)
    end, price = stay.arrival + stay.nights, max(price, 0.0)
    share = max(share_of(outlook, booking.pool, night, stay.arrival, end), 1 / stay.nights)
    # One walk can free several nights, but is decided before the later ones are known.
    entry.value, entry.is_firm = price * share + policy.walk_cost * math.sqrt(share), True
    if day <= booking.call_day <= stay.arrival:
        call = (price + booking.premium * booking.price) * share
        bid_price = outlook.bid_prices[night, booking.pool]
        early = with_notice(policy, call, bid_price, night - day, night - booking.call_day)
        entry.value, entry.is_firm = min(entry.value, call + _NOTICE_WEIGHT * (early - call)), False
    _add(policy, outlook, stay, booking, night, entry, 1.0)
    pool = booking.pool
    while pool != NONE:
        latest, cheapest = outlook.latest[night, pool], outlook.cheapest[night, pool]
        if stay.arrival > latest or (stay.arrival == latest and price < cheapest):
            outlook.latest[night, pool], outlook.cheapest[night, pool] = stay.arrival, price
        pool = policy.pools[pool].parent


@subroutine
def tally(policy: Policy, outlook: Outlook, book: Book, index: int, sign: float) -> None:
    """Takes a booking that is not yet in house out of the outlook with -1, and back with 1."""
    stay, booking = book.stays[index], book.bookings[index]
    for offset in range(stay.nights):
        entry = book.entries[booking.first_entry + offset]
        _add(policy, outlook, stay, booking, stay.arrival + offset, entry, sign)


@inlined
def _add(
    policy: Policy,
    outlook: Outlook,
    stay: Record,
    booking: Record,
    night: int,
    entry: Record,
    sign: float,
) -> None:
    rooms, party, pool = sign * booking.held, booking.held + stay.companions, booking.pool
    n, wanted = value_class(policy, night, entry.value, 1.0), outlook.wanted[unsigned(night)]
    own, firm = wanted[unsigned(n), unsigned(pool)], wanted[FIRM, unsigned(pool)]
    outlook.classes[unsigned(night)] |= 1 << n | 1 << FIRM
    own[0, MOST] += rooms
    firm[0, MOST] += rooms * entry.is_firm
    for end in range(2):
        # A day's cancellations come after its requests, so a stage ends before those of its last.
        days_left = max(stay.arrival - outlook.stages[unsigned(night), end] + end, -1)
        stays = 1 - policy.cancels[unsigned(stay.segment), unsigned(days_left + 1)]
        variance = rooms * stays * party * (1 - stays)
        cumulants = rooms * stays, variance, variance * party * (1 - 2 * stays)
        for moment in range(MOST):
            own[end, moment] += cumulants[moment]
            firm[end, moment] += cumulants[moment] * entry.is_firm
        own[end, VALUE] += cumulants[MEAN] * entry.value
    while pool != NONE:
        outlook.held[unsigned(night), unsigned(pool)] += rooms
        pool = policy.pools[unsigned(pool)].parent


@subroutine
def renew(policy: Policy, outlook: Outlook, book: Book, day: int) -> None:
    """Starts a stage, on the morning of `day`, for each night whose last one has ended."""
    renew_weights(policy, outlook)
    for night in range(max(day - 1, 0), len(policy.counts)):
        if outlook.stages[night, 1] > day:
            continue
        outlook.stages[night, 0] = day
        outlook.stages[night, 1] = day + policy.stage_days[max(night - day, 0)]
        _clear(outlook, night)
        add_demand(policy, outlook, night, day)
        at = book.nights[night]
        while at != NONE:
            entry = book.entries[unsigned(at)]
            booking = book.bookings[unsigned(entry.stay)]
            if booking.held and not booking.is_in_house:
                _count_night(policy, outlook, book, at, day)
            at = entry.following
        renew_bid_prices(policy, outlook, night, day)


@inlined
def _clear(outlook: Outlook, night: int) -> None:
    for n in range(FIRM + 1):
        if (outlook.classes[night] >> n) & 1:
            outlook.wanted[night, n] = 0.0
    outlook.classes[night], outlook.held[night], outlook.latest[night] = 0, 0.0, NONE
