from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from callrm.models import callable as two_fares
from callrm.models.multifare import MODEL, MultifareProblem, solve
from tests.helpers import (
    binomial,
    empirical,
    faults,
    normalized,
    poisson,
    problem,
    simulation_agrees,
)
from tests.strategies import shares, weights

PLAIN = {"classes.Q.reservation_price": None}


def enumerated(capacity, classes, price, share, levels):
    """The best revenue when each class's limit is chosen before its demand is seen."""

    @cache
    def later(index, sold, held):
        if index == len(classes):
            return -price * max(sold - capacity, 0)
        fare, demand = classes[index]
        room = capacity + held - sold
        limits = [max(room - levels[index], 0)] if index in levels else range(room + 1)
        return max(
            sum(
                p * (fare * min(d, limit) + later(index + 1, sold + min(d, limit), held))
                for d, p in enumerate(normalized(demand))
            )
            for limit in limits
        )

    fare, demand = classes[0]
    after = [
        fare * s + sum(p * later(1, s, v) for v, p in binomial(s, share))
        for s in range(capacity + 1)
    ]
    return max(
        sum(p * after[min(d, limit)] for d, p in enumerate(normalized(demand)))
        for limit in range(capacity + 1)
    )


def test_the_starter_gives_the_reference_values():
    result, _ = simulation_agrees(problem("multifare"))
    assert (result.booking_limit, result.recall_price) == pytest.approx((39, 28.46), abs=0.005)
    assert (result.expected_revenue, result.base_revenue) == pytest.approx(
        (8260.35, 8159.14), abs=0.0051
    )
    assert list(result.base_protection.values()) == [169, 101, 54, 14, 0]


def test_emsr_b_matches_the_textbook():
    result = solve(problem("multifare", PLAIN | {"method": "emsr_b"}))
    assert list(result.protection.values()) == [166, 102, 54, 14, 0]
    assert result.expected_revenue == pytest.approx(8151.43, abs=0.0051)


@pytest.mark.parametrize(
    ("method", "unrounded"), [("emsr_a", [55.6, 38.7, 16.7]), ("emsr_b", [83.1, 50.9, 16.7])]
)
def test_emsr_on_normal_demand_matches_the_textbook_up_to_rounding(method, unrounded):
    ladder = zip(
        "abcd",
        (520, 534, 567, 1050),
        (34.0, 39.6, 45.1, 17.3),
        (11.3, 13.2, 15.0, 5.8),
        strict=True,
    )
    classes = [
        {"name": n, "fare": f, "demand": {"distribution": "normal", "mean": m, "sd": s}}
        for n, f, m, s in ladder
    ]
    result = solve(MultifareProblem(capacity=100, classes=classes, method=method))
    assert list(result.protection.values())[:3] == pytest.approx(unrounded, abs=1)


@given(
    st.integers(1, 5),
    st.lists(st.tuples(st.integers(10, 100), weights(5)), min_size=2, max_size=4),
    shares,
    shares,
    st.sampled_from([None, 0, 1]),
)
def test_the_program_earns_what_enumeration_gives(capacity, classes, share, place, level):
    first, highest = classes[0][0], max(fare for fare, _ in classes)
    price = first + place * (highest - first)
    listed = [
        {"name": f"c{i}", "fare": f, "demand": empirical(d)} for i, (f, d) in enumerate(classes)
    ]
    listed[0]["participation"] = [[0, share], [100, share]]
    policy = {"recall_price": price} | ({} if level is None else {"protection_c1": level})
    result = solve(MultifareProblem(capacity=capacity, classes=listed, policy=policy))
    levels = {} if level is None else {1: level}
    assert result.expected_revenue == pytest.approx(
        enumerated(capacity, classes, price, share, levels)
    )
    assert result.base_revenue == pytest.approx(enumerated(capacity, classes, 0, 0, {}))


