"""From today's bookings to what is open."""

from functools import cache

import numpy as np
import pytest

import callrm
from callrm.models.network import solve
from tests.helpers import poisson
from tests.models.network.cases import (
    BOOKED,
    EXAMPLES,
    FEW,
    HARD,
    METHODS,
    advised,
    network,
    one_night,
    policy_of,
)

pytestmark = [
    pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning"),
    pytest.mark.usefixtures("few_samples"),
]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.usefixtures("few_samples")
def test_after_the_last_period_only_the_settlement_is_left(method):
    overrides = BOOKED | {"from_period": 7, "method": method}
    row = callrm.optimize(EXAMPLES["move"], overrides=overrides).iloc[0]
    # AM is two over. Both move to PM for 30 each, which takes one call there for 154.
    assert (row.expected_revenue, row.revenue_error) == (-214, 0)
    assert (row.expected_calls, row.expected_moves) == (1, 2)
    assert row[["base_revenue", "gain", "gain_error"]].isna().all()
    tables = callrm.details(EXAMPLES["move"], overrides=overrides)
    assert tables["settlement"].values.tolist() == [
        ["AM-low", "AM", 5, 0],
        ["AM-low", "PM", 2, 60],
        ["PM-low", "PM", 5, 0],
        ["PM-low", "called", 1, 154],
        ["AM-high", "AM", 4, 0],
        ["PM-high", "PM", 2, 0],
    ]
    assert not tables["availability"].open.any() and "bid_prices" not in tables


@pytest.mark.parametrize("method", METHODS)
def test_at_departure_markets_that_share_products_have_nothing_to_come(method):
    overrides = {"from_period": network("choice").periods + 1, "products.either.booked": 3}
    tables = callrm.details(EXAMPLES["choice"], overrides=overrides | {"method": method})
    assert tables["settlement"].tickets.sum() == 3 and not tables["availability"].open.any()


def test_today_the_decomposition_opens_what_the_optimum_does():
    rows, tables = {}, {}
    for method in METHODS:
        overrides = BOOKED | {"from_period": 4, "method": method, "products.PM-high.booked": 0}
        rows[method] = callrm.optimize(EXAMPLES["move"], overrides=overrides).iloc[0]
        tables[method] = callrm.details(EXAMPLES["move"], overrides=overrides)
        assert tables[method]["availability"].open.tolist() == [False, False, True, True]
        assert "bid_prices" not in tables[method]
    best = rows["exact"].expected_revenue
    assert best - 25 < rows["decomposition"].expected_revenue < best + 2 < rows["lp"].lp_bound


def test_starting_from_nothing_booked_is_the_whole_problem():
    whole, today = (
        callrm.optimize(
            EXAMPLES["one-flight"], overrides={"method": "exact", **more}
        ).expected_revenue[0]
        for more in ({}, {"from_period": 1})
    )
    assert whole == today


def test_a_closed_fare_opens_again_when_its_seat_is_no_longer_worth_more():
    low, high = {"booked": 19, "demand": poisson(1e-6)}, {"demand": poisson(3)}
    scenario = one_night(low, high, from_period=1, method="exact")
    # The last seat is worth 150 (1 - exp(-3 t)) with t to go, which is 100 at t = 0.366.
    assert advised(scenario, settings=FEW)[1].startswith(
        'In period 1, close "low", and keep the other products open. '
        'If nothing sells, open "low" after 65% of the period has passed.'
    )
    assert 'In period 1.3, close "low"' in advised(scenario, {"from_period": 1.3}, FEW)[1]
    assert (
        callrm.details(scenario, overrides={"from_period": 1.3})["availability"].opens_after[0]
        == 0.65
    )
    assert "keep every product open" in advised(scenario, {"from_period": 1.64}, FEW)[1]
    assert callrm.details(scenario)["availability"].opens_after[0] == 0.65


def test_a_move_for_no_premium_is_still_a_move():
    overrides = BOOKED | {"from_period": 7, "products.PM-high.booked": 0}
    premium = next(key for key in network("move").policy if key != "premium_buyback")
    advice = advised("move", overrides | {f"policy.{premium}": 0}, FEW)[1]
    assert 'move 2 tickets of "AM-low" to PM' in advice


@pytest.mark.parametrize("steps", [None, 60])
def test_half_of_a_period_is_a_period_of_half_the_length(steps):
    halves = {"curves.even": [1, 1], "from_period": 2, "steps": steps}
    split, whole = (
        solve(network("daily", each), FEW)
        for each in (halves, {"from_period": 1.5, "steps": steps})
    )
    assert whole.expected_revenue == pytest.approx(split.expected_revenue, abs=0.01)


def test_doing_as_told_earns_what_is_promised():
    """The seller runs again after each sale, at the time of it, and keeps to `opens_after`."""
    promised, advice, _ = advised("daily", settings=FEW)
    assert "Review which products are open after each sale, and as time passes." in advice

    @cache
    def opening_times(low, with_offer, high, period):
        booked = {"products.low": {"booked": low, "booked_with_offer": with_offer}}
        overrides = booked | {"products.high.booked": high, "from_period": period}
        policy = policy_of("daily", overrides, "exact", FEW)
        return np.where(policy.today()[0], 0, 1 + policy.reopenings)

    last_run = {}

    def as_told(product, state):
        booked = state.booked["low"], state.booked_with_offer["low"], state.booked["high"]
        if last_run.get("booked") != booked or not any(state.requests.values()):
            # To a third of a period, so that the runs can be shared.
            last_run.update(booked=booked, period=int(3 * state.period) / 3)
        return state.period >= opening_times(*booked, last_run["period"])[int(product == "high")]

    row = callrm.compare(HARD["daily"], as_told, 60).iloc[0]
    assert row.difference > -4 * row.difference_error > -promised.gain
