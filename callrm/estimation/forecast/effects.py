"""What a date may tell about a departure, as the columns of a regression.

The coefficients of one effect are independent draws of one size, so the columns set its shape.
"""

import numpy as np

from callrm.probability import Floats, Integers

WEEKDAY, SEASON, LEVEL, SWINGS = "weekday", "season", "level", "swings"
NEARLY_A_YEAR = 357
_YEAR = 365.2425
_HARMONICS = np.arange(1, 5)
_STEPS = {LEVEL: 14, SWINGS: 7}
"""In days. The level is a random walk; a swing, such as a group's stay, passes."""


class Effects:
    """Those of a history with these days, in order. Time is counted back from its last."""

    def __init__(self, days: Integers) -> None:
        self._last, self._span = int(days[-1]), int(days[-1] - days[0])
        self.possible = [
            *[WEEKDAY] * (len(np.unique(days % 7)) > 1),
            *[SEASON] * (self._span >= NEARLY_A_YEAR),
            *(LEVEL, SWINGS),
        ]

    def ages(self, effect: str) -> Integers:
        """How many days ago each coefficient acted; 0 for one that always does."""
        if step := _STEPS.get(effect):
            return np.arange(0, self._span + step + 1, step)
        return np.zeros(7 if effect == WEEKDAY else 2 * len(_HARMONICS), dtype=int)

    def columns(self, effect: str, days: Integers) -> Floats:
        if effect == WEEKDAY:
            return np.asarray(np.eye(7)[days % 7] - 1 / 7)
        if effect == SEASON:
            angles = np.outer(days, 2 * np.pi * _HARMONICS / _YEAR)
            return np.hstack((np.sin(angles) / _HARMONICS, np.cos(angles) / _HARMONICS))
        steps: Floats = ((self._last - days)[:, None] - self.ages(effect)) / _STEPS[effect]
        return np.clip(steps, 0, 1) if effect == LEVEL else np.maximum(1 - abs(steps), 0)

    def yet_to_come(self, effect: str, days: Integers) -> Floats:
        """The variance that the time after the history adds, in units of a coefficient's."""
        steps = np.maximum(days - self._last, 0) / _STEPS[effect]
        # Between two of its points, a swing has on average 2/3 of their variance.
        return steps if effect == LEVEL else 2 / 3 * (1 - np.maximum(1 - steps, 0) ** 2)
