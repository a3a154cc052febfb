"""The bookings that the hotel holds, and their part in the outlook of each night."""

import math
from typing import NamedTuple

import numpy as np

from callrm.models.hotel.booking.demand import add_demand
from callrm.models.hotel.booking.hurdles import (
    MEAN,
    SKEW,
    VALUE,
    VARIANCE,
    Outlook,
    renew_weights,
    room_cost,
    share_of,
    value_class,
    with_notice,
)
from callrm.models.hotel.booking.policy import Policy
from callrm.numerics.arrays import Records, record_type
from callrm.numerics.compiler import inlined, subroutine
from callrm.probability import Integers

NONE = -1
FATE = record_type(
    is_booked=np.bool_,
    held=np.int32,  # The rooms that it holds now, and in the end those that stayed.
    walked=np.int32,
    call_day=np.int32,  # On which it may be called, or `NEVER`.
    called_on=np.int32,
    premium=np.float64,
    first_entry=np.int32,  # Those of its later nights follow.
    next_to_cancel=np.int32,
    next_to_call=np.int32,
    saving=np.float64,  # Of calling it, for each room.
    calls_before=np.int32,  # The day's calls that this saving allows for.
)
ENTRY = record_type(stay=np.int32, following=np.int32, value=np.float64)
"""One night of a booking."""
_NOTICE_WEIGHT = 1 / 3
"""Notice costs a booking on hand less: it makes way for requests that come before its call too."""
_UNMOVABLE = 1e3
"""The value of a guest in house, in usual rates."""


class Book(NamedTuple):
    """Its lists are linked: each item holds the index of the next, or `NONE`."""

    stays: Records
    fates: Records
    """By stay, its `FATE`."""
    entries: Records
    nights: Integers
    """By night, its first entry."""
    cancelling: Integers
    """By day, the first stay that cancels then. `calling` has the first that may be called."""
    calling: Integers
    used: Integers
    """Its only item is the number of entries."""


def new_book(policy: Policy, stays: Records, most_entries: int) -> Book:
    nights, cancelling, calling = np.zeros((3, len(policy.rooms)), np.int64)
    fates, entries = np.zeros(len(stays), FATE), np.zeros(most_entries, ENTRY)
    return Book(stays, fates, entries, nights, cancelling, calling, np.zeros(1, np.int64))


@inlined
def enter(book: Book, index: int, call_day: int, premium: float) -> None:
    """Lists a booking. It counts in the outlook after `count` or `renew`."""
    stay, fate = book.stays[index], book.fates[index]
    fate.is_booked, fate.held, fate.premium = True, stay.rooms, premium
    fate.call_day, fate.first_entry, fate.calls_before = call_day, book.used[0], NONE
    for night in range(max(stay.arrival, 0), stay.arrival + stay.nights):
        entry = book.entries[book.used[0]]
        entry.stay, entry.following, book.nights[night] = index, book.nights[night], book.used[0]
        book.used[0] += 1
    if stay.cancels_on < len(book.cancelling):
        fate.next_to_cancel = book.cancelling[stay.cancels_on]
        book.cancelling[stay.cancels_on] = index
    if call_day < len(book.calling):
        fate.next_to_call, book.calling[call_day] = book.calling[call_day], index


@inlined
def count(policy: Policy, outlook: Outlook, book: Book, index: int, day: int) -> None:
    """Adds a new booking to the outlook."""
    stay, fate = book.stays[index], book.fates[index]
    for offset in range(stay.nights):
        night, entry = stay.arrival + offset, book.entries[fate.first_entry + offset]
        entry.value = _value(policy, outlook, book, index, night, day)
        _add(policy, outlook, book, index, night, entry.value, 1.0)


@inlined
def tally(policy: Policy, outlook: Outlook, book: Book, index: int, sign: float) -> None:
    """Takes a booking that is not yet in house out of the outlook with -1, and back with 1."""
    stay, fate = book.stays[index], book.fates[index]
    for offset in range(stay.nights):
        value = book.entries[fate.first_entry + offset].value
        _add(policy, outlook, book, index, stay.arrival + offset, value, sign)


@inlined
def _value(policy: Policy, outlook: Outlook, book: Book, index: int, night: int, day: int) -> float:
    """The night's part of the cost of freeing a room, as it is seen from the morning of `day`."""
    stay, fate = book.stays[index], book.fates[index]
    if stay.arrival < min(day, night):
        return float(policy.walk_cost + _UNMOVABLE * policy.usual_rates[night])
    share = max(share_of(outlook, night, stay.arrival, stay.arrival + stay.nights), 1 / stay.nights)
    # One walk can free several nights, but is decided before the later ones are known.
    value = stay.price * share + policy.walk_cost * math.sqrt(share)
    if day <= fate.call_day <= stay.arrival:
        call, bid_price = stay.price * (1 + fate.premium) * share, outlook.bid_prices[night]
        early = with_notice(policy, call, bid_price, night - day, night - fate.call_day)
        value = min(value, call + _NOTICE_WEIGHT * (early - call))
    return float(value)


@inlined
def _add(
    policy: Policy, outlook: Outlook, book: Book, index: int, night: int, value: float, sign: float
) -> None:
    stay, rooms = book.stays[index], float(book.fates[index].held)
    n, party = value_class(policy, night, value), rooms + stay.companions
    for end in range(2):
        # A day's cancellations come after its requests, so a stage ends before those of its last.
        days_left = max(stay.arrival - outlook.stages[night, end] + end, -1)
        stays = 1 - policy.cancels[stay.segment, days_left + 1]
        mean = sign * rooms * stays
        variance = mean * party * (1 - stays)
        outlook.wanted[night, n, end, MEAN] += mean
        outlook.wanted[night, n, end, VARIANCE] += variance
        outlook.wanted[night, n, end, SKEW] += variance * party * (1 - 2 * stays)
        outlook.wanted[night, n, end, VALUE] += mean * value


@subroutine
def renew(policy: Policy, outlook: Outlook, book: Book, day: int) -> None:
    """Starts a stage, on the morning of `day`, for each night whose last one has ended."""
    renew_weights(policy, outlook)
    for night in range(max(day - 1, 0), len(policy.rooms)):
        if outlook.stages[night, 1] > day:
            continue
        outlook.stages[night, 0] = day
        outlook.stages[night, 1] = day + policy.stage_days[max(night - day, 0)]
        outlook.wanted[night] = 0.0
        add_demand(policy, outlook, night, day)
        at = book.nights[night]
        while at != NONE:
            entry = book.entries[at]
            if book.fates[entry.stay].held:
                entry.value = _value(policy, outlook, book, entry.stay, night, day)
                _add(policy, outlook, book, entry.stay, night, entry.value, 1.0)
            at = entry.following
        ceiling = policy.walk_cost + 4 * policy.usual_rates[night]
        outlook.bid_prices[night] = room_cost(policy, outlook, night, float(day), 1, ceiling)
