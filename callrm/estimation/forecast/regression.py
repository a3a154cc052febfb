"""A curve over dates, under any likelihood, with each effect shrunk as far as the data say.

The curve is X b, where the coefficients of effect j are normal with mean 0 and variance v_j.
Three steps take turns until they settle:

    b       the posterior's mode, whose curvature gives its covariance C;
    v_j     sum(b^2) / sum(1 - C_ii / v_j) over the effect, which raises the marginal likelihood;
    noise   the likeliest, averaged over what is still unknown of the curve.

The last two weigh recent dates more, as it is today's spread that a forecast needs. scipy does the
maximizing; the regression libraries have no censored counts with effects that are shrunk.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, optimize

from callrm.estimation.forecast.effects import (
    EACH_EVENT,
    EACH_HOLIDAY,
    EVENTS,
    HOLIDAYS,
    LEVEL,
    NEARLY_A_YEAR,
    SEASON,
    SWINGS,
    TREND,
    Effects,
)
from callrm.probability import Floats, Integers

Likelihood = Callable[[Floats, float], Floats]
"""Each departure's log-likelihood, given rows of the curve's values and the size of the noise."""

_HALF_LIFE_DAYS, _HALF_LIFE_DEPARTURES = 90, 52
"""The half-life of a departure's weight, which is the longer of these two."""
_MOST_ROUNDS, _FEWEST_ROUNDS, _PLAIN_ROUNDS = 40, 10, 6
_MOST_OUTLIERS = 0.01
"""The largest share of outliers. Odd departures that are commoner are part of the spread."""
_NUDGE = _SETTLED = 1e-3
_HINT, _EVIDENCE, _STRONG_EVIDENCE = 0.05, 1.0, 5.0
_HOLIDAY_DOUBT = 10.0
"""The evidence at which holidays that were seen once get half their effect."""


class Observed(NamedTuple):
    days: Integers
    effects: Effects
    likelihood: Likelihood
    noises: tuple[float, float]
    """The bounds on the size of the noise."""
    outliers: Floats | float = -math.inf
    """Each departure's log-likelihood as an outlier, of which the curve says nothing."""


class Prediction(NamedTuple):
    values: Floats
    doubt: Floats
    """The variance of their error."""
    swings: Floats
    """The further variance from swings that have not yet begun."""


class Curve:
    def __init__(self, data: Observed, names: list[str]) -> None:
        days, self._effects, self._plain, self._noises, outliers = data
        self.names = names
        outliers = np.where(self._effects.is_special(days, names), -math.inf, outliers)
        self._design = self._columns(days)
        ages = [np.zeros(1), *map(self._effects.ages, names)]
        self._owners = np.repeat(np.arange(len(ages)), list(map(len, ages)))
        spacing = (days[-1] - days[0]) / len(days)
        half_life = max(_HALF_LIFE_DAYS, _HALF_LIFE_DEPARTURES * spacing)
        self._recency = 0.5 ** (np.concatenate(ages) / half_life)
        self._weights = 0.5 ** ((days[-1] - days) / half_life)
        self._variances = np.array([100.0] + [0.01] * len(names))
        self._mode = np.zeros(len(self._owners))
        self._outliers: Floats = np.full(len(days), -math.inf)
        self.noise = self._likeliest_noise(np.zeros(len(days)), 0.0, self._noises)
        for done in range(_MOST_ROUNDS):
            # Any earlier, a weekday that is not yet fitted would pass for a row of outliers.
            if done == _PLAIN_ROUNDS:
                oddness = outliers - self._plain(self._design @ self._mode, self.noise)
                is_odd = np.argsort(np.argsort(-oddness)) < _MOST_OUTLIERS * len(days)
                self._outliers = np.where(is_odd, outliers, -math.inf)
            moved, curvatures = self._fit_mode()
            if done < 2:
                continue
            values, doubt = self._values(self._design)
            if done >= _FEWEST_ROUNDS and moved < _SETTLED:
                break
            self._fit_variances()
            near = np.clip(self.noise * np.exp([-1, 1]), *self._noises)
            self.noise = self._likeliest_noise(values, doubt, near)
        self.score = float(self._weights @ (self._logs(values, self.noise) - curvatures * doubt))
        """The recent log-likelihood, less what each departure gained by being fitted."""

    def _columns(self, days: Integers) -> Floats:
        effects = (self._effects.columns(name, days) for name in self.names)
        return np.hstack((np.ones((len(days), 1)), *effects))

    def _values(self, design: Floats) -> tuple[Floats, Floats]:
        errors = linalg.blas.dtrmm(1.0, self._units, design.T, trans_a=True)
        return design @ self._mode, np.einsum("ij,ij->j", errors, errors)

    def _logs(self, values: Floats, noise: float) -> Floats:
        """Returns each departure's log-likelihood at these values, allowing for outliers."""
        logs, is_odd = self._plain(values, noise), self._outliers > -math.inf
        logs[..., is_odd] = np.logaddexp(logs[..., is_odd], self._outliers[is_odd])
        return logs

    def _fit_mode(self) -> tuple[float, Floats]:
        """Steps towards the mode, and returns how far the curve moved and each curvature."""
        design, precisions = self._design, 1 / self._variances[self._owners]

        def logs(mode: Floats) -> Floats:
            return self._logs(design @ mode + _NUDGE * np.array([[-1], [0], [1]]), self.noise)

        below, at, above = first = logs(self._mode)
        curvatures = np.maximum((2 * at - below - above) / _NUDGE**2, 0)
        scaled = design * np.sqrt(curvatures)[:, None]
        root = linalg.cholesky(scaled.T @ scaled + np.diag(precisions), check_finite=False)
        # In these units the posterior is nearly round, so the search needs only a step or two.
        units = self._units = linalg.lapack.dtrtri(root)[0]
        """An upper triangular matrix whose product with its transpose is the covariance."""

        def misfit(step: Floats) -> tuple[float, Floats]:
            mode = self._mode + units @ step
            below, at, above = logs(mode) if step.any() else first
            slopes = design.T @ (above - below) / (2 * _NUDGE) - precisions * mode
            return precisions @ mode**2 / 2 - at.sum(), -slopes @ units

        start = np.zeros(len(precisions))
        step = units @ optimize.minimize(misfit, start, jac=True, method="L-BFGS-B", tol=1e-5).x
        self._mode = self._mode + step
        return float(abs(design @ step).max()), curvatures

    def _fit_variances(self) -> None:
        """Updates the prior variance of each effect from its fitted coefficients."""
        known = 1 - (self._units**2).sum(axis=1) / self._variances[self._owners]
        sizes, counts = (
            np.bincount(self._owners, self._recency * x) for x in (self._mode**2, known)
        )
        self._variances[1:] = np.clip(sizes / np.maximum(counts, 1e-9), 1e-7, 4)[1:]

    def _likeliest_noise(self, values: Floats, doubt: Floats | float, bounds: ArrayLike) -> float:
        """Returns the noise within `bounds` that best fits `values` with variances `doubt`."""
        likely = np.array([values - np.sqrt(doubt), values + np.sqrt(doubt)])

        def misfit(log: float) -> float:
            return -float((self._logs(likely, math.exp(log)) @ self._weights).sum())

        least, most = np.log(bounds)
        found = optimize.minimize_scalar(misfit, bounds=(least, most), options={"xatol": 0.05})
        return math.exp(found.x)

    def evidence(self, *names: str) -> float:
        """The log of how much likelier the data are with these effects (Savage and Dickey)."""
        own = np.isin(self._owners, [self.names.index(name) + 1 for name in names])
        covariance, mode = self._units[own] @ self._units[own].T, self._mode[own]
        narrowing = np.linalg.slogdet(covariance / self._variances[self._owners[own]]).logabsdet
        return float(mode @ np.linalg.solve(covariance, mode) + narrowing) / 2

    def at(self, days: Integers) -> Prediction:
        values, doubt = self._values(self._columns(days))
        variances = dict(zip(self.names, self._variances[1:], strict=True))
        level, swings = (
            variances.get(name, 0.0) * self._effects.yet_to_come(name, days)
            for name in (LEVEL, SWINGS)
        )
        return Prediction(values, doubt + level, swings)


