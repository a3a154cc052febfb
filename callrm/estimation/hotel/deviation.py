"""How far the bookings now coming in are from the usual, and how long that will last.

By week of booking, (seen / expected - 1) is a Gaussian process, the sum of a lasting deviation, a
brief one and noise. Each deviation has the autocovariance s^2 exp(-gap / t). The forecast is
averaged over a grid of sizes s and times t, each weighted by how likely it makes the log's own
weeks. So the grid is the prior, and a long log decides for itself.
"""

from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from callrm.estimation.forecast.slumps import by_period
from callrm.estimation.hotel.smoothing import middles, posterior_mean
from callrm.probability import Floats

_WEEK, _WEEKS = 7, 160
_BRIEF_SIZES, _BRIEF_DAYS = (0.05, 0.15, 0.3, 0.6), (2, 12)
_LASTING_SIZES, _LASTING_DAYS = (0.04, 0.12, 0.4), (45, 150, 500)
_LEAST = 0.02
_USUAL_TIMES, _MOST_USUAL = 2.5, 0.2
"""A deviation counts half at so many times the usual one, whose logarithm is at most this."""


def follow_bookings(seen: Floats, expected: Floats, today: int, volatility: float = 1.0) -> Floats:
    """Returns, at [date, d], the factor on the requests that come d days before that date.

    The counts are at [date, d] too, and end with the day before `today`.
    """
    dates, leads = seen.shape
    days, past = np.arange(dates)[:, None] + np.arange(leads)[::-1], today + leads - 1
    seen, expected = (1.0 * np.bincount(days.ravel(), e.ravel())[:past] for e in (seen, expected))
    factors = fit_deviation(seen, expected, dates + leads - 1, volatility)
    return sliding_window_view(factors, leads)[:, ::-1]


def unusual_part(factors: Floats, today: int) -> Floats:
    """Returns the `factors` of `follow_bookings`, with those of an everyday size set near 1.

    A hotel that raises its prices as it fills gets fewer late bookings after more early ones. What
    an everyday deviation means is therefore left to the pace regression, which has seen many.
    """
    logs = np.log(factors)
    usual = min(float(np.median(abs(logs[:today, 0]))), _MOST_USUAL)
    return np.asarray(factors ** (logs**4 / (logs**4 + (_USUAL_TIMES * usual) ** 4 + 1e-12)))


def fit_deviation(seen: Floats, expected: Floats, count: int, volatility: float = 1.0) -> Floats:
    """Returns the factor on `count` days of booking, from the counts `seen` on the first ones.

    `volatility` scales the sizes in the grid.
    """
    days = len(seen)
    seen, expected = (by_period(each, _WEEK) for each in (seen, expected))
    times = middles(len(seen), count - days, _WEEK)
    weeks = np.flatnonzero(expected > 0.01)[-_WEEKS:]
    if not len(weeks):
        return np.ones(count)
    gaps, noise = abs(times[:, None] - times[weeks]), np.diag(1 / expected[weeks])
    brief = _covariances(gaps, _BRIEF_SIZES, _BRIEF_DAYS, volatility)
    lasting = _covariances(gaps, _LASTING_SIZES, _LASTING_DAYS, volatility)
    both = (one + other for one, other in product(lasting, brief))
    models = ((each[weeks] + noise, each) for each in both)
    mean = posterior_mean(seen[weeks] / expected[weeks] - 1, models)
    return np.asarray(np.interp(np.arange(count) - days, times, 1 + mean).clip(_LEAST))


def _covariances(
    gaps: Floats, sizes: tuple[float, ...], times: tuple[int, ...], volatility: float
) -> list[Floats]:
    correlations = [np.exp(-gaps / days) for days in times]
    return [(volatility * size) ** 2 * each for size, each in product(sizes, correlations)]
