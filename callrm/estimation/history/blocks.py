"""A group's block of rooms, and the bookings that its guests pick up from it."""

from dataclasses import replace

import numpy as np

from callrm.estimation.history.records import Bookings, row_codes
from callrm.estimation.history.sheet import Sheet, is_blank
from callrm.probability import Integers

_SHOULDER_DAYS = 7
"""A group's guests arrive within so many days of their block."""


def without_pickups_twice(sheet: Sheet, log: Bookings) -> Bookings:
    """Takes each pickup out of its block's row, and dates it with the block, which held its room.

    If the column that links them is not mapped, the block's row may already be net of its pickups.
    """
    words = sheet.words
    if not (name := next((each for each in ("block", "like.block") if sheet.has(each)), None)):
        return log
    seats, booked = log.seats.copy(), log.booked.copy()
    for block, pickups in _blocks(sheet, log, name):
        first, end = log.days[block], log.days[block] + log.nights[block]
        days, ends = log.days[pickups], log.days[pickups] + log.nights[pickups]
        if name != "block" and abs(days - first).max() > log.nights[block] + _SHOULDER_DAYS:
            continue
        shared = (np.minimum(ends, end) - np.maximum(days, first)).clip(0)
        taken = round(shared @ log.seats[pickups] / log.nights[block])
        seats[block], booked[pickups[shared > 0]] = max(seats[block] - taken, 0), booked[block]
    if name == "block":
        sheet.mention(seats != log.seats, "block", f"reduced by the {words.seat}s picked up", True)
        sheet.counts &= (seats > 0) | (seats == log.seats)
        return replace(log, seats=seats, booked=booked)
    header, answer = sheet.taken()[name][0], sheet.described.answer
    sheet.doubt_rows(
        seats != log.seats,
        header,
        "this row looks like a block, and other rows like bookings that were picked up from it",
        answer(f"its {words.seat}s include theirs", "columns.block", header),
        answer(f"it holds only the {words.seat}s that are left", "columns.block", None),
        meanwhile="all of them count",
    )
    return log


def _blocks(sheet: Sheet, log: Bookings, name: str) -> list[tuple[int, Integers]]:
    """Returns each block's row, which is the largest with its code, and the rows of its pickups."""
    texts, codes = sheet.labels(name)
    is_linked = np.array([not is_blank(text) for text in texts])[codes]
    rows = np.flatnonzero(is_linked & sheet.counts & ~log.is_cancelled & (log.nights > 0))
    groups = row_codes(codes[rows], log.flights[rows])
    order = np.lexsort((log.booked[rows], -log.seats[rows], groups))
    parts = np.split(rows[order], np.flatnonzero(np.diff(groups[order])) + 1)
    return [(own[0], own[1:]) for own in parts if len(own) > 1 and log.seats[own[0]] > 1]
