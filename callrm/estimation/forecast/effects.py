"""What a date may tell about a departure, as the columns of a regression.

The coefficients of one effect are independent draws of one size, so the columns set its shape.
"""

from itertools import compress

import numpy as np

from callrm.estimation.forecast.calendar import HistoryCalendar
from callrm.probability import Flags, Floats, Integers

WEEKDAY, SEASON, LEVEL, SWINGS = "weekday", "season", "level", "swings"
TREND = "trend"
HOLIDAYS, EACH_HOLIDAY, EVENTS, EACH_EVENT = "holidays", "each holiday", "events", "each event"
"""What all holidays or events share, and how each differs from that."""
NEARLY_A_YEAR = 357
_YEAR = 365.2425
_TREND_DAYS = 730
"""A trend fades, so that it never adds more than it would in so many days."""
_HARMONICS = np.arange(1, 5)
_STEPS = {LEVEL: 14, SWINGS: 7}
"""The days between coefficients. The level is a random walk; a swing, such as a group, passes."""
AROUND_A_HOLIDAY = (-2, -1, 0, 1)
"""The days from a holiday on which it acts. A hotel's busiest night is often the one before."""


def damped_years(days: Floats | Integers) -> Floats:
    """The years for which a trend has acted, so many days after the end of a history."""
    ahead = -np.expm1(-days.clip(0) / _TREND_DAYS) * _TREND_DAYS
    return np.asarray((days.clip(max=0) + ahead) / _YEAR)


class Effects:
    """The regressors for a history with these days. Time is counted back from the last."""

    def __init__(self, days: Integers, calendar: HistoryCalendar, openings: Integers) -> None:
        """Lists the possible effects.

        With `openings`, the level is constant from each to the next.
        """
        self._last, self._span = int(days[-1]), int(days[-1] - days[0])
        self._openings = openings[openings > days[0]]
        self._openings = self._openings if (self._openings <= days[-1]).any() else openings[:0]
        self._dates = _dates_of_columns(calendar, days)
        self.possible = [WEEKDAY] if len(np.unique(days % 7)) > 1 else []
        """The effects that the history can show without a calendar."""
        if self._span >= NEARLY_A_YEAR:
            self.possible.append(SEASON)
        self.possible += [LEVEL, SWINGS]
        self._days = days

    def has_seen(self, effect: str) -> bool:
        """Returns whether a holiday, or an event, fell within the history."""
        return effect in self._dates and bool(self.columns(effect, self._days).any())

    def is_special(self, days: Integers, effects: list[str]) -> Flags:
        """Returns whether a holiday or an event of these effects acts on each."""
        every = [each.ravel() for effect in effects for each in self._dates.get(effect, ())]
        return np.isin(days, np.concatenate([[0], *every]))

    def ages(self, effect: str) -> Integers:
        """Returns how many days ago each coefficient acted; 0 for one that always does."""
        if effect == LEVEL and self._openings.size:
            return np.asarray(self._last - self._openings[self._openings <= self._last])
        if step := _STEPS.get(effect):
            return np.arange(0, self._span + step + 1, step)
        if effect in self._dates:
            return np.zeros(len(self._dates[effect]), dtype=int)
        return np.zeros({WEEKDAY: 7, SEASON: 2 * len(_HARMONICS), TREND: 1}[effect], dtype=int)

    def columns(self, effect: str, days: Integers) -> Floats:
        """Returns an effect's regressors on these days, at [day, coefficient]."""
        if effect in self._dates:
            return np.column_stack([np.isin(days, each) for each in self._dates[effect]]) * 1.0
        if effect == WEEKDAY:
            return np.asarray(np.eye(7)[days % 7] - 1 / 7)
        if effect == TREND:
            return damped_years(days - self._last)[:, None]
        if effect == SEASON:
            angles = np.outer(days, 2 * np.pi * _HARMONICS / _YEAR)
            return np.hstack((np.sin(angles) / _HARMONICS, np.cos(angles) / _HARMONICS))
        if effect == LEVEL and self._openings.size:
            return np.asarray(((self._last - days)[:, None] > self.ages(effect)) * 1.0)
        steps: Floats = ((self._last - days)[:, None] - self.ages(effect)) / _STEPS[effect]
        return np.clip(steps, 0, 1) if effect == LEVEL else np.maximum(1 - abs(steps), 0)

    def yet_to_come(self, effect: str, days: Integers) -> Floats:
        """The variance that the time after the history adds, in units of a coefficient's."""
        if effect == LEVEL and self._openings.size:
            return np.searchsorted(self._openings[self._openings > self._last], days, "right") * 1.0
        steps = np.maximum(days - self._last, 0) / _STEPS[effect]
        # Between two of its points, a swing has on average 2/3 of their variance.
        return steps if effect == LEVEL else 2 / 3 * (1 - np.maximum(1 - steps, 0) ** 2)


def _dates_of_columns(calendar: HistoryCalendar, days: Integers) -> dict[str, list[Integers]]:
    """Returns for each effect of the calendar the dates on which each of its columns is 1."""
    found = {}
    if holidays := list(calendar.holidays.values()):
        found[HOLIDAYS] = [np.concatenate(holidays) + shift for shift in AROUND_A_HOLIDAY]
        # A holiday's own effect is partly one for all its days, and partly one for each of them.
        found[EACH_HOLIDAY] = [
            column
            for each in holidays
            for column in (
                np.add.outer(each, AROUND_A_HOLIDAY[:-1]),
                *(each + shift for shift in AROUND_A_HOLIDAY),
            )
        ]
    if events := list(calendar.events.values()):
        found[EVENTS] = [np.concatenate(events)]
        seen = [np.isin(each, days).any() for each in events]
        # The history cannot tell new events apart, so they share the doubt of one column.
        new = np.concatenate([[0], *compress(events, np.logical_not(seen))])
        found[EACH_EVENT] = [*compress(events, seen), new]
    return found
