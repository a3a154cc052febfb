"""Percentiles of a stream, in constant memory."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from callrm.probability import Floats

BINS = 2**15


class Histogram:
    """Even bins around the first batch, which double in width whenever a value falls outside.

    A percentile is the mean of the values in its bin. So it is off by less than a bin's width,
    at most 1/8,000 of the values' range, and is exact where the bin holds a single value.
    """

    def __init__(self, middle: float | None = None) -> None:
        """Starts empty. A `middle` stays an edge, so no bin mixes values from both sides."""
        self.counts = np.zeros(BINS)
        self.sums = np.zeros(BINS)
        self._is_centred, self._middle, self._width = middle is not None, middle or 0.0, 0.0

    def add(self, values: NDArray[Any]) -> None:
        lowest, highest = float(values.min()), float(values.max())
        if not self._width:
            self._middle = self._middle if self._is_centred else (lowest + highest) / 2
            self._width = 2 * max(highest - lowest, 1e-9 * abs(highest), 1e-9) / BINS
        while max(highest - self._middle, self._middle - lowest) >= self._width * (BINS // 2 - 1):
            self._width *= 2
            self.counts, self.sums = (
                np.pad(bins.reshape(-1, 2).sum(axis=1), BINS // 4)
                for bins in (self.counts, self.sums)
            )
        bins = ((values - self._middle) / self._width + BINS // 2).astype(np.intp)
        self.counts += np.bincount(bins, minlength=BINS)
        self.sums += np.bincount(bins, values, minlength=BINS)

    def percentile(self, share: float) -> float:
        """Returns the value below which `share` of the values lie, such as 0.05."""
        running = np.cumsum(self.counts)
        index = np.searchsorted(running, max(share * running[-1], 1))
        return float(f"{self.sums[index] / self.counts[index]:.11g}")

    def bars(self, about: int = 30) -> tuple[Floats, Floats]:
        """The middles and shares of wide bins that meet at 0 and cover all but the tails."""
        lowest, highest = self.percentile(0.001), self.percentile(0.999)
        width = (highest - lowest) / about or 1.0
        filled = self.counts > 0
        values, counts = self.sums[filled] / self.counts[filled], self.counts[filled]
        first, last = int(lowest // width), int(highest // width)
        places = np.clip(values // width, first - 1, last + 1).astype(int) - (first - 1)
        shares = np.bincount(places, counts, last - first + 3)[1:-1] / counts.sum()
        return (np.arange(first, last + 1) + 0.5) * width, shares
