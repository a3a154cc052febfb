"""Plays bookings, calls, shows and denied boardings, with the same customers for the base."""

import numpy as np
from numpy.random import Generator

from callrm.models.overbooking.problem import OverbookingProblem
from callrm.models.overbooking.shows import callables_kept, sort_holders
from callrm.models.overbooking.solver import OverbookingResult
from callrm.models.protocol import SimulatedBatch, Simulator, Takings


def simulator(problem: OverbookingProblem, result: OverbookingResult) -> Simulator:
    demand, holders = problem.counts(), sort_holders(problem, result.participation)
    fare, cost, capacity = problem.fare, problem.denied_boarding_cost, problem.capacity
    price = result.recall_price or 0.0
    keep = None
    if problem.calls == "in_advance" and result.participation:
        most = min(result.booking_limit, demand.reach())
        keep = callables_kept(problem, holders, price, most)

    def play(rng: Generator, size: int) -> SimulatedBatch:
        requests = demand.draw(rng, size)
        booked = np.minimum(requests, result.booking_limit)
        base_booked = np.minimum(requests, result.base_booking_limit)
        # Row 0 is the customers whom both policies accept, and row 1 those whom only one does.
        groups = np.array([np.minimum(booked, base_booked), abs(booked - base_booked)])
        granting = rng.binomial(groups, holders.participation)
        callable_shows = rng.binomial(granting, holders.callable_rate)
        standard_shows = rng.binomial(groups - granting, holders.standard_rate)
        own = 2 if result.booking_limit >= result.base_booking_limit else 1
        base_shows = (callable_shows + standard_shows)[: 3 - own].sum(axis=0)
        held, coming, standard = (
            counts[:own].sum(axis=0) for counts in (granting, callable_shows, standard_shows)
        )
        if problem.no_shows:
            away = problem.no_shows.counts().draw(rng, size)
            standard, base_shows = np.maximum(booked - away, 0), np.maximum(base_booked - away, 0)
        if keep is None:
            calls = np.clip(coming + standard - capacity, 0, coming)
            boarding = coming + standard - calls
        else:
            kept = np.minimum(held, keep.take(booked - held, mode="clip"))
            calls = held - kept
            boarding = standard + rng.hypergeometric(coming, held - coming, kept)
        denied = np.maximum(boarding - capacity, 0)
        revenue = fare * (boarding + calls) - price * calls - cost * denied
        base_revenue = fare * base_shows - cost * np.maximum(base_shows - capacity, 0)
        kept_fare = fare * (1 - problem.no_show_refund)
        revenue = revenue + kept_fare * (booked - boarding - calls)
        base_revenue = base_revenue + kept_fare * (base_booked - base_shows)
        if problem.cancellation_probability:
            cancelled = rng.random(size) < problem.cancellation_probability
            refunds = fare * booked - price * held - cost * (booked - held)
            revenue = np.where(cancelled, refunds, revenue)
            base_revenue = np.where(cancelled, (fare - cost) * base_booked, base_revenue)
        takings = Takings(result.expected_revenue, revenue, base_revenue)
        # Like the exact figures, these counts are those of a flight that operates.
        return SimulatedBatch({"": takings}, {"calls": calls, "denied": denied})

    return play
