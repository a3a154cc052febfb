"""A recall price that is picked from a menu before each sale."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import callrm
from callrm.models.callable import MODEL, CallableProblem, solve
from callrm.running.adviser import Adviser
from tests.helpers import (
    STARTERS,
    binomial,
    cli,
    csv_rows,
    empirical,
    faults,
    normalized,
    problem,
    simulation_agrees,
)
from tests.strategies import shares, weights

LOW, HIGH, PRICES = 100, 250, (100, 130, 180, 250)
MENU = {"low.recall_prices": [195, 207, 220]}
menus = st.lists(st.sampled_from(PRICES), min_size=1, max_size=3, unique=True)
tables = st.tuples(*[shares] * len(PRICES)).map(lambda each: dict(zip(PRICES, each, strict=True)))


def tiny(capacity, low, high, table, menu, walk_ups=0.0, **more):
    points = list(table.items())
    return CallableProblem(
        capacity=capacity,
        low={"fare": LOW, "demand": empirical(low), "participation": points, "recall_prices": menu},
        high={"fare": HIGH, "demand": empirical(high), "walk_up_share": walk_ups},
        **more,
    )


def enumerated(capacity, joint, table, menu, walk_ups=0.0, follow=None):
    """Expected revenue over every history of offers and answers, and every number of calls.

    `joint` has the chances at [low, high]. `follow` gives the actions; the default is the best.
    """

    def settled(tickets, high):
        sold, prices = len(tickets), sorted(filter(None, tickets))
        futures = [
            (early, total, chance * split)
            for total, chance in enumerate(high)
            for early, split in binomial(total, 1 - walk_ups)
        ]
        return sum(
            max(
                sum(
                    p * (LOW * sold + HIGH * min(total, capacity - sold + x) - sum(prices[:x]))
                    for early, total, p in futures
                    if early == seen
                )
                for x in range(len(prices) + 1)
            )
            for seen in range(len(high))
        )

    @cache
    def value(tickets):
        """The revenue on all flights with at least this many requests. A standard ticket is 0."""
        sold = len(tickets)
        if sold >= len(joint):
            return 0.0
        options = {"close": settled(tickets, joint[sold:].sum(axis=0))}
        for price in [0, *menu] if sold < capacity else []:
            share = table.get(price, 0.0)
            options[price] = settled(tickets, joint[sold]) + sum(
                chance * value(tuple(sorted((*tickets, ticket))))
                for ticket, chance in ((price, share), (0, 1 - share))
                if chance
            )
        return options[follow(tickets)] if follow else max(options.values())

    return value(())


def independent(low, high):
    return np.outer(normalized(low), normalized(high))


@pytest.mark.parametrize(("menu", "revenue"), [([220, 195, 207], 20_561.13), ([206.9], 20_552.25)])
def test_the_starter_gives_the_reference_values(menu, revenue):
    result = solve(problem("callable", {"low.recall_prices": menu}))
    assert result.expected_revenue == pytest.approx(revenue, abs=0.005)
    assert result.expected_revenue - result.gain_over_fixed == pytest.approx(20_551.15, abs=0.005)
    assert (result.booking_limit, result.recall_price) == (None, None)


@given(st.integers(1, 5), weights(6), weights(6), tables, menus, st.sampled_from([0, 0.4, 1]))
def test_the_rule_earns_the_most_of_any(capacity, low, high, table, menu, walk_ups):
    best = enumerated(capacity, independent(low, high), table, menu, walk_ups)
    result = solve(tiny(capacity, low, high, table, menu, walk_ups))
    assert result.expected_revenue == pytest.approx(best, abs=1e-6)


@given(st.lists(st.tuples(*[st.integers(0, 6)] * 2), min_size=2, max_size=6), tables, menus)
def test_the_rule_learns_from_sales_when_demands_are_dependent(pairs, table, menu):
    low, high = zip(*pairs, strict=True)
    joint = np.zeros((7, 7))
    np.add.at(joint, (low, high), 1 / len(pairs))
    dependent = CallableProblem(
        capacity=5,
        low={"fare": LOW, "participation": list(table.items()), "recall_prices": menu},
        high={"fare": HIGH},
        joint_demand={"low": low, "high": high},
    )
    best = enumerated(5, joint, table, menu)
    assert solve(dependent).expected_revenue == pytest.approx(best, abs=1e-6)


@given(st.integers(1, 5), weights(6), weights(6), tables, menus)
def test_following_the_written_rule_earns_the_stated_revenue(capacity, low, high, table, menu):
    solved = tiny(capacity, low, high, table, menu)
    result = solve(solved)
    rule = MODEL.details(solved, result)["recall_rule"]
    rows = [dict(zip(rule, cells, strict=True)) for cells in zip(*rule.values(), strict=True)]

    def follow(tickets):
        found = [
            "close" if row["action"] == "close" else row["recall_price"] or 0
            for row in rows
            if row["sold_from"] <= len(tickets) <= row["sold_to"]
            and all(row[f"callables_at_{price}"] == tickets.count(price) for price in menu)
        ]
        assert len(found) <= 1
        # The enumeration also visits states to which the rule never leads.
        return found[0] if found else "close"

    earned = enumerated(capacity, independent(low, high), table, menu, follow=follow)
    assert earned == pytest.approx(result.expected_revenue, abs=1e-6)


@given(st.integers(1, 8), weights(6), weights(6), tables, menus, st.sampled_from([0, 0.4]))
def test_more_freedom_never_earns_less(capacity, low, high, table, menu, walk_ups):
    def revenue(menu, **policy):
        solved = tiny(capacity, low, high, table, menu, walk_ups, policy=policy)
        return solve(solved).expected_revenue

    assert revenue(menu) >= revenue(menu[1:] or menu) - 1e-8
    assert revenue(menu) >= revenue(menu, booking_limit=capacity // 2) - 1e-8
    assert revenue(menu[:1]) >= revenue(None, recall_price=menu[0]) - 1e-8


@pytest.mark.parametrize("more", [{}, {"high.walk_up_share": 0.3}, {"correlation": 0.5}])
def test_one_price_at_a_fixed_limit_is_the_papers_policy(more):
    more = more | {"policy.booking_limit": 60}
    moving = solve(problem("callable", more | {"low.recall_prices": [210]})).columns()
    fixed = solve(problem("callable", more | {"policy.recall_price": 210})).columns()
    for columns in (moving, fixed):
        del columns["recall_price"], columns["gain_over_fixed"]
    assert moving == pytest.approx(fixed)


@pytest.mark.parametrize("more", [{}, {"high.walk_up_share": 0.4}, {"correlation": -0.6}])
def test_the_simulation_agrees(more):
    menu = {"low.recall_prices": [170, 210, 280]}
    result, row = simulation_agrees(problem("callable", menu | more), 40_000)
    assert row["mean_calls"] == pytest.approx(result.expected_calls, rel=0.025)


def test_a_wrong_forecast_is_scored_with_the_rule_held():
    planned = problem("callable", MENU | {"high.demand.mean": 50})
    result = solve(planned)
    truth = problem("callable", MENU | {"high.demand.mean": 60})
    gains = {each.name: each.gains for each in MODEL.forecasts(planned, result)}
    takings = MODEL.simulator(truth, result)(np.random.default_rng(5), 40_000).takings[""]
    gain = takings.revenue - takings.base_revenue
    assert gains["High-fare demand"](1.2)[""] == pytest.approx(gain.mean(), abs=gain.std() / 50)


@pytest.mark.parametrize(
    ("changes", "start"),
    [
        (MENU, "Offer callable tickets, and choose the recall price before each sale from 195.00,"),
        ({"low.recall_prices": [170, 290]}, "Keep one fixed recall price"),
        (MENU | {"high.demand.mean": 0}, "Do not offer callable tickets"),
        (MENU | {"policy.booking_limit": 20}, "Drop the decisions that the scenario fixes"),
    ],
)
def test_the_advice_picks_the_better_policy_and_states_what_it_earns(changes, start):
    solved = problem("callable", changes)
    result = solve(solved)
    advice = Adviser(MODEL, solved, result).advice()
    assert advice.sentences[0].startswith(start)
    stated = advice.stated["expected_revenue"]
    assert solve(advice.plan).expected_revenue == pytest.approx(stated, abs=0.005)
    assert stated >= result.expected_revenue + max(-result.gain_over_fixed, 0) - 0.01


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"low.recall_prices": [160, 170, 180, 190]}, "must list one, two or three prices, got 4"),
        ({"low.recall_prices": [160, 160]}, "lists a price twice"),
        ({"low.recall_prices": [20, 30]}, "low.recall_prices: must lie from 150 to 300, got 20"),
        ({"capacity": 201}, "must be at most 200 with a menu of 3 recall prices"),
        ({"policy.recall_price": 200}, "policy.recall_price: cannot be combined"),
        ({"offer.perceived_call_probability": 0.1}, "offer: cannot be combined"),
        ({"low.reservation_price": None, "low.demand.mean": 90}, "to say who accepts it"),
    ],
)
def test_a_menu_that_cannot_be_served_is_refused(changes, message):
    (fault,) = faults("callable", MENU | changes)
    assert message in fault


@pytest.mark.usefixtures("no_pictures")
def test_the_commands_serve_a_menu():
    given = [STARTERS["walk-up"], "--set", "low.recall_prices=[195, 220]"]
    assert cli("optimize", *given, "--detail", "d", "--plot", "p.svg").exit_code == 0
    for row in csv_rows(Path("d/offers_by_request.csv").read_text()):
        assert sum(map(float, [*row.values()][1:])) == pytest.approx(1)
    for row in csv_rows(Path("d/seats_by_early_demand.csv").read_text()):
        assert int(row["seats_at_195"]) >= int(row["seats_at_220"]) >= int(row["early_requests"])
    assert cli("report", *given, "--samples", 500, "--out", "r.html").exit_code == 0
    assert "What a moving recall price adds" in Path("r.html").read_text()
    sweep = {"sweep": {"low.recall_prices": [None, [207], [195, 207]]}}
    rows = callrm.optimize(STARTERS["callable"], overrides=sweep)
    assert rows.expected_revenue.is_monotonic_increasing and rows.expected_revenue.is_unique


def test_a_menu_is_simulated_on_the_demand_of_the_fixed_price():
    runs = {"cases": {"fixed": {}, "menu": MENU}}
    rows = callrm.simulate(callrm.example("callable") | runs, samples=250_000)
    fixed, menu = rows.mean_revenue - rows.mean_gain
    assert menu == pytest.approx(fixed, abs=1e-6)
