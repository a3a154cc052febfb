"""The exact program, against references and brute force."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from callrm.models.network import solve
from callrm.models.network.planning.exact import solve_exactly
from callrm.models.network.planning.lagrangian import lagrangian_bound
from callrm.models.network.planning.linear import DeterministicProgram
from callrm.models.network.planning.methods import Method
from callrm.models.network.settings import Settings
from tests.helpers import simulation_agrees
from tests.models.network.brute_force import brute_force, tiny
from tests.models.network.cases import FEW, advised, arrays, network

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


@pytest.mark.parametrize(
    ("name", "overrides", "optimum", "base", "bound"),
    [
        ("flexible", {}, 4149.47, 3704.19, 4590),
        ("flexible", {"assign": "at_booking"}, 4065.07, 3704.19, 4590),
        ("hub", {}, 3051.92, 2925.46, 3485),
        ("move", {}, 3601.22, 3445.79, 4000),
        ("upgrade", {}, 3285.39, 3181.78, 3520),
        ("connections", {}, 2675.47, 2608.61, 3150),
        ("one-flight", {}, 4143.72, 3988.91, 4400),
        ("one-flight", {"policy": None}, 4147.43, 3988.91, 4400),
        ("choice", {}, 4139.42, 3960.52, 4577.21),
        ("parallel-flights", {}, 56_542.80, 56_542.80, 56_884.13),
    ],
)
@pytest.mark.usefixtures("few_samples")
def test_the_reference_values(name, overrides, optimum, base, bound):
    """They come from a separately written dynamic program, and are good to 0.02."""
    result, _ = simulation_agrees(network(name, overrides | {"method": "exact"}), 5000)
    found = result.expected_revenue, result.base_revenue, result.lp_bound, result.upper_bound
    assert found == pytest.approx((optimum, base, bound, optimum), abs=0.02)
    assert (result.revenue_error, result.gain_error, result.gap_pct) == (0, 0, 0)
    if "policy" in overrides:
        assert result.premium["buyback"] == pytest.approx(0.480, abs=0.002)


@settings(max_examples=60)
@given(tiny)
def test_the_exact_program_is_the_definition_and_the_bounds_lie_above_it(scenario):
    given = arrays(scenario)
    optimum = brute_force(scenario)
    assert solve_exactly(given).revenue == pytest.approx(optimum, abs=1e-7)
    bound, prices, _ = DeterministicProgram(given).today
    assert min(bound, lagrangian_bound(given, prices)) >= optimum - 1e-6


@settings(max_examples=8)
@given(tiny, st.sampled_from(["decomposition", "lp"]))
def test_no_simulated_mean_exceeds_the_optimum(scenario, method):
    budgets = replace(FEW, least_work=1e5, gain_work=1e5, most_work=1e5)
    result = solve(network(scenario, {"method": method}), budgets)
    assert (
        result.expected_revenue - 4 * result.revenue_error - 1e-6
        <= brute_force(scenario)
        <= result.upper_bound + 1e-6
    )


def test_a_small_network_is_solved_exactly_unless_a_method_is_named():
    result, advice, warnings = advised("wide-fares")
    assert (result.gain, result.base_revenue) == pytest.approx((1.83, 942.85), abs=0.005)
    assert (result.method, result.gain_error, warnings) == ("exact", 0, "")
    assert "small enough to be solved exactly" in advice
    assert Method(arrays("wide-fares"), "decomposition").name == "decomposition"
    for large in (arrays("learning-base"), arrays("hub", {"resources.A.capacity": 900})):
        assert Method(large, "auto").name == "decomposition"


def test_where_only_one_solve_is_quick_the_premium_is_found_by_simulation():
    budgets = replace(FEW, quick_work=5e6)
    result, advice, _ = advised("one-flight", {"policy": None}, budgets)
    assert (result.method, "chosen by simulation" in advice) == ("exact", True)
    assert 4147.43 - 2 < result.expected_revenue < 4147.44


def test_resources_without_seats_take_no_room():
    two = {f"resources.R{n}": None for n in range(2, 70)}
    assert solve(network("70-resources")).columns() == solve(network("70-resources", two)).columns()


def test_the_tables_stages_need_not_divide_the_steps():
    full = solve_exactly(arrays("prime-steps"))
    budgets = Settings(most_values=100 * len(full.values.after))
    coarse, times = solve_exactly(arrays("prime-steps", settings=budgets)), np.linspace(0, 0.9, 10)
    assert (coarse.values.stages, coarse.revenue) == (100, full.revenue)
    assert coarse.price_curves(0, times) == pytest.approx(full.price_curves(0, times), abs=0.5)
