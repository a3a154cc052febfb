"""Forecasts of the rates that bookings still to come will pay, and last year's beside them."""

from typing import NamedTuple

import numpy as np

from callrm.estimation.hotel.forecast import HotelForecast
from callrm.estimation.hotel.stays import Stays
from callrm.probability import Floats, Integers

_LAST_YEAR = np.array([357, 364, 371])


class LateRates(NamedTuple):
    """By arrival date, of the stays that were booked in the last days before it. NaN is unknown."""

    nights: Floats
    """Their room-nights."""
    logged: Floats
    forecast: Floats
    last_year: Floats
    """The rate of such stays on the three nearest dates of that weekday a year before."""

    def errors(self) -> tuple[float | None, float | None]:
        """Returns the mean relative error of a week's rate, for the forecast and for last year's.

        Both are scored on the same dates. A single date's rate is mostly the luck of who booked.
        """
        scored = np.flatnonzero(~np.isnan(self.logged + self.forecast + self.last_year))
        nights, logged = self.nights[scored], self.logged[scored]
        if not (takings := nights @ logged):
            return None, None
        ours, theirs = (
            float(abs(np.bincount(scored // 7, nights * (rates[scored] - logged))).sum() / takings)
            for rates in (self.forecast, self.last_year)
        )
        return ours, theirs


def late_rates(
    stays: Stays, forecasts: list[HotelForecast], dates: Integers, ahead: int
) -> LateRates:
    """Returns the rates of the `dates`, each by the latest forecast made `ahead` days before."""
    first = dates[0] - _LAST_YEAR[-1]
    late = stays[stays.stands & (stays.arrival - stays.booked <= ahead) & (stays.arrival >= first)]
    paid, nights = (
        np.bincount(late.arrival - first, late.rooms * late.nights * each, dates[-1] + 1 - first)
        for each in (late.rate, 1.0)
    )
    forecast = np.full(len(dates), np.nan)
    for fitted in forecasts:
        is_served, demand = dates - ahead >= fitted.today, fitted.demand
        own = dates[is_served] - fitted.first
        to_come = demand.staying_lead[:, : ahead + 1].sum(axis=1)
        weights = demand.rooms[own] * demand.mean_nights[own] * to_come + 1e-12
        forecast[is_served] = np.average(fitted.rates[dates[is_served] - fitted.today], 1, weights)
    now = dates - first
    before = now - _LAST_YEAR[:, None]
    with np.errstate(invalid="ignore"):
        last_year = paid[before].sum(axis=0) / nights[before].sum(axis=0)
        return LateRates(nights[now], paid[now] / nights[now], forecast, last_year)
