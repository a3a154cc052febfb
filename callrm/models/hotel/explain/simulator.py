"""The simulator that the runner sees."""

import numpy as np
from numpy.random import Generator

from callrm.models.hotel.booking.simulation import simulate
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.settings import Settings
from callrm.models.hotel.solver import HotelResult
from callrm.models.protocol import SimulatedBatch, Simulator, Takings
from callrm.progress import showing_steps


def usual_samples(problem: HotelProblem) -> int:
    """A round number that takes some seconds."""
    return int(float(f"{Settings.in_use.simulate.samples(Hotel.of(problem).work):.0e}"))


def simulator(problem: HotelProblem, result: HotelResult) -> Simulator:
    hotel, policy, base, _ = result.workings

    def play(rng: Generator, size: int) -> SimulatedBatch:
        with showing_steps():
            parts = [
                (own.revenue, plain.revenue, own.total(own.called), own.total(own.fates["walked"]))
                for own, plain in simulate(hotel, [policy, base], size, rng)
            ]
        revenue, base_revenue, calls, walks = map(np.concatenate, zip(*parts, strict=True))
        takings = Takings(result.expected_revenue, revenue, base_revenue)
        return SimulatedBatch({"": takings}, {"calls": calls, "walks": walks})

    return play
