"""The exact program, the bounds and the settlement, against references and brute force."""

from functools import cache
from itertools import combinations, combinations_with_replacement, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.small_networks import small_network
from callrm.models.network import solve
from callrm.models.network.booking import estimates
from callrm.models.network.booking.assortment import MOST_SEARCHED, empty_assortment
from callrm.models.network.booking.settlement import Settler
from callrm.models.network.inputs.network import Network
from callrm.models.network.planning.exact import _slopes, solve_exactly
from callrm.models.network.planning.lagrangian import lagrangian_bound
from callrm.models.network.planning.methods import relaxed
from tests.helpers import poisson, simulation_agrees
from tests.models.network.cases import network


@pytest.mark.parametrize(
    ("name", "overrides", "optimum", "base", "bound"),
    [
        ("flexible", {}, 4149.47, 3704.19, 4590),
        ("flexible", {"assign": "at_booking"}, 4065.07, 3704.19, 4590),
        ("hub", {}, 3051.92, 2925.46, 3485),
        ("move", {}, 3601.22, 3445.79, 4000),
        ("upgrade", {}, 3285.39, 3181.78, 3520),
        ("connections", {}, 2675.47, 2608.61, 3150),
        ("one-flight", {}, 4143.72, 3988.91, 4400),
        ("one-flight", {"policy": None}, 4147.43, 3988.91, 4400),
        ("choice", {}, 4139.42, 3960.52, 4577.21),
        ("parallel-flights", {}, 56_542.80, 56_542.80, 56_884.13),
    ],
)
def test_the_reference_values(name, overrides, optimum, base, bound):
    """They come from a separately written dynamic program, and are good to 0.02."""
    result, _ = simulation_agrees(network(name, overrides | {"method": "exact"}), 5000)
    found = result.expected_revenue, result.base_revenue, result.lp_bound, result.upper_bound
    assert found == pytest.approx((optimum, base, bound, optimum), abs=0.02)
    assert (result.revenue_error, result.gain_error, result.gap_pct) == (0, 0, 0)
    if "policy" in overrides:
        assert result.premium["buyback"] == pytest.approx(0.480, abs=0.002)


def ways_of(text):
    return [tuple(way.split(" + ")) for way in text.split(" | ")] if text else []


def cheapest(tickets, seats):
    """Each ticket is a tuple of (way, cost)."""
    costs = (
        sum(cost for _, cost in choice)
        for choice in product(*tickets)
        if all(sum(leg in way for way, _ in choice) <= count for leg, count in seats.items())
    )
    return min(costs, default=np.inf)


def brute_force(scenario, premium=0.3):
    """The definition itself: every set of open products in every step, and every settlement."""
    seats = {name: each["capacity"] for name, each in scenario["resources"].items()}
    products, steps = scenario["products"], scenario["steps"]
    share = np.interp(premium, *zip(*scenario["offers"]["deal"]["participation"], strict=True))
    streams = [
        (m["demand"]["mean"], m["weights"], m["no_purchase"]) for m in scenario["markets"].values()
    ]
    streams += [(each["demand"]["mean"], {name: 1}, 0) for name, each in products.items()]
    settle = cache(lambda held: cheapest(held, seats))

    def sale(held, step, each):
        free = [(way, 0) for way in ways_of(each["uses"]) + ways_of(each.get("upgrades_to"))]
        paid = [(way, each["fare"] * premium) for way in ways_of(each.get("moves_to"))]
        paid = paid or [((), each["fare"] * (1 + premium))]
        granting, outcomes = share * ("offer" in each), []
        for ways in [[way] for way in free] if scenario["assign"] == "at_booking" else [free]:
            kinds = (1 - granting, tuple(ways)), (granting, tuple(ways + paid))
            outcomes.append(
                sum(p * value(tuple(sorted((*held, k))), step + 1) for p, k in kinds if p)
            )
        return each["fare"] + max(outcomes)

    @cache
    def value(held, step):
        if step == steps or settle(held) == np.inf:
            return -settle(held)
        idle = value(held, step + 1)
        gains = {name: sale(held, step, each) - idle for name, each in products.items()}
        allowed = [name for name in gains if gains[name] > -np.inf]
        return idle + max(
            sum(
                mean
                / steps
                * weights[name]
                * gains[name]
                / (none + sum(weights.get(n, 0) for n in chosen))
                for mean, weights, none in streams
                for name in chosen
                if weights.get(name)
            )
            for size in range(len(allowed) + 1)
            for chosen in combinations(allowed, size)
        )

    return value((), 0)


ways = st.sampled_from(["A", "B", "A + B", "A | B", "A + C | B + C", "C"])
tickets = st.fixed_dictionaries(
    {
        "uses": ways,
        "fare": st.integers(50, 400),
        "demand": st.sampled_from([0, 0.4, 0.8]).map(poisson),
    },
    optional={"upgrades_to": st.just("C"), "offer": st.just("deal"), "moves_to": ways},
).map(lambda each: each | {"offer": "deal"} if "moves_to" in each else each)
markets = st.fixed_dictionaries(
    {
        "demand": st.just(poisson(0.7)),
        "weights": st.dictionaries(st.sampled_from("xyz"), st.integers(1, 5), min_size=1),
        "no_purchase": st.integers(0, 3),
    }
)
tiny = st.fixed_dictionaries(
    {
        "model": st.just("network"),
        "steps": st.just(4),
        "assign": st.sampled_from(["at_departure", "at_booking"]),
        "resources": st.fixed_dictionaries(
            {leg: st.fixed_dictionaries({"capacity": st.integers(0, 2)}) for leg in "ABC"}
        ),
        "products": st.fixed_dictionaries(dict.fromkeys("xyz", tickets)),
        "markets": st.dictionaries(st.sampled_from("mn"), markets),
        "offers": st.sampled_from([0.5, 1]).map(
            lambda q: {"deal": {"participation": [[0, q], [1, q]]}}
        ),
        "policy": st.just({"premium_deal": 0.3}),
    }
)


