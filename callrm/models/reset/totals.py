"""A fare's demand before and after the reset: two integrals of one Brownian rate."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from callrm.models.reset.problem import Rate
from callrm.probability import Floats
from callrm.probability.gaussian import both_below, excess

_STILL = 1e-9
_SCORES = np.array([-8.0, -5.0, -3.0, -1.5, 0.0, 1.5, 3.0, 5.0, 8.0])


@dataclass(frozen=True)
class Total:
    """The normal demand of one period."""

    mean: float
    sd: float

    @classmethod
    def of(cls, mean: float, sd: float) -> Self:
        """Returns a total. A certain one gets a trace of spread, just below its value."""
        return cls(mean, sd) if sd > _STILL else cls(mean - 10 * _STILL, _STILL)

    def score(self, level: ArrayLike) -> Floats:
        return np.asarray((self.mean - np.asarray(level, dtype=float)) / self.sd)

    def above(self, level: ArrayLike) -> Floats:
        return np.asarray(special.ndtr(self.score(level)))

    def excess(self, level: ArrayLike) -> Floats:
        """Returns E (demand - level)+."""
        return excess(self.mean, self.sd, np.asarray(level))

    @cached_property
    def landmarks(self) -> Floats:
        return np.asarray(self.mean + self.sd * _SCORES)


@dataclass(frozen=True)
class PeriodTotals:
    """The demands A and B of two periods. Their sum is A + B if correlated, else A+ + B+."""

    first: Total
    second: Total
    covariance: float
    correlated: bool

    @classmethod
    def of(
        cls, early: Rate, late: Rate | None, time: float, horizon: float, correlated: bool
    ) -> Self:
        """Returns the demands before and after a reset at `time`, from the two rates."""
        late, rest = late or early, horizon - time
        first = Total.of(early.drift * time**2 / 2, early.volatility * math.sqrt(time**3 / 3))
        spread = late.volatility * math.sqrt(time * rest**2 + rest**3 / 3)
        second = Total.of(late.drift * (horizon**2 - time**2) / 2, spread)
        covariance = early.volatility * late.volatility * time**2 * rest / 2
        return cls(first, second, covariance if correlated else 0.0, correlated)

    @cached_property
    def swapped(self) -> Self:
        return replace(self, first=self.second, second=self.first)

    @cached_property
    def plain_sum(self) -> Total:
        variance = self.first.sd**2 + self.second.sd**2 + 2 * self.covariance
        return Total(self.first.mean + self.second.mean, math.sqrt(variance))

    def mean(self) -> float:
        """Returns the mean of the sum, with negatives counted as 0."""
        parts = [self.plain_sum] if self.correlated else [self.first, self.second]
        return sum(float(part.excess(0.0)) for part in parts)

    def _jointly(self, level: Floats, floor: ArrayLike) -> Floats:
        """Returns P(A + B > level and A > floor)."""
        total = self.plain_sum
        correlation = (self.first.sd**2 + self.covariance) / (self.first.sd * total.sd)
        return both_below(total.score(level), self.first.score(floor), min(correlation, 1.0))

    def above(self, level: Floats) -> Floats:
        """Returns P(sum > level), for levels from 0."""
        if self.correlated:
            return self.plain_sum.above(level)
        return self.above_with_first(level, 0.0) + (1 - self.first.above(0.0)) * self.second.above(
            level
        )

    def above_with_first(self, level: Floats, floor: ArrayLike) -> Floats:
        """P(sum > level and first > floor), for levels from 0, and floors too if independent."""
        if self.correlated:
            return self._jointly(level, floor)
        enough = np.maximum(level, floor)
        return self.first.above(enough) + self._jointly(level, floor) - self._jointly(level, enough)

    def landmarks(self, floors: ArrayLike) -> Floats:
        """Returns for each floor the levels around which `above_with_first` changes fast."""
        levels, slopes = self._landmark_lines
        return np.asarray(levels + np.multiply.outer(floors, slopes))

    @cached_property
    def _landmark_lines(self) -> tuple[Floats, Floats]:
        """The landmarks at a floor of 0, and how far each moves with the floor."""
        slope = self.covariance / self.first.sd**2
        spread = math.sqrt(max(self.second.sd**2 - slope * self.covariance, 0.0))
        at_floor = Total(self.second.mean - slope * self.first.mean, spread)
        parts = [at_floor, self.plain_sum] + ([] if self.correlated else [self.first, self.second])
        levels = np.concatenate([[0.0], *(part.landmarks for part in parts)])
        slopes = np.zeros(len(levels))
        slopes[0], slopes[1 : 1 + len(_SCORES)] = 1.0, 1 + slope
        return levels, slopes
