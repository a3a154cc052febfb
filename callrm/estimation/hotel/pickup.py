"""What a log's books gained lately, and what they held at the same time last year."""

import numpy as np

from callrm.estimation.hotel.stays import Stays
from callrm.probability import Flags, Floats, Integers

_YEAR, _WEEK = 364, 7


def pickup(
    stays: Stays, is_undated: Flags, today: int, nights: int, types: int
) -> dict[str, Floats]:
    """Returns figures at [night from today, type]. Those of a time before the log are NaN.

    A pickup is a count of facts, so it leaves out each cancellation that `is_undated`.
    """

    def on_the_books(morning: int, first: int, each_room: Floats | int = 1) -> Floats:
        return by_night(
            (stays.booked < morning) & (stays.cancelled_on >= morning), morning, first, each_room
        )

    def gained(morning: int, days: int) -> Floats:
        booked, left = (
            (morning - days <= e) & (e < morning) for e in (stays.booked, stays.cancelled_on)
        )
        return by_night(1 * booked - (left & ~is_undated), morning - days, morning)

    def by_night(
        counts: Flags | Integers, since: int, first: int, each_room: Floats | int = 1
    ) -> Floats:
        amounts = stays.rooms * counts * each_room
        found = [
            stays.by_night(amounts * (stays.room_type == n), first, nights) for n in range(types)
        ]
        is_logged = (first + np.arange(nights) >= stays.arrival.min()) & (since > stays.booked[0])
        return np.where(is_logged[:, None], np.column_stack(found).round(2) + 0.0, np.nan)

    then = today - _YEAR
    return {
        "pickup_1": gained(today, 1),
        "pickup_7": gained(today, _WEEK),
        "books_last_year": on_the_books(then, then),
        "revenue_on_the_books": on_the_books(today, today, stays.rate),
        "pickup_7_last_year": gained(then, _WEEK),
        "revenue_last_year": on_the_books(then, then, stays.rate),
    }