@settings(max_examples=60)
@given(tiny)
def test_the_exact_program_is_the_definition_and_the_bounds_lie_above_it(scenario):
    given = Network.of(network(scenario))
    optimum = brute_force(scenario)
    assert solve_exactly(given).value == pytest.approx(optimum, abs=1e-7)
    bound, prices, _ = relaxed(given)
    assert min(bound, lagrangian_bound(given, prices)) >= optimum - 1e-6


@settings(max_examples=8)
@given(tiny, st.sampled_from(["decomposition", "lp"]))
def test_no_simulated_mean_exceeds_the_optimum(monkeypatch, scenario, method):
    for limit in ("_LEAST_WORK", "_GAIN_WORK", "_MOST_WORK"):
        monkeypatch.setattr(estimates, limit, 1e5)
    result = solve(network(scenario, {"method": method}))
    assert result.expected_revenue <= brute_force(scenario) + 4 * result.revenue_error + 1e-6


@pytest.mark.parametrize("seed", [0, 1, 6, 12])
@pytest.mark.parametrize("steps", [None, 120])
def test_the_lagrangian_bound_lies_between_the_optimum_and_the_linear_program(seed, steps):
    plain = Network.of(network(small_network(seed), {"steps": steps})).base()
    if not plain.catalogue.is_rigid[plain.kinds_on_sale].all():
        assert lagrangian_bound(plain, relaxed(plain)[1]) == np.inf
        return
    bound, prices, _ = relaxed(plain)
    optimum = solve_exactly(plain).value
    assert optimum <= lagrangian_bound(plain, prices) < min(1.04 * optimum, bound)


@pytest.mark.parametrize("seed", range(4))
def test_the_settlement_is_the_cheapest_even_where_the_linear_program_splits_tickets(seed):
    rng = np.random.default_rng(seed)
    uses = ["A + B", "B + C", "A + C", "A | C"]
    products = {
        each: {"uses": each, "fare": int(rng.integers(80, 120)), "offer": "deal"} for each in uses
    }
    products["mover"] = {"uses": "B", "fare": 300, "offer": "deal", "moves_to": "A | C"}
    scenario = {
        "model": "network",
        "resources": {leg: {"capacity": 1} for leg in "ABC"},
        "products": products,
        "offers": {"deal": {"participation": [[0, 1], [1, 1]]}},
        "policy": {"premium_deal": 0.2},
    }
    given = Network.of(network(scenario))
    catalogue, costs = given.catalogue, given.tickets.ways["cost"]
    holdings = [
        h
        for h in combinations_with_replacement(catalogue.products["offered"], 4)
        if len(set(h)) > 1
    ]
    counts = np.array([np.bincount(each, minlength=len(catalogue.booked)) for each in holdings])
    held = Settler(catalogue, costs).cheapest(counts)
    assert (held @ catalogue.usage).max() == 1
    for kinds, paid in zip(holdings, held @ costs, strict=True):
        listed = [
            [
                (catalogue.resources_of(way).tolist(), costs[way])
                for way in range(*catalogue.kinds[k : k + 2])
            ]
            for k in kinds
        ]
        assert paid == pytest.approx(cheapest(listed, dict.fromkeys(range(3), 1)))


@pytest.mark.parametrize(
    ("size", "streams"), [(6, 1), (13, 1), (7, 3), (MOST_SEARCHED, 4), (13, 5)]
)
def test_the_open_set_against_every_set(size, streams):
    rng, shares = np.random.default_rng(size), []
    sets = np.arange(1 << size)[:, None] >> np.arange(size) & 1
    for _ in range(30):
        fares, weights = rng.uniform(50, 500, size), rng.exponential(1, (streams, size)) ** 3
        none, means = rng.uniform(0.1, 3, streams), rng.uniform(1, 5, streams)
        names = [f"p{n}" for n in range(size)]
        markets = {
            f"m{n}": {
                "demand": poisson(means[n]),
                "weights": dict(zip(names, weights[n], strict=True)),
                "no_purchase": none[n],
            }
            for n in range(streams)
        }
        products = {
            name: {"uses": "A", "fare": fare} for name, fare in zip(names, fares, strict=True)
        }
        scenario = {"resources": {"A": {"capacity": 9}}, "products": products, "markets": markets}
        given = Network.of(network(scenario | {"model": "network"}))
        customers, earned = given.customers, np.zeros(1)
        # One state that no sale leaves, so that each margin is the fare.
        stay, assortment = np.zeros((1, 1), np.int32), empty_assortment(customers.markets)
        _slopes(
            given.tickets,
            customers.markets,
            customers.rates[0],
            stay,
            np.zeros(1),
            earned,
            assortment,
        )
        values = (sets * fares) @ weights.T / (none + sets @ weights.T) @ means
        assert earned[0] == pytest.approx(
            values[assortment.is_open.astype(int) @ (1 << np.arange(size))]
        )
        shares.append(earned[0] / values.max())
    if streams == 1 or size <= MOST_SEARCHED:
        assert shares == pytest.approx([1] * 30)
    else:
        assert min(shares) > 0.98 and np.mean(shares) > 0.999
