"""Whole results, and their estimates."""

from dataclasses import replace

import numpy as np
import pytest

import callrm
from benchmarks.instances import hub
from callrm.models.network import MODEL, solve
from callrm.running import workers
from callrm.running.montecarlo import monte_carlo
from tests.helpers import cli_rows, poisson
from tests.models.network.cases import EXAMPLES, FEW, METHODS, network, solved

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


def test_fresh_draws_agree_with_the_estimate_and_its_error():
    result = solved("hub")
    row = monte_carlo(MODEL.simulator(network("hub"), result), 100_000, 5)
    for ours, error, theirs, other in (
        (result.expected_revenue, result.revenue_error, "mean_revenue", "std_error"),
        (result.gain, result.gain_error, "mean_gain", "gain_std_error"),
    ):
        assert abs(row[theirs] - ours) < 4 * np.hypot(error, row[other])
    assert row["mean_calls"] == pytest.approx(result.expected_calls, abs=6 * result.calls_error)


def test_customers_buy_by_the_logit_and_keep_their_tastes_under_the_base():
    settings = replace(FEW, least_work=3e5, most_work=3e5)
    roomy = {"resources.AM.capacity": 70, "resources.PM.capacity": 70, "policy": None}
    fares = {f"products.{name}.fare": 100 for name in network("choice").products}
    problem = network("choice", roomy | fares)
    result = solve(problem, settings)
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
    apart = solve(network(scenario), FEW)
    # A market that hardly asks joins the others into one group, and changes nothing else.
    link = {"demand": poisson(1e-6), "weights": dict.fromkeys(products, 1), "no_purchase": 1}
    problem = network(scenario, {"markets.link": link})
    joined = solve(problem, FEW)
    assert joined.expected_revenue > 0.98 * apart.expected_revenue
    assert joined.lp_bound == pytest.approx(apart.lp_bound)
    assert "lp_bound is looser than usual" in " ".join(
        each.text for each in MODEL.cautions(problem, joined)
    )


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("overrides", "earns"),
    [
        ({"resources.flight.capacity": 0}, False),
        ({"demand_scale": 0}, False),
        ({"products.low.demand": None, "products.high.demand": None}, False),
        (
            {
                "products.low.demand": None,
                "resources.spare.capacity": 0,
                "resources.flight.capacity": 2,
            },
            True,
        ),
    ],
)
@pytest.mark.usefixtures("few_samples", "no_pictures")
def test_empty_corners_give_answers_and_pages(overrides, earns, method):
    overrides = overrides | {"method": method}
    row = callrm.optimize(EXAMPLES["one-flight"], overrides=overrides).iloc[0]
    assert (row.expected_revenue > 0, row.gain) == (earns, 0)
    if method == "decomposition":
        assert "Do not offer" in callrm.report(
            EXAMPLES["one-flight"], overrides=overrides, samples=50
        )


def test_workers_change_nothing(monkeypatch):
    monkeypatch.setattr(workers, "_PROBE_SECONDS", 0)
    monkeypatch.setattr(workers, "_WORTH_WORKERS_SECONDS", 0)
    command = [
        "simulate",
        EXAMPLES["one-flight"],
        "--set",
        "sweep.demand_scale=[0.3, 0.4, 0.5]",
        "--samples",
        99,
        "--set",
        "policy.premium_buyback=0.5",
    ]
    assert cli_rows(*command, "--jobs", 2) == cli_rows(*command)
