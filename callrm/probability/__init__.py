"""Demand and price distributions, and the numerical kernels that the models share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]


def running_total(steps: Floats) -> Floats:
    """Returns the sums of the first 0, 1, ... all steps, along the last axis."""
    totals = np.zeros((*steps.shape[:-1], steps.shape[-1] + 1))
    np.add.accumulate(steps, axis=-1, out=totals[..., 1:])
    return totals
