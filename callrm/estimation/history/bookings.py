"""From a log to checked bookings, whichever model they are for."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from callrm.estimation.history import outliers, prices, rules, statuses, unused
from callrm.estimation.history.blocks import without_pickups_twice
from callrm.estimation.history.booking_dates import with_true_booking_dates
from callrm.estimation.history.records import Bookings
from callrm.estimation.history.repeats import without_repeats
from callrm.estimation.history.schedule import Schedule
from callrm.estimation.history.sheet import Sheet, plain_name
from callrm.probability import Flags, Floats, Integers

MOST_NIGHTS = 3660


class Log(NamedTuple):
    flights: dict[str | None, Bookings]
    """Each flight's bookings by date. Its name is None in a log without a `flight` column."""
    segments: list[str]
    exported: int | None
    """The date of the last booking that was made. Later dates were still on sale."""
    statuses: dict[str, int]
    """The statuses of the bookings that stand, with their counts."""


def read_bookings(sheet: Sheet) -> Log:
    """Reads the log, and leaves its faults and doubts in the sheet for `Sheet.checked` to raise.

    Afterwards `sheet.counts` has the bookings that stand.
    """
    rules.apply_filters(sheet)
    unused.doubt_kinds_of_row(sheet)
    is_cancelled = statuses.cancelled_rows(sheet) & sheet.counts
    # The gaps in a cancelled row stop nothing.
    sheet.counts &= ~is_cancelled
    schedule = Schedule(sheet, dated=True)
    log, segments = _as_written(sheet, schedule, is_cancelled)
    sheet.pass_over_rejected()
    sheet.counts |= _dated_cancellations(sheet, log, is_cancelled & ~schedule.is_late)
    log = without_pickups_twice(sheet, without_repeats(sheet, log))
    log, exported = with_true_booking_dates(sheet, log)
    log = replace(log, is_cancelled=is_cancelled & sheet.counts)
    sheet.counts &= ~is_cancelled
    sheet.weights = np.maximum(abs(log.seats) * log.nights, 1.0)
    if exported and sheet.needs.booking_dates:
        sheet.is_on_hand = ~is_cancelled & (log.days + log.nights > exported)
    with sheet.counting(log.is_cancelled & (not sheet.needs.cancellations)):
        sheet.mention(log.is_cancelled, "cancelled booking", "left out", always_routine=True)
    for sizes, noun, what in (
        (log.nights, "stay", "nights"),
        (log.seats, "booking", f"{sheet.words.seat}s"),
    ):
        sheet.mention(sizes == 0, noun, f"with 0 {what} left out")
        sheet.counts &= sizes != 0
    outliers.leave_out_lone_dates(sheet, schedule, log.booked)
    outliers.warn_of_long_stays(sheet, log.nights)
    log = _with_cancellations_in_order(sheet, prices.with_fares(sheet, schedule, log))
    unused.doubt_unused_columns(sheet, log)
    return Log(
        _by_flight(sheet, schedule, log), segments, exported, statuses.booked_statuses(sheet)
    )


def _as_written(
    sheet: Sheet, schedule: Schedule, is_cancelled: Flags
) -> tuple[Bookings, list[str]]:
    """Returns a booking for every row, with its amount as its fare, and the segments' names."""
    amounts, nights = prices.amounts(sheet, schedule, "fare"), _nights(sheet, schedule.days)
    seats = sheet.numbers("seats", required=True) if sheet.has("seats") else np.ones(len(nights))
    sheet.refuse(nights > MOST_NIGHTS, "nights", f"must be at most {MOST_NIGHTS:,}", nights)
    texts, codes = sheet.labels("segment")
    segments, numbers = np.unique(list(map(plain_name, texts)), return_inverse=True)
    log = Bookings(
        rows=np.arange(len(nights)),
        flights=schedule.codes,
        days=schedule.days,
        nights=np.nan_to_num(np.where(nights > MOST_NIGHTS, 0, nights)).clip(0).astype(int),
        seats=np.nan_to_num(seats).astype(int),
        fares=amounts,
        booked=_booking_dates(sheet, schedule.days),
        is_cancelled=is_cancelled,
        cancelled_on=_cancellation_dates(sheet, schedule.days),
        segments=numbers[codes],
        capacity=schedule.capacity,
        low_limit=schedule.low_limit,
    )
    return log, segments.tolist()


