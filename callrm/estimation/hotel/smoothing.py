"""What the level and the deviation share: Gaussian processes over periods of days."""

from collections.abc import Iterable

import numpy as np
from scipy import linalg

from callrm.probability import Floats

YEAR = 365.2425


def middles(past: int, ahead: int, days: int) -> Floats:
    """Returns the middles, in days from today, of `past` periods and of those `ahead`."""
    return np.arange(-past, ahead // days + 2) * days + (days - 1) / 2


def seasonal(gaps: Floats, width: float) -> Floats:
    """Returns the correlation of days so far apart, if seasons are smooth over `width` days."""
    return np.exp(-((np.sin(np.pi * gaps / YEAR) * YEAR / np.pi / width) ** 2) / 2)


def posterior_mean(observed: Floats, models: Iterable[tuple[Floats, Floats]]) -> Floats:
    """Returns the mean of what is wanted, with each model weighted by its marginal likelihood.

    A model is the covariance of the `observed` values, and that of the wanted ones with them.
    """
    means, scores = [], []
    for covariance, wanted in models:
        root = linalg.cho_factor(covariance, check_finite=False)
        weights = linalg.cho_solve(root, observed, check_finite=False)
        means.append(wanted @ weights)
        scores.append(-observed @ weights / 2 - np.log(root[0].diagonal()).sum())
    return np.asarray(np.average(means, axis=0, weights=np.exp(np.array(scores) - max(scores))))
