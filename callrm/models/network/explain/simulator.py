"""The simulator that the runner sees."""

import numpy as np
from numpy.random import Generator

from callrm.models.network.booking.accounts import events
from callrm.models.network.booking.arrivals import batches
from callrm.models.network.booking.simulation import simulate
from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.solver import NetworkResult
from callrm.models.protocol import DEFAULT_SAMPLES, SimulatedBatch, Simulator, Takings
from callrm.progress import showing_steps, step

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

    def play(rng: Generator, size: int) -> SimulatedBatch:
        parts = []
        with showing_steps():
            for arrivals in batches(network, rng, size):
                settled = simulate(policy, arrivals)
                plain = settled if base is None or base is policy else simulate(base, arrivals)
                parts.append((settled.revenue, plain.revenue, *events(network, settled).values()))
                step(f"simulating: {sum(len(part[0]) for part in parts):,} of {size:,} samples")
        revenue, base_revenue, calls, moves = map(np.concatenate, zip(*parts, strict=True))
        takings = Takings(result.expected_revenue, revenue, base_revenue if base else None)
        return SimulatedBatch({"": takings}, {"calls": calls, "moves": moves})

    return play
