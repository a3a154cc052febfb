"""The steps of `process.py` as kernels of their own, so that Python can answer each request."""

from callrm.models.hotel.booking import process
from callrm.models.hotel.booking.book import Book
from callrm.models.hotel.booking.decisions import flexible_surplus, surplus
from callrm.models.hotel.booking.hurdles import unbooked
from callrm.models.hotel.booking.outlook import Outlook
from callrm.models.hotel.booking.policy import Policy
from callrm.models.hotel.booking.trials import lowest_price
from callrm.numerics.arrays import Records
from callrm.numerics.compiler import kernel
from callrm.probability import Floats, Integers

_A_LITTLE = 1e-6


@kernel
def open_book(policy: Policy, outlook: Outlook, book: Book) -> int:
    """Starts the book's only sample, and returns its first request."""
    return process.open_book(policy, outlook, book, 0, len(book.stays))


@kernel
def sell(
    policy: Policy, outlook: Outlook, book: Book, index: int, shares: Floats, is_flexible: bool
) -> None:
    """Books a request, on the terms of the flexible offer if she took that."""
    process.sell(policy, outlook, book, index, shares, is_flexible)


@kernel
def end_day(policy: Policy, outlook: Outlook, book: Book, day: int) -> float:
    """Runs the steps that follow a day's requests, and returns what they bring."""
    return process.end_day(policy, outlook, book, day)


@kernel
def weigh(
    policy: Policy, outlook: Outlook, trial: Records, ceiling: float, rooms_left: Integers
) -> tuple[float, float, float]:
    """Returns a request's surplus, its flexible surplus, and the lowest price that is accepted.

    `trial` holds a copy of the request, whose price it overwrites. No price above the `ceiling` is
    tried. It also fills in the `rooms_left` at [pool, night].
    """
    for pool in range(rooms_left.shape[0]):
        for night in range(rooms_left.shape[1]):
            rooms_left[pool, night] = unbooked(policy, outlook, night, pool)
    stay = trial[0]
    gain, flexible_gain = surplus(policy, outlook, stay), flexible_surplus(policy, outlook, stay)
    own, stay.price = stay.price, stay.price + ceiling
    lowest = lowest_price(policy, outlook, stay, False)
    # Rounded to cents, it must still not contradict the decision on her own price.
    return gain, flexible_gain, min(lowest, own) if gain >= 0 else max(lowest, own + _A_LITTLE)
