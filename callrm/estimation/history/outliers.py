"""Single rows that were probably mistyped: a lone date, a vast price, an endless stay."""

from datetime import date

import numpy as np

from callrm.estimation.history.departures import calendar_units
from callrm.estimation.history.schedule import Schedule
from callrm.estimation.history.sheet import Sheet
from callrm.probability import Flags, Floats, Integers

_SHORTEST_GAP, _GAP_RATIO = 45, 10
"""The gap that makes a date lone: in days, and as a multiple of the 90th percentile gap."""
_MOST_LONE, _LONE_SHARE = 3, 0.02
_WEEK, _YEAR = 7, 365
_PRICE_RATIO, _FEWEST_PRICES = 6, 4
_LONG_STAY, _STAY_RATIO, _ENDLESS = 28, 4, 90


def leave_out_lone_dates(sheet: Sheet, schedule: Schedule, booked: Integers | int = 0) -> None:
    """Leaves out a few past rows that are far from all others, as with a mistyped year.

    A date that fits the day on which it was `booked` is believed, unless it precedes the history.
    """
    is_lone = np.zeros_like(sheet.counts)
    for _, rows in schedule.flights():
        days = schedule.days[rows]
        if len(gaps := np.diff(np.unique(days))) < _FEWEST_PRICES:
            continue
        far = max(_SHORTEST_GAP, _GAP_RATIO * np.quantile(gaps, 0.9, method="lower"))
        parts = np.split(rows, np.flatnonzero(np.diff(days) >= far) + 1)
        most = min(max(_LONE_SHARE * len(rows), 1), _MOST_LONE)
        start = schedule.days[next((part for part in parts if len(part) > most), rows)[0]]
        is_believed = (booked > 0) & (booked <= schedule.days) & (schedule.days > start)
        for part in parts if max(map(len, parts)) > 4 * most else ():
            is_lone[part] = (len(part) <= most) & ~is_believed[part] & ~sheet.is_on_hand[part]
    if sheet.is_on_hand.any():
        # In the year after its booking date, such an arrival may be still to come.
        coming = booked + (schedule.days - booked) % _YEAR
        may_be_on_hand = is_lone & (booked > schedule.days) & (coming > np.max(booked) - _WEEK)
        message = "is before its booking date and far from all other dates; correct its year"
        sheet.refuse(may_be_on_hand, "date", message)
        sheet.pass_over_rejected()
        is_lone &= sheet.counts
    if is_lone.any():
        first = date.fromordinal(schedule.days[is_lone][0])
        sheet.leave_out(is_lone, f"{first} is far from all other dates; is it mistyped?")


def without_outlier_prices(sheet: Sheet, schedule: Schedule, prices: Floats, name: str) -> Floats:
    """Returns the prices with NaN for each that is far above its flight's month, and warns."""
    months = calendar_units(schedule.days, "M")
    is_vast = np.zeros_like(sheet.counts)
    for _, rows in schedule.flights():
        rows = rows[prices[rows] > 0]
        if len(rows) < _FEWEST_PRICES or prices[rows].max() < _PRICE_RATIO * prices[rows].min():
            continue
        overall = np.quantile(prices[rows], 0.9, method="lower")
        for part in np.split(rows, np.flatnonzero(months[rows][1:] != months[rows][:-1]) + 1):
            usual = np.quantile(prices[part], 0.9, method="lower")
            limit = _PRICE_RATIO * (usual if len(part) >= _FEWEST_PRICES else overall)
            is_vast[part] = prices[part] > limit
    if is_vast.any():
        text = (
            f'"{sheet.header(name)}" is {prices[is_vast][0]:,.10g}, far above the others of its '
            f"month. The booking counts, but not in the average {sheet.words.fare}"
        )
        sheet.note(is_vast, text)
    return np.where(is_vast, np.nan, prices)


def is_long_stay(nights: Floats | Integers) -> Flags:
    """Returns whether each stay is so much longer than the others that it is an outlier."""
    usual = np.quantile(nights, 0.95, method="lower") if len(nights) else 0
    return np.asarray(nights > max(_LONG_STAY, _STAY_RATIO * usual))


def warn_of_long_stays(sheet: Sheet, nights: Integers) -> None:
    is_long = np.zeros_like(sheet.counts)
    is_long[sheet.counts] = is_long_stay(nights[sheet.counts])
    if (is_endless := is_long & (nights > _ENDLESS)).any():
        text = f"a stay of {nights[is_endless][0]:,.0f} nights is far longer than the others"
        sheet.note(is_endless, f"{text}; it is counted, so check it")
    sheet.mention(is_long & ~is_endless, "very long stay", "counted", always_routine=True)
