"""A history by arrival date, split into what is usual for each date and what has passed.

By fortnight, the logarithm of (seen / expected) is a Gaussian process, the sum of

    a constant, a damped trend and a random walk    the long-run level;
    a smooth function of the time of year           the season;
    a deviation of some weeks, and any slump        which pass;
    noise.

The counts are Poisson, and are replaced by the normal values that act alike at the posterior's
mode. The result is averaged over a grid of the parts' sizes, by their marginal likelihood.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from callrm.estimation.forecast.effects import NEARLY_A_YEAR, damped_years
from callrm.estimation.forecast.slumps import by_period
from callrm.estimation.hotel.smoothing import YEAR, middles, posterior_mean, seasonal
from callrm.probability import Flags, Floats

_PERIOD = 14
_NEWTON_STEPS = 6
_TRENDS, _WALKS = (0.02, 0.2), (0.05, 0.2)
"""The standard deviations that these may have, over one year."""
_SEASONS = ((0.15, 0.05), (0.5, 0.1), (0.5, 0.3))
"""Those of the season's broad and narrow parts."""
_SEASON_DAYS = 90, 25
_PASSING = ((0.04, 0.04), (0.12, 0.1), (0.25, 0.25))
"""Those of the passing deviation and of the noise."""
_YOUNG_WALKS = 0.4, 1.0
"""Those of the walk in under a year of history, in which growth and the season look alike."""
_SHORTEST_SEASONED = 300
"""In days. A shorter history has no season in its level."""
_PASSING_DAYS = 45
_SLUMP_VARIANCE = 50.0
"""It is so large that a slump says nothing of the usual level."""


class Level(NamedTuple):
    """Factors on what was expected."""

    usual: Floats
    """By date, the long-run level times the season."""
    actual: Floats
    """By past date, with the deviations that pass."""


def fit_level(
    seen: Floats, expected: Floats, is_slump: Flags, count: int, volatility: float = 1.0
) -> Level:
    """Returns the level on `count` dates, from the counts `seen` on the first of them.

    `volatility` scales the priors of all that changes from one year to the next.
    """
    days = len(seen)
    seen, expected = (by_period(each, _PERIOD) for each in (seen, expected))
    overall = (seen.sum() + 1e-9) / (expected.sum() + 1e-9)
    expected, past = overall * expected + 1e-9, len(seen)
    slumps = by_period(1.0 * is_slump, _PERIOD) > 0
    times = middles(past, count - days, _PERIOD)
    lasting = _lasting(times, past, days, volatility)
    weeks = np.exp(-(((times[:past, None] - times[:past]) / _PASSING_DAYS) ** 2) / 2)
    models = []
    for usual, (size, noise) in product(lasting, volatility * np.array(_PASSING)):
        actual = usual[:past] + size**2 * weeks + np.diag(_SLUMP_VARIANCE * slumps)
        models.append((actual + noise**2 * np.eye(past), np.vstack((actual, usual))))
    logs, variances = _as_normal(seen, expected, np.mean([each for each, _ in models], axis=0))
    logs = posterior_mean(logs, ((each + np.diag(variances), wanted) for each, wanted in models))
    dates = np.arange(count) - days
    return Level(
        overall * np.exp(np.interp(dates, times, logs[past:])),
        overall * np.exp(np.interp(dates[:days], times[:past], logs[:past])),
    )


def _as_normal(seen: Floats, expected: Floats, covariance: Floats) -> tuple[Floats, Floats]:
    """Returns the normal values and variances that stand for the counts, by Newton's method."""
    logs = np.log((seen + 1) / (expected + 1))
    for _ in range(_NEWTON_STEPS):
        means = expected * np.exp(logs)
        values = logs + seen / means - 1
        logs = covariance @ np.linalg.solve(covariance + np.diag(1 / means), values)
    return values, 1 / means


def _lasting(times: Floats, past: int, days: int, volatility: float) -> list[Floats]:
    """Returns the covariances that the usual level may have, at [period, past period]."""
    ages = -times.clip(max=0) / YEAR
    walk = volatility**2 * np.minimum(ages[:, None], ages[:past])
    if days < _SHORTEST_SEASONED:
        return [1 + size**2 * walk for size in _YOUNG_WALKS]
    slopes, steps = (_TRENDS, _WALKS) if days >= NEARLY_A_YEAR else ((0.0,), _YOUNG_WALKS)
    years = damped_years(times)
    trend = volatility**2 * np.outer(years, years[:past])
    broad, narrow = (seasonal(times[:, None] - times[:past], width) for width in _SEASON_DAYS)
    return [
        1 + slope**2 * trend + step**2 * walk + season[0] ** 2 * broad + season[1] ** 2 * narrow
        for slope, step, season in product(slopes, steps, _SEASONS)
    ]
