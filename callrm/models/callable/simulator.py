"""Plays the booking process: low fares, early high fares, calls, then walk-ups."""

import numpy as np
from numpy.random import Generator

from callrm.models.callable.flight import Flight
from callrm.models.callable.problem import CallableProblem
from callrm.models.callable.solver import CallableResult, chosen_curve
from callrm.models.protocol import SimulatedBatch, Simulator, Takings
from callrm.probability.counts import draw_together


def simulator(problem: CallableProblem, result: CallableResult) -> Simulator:
    flight = Flight(problem)
    offer = chosen_curve(flight, result)
    capacity, walk_up_share = problem.capacity, problem.high.walk_up_share
    seats_wanted = flight.deadline.seats_wanted(offer.price / flight.high_fare)

    def play(rng: Generator, size: int) -> SimulatedBatch:
        if flight.pairs:
            low, high = flight.pairs.draw(rng, size, capacity)
            usual_low = low
        else:
            usual_low, low = draw_together(flight.low_demand, offer.uptake.demand, rng, size)
            high = flight.high_demand.draw(rng, size)
        sold = np.minimum(low, result.booking_limit)
        callables = rng.binomial(sold, result.participation)
        free = capacity - sold
        wanted = high
        if walk_up_share:
            early = high - rng.binomial(high, walk_up_share)
            wanted = seats_wanted[np.minimum(early, capacity)]
        calls = np.clip(wanted - free, 0, callables)
        revenue = flight.low_fare * sold + flight.high_fare * np.minimum(high, free + calls)
        revenue -= offer.price * calls + flight.discount * callables

        base_sold = np.minimum(usual_low, result.base_booking_limit)
        base_high = np.minimum(high, capacity - base_sold)
        base_revenue = flight.low_fare * base_sold + flight.high_fare * base_high
        takings = Takings(result.expected_revenue, revenue, base_revenue)
        return SimulatedBatch({"": takings}, {"calls": calls})

    return play