def _nights(sheet: Sheet, days: Integers) -> Floats:
    """Returns each row's length of stay, from its nights or its check-out, or else 1."""
    if not sheet.has("checkout"):
        return sheet.numbers("nights", 0, required=True) if sheet.has_stays else np.ones(len(days))
    leaving = sheet.days("checkout", required=not sheet.has("nights"))
    is_known = (days > 0) & (leaving > 0)
    nights = 1.0 * (leaving - days) * is_known
    if not sheet.has("nights"):
        sheet.refuse(nights < 0, "checkout", f"is before {sheet.header('date')}: a negative stay")
        return nights
    stated, headers = sheet.numbers("nights", 0, required=True), sheet.taken()
    answer, (length, end) = sheet.described.answer, (headers[n][0] for n in ("nights", "checkout"))
    sheet.doubt_rows(
        sheet.counts & is_known & (abs(stated - nights) > 0),
        length,
        f'does not agree with "{end}"',
        answer(f'"{end}" is right', "columns.nights", None),
        answer(f'"{length}" is right', "columns.checkout", None),
        meanwhile=f'"{length}" is used',
    )
    return stated


def _booking_dates(sheet: Sheet, days: Integers) -> Integers:
    if sheet.has("booked"):
        return sheet.days("booked", required=False)
    lead = sheet.numbers("lead")
    return np.where(np.isnan(lead), 0, days - np.nan_to_num(lead)).clip(0).astype(int)


def _cancellation_dates(sheet: Sheet, days: Integers) -> Integers:
    dates = np.zeros_like(days)
    if name := statuses.cancellation_column(sheet):
        # A date that cannot be read is only unknown, and stops nothing.
        with sheet.counting(np.zeros_like(sheet.counts)):
            dates = sheet.days(name, required=False)
    return dates


def _dated_cancellations(sheet: Sheet, log: Bookings, is_cancelled: Flags) -> Flags:
    """Returns the cancelled rows that have a date, and doubts the others if they are needed."""
    described, is_undated = sheet.described, is_cancelled & (log.days == 0)
    if sheet.needs.cancellations and not described.keys.confirmed.undated_cancellations:
        sheet.doubt_rows(
            is_undated,
            sheet.header("date"),
            f"{is_undated.sum():,} of the {is_cancelled.sum():,} cancelled bookings have lost "
            "their date, so too few cancellations would be expected",
            described.answer("another column keeps the original date", "columns.date", "HEADER"),
            described.answer(
                "none does, and less overbooking will do",
                "confirmed.undated_cancellations",
                True,
            ),
            meanwhile="they are left out",
        )
    elif sheet.needs.cancellations:
        with sheet.counting(is_undated):
            sheet.mention(is_undated, "cancelled booking", "without a date left out")
    return np.asarray(is_cancelled & ~is_undated)


def _with_cancellations_in_order(sheet: Sheet, log: Bookings) -> Bookings:
    """Moves each cancellation between its booking and its arrival."""
    dates, earliest = log.cancelled_on, np.minimum(log.booked, log.days)
    is_dated = log.is_cancelled & (dates > 0)
    with sheet.counting(is_dated & sheet.needs.cancellations):
        sheet.mention(
            dates < earliest, "cancellation", "dated before its booking moved to that day"
        )
        sheet.mention(
            dates > log.days, "cancellation", "dated after its arrival taken as a no-show"
        )
    return replace(log, cancelled_on=np.where(is_dated, dates.clip(earliest, log.days), 0))


def _by_flight(sheet: Sheet, schedule: Schedule, log: Bookings) -> dict[str | None, Bookings]:
    """Returns each flight's standing and cancelled bookings, in order of date."""
    rows = np.lexsort((log.days, log.flights))
    rows = rows[(sheet.counts | log.is_cancelled)[rows]]
    parts = np.split(rows, np.flatnonzero(np.diff(log.flights[rows])) + 1)
    return {
        schedule.names[log.flights[part[0]]] or None: log[part]
        for part in parts
        if sheet.counts[part].any()
    }
