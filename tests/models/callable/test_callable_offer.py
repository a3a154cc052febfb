import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from callrm.models.callable import MODEL, solve
from callrm.running.adviser import Adviser
from tests.helpers import empirical, faults, problem, simulation_agrees

UNIFORM = {"distribution": "uniform", "min": 0, "max": 300}
LOGNORMAL = {"distribution": "lognormal", "mean": 170, "sd": 80}


def offered(perceived, settings=None, **offer):
    return problem(
        "callable", {"offer": {"perceived_call_probability": perceived, **offer}} | (settings or {})
    )


def test_the_starter_gives_the_reference_values():
    result, _ = simulation_agrees(problem("induction"))
    assert (result.low_fare, result.high_fare, result.booking_limit) == (210, 360, 67)
    assert (result.recall_price, result.expected_revenue) == pytest.approx(
        (242.01, 26163.02), abs=0.005
    )


def test_an_offer_that_nobody_believes_in_is_the_plain_model():
    assert solve(offered(0)).expected_revenue == pytest.approx(
        solve(problem("callable")).expected_revenue
    )


@pytest.mark.parametrize("prices", [UNIFORM, LOGNORMAL])
@pytest.mark.parametrize("perceived", [1e-9, 0.3, 1])
@pytest.mark.parametrize(("discount", "only"), [(0, False), (8, False), (8, True)])
def test_customers_choose_by_their_surplus(prices, perceived, discount, only):
    settings = {
        "low.reservation_price": prices,
        "capacity": 1000,
        "high.demand.mean": 0,
        "policy.recall_price": 190,
    }
    solved = offered(perceived, settings, discount=discount, callable_only=only)
    values = solved.low.reservation_price.prices().paid_by((np.arange(100_000) + 0.5) / 100_000)
    standard = np.full_like(values, -1) if only else values - 150
    granting = (1 - perceived) * values + perceived * 190 - (150 - discount)
    buys, takes_callable = (
        np.maximum(standard, granting) >= 0,
        (granting >= 0) & (granting > standard),
    )
    result = solve(solved)
    assert result.participation == pytest.approx(takes_callable.sum() / buys.sum(), abs=1e-4)
    assert result.expected_revenue == pytest.approx(
        200 * (150 * buys - discount * takes_callable).mean(), rel=1e-4
    )


@pytest.mark.parametrize(
    "solved",
    [
        offered(0, discount=3),
        offered(0.2, discount=5),
        offered(
            0.1,
            {"low.demand": {"distribution": "normal", "sd": 25, "market_size": 110}},
            callable_only=True,
        ),
        offered(0.3, {"high.walk_up_share": 0.3, "low.demand.market_size": 100}, discount=2),
        offered("rational", {"high.walk_up_share": 0.3, "policy.recall_price": 190}, discount=2),
    ],
)
def test_each_kind_of_offer_is_simulated_and_optimal(solved):
    best, _ = simulation_agrees(solved)
    for price in [] if solved.policy.recall_price else np.linspace(150, 300, 76):
        assert (
            solve(solved.but(policy={"recall_price": price})).expected_revenue
            <= best.expected_revenue + 1e-6
        )


def test_a_discount_that_only_loses_is_not_offered():
    result = solve(
        offered(0.5, {"high.demand.mean": 0, "low.demand.market_size": 900}, discount=40)
    )
    assert (result.recall_price, result.gain) == (None, 0)


def test_rational_customers_believe_the_smallest_true_call_probability():
    settings = {
        "capacity": 30,
        "low.demand": {"distribution": "poisson", "market_size": 12},
        "high.demand": {"distribution": "poisson", "mean": 12},
    }
    settings["policy"] = {"booking_limit": 30, "recall_price": 290}
    result = solve(offered("rational", settings))
    assert result.perceived_call_probability == pytest.approx(result.call_probability, abs=1e-9)
    for lower in np.linspace(0, result.call_probability, 20, endpoint=False):
        assert solve(offered(lower, settings)).call_probability > lower


@pytest.mark.parametrize("discount", [0, 4])
def test_no_policy_beats_the_rational_optimum(discount):
    settings = {"capacity": 12, "low.demand.market_size": 14, "high.demand": {"mean": 6, "beta": 1}}
    solved = offered("rational", settings, discount=discount)
    best, _ = simulation_agrees(solved)
    policies = [
        {"booking_limit": a, "recall_price": p}
        for a in range(4, 13)
        for p in np.linspace(150, 300, 16)
    ]
    assert (
        best.base_revenue
        < max(solve(solved.but(policy=policy)).expected_revenue for policy in policies)
        <= best.expected_revenue + 1e-6
    )


@given(
    st.integers(55, 90),
    st.integers(155, 220),
    st.floats(0.5, 15),
    st.sampled_from([UNIFORM, LOGNORMAL]),
)
def test_proposition_6_a_discount_is_a_higher_recall_price(limit, price, discount, prices):
    settings = {"policy.booking_limit": limit, "low.reservation_price": prices}
    discounted = solve(
        offered("rational", settings | {"policy.recall_price": price}, discount=discount)
    )
    higher = price + discount / discounted.call_probability
    assume(higher < 300)
    plain = solve(offered("rational", settings | {"policy.recall_price": higher}))
    assert plain.expected_revenue == pytest.approx(discounted.expected_revenue, abs=1e-5)
    assert plain.participation == pytest.approx(discounted.participation)


def test_bad_offers():
    offer = {"offer.perceived_call_probability": 0.1}
    assert "offer: needs low.reservation_price" in faults("walk-up", offer)[0]
    assert (
        "so make that poisson" in faults("callable", offer | {"low.demand": empirical([1, 1])})[0]
    )
    assert (
        'a share from 0 to 1, or "rational", got 6'
        in faults("induction", {"offer.perceived_call_probability": 6})[0]
    )


def test_calls_that_cannot_be_declined_are_named_even_if_they_bring_under_half():
    keys = {"offer.perceived_call_probability": "rational", "offer.callable_only": True}
    forced = problem("callable", keys | {"low.reservation_price.max": 230})
    adviser = Adviser(MODEL, forced, solve(forced))
    assert 0.5 < adviser.withouts()[0].gain / adviser.gain < 0.9
    assert "comes from calls for a bare refund" in adviser.advice().sentences[1]


def test_calls_for_a_bare_refund_are_named_as_the_source_of_the_gain():
    rational = {"offer.perceived_call_probability": "rational"}
    forced = problem("callable", rational | {"offer.callable_only": True})
    adviser = Adviser(MODEL, forced, solve(forced))
    sentences = adviser.advice().sentences
    assert "of the gain of 2,622.64 comes from calls for a bare refund" in sentences[1]
    assert "46% of those buyers, for a bare refund" in " ".join(sentences)
    (without,) = adviser.withouts()
    assert without.gain == pytest.approx(solve(problem("callable", rational)).gain, rel=2e-3)
