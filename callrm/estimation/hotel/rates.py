"""Each segment's rate by arrival date, for the bookings that are still to come."""

import numpy as np
from scipy import ndimage

from callrm.estimation.hotel.demand import DemandByDate
from callrm.estimation.hotel.deviation import follow_bookings
from callrm.estimation.hotel.level import fit_level
from callrm.estimation.hotel.openness import Selling
from callrm.estimation.hotel.requests import Requests
from callrm.estimation.hotel.seasons import LikeDates
from callrm.probability import Flags, Floats

_VOLATILITY = 0.5
"""How much rates move in time, against demand."""
_RECENT_BOOKINGS = 45
"""The days in which the weight of a booking's rate falls by a factor of e."""
_PRIOR_NIGHTS, _NEAR_DAYS = 30, 7
"""The room-nights that it takes to move a level halfway, and the width of a date's surroundings."""


def fit_rates(
    requests: Requests, like: LikeDates, demand: DemandByDate, selling: Selling
) -> tuple[Floats, Floats]:
    """Returns the rates at [date from today, segment], and each segment's relative spread."""
    requests, count = requests.where(requests.stays.stands), len(demand.lead)
    stays, segments, dates, today = requests.stays, requests.segments, requests.dates, selling.today
    nights = 1.0 * stays.rooms * stays.nights
    usual = _usual_rates(requests.where(dates < today), like, count, selling.is_slump)
    foreseen = usual[dates, segments]
    worth = nights * _precision(requests, foreseen)
    seen, expected = (requests.by_lead(worth * each, like.count) for each in (stays.rate, foreseen))
    deviation = follow_bookings(seen, expected, today, _VOLATILITY)
    foreseen *= deviation[dates, requests.leads]
    # Recent bookings move the rates of their own segment, and of the days around their arrival.
    lately = nights * np.exp((dates - requests.leads - today) / _RECENT_BOOKINGS)
    prior = _PRIOR_NIGHTS * usual.mean() + 1e-9
    paid, due = (np.bincount(segments, lately * each, count) for each in (stays.rate, foreseen))
    by_segment = (paid + prior) / (due + prior)
    foreseen *= by_segment[segments]
    paid, due = (
        ndimage.gaussian_filter1d(
            np.bincount(dates, lately * each, len(usual)), _NEAR_DAYS, mode="constant"
        )
        for each in (stays.rate, foreseen)
    )
    by_date = (paid + prior / 5) / (due + prior / 5)
    foreseen *= by_date[dates]
    squares, sizes = (
        np.bincount(segments, lately * each**2, count) for each in (stays.rate - foreseen, foreseen)
    )
    rates = (usual * by_segment * by_date[:, None])[today:] * demand.to_come(deviation, today)
    return rates, np.sqrt(squares / (sizes + 1e-9)).clip(max=1)


def _usual_rates(past: Requests, like: LikeDates, count: int, is_slump: Flags) -> Floats:
    """Returns, at [date, segment], the rates of like dates at the long-run level."""
    weights = past.stays.rooms * past.stays.nights
    paid, nights = (
        np.bincount(past.dates * count + past.segments, each, like.past * count).reshape(-1, count)
        for each in (weights * past.stays.rate, weights)
    )
    typical = (paid.sum(axis=0) + paid.sum() / nights.sum()) / (nights.sum(axis=0) + 1)
    takings, due = paid.sum(axis=1), nights @ typical
    worth = _precision(past, typical[past.segments])
    level = fit_level(worth * takings, worth * due, is_slump, like.count, _VOLATILITY)
    # A segment that was seldom booked at some time of year follows the others then.
    common = like.means(takings[:, None], (due * level.actual)[:, None]) * typical
    expected = common[: like.past] * level.actual[:, None]
    little = 0.05 * nights.mean(axis=0) + 1e-3
    own = like.means(paid + little * expected, (nights + little) * expected)
    return np.asarray(common * own * level.usual[:, None])


def _precision(requests: Requests, foreseen: Floats) -> float:
    """Returns the factor that turns sums of money into counts, whose variance is their mean."""
    stays = requests.stays
    nights = stays.rooms * stays.nights
    # What the parties of one week's arrivals share is the level, and no noise.
    weeks = requests.dates // 7
    paid, due = (np.bincount(weeks, nights * each)[weeks] for each in (stays.rate, foreseen))
    errors = np.bincount(stays.party, nights * (stays.rate - foreseen * paid / (due + 1e-9)))
    total = float(nights @ foreseen)
    return total / float(errors @ errors + 1e-4 * total**2 / len(stays) + 1e-9)
