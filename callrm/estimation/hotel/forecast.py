"""One property's forecast, from what its log held on one morning."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from callrm.estimation.forecast.calendar import HistoryCalendar
from callrm.estimation.forecast.demand import TooLittleDataError
from callrm.estimation.forecast.slumps import find_slumps
from callrm.estimation.forecast.timetable import closed_seasons
from callrm.estimation.history.closures import is_closed, is_within
from callrm.estimation.history.departures import iso
from callrm.estimation.hotel.cancellations import cancellation_curves
from callrm.estimation.hotel.demand import DemandByDate, fit_demand
from callrm.estimation.hotel.mix import Mix, fit_mix, open_types
from callrm.estimation.hotel.openness import Books, Selling
from callrm.estimation.hotel.pace import PaceRegression, fit_pace
from callrm.estimation.hotel.purges import Purge, find_purge
from callrm.estimation.hotel.rates import fit_rates
from callrm.estimation.hotel.requests import Requests
from callrm.estimation.hotel.seasons import LikeDates
from callrm.estimation.hotel.segments import LONGEST_LEAD, Segments, find_segments
from callrm.estimation.hotel.stays import Stays
from callrm.probability import Flags, Floats, Integers

_MEMORY = 1100
FEWEST_DAYS, _FEWEST_BOOKINGS = 28, 30
_LATER_DAYS = 90
"""The days that are forecast after the last arrival."""
_LONGEST_LULL = 13
"""In a season that has begun, so many nights in a row may have no booking yet."""


class Question(NamedTuple):
    """What is asked of a log."""

    today: int
    last: int
    """The last arrival date to forecast."""
    complete: int
    """The log holds every booking for the arrivals up to this date."""
    calendar: HistoryCalendar
    channels: list[str]
    adds_refused: bool
    """Whether to forecast the requests that full nights turn away too, or only what is logged."""
    full_at: float | None = None
    """The share of the rooms at which a night is full, if it is not to be estimated."""


@dataclass(frozen=True)
class HotelForecast:
    """A property's forecast, up to some weeks past `last` and at least a year past today.

    Those of `demand` and `selling` start with the `first` of the history, and the others today.
    """

    first: int
    today: int
    last: int
    calendar: HistoryCalendar
    segments: Segments
    cancels: Floats
    """At [segment, d]."""
    demand: DemandByDate
    selling: Selling
    pace: PaceRegression
    rates: Floats
    """At [date, segment]."""
    rate_spreads: Floats
    """By segment, as shares of the rate."""
    parties: list[dict[int, float]]
    purge: Purge
    stop: float | None
    """The share of the rooms at which sales were seen to stop."""
    mix: Mix

    @property
    def is_closed(self) -> Flags:
        return self.selling.is_closed[self.selling.today :]

    def rooms(self, known: Stays) -> Floats:
        """Returns the demand at [date, segment], of which lead times leave a part to come.

        It is in rooms that would stay, and before the calendar's `demand_scale`.
        """
        demand, today, nights = self.demand, self.selling.today, np.arange(len(self.rates))
        staying = _staying(known, self.cancels, self.segments.of(known), self.today)
        factors = self.pace.to_come(
            nights, nights, known.by_night(staying, self.today, len(nights))
        )[1]
        factors[max(self.selling.complete + 1 - today, 0) :] = 1
        shares = demand.rooms[:today].sum(axis=0) @ demand.length_shares + 1e-12
        lasting = shares @ (demand.lengths[:, None] > np.arange(demand.lengths[-1]))
        padded = np.pad(factors, (0, len(lasting) - 1), "edge")
        factors = np.correlate(padded, lasting / lasting.sum()) * ~self.is_closed
        usual = demand.rooms[today:] * demand.to_come(demand.deviation, today)
        usual *= self.mix.uplift[today:]
        return np.asarray(usual * factors[:, None])


def forecast(known: Stays, question: Question) -> HotelForecast:
    today, calendar = question.today, question.calendar
    first = max(int(known.arrival.min(initial=today)), today - _MEMORY)
    known = known[known.arrival + known.nights > first]
    is_past = (first <= known.arrival) & (known.arrival < today)
    count = int((is_past & known.stands).sum())
    if today - first < FEWEST_DAYS or count < _FEWEST_BOOKINGS:
        raise TooLittleDataError(
            f"the log has {count:,} stays in the {today - first:,} days before {iso(today)}; a "
            f"forecast needs {_FEWEST_BOOKINGS} stays and {FEWEST_DAYS} days"
        )
    dates = np.arange(first, max(question.last, today + LONGEST_LEAD) + _LATER_DAYS)
    stays, purge = known[is_past], find_purge(known)
    segments = find_segments(stays, question.channels)
    own, count = segments.of(known), len(segments.names)
    selling, like = _selling(known, dates, question), LikeDates(dates, today - first, calendar)
    # Guests cancel in droves when business collapses or the hotel closes, but not again next year.
    is_upset = selling.is_slump | selling.is_closed[: selling.today]
    is_usual = ~np.isin(known.arrival, dates[: selling.today][is_upset])
    cancels = cancellation_curves(known[is_usual], own[is_usual], count, today, purge)
    staying, is_spared = _staying(known, cancels, own, today), purge.spared(known)
    requests = Requests(known, own, known.arrival - first, staying, is_spared).where(
        (first <= known.arrival)
        & (known.arrival <= min(question.complete, today + LONGEST_LEAD - 1))
    )
    rooms = calendar.rooms_on(dates, known.capacity_on(dates))
    books, is_open = None, np.ones((len(requests.stays), rooms.shape[1]), bool)
    if question.adds_refused:
        books = Books(known, first, rooms.sum(axis=1), today, question.full_at)
        is_open = open_types(requests.stays, known, calendar.types, rooms, first, today)
    demand = fit_demand(
        requests, like, 1 - cancels, selling, books if books and books.ever_fills else None
    )
    return HotelForecast(
        first,
        today,
        question.last,
        calendar,
        segments,
        cancels,
        demand,
        selling,
        fit_pace(stays, first, demand, selling, like),
        *fit_rates(requests, like, demand, selling),
        [_parties(known[is_past & is_spared & (own == number)]) for number in range(count)],
        purge,
        books.stop if books else None,
        fit_mix(requests, is_open, like, count),
    )


def capacity_on(nights: Integers, stays: Stays, calendar: HistoryCalendar) -> Integers:
    """Returns the rooms that the calendar gives for each night, or else those of the log."""
    return np.asarray(calendar.rooms_on(nights, stays.capacity_on(nights)).sum(axis=1))


def _staying(known: Stays, cancels: Floats, segments: Integers, today: int) -> Floats:
    """Returns, by booking, the rooms that stayed or are expected to."""
    ahead = known.arrival - today
    lost = cancels[segments, ahead.clip(0, LONGEST_LEAD)] * (ahead >= 0)
    return np.asarray(known.rooms * known.stands * (1 - lost))


def _selling(known: Stays, dates: Integers, question: Question) -> Selling:
    first, calendar = int(dates[0]), question.calendar
    days, closed = question.today - first, _closed(known, dates, question)
    scales = calendar.stated_on(dates, "demand_scale", np.ones(len(dates)))
    stayed = known.stands * (known.arrival >= first) * known.rooms / known.party_rooms
    parties = np.bincount((known.arrival - first).clip(0), stayed, days)[:days]
    return Selling(
        days,
        int(known.booked[0]) - first,
        question.complete - first,
        closed,
        calendar.stated_on(dates, "min_nights", np.ones(len(dates), int)),
        scales,
        find_slumps(1.0 * parties, (scales * ~closed)[:days]),
    )


def _closed(known: Stays, dates: Integers, question: Question) -> Flags:
    """Returns whether each date was closed or, if it is to come, is expected to be."""
    guests = known.by_night(known.rooms * known.stands, int(dates[0]), len(dates))
    days, calendar = question.today - dates[0], question.calendar
    closed = np.append(is_closed(dates[:days], guests[:days]), guests[days:] == 0)
    closed[days:] &= closed_seasons(dates[:days][~closed[:days]], dates[days:])[0]
    lasts = ndimage.binary_opening(closed, np.ones(_LONGEST_LULL + 1, bool), border_value=1)
    closed[days:] &= lasts[days:]
    return np.asarray(closed & ~is_within(dates, calendar.open) | is_within(dates, calendar.closed))


def _parties(stays: Stays) -> dict[int, float]:
    """Returns the share of each size of party. Sizes above 5 are pooled into classes."""
    totals = np.bincount(stays.party, stays.rooms)
    sizes = totals[totals > 0] * 1.0 if len(stays) else np.ones(1)
    classes = np.searchsorted([1, 2, 3, 4, 5, 9, 15, 25, 40, 70], sizes)
    return {
        round(sizes[classes == each].mean()): float((classes == each).mean())
        for each in np.unique(classes)
    }
