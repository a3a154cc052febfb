"""The callable model: one solve, the whole process, a stadium and simulation."""

import sys

import numpy as np
from scipy import optimize, stats

from benchmarks import harness
from callrm.models.callable import MODEL, solve
from callrm.running.montecarlo import BATCH, monte_carlo

STADIUM = (
    "capacity=50000",
    "low.demand={market_size: 100000, beta: 1000}",
    "high.demand={market_size: 50000, beta: 5000}",
)
SAMPLES = 60 * BATCH


def paper_search() -> tuple[int, float, float]:
    """Section 3.5 for the starter: solve (12) at each limit from Littlewood's; keep the best."""
    seats, low_fare, high_fare = 100, 150, 300
    low, high = stats.nbinom(100 / 2, 1 / 3), stats.nbinom(50 / 10, 1 / 11)
    requests = np.arange(seats + 1)
    high_chances = np.append(high.pmf(requests[:-1]), high.sf(seats - 1))

    def best_at(limit: int) -> tuple[float, int, float]:
        sold = requests[: limit + 1, None]
        chances = np.append(low.pmf(requests[:limit]), low.sf(limit - 1))[:, None] * high_chances
        excess = np.maximum(sold + requests - seats, 0)

        def calls(share: float) -> tuple[float, float]:
            """Lemma 1: the expected calls, and their derivative in the participation."""
            slope = sold * stats.binom.cdf(excess - 1, np.maximum(sold - 1, 0), share)
            mean = share * slope + excess * stats.binom.sf(excess, sold, share)
            return (chances * mean).sum(), (chances * slope).sum()

        def condition(share: float) -> float:
            mean, slope = calls(share)
            return 150 * mean - (high_fare - 150 - 150 * share) * slope

        share = optimize.brentq(condition, 0, 1, xtol=1e-6)
        plain = (chances * (low_fare * sold + high_fare * np.minimum(seats - sold, requests))).sum()
        price = 150 + 150 * share
        return plain + (high_fare - price) * calls(share)[0], limit, price

    littlewood = next(a for a in requests if high_fare * high.sf(seats - a - 1) > low_fare)
    revenue, limit, price = max(map(best_at, range(littlewood, seats + 1)))
    return limit, price, revenue


def run() -> list[bool]:
    problem = harness.problem("callable")
    result = solve(problem)
    assert np.allclose(
        paper_search(), (result.booking_limit, result.recall_price, result.expected_revenue)
    )
    ours, theirs = harness.seconds(lambda: solve(problem), 50), harness.seconds(paper_search, 3)
    imports = harness.process([sys.executable, "-c", "import numpy, scipy.special, pandas"])
    small, stadium = harness.optimize("callable"), harness.optimize("callable", *STADIUM)

    def draw() -> None:
        rng = np.random.default_rng(0)
        for _ in range(SAMPLES // BATCH):
            sold = np.minimum(rng.negative_binomial(100 / 2, 1 / 3, BATCH), result.booking_limit)
            rng.negative_binomial(50 / 10, 1 / 11, BATCH)
            rng.binomial(sold, result.participation)

    simulated = harness.seconds(lambda: monte_carlo(MODEL.simulator(problem, result), SAMPLES, 0))
    return [
        harness.faster("Table 1 row, against the paper's search in scipy.stats", ours, theirs, 50),
        harness.within(
            "Process, against importing numpy, scipy.special, pandas",
            small.seconds,
            imports.seconds,
            1.5,
        ),
        harness.within(
            "50,000 seats, against the 100-seat process", stadium.seconds, small.seconds, 3
        ),
        harness.memory("50,000 seats", stadium, 500),
        harness.within(
            "Simulation, against drawing its random numbers", simulated, harness.seconds(draw), 2.5
        ),
    ]
