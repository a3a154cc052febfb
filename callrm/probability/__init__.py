"""Demand and price distributions, and the numerical kernels that the models share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]


def running_total(steps: Floats) -> Floats:
    """The sums of the first 0, 1, ... all steps, along the last axis."""
    return np.concatenate((np.zeros((*steps.shape[:-1], 1)), steps.cumsum(axis=-1)), axis=-1)
