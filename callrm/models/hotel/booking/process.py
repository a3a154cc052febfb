"""The four steps of each day, compiled. The tests have its twin in plain Python."""

from callrm.models.hotel.booking.book import (
    Book,
    count,
    enter,
    net_fee,
    net_price,
    renew,
    tally,
)
from callrm.models.hotel.booking.check_in import check_in
from callrm.models.hotel.booking.decisions import (
    call_saving,
    cheapest_type,
    flexible_surplus,
    surplus,
)
from callrm.models.hotel.booking.outlook import NONE, Outlook
from callrm.models.hotel.booking.policy import CALLABLE, FLEXIBLE, Policy
from callrm.models.hotel.inputs.hotel import NEVER
from callrm.numerics.compiler import inlined, kernel, subroutine
from callrm.probability import Floats, Integers


@kernel
def play(
    policy: Policy,
    outlook: Outlook,
    book: Book,
    starts: Integers,
    shares: Floats,
    days: int,
    revenues: Floats,
) -> None:
    """Plays so many `days` of each sample. At [segment, kind], the `shares` really take an offer.

    It fills in the book's bookings, and the `revenues` by sample.
    """
    for sample in range(len(starts) - 1):
        index = open_book(policy, outlook, book, starts[sample], starts[sample + 1])
        revenue = 0.0
        for day in range(days):
            while index < starts[sample + 1] and book.stays[index].time < day + 1:
                _answer(policy, outlook, book, index, shares)
                index += 1
            revenue += end_day(policy, outlook, book, day)
        revenues[sample] = revenue


@subroutine
def open_book(policy: Policy, outlook: Outlook, book: Book, first: int, end: int) -> int:
    """Starts a sample with its bookings on hand. Returns its first request."""
    book.used[0], outlook.requests[:], outlook.wanted[:] = 0, 0.0, 0.0
    for night in range(len(policy.counts)):
        book.nights[night] = book.cancelling[night] = NONE
        book.calling[night] = book.telling[night] = NONE
        for pool in range(len(policy.pools)):
            outlook.bid_prices[night, pool] = policy.opening_prices[night, pool]
            outlook.free[night, pool] = 0.0
        for own_type, pool in enumerate(policy.homes):
            vacant = policy.counts[night, own_type] - policy.in_house[night, own_type]
            book.vacant[night, own_type] = vacant
            while pool != NONE:
                outlook.free[night, pool] += vacant
                pool = policy.pools[pool].parent
    requests = first
    for index in range(first, end):
        stay, booking = book.stays[index], book.bookings[index]
        booking.pool, booking.price, booking.premium = stay.pool, stay.price, stay.premium
        booking.call_day, booking.tell_day, booking.called_on = stay.call_day, stay.tell_day, NEVER
        if stay.arrival < 0:
            booking.is_booked, booking.is_in_house, booking.held = True, True, stay.rooms
        elif stay.time < 0:
            enter(book, index)
        requests += stay.time < 0
    outlook.stages[:] = 0
    renew(policy, outlook, book, 0)
    return requests


@inlined
def _answer(policy: Policy, outlook: Outlook, book: Book, index: int, shares: Floats) -> None:
    stay = book.stays[index]
    outlook.requests[stay.arrival, stay.segment] += 1
    if stay.nights < policy.min_nights[stay.arrival]:
        return
    gain = surplus(policy, outlook, stay)
    would_agree = stay.flexibility < shares[stay.segment, FLEXIBLE]
    is_flexible = would_agree and flexible_surplus(policy, outlook, stay) > max(gain, 0.0)
    if is_flexible or gain >= 0:
        sell(policy, outlook, book, index, shares, is_flexible)


