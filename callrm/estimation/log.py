"""A log with a row for each booking: which bookings count, and which have the low fare."""

import numpy as np

from callrm.errors import Fault, InputError, listed, missing, nearest, warn
from callrm.estimation.departures import Flights, History
from callrm.estimation.nights import Bookings, Nights
from callrm.estimation.schedule import Schedule
from callrm.estimation.sheet import Mask, Sheet, looks
from callrm.probability import Floats, Integers
from callrm.reading.document import KeyPath
from callrm.reading.numbers import readings

MOST_NIGHTS = 3660
_CANCELLED = ("cancelled", "canceled", "noshow", "void", "refunded")
_KEPT = (
    *("notcancelled", "notcanceled", "confirmed", "booked", "active", "ok", "flown", "stayed"),
    *("completed", "checkout", "checkedout", "checkin", "checkedin"),
)


def read_log(sheet: Sheet) -> History:
    keys = sheet.described.keys
    sheet.leave_out(_cancelled(sheet), "cancelled")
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
    sheet.leave_out(seats < 0, "a refund of seats")
    if keys.low_below:
        sheet.leave_out(np.isnan(fares), "a booking without a fare, which low_below cannot place")
    sheet.note(np.isnan(fares), "a booking without a fare, counted but not in the average fare")
    sheet.note(fares == 0, "a free booking, counted at a fare of 0")
    sheet.note(fares < 0, "a refund, counted as a booking at a fare of 0")
    rows_by_flight = list(schedule.flights())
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


def _cancelled(sheet: Sheet) -> Mask:
    if not (values := sheet.described.keys.cancelled_if):
        return sheet.flags("cancelled", _CANCELLED, _KEPT, " (or set cancelled_if)") > 0
    if not sheet.has("cancelled"):
        remedy = "give the header that cancelled_if is about"
        raise InputError(sheet.described.fault(("columns", "cancelled"), missing(remedy)))
    return _matching(sheet, "cancelled", ("cancelled_if",), values)[0]


def _nights(sheet: Sheet, days: Integers) -> Floats:
    if sheet.has("nights"):
        return sheet.numbers("nights", 0, required=True)
    if not sheet.has("checkout"):
        return np.ones(len(days))
    nights = (sheet.days("checkout") - days) * (days > 0)
    sheet.refuse(nights < 0, "checkout", f"is before {sheet.header('date')}: a negative stay")
    return nights.astype(float)


def _low_rows(sheet: Sheet, fares: Floats) -> Mask:
    """Those that the description calls low, which must be some but not all."""
    described, counts = sheet.described, sheet.counts
    if below := described.keys.low_below:
        key, is_low = "low_below", fares < below
        hints = [f"the fares run from {fares[counts].min():g} to {fares[counts].max():g}"]
    else:
        key, is_low, hints = "low", np.ones_like(counts), []
        for header, values in (described.keys.low or {}).items():
            matches, hint = _matching(sheet, f"low.{header}", ("low", header), values)
            is_low &= matches
            hints.append(f"{header} holds {hint}")
    sheet.check()
    if is_low[counts].all() or not is_low[counts].any():
        extent = "every booking" if is_low[counts].any() else "no booking"
        message = f"matches {extent}, so there is only one fare; {'; '.join(hints)}"
        raise InputError(described.fault((key,), message))
    return is_low


def _matching(sheet: Sheet, name: str, key: KeyPath, values: tuple[str, ...]) -> tuple[Mask, str]:
    """The rows with one of the values, and what the column holds."""
    texts, codes = sheet.labels(name)
    held, wanted = list(map(_meaning, texts)), set(map(_meaning, values))
    commonest = [texts[code] or '""' for code in np.argsort(-np.bincount(codes), kind="stable")]
    for value in values:
        if _meaning(value) not in held:
            guess = nearest(value, texts[:1000])
            message = f'no booking has "{value}"' + f'; did you mean "{guess}"?' * bool(guess)
            warn(str(sheet.described.fault(key, message)))
    matches = np.array([meaning in wanted for meaning in held])[codes]
    return matches, listed(commonest, 12)


def _meaning(text: str) -> str | float:
    """YAML and workbooks both turn 007 into 7, so numbers are compared as numbers."""
    return readings(text).get(".", looks(text).casefold())
