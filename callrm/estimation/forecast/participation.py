"""Participation: from past callable offers, from the user's word, or assumed."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from callrm.estimation.history.departures import Departures
from callrm.probability import Floats, Integers
from callrm.words import Words

ASSUMED_SHARE = 0.5
"""The share taken to agree at a recall price of the high fare, if no offer was ever made."""

Points = list[tuple[float, float]]


class Willingness(NamedTuple):
    """The share of buyers who grant the call, by the premium over the low fare."""

    premiums: Sequence[tuple[float, float]]
    """The points of [premium as a share of the low fare, share], or none if it is assumed."""
    offers: int
    """The past departures that they were fitted to."""

    def at(self, low_fare: float, high_fare: float) -> Points:
        """Returns the participation table in recall prices, for these two fares."""
        points = [(float(f"{low_fare * (1 + p):.9g}"), share) for p, share in self.premiums]
        return points or [(low_fare, 0.0), (high_fare, ASSUMED_SHARE)]

    def cautions(self, words: Words) -> list[str]:
        if self.premiums:
            text = "participation is the description's assumption, and was not observed"
            return [] if self.offers else [text]
        return [
            "participation is an assumption, because the history has no callable offers: the share "
            "of buyers who accept is taken to rise from 0% at a recall price equal to the low "
            f"{words.fare} to {ASSUMED_SHARE:.0%} at the high {words.fare}; give your own estimate "
            "in the description"
        ]


def past_offers(departures: Departures) -> Departures:
    return departures[(departures.recall_prices > 0) & (departures.low.bookings > 0)]


def fit_willingness(
    departures: Departures, low_fare: float, stated: Sequence[tuple[float, float]] | None
) -> Willingness:
    """Returns the participation that past offers show, or else the `stated` one.

    `low_fare` stands in where an offer's own is not known.
    """
    if not (offers := past_offers(departures)):
        return Willingness(stated or (), 0)
    premiums = offers.recall_prices / np.nan_to_num(offers.low.fares, nan=low_fare) - 1
    return Willingness(
        fit_participation(offers.low.bookings, offers.callables, np.maximum(premiums, 0), 0.0, 6),
        len(offers),
    )


def fit_participation(
    asked: Floats | Integers, agreed: Integers, offered: Floats, lowest: float, digits: int
) -> Points:
    """Returns the likeliest increasing table, which starts from nobody at the `lowest` price.

    Neighbouring prices whose shares are out of order are pooled into one point at their mean.
    """
    prices, index = np.unique(offered.round(digits), return_inverse=True)
    buyers, granted = np.bincount(index, asked), np.bincount(index, agreed)
    fitted = isotonic_regression(granted / buyers, weights=buyers)
    points = [
        (
            round(float(np.average(prices[a:b], weights=buyers[a:b])), digits),
            round(float(fitted.x[a]), 4),
        )
        for a, b in pairwise(fitted.blocks)
    ]
    return [(lowest, 0.0), *points] if points[0][0] > lowest else points
