"""Demand by maximum likelihood, where a sold-out class shows only that demand was no lower."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from callrm.probability import Floats
from callrm.probability.moments import Z_95

FEWEST_DEPARTURES = 5
FEWEST_OPEN = 2
BETAS = (1e-3, 1e4)
_LOG_BETAS = (math.log(BETAS[0]), math.log(BETAS[1]))
_UNBOUNDED = "sold out too often for its mean demand to be estimated"


class TooLittleDataError(ValueError):
    """A history cannot support an estimate. The message says what is lacking."""


class DemandFit(NamedTuple):
    mean: float
    mean_error: float
    beta: float | None
    """The variance over the mean, less 1. It is None for Poisson demand."""
    beta_error: float | None
    censored_share: float
    naive_mean: float

    @property
    def distribution(self) -> str:
        return "poisson" if self.beta is None else "negative_binomial"


class Censored:
    """Each departure's bookings, which only bound its demand D from below if the class closed."""

    def __init__(self, bookings: ArrayLike, closed: ArrayLike) -> None:
        self._counts = np.asarray(bookings, float)
        self._log_factorials = special.gammaln(self._counts + 1)
        self._closed = np.flatnonzero(closed)
        self._least = np.maximum(self._counts[self._closed], 1)
        self._has_sold = self._counts[self._closed] > 0

    def log_chances(self, mean: ArrayLike, beta: Floats | float) -> Floats:
        """Returns log P(D = bookings), or log P(D >= bookings) where closed.

        Beta 0 is Poisson.

        `mean` may have several rows, each of which is tried on all the bookings.
        """
        counts, means = self._counts, np.maximum(mean, 1e-9)
        if is_wide := np.count_nonzero(beta):
            shapes = means / beta
            totals = counts + shapes
            logs = special.gammaln(totals) - special.gammaln(shapes) + counts * np.log(beta)
            logs -= totals * np.log1p(beta)
        else:
            logs = counts * np.log(means) - means
        logs -= self._log_factorials
        if not len(self._closed):
            return np.asarray(logs)
        if is_wide:
            odds = self._where_closed(beta / (1 + beta))
            tails = special.betainc(self._least, self._where_closed(shapes), odds)
        else:
            tails = special.gammainc(self._least, self._where_closed(means))
        # Where a tail is too small for a float, its first term is nearly all of it.
        tails = np.log(tails, out=self._where_closed(logs), where=tails > 1e-300)
        logs[..., self._closed] = tails * self._has_sold
        return np.asarray(logs)

    def _where_closed(self, values: Any) -> Any:
        return values.take(self._closed, axis=-1) if getattr(values, "ndim", 0) else values


def fit_demand(bookings: ArrayLike, closed: ArrayLike) -> DemandFit:
    """Fits Poisson or negative binomial demand to censored bookings, whichever has lower AIC."""
    counts, is_closed = np.array(bookings, dtype=float), np.array(closed, dtype=bool)
    if (open_count := int((~is_closed).sum())) < FEWEST_OPEN:
        which = "all but one" if open_count else "all"
        raise TooLittleDataError(
            f"sold out on {which} of {len(counts)} dates, so the history "
            "gives only a lower bound on its demand"
        )
    censored, naive = float(is_closed.mean()), float(counts.mean())
    if not counts.any():
        return DemandFit(0.0, 0.0, None, None, censored, naive)
    misfit = _misfit(counts, is_closed)
    means = math.log(naive / 2), math.log(100 * (counts.max() + 1))
    poisson = _minimize(misfit, [math.log(naive)], [means])
    excess = np.clip(counts.var() / naive - 1, 0.5, 1000)
    wider = _minimize(misfit, [poisson[0], math.log(excess)], [means, _LOG_BETAS])
    # AIC charges 2 for the further parameter, which is 1 in log-likelihood. Where most departures
    # sold out, the few others seldom prove a spread, and to deny it would bias the mean down.
    is_heavy = censored > 0.5
    best = wider if misfit(wider) + (0.01 if is_heavy else 1) < misfit(poisson) else poisson
    curvature = _hessian(misfit, best)
    tops = means[1], _LOG_BETAS[1]
    runs_away = any(value > top - 0.01 for value, top in zip(best, tops, strict=False))
    if runs_away or np.linalg.eigvalsh(curvature).min() <= 0:
        raise TooLittleDataError(_UNBOUNDED)
    values = np.exp(best).tolist()
    errors = (np.exp(best) * np.sqrt(np.diag(np.linalg.inv(curvature)))).tolist()
    if is_heavy or (censored and best is poisson):
        errors[0] = max(errors[0], (_highest_mean(misfit, wider, means[1]) - values[0]) / Z_95)
    beta, beta_error = (values[1], errors[1]) if len(best) > 1 else (None, None)
    return DemandFit(values[0], errors[0], beta, beta_error, censored, naive)


_Misfit = Callable[[Floats], float]


def _misfit(counts: Floats, is_closed: ArrayLike) -> _Misfit:
    """Returns the negative log-likelihood of [log mean] or [log mean, log beta]."""
    (different, closed), repeats = np.unique([counts, is_closed], axis=1, return_counts=True)
    seen = Censored(different, closed)

    def misfit(logs: Floats) -> float:
        mean, beta = math.exp(logs[0]), math.exp(logs[1]) if len(logs) > 1 else 0.0
        return -float(repeats @ seen.log_chances(mean, beta))

    return misfit


def _highest_mean(misfit: _Misfit, peak: Floats, top: float) -> float:
    """Returns the upper end of the 95% profile interval, which tries every beta at each mean."""

    def excess(log_mean: float) -> float:
        least = optimize.minimize_scalar(
            lambda log_beta: misfit(np.array([log_mean, log_beta])),
            bounds=_LOG_BETAS,
            options={"xatol": 0.01},
        )
        return float(least.fun) - misfit(peak) - Z_95**2 / 2

    if excess(top) <= 0:
        raise TooLittleDataError(_UNBOUNDED)
    return math.exp(optimize.brentq(excess, peak[0], top, xtol=1e-5))


def _minimize(misfit: _Misfit, start: list[float], bounds: list[tuple[float, float]]) -> Floats:
    simplex = np.vstack((start, start + np.diag([0.1, 0.5][: len(start)])))
    found = optimize.minimize(
        misfit,
        np.array(start),
        method="Nelder-Mead",
        bounds=bounds,
        options={"initial_simplex": simplex, "xatol": 1e-6, "fatol": 1e-7, "maxiter": 2000},
    )
    return np.asarray(found.x)


def _hessian(misfit: _Misfit, at: Floats) -> Floats:
    steps = 1e-3 * np.eye(len(at))
    differences = [
        [
            misfit(at + a + b) - misfit(at + a - b) - misfit(at - a + b) + misfit(at - a - b)
            for b in steps
        ]
        for a in steps
    ]
    return np.asarray(np.array(differences) / 4e-6)
