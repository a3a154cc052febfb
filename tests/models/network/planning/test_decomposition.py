"""The pools' programs, against the optimum and the other models."""

from dataclasses import replace

import numpy as np
import pytest

import callrm
from benchmarks.instances import in_turn
from callrm.models.network import solve
from callrm.models.network.booking.estimates import paired_gain
from callrm.models.network.planning.exact import solve_exactly
from callrm.models.network.settings import Settings
from tests.helpers import poisson
from tests.models.network.cases import (
    EXAMPLES,
    FEW,
    METHODS,
    ROUGH_SIDES,
    arrays,
    network,
    policy_of,
    solved,
)

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


def loss_against_exact(policy, samples=6000):
    best = solve_exactly(policy.network)
    return paired_gain(best, policy, samples).value / best.revenue


@pytest.mark.parametrize("name", [*sorted(EXAMPLES), 1, 6])
def test_the_decomposition_is_within_a_percent_of_the_optimum(name):
    """The benchmarks try larger networks, and many more."""
    result = solved(name)
    optimum = solve_exactly(result.workings.policy.network).revenue
    assert 0.99 * optimum <= result.expected_revenue <= optimum + 4 * result.revenue_error
    assert 0 < result.revenue_error <= 5e-4 * result.expected_revenue
    assert optimum <= result.upper_bound + 1e-6 and result.upper_bound <= result.lp_bound


@pytest.mark.parametrize(
    ("name", "overrides"),
    [
        ("wide-fares", {"policy.premium_back": 1}),
        ("wide-fares", {"policy.premium_back": 1, "products.suite.demand.mean": 0.02}),
        (
            "wide-fares",
            {"policy.premium_back": 0.4, "products.low.fare": 1, "products.mid.fare": 2},
        ),
        ("prime-steps", {}),
        ("prime-steps", {"steps": 58}),
        ("prime-steps", {"steps": 9973}),
    ],
)
def test_neither_the_fares_nor_the_steps_cost_accuracy(name, overrides):
    assert abs(loss_against_exact(policy_of(name, overrides), 3000)) < 5e-4


def test_five_seats_keep_their_prices_beside_two_thousand():
    small = {"resources.flight.capacity": 5}
    large = {"resources.big.capacity": 2000}
    large["products.big"] = {"uses": "big", "fare": 9000, "demand": poisson(2500)}
    times = np.arange(6.0)
    exact = policy_of("one-flight", small, "exact").price_curves(0, times)
    assert policy_of("one-flight", small | large).price_curves(0, times) == pytest.approx(
        exact, rel=0.01
    )


def test_blocks_of_seats_lose_next_to_nothing():
    overrides = {
        "resources.flight.capacity": 1600,
        "demand_scale": 100,
        "policy.premium_buyback": 0,
    }
    full = policy_of("one-flight", overrides, settings=Settings(program_work=1e12))
    coarsest = policy_of("one-flight", overrides, settings=Settings(program_work=1))
    assert [p.values.layout["block"][0] for p in (full, coarsest)] == [1, 10]
    revenue = full.values.table[0, -1]
    assert abs(paired_gain(full, coarsest, 200).value) < 1e-4 * revenue


def test_few_rows_of_callables_lose_little_of_the_gain():
    wide = {"distribution": "negative_binomial", "beta": 3}
    overrides = {"resources.flight.capacity": 150, "demand_scale": 9}
    overrides |= {f"products.{name}.demand": wide for name in ("low", "high")}
    full, base = (policy_of("one-flight", overrides | more) for more in ({}, {"policy": None}))
    few = policy_of("one-flight", overrides, settings=Settings(most_levels=8))
    assert few.values.layout["step"][0] > 5
    assert paired_gain(few, base, 2000).value > 0.9 * paired_gain(full, base, 2000).value


def test_an_offer_under_which_nobody_is_ever_called_gains_exactly_nothing():
    result = solve(network("null-offer"), FEW)
    assert result.workings.is_tuned and (result.gain, result.gain_error) == (0, 0)


