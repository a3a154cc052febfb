"""Corrections to the decomposition, where a few seats stand in for each other."""

from dataclasses import replace

import numpy as np
import pytest
import yaml

from benchmarks.small_networks import parallel_flights, small_network, tiny_network
from callrm.models.network import MODEL, solve
from callrm.models.network.booking.estimates import paired_gain
from callrm.models.network.planning import methods
from callrm.models.network.planning.exact import solve_exactly
from callrm.models.network.planning.rollouts import roll_out
from callrm.models.network.planning.tuning import _Regression, tuned
from callrm.models.network.settings import Settings
from tests.helpers import STARTERS, poisson
from tests.models.network.cases import FEW, ROUGH_SIDES, arrays, network, policy_of

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


def test_rollouts_find_the_cost_of_a_seat_where_the_program_knows_it():
    regression = _Regression(policy_of("one-flight"))
    found = roll_out(regression.policy(0.0), regression.kinds, np.random.default_rng(0), 100_000)
    assert len(set(found.kind)) == 2
    for kind in regression.kinds:
        known, true = found.features[found.kind == kind, 0], found.true_cost[found.kind == kind]
        for half in (known < np.median(known), known >= np.median(known)):
            assert true[half].mean() == pytest.approx(known[half].mean(), rel=0.03)


@pytest.mark.parametrize(
    "scenario",
    [tiny_network(310), tiny_network(323), parallel_flights(0), parallel_flights(2)],
    ids=["tiny", "tiny with markets", "parallel", "parallel with markets"],
)
def test_tuning_brings_a_poor_decomposition_near_the_optimum(scenario):
    settings = Settings(round_work=3e4, trial_work=1e5, most_rollouts=40_000)
    plain = policy_of(scenario, settings=settings)
    best = solve_exactly(plain.network)
    before, after = (
        paired_gain(best, p, 15_000).value / best.revenue for p in (plain, tuned(plain))
    )
    assert after < 0.005 < before


def test_todays_costs_allow_for_the_other_flight():
    plain = policy_of(parallel_flights(0), {"from_period": 3, "products.any.booked": 1})
    true, before, after = (
        p.today()[1] for p in (solve_exactly(plain.network), plain, tuned(plain))
    )
    assert abs(after - true).mean() < abs(before - true).mean() / 2


def test_the_base_is_tuned_if_the_policy_is(monkeypatch):
    seen = []
    monkeypatch.setattr(methods, "tuned", lambda policy: seen.append(policy) or policy)
    workings = solve(network("flexible", {"method": "decomposition"}), FEW).workings
    assert seen == [workings.policy, workings.base]


def test_the_form_that_tunes_better_is_used():
    """Pools win the trial before tuning, and pricing by way earns more after it."""
    scenario = yaml.safe_load(STARTERS["network-mechanisms"].read_text())
    flexible = scenario.pop("cases")["flexible"]
    given = arrays(scenario, flexible)
    method = methods.Method(given, "decomposition")
    final, tuned_once = method.final_policy(given, is_tuned=True), tuned(method.policy(given))
    assert paired_gain(final, tuned_once, 10_000).value > 0.001 * 11_690


def test_a_flexible_fare_below_every_bid_price_is_still_sold_for_its_freedom():
    settings = replace(
        ROUGH_SIDES, twice_tuned_requests=0, precision=2e-3, least_work=2e5, gain_work=5e5
    )
    fixed = {"method": "decomposition", "policy.premium_rebook": 0.32}
    result = solve(network(small_network(100), fixed), settings)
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
    ours, best = tuned(policy_of(hotel)), policy_of(hotel, method="exact")
    assert paired_gain(best, ours, 10_000).value < 0.01 * best.revenue


@pytest.mark.parametrize("method", ["decomposition", "exact"])
def test_the_chart_of_premiums_says_if_it_was_drawn_before_tuning(method):
    problem = network(
        "move", {"method": method} | {f"resources.{n}.capacity": 4 for n in ("AM", "PM")}
    )
    chart, *_ = MODEL.exhibits(problem, solve(problem, FEW))
    assert "premium" in chart.title
    assert ("before a last refinement" in chart.caption) == (method == "decomposition")
