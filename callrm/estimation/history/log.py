"""From a log's bookings to departures with a low and a high fare."""

import numpy as np

from callrm.errors import Fault, InputError, RoutineNote, listed, warn
from callrm.estimation.history.bookings import Log, read_bookings
from callrm.estimation.history.capacity import doubt_capacity
from callrm.estimation.history.departures import Flights, iso
from callrm.estimation.history.nights import Nights
from callrm.estimation.history.rules import picked_by
from callrm.estimation.history.sheet import Sheet
from callrm.estimation.history.understood import History, Understood, log_years
from callrm.probability import Flags


def read_log(sheet: Sheet) -> History:
    """Returns the history of a log of bookings, divided into a low and a high fare."""
    keys = sheet.described.keys
    if not (keys.low or keys.low_below):
        what = "the bookings that have the low fare, as low: {column: [values]} or low_below: FARE"
        sheet.faults.append(sheet.described.lacks("low", what))
    log = read_bookings(sheet)
    history = history_of(sheet, log, _low_rows(sheet, log))
    doubt_capacity(sheet, history.flights)
    return history


def history_of(sheet: Sheet, log: Log, is_low: Flags | None) -> History:
    """Returns the log's past departures. Without `is_low` there is only one fare."""
    counted, on_sale = [], 0
    flights: Flights = {}
    for name, everything in log.flights.items():
        standing = everything[~everything.is_cancelled]
        end = min(int(standing.days[-1]), log.exported or int(standing.days[-1]))
        past = standing[standing.days <= end]
        on_sale += len(standing) - len(past)
        if past:
            nights = Nights(name, past, is_low, sheet, end)
            flights[name] = nights.departures()
            counted.append(nights.summary(sheet.has_stays))
    if on_sale and log.exported and not sheet.needs.booking_dates:
        text = f"the history ends with the last booking made, on {iso(log.exported)}"
        warn(RoutineNote(f"{text}, so {on_sale:,} bookings for later dates are left out"))
    if not any(flights.values()):
        message = "the history is too short: every night may lack stays that began before the file"
        raise InputError(Fault(sheet.name, "", message))
    understood = Understood.of(sheet, counted, log.statuses, log_years(log, flights))
    return History(sheet.described, flights, understood, sheet.labels("flight")[0])


def _low_rows(sheet: Sheet, log: Log) -> Flags:
    """Returns which rows have the low fare by the description. Some must, but not all."""
    words = sheet.words
    described, counts = sheet.described, sheet.counts
    if below := described.keys.low_below:
        fares = np.full(len(counts), np.nan)
        for each in log.flights.values():
            fares[each.rows] = each.fares
        key, is_low = "low_below", fares < below
        hints = [
            f"the {words.fare}s run from {np.nanmin(fares[counts]):g} to "
            f"{np.nanmax(fares[counts]):g}"
        ]
    else:
        key, is_low, hints = "low", np.ones_like(counts), []
        for header, values in (described.keys.low or {}).items():
            texts, codes = sheet.labels(f"low.{header}")
            is_low &= (matches := picked_by(sheet, f"low.{header}", values))
            is_empty = np.array([not text for text in texts])[codes] & ~matches
            sheet.mention(
                is_empty, "booking", f'without a "{header}" counted at the high {words.fare}'
            )
            commonest = np.argsort(-np.bincount(codes), kind="stable")
            held = listed([texts[code] or '""' for code in commonest], 12)
            hints.append(f"{header} holds {held}")
    if not sheet.faults and (is_low[counts].all() or not is_low[counts].any()):
        extent = "every booking" if is_low[counts].any() else "no booking"
        message = f"matches {extent}, so there is only one {words.fare}; {'; '.join(hints)}"
        raise InputError(described.fault((key,), message))
    return is_low
