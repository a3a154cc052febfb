"""Forecasts of the rooms occupied, from the log's real book, and the industry's own beside them."""

from typing import NamedTuple

import numpy as np
from scipy import special

from callrm.estimation.forecast.calendar import HistoryCalendar
from callrm.estimation.hotel.forecast import HotelForecast, capacity_on
from callrm.estimation.hotel.openness import nights_of
from callrm.estimation.hotel.pace import HORIZONS
from callrm.estimation.hotel.segments import LONGEST_LEAD
from callrm.estimation.hotel.stays import Stays
from callrm.probability import Floats, Integers

AHEAD = (7, 14, 28, 56)
_Z_90 = 1.6448536269514722
_QUANTILES = special.ndtri((np.arange(40) + 0.5) / 40)
_CALIBRATING_NIGHTS = 56, 365
"""The fewest and the most."""


class Occupancy(NamedTuple):
    """By night. It is NaN where there is no forecast."""

    mean: Floats
    lower: Floats
    upper: Floats


def _calibrated(scores: Floats, nights: Integers, ahead: int) -> Floats:
    """Returns, by night, the standard deviations that held nine in ten of its earlier errors."""
    found = np.full(len(nights), _Z_90)
    for index, morning in enumerate(nights - ahead):
        known = scores[(nights < morning) & ~np.isnan(scores)][-_CALIBRATING_NIGHTS[1] :]
        if len(known) >= _CALIBRATING_NIGHTS[0]:
            found[index] = np.quantile(known, 0.9, method="weibull")
    return found


class RealBook:
    def __init__(self, stays: Stays, calendar: HistoryCalendar) -> None:
        self._stays, self._calendar, self._first = stays, calendar, int(stays.arrival.min())
        self._rows, self._nights = nights_of(stays)
        self._count = int(self._nights.max()) + 1 - self._first
        self._party_rooms = stays.party_rooms

    def occupied(self, nights: Integers) -> Floats:
        stays = self._stays
        return self._at(
            stays.by_night(stays.rooms * stays.stands, self._first, self._count), nights
        )

    def _at(self, values: Floats, nights: Integers) -> Floats:
        is_known = (self._first <= nights) & (nights < self._first + self._count)
        return np.where(is_known, values[(nights - self._first).clip(0, self._count - 1)], np.nan)

    def _held(self, ahead: int) -> Integers:
        """Returns which of all stays' nights were on the books so many mornings before."""
        stays, mornings = self._stays, self._nights - ahead
        return np.flatnonzero(
            (stays.booked[self._rows] < mornings) & (stays.cancelled_on[self._rows] >= mornings)
        )

    def forecast(self, forecasts: list[HotelForecast], nights: Integers, ahead: int) -> Occupancy:
        """Forecasts each night by the latest of the `forecasts` made by that morning."""
        stays, held = self._stays, self._held(ahead)
        which = (
            np.searchsorted([each.today for each in forecasts], nights - ahead, side="right") - 1
        )
        mean, variance = np.full((2, len(nights)), np.nan)
        for number in np.unique(which[which >= 0]):
            fitted, own = forecasts[number], nights[which == number]
            entries = held[(own[0] <= self._nights[held]) & (self._nights[held] <= own[-1])]
            rows, places = self._rows[entries], self._nights[entries] - own[0]
            days_left = stays.arrival[rows] - self._nights[entries] + ahead
            lost = fitted.cancels[fitted.segments.of(stays)[rows], days_left.clip(0, LONGEST_LEAD)]
            lost = lost * (days_left >= 0)
            rooms = stays.rooms[rows] * (1 - lost)
            booked, doubt = (
                np.bincount(places, e, own[-1] - own[0] + 1)[own - own[0]]
                for e in (rooms, rooms * lost * self._party_rooms[rows])
            )
            usual, factors = fitted.pace.to_come(
                own - fitted.today, np.full(len(own), ahead), booked
            )
            mean[which == number] = booked + usual * factors
            variance[which == number] = doubt + usual * factors * np.interp(
                ahead, HORIZONS, fitted.pace.variances
            )
        capacity = capacity_on(nights, stays, self._calendar)
        # A night that is likely to fill has less room to vary.
        likely = mean + _QUANTILES[:, None] * np.sqrt(variance)
        spread = np.sqrt(likely.clip(0, capacity).var(axis=0) + 1)
        mean = mean.clip(0, capacity)
        margin = spread * _calibrated(abs(self.occupied(nights) - mean) / spread, nights, ahead)
        return Occupancy(mean, *((mean + sign * margin).clip(0, capacity) for sign in (-1, 1)))

    def pickup(self, nights: Integers, ahead: int) -> Floats:
        """Returns the rooms on the books, plus the mean net pickup of like nights.

        Those are the last eight of the weekday, or the three nearest a year before, whichever
        does better on these nights. That choice is made with hindsight, in this method's favour.
        """
        held, every = self._held(ahead), np.arange(self._count) + self._first
        books = np.bincount(
            self._nights[held] - self._first, self._stays.rooms[self._rows[held]], self._count
        )
        gains = self.occupied(every) - books
        capacity = capacity_on(nights, self._stays, self._calendar)
        found: list[tuple[Floats, Floats]] = []
        for back in (7 * (ahead // 7 + np.arange(1, 9)), np.array([357, 364, 371])):
            like = self._at(gains, nights - back[:, None])
            counts = (~np.isnan(like)).sum(axis=0)
            pickup = np.nansum(like, axis=0) / counts.clip(1)
            pickup = np.where(counts > 0, pickup, found[0][1] if found else 0.0)
            found.append(
                ((np.nan_to_num(self._at(1.0 * books, nights)) + pickup).clip(0, capacity), pickup)
            )
        actual = np.nan_to_num(self.occupied(nights))
        return np.asarray(
            min((each for each, _ in found), key=lambda each: abs(each - actual).sum())
        )
