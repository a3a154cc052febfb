"""The premium of each offer, chosen by simulation on draws of its own."""

import numpy as np

from callrm.models.hotel.booking.estimates import SEARCH
from callrm.models.hotel.booking.policy import Policy
from callrm.models.hotel.booking.simulation import offering, simulate
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.shared.premiums import Premiums, PremiumSearch, premiums_to_try
from callrm.probability import Floats

UNLESS_IT_LOSES = -2
"""The evidence that the search asks of an offer. Other draws then decide whether it is advised."""
_USEFUL_DISCOUNT = 0.3


def premium_search(hotel: Hotel, hurdles: Policy, samples: int) -> PremiumSearch:
    """Returns the search for the premiums that the scenario leaves open."""

    def earn(choices: list[Premiums]) -> list[Floats]:
        policies = [offering(hurdles, hotel, each) for each in choices]
        plays = simulate(hotel, policies, samples, SEARCH)
        return list(np.hstack([[each.revenue for each in played] for played in plays]))

    offers = hotel.problem.offers
    held = {name: hotel.problem.fixed_premium(name) for name in offers}
    return PremiumSearch(offers, held, {name: _grid(hotel, name) for name in offers}, earn)


def _grid(hotel: Hotel, name: str) -> list[float]:
    """Returns premiums up to where even a cheap night is better walked than called."""
    problem, asked = hotel.problem, hotel.means * hotel.to_come > 0
    asked &= [name in problem.offers_of(each) for each in hotel.segments]
    if not asked.any():
        return []
    if (offer := problem.offers[name]).any_of:
        return premiums_to_try(offer, max(_USEFUL_DISCOUNT, offer.premiums[:2][-1] / 2))
    cheap = (hotel.rates * np.exp(-hotel.rate_spreads))[asked].min()
    return premiums_to_try(offer, problem.walk_cost / max(cheap, 1e-9))
