"""One property's forecast, from what its log held on one morning."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from callrm.estimation.forecast.calendar import Calendar
from callrm.estimation.forecast.demand import TooLittleDataError
from callrm.estimation.forecast.timetable import closed_seasons
from callrm.estimation.history.closures import is_closed, is_within
from callrm.estimation.history.departures import iso
from callrm.estimation.hotel.cancellations import cancellation_curves
from callrm.estimation.hotel.demand import DemandByDate, Past, fit_demand
from callrm.estimation.hotel.openness import Books
from callrm.estimation.hotel.pace import PaceRegression, fit_pace
from callrm.estimation.hotel.purges import Purge, find_purge
from callrm.estimation.hotel.seasons import LikeDates
from callrm.estimation.hotel.segments import LONGEST_LEAD, Segments, find_segments
from callrm.estimation.hotel.stays import Stays
from callrm.probability import Flags, Floats, Integers

_MEMORY = 1100
FEWEST_DAYS, _FEWEST_BOOKINGS = 28, 30
_RECENT_BOOKINGS = 45
"""The days in which the weight of a booking's rate falls by a factor of e."""
_PRIOR_NIGHTS, _NEAR_DAYS = 30, 7
"""The room-nights that it takes to move a level halfway, and the width of a date's surroundings."""


class Question(NamedTuple):
    """What is asked of a log."""

    today: int
    last: int
    """The last arrival date to forecast."""
    calendar: Calendar
    channels: list[str]
    full_at: float | None
    """The share of the rooms at which a night is full; None to forecast only what is logged."""


@dataclass(frozen=True)
class HotelForecast:
    """Its arrays by date start with the `first` of the history, and end some weeks after `last`."""

    first: int
    today: int
    last: int
    segments: Segments
    cancels: Floats
    """At [segment, d]."""
    demand: DemandByDate
    pace: PaceRegression
    rates: Floats
    """At [date, segment]."""
    rate_spreads: Floats
    """By segment, as shares of the rate."""
    parties: list[dict[int, float]]
    is_closed: Flags
    """By date."""
    purge: Purge

    def staying(self, known: Stays, days: Integers | int) -> Floats:
        """The chance of each booking that stands, seen on the morning of its day."""
        ahead = known.arrival - days
        chances = 1 - self.cancels[self.segments.of(known), ahead.clip(0, LONGEST_LEAD)]
        return np.where(ahead < 0, 1.0, chances)

    def factors(self, known: Stays) -> Floats:
        """By arrival date from today, how far the bookings on hand move the demand to come."""
        nights = np.arange(self.today, self.first + len(self.rates))
        rooms = known.rooms * known.stands * self.staying(known, self.today)
        booked = known.by_night(rooms, self.today, len(nights))
        factors = self.pace.to_come(nights - self.first, nights - self.today, booked)[1]
        shares = self.demand.rooms.sum(axis=0) @ self.demand.length_shares + 1e-12
        lasting = shares @ (self.demand.lengths[:, None] > np.arange(self.demand.lengths[-1]))
        padded = np.pad(factors, (0, len(lasting) - 1), "edge")
        return np.correlate(padded, lasting / lasting.sum())


