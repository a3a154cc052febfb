"""Participation from past callable offers."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.optimize import isotonic_regression

from callrm.estimation.history import Departure

ASSUMED_SHARE = 0.5
"""Without any offer to learn from: the share taken to agree at a recall price of the high fare."""

Points = list[tuple[float, float]]


def fit_participation(offers: Sequence[Departure], low_fare: float) -> Points:
    """The likeliest increasing table, which starts from nobody at the low fare.

    Neighbouring prices whose shares are out of order are pooled into one point at their mean.
    """
    prices, index = np.unique(
        [round(offer.recall_price or 0.0, 2) for offer in offers], return_inverse=True
    )
    buyers = np.bincount(index, [offer.low_bookings for offer in offers])
    granted = np.bincount(index, [offer.callable_bookings for offer in offers])
    fitted = isotonic_regression(granted / buyers, weights=buyers)
    points = [
        (
            round(float(np.average(prices[a:b], weights=buyers[a:b])), 2),
            round(float(fitted.x[a]), 4),
        )
        for a, b in pairwise(fitted.blocks)
    ]
    return [(low_fare, 0.0), *points] if points[0][0] > low_fare else points
