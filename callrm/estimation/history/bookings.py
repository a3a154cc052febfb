"""From a log to checked bookings, whichever model they are for."""

from collections import Counter
from dataclasses import dataclass, fields
from itertools import compress
from typing import NamedTuple, Self

import numpy as np

from callrm.estimation.history import misreads, outliers, rules
from callrm.estimation.history.schedule import Schedule
from callrm.estimation.history.sheet import Sheet, looks
from callrm.probability import Flags, Floats, Integers

MOST_NIGHTS = 3660


@dataclass(frozen=True)
class Bookings:
    """One flight's, in the order of their dates, and then of the file. Dates are ordinals.

    Exports often blank a cancelled booking, so its nights and seats may be 0 and its fare NaN.
    """

    rows: Integers
    """In the sheet, for reading further columns."""
    days: Integers
    """The departure, or the first night."""
    nights: Integers
    seats: Integers
    """Negative in a refund."""
    fares: Floats
    """For one seat and night. NaN where there is none, or none that can be believed."""
    booked: Integers
    """When it was made; 0 where the log does not say."""
    is_cancelled: Flags
    cancelled_on: Integers
    """Held within the dates of booking and of arrival; 0 where the log does not say."""
    segments: Integers
    """Each an index into the log's `segments`."""
    capacity: Floats
    low_limit: Floats

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, chosen: Flags | Integers) -> Self:
        return type(self)(*(getattr(self, field.name)[chosen] for field in fields(self)))


class Log(NamedTuple):
    flights: dict[str | None, Bookings]
    """By name, which is None in a log without a `flight` column."""
    segments: list[str]
    exported: int | None
    """The date of the last booking that was made. Later dates were still on sale."""
    statuses: dict[str, int]
    """Those of the bookings that are not cancelled, with their counts."""


def read_bookings(sheet: Sheet) -> Log:
    """Afterwards `sheet.counts` has the bookings that stand. A fault of another stops nothing."""
    rules.apply_filters(sheet)
    is_cancelled = rules.cancelled_rows(sheet) & sheet.counts
    sheet.counts &= ~is_cancelled
    schedule = Schedule(sheet, dated=True)
    fares, nights = sheet.numbers("fare"), _nights(sheet, schedule.days)
    seats = sheet.numbers("seats", required=True) if sheet.has("seats") else np.ones(len(fares))
    sheet.refuse(nights > MOST_NIGHTS, "nights", f"must be at most {MOST_NIGHTS:,}", nights)
    booked = _booking_dates(sheet, schedule.days)
    sheet.check()
    is_cancelled &= (schedule.days > 0) & ~schedule.is_late
    is_cancelled = _drop_repeats(sheet, schedule, is_cancelled, fares, seats)
    nights = np.nan_to_num(np.where(nights > MOST_NIGHTS, 0, nights)).clip(0)
    seats = np.nan_to_num(seats)
    with sheet.counting(is_cancelled & (sheet.described.keys.model is None)):
        sheet.mention(is_cancelled, "cancelled booking", "left out", always_routine=True)
    for sizes, noun, what in ((nights, "stay", "nights"), (seats, "booking", "seats")):
        sheet.mention(sizes == 0, noun, f"with 0 {what} left out")
        sheet.counts &= sizes != 0
    outliers.leave_out_lone_dates(sheet, schedule)
    fares, seats = _checked_fares(sheet, schedule, fares, nights, seats)
    _check_for_misreads(sheet, schedule, fares, nights, seats)
    cancelled_on = _cancellation_dates(sheet, is_cancelled, booked, schedule.days)
    texts, codes = sheet.labels("segment")
    segments, index = np.unique(list(map(looks, texts)), return_inverse=True)
    everything = Bookings(
        rows=np.arange(len(fares)),
        days=schedule.days,
        nights=nights.astype(int),
        seats=seats.astype(int),
        fares=fares,
        booked=booked,
        is_cancelled=is_cancelled,
        cancelled_on=cancelled_on,
        segments=index[codes],
        capacity=schedule.capacity,
        low_limit=schedule.low_limit,
    )
    is_kept, by_flight = sheet.counts | is_cancelled, np.lexsort((schedule.days, schedule.codes))
    by_flight = by_flight[is_kept[by_flight]]
    parts = np.split(by_flight, np.flatnonzero(np.diff(schedule.codes[by_flight])) + 1)
    flights = {
        schedule.names[schedule.codes[part[0]]] or None: everything[part]
        for part in parts
        if sheet.counts[part].any()
    }
    exported = int(booked[booked <= schedule.days].max(initial=0)) or None
    return Log(flights, segments.tolist(), exported, rules.statuses(sheet, sheet.counts))


def _nights(sheet: Sheet, days: Integers) -> Floats:
    if sheet.has("nights"):
        return sheet.numbers("nights", 0, required=True)
    if not sheet.has("checkout"):
        return np.ones(len(days))
    leaving = sheet.days("checkout")
    nights = (leaving - days) * ((days > 0) & (leaving > 0))
    sheet.refuse(nights < 0, "checkout", f"is before {sheet.header('date')}: a negative stay")
    return nights.astype(float)


