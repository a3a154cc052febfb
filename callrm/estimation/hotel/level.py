"""A history by arrival date, split into what is usual for each date and what has passed.

By fortnight, the logarithm of (seen / expected) is a Gaussian process, the sum of

    a constant, a damped trend and a random walk    the long-run level;
    a smooth function of the time of year           the season;
    a deviation of some weeks, and any slump        which pass;
    noise.

The counts are Poisson, and Newton's method finds the posterior's mode (Rasmussen and Williams,
Gaussian Processes for Machine Learning, section 3.4).
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from callrm.estimation.forecast.effects import NEARLY_A_YEAR
from callrm.probability import Flags, Floats

YEAR = 365.2425
_PERIOD, _PERIODS_A_YEAR = 14, 26
_NEWTON_STEPS = 6
_TREND, _WALK, _PASSING, _NOISE = 0.15, 0.1, 0.12, 0.08
"""The prior standard deviations of those parts. The first two are for one year."""
_UNSEASONED_WALK = 0.5
"""In under a year of history, the walk stands for the season too."""
_SEASONS = ((0.5, 90), (0.2, 25))
"""The standard deviation and the width in days of the season's broad and narrow parts."""
_PASSING_DAYS = 45
_TREND_DAYS = 730
"""A trend fades, so that it never adds more than it would in so many days."""
_SLUMP_SHARE, _SLUMP_PERIODS = 0.5, 7
_SLUMP_VARIANCE = 50.0
"""It is so large that a slump says nothing of the usual level."""


class Level(NamedTuple):
    """Factors on what was expected."""

    usual: Floats
    """By date, the long-run level times the season."""
    actual: Floats
    """By past date, with the deviations that pass."""
    is_slump: Flags
    """By past period."""


def fit_level(
    seen: Floats,
    expected: Floats,
    count: int,
    volatility: float = 1.0,
    is_slump: Flags | None = None,
) -> Level:
    """The level on `count` dates, from the counts `seen` on the first of them.

    `volatility` scales the priors of all that changes from one year to the next. The slumps are
    found in the counts, unless they are given.
    """
    days = len(seen)
    seen, expected = (by_period(each, _PERIOD) for each in (seen, expected))
    overall = (seen.sum() + 1e-9) / (expected.sum() + 1e-9)
    expected, past = overall * expected + 1e-9, len(seen)
    is_slump = _is_slump(seen, expected) if is_slump is None else is_slump
    times = middles(past, count - days, _PERIOD)
    lasting = _lasting(times, past, days >= NEARLY_A_YEAR, volatility)
    gaps = times[:past, None] - times[:past]
    passing = (volatility * _PASSING) ** 2 * np.exp(-((gaps / _PASSING_DAYS) ** 2) / 2)
    passing += np.diag(_SLUMP_VARIANCE * is_slump)
    covariance = lasting[:past] + passing + (volatility * _NOISE) ** 2 * np.eye(past)
    logs = np.log((seen + 1) / (expected + 1))
    for _ in range(_NEWTON_STEPS):
        means = expected * np.exp(logs)
        weights = np.linalg.solve(covariance + np.diag(1 / means), logs + seen / means - 1)
        logs = covariance @ weights
    dates, usual = np.arange(count) - days, lasting @ weights
    actual = np.interp(dates[:days], times[:past], usual[:past] + passing @ weights)
    usual = np.interp(dates, times, usual)
    return Level(overall * np.exp(usual), overall * np.exp(actual), is_slump)


def by_period(daily: Floats, days: int) -> Floats:
    """The totals of periods of so many days, of which the last ends with the last day."""
    return np.asarray(np.pad(daily, (-len(daily) % days, 0)).reshape(-1, days).sum(axis=1))


def middles(past: int, ahead: int, days: int) -> Floats:
    """In days from today, those of so many `past` periods and of the ones in the days `ahead`."""
    return np.arange(-past, ahead // days + 2) * days + (days - 1) / 2


def seasonal(gaps: Floats, width: float) -> Floats:
    """The correlation of days so far apart, under a yearly pattern that is smooth over `width`."""
    return np.exp(-((np.sin(np.pi * gaps / YEAR) * YEAR / np.pi / width) ** 2) / 2)


def _lasting(times: Floats, past: int, has_seasons: bool, volatility: float) -> Floats:
    """The covariance of the usual level, at [period, past period]."""
    ages = -times.clip(max=0) / YEAR
    walk = volatility**2 * np.minimum(ages[:, None], ages[:past])
    if not has_seasons:
        return np.asarray(1 + _UNSEASONED_WALK**2 * walk)
    years = -np.expm1(-times.clip(0) / _TREND_DAYS) * _TREND_DAYS / YEAR - ages
    trend = (volatility * _TREND) ** 2 * np.outer(years, years[:past])
    gaps = times[:, None] - times[:past]
    season = sum(size**2 * seasonal(gaps, width) for size, width in _SEASONS)
    return np.asarray(1 + _WALK**2 * walk + trend + season)


def _is_slump(seen: Floats, expected: Floats) -> Flags:
    """Whether each period lies in a quarter that had clearly under half of another year's."""
    ratios, found = seen / expected, np.zeros(len(seen), bool)
    for shift in range(_PERIODS_A_YEAR, len(seen), _PERIODS_A_YEAR):
        # Two years are compared only as far as both were open.
        shared = np.minimum(expected[shift:], expected[:-shift])
        later, earlier = (
            ndimage.convolve1d(shared * each, np.ones(_SLUMP_PERIODS), mode="constant")
            for each in (ratios[shift:], ratios[:-shift])
        )
        margin = np.sqrt(later + earlier + 1)
        found[shift:] |= later + margin < _SLUMP_SHARE * earlier
        found[:-shift] |= earlier + margin < _SLUMP_SHARE * later
    return np.asarray(ndimage.maximum_filter1d(found, _SLUMP_PERIODS))
