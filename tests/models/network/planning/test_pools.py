"""Pools of resources, and flexible tickets at any size."""

import numpy as np
import pytest

from benchmarks.pooled_networks import any_of, overlapping
from callrm.models.network.booking.arrivals import draw_arrivals
from callrm.models.network.booking.simulation import simulate
from callrm.models.network.booking.values import BY_POOL, BY_WAY
from callrm.models.network.planning.linear import DeterministicProgram
from callrm.models.network.planning.methods import Method
from callrm.models.network.planning.pools import Pools
from callrm.models.network.settings import Settings
from tests.helpers import poisson
from tests.models.network.cases import arrays, policy_of

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
QUICK = Settings(
    first_rounds=3, last_rounds=1, round_work=4e4, trial_work=2e5, most_entries=200_000
)


def needs_of(products, **keys):
    """By product and pool: the firm and the callable seats of its ticket with any offer."""
    scenario = {
        "model": "network",
        "resources": {leg: {"capacity": 0 if leg == "Z" else 5} for leg in "ABCDZ"},
        "products": {n: p | {"fare": 100, "demand": poisson(3)} for n, p in products.items()},
    }
    given = arrays(scenario | {"offers": {"deal": {"participation": [[0.2, 0.5]]}}} | keys)
    pools = Pools.by_pool(given.at({"deal": 0.2}), np.zeros(5))
    names = ["".join("ABCDZ"[each] for each in sorted(pool)) for pool in pools.members]
    firm, callables = pools.firm.toarray(), pools.callable.toarray()
    return {
        name: {
            pool: seats
            for pool, *seats in zip(names, firm[kind], callables[kind], strict=True)
            if any(seats)
        }
        for name, kind in zip(products, given.catalogue.products["offered"], strict=True)
    }


def test_what_each_ticket_needs():
    assert needs_of({"any": {"uses": "A | B"}, "both": {"uses": "A + B"}}) == {
        "any": {"AB": [1, 0]},
        "both": {"A": [1, 0], "B": [1, 0], "AB": [2, 0]},
    }
    assert needs_of({"via": {"uses": "A + C | B + C"}})["via"] == {"C": [1, 0], "AB": [1, 0]}
    assert needs_of({"up": {"uses": "A", "upgrades_to": "B"}})["up"] == {"AB": [1, 0]}
    assert needs_of({"one": {"uses": "A | Z"}})["one"] == {"A": [1, 0]}
    moved = {"uses": "A", "offer": "deal", "moves_to": "B"}
    assert needs_of({"moved": moved})["moved"] == {"A": [0, 1], "AB": [1, 0]}
    chain = needs_of({"x": {"uses": "A | B"}, "y": {"uses": "B | C"}})
    assert chain["x"] == {"AB": [1, 0], "ABC": [1, 0]}


def share_of_hindsight(scenario, samples=30):
    policy = policy_of(scenario, settings=QUICK)
    arrivals = draw_arrivals(policy.network.customers, np.random.default_rng(0), samples)
    hindsight = DeterministicProgram(policy.network).with_hindsight(arrivals)[0]
    return simulate(policy, arrivals).revenue.sum() / hindsight.sum(), policy.values.form


@pytest.mark.parametrize(
    "scenario", ["any-of-30", any_of(10, 100), any_of(200, 5)], ids=["30", "10", "200"]
)
def test_a_ticket_for_any_of_many_flights_earns_nearly_hindsight(scenario):
    assert share_of_hindsight(scenario)[0] > 0.995


@pytest.mark.parametrize(("width", "form"), [(15, BY_POOL), (5, BY_WAY)])
def test_overlapping_pools_earn_nearly_hindsight(width, form):
    share, used = share_of_hindsight(overlapping(1, 30, 30, width, in_a_row=True))
    assert share > 0.99 and used == form


def test_split_tickets_earn_more_than_whole_ones_on_a_long_chain():
    network = arrays(overlapping(1, 40, 10, 6, in_a_row=True), settings=QUICK)
    arrivals = draw_arrivals(network.customers, np.random.default_rng(0), 40)
    whole, chosen = (Method(network, "decomposition", parts).policy(network) for parts in (1, None))
    assert chosen.values.parts == 6
    split, unsplit = (simulate(each, arrivals).revenue.sum() for each in (chosen, whole))
    assert split > 1.004 * unsplit
    # What the user reads is for whole seats.
    prices = chosen.prices_today()
    certain = DeterministicProgram(network).today.prices
    assert certain.mean() < prices.mean() < whole.prices_today().mean()
    assert chosen.price_curves(7, np.zeros(1))[0, -1] == pytest.approx(prices[7], rel=0.01)


@pytest.mark.parametrize("key", ["upgrades_to", "moves_to"])
def test_upgrades_and_moves_to_many_flights_are_pooled_too(key):
    scenario = any_of(20, 20)
    first, _, others = scenario["products"]["any"]["uses"].partition(" | ")
    scenario["products"]["any"] |= {"uses": first, key: others}
    if key == "moves_to":
        scenario["products"]["any"]["offer"] = "deal"
        scenario["offers"] = {"deal": {"participation": [[0.1, 1]]}}
        scenario["policy"] = {"premium_deal": 0.1}
    assert share_of_hindsight(scenario)[0] > 0.99
