"""On which dates to come a flight operates, and with how many seats."""

from typing import NamedTuple

import numpy as np

from callrm.errors import listed
from callrm.estimation.forecast.calendar import HistoryCalendar
from callrm.estimation.forecast.demand import TooLittleDataError
from callrm.estimation.history.closures import is_within, spans_text
from callrm.estimation.history.departures import Departures, iso
from callrm.probability import Flags, Integers

_LATELY = 56
_SHORTEST_SEASON = 22
"""The shortest gap in days between departures that is expected to come again."""
_OFF_SEASON = 60
_YEARS, _YEAR = 3, 365.2425
_WEEKDAYS = ("Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday")


class Timetable(NamedTuple):
    dates: Integers
    capacities: Integers
    cautions: list[str]


def timetable(past: Departures, end: int, wanted: Integers, calendar: HistoryCalendar) -> Timetable:
    """Returns the `wanted` dates on which a flight operates, going by its history to `end`."""
    if not past:
        return Timetable(wanted, 0 * wanted, [])
    seats, cautions = _seats_by_weekday(past, end, calendar), []
    always, lately = (
        each & ~is_within(wanted, calendar.open) for each in closed_seasons(past.days, wanted)
    )
    is_open = ~always & ~(is_listed := is_within(wanted, calendar.closed))
    if (season := wanted[always & ~is_listed]).size:
        cautions.append(
            f"it is taken as closed on {spans_text(season)}, as in earlier years; to forecast any "
            'of those dates, list it under "open" in the description'
        )
    if (doubtful := wanted[lately & is_open]).size >= _SHORTEST_SEASON:
        cautions.append(
            f"it is taken as open on {spans_text(doubtful)}, though it was closed at that time of "
            'the latest year; if it closes again, list those dates under "closed"'
        )
    if not is_open.any():
        when = "earlier years or the description" if season.size else "the description"
        raise TooLittleDataError(f"it is closed on all of these dates, according to {when}")
    dates = wanted[is_open]
    if len(seats) < 7:
        weekdays = [_WEEKDAYS[day % 7] for day in range(1, 8) if day % 7 in seats]
        cautions.append(f"it is taken to operate only on {listed(weekdays, 7)}, as in recent weeks")
        if not (dates := dates[np.isin(dates % 7, list(seats))]).size:
            raise TooLittleDataError(f"none of the dates is a {' or a '.join(weekdays)}")
    return Timetable(dates, np.array([seats[day] for day in (dates % 7).tolist()]), cautions)


def openings(days: Integers, dates: Integers) -> Integers:
    """The first date of each season of a seasonal business, among past `days` and future `dates`.

    The last weeks of one season say no more of the next than the others do, so such a business has
    one level a season. Any other has no openings.
    """
    both = np.append(days, dates)
    gaps = np.diff(both, prepend=both[0])
    is_opening = gaps >= max(_OFF_SEASON, 3 * np.median(gaps))
    if days[-1] - days[0] < _YEAR or not is_opening[: len(days)][days > days[-1] - _YEAR].any():
        return both[:0]
    return both[is_opening]


def closed_seasons(days: Integers, dates: Integers) -> tuple[Flags, Flags]:
    """Whether each date was in a closed season in all of the last three years, and in the latest.

    Only years count whose date lies between the history's first and last departure.
    """
    years_back = np.ceil((dates - days[-1]).clip(1) / _YEAR) + np.arange(_YEARS)[:, None]
    earlier = (dates - years_back * _YEAR).round().astype(int)
    after = np.searchsorted(days, earlier).clip(0, len(days) - 1)
    gaps = np.diff(days, prepend=days[0])
    # A flight that leaves only once a month has no closed season for that.
    is_season = gaps >= max(_SHORTEST_SEASON, 3 * np.median(gaps))
    was_closed, is_seen = is_season[after] & (days[after] != earlier), earlier >= days[0]
    return is_seen[0] & (was_closed | ~is_seen).all(axis=0), was_closed[0]


def _seats_by_weekday(past: Departures, end: int, calendar: HistoryCalendar) -> dict[int, int]:
    """Returns the latest capacity on each weekday on which the flight has lately been operating."""
    since = np.arange(past.days[-1] + 1, end + 1)
    is_expected = ~closed_seasons(past.days, since)[1] & ~is_within(since, calendar.closed)
    if is_expected.sum() >= _LATELY:
        raise TooLittleDataError(
            f"it has not operated since {iso(past.days[-1])}, so its timetable is not known; if it "
            'was only closed for a time, list those dates under "closed"'
        )
    lately = past[past.days > past.days[-1] + is_expected.sum() - _LATELY]
    # Just after a closed season, the weeks before it show the timetable.
    lately = lately if np.ptp(lately.days) >= 13 or is_expected.any() else past[-28:]
    counts = np.bincount(lately.days % 7, minlength=7)
    seats = zip((lately.days % 7).tolist(), lately.capacity.tolist(), strict=True)
    return {weekday: count for weekday, count in seats if 2 * counts[weekday] >= counts.max()}
