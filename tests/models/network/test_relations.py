"""What must hold between networks, on seeded ones whose sizes span orders of magnitude."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.diverse_networks import diverse_network
from benchmarks.small_networks import small_network
from callrm.models.network import solve
from tests.helpers import poisson
from tests.models.network.cases import FEW, network

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


SEEDS = [4, 7, 11, 14, 29]
"""Quick ones, of which one is solved exactly and one is tuned."""
QUICK = replace(FEW, most_entries=100_000)


@cache
def as_drawn(seed):
    return solve(network(diverse_network(seed)), QUICK)


def change(seed, overrides):
    """The rise in revenue, and the most that sampling can explain."""
    before, after = as_drawn(seed), solve(network(diverse_network(seed), overrides), QUICK)
    noise = 4 * np.hypot(before.revenue_error, after.revenue_error)
    return after.expected_revenue - before.expected_revenue, noise + 1e-6 * before.expected_revenue


def any_way(seed):
    return " | ".join(list(diverse_network(seed)["resources"])[:3])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_product_without_demand_changes_nothing(seed):
    rise, noise = change(
        seed, {"products.idle": {"uses": any_way(seed), "fare": 1e6, "demand": poisson(0)}}
    )
    assert abs(rise) <= noise


@pytest.mark.parametrize("seed", SEEDS)
def test_a_further_product_or_seat_never_earns_less(seed):
    scenario = diverse_network(seed)
    fare = scenario["products"]["P0"]["fare"] / 2
    extra = {"products.extra": {"uses": any_way(seed), "fare": fare, "demand": poisson(3)}}
    for overrides in (
        extra,
        {"resources.R0.capacity": scenario["resources"]["R0"]["capacity"] + 1},
    ):
        rise, noise = change(seed, overrides)
        assert rise >= -noise


@pytest.mark.parametrize("seed", [7, 9, 14])
def test_one_more_step_changes_nothing_beyond_noise(seed):
    periods = network(diverse_network(seed)).periods
    results = [
        solve(network(diverse_network(seed), {"steps": n * periods}), QUICK) for n in (996, 997)
    ]
    noise = (
        4 * np.hypot(*(each.revenue_error for each in results)) + 1e-4 * results[0].expected_revenue
    )
    assert abs(results[0].expected_revenue - results[1].expected_revenue) <= noise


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
        solve(network(each, {"method": method}), QUICK)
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
