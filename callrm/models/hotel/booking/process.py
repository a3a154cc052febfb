"""The four steps of each day, compiled. The tests have its twin in plain Python."""

from callrm.models.hotel.booking.book import NONE, Book, count, enter, renew, tally
from callrm.models.hotel.booking.decisions import accepts, call_saving, walk_loss
from callrm.models.hotel.booking.hurdles import Outlook
from callrm.models.hotel.booking.policy import Policy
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
    """Plays so many `days` of each sample. By segment, the `shares` really take the offer.

    It fills in the book's fates, and the `revenues` by sample.
    """
    for sample in range(len(starts) - 1):
        index = _open(policy, outlook, book, starts[sample], starts[sample + 1])
        revenue = 0.0
        for day in range(days):
            while index < starts[sample + 1] and book.stays[index].time < day + 1:
                _answer(policy, outlook, book, index, shares)
                index += 1
            _cancel(policy, outlook, book, day)
            _renew(policy, outlook, book, day)
            revenue -= _call(policy, outlook, book, day)
            revenue += _check_in(policy, outlook, book, day)
        revenues[sample] = revenue


@subroutine
def _open(policy: Policy, outlook: Outlook, book: Book, index: int, end: int) -> int:
    """Starts a sample with its bookings on hand. Returns its first request."""
    book.used[0] = 0
    for night in range(len(policy.rooms)):
        book.nights[night] = book.cancelling[night] = book.calling[night] = NONE
        outlook.stages[night, 1], outlook.bid_prices[night] = 0, policy.opening_prices[night]
    outlook.requests[:] = 0.0
    for each in range(index, end):
        book.fates[each].call_day = book.fates[each].called_on = NEVER
    while index < end and book.stays[index].time < 0:
        enter(book, index, book.stays[index].call_day, book.stays[index].premium)
        index += 1
    renew(policy, outlook, book, 0)
    return index


@inlined
def _answer(policy: Policy, outlook: Outlook, book: Book, index: int, shares: Floats) -> None:
    stay = book.stays[index]
    outlook.requests[stay.arrival, stay.segment] += 1
    if stay.nights >= policy.min_nights[stay.arrival] and accepts(policy, outlook, stay):
        terms, day = policy.terms[stay.segment], int(stay.time)
        call_day = stay.arrival - terms.notice
        if call_day < day or stay.reluctance >= shares[stay.segment]:
            call_day = NEVER
        enter(book, index, call_day, terms.premium)
        count(policy, outlook, book, index, day)


@subroutine
def _cancel(policy: Policy, outlook: Outlook, book: Book, day: int) -> None:
    index = book.cancelling[day]
    while index != NONE:
        tally(policy, outlook, book, index, -1.0)
        book.fates[index].held = 0
        index = book.fates[index].next_to_cancel


@subroutine
def _renew(policy: Policy, outlook: Outlook, book: Book, day: int) -> None:
    """Tomorrow's outlook, in which those whose notice is due today count as firm."""
    index = book.calling[day]
    while index != NONE:
        stay = book.stays[index]
        for night in range(stay.arrival, stay.arrival + stay.nights):
            outlook.stages[night, 1] = day
        index = book.fates[index].next_to_call
    renew(policy, outlook, book, day + 1)


@subroutine
def _call(policy: Policy, outlook: Outlook, book: Book, day: int) -> float:
    """Calls whoever saves most, for as long as that pays. Returns the premiums paid."""
    paid, calls = 0.0, 0
    while True:
        index = _next_to_weigh(book, day)
        if index == NONE:
            return paid
        fate = book.fates[index]
        # A call only lowers the other savings, so only the largest need be worked out again.
        if fate.calls_before < calls:
            fate.saving, fate.calls_before = call_saving(policy, outlook, book, index, day), calls
            continue
        paid, calls = paid + fate.premium * book.stays[index].price * fate.held, calls + 1
        tally(policy, outlook, book, index, -1.0)
        fate.held, fate.called_on = 0, day


@inlined
def _next_to_weigh(book: Book, day: int) -> int:
    """Of those who may be called today, one without a saving yet, or else the largest saving."""
    best, most, index = NONE, 0.0, book.calling[day]
    while index != NONE:
        fate = book.fates[index]
        if fate.held and fate.calls_before == NONE:
            return int(index)
        if fate.held and fate.saving > most:
            best, most = index, fate.saving
        index = fate.next_to_call
    return best


@subroutine
def _check_in(policy: Policy, outlook: Outlook, book: Book, day: int) -> float:
    """Walks whom it must, and returns what the others pay, less the cost of the walks.

    A later night can have fewer rooms, and guests in house cannot be walked then.
    """
    revenue, last, at = 0.0, day, book.nights[day]
    while at != NONE:
        stay, fate = book.stays[book.entries[at].stay], book.fates[book.entries[at].stay]
        if stay.arrival == day:
            revenue, last = revenue + stay.price * fate.held, max(last, day + stay.nights - 1)
        at = book.entries[at].following
    for night in range(last, day - 1, -1):
        while night == day or policy.rooms[night] < policy.rooms[night - 1]:
            index = _to_walk(policy, outlook, book, day, night)
            if index == NONE:
                break
            tally(policy, outlook, book, index, -1.0)
            book.fates[index].walked += 1
            book.fates[index].held -= 1
            tally(policy, outlook, book, index, 1.0)
            revenue -= policy.walk_cost + book.stays[index].price
    return revenue


@subroutine
def _to_walk(policy: Policy, outlook: Outlook, book: Book, day: int, night: int) -> int:
    """If the night cannot hold tonight's guests, the arrival whose room is worth least."""
    guests, at = 0, book.nights[day]
    while at != NONE:
        stay = book.stays[book.entries[at].stay]
        if stay.arrival + stay.nights > night:
            guests += book.fates[book.entries[at].stay].held
        at = book.entries[at].following
    cheapest, least, at = NONE, 0.0, book.nights[day] if guests > policy.rooms[night] else NONE
    while at != NONE:
        index = book.entries[at].stay
        stay = book.stays[index]
        if stay.arrival == day and day + stay.nights > night and book.fates[index].held:
            loss = walk_loss(policy, outlook, stay)
            if cheapest == NONE or loss < least:
                cheapest, least = index, loss
        at = book.entries[at].following
    return cheapest
