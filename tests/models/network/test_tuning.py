"""Corrections to the decomposition, where a few seats stand in for each other."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.small_networks import parallel_flights, small_network, tiny_network
from callrm.models.network import MODEL, solve, solver
from callrm.models.network.booking.corrections import with_features
from callrm.models.network.booking.simulation import batches, simulate
from callrm.models.network.inputs.network import Network
from callrm.models.network.planning.exact import solve_exactly
from callrm.models.network.planning.methods import Planner
from callrm.models.network.planning.rollouts import rollouts
from callrm.models.network.planning.tuning import tuned
from tests.helpers import poisson
from tests.models.network.cases import network

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


def untuned(scenario, overrides=None):
    given = Network.of(network(scenario, overrides))
    return Planner(given, "decomposition").policy(given)


def test_replays_find_the_cost_of_a_seat_where_the_program_knows_it():
    policy = untuned("one-flight")
    policy = replace(policy, corrections=with_features(policy.network, policy.worth.stages))
    found = rollouts(policy, np.random.default_rng(0), 40_000)
    kinds, seen, true_costs = map(np.concatenate, zip(*found, strict=True))
    assert len(set(kinds)) == 2
    for kind in set(kinds):
        known, replayed = seen[kinds == kind, 0], true_costs[kinds == kind]
        for half in (known < np.median(known), known >= np.median(known)):
            assert replayed[half].mean() == pytest.approx(known[half].mean(), rel=0.03)


@pytest.mark.parametrize(
    "scenario",
    [tiny_network(310), tiny_network(323), parallel_flights(0), parallel_flights(2)],
    ids=["tiny", "tiny with markets", "parallel", "parallel with markets"],
)
def test_tuning_brings_a_poor_decomposition_near_the_optimum(scenario):
    plain = untuned(scenario)
    best, given = solve_exactly(plain.network), plain.network
    (arrivals,) = batches(given, given.customers, np.random.default_rng(0), 15_000)
    optimum, before, after = (
        simulate(p, arrivals).revenue.mean() for p in (best, plain, tuned(plain))
    )
    assert before < 0.99 * optimum and after > 0.995 * optimum


def test_todays_costs_allow_for_the_other_flight():
    plain = untuned(parallel_flights(0), {"from_period": 3, "products.any.booked": 1})
    true, before, after = (
        p.today()[1] for p in (solve_exactly(plain.network), plain, tuned(plain))
    )
    assert abs(after - true).mean() < abs(before - true).mean() / 2


def test_the_base_is_tuned_if_the_policy_is(monkeypatch):
    seen = []
    monkeypatch.setattr(solver, "tuned", lambda policy: seen.append(policy) or policy)
    given = Network.of(network("flexible"))
    assert list(solver.policies(Planner(given, "decomposition"), given, given.base())) == seen


def test_a_flexible_fare_below_every_bid_price_is_still_sold_for_its_freedom():
    result = solve(network(small_network(100)))
    # The optimum sells 1.39 such tickets and gains 23.9. Selling none gains 4.
    assert result.flexible_sales > 1 and result.gain > 0.75 * 23.9


def test_upgrades_fixed_at_booking_are_priced_for_the_rooms_that_sell_together():
    def product(uses, better, fare, mean, curve=None):
        keys = {"uses": uses, "upgrades_to": better, "fare": fare, "curve": curve}
        return {"demand": poisson(mean)} | {k: v for k, v in keys.items() if v}

    rooms = {"fri": 4, "sat": 4, "fri suite": 2, "sat suite": 2}
    hotel = {
        "model": "network",
        "assign": "at_booking",
        "resources": {name: {"capacity": count} for name, count in rooms.items()},
        "curves": {"early": [3, 1, 0], "late": [0, 1, 3]},
        "products": {
            "friday": product("fri", "fri suite", 100, 3, "early"),
            "saturday": product("sat", "sat suite", 120, 3, "early"),
            "both": product("fri + sat", "fri suite + sat suite", 200, 3),
            "suite": product("fri suite + sat suite", None, 500, 1.5, "late"),
            "rack": product("sat", "sat suite", 280, 2, "late"),
        },
    }
    ours, best = (solve(network(hotel, {"method": m})) for m in ("decomposition", "exact"))
    assert ours.expected_revenue >= 0.99 * best.expected_revenue


@pytest.mark.parametrize("method", ["decomposition", "exact"])
def test_the_chart_of_premiums_says_if_it_was_drawn_before_tuning(method):
    problem = network("move", {"method": method})
    chart, *_ = MODEL.exhibits(problem, solve(problem))
    assert "premium" in chart.title
    assert ("before the bid prices are tuned" in chart.caption) == (method == "decomposition")