def fit_curve(data: Observed) -> Curve:
    """Returns the curve with only the effects that the history supports, without holidays."""
    full = Curve(data, data.effects.possible)
    # In a short history either of these can stand in for the other, so neither proves itself alone.
    slow = [name for name in full.names if name in (SEASON, LEVEL)]
    lenient = [SWINGS, *slow] if full.evidence(*slow) > _STRONG_EVIDENCE else [SWINGS]
    kept = [n for n in full.names if full.evidence(n) > (_HINT if n in lenient else _EVIDENCE)]
    curve = full if kept == full.names else Curve(data, kept)
    # In a shorter history, growth cannot be told from the season.
    if LEVEL in kept and data.days[-1] - data.days[0] >= 2 * NEARLY_A_YEAR:
        richer = Curve(data, [*kept, TREND])
        curve = richer if richer.evidence(TREND) > _STRONG_EVIDENCE else curve
    if data.effects.has_seen(EVENTS):
        richer = Curve(data, [*curve.names, EVENTS, EACH_EVENT])
        curve = richer if richer.evidence(EVENTS, EACH_EVENT) > _EVIDENCE else curve
    return curve


class Averaged(NamedTuple):
    """The forecasts without holidays and with them, the second with this `weight`."""

    plain: Curve
    richer: Curve
    weight: float

    @property
    def names(self) -> list[str]:
        return self.richer.names

    @property
    def noise(self) -> float:
        return self.plain.noise + self.weight * (self.richer.noise - self.plain.noise)

    def at(self, days: Integers) -> Prediction:
        plain, richer, weight = self.plain.at(days), self.richer.at(days), self.weight
        values, doubt, swings = (a + weight * (b - a) for a, b in zip(plain, richer, strict=True))
        disagreement = weight * (1 - weight) * (richer.values - plain.values) ** 2
        return Prediction(values, doubt + disagreement, swings)


def with_holidays(data: Observed, curve: Curve) -> Curve | Averaged:
    """Returns the curve with holidays, trusted gradually as their evidence and repeats grow.

    A holiday that was seen once can stand in for any group that came by chance.
    """
    if not data.effects.has_seen(HOLIDAYS):
        return curve
    richer = Curve(data, [*curve.names, HOLIDAYS, EACH_HOLIDAY])
    if (evidence := richer.evidence(HOLIDAYS, EACH_HOLIDAY)) <= _EVIDENCE:
        return curve
    years = max(int(data.days[-1] - data.days[0]) // NEARLY_A_YEAR, 1)
    return Averaged(curve, richer, evidence / (evidence + _HOLIDAY_DOUBT / years**2))
