"""A log with a row for each booking: which bookings count, and which have the low fare."""

from collections import Counter
from itertools import compress

import numpy as np

from callrm.errors import Fault, InputError, listed
from callrm.estimation.history.departures import Flights, History
from callrm.estimation.history.nights import Bookings, Nights
from callrm.estimation.history.rules import leave_out_cancelled, matching
from callrm.estimation.history.schedule import Schedule, warn_of_flights
from callrm.estimation.history.sheet import Mask, Sheet
from callrm.probability import Floats, Integers

MOST_NIGHTS = 3660
_SHARING_A_TIME = 3


def read_log(sheet: Sheet) -> History:
    keys = sheet.described.keys
    leave_out_cancelled(sheet)
    schedule = Schedule(sheet, dated=True)
    fares = sheet.numbers("fare")
    nights = _nights(sheet, schedule.days)
    seats = sheet.numbers("seats", required=True) if sheet.has("seats") else np.ones(len(fares))
    sheet.refuse(nights > MOST_NIGHTS, "nights", f"must be at most {MOST_NIGHTS:,}", nights)
    if not (keys.low or keys.low_below):
        what = "the bookings that have the low fare, as low: {column: [values]} or low_below: FARE"
        sheet.faults.append(sheet.described.lacks("low", what))
    sheet.check()
    sheet.leave_out(nights == 0, "a stay of no nights")
    sheet.leave_out(seats == 0, "a booking of no seats")
    if keys.low_below:
        sheet.leave_out(np.isnan(fares), "a booking without a fare, which low_below cannot place")
    sheet.note(np.isnan(fares), "a booking without a fare, counted but not in the average fare")
    sheet.note(fares == 0, "a free booking, counted at a fare of 0")
    is_refund = (seats < 0) | _reversals(sheet, schedule, nights, seats, fares)
    seats, fares = np.where(is_refund, -abs(seats), seats), np.where(is_refund, abs(fares), fares)
    sheet.note(is_refund, "a refund, whose seats are taken off the bookings")
    sheet.note(fares < 0, "a refund without a sale to match, counted as a booking at a fare of 0")
    rows_by_flight = list(schedule.flights())
    if not (nights != 1)[sheet.counts].any():
        _warn_of_times(sheet, schedule.days, rows_by_flight)
    is_low = _low_rows(sheet, fares)
    columns = (
        *(schedule.days, nights, seats, np.maximum(fares, 0), is_low),
        *(schedule.capacity, schedule.low_limit),
    )
    flights: Flights = {}
    counted = []
    for name, rows in rows_by_flight:
        each = Nights(name, Bookings._make(column[rows] for column in columns))
        flights[name] = each.departures(keys.full_at)
        counted.append(each.summary(sheet.has("nights") or sheet.has("checkout")))
    if not any(flights.values()):
        message = "the history is too short: it holds no night that it can have seen whole"
        raise InputError(Fault(sheet.name, "", message))
    return History(sheet.described, flights, counted)


def _nights(sheet: Sheet, days: Integers) -> Floats:
    if sheet.has("nights"):
        return sheet.numbers("nights", 0, required=True)
    if not sheet.has("checkout"):
        return np.ones(len(days))
    nights = (sheet.days("checkout") - days) * (days > 0)
    sheet.refuse(nights < 0, "checkout", f"is before {sheet.header('date')}: a negative stay")
    return nights.astype(float)


def _reversals(
    sheet: Sheet, schedule: Schedule, nights: Floats, seats: Floats, fares: Floats
) -> Mask:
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


def _warn_of_times(
    sheet: Sheet, days: Integers, flights: list[tuple[str | None, Integers]]
) -> None:
    """Times that many bookings share are those of departures, and not of sales or arrivals."""
    texts, codes = sheet.labels("date")
    is_timed, merged = np.array([":" in text for text in texts]), []
    for name, rows in flights if is_timed.any() else ():
        times = np.unique(codes[rows[is_timed[codes[rows]]]])
        if 1.2 * len(np.unique(days[rows])) < len(times) <= len(rows) / _SHARING_A_TIME:
            merged.append(name)
    warn_of_flights(
        merged,
        "it seems to leave at several times of a day, but a day's bookings count as one departure; "
        "give each time a name of its own in the flight column",
    )


def _low_rows(sheet: Sheet, fares: Floats) -> Mask:
    """Those that the description calls low, which must be some but not all."""
    described, counts = sheet.described, sheet.counts
    if below := described.keys.low_below:
        key, is_low = "low_below", fares < below
        hints = [f"the fares run from {fares[counts].min():g} to {fares[counts].max():g}"]
    else:
        key, is_low, hints = "low", np.ones_like(counts), []
        for header, values in (described.keys.low or {}).items():
            labels = texts, codes = sheet.labels(f"low.{header}")
            is_low &= (matches := matching(sheet, labels, ("low", header), values))
            is_empty = np.array([not text for text in texts])[codes]
            sheet.note(is_empty & ~matches, f"{header} is empty, so it counts as a high fare")
            commonest = np.argsort(-np.bincount(codes), kind="stable")
            held = listed([texts[code] or '""' for code in commonest], 12)
            hints.append(f"{header} holds {held}")
    sheet.check()
    if is_low[counts].all() or not is_low[counts].any():
        extent = "every booking" if is_low[counts].any() else "no booking"
        message = f"matches {extent}, so there is only one fare; {'; '.join(hints)}"
        raise InputError(described.fault((key,), message))
    return is_low
