import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from callrm.probability import search
from callrm.probability.binomial import binomial_average, binomial_pmf, binomial_table
from callrm.probability.convolution import convolution


@pytest.mark.parametrize("size", [1, 40, 256, 257, 700])
@pytest.mark.parametrize("length", [1, 30, 800])
def test_a_convolution_is_numpys_for_short_and_for_long_rows(size, length):
    rng = np.random.default_rng(size)
    rows, chances = rng.normal(size=(3, size)), rng.dirichlet(np.ones(length))
    plain = np.array([np.convolve(row, chances)[:size] for row in rows])
    assert convolution(chances, size)(rows) == pytest.approx(plain, abs=1e-13)


@pytest.mark.parametrize("size", [1, 64, 65, 300, 50_000])
@pytest.mark.parametrize("chance", [0, 1e-9, 0.37, 0.999, 1])
def test_binomial_average(size, chance):
    values = np.random.default_rng(size).random(size)
    averages = binomial_average(values, chance)
    for trials in {0, size // 3, size // 2, size - 1}:
        exact = stats.binom.pmf(np.arange(size), trials, chance) @ values
        assert averages[trials] == pytest.approx(exact, abs=1e-10)


@pytest.mark.parametrize("chance", [0, 0.2, 1])
def test_binomial_tables(chance):
    trials, successes = np.ogrid[:40, :40]
    exact = stats.binom.pmf(successes, trials, chance)
    assert binomial_table(39, chance) == pytest.approx(exact, abs=1e-13)
    assert binomial_pmf(successes, trials, chance) == pytest.approx(exact, abs=1e-13)


@given(
    st.floats(-1, 11),
    st.sampled_from([abs, lambda x: x * x, math.cosh, lambda x: x * x + 9 * max(x, 0)]),
)
def test_maximize_finds_a_peak_or_an_end(peak, loss):
    found = search.maximize(lambda x: -loss(x - peak), search.make_grid(0, 10))
    assert found == pytest.approx(min(max(peak, 0), 10), abs=1e-4)


def test_maximize_prefers_a_narrow_higher_peak_at_a_kink():
    grid = search.make_grid(0, 10, kinks=[7.01, 7.02, 7.03])
    assert search.maximize(lambda x: max(1 - (x - 2) ** 2, 2 - 300 * abs(x - 7.02)), grid) == 7.02


def test_best_policy_walks_across_scallops():
    def revenue(limit, price):
        return -((price - limit) ** 2) - 0.001 * (limit - 36) ** 2

    def best_limit(price):
        return max(range(101), key=lambda limit: revenue(limit, price))

    limit, price = search.best_policy(revenue, best_limit, search.make_grid(0, 100), 100)
    assert (limit, price) == (36, pytest.approx(36, abs=1e-3))


def test_a_seat_opens_unless_its_margin_is_negative():
    assert search.seats_to_open(np.array([3, 0, -1e-15, -1, 2]), 100) == 3
    margins = np.array([1.0, -1, 5, -1])
    assert search.best_of_limits(margins, np.append(0, margins.cumsum()), 1) == 3


def test_find_root():
    assert search.find_root(lambda x: math.exp(x) - 1000, 0, 50) == pytest.approx(
        math.log(1000), rel=1e-12
    )
