"""The arrivals that bear on some nights, which may be more or fewer than a scenario asks about."""

from datetime import date, timedelta
from itertools import takewhile

import numpy as np

from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.inputs.problem import MOST_DAYS, HotelProblem

_LATER_DAYS = 14
_LONGEST_REACH, _FURTHER_DAYS = 28, 7
"""Arrivals bear on a night from as far as the longest stay, and some days further."""
_NOTABLE = 0.1
_NEARLY_ALL, _FEW_DAYS = 0.98, 3


def with_later_demand(problem: HotelProblem) -> HotelProblem:
    """Returns the problem with the later arrivals that compete with its last stays.

    They come on the dates straight after `last_arrival` that the calendar gives demand.
    """
    dates, end = problem.dates(), problem.last_arrival
    most = min(problem.longest_stay + _LATER_DAYS, MOST_DAYS - (end - problem.today).days)
    days = (end + timedelta(n + 1) for n in range(most))
    known = takewhile(lambda day: day in dates and (dates[day].demand or dates[day].closed), days)
    last = max((day for day in known if dates[day].demand), default=None)
    return problem.model_copy(update={"last_arrival": last}) if last else problem


def usual_reach(problem: HotelProblem) -> int:
    """Returns the days before a night from which nearly all of its guests come, and a few more."""
    lags = np.arange(problem.longest_stay)
    staying = sum(
        (segment.demand.counts().average() + 1e-9) * share * (lags < length)
        for segment in problem.segments.values()
        for length, share in segment.nights.items()
    )
    return int(np.searchsorted(np.cumsum(staying) / np.sum(staying), _NEARLY_ALL)) + _FEW_DAYS


def around(problem: HotelProblem, first: date, last: date, days: int | None = None) -> HotelProblem:
    """Returns the problem with only the arrivals that bear on these nights, which is faster.

    It keeps those within so many `days`, or by default within any stay's reach.
    """
    reach = timedelta(days or min(problem.longest_stay, _LONGEST_REACH) + _FURTHER_DAYS)
    start, end = first - reach, last + reach
    bookings = {
        name: each
        for name, each in problem.bookings.items()
        if start < each.arrival + timedelta(each.nights) and (each.arrival <= end or each.callable)
    }
    start = max(start, problem.first_arrival or problem.today)
    end = max(start, min(end, problem.last_arrival))
    return problem.model_copy(
        update={"first_arrival": start, "last_arrival": end, "bookings": bookings}
    )


def missing_share(hotel: Hotel) -> float:
    """Returns the share of the requests that came before today, if large and none is on hand."""
    asked = hotel.means.sum()
    early = 1 - (hotel.means * hotel.to_come).sum() / asked if asked else 0.0
    return float(early) if early > _NOTABLE and not hotel.problem.bookings else 0.0
