"""Upper bounds."""

import numpy as np
import pytest
import yaml
from scipy import stats

import callrm
from benchmarks.small_networks import parallel_flights, small_network, tangled_network, tiny_network
from callrm.models.network.planning.bounds import bounds, hindsight_bound
from callrm.models.network.planning.exact import solve_exactly
from callrm.models.network.planning.lagrangian import _relaxed_value, lagrangian_bound
from callrm.models.network.planning.linear import DeterministicProgram
from callrm.models.network.settings import Settings
from tests.helpers import STARTERS, poisson
from tests.models.network.cases import FEW, HARD, advised, arrays, one_night

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


@pytest.mark.parametrize("seed", [0, 1, 6, 12])
@pytest.mark.parametrize("steps", [None, 120])
def test_the_lagrangian_bound_lies_between_the_optimum_and_the_linear_program(seed, steps):
    plain = arrays(small_network(seed), {"steps": steps}).base()
    if not plain.catalogue.is_rigid[plain.kinds_on_sale].all():
        assert lagrangian_bound(plain, DeterministicProgram(plain).today.prices) == np.inf
        return
    bound, prices, _ = DeterministicProgram(plain).today
    optimum = solve_exactly(plain).revenue
    assert optimum <= lagrangian_bound(plain, prices) < min(1.04 * optimum, bound)


def test_the_lagrangian_kernel_against_the_plain_recursion():
    rng, seats = np.random.default_rng(0), 4
    splits, chances = rng.uniform(50, 200, (5, 3)), rng.uniform(0, 0.3, (5, 3))
    stage_of, accepting = np.array([0, 0, 1, 2, 2, 2, 3, 4]), np.zeros((5, 3))

    def plain(splits):
        values = np.zeros(seats + 1)
        for stage in stage_of[::-1]:
            values[1:] += np.maximum(splits[stage] - np.diff(values)[:, None], 0) @ chances[stage]
        return values[-1]

    shape, work = (np.array([0, 3]), np.array([seats])), np.zeros((12, seats + 2))
    value = _relaxed_value(splits, chances, *shape, stage_of, work, accepting)
    assert value == pytest.approx(plain(splits))
    # A product's chance of being accepted is the slope in its split.
    slopes = [(plain(splits + 1e-6 * each.reshape(5, 3)) - value) / 1e-6 for each in np.eye(15)]
    assert (accepting * chances).ravel() == pytest.approx(slopes, abs=1e-5)


def test_hindsight_on_the_starter():
    """The reference, 24,773 with a standard error of 19, is from a separate program."""
    given = arrays(yaml.safe_load(STARTERS["network"].read_text()))
    found = bounds(DeterministicProgram(given, for_bounds=True))
    assert abs(found.hindsight.value - 24_773) < 3 * np.hypot(19, found.hindsight.error) < 100
    assert found.hindsight.value < found.upper < 24_900 < found.lp == pytest.approx(25_820)


def test_hindsight_on_one_flight_is_the_best_use_of_each_pair_of_totals():
    low, high = np.ogrid[:90, :60]
    best = 150 * np.minimum(high, 20) + 100 * np.minimum(low, np.maximum(20 - high, 0))
    exact = (stats.poisson.pmf(low, 16) * stats.poisson.pmf(high, 8) * best).sum()
    given = arrays(one_night({"demand": poisson(16)}, {"demand": poisson(8)}))
    found = hindsight_bound(DeterministicProgram(given), 1500)
    assert abs(found.value - exact) < 4 * found.error < 20


@pytest.mark.parametrize("family", [tangled_network, tiny_network, parallel_flights])
@pytest.mark.parametrize("seed", range(20, 24))
def test_no_bound_is_below_the_optimum(family, seed):
    settings = Settings(hindsight_work=2e5)
    given = arrays(family(seed), settings=settings)
    assert (
        bounds(DeterministicProgram(given, for_bounds=True)).upper >= solve_exactly(given).revenue
    )


@pytest.mark.usefixtures("few_samples")
def test_the_bounds_hold_for_a_seller_who_learns_the_mix_of_markets():
    def learner(product, state):
        return product == "high" or state.requests["business"] <= state.requests["leisure"]

    row = callrm.compare(HARD["bound-learning"], learner, 80).iloc[0]
    assert row.difference > 4 * row.difference_error
    result, _, warnings = advised("bound-learning", settings=FEW)
    assert min(result.lp_bound, result.upper_bound, result.hindsight_bound) > row.mean_revenue
    assert "may be more than 1% from the optimum" in warnings
