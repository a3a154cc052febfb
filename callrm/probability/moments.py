"""The mean of samples that come a batch at a time."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

Z_95 = 1.959963984540054
"""The standard errors to each side of a 95% interval."""


class Mean:
    """The running mean and standard error of samples, which may be numbers or arrays.

    The sums are taken around the first sample, to keep precision.
    """

    def __init__(self) -> None:
        self.count = 0
        self._origin: Any = 0.0
        self._sum: Any = 0.0
        self._squares: Any = 0.0

    def add(self, samples: NDArray[Any]) -> None:
        """Adds a batch of samples, which lie along the first axis."""
        if not self.count:
            self._origin = samples[0] * 1.0
        offsets = samples - self._origin
        self.count += len(samples)
        self._sum = self._sum + offsets.sum(axis=0)
        self._squares = self._squares + np.vecdot(offsets.T, offsets.T)

    @property
    def value(self) -> Any:
        return self._origin + self._sum / self.count

    @property
    def error(self) -> Any:
        """The standard error."""
        spread = np.maximum(self._squares - self._sum**2 / self.count, 0.0)
        return np.sqrt(spread / max(self.count - 1, 1) / self.count)

    @property
    def upper_limit(self) -> float:
        """The mean plus three standard errors, or more if they rest on few samples."""
        return float(self.value + special.stdtrit(self.count - 1, 0.99865) * self.error)

    def needed(self, precision: float) -> int:
        """The samples that would bring the standard error down to this share of the mean."""
        ratio = float(self.error) / (precision * abs(float(self.value)) + 1e-100)
        return math.ceil(self.count * min(ratio, 1e9) ** 2)
