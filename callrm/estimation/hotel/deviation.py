"""How far the bookings now coming in are from the usual, and how long that will last.

By week of booking, (seen / expected - 1) is a Gaussian process, the sum of a brief deviation, a
lasting one, a yearly pattern and noise. Each deviation has the autocovariance s^2 exp(-gap / t).
The forecast is averaged over a grid of sizes s and times t, each weighted by how likely it makes
the log's own weeks. So the grid is the prior, and a long log decides for itself.
"""

from itertools import product

import numpy as np
from scipy import linalg

from callrm.estimation.hotel.level import by_period, middles, seasonal
from callrm.probability import Floats

_WEEK, _WEEKS = 7, 112
_BRIEF_SIZES, _BRIEF_DAYS = (0.04, 0.1, 0.2, 0.4), 10
_LASTING_SIZES, _LASTING_DAYS = (0.04, 0.1, 0.25, 0.6), (45, 150, 500)
_YEARLY_SIZES, _YEARLY_WIDTH = (0.0, 0.2), 20
_LEAST = 0.02


def fit_deviation(seen: Floats, expected: Floats, count: int, volatility: float = 1.0) -> Floats:
    """The factor on `count` days of booking, from the counts `seen` on the first of them.

    `volatility` scales the sizes in the grid.
    """
    days = len(seen)
    seen, expected = (by_period(each, _WEEK) for each in (seen, expected))
    times = middles(len(seen), count - days, _WEEK)
    weeks = np.flatnonzero(expected > 0.01)[-_WEEKS:]
    if not len(weeks):
        return np.ones(count)
    excess, noise = seen[weeks] / expected[weeks] - 1, np.diag(1 / expected[weeks])
    lags, gaps = abs(np.arange(len(times))[:, None] - weeks), times - times[0]
    forecasts, scores = [], []
    for autocovariance in volatility**2 * _autocovariances(gaps):
        covariance = autocovariance[lags]
        root = linalg.cho_factor(covariance[weeks] + noise, check_finite=False)
        weights = linalg.cho_solve(root, excess, check_finite=False)
        forecasts.append(covariance @ weights)
        scores.append(-excess @ weights / 2 - np.log(root[0].diagonal()).sum())
    mean = np.average(forecasts, axis=0, weights=np.exp(np.array(scores) - max(scores)))
    return np.asarray(np.interp(np.arange(count) - days, times, 1 + mean).clip(_LEAST))


def _autocovariances(gaps: Floats) -> Floats:
    """At [point of the grid, gap]."""
    briefly, yearly = np.exp(-gaps / _BRIEF_DAYS), seasonal(gaps, _YEARLY_WIDTH)
    grid = product(_BRIEF_SIZES, _LASTING_SIZES, _LASTING_DAYS, _YEARLY_SIZES)
    return np.array(
        [
            brief**2 * briefly + lasting**2 * np.exp(-gaps / days) + pattern**2 * yearly
            for brief, lasting, days, pattern in grid
        ]
    )
