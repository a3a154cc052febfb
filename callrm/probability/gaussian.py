"""Closed forms for normal variables."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from callrm.probability import Floats


def excess(mean: Any, sd: Any, level: Any) -> NDArray[Any]:
    """Returns E (X - level)+ for a normal X. The mean may be complex."""
    score = (mean - level) / sd
    return np.asarray(
        sd * (score * special.ndtr(score) + np.exp(-(score**2) / 2) / math.sqrt(math.tau))
    )


def both_below(first: Floats, second: Floats, correlation: float) -> Floats:
    """Returns P(X < first, Y < second) for standard normals, by Owen's T function."""
    # The formula divides by each score and by the spread, so neither may be exactly 0.
    h, k = (np.minimum(np.maximum(x, -40.0), 40.0) + 1e-100 for x in (first, second))
    spread = math.sqrt(max(1 - correlation**2, 1e-30))
    chance = (special.ndtr(h) + special.ndtr(k) - (h * k < 0)) / 2
    chance -= special.owens_t(h, (k - correlation * h) / (h * spread))
    chance -= special.owens_t(k, (h - correlation * k) / (k * spread))
    return np.asarray(np.minimum(np.maximum(chance, 0.0), 1.0))
