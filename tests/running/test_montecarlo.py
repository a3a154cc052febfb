import tracemalloc

import numpy as np
import pytest

import callrm
from callrm.models.protocol import SimulatedBatch, Takings
from callrm.running.histogram import Histogram
from callrm.running.montecarlo import BATCH, monte_carlo
from tests.helpers import STARTERS


def test_the_statistics_are_those_of_all_the_samples():
    seen = []

    def play(rng, size):
        seen.append(1e9 + rng.gamma(2, 100, (2, size)))
        return SimulatedBatch({"": Takings(1.0, *seen[-1])}, {"calls": np.full(size, 2)})

    row = monte_carlo(play, 2 * BATCH + 7, seed=5)
    revenue, base = np.hstack(seen)
    assert len(revenue) == row["samples"] == 2 * BATCH + 7
    error = revenue.std(ddof=1) / len(revenue) ** 0.5
    assert (row["mean_revenue"], row["std_error"]) == pytest.approx(
        (revenue.mean(), error), abs=1e-5
    )
    assert row["ci_high"] - row["ci_low"] == pytest.approx(2 * 1.96 * error, rel=1e-4)
    assert row["mean_gain"] == pytest.approx((revenue - base).mean())
    assert (row["loss_probability"], row["mean_calls"]) == ((revenue < base).mean(), 2)
    exact = np.quantile(revenue, [0.05, 0.5, 0.95], method="inverted_cdf")
    assert [row["p05"], row["p50"], row["p95"]] == pytest.approx(exact, abs=np.ptp(revenue) / 8000)


def test_the_histogram_grows_to_hold_late_outliers():
    histogram = Histogram()
    for values in (np.full(10, 5.0), np.full(10, -4e6), np.full(10, 9e6)):
        histogram.add(values)
    assert [histogram.percentile(share) for share in (0.1, 0.5, 0.9)] == [-4e6, 5, 9e6]


def test_flights_that_break_even_are_not_drawn_as_losses():
    histogram = Histogram(middle=0.0)
    histogram.add(np.array([-1e-3] * 10 + [0.0] * 80 + [1000.0] * 10))
    middles, shares = histogram.bars()
    assert shares[middles < 0].sum() == pytest.approx(0.1)


def test_memory_does_not_grow_with_the_samples():
    def peak(samples):
        tracemalloc.start()
        callrm.simulate(STARTERS["callable"], samples=samples)
        try:
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    peak(10)
    assert peak(60 * BATCH) < 1.1 * peak(3 * BATCH)


def test_a_run_depends_on_its_seed_alone():
    def means(seed, **overrides):
        return callrm.simulate(
            STARTERS["callable"], 1000, seed, overrides=overrides
        ).mean_revenue.tolist()

    assert means(1) == means(1, sweep={"capacity": [90, 100]})[1:] != means(2)
