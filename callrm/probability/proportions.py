"""What a sample of guests can tell about the share who agree."""

import numpy as np
from scipy import special

from callrm.probability.moments import Z_95

_ERROR = 0.05


def wilson_interval(share: float, count: int) -> tuple[float, float]:
    """Returns the 95% Wilson interval of a `share` seen in a sample of `count`."""
    pull = Z_95**2 / count
    half = (pull * share * (1 - share) + pull**2 / 4) ** 0.5
    return (share + pull / 2 - half) / (1 + pull), min((share + pull / 2 + half) / (1 + pull), 1.0)


def pilot_size(one: float, other: float) -> tuple[int, int]:
    """Returns a sample size, and the count of yeses that tells two shares apart.

    From that count on, the higher share is taken to be true. Either error has a chance of at most
    5%.
    """
    low, high = sorted((one, other))
    for size in np.unique(np.ceil(1.02 ** np.arange(800))).astype(int).tolist():
        counts = np.arange(int(size * low), int(size * high) + 1)
        # At most `count` agree under the higher share, or more than that under the lower.
        errors = np.maximum(special.bdtr(counts, size, high), special.bdtrc(counts, size, low))
        if errors.min() <= _ERROR:
            break
    return size, int(counts[errors.argmin()]) + 1
