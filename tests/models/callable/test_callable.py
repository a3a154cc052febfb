from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from callrm.models.callable import MODEL, CallableProblem, solve
from tests.helpers import (
    binomial,
    empirical,
    faults,
    normalized,
    poisson,
    problem,
    simulation_agrees,
)
from tests.strategies import shares, weights


def tiny(capacity, low, high, points, walk_ups=0.0, **more):
    return CallableProblem(
        capacity=capacity,
        low={"fare": 100, "demand": empirical(low), "participation": points},
        high={"fare": 250, "demand": empirical(high), "walk_up_share": walk_ups},
        **more,
    )


def enumerated(capacity, low, high, walk_ups, limit, price, share):
    """Expected revenue, trying every number of calls after every early demand."""
    early_and_total = [
        (early, total, chance * split)
        for total, chance in enumerate(normalized(high))
        for early, split in binomial(total, 1 - walk_ups)
    ]
    revenue = 0.0
    for requests, chance in enumerate(normalized(low)):
        sold = min(requests, limit)
        for (held, granted), seen in product(binomial(sold, share), range(len(high))):
            futures = [(total, p) for early, total, p in early_and_total if early == seen]
            revenue += (
                chance
                * granted
                * max(
                    sum(
                        p * (100 * sold + 250 * min(total, capacity - sold + x) - price * x)
                        for total, p in futures
                    )
                    for x in range(held + 1)
                )
            )
    return revenue


def test_the_starter_gives_the_reference_values():
    result = solve(problem("callable"))
    assert (result.booking_limit, result.base_booking_limit) == (62, 53)
    money = result.recall_price, result.expected_revenue, result.base_revenue, result.call_gain
    assert money == pytest.approx((206.90, 20551.15, 19770.54, 978.62), abs=0.005)


def test_a_single_flight_can_lose():
    result, row = simulation_agrees(problem("callable"))
    assert row["loss_probability"] == pytest.approx(0.14, abs=0.007)
    assert row["mean_calls"] == pytest.approx(result.expected_calls, rel=0.02)


@given(
    st.integers(1, 5),
    weights(6),
    weights(7),
    shares,
    shares,
    st.integers(0, 5),
    st.integers(100, 250),
)
def test_any_policy_earns_what_enumeration_gives(
    capacity, low, high, share, walk_ups, limit, price
):
    policy = {"booking_limit": min(limit, capacity), "recall_price": price}
    result = solve(tiny(capacity, low, high, [[100, share], [250, share]], walk_ups, policy=policy))
    exact = enumerated(capacity, low, high, walk_ups, policy["booking_limit"], price, share)
    assert result.expected_revenue == pytest.approx(exact, abs=1e-8)
    assert result.call_gain >= 0
    sold = sum(p * min(n, policy["booking_limit"]) for n, p in enumerate(normalized(low)))
    high_sales = (exact - 100 * sold + price * result.expected_calls) / 250
    assert result.load_factor * capacity == pytest.approx(sold - result.expected_calls + high_sales)


@given(
    st.integers(1, 12),
    weights(14),
    weights(14),
    st.lists(shares, min_size=6, max_size=6),
    st.sampled_from([0, 0.3]),
)
def test_no_policy_beats_the_optimum(capacity, low, high, levels, walk_ups):
    points = list(zip((90, 120, 125, 170, 230, 260), sorted(levels), strict=True))
    solved = tiny(capacity, low, high, points, walk_ups)
    best = solve(solved)
    for price in np.linspace(100, 250, 151):
        assert (
            solve(solved.but(policy={"recall_price": price})).expected_revenue
            <= best.expected_revenue + 1e-5
        )
    assert best.booking_limit >= best.base_booking_limit  # Proposition 4


def test_the_higher_of_two_peaks_in_the_price_wins():
    points = [[150, 0], [152, 0.1], [205, 0.1], [206, 0.5], [300, 0.5]]
    settings = {"high.walk_up_share": 0, "low.participation": points}
    assert solve(problem("walk-up", settings)).recall_price == 206
    points[1][1] = points[2][1] = 0.3
    assert solve(problem("walk-up", settings)).recall_price == 152


@pytest.mark.parametrize(
    "prices",
    [
        {"distribution": "exponential", "mean": 150},
        {"distribution": "exponential", "mean": 2},
        {"distribution": "normal", "mean": 220, "sd": 0.5},
        {"distribution": "lognormal", "mean": 200, "sd": 120},
        {"distribution": "uniform", "min": 280, "max": 1000},
    ],
)
def test_every_price_distribution_is_optimized(prices):
    solved = problem("callable", {"low.reservation_price": prices, "low.demand.mean": 100})
    best, _ = simulation_agrees(solved)
    scan = [
        solve(solved.but(policy={"recall_price": p})).expected_revenue
        for p in np.arange(150, 300, 0.5)
    ]
    assert best.base_revenue < max(scan) <= best.expected_revenue + 1e-6


