"""What a date is like, from like dates: that time of earlier years, its weekday, and its events."""

import numpy as np

from callrm.estimation.forecast.calendar import Calendar
from callrm.estimation.forecast.effects import AROUND_A_HOLIDAY
from callrm.probability import Floats, Integers

_YEAR = 365.2425
_YEARLY_DECAY = 0.6
_SEASON_DAYS = 9
"""The standard deviation of the weights around the same date of any year."""
_NEARBY_WEIGHT, _NEARBY_DAYS = 0.3, 60
_PRIOR_DATES = 3
"""How many dates of its own it takes for a weekday to have half its say."""
_OWN_WEEK = 7
"""When a past date is forecast to see the error, those within so many days of it are not used."""


class LikeDates:
    """For the `dates` from the first of a history on. Its own `count` dates come first."""

    def __init__(self, dates: Integers, count: int, calendar: Calendar) -> None:
        self._count, self._weekdays = count, np.eye(7)[dates % 7]
        gaps = np.arange(-count, len(dates) + 1)
        years = np.round(gaps / _YEAR)
        near = _YEARLY_DECAY ** (abs(years) - 1).clip(0) * np.exp(
            -(((gaps - years * _YEAR) / _SEASON_DAYS) ** 2) / 2
        )
        apart = np.arange(len(dates))[:, None] - np.arange(count)
        # The weeks around a date count too, and any date does a little where no other is known.
        lately = _NEARBY_WEIGHT * np.exp(-abs(gaps) / _NEARBY_DAYS) + 1e-5
        self._weights = ((near + lately)[apart + count]).astype(np.float32)
        self._weights[:count] *= abs(apart[:count]) > min(_OWN_WEEK, count // 4)
        self._same_weekday = self._weights * (apart % 7 == 0)
        self._special = _special_dates(calendar, dates)

    def means(self, totals: Floats, exposures: Floats, few: float = 0) -> Floats:
        """At [date, column], the total for each unit of exposure, from both by past date.

        A weekday's own totals count half if they are as `few` as this.
        """
        plain = self._plain(totals, exposures, few)
        if not self._special:
            return plain
        effects = self._effects(totals.sum(axis=1), (plain[: self._count] * exposures).sum(axis=1))
        return self._plain(totals, exposures * effects[: self._count, None], few) * effects[:, None]

    def _plain(self, totals: Floats, exposures: Floats, few: float) -> Floats:
        """A season times the weekday's factor, and then that weekday's own dates in that season."""
        weekdays = self._weekdays[: self._count].T
        overall = totals.sum(axis=0) / (exposures.sum(axis=0) + 1e-12) + 1e-12
        prior = exposures.mean(axis=0) * overall + 1e-12
        factors = (weekdays @ totals + prior + few) / (weekdays @ exposures * overall + prior + few)
        factors = self._weekdays @ factors
        level = self._sums(self._weights, totals) + 1e-6 * prior
        level /= (
            self._sums(self._weights, exposures * factors[: self._count]) + 1e-6 * prior / overall
        )
        weight = (_PRIOR_DATES * prior + few) / overall
        own = self._sums(self._same_weekday, totals) + weight * level * factors
        return np.asarray(own / (self._sums(self._same_weekday, exposures) + weight))

    @staticmethod
    def _sums(weights: Floats, values: Floats) -> Floats:
        return np.asarray(weights @ values.astype(np.float32), float)

    def _effects(self, seen: Floats, usual: Floats) -> Floats:
        """By date, a factor for its holidays and events, shrunk as far as they look like noise."""
        effects = np.ones(len(self._weekdays))
        for marks in self._special:
            own, expected = marks[:, : self._count], usual * effects[: self._count]
            noise = ((seen - expected) ** 2 @ ~own.any(axis=0)) / (
                expected @ ~own.any(axis=0) + 1e-9
            )
            sizes = own @ expected
            if not (known := sizes > 0).any():
                continue
            shifts, errors = own @ (seen - expected) / (sizes + 1e-12), noise / (sizes + 1e-12)
            spread = max(float((shifts**2 - errors)[known].mean()), 0.0)
            effects *= np.prod(1 + marks.T * (shifts * spread / (spread + errors + 1e-12)), axis=1)
        return effects.clip(0.05)


def _special_dates(calendar: Calendar, dates: Integers) -> list[Floats]:
    """At [group, date]: first what all holidays or events share, and then each one's own."""
    holidays = [
        [np.isin(dates, own + offset) for own in calendar.holidays.values()]
        for offset in AROUND_A_HOLIDAY
    ]
    events = [[np.isin(dates, own) for own in calendar.events.values()]]
    kinds = [np.array(each, float) for each in (events, holidays) if each[0]]
    return [marks for kind in kinds for marks in (kind.max(axis=1), kind.reshape(-1, len(dates)))]
