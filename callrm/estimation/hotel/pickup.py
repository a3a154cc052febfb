"""What a log's books gained lately, and what they held at the same time last year."""

import numpy as np

from callrm.estimation.hotel.stays import Stays
from callrm.probability import Floats

_YEAR, _WEEK = 364, 7


def pickup(stays: Stays, today: int, nights: int, types: int) -> dict[str, Floats]:
    """Returns figures at [night from today, type]. Those of a time before the log are NaN."""

    def on_the_books(morning: int, first: int, each_room: Floats | int = 1) -> Floats:
        is_held = (stays.booked < morning) & (stays.cancelled_on >= morning)
        amounts = stays.rooms * each_room * is_held
        found = [
            stays.by_night(amounts * (stays.room_type == n), first, nights) for n in range(types)
        ]
        is_logged = (first + np.arange(nights) >= stays.arrival.min()) & (morning > stays.booked[0])
        return np.where(is_logged[:, None], np.column_stack(found), np.nan)

    then = today - _YEAR
    books, books_then = on_the_books(today, today), on_the_books(then, then)
    return {
        "pickup_1": books - on_the_books(today - 1, today),
        "pickup_7": books - on_the_books(today - _WEEK, today),
        "books_last_year": books_then,
        "revenue_on_the_books": on_the_books(today, today, stays.rate).round(2) + 0.0,
        "pickup_7_last_year": books_then - on_the_books(then - _WEEK, then),
        "revenue_last_year": on_the_books(then, then, stays.rate).round(2) + 0.0,
    }
