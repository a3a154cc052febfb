"""Convolving many rows with one distribution."""

from collections.abc import Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from callrm.probability import Floats

_MOST_MULTIPLIED = 256
"""Rows up to this length are convolved faster by a matrix than by Fourier transforms."""


def convolution(chances: Floats, size: int) -> Callable[[Floats], Floats]:
    """Returns a function that convolves each row with `chances`, cut to `size` entries."""
    if size <= _MOST_MULTIPLIED:
        shifted = np.concatenate((np.zeros(size), chances, np.zeros(size)))
        matrix = sliding_window_view(shifted, size)[size:0:-1].copy()
        return lambda rows: rows @ matrix
    # Long enough that no convolution wraps around, and round enough to be fast.
    length = -(-(size + len(chances)) // 64) * 64
    spectrum = np.fft.rfft(chances, length)

    def transformed(rows: Floats) -> Floats:
        # numpy transforms several rows at once only if it need not pad them itself.
        padded = np.zeros((len(rows), length))
        padded[:, :size] = rows
        return np.fft.irfft(np.fft.rfft(padded) * spectrum, length)[:, :size]

    return transformed
