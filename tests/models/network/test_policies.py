"""The decomposition and the simulator."""

import numpy as np
import pytest

import callrm
from benchmarks.instances import hub, in_turn
from benchmarks.small_networks import small_network
from callrm.errors import SolveError
from callrm.models.network import MODEL, solve
from callrm.models.network.booking import simulation as simulator
from callrm.models.network.booking.arrivals import draw_arrivals
from callrm.models.network.booking.settlement import Settler
from callrm.models.network.inputs.network import Network
from callrm.models.network.planning.exact import solve_exactly
from callrm.models.network.planning.methods import Planner
from callrm.running.montecarlo import monte_carlo
from tests.helpers import poisson
from tests.models.network.cases import EXAMPLES, network, solved

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


@pytest.mark.parametrize("name", [*sorted(EXAMPLES), 1, 6])
def test_the_decomposition_is_within_a_percent_of_the_optimum(name):
    result = solved(name) if name in EXAMPLES else solve(network(small_network(name)))
    optimum = solve_exactly(result.workings.policy.network).value
    assert 0.99 * optimum <= result.expected_revenue <= optimum + 4 * result.revenue_error
    assert 0 < result.revenue_error <= 5e-4 * result.expected_revenue
    assert optimum <= result.upper_bound <= result.lp_bound


def test_fresh_draws_agree_with_the_estimate_and_its_error():
    result = solved("hub")
    row = monte_carlo(MODEL.simulator(network("hub"), result), 100_000, 5)
    for ours, error, theirs, other in (
        (result.expected_revenue, result.revenue_error, "mean_revenue", "std_error"),
        (result.gain, result.gain_error, "mean_gain", "gain_std_error"),
    ):
        assert abs(row[theirs] - ours) < 4 * np.hypot(error, row[other])
    assert row["mean_calls"] == pytest.approx(result.expected_calls, abs=6 * result.calls_error)


def test_the_linear_programs_bid_prices_earn_less():
    result = solve(
        network(
            "one-flight",
            {"method": "lp", "offers": None, "policy": None, "products.low.offer": None},
        )
    )
    assert 0.8 < result.expected_revenue / solved("one-flight", "exact").base_revenue < 0.995


@pytest.mark.parametrize(
    "spread",
    [
        {"distribution": "negative_binomial", "beta": 8},
        {"distribution": "normal", "sd": 12},
        {"distribution": "poisson"},
    ],
)
def test_classes_that_book_in_turn_earn_what_multifare_does(spread):
    ladder = in_turn(80, [100, 170, 260, 420], [spread | {"mean": m} for m in (70, 30, 25, 14)])
    ours, exact = (callrm.optimize(each).iloc[0] for each in ladder)
    assert 0.997 <= ours.expected_revenue / exact.expected_revenue <= 1.002


def test_empirical_demand_keeps_its_values():
    scenario, ladder = in_turn(
        10,
        [100, 300],
        [poisson(30), {"distribution": "empirical", "values": [0, 8], "weights": [1, 3]}],
    )
    customers = Network.of(network(scenario)).customers
    assert set(customers.totals(np.random.default_rng(0), 200)[:, 1]) == {0, 8}
    ours, exact = (callrm.optimize(each).expected_revenue[0] for each in (scenario, ladder))
    assert ours > 0.93 * exact


def test_callables_earn_at_least_what_the_callable_model_does():
    wide = {"distribution": "negative_binomial"}
    low, high = wide | {"mean": 100, "beta": 2}, wide | {"mean": 50, "beta": 10}
    scenario = in_turn(100, [150, 300], [low, high])[0]
    offer = {"offers.buyback.participation": [[0, 0], [1, 1]], "products.c0.offer": "buyback"}
    result = solve(network(scenario, offer))
    assert result.expected_revenue > 20_551.15 - 2 * result.revenue_error
    assert 0.25 < result.premium["buyback"] < 0.5