@inlined
def sell(
    policy: Policy, outlook: Outlook, book: Book, index: int, shares: Floats, is_flexible: bool
) -> None:
    """Books a request. A guest who has not taken the flexible offer may take the callable one."""
    stay, booking = book.stays[index], book.bookings[index]
    notice, terms = policy.tariffs[stay.segment].notice, policy.terms[stay.segment]
    day, call_day = int(stay.time), stay.arrival - terms[CALLABLE].notice
    if is_flexible:
        booking.is_flexible, booking.pool = True, terms[FLEXIBLE].pool
        booking.price, notice = stay.price * (1 - terms[FLEXIBLE].premium), terms[FLEXIBLE].notice
    elif stay.reluctance < shares[stay.segment, CALLABLE] and call_day >= day:
        booking.call_day, booking.premium = call_day, terms[CALLABLE].premium
    if notice and day < stay.arrival and policy.pools[booking.pool].own_type == NONE:
        booking.tell_day = max(stay.arrival - notice, day)
    enter(book, index)
    count(policy, outlook, book, index, day)


@inlined
def end_day(policy: Policy, outlook: Outlook, book: Book, day: int) -> float:
    """Runs the steps that follow a day's requests. Returns what they bring."""
    revenue = _cancel(policy, outlook, book, day)
    _renew(policy, outlook, book, day)
    revenue -= _call(policy, outlook, book, day)
    _tell(policy, outlook, book, day)
    return revenue + check_in(policy, outlook, book, day)


@subroutine
def _cancel(policy: Policy, outlook: Outlook, book: Book, day: int) -> float:
    """Lets the day's cancellations leave. Returns their fees."""
    fees, index = 0.0, book.cancelling[day]
    while index != NONE:
        booking = book.bookings[index]
        fees += booking.held * net_fee(policy, book.stays[index], booking.price)
        tally(policy, outlook, book, index, -1.0)
        booking.held, index = 0, booking.next_to_cancel
    return fees


@subroutine
def _renew(policy: Policy, outlook: Outlook, book: Book, day: int) -> None:
    """Makes tomorrow's outlook, in which those whose notice is due today count as firm."""
    index = book.calling[day]
    while index != NONE:
        stay = book.stays[index]
        for night in range(stay.arrival, stay.arrival + stay.nights):
            outlook.stages[night, 1] = day
        index = book.bookings[index].next_to_call
    renew(policy, outlook, book, day + 1)


@subroutine
def _call(policy: Policy, outlook: Outlook, book: Book, day: int) -> float:
    """Calls whoever saves most, for as long as that pays. Returns the premiums paid."""
    paid, calls = 0.0, 0
    while True:
        index = _next_to_weigh(book, day)
        if index == NONE:
            return paid
        booking = book.bookings[index]
        # A call only lowers the other savings, so only the largest need be worked out again.
        if booking.calls_before < calls:
            booking.saving = call_saving(policy, outlook, book, index, day)
            booking.calls_before = calls
            continue
        paid, calls = paid + booking.premium * booking.price * booking.held, calls + 1
        tally(policy, outlook, book, index, -1.0)
        booking.held, booking.called_on = 0, day


@inlined
def _next_to_weigh(book: Book, day: int) -> int:
    """Returns one who may be called today and has no saving yet, or else who saves most."""
    best, most, index = NONE, 0.0, book.calling[day]
    while index != NONE:
        booking = book.bookings[index]
        if booking.held and booking.calls_before == NONE:
            return int(index)
        if booking.held and booking.saving > most:
            best, most = index, booking.saving
        index = booking.next_to_call
    return best


@subroutine
def _tell(policy: Policy, outlook: Outlook, book: Book, day: int) -> None:
    """Tells each guest whose notice is due the type that costs her stay least."""
    index = book.telling[day]
    while index != NONE:
        stay, booking = book.stays[index], book.bookings[index]
        if booking.held:
            price = net_price(policy, stay, booking.price)
            tally(policy, outlook, book, index, -1.0)
            booking.pool = cheapest_type(policy, outlook, stay, booking.pool, price, day + 1.0)[0]
            tally(policy, outlook, book, index, 1.0)
        index = booking.next_to_tell
