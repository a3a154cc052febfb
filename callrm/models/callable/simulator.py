"""Plays the booking process: low fares, early high fares, calls, then walk-ups."""

import numpy as np
from numpy.random import Generator

from callrm.models.callable.flight import Flight
from callrm.models.callable.menu import CLOSE, NO_OFFER, Rule
from callrm.models.callable.problem import CallableProblem
from callrm.models.callable.solver import CallableResult, chosen_curve
from callrm.models.protocol import SimulatedBatch, Simulator, Takings
from callrm.probability import Integers
from callrm.probability.counts import draw_together


def simulator(problem: CallableProblem, result: CallableResult) -> Simulator:
    flight = Flight(problem)
    offer = chosen_curve(flight, result)
    capacity, walk_up_share = problem.capacity, problem.high.walk_up_share
    prices = problem.low.menu or [offer.price]
    seats_wanted = [flight.deadline.seats_wanted(price / flight.high_fare) for price in prices]

    def sell(rng: Generator, requests: Integers) -> tuple[Integers, Integers]:
        """Returns the low-fare tickets sold, and the callables at [price, departure]."""
        fixed = result.moving.fixed if result.moving else result
        sold = np.minimum(requests, fixed.limit)
        callables = rng.binomial(sold, fixed.participation)
        if not result.moving:
            return sold, callables[None]
        # A rule draws apart, so that its flights have the demand of the fixed policy's flights.
        shares = [flight.buyers.uptake(price, 0.0).participation for price in prices]
        return _one_by_one(result.moving.rule, shares, requests, rng.spawn(1)[0])

    def play(rng: Generator, size: int) -> SimulatedBatch:
        if flight.pairs:
            low, high = flight.pairs.draw(rng, size, capacity)
            usual_low = low
        else:
            usual_low, low = draw_together(flight.low_demand, offer.uptake.demand, rng, size)
            high = flight.high_demand.draw(rng, size)
        sold, callables = sell(rng, low)
        early = high - rng.binomial(high, walk_up_share) if walk_up_share else high
        free, calls = capacity - sold, np.zeros(size, int)
        revenue = flight.low_fare * sold - flight.discount * callables.sum(axis=0)
        for price, wanted, held in zip(prices, seats_wanted, callables, strict=True):
            called = np.clip(wanted[np.minimum(early, capacity)] - free - calls, 0, held)
            revenue, calls = revenue - price * called, calls + called
        revenue += flight.high_fare * np.minimum(high, free + calls)

        base_sold = np.minimum(usual_low, result.base_booking_limit)
        base_high = np.minimum(high, capacity - base_sold)
        base_revenue = flight.low_fare * base_sold + flight.high_fare * base_high
        takings = Takings(result.expected_revenue, revenue, base_revenue)
        return SimulatedBatch({"": takings}, {"calls": calls})

    return play


def _one_by_one(
    rule: Rule, shares: list[float], requests: Integers, rng: Generator
) -> tuple[Integers, Integers]:
    """Returns the tickets and callables sold when each buyer gets the offer that the rule picks."""
    sold, callables = np.zeros_like(requests), np.zeros((len(shares), len(requests)), int)
    selling, turn = np.arange(len(requests)), 0
    while len(selling := selling[requests[selling] > turn]):
        actions = rule.at(turn, callables[:, selling])
        selling, offered = selling[actions != CLOSE], actions[actions != CLOSE]
        accepts = (offered != NO_OFFER) & (rng.random(len(selling)) < np.take(shares, offered))
        callables[offered[accepts], selling[accepts]] += 1
        sold[selling] = turn = turn + 1
    return sold, callables
