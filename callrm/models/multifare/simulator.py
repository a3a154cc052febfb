"""Plays the classes in their order, each against its protection level, and then the calls."""

import numpy as np
from numpy.random import Generator

from callrm.models.multifare.problem import MultifareProblem
from callrm.models.multifare.solver import MultifareResult
from callrm.models.protocol import SimulatedBatch, Simulator, Takings


def simulator(problem: MultifareProblem, result: MultifareResult) -> Simulator:
    first, *later = problem.in_order
    demands = {each.name: each.counts() for each in problem.in_order}

    def play(rng: Generator, size: int) -> SimulatedBatch:
        requests = demands[first.name].draw(rng, size)
        sold = np.minimum(requests, result.booking_limit)
        base_sold = np.minimum(requests, result.base_booking_limit)
        callables = rng.binomial(sold, result.participation)
        revenue, base_revenue = first.fare * sold, first.fare * base_sold
        for each in later:
            requests = demands[each.name].draw(rng, size)
            left = problem.capacity + callables - sold
            kept = result.protection_by_callables[each.name].at(callables, left)
            accepted = np.clip(left - kept, 0, requests)
            base_room = problem.capacity - base_sold - result.base_protection[each.name]
            base_accepted = np.clip(base_room, 0, requests)
            sold, base_sold = sold + accepted, base_sold + base_accepted
            revenue += each.fare * accepted
            base_revenue += each.fare * base_accepted
        calls = np.maximum(sold - problem.capacity, 0)
        revenue -= (result.recall_price or 0.0) * calls
        takings = Takings(result.expected_revenue, revenue, base_revenue)
        return SimulatedBatch({"": takings}, {"calls": calls})

    return play