def test_many_offers_that_each_gain_little_are_made_together():
    legs = [f"L{n}" for n in range(8)]
    low = {"fare": 100, "demand": poisson(9), "curve": "early"}
    high = {"fare": 400, "demand": poisson(4), "curve": "late"}
    scenario = {
        "model": "network",
        "resources": {leg: {"capacity": 8} for leg in legs},
        "products": {f"{leg}-low": low | {"uses": leg, "offer": leg} for leg in legs}
        | {f"{leg}-high": high | {"uses": leg} for leg in legs},
        "curves": {"early": [1, 0], "late": [0, 1]},
        "offers": {leg: {"participation": [[0, 0], [1, 0.8]]} for leg in legs},
    }
    others = [f"products.{leg}-{name}" for leg in legs[1:] for name in ("low", "high")]
    one = solve(
        network(scenario, dict.fromkeys(others + [f"resources.{leg}" for leg in legs[1:]])), FEW
    )
    assert one.method == "exact" and solve(network(scenario), FEW).gain > 0.93 * 8 * one.gain


@pytest.mark.parametrize(
    "spread",
    [
        {"distribution": "negative_binomial", "beta": 8},
        {"distribution": "normal", "sd": 12},
        {"distribution": "poisson"},
    ],
)
def test_classes_that_book_in_turn_earn_what_multifare_does(spread, network_settings):
    network_settings(replace(ROUGH_SIDES, precision=8e-4, least_work=1e5))
    ladder = in_turn(80, [100, 170, 260, 420], [spread | {"mean": m} for m in (70, 30, 25, 14)])
    ours, exact = (
        callrm.optimize(each).iloc[0]
        for each in (ladder[0] | {"method": "decomposition"}, ladder[1])
    )
    assert 0.997 <= ours.expected_revenue / exact.expected_revenue <= 1.002


@pytest.mark.usefixtures("few_samples")
def test_empirical_demand_keeps_its_values():
    scenario, ladder = in_turn(
        10,
        [100, 300],
        [poisson(30), {"distribution": "empirical", "values": [0, 8], "weights": [1, 3]}],
    )
    customers = arrays(scenario).customers
    assert set(customers.totals(np.random.default_rng(0), 200)[:, 1]) == {0, 8}
    ours, exact = (callrm.optimize(each).expected_revenue[0] for each in (scenario, ladder))
    assert ours > 0.93 * exact


def test_callables_earn_at_least_what_the_callable_model_does():
    settings = replace(ROUGH_SIDES, precision=1e-3, gain_work=1e6, trial_work=3e5)
    wide = {"distribution": "negative_binomial"}
    low, high = wide | {"mean": 100, "beta": 2}, wide | {"mean": 50, "beta": 10}
    scenario = in_turn(100, [150, 300], [low, high])[0]
    offer = {"offers.buyback.participation": [[0, 0], [1, 1]], "products.c0.offer": "buyback"}
    result = solve(network(scenario, offer), settings)
    assert result.expected_revenue > 20_551.15 - 2 * result.revenue_error
    assert 0.25 < result.premium["buyback"] < 0.5


def test_an_offer_that_gains_nothing_is_not_made():
    result = solve(
        network(
            "one-flight",
            {"policy": None, "resources.flight.capacity": 90, "method": "decomposition"},
        ),
        FEW,
    )
    assert (result.premium, result.gain, result.gain_error) == ({"buyback": None}, 0, 0)


@pytest.mark.usefixtures("few_samples")
def test_the_bid_prices_of_one_flight_are_the_exact_ones():
    firm = {"products.low.offer": None, "offers": None, "policy": None}
    ours, exact = (
        callrm.details(EXAMPLES["one-flight"], overrides=firm | {"method": method})["bid_prices"]
        for method in METHODS[:2]
    )
    assert list(ours)[:4] == ["resource", "period", "seats_left", "bid_price"]
    assert len(ours) == 6 * 16
    # The decomposition's coarser steps of time cost half a percent of the high fare at most.
    assert ours.bid_price.tolist() == pytest.approx(exact.bid_price.tolist(), abs=2)
    # The last seat goes to a high fare, if any of the last period's 3.2 requests comes.
    assert exact.query("period == 6 and seats_left == 1").bid_price.item() == pytest.approx(
        383.7, abs=0.1
    )
