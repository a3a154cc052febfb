"""Forecasts by date of a business that grows, shrinks or has had dead months."""

import numpy as np
import pandas as pd
import pytest

import callrm
from benchmarks.inns import Inn, dated, growing, stepping
from callrm.errors import noting_warnings

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


def shares_of_the_truth(level):
    """By quarter, the forecast demand for the low fare over the true one, and the warnings."""
    inn, rng, past = Inn(20, by_arrival=level), np.random.default_rng(0), np.arange(-1094, 1)
    sold = {f"{side}_bookings": rng.poisson(inn.demand(past)) for side in ("low", "high")}
    terms = {"capacity": 200, "low_fare": 80, "high_fare": 150}
    pd.DataFrame({"date": dated(past), **terms, **sold}).to_csv("history.csv", index=False)
    with noting_warnings() as said:
        means = callrm.fit(
            "history.csv", end="2027-02-25", overrides={"until": "2026-05-31"}
        ).estimates.low_mean.to_numpy()
    truth = inn.demand(np.arange(1, 271))
    return means.reshape(3, -1).sum(axis=1) / truth.reshape(3, -1).sum(axis=1), "\n".join(said)


@pytest.mark.parametrize("yearly", [0.8, 1.3])
def test_a_steady_trend_goes_on(yearly):
    shares, said = shares_of_the_truth(growing(yearly))
    assert shares[:2] == pytest.approx(1, abs=0.08) and "not used" not in said


def test_dead_months_neither_lower_the_next_year_nor_hide_its_season():
    shares, said = shares_of_the_truth(stepping(-364, -120, 0.15))
    assert shares == pytest.approx(1, abs=0.08) and "sales fell to under half" in said


def test_a_slump_that_is_not_over_is_followed():
    shares, _ = shares_of_the_truth(stepping(-150, 400, 0.3))
    assert shares[0] == pytest.approx(1, abs=0.3)
