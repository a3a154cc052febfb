"""The simulator that the runner sees."""

from collections.abc import Iterator

from numpy.random import Generator

from callrm.models.network.booking.accounts import events
from callrm.models.network.booking.arrivals import batches
from callrm.models.network.booking.simulation import simulate
from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.solver import NetworkResult
from callrm.models.protocol import DEFAULT_SAMPLES, Simulator
from callrm.models.shared.estimates import BatchPart, simulator_of
from callrm.progress import step

_REQUESTS = 3_000_000
_FEWEST_SAMPLES = 200


def usual_samples(problem: NetworkProblem) -> int:
    """A round number that takes a few seconds."""
    requests = problem.requests_by_period().sum() * (10 if problem.method == "lp" else 1)
    return min(
        max(int(float(f"{_REQUESTS / (requests + 1):.0e}")), _FEWEST_SAMPLES), DEFAULT_SAMPLES
    )


def simulator(problem: NetworkProblem, result: NetworkResult) -> Simulator:
    policy, base = result.workings.policy, result.workings.base
    network = policy.network

    def parts(rng: Generator, size: int) -> Iterator[BatchPart]:
        done = 0
        for arrivals in batches(network, rng, size):
            settled = simulate(policy, arrivals)
            plain = settled if base is None or base is policy else simulate(base, arrivals)
            yield settled.revenue, plain.revenue if base else None, events(network, settled)
            done += len(settled.revenue)
            step(f"simulating: {done:,} of {size:,} samples")

    return simulator_of(result.expected_revenue, parts)