@pytest.mark.parametrize(
    "demand", [poisson(60), {"distribution": "normal", "mean": 45, "sd": 30}, empirical([1] * 90)]
)
@pytest.mark.parametrize("share", [0, 0.4, 1])
def test_every_demand_distribution_is_simulated(demand, share):
    simulation_agrees(
        problem(
            "walk-up", {"high.demand": demand, "low.demand": demand, "high.walk_up_share": share}
        )
    )


def test_one_decision_can_be_held_fixed():
    assert solve(problem("callable", {"policy.recall_price": 206.84})).booking_limit == 62
    held = solve(problem("callable", {"policy.booking_limit": 53}))
    assert held.gain == pytest.approx(held.call_gain)
    for price in (held.recall_price - 0.05, held.recall_price + 0.05):
        other = solve(problem("callable", {"policy": {"booking_limit": 53, "recall_price": price}}))
        assert other.gain < held.gain


@pytest.mark.parametrize(
    ("settings", "revenue"),
    [
        ({"low.demand.mean": 0, "high.demand.mean": 0}, 0),
        ({"low.demand": poisson(1000), "high.demand": poisson(1000)}, 30_000),
        ({"low.demand": poisson(1000), "high.demand.mean": 0}, 15_000),
        ({"low.demand.mean": 100, "low.participation": [[150, 0], [300, 0]]}, 19770.537),
        ({"low.demand.mean": 100, "low.reservation_price": {"min": 400, "max": 500}}, 19770.537),
        ({"low.demand.mean": 100, "low.participation": [[400, 0.5]]}, 19770.537),
        ({"capacity": 1, "high.demand": poisson(50)}, 300),
    ],
)
def test_where_callables_gain_nothing_the_base_is_reported(settings, revenue):
    result, _ = simulation_agrees(problem("callable", settings), 5000)
    assert result.expected_revenue == pytest.approx(revenue, abs=0.001)
    assert (result.recall_price, result.call_probability, result.gain, result.gain_pct) == (
        None,
        None,
        0,
        0,
    )
    assert result.booking_limit == result.base_booking_limit


def test_a_stadium_is_exact_to_a_cent():
    sizes = {
        "capacity": 50_000,
        "low.demand": {"mean": 60_000, "beta": 0.5},
        "high.demand": {"mean": 25_000, "beta": 900},
    }
    result = solve(problem("callable", sizes))
    # Low-fare demand surely reaches the limit, which leaves one sum over the standard tickets.
    sold, price = result.booking_limit, result.recall_price
    served = np.append(0, stats.nbinom.sf(np.arange(50_000), 25_000 / 900, 1 / 901).cumsum())
    standard = stats.binom.pmf(np.arange(sold + 1), sold, 1 - result.participation)
    with_calls = standard @ served[::-1][: sold + 1]
    exact = 150 * sold + (300 - price) * with_calls + price * served[50_000 - sold]
    assert result.expected_revenue == pytest.approx(exact, abs=0.005)


@pytest.mark.parametrize(
    ("low", "high"),
    [
        (
            {"distribution": "lognormal", "mean": 150, "sd": 90},
            {"distribution": "normal", "mean": 400, "sd": 100},
        ),
        (
            {"distribution": "uniform", "min": 140, "max": 200},
            {"distribution": "exponential", "mean": 300},
        ),
    ],
)
@pytest.mark.parametrize("capacity", [60, 1000])
def test_auto_fares_solve_equation_14(low, high, capacity):
    solved = problem(
        "induction",
        {"low.reservation_price": low, "high.reservation_price": high, "capacity": capacity},
    )

    def demands(fares):
        return np.array(
            [200 * solved.low.buying_share(fares[0]), 100 * solved.high.buying_share(fares[1])]
        )

    limit = {"type": "ineq", "fun": lambda fares: capacity - demands(fares).sum()}
    best = optimize.minimize(
        lambda f: -demands(f) @ f / 100, [170, 400], constraints=limit, tol=1e-10
    )
    assert solved.fares() == pytest.approx(best.x, abs=0.05)


