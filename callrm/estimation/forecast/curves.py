"""One fare's demand and price on dates to come."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from callrm.estimation.forecast.demand import BETAS, Censored
from callrm.estimation.forecast.effects import SEASON, Effects
from callrm.estimation.forecast.regression import Observed, fit_curve, with_holidays
from callrm.estimation.history.departures import Sales
from callrm.probability import Floats, Integers

_CLEARLY_BETTER = 3.0
_OUTLIER_SHARE, _TOO_FRESH = 0.002, 14
_FARE_NOISES = (1e-6, 4.0)
_ENOUGH_BOOKINGS = 5
"""The average fare of so many bookings is half as telling as that of very many."""
_NODES, _WEIGHTS = special.roots_hermitenorm(9)

_Link = Callable[[Floats], Floats]


class DemandForecast(NamedTuple):
    """Negative binomial demands by date, with the forecast's own error in `betas`."""

    means: Floats
    betas: Floats
    effects: list[str]


def _squared(values: Floats) -> Floats:
    """Returns a link that is like exp near 0, but makes a rise from almost nothing no big step."""
    return np.asarray((np.logaddexp(0, 20 + 10 * values) / 20 + 1e-6) ** 2)


def forecast_demand(
    days: Integers, sales: Sales, usual: float, dates: Integers, effects: Effects
) -> DemandForecast:
    """Returns one fare's demand on the `dates`. `usual` is a rough mean, to scale the curve."""
    seen = Censored(sales.bookings, sales.closed)
    # An outlier's demand is about geometric. The latest dates may start a change, so are none.
    outliers = np.log(_OUTLIER_SHARE) + seen.log_chances(usual, usual)
    outliers[days > days[-1] - _TOO_FRESH] = -np.inf

    def observed(link: _Link) -> Observed:
        def likelihood(values: Floats, beta: float) -> Floats:
            return seen.log_chances(usual * link(values), beta)

        return Observed(days, effects, likelihood, BETAS, outliers)

    link: _Link = _squared
    plain = fit_curve(observed(link))
    if SEASON in plain.names:
        other = fit_curve(observed(np.exp))
        if other.score > plain.score + _CLEARLY_BETTER:
            link, plain = np.exp, other
    curve = with_holidays(observed(link), plain)
    values, doubt, swings = curve.at(dates)

    def average(variances: Floats, power: int) -> Floats:
        around = values[:, None] + np.sqrt(variances)[:, None] * _NODES
        return np.asarray(np.average(link(around) ** power, axis=1, weights=_WEIGHTS))

    # Doubt widens the forecast, but may not raise it the more, the further ahead it looks.
    means = usual * average(swings, 1)
    spread = average(doubt + swings, 2) / average(doubt + swings, 1) ** 2 - 1
    return DemandForecast(means, curve.noise + means * np.maximum(spread, 0), curve.names)


def forecast_fares(days: Integers, sales: Sales, dates: Integers, effects: Effects) -> Floats:
    """Returns the fare on each of the `dates`. The `effects` are those of days with a fare."""
    is_known = ~np.isnan(sales.fares)
    fares, bookings = sales.fares[is_known], sales.bookings[is_known] + 1
    usual = float(np.median(fares))
    if np.allclose(fares, usual, rtol=1e-6, atol=0):
        return np.full(len(dates), usual)
    logs, weights = np.log(fares / usual), bookings / (bookings + _ENOUGH_BOOKINGS)

    def likelihood(values: Floats, noise: float) -> Floats:
        return np.asarray(-(weights * (logs - values) ** 2 / noise + np.log(noise)) / 2)

    observed = Observed(days[is_known], effects, likelihood, _FARE_NOISES)
    values, _, swings = with_holidays(observed, fit_curve(observed)).at(dates)
    return np.asarray(usual * np.exp(values + swings / 2))
