"""The last step of a day: walking the guests for whom there is no room, and housing the others."""

import math

from callrm.models.hotel.booking.book import Book, net_price, tally
from callrm.models.hotel.booking.decisions import later_cost
from callrm.models.hotel.booking.outlook import NONE, Outlook, is_within
from callrm.models.hotel.booking.policy import Policy
from callrm.numerics.compiler import inlined, subroutine


@subroutine
def check_in(policy: Policy, outlook: Outlook, book: Book, day: int) -> float:
    """Returns what tonight's arrivals bring, less the cost of those who are walked."""
    revenue, last = 0.0, day
    index, at = _next_arrival(book, day, book.nights[day])
    while index != NONE:
        last = max(last, day + book.stays[index].nights - 1)
        index, at = _next_arrival(book, day, at)
    # A later night can have fewer rooms, and guests in house cannot be walked then.
    for night in range(last, day - 1, -1):
        for pool in range(len(policy.pools)):
            while night == day or outlook.rooms[night, pool] < outlook.rooms[night - 1, pool]:
                index = _to_walk(policy, outlook, book, day, night, pool)
                if index == NONE:
                    break
                tally(policy, outlook, book, index, -1.0)
                book.bookings[index].walked += 1
                book.bookings[index].held -= 1
                tally(policy, outlook, book, index, 1.0)
                revenue -= policy.walk_cost
    # Those with least choice go first, and the longest stays get the lowest types.
    for pool in range(len(policy.pools)):
        length = last + 1 - day
        while length > 0:
            index, at, shorter = *_next_arrival(book, day, book.nights[day]), 0
            while index != NONE:
                if book.bookings[index].pool == pool:
                    if book.stays[index].nights == length:
                        revenue += _house(policy, outlook, book, index)
                    else:
                        shorter = max(shorter, book.stays[index].nights)
                index, at = _next_arrival(book, day, at)
            length = shorter
    return revenue


@inlined
def _next_arrival(book: Book, day: int, at: int) -> tuple[int, int]:
    """Returns the next stay that waits to check in, from the entry `at` on, and the entry after."""
    while at != NONE:
        index, at = book.entries[at].stay, book.entries[at].following
        booking = book.bookings[index]
        if booking.held and not booking.is_in_house and book.stays[index].arrival == day:
            return index, at
    return NONE, NONE


@subroutine
def _to_walk(policy: Policy, outlook: Outlook, book: Book, day: int, night: int, pool: int) -> int:
    """Returns the arrival whose room is worth least, if the pool cannot hold them on the night."""
    guests, cheapest, least = 0, NONE, math.inf
    for is_choosing in (False, True):
        index, at = _next_arrival(book, day, book.nights[day])
        while index != NONE:
            stay, booking = book.stays[index], book.bookings[index]
            if day + stay.nights > night and is_within(policy, booking.pool, pool):
                guests += booking.held
                if is_choosing:
                    price = net_price(policy, stay, booking.price)
                    loss = price - later_cost(policy, outlook, stay, booking.pool, price)
                    if loss < least:
                        cheapest, least = index, loss
            index, at = _next_arrival(book, day, at)
        if guests <= outlook.free[night, pool]:
            break
    return cheapest


@subroutine
def _house(policy: Policy, outlook: Outlook, book: Book, index: int) -> float:
    """Gives each room of a booking a type for its whole stay. Returns what the booking brings."""
    stay, booking = book.stays[index], book.bookings[index]
    price, housed = net_price(policy, stay, booking.price), 0
    tally(policy, outlook, book, index, -1.0)
    while housed < booking.held:
        home = _best_home(policy, outlook, book, index, price)
        if home == NONE:
            break
        own_type = policy.pools[home].own_type
        book.given[index, own_type] += 1
        housed += 1
        for night in range(stay.arrival, stay.arrival + stay.nights):
            book.vacant[night, own_type] -= 1
            pool = home
            while pool != NONE:
                outlook.free[night, pool] -= 1
                pool = policy.pools[pool].parent
    # Rooms out of order can leave a room on every night, but no one type for the whole stay.
    homeless, booking.held, booking.is_in_house = booking.held - housed, housed, True
    booking.walked += homeless
    return float(housed * price - homeless * policy.walk_cost)


@inlined
def _best_home(policy: Policy, outlook: Outlook, book: Book, index: int, price: float) -> int:
    """Returns the pool of her own type if that is vacant, or else of the type that costs least."""
    stay, pool = book.stays[index], book.bookings[index].pool
    best, least = NONE, math.inf
    for home in range(pool, policy.pools[pool].first - 1, -1):
        own_type = policy.pools[home].own_type
        is_vacant = own_type != NONE
        for night in range(stay.arrival, stay.arrival + stay.nights):
            is_vacant = is_vacant and book.vacant[night, own_type] > 0
        if is_vacant and home == pool:
            return home
        if is_vacant:
            cost = later_cost(policy, outlook, stay, home, price)
            if cost < least * (1 - 1e-9):
                best, least = home, cost
    return int(best)
