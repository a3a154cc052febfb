from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from callrm.models.overbooking import OverbookingProblem, solve
from callrm.models.overbooking.shows import sort_holders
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


def enumerated(solved, demand, limit, price, share):
    capacity, (_, callable_rate, standard_rate) = solved.capacity, sort_holders(solved, share)

    def flown(standard, held, calls_at_gate):
        total = 0.0
        for (a, p), (b, q) in product(
            binomial(standard, standard_rate), binomial(held, callable_rate)
        ):
            calls = range(b + 1) if calls_at_gate else [0]
            total += (
                p
                * q
                * max(100 * (a + b) - price * x - 400 * max(a + b - x - capacity, 0) for x in calls)
            )
        return total

    revenue, cancelled = 0.0, solved.cancellation_probability
    for requests, chance in enumerate(normalized(demand)):
        booked = min(requests, limit)
        for held, granted in binomial(booked, share):
            if solved.calls == "at_gate":
                value = flown(booked - held, held, True)
            else:
                value = max(
                    (100 - price) * x + flown(booked - held, held - x, False)
                    for x in range(held + 1)
                )
            grounded = 100 * booked - price * held - 400 * (booked - held)
            revenue += chance * granted * ((1 - cancelled) * value + cancelled * grounded)
    return revenue


@pytest.mark.parametrize(
    ("settings", "limit", "price", "revenue", "base"),
    [
        ({}, 117, pytest.approx(170.85, abs=0.005), 14814.45, 14352.05),
        ({"calls": "in_advance"}, 111, pytest.approx(222, abs=0.5), 14355.80, 14352.05),
        ({"cancellation_probability": 0.02}, 113, 300, 13931.46, 13067.79),
    ],
)
def test_the_reference_values(settings, limit, price, revenue, base):
    result, row = simulation_agrees(problem("overbooking", settings))
    assert (result.booking_limit, result.recall_price, result.base_booking_limit) == (
        limit,
        price,
        111,
    )
    assert (result.expected_revenue, result.base_revenue) == pytest.approx(
        (revenue, base), abs=0.0051
    )
    assert (row["mean_calls"], row["mean_denied"]) == pytest.approx(
        (result.expected_calls, result.expected_denied), abs=0.05
    )


@pytest.mark.parametrize("calls", ["at_gate", "in_advance"])
@given(
    st.integers(1, 3),
    weights(6),
    shares,
    shares,
    shares,
    st.integers(100, 400),
    st.sampled_from([0, 0.1]),
)
def test_every_limit_earns_what_enumeration_gives(
    calls, capacity, demand, show, callable_show, share, price, cancelled
):
    solved = OverbookingProblem(
        capacity=capacity,
        fare=100,
        demand=empirical(demand),
        participation=[[100, share], [400, share]],
        show_rate=show,
        callable_show_rate=callable_show,
        denied_boarding_cost=400,
        calls=calls,
        cancellation_probability=cancelled,
        policy={"recall_price": price},
    )
    exact = [enumerated(solved, demand, limit, price, share) for limit in range(len(demand))]
    assert solve(solved).expected_revenue == pytest.approx(max(exact), abs=1e-7)
    held = solved.but(policy={"recall_price": price, "booking_limit": 10**9})
    assert solve(held).expected_revenue == pytest.approx(exact[-1], abs=1e-7)


@given(shares, shares, shares)
def test_the_offer_keeps_the_average_show_rate(average, rate, share):
    holders = sort_holders(
        problem("overbooking", {"show_rate": average, "callable_show_rate": rate}), share
    )
    assert share * holders.callable_rate + (1 - share) * holders.standard_rate == pytest.approx(
        average
    )
    assert holders.callable_rate == rate or share in (0, 1) or holders.standard_rate in (0, 1)


@pytest.mark.parametrize(
    "settings",
    [
        {"calls": "in_advance", "callable_show_rate": 1, "participation": [[150, 0.3], [600, 0.9]]},
        {
            "calls": "in_advance",
            "cancellation_probability": 0.05,
            "show_rate": 0.6,
            "demand": poisson(1000),
        },
        {"policy": {"booking_limit": 105, "recall_price": 250}, "callable_show_rate": 0.1},
        {"participation": [[150, 1], [600, 1]], "demand": poisson(1000)},
    ],
)
def test_variants_are_simulated_and_optimal(settings):
    solved = problem("overbooking", settings)
    best, _ = simulation_agrees(solved)
    for price in [] if solved.policy.recall_price else np.linspace(150, 600, 31):
        assert (
            solve(solved.but(policy={"recall_price": price})).expected_revenue
            <= best.expected_revenue + 1e-6
        )


def test_without_callables_it_is_the_textbook_rule():
    result = solve(problem("overbooking", {"reservation_price": None}))
    bookings = np.arange(100, 200)
    assert result.booking_limit == bookings[600 * stats.binom.sf(99, bookings, 0.88) > 150][0]
    assert (result.recall_price, result.gain) == (None, 0)


def test_if_everyone_shows_nothing_is_overbooked():
    result = solve(problem("overbooking", {"show_rate": 1}))
    assert (result.booking_limit, result.recall_price, result.expected_denied) == (100, None, 0)


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ({"show_rate": 88}, "show_rate: must be at most 1, got 88"),
        ({"denied_boarding_cost": 150}, "must be above fare (150)"),
        ({"calls": "in advance"}, 'did you mean "in_advance"?'),
        ({"policy.recall_price": 601}, "must lie from 150 to 600"),
        ({"calls": "in_advance", "capacity": 5000}, "at most 1,000 with calls in advance"),
    ],
)
def test_bad_input(settings, fault):
    (found,) = faults("overbooking", settings)
    assert fault in found
