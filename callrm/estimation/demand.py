"""Demand by maximum likelihood, where a sold-out class shows only that demand was no lower."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from callrm.probability import Floats
from callrm.probability.counts import overdispersed

FEWEST_DEPARTURES = 5
FEWEST_OPEN = 2
_BETAS = (1e-3, 1e4)


class TooLittleDataError(ValueError):
    """Its message says what is lacking."""


class DemandFit(NamedTuple):
    mean: float
    mean_error: float
    beta: float | None
    """None for Poisson demand."""
    beta_error: float | None
    censored_share: float
    naive_mean: float

    @property
    def distribution(self) -> str:
        return "poisson" if self.beta is None else "negative_binomial"


def fit_demand(bookings: Sequence[int], closed: Sequence[bool]) -> DemandFit:
    """Poisson or negative binomial, whichever has the lower AIC."""
    counts, is_closed = np.array(bookings, dtype=float), np.array(closed, dtype=bool)
    if (open_count := int((~is_closed).sum())) < FEWEST_OPEN:
        raise TooLittleDataError(
            f"sold out (is censored) on all {'but one ' * open_count}of {len(counts)} departures, "
            "so the history gives only a lower bound on demand"
        )
    observed = float(is_closed.mean()), float(counts.mean())
    if not counts.any():
        return DemandFit(0.0, 0.0, None, None, *observed)
    misfit = _misfit(counts[~is_closed], counts[is_closed])
    lowest, highest = math.log(counts.mean() / 2), math.log(100 * (counts.max() + 1))
    poisson = _minimize(misfit, [math.log(counts.mean())], [(lowest, highest)])
    excess = np.clip(counts.var() / counts.mean() - 1, 0.5, 1000)
    bounds = [(lowest, highest), (math.log(_BETAS[0]), math.log(_BETAS[1]))]
    wider = _minimize(misfit, [poisson[0], math.log(excess)], bounds)
    # AIC charges 2 for the further parameter, which is 1 in log-likelihood.
    best = wider if misfit(wider) + 1 < misfit(poisson) else poisson
    curvature = _hessian(misfit, best)
    runs_away = any(value > top - 0.01 for value, (_, top) in zip(best, bounds, strict=False))
    if runs_away or np.linalg.eigvalsh(curvature).min() <= 0:
        raise TooLittleDataError("sold out too often for the history to tell how high demand is")
    values = np.exp(best).tolist()
    errors = (np.exp(best) * np.sqrt(np.diag(np.linalg.inv(curvature)))).tolist()
    beta, beta_error = (values[1], errors[1]) if len(best) > 1 else (None, None)
    return DemandFit(values[0], errors[0], beta, beta_error, *observed)


_Misfit = Callable[[Floats], float]


def _misfit(exact: Floats, at_least: Floats) -> _Misfit:
    """The negative log-likelihood of [log mean] or [log mean, log beta], less a constant."""
    bounds, repeats = np.unique(at_least, return_counts=True)

    def misfit(logs: Floats) -> float:
        mean, beta = math.exp(logs[0]), math.exp(logs[1]) if len(logs) > 1 else 0.0
        if beta:
            shape = mean / beta
            seen = special.gammaln(exact + shape) - special.gammaln(shape) + exact * math.log(beta)
            seen -= (exact + shape) * math.log1p(beta)
        else:
            seen = exact * math.log(mean) - mean
        tails = np.maximum(overdispersed(mean, beta).at_least(bounds), 1e-300)
        return -float(seen.sum() + repeats @ np.log(tails))

    return misfit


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