def forecast(known: Stays, question: Question) -> HotelForecast:
    today, last, calendar, channels, full_at = question
    first = max(int(known.arrival.min(initial=today)), today - _MEMORY)
    known = known[known.arrival + known.nights > first]
    is_past = (first <= known.arrival) & (known.arrival < today)
    count = int((is_past & known.stands).sum())
    if today - first < FEWEST_DAYS or count < _FEWEST_BOOKINGS:
        raise TooLittleDataError(
            f"the log has {count:,} stays in the {today - first:,} days before {iso(today)}; a "
            f"forecast needs {_FEWEST_BOOKINGS} stays and {FEWEST_DAYS} days"
        )
    dates, days, stays = np.arange(first, max(last, today) + 30), today - first, known[is_past]
    segments = find_segments(stays, channels)
    own, count = segments.of(known), len(segments.names)
    purge, closed = find_purge(known), _closed(known, dates, question)
    cancels = cancellation_curves(known, own, count, today, purge)
    like, books = LikeDates(dates, days, calendar), None
    if full_at:
        books = Books(known, first, full_at * known.capacity_on(dates[:days]))
    is_spared, first_booked = purge.spared(stays), int(known.booked[0]) - first
    past = Past(stays, own[is_past], stays.arrival - first, ~closed[:days], first_booked, is_spared)
    demand = fit_demand(
        past, count, like, 1 - cancels, books if books and books.ever_fills else None
    )
    demand = demand._replace(rooms=demand.rooms * ~closed[:, None])
    is_used = ~closed[:days] * (np.arange(days) >= min(demand.lengths[-1], days // 4))
    pace = fit_pace(stays, first, demand, 1 - cancels, is_used * 1.0)
    rates, spreads = _rates(known, own, count, dates, like, today)
    parties = [_parties(stays[is_spared & (past.segments == number)]) for number in range(count)]
    return HotelForecast(
        first, today, last, segments, cancels, demand, pace, rates, spreads, parties, closed, purge
    )


def _closed(known: Stays, dates: Integers, question: Question) -> Flags:
    """The past dates that were closed, and the later ones that are expected to be."""
    guests = known.by_night(known.rooms * known.stands, int(dates[0]), len(dates))
    days, calendar = question.today - dates[0], question.calendar
    closed = np.append(is_closed(dates[:days], guests[:days]), guests[days:] == 0)
    closed[days:] &= closed_seasons(dates[:days][~closed[:days]], dates[days:])[0]
    return np.asarray(closed & ~is_within(dates, calendar.open) | is_within(dates, calendar.closed))


def _rates(
    known: Stays, segments: Integers, count: int, dates: Integers, like: LikeDates, today: int
) -> tuple[Floats, Floats]:
    """Those of like dates, at the level of the latest bookings for each segment and season."""
    is_used = known.stands & (dates[0] <= known.arrival) & (known.arrival <= dates[-1])
    stays, segments = known[is_used], segments[is_used]
    places, weights = (stays.arrival - dates[0]) * count + segments, stays.rooms * stays.nights

    def total(amounts: Floats | Integers) -> Floats:
        return np.asarray(np.bincount(places, amounts, len(dates) * count), float).reshape(
            -1, count
        )

    paid, nights = (total(each)[: today - dates[0]] for each in (weights * stays.rate, weights))
    # A segment that was seldom booked at some time of year follows the others then.
    typical = (paid.sum(axis=0) + paid.sum() / nights.sum()) / (nights.sum(axis=0) + 1)
    season = like.means(paid.sum(axis=1, keepdims=True), nights @ typical[:, None])
    little = 0.05 * nights.mean(axis=0) + 1e-3
    expected = season[: len(paid)] * typical
    usual = season * typical * like.means(paid + little * expected, (nights + little) * expected)
    lately = weights * np.exp((stays.booked - today) / _RECENT_BOOKINGS)
    seen, foreseen = total(lately * stays.rate), total(lately) * usual
    prior = _PRIOR_NIGHTS * typical.mean() + 1e-9
    overall = (seen.sum() + prior) / (foreseen.sum() + prior)
    level = (seen.sum(axis=0) + prior * overall) / (foreseen.sum(axis=0) + prior)
    # Recent bookings for the days around a date move its rate too.
    near, foreseen_near = (
        ndimage.gaussian_filter1d(each.sum(axis=1), _NEAR_DAYS, mode="constant")
        for each in (seen, foreseen * level)
    )
    rates = usual * level * ((near + prior / 5) / (foreseen_near + prior / 5))[:, None]
    forecasts = rates.ravel()[places]
    squares, sizes = (
        np.bincount(segments, lately * e**2, count) for e in (stays.rate - forecasts, forecasts)
    )
    return rates, np.sqrt(squares / (sizes + 1e-9)).clip(max=1)


def _parties(stays: Stays) -> dict[int, float]:
    """The shares of each number of rooms. Those above 5 are put into classes, by their mean."""
    totals = np.bincount(stays.party, stays.rooms)
    sizes = totals[totals > 0] * 1.0 if len(stays) else np.ones(1)
    classes = np.searchsorted([1, 2, 3, 4, 5, 9, 15, 25, 40, 70], sizes)
    return {
        round(sizes[classes == each].mean()): float((classes == each).mean())
        for each in np.unique(classes)
    }
