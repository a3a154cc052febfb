"""What the rooms already booked for a night say about those to come, and how uncertain that is."""

from typing import NamedTuple

import numpy as np

from callrm.estimation.hotel.demand import DemandByDate
from callrm.estimation.hotel.openness import nights_of
from callrm.estimation.hotel.segments import LONGEST_LEAD
from callrm.estimation.hotel.stays import Stays
from callrm.probability import Floats, Integers

HORIZONS = np.array([0, 3, 7, 14, 28, 56, 112, 224, LONGEST_LEAD])
"""In days before a night. What lies between them is interpolated."""
_FACTORS = 0.3, 2.0
_PRIOR_NIGHTS = 30


class PaceRegression(NamedTuple):
    usual: Floats
    """At [night, horizon], the rooms that would stay and are usually still to come that morning."""
    totals: Floats
    """By night, with those booked earlier."""
    slopes: Floats
    """By horizon, the rooms more to come for each room more that is booked."""
    variances: Floats
    """By horizon, that of the rooms to come, over their mean."""

    def to_come(self, nights: Integers, ahead: Integers, booked: Floats) -> tuple[Floats, Floats]:
        """The usual rooms to come, and the factor on them, given those `booked` that will stay."""
        place = np.interp(ahead, HORIZONS, np.arange(len(HORIZONS)))
        low = place.astype(int).clip(max=len(HORIZONS) - 2)
        usual = self.usual[nights, low] + (place - low) * np.diff(self.usual)[nights, low]
        more = np.interp(ahead, HORIZONS, self.slopes) * (booked - self.totals[nights] + usual)
        return usual, (1 + more / (usual + 1)).clip(*_FACTORS)


def fit_pace(
    past: Stays, first: int, demand: DemandByDate, keeps: Floats, is_used: Floats
) -> PaceRegression:
    """A regression, over the past nights that are used, of the errors in both parts."""
    covering, days = demand.covering(), len(is_used)
    later = (demand.lead * keeps).cumsum(axis=1)
    later /= later[:, -1:]
    usual, totals = np.zeros((len(covering), len(HORIZONS))), np.zeros(len(covering))
    unseen = np.zeros(days)
    for offset in range(min(covering.shape[2], days)):
        own = covering[: len(covering) - offset, :, offset]
        usual[offset:] += own @ (later[:, (HORIZONS - offset).clip(0)] * (offset <= HORIZONS))
        totals[offset:] += own.sum(axis=1)
        unseen[offset:] += (own[: days - offset] * (1 - demand.exposure[: days - offset])).sum(
            axis=1
        )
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
    late = came[:, :-1] + np.minimum(unseen[:, None], usual[:days]) - usual[:days]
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
    variances = weights @ (late - slopes * early) ** 2 / (weights @ usual[:days] + 1e-9)
    return PaceRegression(usual, totals, slopes.clip(-1, 3), variances)
