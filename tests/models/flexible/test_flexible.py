from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from callrm.models.flexible import MODEL, FlexibleProblem, dynamic, first_period, solve
from callrm.models.flexible.market import FareDemand
from callrm.models.flexible.recursion import Program, SolvedBlocks
from callrm.probability.counts import Poisson
from tests.helpers import empirical, faults, normalized, poisson, problem, simulation_agrees
from tests.strategies import weights

UNEQUAL = {
    "flights.A.capacity": 60,
    "flights.B.capacity": 45,
    "flights.A.high": {"fare": 320, "demand.mean": 25},
}
DYNAMIC = {"control": "dynamic"}
OVERBOOKING = {"control": "overbooking", "denied_boarding_cost": 330}


def under_limits(fares, demands, cost):
    """The second period's value, trying every pair of limits."""

    @cache
    def value(first, second, flexible):
        room, outcomes = (
            first + second - flexible,
            list(product(*map(enumerate, map(normalized, demands)))),
        )
        return max(
            sum(
                p
                * q
                * (
                    fares[0] * min(x, a)
                    + fares[1] * min(y, b)
                    - (cost or 0) * max(min(x, a) + min(y, b) - room, 0)
                )
                for (x, p), (y, q) in outcomes
            )
            for a, b in product(range(first + 1), range(second + 1))
            if cost or a + b <= room
        )

    return value


def by_request(fares, means, steps):
    """The second period's value, by the paper's recursion."""

    @cache
    def value(first, second, flexible, to_go=steps):
        if not to_go or first + second == flexible:
            return 0.0
        total = stay = value(first, second, flexible, to_go - 1)
        for fare, mean, after in zip(
            fares, means, ((first - 1, second), (first, second - 1)), strict=True
        ):
            if min(after) >= 0:
                total += mean / steps * max(fare + value(*after, flexible, to_go - 1) - stay, 0)
        return total

    return value


def every_policy(seats, fares, demands, later):
    @cache
    def value(*sold):
        return np.dot(fares, sold) + later(seats[0] - sold[0], seats[1] - sold[1], sold[2])

    revenues, outcomes = {}, list(product(*map(enumerate, map(normalized, demands))))
    for limits in product(range(seats[0] + 1), range(seats[1] + 1), range(sum(seats) + 1)):
        if sum(limits) <= sum(seats):
            revenues[limits] = sum(
                value(*map(min, (a, b, c), limits)) * p * q * r
                for (a, p), (b, q), (c, r) in outcomes
            )
    return revenues


@pytest.mark.parametrize("control", ["static", "overbooking", "dynamic"])
@given(
    st.tuples(st.integers(1, 4), st.integers(1, 4)),
    st.tuples(*[st.integers(20, 100)] * 2, st.integers(20, 150), *[st.integers(101, 200)] * 2),
    st.tuples(*[weights(4)] * 5),
    st.integers(0, 2),
)
def test_the_pruned_optimum_is_the_best_of_all_limits(control, seats, fares, demands, held):
    late, more = [empirical(d) for d in demands[3:]], {"denied_boarding_cost": 201}
    later = under_limits(fares[3:], demands[3:], 201 if control == "overbooking" else None)
    if control == "dynamic":
        means = [len(d) / 2 for d in demands[3:]]
        late, later, more = map(poisson, means), by_request(fares[3:], means, 7), {"steps": 7}
    early = [
        {"fare": fare, "demand": empirical(d)} for fare, d in zip(fares[:3], demands, strict=False)
    ]
    flights = {
        name: {"capacity": capacity, "low": low, "high": {"fare": fare, "demand": demand}}
        for name, capacity, low, fare, demand in zip(
            "XY", seats, early, fares[3:], late, strict=False
        )
    }
    solved = FlexibleProblem(flights=flights, flexible=early[2], control=control, **more)
    exact = every_policy(seats, fares[:3], demands[:3], later)
    policies = [({}, exact)] + [
        ({f"limit_{name}": limit}, [k for k in exact if k[index] == limit])
        for index, (name, limit) in enumerate((("X", seats[0]), ("Y", 1), ("flexible", held)))
    ]
    for policy, allowed in policies:
        result = solve(solved.but(policy=policy))
        assert result.expected_revenue == pytest.approx(max(exact[limits] for limits in allowed))
        assert result.expected_revenue == pytest.approx(exact[tuple(result.limit.values())])
        assert result.base_revenue == pytest.approx(max(v for k, v in exact.items() if not k[2]))
    guess = solve(solved.but(method="heuristic"))
    assert guess.expected_revenue == pytest.approx(exact[tuple(guess.limit.values())])


def test_the_table_may_be_cut_into_any_pieces(monkeypatch):
    whole = solve(problem("flexible", UNEQUAL))
    monkeypatch.setattr(first_period, "_PIECE", 300)
    assert solve(problem("flexible", UNEQUAL)) == whole


def test_the_starter_gives_the_reference_values():
    result, row = simulation_agrees(problem("flexible"))
    assert result.limit == {"A": 30, "B": 37, "flexible": 49}
    assert (result.expected_revenue, result.base_revenue) == pytest.approx(
        (32237.62, 27511.00), abs=0.005
    )
    assert row["mean_denied"] == 0
    assert "counts as new" in problem("flexible").cautions()[0].text


