"""A history: a log of bookings, or a row for each departure."""

from pathlib import Path

import numpy as np

from callrm.errors import InputError, missing, warn
from callrm.estimation.history.closures import is_closed, is_within
from callrm.estimation.history.departures import Departures, Sales, is_full
from callrm.estimation.history.described import Described, read_description
from callrm.estimation.history.log import read_log
from callrm.estimation.history.outliers import leave_out_lone_dates, without_outlier_prices
from callrm.estimation.history.prices import amounts
from callrm.estimation.history.rules import apply_filters
from callrm.estimation.history.schedule import Schedule, for_flight, warn_of_flights
from callrm.estimation.history.sheet import Sheet
from callrm.estimation.history.statuses import booked_statuses, cancelled_rows
from callrm.estimation.history.thinning import doubt_dates_on_sale
from callrm.estimation.history.understood import History, Understood, departure_years
from callrm.estimation.history.unused import doubt_unused_flights
from callrm.probability import Floats
from callrm.words import Words

_NEARLY_FULL = 0.97


def read_history(source: Path | Described, dated: bool = False) -> History:
    """Returns every departure, or raises the file's faults. A log is always `dated`."""
    described = source if isinstance(source, Described) else read_description(source)
    sheet = Sheet(described)
    words = sheet.words
    with sheet.checked():
        history = read_log(sheet) if sheet.is_log else _read_departures(sheet, dated)
        if not (sheet.has("booked") or sheet.has("lead") or described.keys.until):
            doubt_dates_on_sale(sheet, history.flights)
    if not (sheet.has("low_closed") or sheet.has("low_limit") or described.keys.low_limit):
        keys = "low_limit" if sheet.is_log else "low_closed or low_limit"
        warn(
            f"the low {words.fare} is assumed to have stayed on sale; if you ever closed it, give "
            f"{keys}, or its demand is underestimated"
        )
    for name, departures in history.flights.items():
        if not sheet.has("high_closed") and described.keys.full_at == 1:
            _warn_of_nearly_full(name, departures, words)
    return history


def _warn_of_nearly_full(name: str | None, departures: Departures, words: Words) -> None:
    """Warns if many departures stop just short of full, which would hide sell-outs."""
    full = int(departures.high.closed.sum())
    nearly = int(is_full(departures.committed, departures.capacity, _NEARLY_FULL).sum()) - full
    if nearly > max(full, 2, len(departures) / 20):
        warn_of_flights(
            [name],
            f"{full:,} of {len(departures):,} {words.departure}s are full, but {nearly:,} more "
            f"are at least {_NEARLY_FULL:.0%} full; if those turned customers away, demand is "
            f"underestimated: set full_at={_NEARLY_FULL}",
            words,
        )


def _read_departures(sheet: Sheet, dated: bool) -> History:
    """Returns the history of a sheet that has a row for each departure."""
    words = sheet.words
    described = sheet.described
    keys = described.keys
    for rule in ("low", "low_below", "fare_covers"):
        if getattr(keys, rule):
            message = (
                f"is for a log of bookings, but this history has a row for each {words.departure}"
            )
            raise InputError(described.fault((rule,), message))
    dated = dated or bool(keys.until or keys.closed)
    if dated and not sheet.has("date"):
        remedy = "add this column, as forecasts by date need it"
        raise InputError(described.fault(("columns", "date"), missing(remedy)))
    apply_filters(sheet)
    sheet.mention(
        is_cancelled := cancelled_rows(sheet), f"cancelled {words.departure}", "left out", True
    )
    sheet.counts &= ~is_cancelled
    schedule = Schedule(sheet, dated)
    capacity = schedule.capacity
    low, high = (sheet.numbers(f"{side}_bookings", 0, required=True) for side in ("low", "high"))
    fares = [amounts(sheet, schedule, f"{side}_fare") for side in ("low", "high")]
    prices, granted = sheet.numbers("recall_price", 0), sheet.numbers("callable_bookings", 0)
    said = [sheet.flags(f"{side}_closed", ("closed",), ("open",)) for side in ("low", "high")]
    for name, bookings in (("low_bookings", low), ("high_bookings", high)):
        sheet.refuse(bookings > 1.5 * capacity, name, "is far above capacity; check both")
    if not sheet.faults:
        _check_offers(sheet, prices, granted, low)
    sheet.pass_over_rejected()
    doubt_unused_flights(sheet)
    leave_out_lone_dates(sheet, schedule)
    _leave_out_closed(sheet, schedule, np.nan_to_num(low + high))
    # Averages of few bookings may well be missing or out of order; only the fitted fares must not.
    sheet.note(
        ~((fares[0] > 0) & (fares[1] > fares[0])),
        f"a {words.fare} is missing, or high_fare is not above low_fare; the bookings count all "
        "the same",
    )
    believed = [
        without_outlier_prices(sheet, schedule, each, name)
        for each, name in zip(fares, ("low_fare", "high_fare"), strict=True)
    ]
    sold, asked, callables, seats = (
        np.nan_to_num(values).astype(int) for values in (low, high, granted, capacity)
    )
    usual = (
        sold >= np.fmin(schedule.low_limit, capacity),
        is_full(sold + asked - callables, seats, keys.full_at),
    )
    lows, highs = [
        Sales(bookings, np.where(np.isnan(flags), closed, flags > 0), np.where(f > 0, f, np.nan))
        for bookings, flags, closed, f in zip((sold, asked), said, usual, believed, strict=True)
    ]
    everything = Departures(schedule.days, seats, lows, highs, np.nan_to_num(prices), callables)
    schedule.warn_of_repeats()
    flights = {name: everything[rows] for name, rows in schedule.flights()}
    understood = Understood.of(sheet, [], booked_statuses(sheet), departure_years(flights))
    return History(described, flights, understood)


def _leave_out_closed(sheet: Sheet, schedule: Schedule, booked: Floats) -> None:
    """Leaves out the departures that are listed as closed, or seem not to have operated."""
    keys, (is_idle, is_listed) = sheet.described.keys, np.zeros((2, len(booked)), bool)
    for name, rows in schedule.flights():
        days = schedule.days[rows]
        is_idle[rows] = is_closed(days, booked[rows]) & ~is_within(
            days, for_flight(keys.open, name)
        )
        is_listed[rows] = is_within(days, for_flight(keys.closed, name))
    sheet.mention(is_listed, sheet.words.departure, "left out as closed", always_routine=True)
    sheet.counts &= ~is_listed
    sheet.leave_out(is_idle, "nothing was booked, so it seems not to have operated")


def _check_offers(sheet: Sheet, prices: Floats, granted: Floats, low: Floats) -> None:
    """Refuses rows whose recall price and callable bookings do not fit each other."""
    count, price = "callable_bookings", "recall_price"
    message = f"is empty beside a {price}; write 0 for none"
    sheet.refuse((prices > 0) & np.isnan(granted), count, message)
    message = f"is empty beside {count}; give the price offered"
    sheet.refuse((granted > 0) & ~(prices > 0), price, message)
    sheet.refuse(granted > low, count, "is part of low_bookings, so cannot be more")
