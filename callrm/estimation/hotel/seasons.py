"""What a date is like, from like dates: that time of earlier years, its weekday, and its events."""

import numpy as np

from callrm.estimation.forecast.calendar import HistoryCalendar
from callrm.estimation.forecast.effects import AROUND_A_HOLIDAY
from callrm.estimation.hotel.smoothing import YEAR
from callrm.probability import Floats, Integers

_YEARLY_DECAY = 0.6
_SEASON_DAYS = 9
"""The standard deviation of the weights around the same date of any year."""
_NEARBY_WEIGHT, _NEARBY_DAYS = 0.3, 60
_PRIOR_DATES = np.array([0.1, 0.5, 3, 10, 30, 100, 300])
"""How many dates of its own it may take for a weekday to have half its say in a season."""
_OVERALL_SHARE = 0.1
"""The share of those that it takes over the whole history."""
_OWN_WEEK = 7
"""When a past date is forecast to see the error, those within so many days of it are not used."""


class LikeDates:
    """For the `dates` from the first of a history on. So many `past` dates come first."""

    def __init__(self, dates: Integers, past: int, calendar: HistoryCalendar) -> None:
        self.count, self.past, self._weekdays = len(dates), past, dates % 7
        gaps = np.arange(-past, len(dates) + 1)
        years = np.round(gaps / YEAR)
        near = _YEARLY_DECAY ** (abs(years) - 1).clip(0) * np.exp(
            -(((gaps - years * YEAR) / _SEASON_DAYS) ** 2) / 2
        )
        apart = np.arange(len(dates))[:, None] - np.arange(past)
        # The weeks around a date count too, and any date does a little where no other is known.
        lately = _NEARBY_WEIGHT * np.exp(-abs(gaps) / _NEARBY_DAYS) + 1e-5
        self._weights = (near + lately).astype(np.float32)[apart + past]
        self._weights[:past] *= abs(apart[:past]) > min(_OWN_WEEK, past // 4)
        self._same_weekday = self._weights * (self._weekdays[:, None] == self._weekdays[:past])
        self._special = _special_dates(calendar, dates)

    def means(self, totals: Floats, exposures: Floats, few: float = 0) -> Floats:
        """Returns, at [date, column], the total for each unit of exposure on like past dates.

        A season's own totals count half if they are as `few` as this.
        """
        plain = self._plain(totals, exposures, few)
        if not self._special:
            return plain
        effects = self._effects(totals.sum(axis=1), (plain[: self.past] * exposures).sum(axis=1))
        return self._plain(totals, exposures * effects[: self.past, None], few) * effects[:, None]

    def _plain(self, totals: Floats, exposures: Floats, few: float) -> Floats:
        """Returns a season times a weekday's factor, moved towards that weekday's own dates.

        Each column trusts its weekdays as far as that has best forecast its past dates, by the
        Poisson deviance.
        """
        weekdays, columns = np.eye(7)[self._weekdays[: self.past]].T, totals.shape[1]
        overall = totals.sum(axis=0) / (exposures.sum(axis=0) + 1e-12) + 1e-12
        unit = exposures.mean(axis=0) + 1e-12
        priors = _PRIOR_DATES[:, None, None] * unit
        little = _OVERALL_SHARE * priors
        factors = (weekdays @ totals / overall + little) / (weekdays @ exposures + little)
        factors = factors[:, self._weekdays]
        weighted = np.hstack((totals, exposures * factors[2, : self.past]))
        seen, due = np.hsplit(self._sums(self._weights, weighted), [columns])
        flat = few / overall + 1e-6 * unit
        level = (seen + flat * overall) / (due + flat)
        seen, due = np.hsplit(self._sums(self._same_weekday, np.hstack((totals, exposures))), 2)
        means = (seen + priors * level * factors) / (due + priors)
        fitted = means[:, : self.past] * exposures + 1e-12
        misfits = (fitted - totals * np.log(fitted)).sum(axis=1)
        return np.asarray(means[misfits.argmin(axis=0), :, np.arange(columns)].T)

    @staticmethod
    def _sums(weights: Floats, values: Floats) -> Floats:
        return np.asarray(weights @ values.astype(np.float32), float)

    def _effects(self, seen: Floats, usual: Floats) -> Floats:
        """Returns each date's factor for holidays and events, shrunk as far as it may be noise."""
        effects = np.ones(len(self._weekdays))
        for marks in self._special:
            own, expected = marks[:, : self.past], usual * effects[: self.past]
            noise = ((seen - expected) ** 2 @ ~own.any(axis=0)) / (
                expected @ ~own.any(axis=0) + 1e-9
            )
            sizes = own @ expected
            if not (known := sizes > 0).any():
                continue
            shifts, errors = own @ (seen - expected) / (sizes + 1e-12), noise / (sizes + 1e-12)
            spread = max(float((shifts**2 - errors)[known].mean()), 0.0)
            effects *= 1 + (shifts * spread / (spread + errors + 1e-12)) @ marks / marks.sum(
                axis=0
            ).clip(1)
        return effects.clip(0.05)


def _special_dates(calendar: HistoryCalendar, dates: Integers) -> list[Floats]:
    """Returns marks at [group, date]: for all holidays or events together, and then for each.

    A date counts only for the nearest holidays, so that those of several days do not pile up.
    """
    holidays, is_free = [], np.ones(len(dates), bool)
    for offset in sorted(AROUND_A_HOLIDAY, key=abs):
        holidays.append(
            [is_free & np.isin(dates, own + offset) for own in calendar.holidays.values()]
        )
        is_free = is_free & ~np.any(holidays[-1], axis=0)
    events = [[np.isin(dates, own) for own in calendar.events.values()]]
    kinds = [np.array(each, float) for each in (events, holidays) if each[0]]
    return [marks for kind in kinds for marks in (kind.max(axis=1), kind.reshape(-1, len(dates)))]
