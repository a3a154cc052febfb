"""Plays both airlines' bookings, the spill between them, and their calls."""

import numpy as np
from numpy.random import Generator

from callrm.models.duopoly.market import DuopolyMarket
from callrm.models.duopoly.problem import DuopolyProblem
from callrm.models.duopoly.solver import DuopolyResult
from callrm.models.protocol import SimulatedBatch, Simulator, Takings
from callrm.probability import Floats


def simulator(problem: DuopolyProblem, result: DuopolyResult) -> Simulator:
    market, airlines = DuopolyMarket.of(problem), problem.airlines.values()
    capacity, share, low_fare, high_fare, recall_price = np.array(
        [(a.capacity, a.callable_share, a.low.fare, a.high.fare, a.recall_price) for a in airlines]
    ).T[:, :, None]
    mean, sd = np.array([*market.low, *market.high]).T[:, :, None]
    outcomes = np.array(list(result.chances))
    limits = np.array([result.plays[offers].limits for offers in result.chances])
    base_limits = np.array(list(result.base_limit.values()))[:, None]

    def earn(demand: Floats, limit: Floats, callable_share: Floats) -> tuple[Floats, Floats]:
        """Returns each airline's revenue and calls, a row for each."""
        sold = np.minimum(demand[:2], limit)
        if market.low_fare_spill:
            sold += np.minimum((demand[:2] - sold)[::-1], limit - sold)
        available = capacity - sold + callable_share * sold
        served = np.minimum(demand[2:], available)
        served += np.minimum((demand[2:] - served)[::-1], available - served)
        calls = np.maximum(sold + served - capacity, 0)
        return low_fare * sold + high_fare * served - recall_price * calls, calls

    def play(rng: Generator, size: int) -> SimulatedBatch:
        noise = rng.standard_normal((4, size))
        common = noise.mean(axis=0)
        scores = np.sqrt(1 - market.correlation) * (noise - common)
        scores += np.sqrt(max(1 + 3 * market.correlation, 0)) * common
        demand = np.maximum(mean + sd * scores, 0)
        played = (
            rng.choice(len(outcomes), size, p=list(result.chances.values()))
            if len(outcomes) > 1
            else [0]
        )
        revenue, calls = earn(demand, limits[played].T, share * outcomes[played].T)
        base_revenue, _ = earn(demand, base_limits, 0 * share)
        return SimulatedBatch(
            {
                name: Takings(result.revenue[name], revenue[index], base_revenue[index])
                for index, name in enumerate(problem.airlines)
            },
            {f"calls_{name}": calls[index] for index, name in enumerate(problem.airlines)},
        )

    return play
