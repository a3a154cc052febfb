"""What the rooms already booked for a night say about those to come, and how uncertain that is."""

from typing import NamedTuple

import numpy as np

from callrm.estimation.hotel.demand import DemandByDate, by_night
from callrm.estimation.hotel.openness import Selling, nights_of
from callrm.estimation.hotel.segments import LONGEST_LEAD
from callrm.estimation.hotel.stays import Stays
from callrm.probability import Floats, Integers

HORIZONS = np.array([0, 3, 7, 14, 28, 56, 112, 224, LONGEST_LEAD])
"""In days before a night. What lies between them is interpolated."""
_FACTORS = 0.3, 2.0
_PRIOR_NIGHTS = 30


class PaceRegression(NamedTuple):
    usual: Floats
    """At [night from today, d], the rooms that would stay and are to come from d days before."""
    totals: Floats
    """By night from today, with those that the log is expected to hold by now."""
    slopes: Floats
    """By horizon, the rooms more to come for each room more that is booked."""
    variances: Floats
    """By horizon, that of the rooms to come, over their mean."""

    def to_come(self, nights: Integers, ahead: Integers, booked: Floats) -> tuple[Floats, Floats]:
        """The usual rooms to come, and the factor on them, given those `booked` that will stay."""
        usual = self.usual[nights, ahead.clip(max=self.usual.shape[1] - 1)]
        more = np.interp(ahead, HORIZONS, self.slopes) * (booked - self.totals[nights] + usual)
        return usual, (1 + more / (usual + 1)).clip(*_FACTORS)


def fit_pace(past: Stays, first: int, demand: DemandByDate, selling: Selling) -> PaceRegression:
    """A regression, over the past nights, of the errors in both parts.

    What is expected includes the deviation of all bookings, so these errors are the night's own.
    """
    covering, days = demand.covering(selling), selling.today
    asked = by_night(covering, demand.staying_lead)
    asked *= np.pad(demand.deviation, ((0, 0), (0, covering.shape[2])), "edge")
    asked[np.arange(len(asked))[:, None] - np.arange(asked.shape[1]) < selling.first_booked] = 0
    later = asked.cumsum(axis=1)
    usual, totals = later[:days, HORIZONS], later[:, -1]
    turned_away = (
        covering * (demand.refused / (demand.rooms * selling.scales[:, None] + 1e-9))[..., None]
    )
    unseen = np.zeros(len(asked))
    for offset, rooms in enumerate(turned_away.sum(axis=1).T):
        unseen[offset:] += rooms[: len(unseen) - offset]
    unseen, refused = np.split(unseen, [days])
    # The first nights of a history lack the guests who arrived before it.
    is_used = ~selling.is_closed[:days] & (np.arange(days) >= min(demand.lengths[-1], days // 4))
    stayed = past[past.stands]
    rows, nights = nights_of(stayed)
    rows, nights = (each[(first <= nights) & (nights < first + days)] for each in (rows, nights))
    places = (nights - first) * (len(HORIZONS) + 1) + np.searchsorted(
        HORIZONS, nights - stayed.booked[rows]
    )
    came = (
        np.bincount(places, stayed.rooms[rows], days * (len(HORIZONS) + 1))
        .reshape(days, -1)
        .cumsum(axis=1)
    )
    # What a full night turned away is put back, and was the last to come.
    late = came[:, :-1] + np.minimum(unseen[:, None], usual) - usual
    early = came[:, -1:] + unseen[:, None] - totals[:days, None] - late
    weights = (
        is_used
        * 0.5 ** ((days - np.arange(days)) / 365)
        * (1 - unseen / (totals[:days] + 1e-9)).clip(0) ** 4
    )
    spread = weights @ early**2
    slopes = (weights @ (early * late)) / (
        spread * (1 + _PRIOR_NIGHTS / (weights.sum() + 1e-9)) + 1e-9
    )
    variances = weights @ (late - slopes * early) ** 2 / (weights @ usual + 1e-9)
    return PaceRegression(later[days:], totals[days:] - refused, slopes.clip(-1, 3), variances)