@pytest.mark.parametrize(
    ("control", "limits", "revenue"),
    [("overbooking", [48, 38], 27491.71), ("static", [47, 36], 27470.09)],
)
def test_todays_bookings_give_the_reference_limits(control, limits, revenue):
    result, row = simulation_agrees(problem("flexible-booked", {"control": control}))
    assert (list(result.high_limit.values()), result.base_revenue) == (limits, None)
    assert result.expected_revenue == pytest.approx(revenue, abs=0.005)
    assert (row["mean_denied"] > 0) == (control == "overbooking")


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("flexible", UNEQUAL | OVERBOOKING),
        ("flexible", UNEQUAL | DYNAMIC),
        ("flexible", UNEQUAL | DYNAMIC | {"steps": 60}),
        ("flexible", UNEQUAL | DYNAMIC | {"flights.B.high": None}),
        ("flexible", DYNAMIC),
        ("flexible", {"method": "heuristic", "flights.A.low": None}),
        (
            "flexible",
            {
                "flights.A.high.demand": {"distribution": "negative_binomial", "beta": 5},
                "flexible.demand": {"distribution": "normal", "sd": 20},
            },
        ),
        ("flexible-booked", DYNAMIC | {"flights.B.high.fare": 150}),
        ("flexible-booked", {"policy": {"high_limit_A": 60}}),
        (
            "flexible-booked",
            {"control": "static", "policy": {"high_limit_A": 30, "high_limit_B": 30}},
        ),
    ],
)
def test_each_control_is_simulated(name, settings):
    simulation_agrees(problem(name, settings), 30_000)


def test_more_freedom_earns_more():
    static, overbooking, dynamic = (
        solve(problem("flexible", UNEQUAL | c)).expected_revenue for c in ({}, OVERBOOKING, DYNAMIC)
    )
    assert static < overbooking < dynamic


@pytest.mark.parametrize("fare", [150, 340, 5000])
def test_continuous_time_is_the_limit_of_the_intervals(fare, monkeypatch):
    # One count of flexible bookings is asked about, so its neighbours need not be solved.
    monkeypatch.setattr(Program, "block", 1)
    monkeypatch.setattr(dynamic, "_optimal_tables", SolvedBlocks)

    def revenue(steps):
        settings = DYNAMIC | {
            "flights.B.high.fare": fare,
            "steps": steps,
            "denied_boarding_cost": None,
        }
        return solve(
            problem("flexible-booked", settings | {"booked.flexible": 30})
        ).expected_revenue

    assert revenue(None) == pytest.approx(2 * revenue(8000) - revenue(4000), abs=0.2)


@pytest.mark.parametrize(("fares", "means"), [((400, 100), (50, 80)), ((2060, 2000), (60, 140))])
def test_finer_steps_change_no_states_value_by_much(fares, means, monkeypatch):
    late = tuple(FareDemand(fare, Poisson(mean)) for fare, mean in zip(fares, means, strict=True))
    program = Program((100, 100), late, None)
    values, steps = program.solve(25)[0], len(program.times()) - 1
    monkeypatch.setattr(Program, "times", lambda _: np.linspace(0, 1, 4 * steps + 1))
    assert abs(values - program.solve(25)[0]).max() < 0.25


def test_equal_fares_take_a_short_cut_to_the_same_value():
    equal, nearly = (
        solve(problem("flexible-booked", DYNAMIC | {"flights.B.high.fare": f}))
        for f in (350, 350 + 1e-6)
    )
    assert equal.expected_revenue == pytest.approx(nearly.expected_revenue, abs=0.05)


def test_a_limit_that_never_binds_follows_its_margin():
    result = solve(
        problem("flexible", {"flights.B.low.demand.mean": 0.01, "flexible.demand.mean": 0})
    )
    assert result.limit["B"] == result.base_limit["B"] == 78
    assert result.gain == pytest.approx(0, abs=1e-8)


def test_second_period_limits_are_tabulated_by_flexible_bookings():
    solved = problem("flexible-booked")
    table = MODEL.details(solved, solve(solved))["second_period_limits"]
    limits = list(zip(table["high_limit_A"], table["high_limit_B"], strict=True))
    assert limits[15:18] == [(48, 38), (47, 37), (46, 36)]  # Corollary 1


@pytest.mark.parametrize(
    ("name", "settings", "fault"),
    [
        ("flexible", {"flights.C.capacity": 9}, "flights: needs exactly two flights, got 3"),
        ("flexible", {"flights.B": None, "flights.flexible.capacity": 9}, "this name is taken"),
        ("flexible", {"denied_boarding_cost": 200}, "must be above every fare (200)"),
        ("flexible", {"flights.A.high.fare": 150}, "must be above low.fare (150)"),
        ("flexible", {"control": "overbooking"}, "denied_boarding_cost: missing"),
        ("flexible", {"flexible.fare": "auto"}, "auto needs a choice section"),
        ("flexible", {"flexible.demand": None}, "flexible.demand: missing"),
        (
            "flexible",
            DYNAMIC | {"flights.A.high.demand": empirical([1, 1])},
            "dynamic control needs poisson",
        ),
        ("flexible", DYNAMIC | {"steps": 99}, "steps: must be at least"),
        ("flexible", {"policy": {"limit_A": 90, "limit_flexible": 120}}, "add up to 210"),
        ("flexible-booked", {"booked.A": 101}, "booked.A: must be at most the capacity (100)"),
        ("flexible-booked", {"booked.flexible": 99}, "must be at most the seats left (98)"),
        (
            "flexible-choice",
            {"flexible.demand": poisson(3)},
            "choice gives the first-period demands",
        ),
        ("flexible-choice", {"choice.willingness_to_pay.B": None}, "willingness_to_pay.B: missing"),
    ],
)
def test_bad_input(name, settings, fault):
    (found,) = faults(name, settings)
    assert fault in found
