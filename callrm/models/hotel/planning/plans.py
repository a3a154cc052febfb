"""What has been decided for a hotel, in a form that holds for any of its dates and books."""

import math
from typing import NamedTuple

from callrm.models.hotel.booking.policy import Policy, with_limit
from callrm.models.hotel.booking.simulation import hurdle_policy, offering
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.planning.rivals import best_without_offers
from callrm.models.hotel.settings import Effort
from callrm.models.shared.premiums import Premiums

_SMALL = 10_000
"""The most work in a sample for which a morning waits for the rivals. They win only where guests
are too few for the approximations in the hurdle rates."""


class Plan(NamedTuple):
    premiums: Premiums
    limit: float = math.inf
    """The `Policy.limit` of a rival that beats the hurdle rates."""

    def policy(self, hotel: Hotel) -> Policy:
        hurdles = offering(hurdle_policy(hotel), hotel, self.premiums)
        return hurdles if self.limit == math.inf else with_limit(hurdles, self.limit)


def daily_plan(problem: HotelProblem, effort: Effort) -> Plan:
    """Returns the plan that needs no search. It makes the offers whose premium is fixed."""
    plan = Plan({name: problem.fixed_premium(name) for name in problem.offers})
    if problem.asked_nights() > _SMALL:
        return plan
    hotel = Hotel.of(problem)
    policy = plan.policy(hotel)
    if hotel.work > _SMALL or policy.terms["share"].any():
        return plan
    return plan._replace(limit=best_without_offers(hotel, policy, effort).limit)