def test_an_offer_that_gains_nothing_is_not_made():
    result = solve(network("one-flight", {"policy": None, "resources.flight.capacity": 90}))
    assert (result.premium, result.gain, result.gain_error) == ({"buyback": None}, 0, 0)


def test_requests_follow_their_curves_and_are_in_order():
    customers = Network.of(network("hub", {"demand_scale": 2})).customers
    edges, time, stream, _ = draw_arrivals(customers, np.random.default_rng(0), 20_000)
    assert set(np.flatnonzero(np.diff(time) < 0) + 1) <= set(edges)
    counts = np.histogram2d(time, stream, (np.arange(13) / 2, np.arange(7)))[0] / 20_000
    assert counts == pytest.approx(np.repeat(customers.rates, 2, axis=0) / 2, abs=0.04)
    assert customers.rates.sum() == pytest.approx(37)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda held, catalogue: held * ~catalogue.is_call, "none of its own ways"),
        (
            lambda held, catalogue: (
                held + np.roll(held * catalogue.is_call, -1, 1) - held * catalogue.is_call
            ),
            "oversold",
        ),
    ],
)
def test_the_simulator_catches_a_settlement_that_cheats(spoil, message, monkeypatch):
    policy, honest = solved("hub").workings.policy, Settler.cheapest
    arrivals = draw_arrivals(policy.network.customers, np.random.default_rng(0), 100)
    assert len(policy.held_today)
    monkeypatch.setattr(Settler, "cheapest", lambda *a: spoil(honest(*a), policy.network.catalogue))
    with pytest.raises(SolveError, match=message):
        simulator.simulate(policy, arrivals)


def test_a_chain_of_moves_makes_room():
    ticket = {"fare": 100, "booked": 1}
    scenario = {
        "model": "network",
        "from_period": 1,
        "resources": {leg: {"capacity": 1} for leg in "ABC"},
        "products": {
            "ab": ticket | {"uses": "A | B"},
            "bc": ticket | {"uses": "B | C"},
            "a": {"uses": "A", "fare": 100, "demand": poisson(20)},
        },
    }
    assert solve(network(scenario)).expected_revenue == pytest.approx(100)


def as_markets(scenario, weight, none):
    demands = {
        name: (each.pop("demand"), each.pop("curve")) for name, each in scenario["products"].items()
    }
    markets = {
        name: {
            "demand": poisson(demand["mean"] * (weight + none) / weight),
            "curve": curve,
            "weights": {name: weight},
            "no_purchase": none,
        }
        for name, (demand, curve) in demands.items()
    }
    return scenario | {"markets": markets}


@pytest.mark.parametrize("method", ["exact", "decomposition"])
def test_a_market_of_one_product_is_the_same_demand_without_choice(method):
    plain, same, thinned = (
        solve(network(each, {"method": method}))
        for each in (
            small_network(9),
            as_markets(small_network(9), 2, 0),
            as_markets(small_network(9), 2, 3),
        )
    )
    assert same.columns() == pytest.approx(plain.columns())
    noise = 4 * np.hypot(plain.revenue_error, thinned.revenue_error) + 0.02
    assert thinned.expected_revenue == pytest.approx(plain.expected_revenue, abs=noise)
    assert thinned.lp_bound == pytest.approx(plain.lp_bound)


@pytest.mark.usefixtures("few_samples")
def test_customers_buy_by_the_logit_and_keep_their_tastes_under_the_base():
    roomy = {"resources.AM.capacity": 70, "resources.PM.capacity": 70, "policy": None}
    fares = {f"products.{name}.fare": 100 for name in network("choice").products}
    problem = network("choice", roomy | fares)
    result = solve(problem)
    tables = MODEL.details(problem, result)
    sales = tables["products"]
    assert sales["sales"] == pytest.approx(sales["demand"], abs=4 * sales["sales_error"].max())
    assert (result.buy_up, result.recapture) == (0, 0)
    # Without the flexible ticket, its 22 * 2 / 9.2 buyers divide among the rest by their weights.
    sources = dict(
        zip(
            tables["flexible_sources"]["taken_from"],
            tables["flexible_sources"]["tickets"],
            strict=True,
        )
    )
    weights = {"AM-low": 3, "PM-low": 1, "AM-high": 0.2, "(new customers)": 3}
    assert sources == pytest.approx(
        {k: 22 * 2 / 9.2 * w / 7.2 for k, w in weights.items()}, abs=0.04
    )
    assert result.new_flexible_sales + result.cannibalized_sales == pytest.approx(
        result.flexible_sales
    )
    # So the whole gain is the logit's new buyers.
    (source,) = MODEL.sources(problem, result)
    assert abs(MODEL.gain_again(source.remove(problem), result, False)) < 0.05 * result.gain


