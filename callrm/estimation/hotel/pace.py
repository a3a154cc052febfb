"""When a night's rooms are booked, and what those already booked say about those to come."""

from typing import NamedTuple

import numpy as np

from callrm.estimation.hotel.demand import DemandByDate
from callrm.estimation.hotel.openness import Selling, nights_of
from callrm.estimation.hotel.seasons import LikeDates
from callrm.estimation.hotel.segments import LONGEST_LEAD
from callrm.estimation.hotel.stays import Stays
from callrm.probability import Floats, Integers

HORIZONS = np.array([0, 3, 7, 14, 28, 56, 112, 224, LONGEST_LEAD])
"""In days before a night. What lies between them is interpolated."""
_FACTORS = 0.3, 2.0
_PRIOR_NIGHTS = 30
_FEW_ROOMS = 300


class PaceRegression(NamedTuple):
    """Corrects a night's rooms to come by its books. Nights count from today."""

    usual: Floats
    """At [night, d], those that the demand and its lead times leave to come from d days before."""
    totals: Floats
    """By night, with those that the log is expected to hold by now."""
    timing: Floats
    """At [part, night, horizon], the factors of like nights on those to come and those booked."""
    slopes: Floats
    """By horizon, the rooms more to come for each room more that is booked."""
    variances: Floats
    """By horizon, that of the rooms to come, over their mean."""

    def to_come(self, nights: Integers, ahead: Integers, booked: Floats) -> tuple[Floats, Floats]:
        """Returns the usual rooms to come, and the factor on them that those `booked` imply."""
        usual = self.usual[nights, ahead.clip(max=self.usual.shape[1] - 1)]
        weights = np.transpose([np.interp(ahead, HORIZONS, one) for one in np.eye(len(HORIZONS))])
        late, early = (self.timing[:, nights] * weights).sum(axis=2)
        more = weights @ self.slopes * (booked - early * (self.totals[nights] - usual))
        return usual, late * (1 + more / (late * usual + 1)).clip(*_FACTORS)


def fit_pace(
    past: Stays, first: int, demand: DemandByDate, selling: Selling, like: LikeDates
) -> PaceRegression:
    """Regresses the past nights' errors in the rooms to come on those in the books.

    What is expected already includes the demand's `deviation`, so that is not counted twice.
    """
    days, (asked, logged) = selling.today, demand.by_night(selling)
    seen, expected = (
        np.hstack((each[:, HORIZONS], each[:, -1:] - each[:, HORIZONS]))
        for each in (_came(past, first, days, logged.shape[1]), logged[:days])
    )
    # The first nights of a history lack the guests who arrived before it.
    is_used = ~selling.is_closed[:days] & (np.arange(days) >= min(demand.lengths[-1], days // 4))
    is_used &= ~selling.is_slump
    seen, expected = (is_used[:, None] * each + 1e-9 for each in (seen, expected))
    # Like nights show what the lead times cannot, as that late bookers stay fewer nights.
    timing = like.means(seen, expected, _FEW_ROOMS)
    late, early = np.hsplit(seen - timing[:days] * expected, 2)
    weights = is_used * 0.5 ** ((days - np.arange(days)) / 365)
    spread = weights @ early**2 * (1 + _PRIOR_NIGHTS / (weights.sum() + 1e-9))
    slopes = weights @ (early * late) / (spread + 1e-9)
    nights = np.arange(days, len(asked))
    ahead = (nights - days).clip(max=asked.shape[1] - 1)
    return PaceRegression(
        asked[days:],
        logged[days:, -1] + asked[nights, ahead],
        np.array(np.hsplit(timing[days:], 2)),
        slopes.clip(-1, 3),
        weights @ (late - slopes * early) ** 2 / (weights @ expected[:, : len(HORIZONS)] + 1e-9),
    )


def _came(past: Stays, first: int, days: int, leads: int) -> Floats:
    """Returns, at [past night, d], the rooms that stayed and were booked from d days before."""
    stayed = past[past.stands]
    rows, nights = nights_of(stayed)
    rows, nights = (each[(first <= nights) & (nights < first + days)] for each in (rows, nights))
    places = (nights - first) * leads + (nights - stayed.booked[rows]).clip(max=leads - 1)
    counts = np.bincount(places, stayed.rooms[rows], days * leads)
    return np.asarray(counts.reshape(days, -1).cumsum(axis=1), float)
