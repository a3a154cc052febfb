"""The safety net: first come, first served and fixed overbooking limits, on the same draws."""

from collections.abc import Iterator

import numpy as np

from callrm.models.hotel.booking.estimates import RIVALS
from callrm.models.hotel.booking.played import run
from callrm.models.hotel.booking.policy import Policy, with_limit
from callrm.models.hotel.booking.requests import draw
from callrm.models.hotel.booking.simulation import simulate
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.settings import VAST, Effort
from callrm.models.shared.estimates import greatest_lead
from callrm.probability import Floats
from callrm.progress import step

_SHARES = np.array([0, 1 / 8, 1 / 4, 1 / 2, 1, 2])
"""The limits to try, as shares of the overbooking that would just make up for cancellations."""
_MOST_CANCELLED = 0.8
_FEWEST_SAMPLES = 4
_NEAR = 0.02
"""In a vast hotel, one sample shows which rivals are not within this share of the revenue."""
_EVIDENCE = 1
"""The lead that a rival needs, in standard errors. Little is lost if the two are equal."""


def overbooking_limits(hotel: Hotel) -> list[float]:
    """Returns the different limits worth trying, as multiples of the rooms, from 1."""
    asked = (hotel.means * hotel.to_come).sum(axis=0) + 1e-9
    cancelled = (np.diff(hotel.lead) * hotel.cancels[:, 1:]).sum(axis=1) @ asked / asked.sum()
    rooms, lost = max(hotel.rooms.max(), 1), min(cancelled, _MOST_CANCELLED)
    return [float(n / rooms) for n in np.unique(np.ceil(rooms * (1 + _SHARES * lost / (1 - lost))))]


def best_without_offers(hotel: Hotel, hurdles: Policy, effort: Effort) -> Policy:
    """Returns the hurdle rates, unless a rival earns more."""
    step("rivals of the hurdle rates")
    rng, most = np.random.default_rng(RIVALS), effort.samples(hotel.work)

    def leads(rivals: list[Policy], samples: int) -> Iterator[Floats]:
        for own, *others in simulate(hotel, [hurdles, *rivals], samples, rng):
            yield np.column_stack([each.revenue - own.revenue for each in others])

    rivals = [with_limit(hurdles, limit) for limit in overbooking_limits(hotel)]
    if hotel.work > VAST:
        rivals = list(_within_reach(hotel, hurdles, rivals, rng))
    lead = greatest_lead(rivals, leads, max(most // 64, min(_FEWEST_SAMPLES, most)), most)
    return rivals[lead.rival] if lead and lead.value > _EVIDENCE * lead.error else hurdles


def _within_reach(
    hotel: Hotel, hurdles: Policy, rivals: list[Policy], rng: np.random.Generator
) -> Iterator[Policy]:
    """Yields the rivals that come near the hurdle rates on one sample, by rising limit.

    It stops once a higher limit earns less, as the walks of those beyond take long to play.
    """
    sample, earlier = draw(hotel, rng, 1), -np.inf
    own = run(hurdles, sample).revenue[0]
    for rival in rivals:
        revenue = run(rival, sample).revenue[0]
        if revenue >= own - _NEAR * abs(own):
            yield rival
        elif revenue < earlier:
            return
        earlier = revenue
