"""Dependent demand in `callable`, and dependent willingness to pay in `flexible`."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from callrm.models import flexible
from callrm.models.callable import CallableProblem, solve
from tests.helpers import binomial, faults, problem, simulation_agrees

MEANS = {"low.demand": {"mean": 60, "beta": 4}, "high.demand.mean": 50}


def observed(low, high, capacity=100, **keys):
    return CallableProblem(
        capacity=capacity,
        low={"fare": 150, "participation": [[150, 0], [300, 1]]},
        high={"fare": 300},
        joint_demand={"low": low, "high": high},
        **keys,
    )


def figures(result):
    policy = result.booking_limit, result.recall_price, result.expected_revenue
    return *policy, result.base_revenue


def test_the_reference_values():
    result, _ = simulation_agrees(problem("callable", MEANS | {"correlation": 0.6}))
    assert figures(result) == pytest.approx((53, 208.28, 19928.64, 19408.89), abs=0.006)
    assert result.base_booking_limit == 48
    result, _ = simulation_agrees(observed([40, 55, 70, 85, 90, 65], [20, 35, 45, 70, 40, 80]))
    assert figures(result) == pytest.approx((55, 216.59, 20037.27, 19375), abs=0.006)


@pytest.mark.parametrize("correlation", [-1, -0.5, 1])
def test_any_correlation_is_simulated(correlation):
    assert simulation_agrees(problem("callable", MEANS | {"correlation": correlation}))[0].gain >= 0


def test_a_faint_correlation_is_independence():
    faint, none = (solve(problem("callable", {"correlation": each})) for each in (1e-9, 0))
    assert figures(faint) == pytest.approx(figures(none), abs=1e-3)


@given(st.lists(st.tuples(st.integers(0, 8), st.integers(0, 8)), min_size=1, max_size=4))
def test_no_enumerated_policy_beats_the_best(pairs):
    def revenue(limit, price):
        total = 0
        for low, high in pairs:
            sold = min(low, limit)
            for held, chance in binomial(sold, price / 150 - 1):
                calls = min(max(sold + high - 6, 0), held)
                total += chance * (150 * sold + 300 * min(high, 6 - sold + held) - price * calls)
        return total / len(pairs)

    result = solve(observed(*zip(*pairs, strict=True), capacity=6))
    earned = revenue(result.booking_limit, result.recall_price or 150)
    assert result.expected_revenue == pytest.approx(earned)
    assert result.base_revenue == pytest.approx(max(revenue(limit, 150) for limit in range(7)))
    assert all(revenue(a, p) <= earned + 1e-6 for a in range(7) for p in range(150, 301, 25))


@pytest.mark.parametrize(
    ("key", "value"), [("high.walk_up_share", 0.2), ("offer", {"perceived_call_probability": 0.1})]
)
def test_what_is_not_solved_is_refused_by_name(key, value):
    (fault,) = faults("callable", {"correlation": 0.3, key: value})
    assert f"{key}: cannot be combined with correlation" in fault


def test_correlated_willingness_to_pay():
    given = problem("flexible-choice", {"choice.correlation": 0.7, "flexible.fare": 120})
    result, _ = simulation_agrees(given)
    demands = [result.columns()[f"demand_{name}"] for name in ("A", "B", "flexible")]
    found = [*demands, result.expected_revenue, result.base_revenue]
    assert found == pytest.approx([31.10, 5.90, 83.02, 31902.66, 26169.41], abs=0.006)
    apart = flexible.solve(problem("flexible-choice", {"flexible.fare": 120}))
    assert not np.isclose(apart.expected_revenue, result.expected_revenue, atol=100)
