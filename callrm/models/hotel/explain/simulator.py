"""The simulator that the runner sees."""

from numpy.random import Generator

from callrm.models.hotel.booking.simulation import simulate
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.settings import Effort
from callrm.models.hotel.solver import HotelResult
from callrm.models.protocol import SimulatedBatch, Simulator
from callrm.models.shared.estimates import simulated_batch
from callrm.progress import showing_steps

_USUAL = Effort(2e6, 40)


def usual_samples(problem: HotelProblem) -> int:
    """Returns a round number of samples that takes some seconds."""
    return int(float(f"{_USUAL.samples(Hotel.of(problem).work):.0e}"))


def simulator(problem: HotelProblem, result: HotelResult) -> Simulator:
    hotel, policy, base = result.workings.hotel, result.workings.policy, result.workings.base

    def play(rng: Generator, size: int) -> SimulatedBatch:
        parts = (
            (
                own.revenue,
                plain.revenue,
                {"calls": own.total(own.called), "walks": own.total(own.bookings["walked"])},
            )
            for own, plain in simulate(hotel, [policy, base], size, rng)
        )
        with showing_steps():
            return simulated_batch(result.expected_revenue, parts)

    return play
