"""A history: a log of bookings, or a row for each departure."""

from datetime import date
from pathlib import Path

import numpy as np

from callrm.errors import InputError, missing, warn
from callrm.estimation.history.departures import Departures, History, Sales, is_full
from callrm.estimation.history.description import Described, read_description
from callrm.estimation.history.log import read_log
from callrm.estimation.history.rules import leave_out_cancelled
from callrm.estimation.history.schedule import Schedule, warn_of_flights
from callrm.estimation.history.sheet import Mask, Sheet
from callrm.probability import Floats

_NEARLY_FULL = 0.97
_BUSY = 15


def read_history(source: Path | Described, dated: bool = False) -> History:
    """Every departure, or an `InputError` with the faults of the file. A log is always `dated`."""
    described = source if isinstance(source, Described) else read_description(source)
    sheet = Sheet(described)
    history = read_log(sheet) if sheet.is_log else _read_departures(sheet, dated)
    if not (sheet.has("low_closed") or sheet.has("low_limit") or described.keys.low_limit):
        warn(
            f"without {'low_closed or ' * (not sheet.is_log)}low_limit, low-fare bookings are "
            "taken as the whole demand; if that fare ever sold out, its demand is underestimated"
        )
    flights, today = history.flights, date.today().toordinal()
    if not sheet.has("high_closed") and described.keys.full_at == 1:
        for name, departures in flights.items():
            _warn_of_nearly_full(name, departures)
    warn_of_flights(
        [name for name, departures in flights.items() if (departures.days > today).any()],
        "some dates lie in the future, and their bookings so far are taken as the whole demand; "
        "set until to the last date that is complete",
    )
    return history


def _warn_of_nearly_full(name: str | None, departures: Departures) -> None:
    """Sales may stop short of the last seat, and then no departure seems to have sold out."""
    full = int(departures.high.closed.sum())
    nearly = int(is_full(departures.committed, departures.capacity, _NEARLY_FULL).sum()) - full
    if nearly > max(full, 2, len(departures) / 20):
        warn_of_flights(
            [name],
            f"{full:,} of {len(departures):,} departures are full, but {nearly:,} more are at "
            f"least {_NEARLY_FULL:.0%} full; if those turned customers away, demand is "
            f"underestimated: set full_at={_NEARLY_FULL}",
        )


def _read_departures(sheet: Sheet, dated: bool) -> History:
    described = sheet.described
    keys = described.keys
    for rule in ("low", "low_below"):
        if getattr(keys, rule):
            message = "is for a log of bookings, but this history has a row for each departure"
            raise InputError(described.fault((rule,), message))
    if (dated or keys.until) and not sheet.has("date"):
        remedy = "add this column, as forecasts by date need it"
        raise InputError(described.fault(("columns", "date"), missing(remedy)))
    leave_out_cancelled(sheet)
    schedule = Schedule(sheet, dated or bool(keys.until))
    capacity = schedule.capacity
    low, high = (sheet.numbers(f"{side}_bookings", 0, required=True) for side in ("low", "high"))
    fares = sheet.numbers("low_fare"), sheet.numbers("high_fare")
    prices, granted = sheet.numbers("recall_price", 0), sheet.numbers("callable_bookings", 0)
    said = [sheet.flags(f"{side}_closed", ("closed",), ("open",)) for side in ("low", "high")]
    for name, bookings in (("low_bookings", low), ("high_bookings", high)):
        sheet.refuse(bookings > 1.5 * capacity, name, "is far above capacity; check both")
    if not sheet.faults:
        _check_offers(sheet, prices, granted, low)
    sheet.check()
    booked = np.nan_to_num(low + high)
    sheet.leave_out(_idle(schedule, booked), "nothing was booked, so it seems not to have operated")
    # Averages of few bookings may well be missing or out of order; only the fitted fares must not.
    sheet.note(
        ~((fares[0] > 0) & (fares[1] > fares[0])),
        "a fare is missing, or high_fare is not above low_fare; the bookings count all the same",
    )
    sold, asked, callables, seats = (
        np.nan_to_num(values).astype(int) for values in (low, high, granted, capacity)
    )
    usual = (
        sold >= np.fmin(schedule.low_limit, capacity),
        is_full(sold + asked - callables, seats, keys.full_at),
    )
    lows, highs = [
        Sales(bookings, np.where(np.isnan(flags), closed, flags > 0), np.where(f > 0, f, np.nan))
        for bookings, flags, closed, f in zip((sold, asked), said, usual, fares, strict=True)
    ]
    everything = Departures(schedule.days, seats, lows, highs, np.nan_to_num(prices), callables)
    schedule.warn_of_repeats()
    return History(described, {name: everything[rows] for name, rows in schedule.flights()}, [])


def _idle(schedule: Schedule, booked: Floats) -> Mask:
    """The empty departures, unless the latest on that weekday were so small that 0 is likely.

    Later ones have no say, so that a backtest cannot see its future; without dates, all have.
    """
    idle = np.zeros(len(booked), dtype=bool)
    for _, rows in schedule.flights():
        for at in np.flatnonzero(booked[rows] == 0):
            day = schedule.days[rows[at]]
            others = rows[:at] if day else rows
            sizes = booked[others[(schedule.days[others] % 7 == day % 7) & (booked[others] > 0)]]
            idle[rows[at]] = not len(sizes) or np.median(sizes[-4:] if day else sizes) >= _BUSY
    return idle


def _check_offers(sheet: Sheet, prices: Floats, granted: Floats, low: Floats) -> None:
    count, price = "callable_bookings", "recall_price"
    message = f"is empty beside a {price}; write 0 for none"
    sheet.refuse((prices > 0) & np.isnan(granted), count, message)
    message = f"is empty beside {count}; give the price offered"
    sheet.refuse((granted > 0) & ~(prices > 0), price, message)
    sheet.refuse(granted > low, count, "is part of low_bookings, so cannot be more")
