"""Cancellation curves, by the product-limit method of Kaplan and Meier, in days before arrival."""

import numpy as np

from callrm.estimation.hotel.purges import Purge
from callrm.estimation.hotel.segments import LONGEST_LEAD
from callrm.estimation.hotel.stays import Stays
from callrm.probability import Floats, Integers

_PRIOR_ROOMS = 30
"""A segment's daily risk is drawn towards the hotel's, as if by so many rooms."""


def cancellation_curves(
    known: Stays, segments: Integers, count: int, today: int, purge: Purge
) -> Floats:
    """Returns, at [segment, d], the chance that a booking held d days ahead does not stay.

    A booking on hand counts for the days that it has lasted. A year halves the weight of any.
    """
    days = LONGEST_LEAD + 2
    weights = purge.watched(known) * known.rooms * 0.5 ** ((today - known.arrival).clip(0) / 365)
    first = (known.arrival - known.booked.clip(purge.cancelled_on)).clip(0, LONGEST_LEAD)
    last = (known.arrival - np.minimum(known.cancelled_on, today - 1)).clip(0)
    weights, last = weights * (last <= first), np.minimum(last, first)

    def by_day(day: Integers, amounts: Floats) -> Floats:
        sums = np.bincount(segments * days + day, amounts, count * days)
        return np.asarray(sums, float).reshape(-1, days)

    held = (by_day(last, weights) - by_day(first + 1, weights)).cumsum(axis=1).clip(0)
    lost = by_day(last, weights * ~known.stands)
    usual = lost.sum(axis=0) / (held.sum(axis=0) + 1)
    risks = (lost + _PRIOR_ROOMS * usual) / (held + _PRIOR_ROOMS)
    return np.asarray(1 - np.cumprod(1 - risks[:, :-1], axis=1))