def test_buy_up_and_recapture_are_counted():
    market = {"demand": poisson(6), "weights": {"low": 2, "high": 1, "other": 1}, "no_purchase": 0}
    scenario = {
        "model": "network",
        "resources": {"A": {"capacity": 40}, "B": {"capacity": 40}},
        "products": {
            "low": {"uses": "A", "fare": 10},
            "high": {"uses": "A", "fare": 300},
            "other": {"uses": "B", "fare": 300},
        },
        "markets": {"all": market},
    }
    result = solve(network(scenario))
    assert (result.buy_up, result.recapture) == pytest.approx((1.5, 1.5), abs=0.03)


@pytest.mark.usefixtures("few_samples")
def test_a_large_group_is_relaxed_in_the_bound_and_loses_little_by_its_heuristic():
    scenario = hub(True)
    markets = dict(list(scenario["markets"].items())[:4])
    products = {name: scenario["products"][name] for m in markets.values() for name in m["weights"]}
    legs = {leg for each in products.values() for leg in each["uses"].split(" + ")}
    scenario |= {
        "markets": markets,
        "products": products,
        "resources": {leg: {"capacity": 3} for leg in sorted(legs)},
    }
    apart = solve(network(scenario))
    # A market that hardly asks joins the others into one group, and changes nothing else.
    link = {"demand": poisson(1e-6), "weights": dict.fromkeys(products, 1), "no_purchase": 1}
    problem = network(scenario, {"markets.link": link})
    joined = solve(problem)
    assert joined.expected_revenue > 0.98 * apart.expected_revenue
    assert joined.lp_bound == pytest.approx(apart.lp_bound)
    assert "lp_bound lets the seller" in MODEL.cautions(problem, joined)[0]


def test_a_wrong_forecast_keeps_the_policy_and_changes_the_customers():
    today = {"method": "exact", "from_period": 1}
    problem = network("one-flight", today)
    result = solve(problem)
    forecasts = {each.name: each for each in MODEL.forecasts(problem, result)}
    wrong = forecasts["Demand on the curve late"]
    best = solve(network("one-flight", today | {"products.high.demand.mean": 9.6})).expected_revenue
    assert abs(wrong.gains(1.0)[""] - result.expected_revenue) < 4 * wrong.error()
    assert 0.97 * best < wrong.gains(1.2)[""] < best + 4 * wrong.error()
    assert forecasts["Participation in buyback"].gains(0.8)[""] < wrong.gains(1.0)[""]


def test_few_rows_of_callables_lose_little_of_the_gain(monkeypatch):
    wide = {"distribution": "negative_binomial", "beta": 3}
    overrides = {"resources.flight.capacity": 150, "demand_scale": 9}
    overrides |= {f"products.{name}.demand": wide for name in ("low", "high")}
    given = Network.of(network("one-flight", overrides))
    planner = Planner(given, "decomposition")
    full, base = planner.trial(given).mean(), planner.trial(given.base()).mean()
    rows = len(planner.policy(given).worth.values)
    monkeypatch.setattr("callrm.models.network.planning.grids._MOST_VALUES", 8 * 151 * rows)
    assert planner.policy(given).worth.layout["step"][0] > 5
    assert planner.trial(given).mean() - base > 0.9 * (full - base)