@pytest.mark.parametrize("method", ["exact", "emsr_a", "emsr_b"])
@pytest.mark.parametrize("market", [200, 90])
def test_two_classes_are_the_callable_model(method, market):
    two = problem("callable", {"low.demand.market_size": market})
    classes = [
        {"name": name, **side.model_dump(exclude_unset=True)}
        for name, side in (("low", two.low), ("high", two.high))
    ]
    ours, theirs = (
        solve(MultifareProblem(capacity=100, classes=classes, method=method)),
        two_fares.solve(two),
    )
    assert (ours.booking_limit, ours.base_booking_limit) == (
        theirs.booking_limit,
        theirs.base_booking_limit,
    )
    assert (ours.recall_price, ours.expected_revenue) == pytest.approx(
        (theirs.recall_price, theirs.expected_revenue), abs=0.01
    )


@pytest.mark.parametrize("method", ["emsr_a", "emsr_b"])
def test_heuristics_are_scored_by_their_exact_revenue(method):
    result, _ = simulation_agrees(problem("multifare", {"method": method}))
    assert result.base_revenue < result.expected_revenue < 8260.35
    assert result.expected_revenue + result.heuristic_loss == pytest.approx(8260.35, abs=0.0051)


def test_no_price_beats_the_optimum():
    solved = problem(
        "multifare",
        {"capacity": 120, "classes.Q.participation": [[15, 0], [30, 0.1], [45, 0.9], [100, 1]]},
    )
    best = solve(solved).expected_revenue
    assert all(
        solve(solved.but(policy={"recall_price": p})).expected_revenue <= best + 1e-6
        for p in np.linspace(15, 100, 60)
    )


def test_todays_levels_can_be_scored():
    levels = {"protection_Q": 166, "protection_M": 102, "protection_B": 54, "protection_Y": 14}
    result, _ = simulation_agrees(problem("multifare", PLAIN | {"policy": levels}))
    assert (result.expected_revenue, result.base_revenue) == pytest.approx(
        (8151.43, 8159.14), abs=0.0051
    )
    called, _ = simulation_agrees(problem("multifare", {"policy": levels | {"recall_price": 30}}))
    assert set(called.protection_by_callables["M"].levels[0]) == {102}


@pytest.mark.parametrize("share", [0, 0.4])
@pytest.mark.parametrize("level", [2, 6, 9])
def test_a_later_level_that_is_too_high_does_not_mislead_the_earlier_ones(share, level):
    classes = [
        (f, stats.poisson.pmf(range(17), m)) for f, m in ((100, 6), (130, 4), (200, 6), (320, 2))
    ]
    listed = [
        {"name": n, "fare": f, "demand": empirical(d)}
        for n, (f, d) in zip("QMBY", classes, strict=True)
    ]
    listed[0]["participation"] = [[150, share]]
    solved = MultifareProblem(
        capacity=16, classes=listed, policy={"protection_B": level, "recall_price": 150}
    )
    result, _ = simulation_agrees(solved)
    assert result.expected_revenue == pytest.approx(enumerated(16, classes, 150, share, {2: level}))
    assert MODEL.forecasts(solved, result)[0].gains(1.0)[""] == pytest.approx(result.gain)


def test_classes_from_dear_to_cheap_are_solved_as_listed_with_a_warning():
    plain = problem("multifare", PLAIN)
    backwards = plain.but(classes=plain.classes[::-1])
    assert not plain.cautions()
    assert "J has a higher price than Y" in backwards.cautions()[0].text
    assert set(solve(backwards).protection.values()) == {0}


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        (
            {"classes": [{"name": "Y", "fare": 1, "demand": poisson(1)}]},
            "needs at least two classes",
        ),
        (
            {"classes.M.participation": [[40, 0.5]]},
            "classes.M.participation: only the first class can be callable",
        ),
        ({"classes.M.name": "Q"}, "another class has this name"),
        ({"classes.Z.fare": 3}, "classes.Z.fare: unknown name"),
        ({"policy.protection_m": 3}, 'did you mean "protection_M"?'),
        ({"policy.protection_M": 2.5}, "must be a whole number from 0 to 200"),
        ({"policy": {"protection_Q": 100, "booking_limit": 50}}, "give only one"),
    ],
)
def test_bad_input(settings, fault):
    (found,) = faults("multifare", settings)
    assert fault in found
