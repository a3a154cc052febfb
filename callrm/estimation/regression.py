"""A curve over dates, under any likelihood, with each effect shrunk as far as the data say.

The curve is X b, where the coefficients of effect j are normal with mean 0 and variance v_j.
Three steps take turns until they settle:

    b       a Newton step towards the posterior's mode, which also gives its covariance C;
    v_j     sum(b^2) / sum(1 - C_ii / v_j) over the effect, which raises the marginal likelihood;
    noise   the likeliest, averaged over what is still unknown of the curve.

The last two weigh recent dates more, as it is today's spread that a forecast needs.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from callrm.estimation.effects import LEVEL, SEASON, SWINGS, Effects
from callrm.probability import Floats, Integers

Likelihood = Callable[[Floats, float], Floats]
"""Each departure's log-likelihood, given the curve's values and the size of the noise."""

_HALF_LIFE_DAYS, _HALF_LIFE_DEPARTURES = 90, 52
"""Whichever is longer."""
_MOST_ROUNDS, _FEWEST_ROUNDS = 40, 10
_NUDGE = _SETTLED = 1e-3
_NOISE_NUDGE = 0.05
_HINT, _EVIDENCE, _STRONG_EVIDENCE = 0.05, 1.0, 5.0


class Outlook(NamedTuple):
    values: Floats
    doubt: Floats
    """The variance of their error."""
    swings: Floats
    """The further variance from swings that have not yet begun."""


class Curve:
    def __init__(
        self, days: Integers, names: list[str], likelihood: Likelihood, noises: tuple[float, float]
    ) -> None:
        """`noises` bound the size of the noise."""
        self.names, self._effects, self._likelihood = names, Effects(days), likelihood
        self._design = self._columns(days)
        ages = [np.zeros(1), *map(self._effects.ages, names)]
        self._owners = np.repeat(np.arange(len(ages)), list(map(len, ages)))
        spacing = (days[-1] - days[0]) / len(days)
        half_life = max(_HALF_LIFE_DAYS, _HALF_LIFE_DEPARTURES * spacing)
        self._recency = 0.5 ** (np.concatenate(ages) / half_life)
        self._weights = 0.5 ** ((days[-1] - days) / half_life)
        self._variances = np.array([100.0] + [0.01] * len(names))
        self._mode = np.zeros(len(self._owners))
        self.noise, flat = math.sqrt(noises[0] * noises[1]), np.zeros(len(days))
        for _ in range(_MOST_ROUNDS):
            if self._fit_noise(noises, flat, flat) < 0.1:
                break
        for done in range(_MOST_ROUNDS):
            moved, curvatures = self._step()
            values, doubt = self._values(self._design)
            if done >= _FEWEST_ROUNDS and moved < _SETTLED:
                break
            if done >= 2:
                self._fit_variances()
                self._fit_noise(noises, values, doubt)
        self.score = float(self._weights @ (likelihood(values, self.noise) - curvatures * doubt))
        """The recent log-likelihood, less what each departure gained by being fitted."""

    def _columns(self, days: Integers) -> Floats:
        effects = (self._effects.columns(name, days) for name in self.names)
        return np.hstack((np.ones((len(days), 1)), *effects))

    def _values(self, design: Floats) -> tuple[Floats, Floats]:
        doubt = ((design @ self._covariance) * design).sum(axis=1)
        return design @ self._mode, np.maximum(doubt, 0)

    def _step(self) -> tuple[float, Floats]:
        """How far the curve moved, and each departure's curvature."""
        design, precisions = self._design, 1 / self._variances[self._owners]

        def posterior(mode: Floats) -> float:
            return float(
                self._likelihood(design @ mode, self.noise).sum() - precisions @ mode**2 / 2
            )

        values = design @ self._mode
        below, at, above = (self._likelihood(values + n * _NUDGE, self.noise) for n in (-1, 0, 1))
        slopes = (above - below) / (2 * _NUDGE)
        curvatures = np.maximum((2 * at - below - above) / _NUDGE**2, 0)
        self._covariance = np.linalg.inv((design.T * curvatures) @ design + np.diag(precisions))
        step = self._covariance @ (design.T @ slopes - precisions * self._mode)
        step /= max(float(abs(design @ step).max()), 1)
        now = posterior(self._mode)
        while posterior(self._mode + step) < now and abs(step).max() > 1e-9:
            step /= 2
        self._mode = self._mode + step
        return float(abs(design @ step).max()), curvatures

    def _fit_variances(self) -> None:
        known = 1 - self._covariance.diagonal() / self._variances[self._owners]
        sizes, counts = (
            np.bincount(self._owners, self._recency * x) for x in (self._mode**2, known)
        )
        self._variances[1:] = np.clip(sizes / np.maximum(counts, 1e-9), 1e-7, 4)[1:]

    def _fit_noise(self, bounds: tuple[float, float], values: Floats, doubt: Floats) -> float:
        """One Newton step in its logarithm, of at most 1, which is returned."""
        likely = values - np.sqrt(doubt), values + np.sqrt(doubt)
        below, at, above = (
            sum(self._weights @ self._likelihood(each, self.noise * factor) for each in likely)
            for factor in np.exp([-_NOISE_NUDGE, 0, _NOISE_NUDGE])
        )
        slope = (above - below) / (2 * _NOISE_NUDGE)
        step = slope / max((2 * at - below - above) / _NOISE_NUDGE**2, abs(slope), 1e-9)
        earlier, self.noise = self.noise, float(np.clip(self.noise * math.exp(step), *bounds))
        return abs(math.log(self.noise / earlier))

    def evidence(self, *names: str) -> float:
        """The log of how much likelier the data are with these effects (Savage and Dickey)."""
        own = np.isin(self._owners, [self.names.index(name) + 1 for name in names])
        covariance, mode = self._covariance[np.ix_(own, own)], self._mode[own]
        narrowing = np.linalg.slogdet(covariance / self._variances[self._owners[own]]).logabsdet
        return float(mode @ np.linalg.solve(covariance, mode) + narrowing) / 2

    def at(self, days: Integers) -> Outlook:
        values, doubt = self._values(self._columns(days))
        variances = dict(zip(self.names, self._variances[1:], strict=True))
        level, swings = (
            variances.get(name, 0.0) * self._effects.yet_to_come(name, days)
            for name in (LEVEL, SWINGS)
        )
        return Outlook(values, doubt + level, swings)


def fit_curve(days: Integers, likelihood: Likelihood, noises: tuple[float, float]) -> Curve:
    """With only those effects that the history supports."""
    full = Curve(days, Effects(days).possible, likelihood, noises)
    # In a short history either of these can stand in for the other, so neither proves itself alone.
    slow = [name for name in full.names if name in (SEASON, LEVEL)]
    lenient = [SWINGS, *slow * (full.evidence(*slow) > _STRONG_EVIDENCE)]
    kept = [n for n in full.names if full.evidence(n) > (_HINT if n in lenient else _EVIDENCE)]
    return full if kept == full.names else Curve(days, kept, likelihood, noises)