@pytest.mark.parametrize("walk_ups", [0, 0.35])
def test_the_distribution_of_the_gain_from_calls(walk_ups):
    solved = problem("walk-up", {"high.walk_up_share": walk_ups})
    result = solve(solved)
    table = MODEL.details(solved, result)["call_gain_distribution"]
    assert table["probability"].sum() == pytest.approx(1)
    assert table["probability"] @ table["call_gain"] == pytest.approx(result.call_gain)
    assert table["probability"] @ table["calls"] == pytest.approx(result.expected_calls)
    assert (table["call_gain"].min() < 0) == bool(walk_ups)
    calls = MODEL.simulator(solved, result)(np.random.default_rng(0), 200_000).counts["calls"]
    assert np.bincount(calls)[:30] / 200_000 == pytest.approx(
        np.bincount(table["calls"], table["probability"])[:30], abs=0.004
    )


def test_walk_ups_give_the_reference_values():
    result, _ = simulation_agrees(problem("walk-up"))
    assert (result.booking_limit, result.recall_price, result.expected_revenue) == pytest.approx(
        (61, 203.62, 20421.30), abs=0.005
    )


@pytest.mark.parametrize("share", [0, 1e-12])
def test_without_walk_ups_it_is_the_plain_model(share):
    result = solve(problem("walk-up", {"high.walk_up_share": share}))
    assert result.expected_revenue == pytest.approx(solve(problem("callable")).expected_revenue)


def test_early_demand_says_something_about_walk_ups_unless_it_is_poisson():
    def table(demand):
        solved = problem("walk-up", {"high.demand": demand, "policy.recall_price": 200})
        return MODEL.details(solved, solve(solved))["calls_by_early_demand"]

    independent, learning = table(poisson(50)), table({})
    assert set(independent["seats_for_walk_ups"]) == {stats.poisson.isf(2 / 3, 10)}
    # The gamma rate's shape grows by each early request, and its scale shrinks to 10 / (1 + 8).
    early = learning["early_requests"][:60]
    later = stats.nbinom.isf(2 / 3, 5 + early, 1 / (1 + 0.2 * 10 / 9))
    assert learning["seats_for_walk_ups"][:60].tolist() == later.tolist()


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ({"capacity": -1}, "capacity: must be at least 1, got -1"),
        ({"capacity": 10**6}, "capacity: must be at most 200,000"),
        ({"capacity": True}, "capacity: must be a number, got true"),
        ({"high.fare": 150}, "high.fare: must be above low.fare (150), got 150"),
        ({"high.fare": float("nan")}, 'high.fare: must be a number above 0, or "auto", got nan'),
        ({"high.fare": "auto"}, "low.fare: must be auto too"),
        (
            {"high.demand.sd": 5},
            "high.demand.sd: a negative binomial with mean 50 needs sd of at least 7.07",
        ),
        (
            {"high.demand": {"distribution": "poisson", "sd": 9}},
            "high.demand.sd: poisson takes only mean",
        ),
        ({"high.walk_up_share": 1.5}, "high.walk_up_share: must be at most 1, got 1.5"),
        ({"low.participation": [[150, 0], [200, 1]]}, "market_size: needs a reservation_price"),
        (
            {"low.demand.mean": 9, "low.participation": [[150, 0], [200, 30]]},
            "participation[2][2]: must be at most 1",
        ),
        (
            {"low.demand.mean": 9, "low.participation": [[200, 0], [150, 1]]},
            "recall prices must rise",
        ),
        ({"low.demand.mean": 9, "low.reservation_price.max": 100}, "nobody would pay the fare"),
        ({"policy.booking_limit": 101}, "must be at most capacity (100)"),
        ({"policy.recall_price": 301}, "must lie from 150 to 300"),
        ({"offer.discount": 5}, "offer.perceived_call_probability: missing"),
    ],
)
def test_bad_input(settings, fault):
    (found,) = faults("callable", settings)
    assert fault in found


@pytest.mark.parametrize("capacity", [106, 113, 420, 660])
@pytest.mark.parametrize("sd", [3, 20, 80])
def test_skipping_hopeless_limits_loses_nothing(capacity, sd):
    prices = {"distribution": "normal", "mean": 170, "sd": sd}
    means = {"low.demand.mean": capacity, "high.demand.mean": capacity / 3}
    keys = means | {"capacity": capacity, "low.reservation_price": prices}
    best = solve(problem("callable", keys))
    for limit in (best.booking_limit - 1, best.booking_limit + 1):
        other = solve(problem("callable", keys | {"policy.booking_limit": limit}))
        assert other.expected_revenue <= best.expected_revenue + 1e-7
