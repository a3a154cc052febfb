"""The simulator that the runner sees."""

from collections.abc import Iterator

from numpy.random import Generator

from callrm.models.hotel.booking.simulation import simulate
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.settings import Effort
from callrm.models.hotel.solver import HotelResult
from callrm.models.protocol import Simulator
from callrm.models.shared.estimates import BatchPart, simulator_of

_USUAL = Effort(2e6, 40)


def usual_samples(problem: HotelProblem) -> int:
    """Returns a round number of samples that takes some seconds."""
    return int(float(f"{_USUAL.samples(Hotel.of(problem).work):.0e}"))


def simulator(problem: HotelProblem, result: HotelResult) -> Simulator:
    hotel, policy, base = result.workings.hotel, result.workings.policy, result.workings.base

    def parts(rng: Generator, size: int) -> Iterator[BatchPart]:
        for own, plain in simulate(hotel, [policy, base], size, rng):
            events = {"calls": own.total(own.called), "walks": own.total(own.bookings["walked"])}
            yield own.revenue, plain.revenue, events

    return simulator_of(result.expected_revenue, parts)
