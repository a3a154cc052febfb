"""The two-by-two game of whether to offer callables."""

import math
from collections.abc import Mapping

from callrm.models.duopoly.game import Play
from callrm.models.duopoly.problem import ALL_OFFERS, Offers
from callrm.probability.search import improves

Plays = Mapping[Offers, Play]


def switched(offers: Offers, airline: int) -> Offers:
    """Returns the offers with one airline's choice reversed."""
    return (offers[0], not offers[1]) if airline else (not offers[0], offers[1])


def pure_equilibria(plays: Plays) -> list[Offers]:
    """Returns the offers from which neither airline gains strictly more by switching."""
    return [
        offers
        for offers in ALL_OFFERS
        if not any(
            improves(
                plays[switched(offers, airline)].revenues[airline], plays[offers].revenues[airline]
            )
            for airline in (0, 1)
        )
    ]


def mixed_equilibrium(plays: Plays) -> dict[Offers, float]:
    """Returns the chance of each outcome when each airline leaves the other indifferent."""

    def offer_chance(airline: int) -> float:
        rival, both = 1 - airline, (True, True)
        alone = switched(both, airline)
        with_it, without_it = (
            plays[offers].revenues[rival] - plays[switched(offers, rival)].revenues[rival]
            for offers in (both, alone)
        )
        return without_it / (without_it - with_it)

    chances = offer_chance(0), offer_chance(1)
    return {
        offers: math.prod(p if offer else 1 - p for p, offer in zip(chances, offers, strict=True))
        for offers in ALL_OFFERS
    }