def _booking_dates(sheet: Sheet, days: Integers) -> Integers:
    if sheet.has("booked"):
        booked = sheet.days("booked", required=False)
    else:
        lead = sheet.numbers("lead")
        booked = np.where(np.isnan(lead), 0, days - np.nan_to_num(lead)).clip(0).astype(int)
    done = " taken as made on that day" if sheet.described.keys.model else ""
    sheet.mention(booked > days, "booking", f"dated after its arrival{done}")
    return booked


def _cancellation_dates(
    sheet: Sheet, is_cancelled: Flags, booked: Integers, days: Integers
) -> Integers:
    if not (name := rules.cancellation_column(sheet)):
        return np.zeros_like(days)
    # A date that cannot be read is only unknown, and stops nothing.
    with sheet.counting(np.zeros_like(sheet.counts)):
        dates = sheet.days(name, required=False)
    with sheet.counting(is_cancelled & (dates > 0) & (sheet.described.keys.model is not None)):
        sheet.mention(
            dates < np.minimum(booked, days),
            "cancellation",
            "dated before its booking moved to that day",
        )
        sheet.mention(dates > days, "cancellation", "dated after its arrival taken as a no-show")
    return np.where(is_cancelled & (dates > 0), np.minimum(np.maximum(dates, booked), days), 0)


def _drop_repeats(
    sheet: Sheet, schedule: Schedule, is_cancelled: Flags, fares: Floats, seats: Floats
) -> Flags:
    """Of rows with one ID, flight and date, the last counts: it has the latest status.

    Returns the cancelled rows that are left.
    """
    sizes = np.nan_to_num([fares, seats])
    if not sheet.has("id"):
        misreads.check_repeats(sheet, schedule.codes, schedule.days, *sizes)
        return is_cancelled
    ids, standing = rules.id_codes(sheet, "id"), sheet.counts
    sheet.counts = standing | is_cancelled
    rows = sheet.counts & (ids >= 0) & (sizes >= 0).all(axis=0)
    last = rules.last_alike(rows, rules.row_codes(ids, schedule.codes, schedule.days))
    is_repeated = last != np.arange(len(last))
    sheet.mention(is_repeated, "row", "replaced by a later row with the same ID", True)
    text = (
        "replaced by a later row with the same ID and date, though their prices or sizes differ. "
        "If both are parts of one booking, add a header that tells them apart to columns.id"
    )
    sheet.note((sizes != sizes[:, last]).any(axis=0) & standing & standing[last], text)
    sheet.counts = standing & ~is_repeated
    return np.asarray(is_cancelled & ~is_repeated)


def _checked_fares(
    sheet: Sheet, schedule: Schedule, prices: Floats, nights: Floats, seats: Floats
) -> tuple[Floats, Floats]:
    """The fare of one seat and night, and the seats, which a refund makes negative."""
    keys, fares = sheet.described.keys, prices
    for name in set(keys.fare_covers or ()):
        size = abs(nights if name == "nights" else seats)
        fares = np.divide(fares, size, out=np.full(len(size), np.nan), where=size > 0)
    if keys.low_below:
        sheet.leave_out(np.isnan(fares), "it has no fare to compare with low_below")
    sheet.mention(np.isnan(fares), "booking", "without a fare counted, but not in the average fare")
    sheet.mention(fares == 0, "free booking", "counted at a fare of 0")
    is_refund = (seats < 0) | _reversals(sheet, schedule, nights, seats, fares)
    seats, fares = np.where(is_refund, -abs(seats), seats), np.where(is_refund, abs(fares), fares)
    sheet.mention(is_refund, "refund", "taken off the bookings")
    if (fares < 0)[sheet.counts].mean() > 0.01:
        text = (
            "this negative amount matches no sale, so it is counted as a booking at a fare of 0. "
            'If the file is a ledger, select its bookings with the key "only" or "exclude"'
        )
        sheet.note(fares < 0, text)
    else:
        sheet.mention(fares < 0, "negative amount", "counted as a booking at a fare of 0")
    return outliers.without_vast_prices(sheet, schedule, np.maximum(fares, 0), "fare"), seats


def _reversals(
    sheet: Sheet, schedule: Schedule, nights: Floats, seats: Floats, fares: Floats
) -> Flags:
    """The rows that repeat a sale with its fare negative, as a ledger cancels one."""
    found = np.zeros_like(sheet.counts)
    rows = np.flatnonzero(sheet.counts & (seats > 0) & np.isin(abs(fares), -fares[fares < 0]))
    columns = schedule.codes, schedule.days, nights, seats, abs(fares)
    stays = list(zip(*(column[rows].tolist() for column in columns), strict=True))
    unrefunded = Counter(compress(stays, fares[rows] > 0))
    for row, stay in compress(zip(rows, stays, strict=True), fares[rows] < 0):
        found[row] = unrefunded[stay] > 0
        unrefunded[stay] -= 1
    return found


def _check_for_misreads(
    sheet: Sheet, schedule: Schedule, fares: Floats, nights: Floats, seats: Floats
) -> None:
    misreads.check_prices(sheet, schedule, fares, {"nights": nights, "seats": seats})
    misreads.check_row_per_night(sheet, schedule, nights)
    misreads.check_currencies(sheet, schedule)
    misreads.check_still_booking(sheet, schedule)
    misreads.check_kinds_of_row(sheet)
    outliers.name_long_stays(sheet, nights)
    if not (nights != 1)[sheet.counts].any():
        misreads.check_times(sheet, schedule)
