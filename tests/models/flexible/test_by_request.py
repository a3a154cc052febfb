"""A first period under nested limits or dynamic control, and when flights are assigned."""

from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import callrm
from callrm.models.flexible import MODEL, FlexibleProblem, solve
from callrm.models.flexible.seating import most_seated
from callrm.models.flexible.solver import FlexiblePlanner, make_control
from callrm.running.adviser import Adviser
from tests.helpers import faults, poisson, simulation_agrees

NESTED, DYNAMIC = {"control": "nested"}, {"control": "dynamic"}
AT_BOOKING = DYNAMIC | {"assign": "at_booking"}
MEANS = (2.5, 1.5, 3.0, 2.0, 1.5)
"""The demands for the two low fares, the flexible ticket and the two high fares."""
means = st.tuples(*[st.integers(0, 8).map(lambda n: n / 2)] * 5)
seats = st.tuples(st.integers(1, 4), st.integers(1, 4))


def market(flexible, capacities=(5, 4), demands=MEANS, control="dynamic", **more):
    fares = (150, 140, 110, 400, 230)
    sales = [{"fare": f, "demand": poisson(mean)} for f, mean in zip(fares, demands, strict=True)]
    flights = {
        name: {"capacity": capacities[at], "low": sales[at], "high": sales[3 + at]}
        for at, name in enumerate("AB")
    }
    return FlexibleProblem(flights=flights, flexible=sales[2] | flexible, control=control, **more)


def revenue(*arguments, **keys):
    return solve(market(*arguments, **keys)).expected_revenue


@given(seats, means, st.tuples(st.integers(0, 4), st.integers(0, 4), st.integers(0, 8)))
def test_nested_limits_earn_what_every_order_of_requests_gives(capacities, demands, limits):
    limits = tuple(map(min, limits, (*capacities, sum(capacities))))
    policy = dict(zip(("limit_A", "limit_B", "limit_flexible"), limits, strict=True))
    solved = market(NESTED, capacities, demands, "static", policy=policy)
    control, total = make_control(solved), sum(demands[:3])

    @cache
    def value(waiting, a, b, f):
        if not waiting or not total:
            later = float(control.value(capacities[0] - a, capacities[1] - b, f))
            return 150 * a + 140 * b + 110 * f + later
        room = a + b + f < limits[0] + limits[1]
        on_a, on_b = room and a < limits[0], room and b < limits[1]
        either = on_a and on_b and f < limits[2]
        after = (a + on_a, b, f), (a, b + on_b, f), (a, b, f + either)
        return sum(m / total * value(waiting - 1, *s) for m, s in zip(demands, after, strict=False))

    chances = stats.poisson.pmf(range(60), total)
    expected = sum(chance * value(n, 0, 0, 0) for n, chance in enumerate(chances))
    assert solve(solved).expected_revenue == pytest.approx(expected, abs=1e-6)


@settings(max_examples=10)
@given(seats, means)
def test_the_search_finds_the_best_nested_limits(capacities, demands):
    solved = market(NESTED, capacities, demands, "static")
    period = FlexiblePlanner(solved).by_request(110)
    every = product(*(range(top + 1) for top in (*capacities, sum(capacities))))
    assert solve(solved).expected_revenue == pytest.approx(max(map(period.revenue, every)))


@pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
@pytest.mark.parametrize("assign", ["at_departure", "at_booking"])
def test_dynamic_control_earns_the_network_models_optimum(assign):
    uses, fares = ("A", "B", "A | B", "A", "B"), (150, 140, 110, 400, 230)
    products = {
        f"p{at}": {"uses": way, "fare": fare, "demand": poisson(mean), "curve": f"c{at // 3}"}
        for at, (way, fare, mean) in enumerate(zip(uses, fares, MEANS, strict=True))
    }
    network = {
        "model": "network",
        "method": "exact",
        "assign": assign,
        "resources": {"A": {"capacity": 5}, "B": {"capacity": 4}},
        "products": products,
        "curves": {"c0": [1, 0], "c1": [0, 1]},
    }
    own = revenue(AT_BOOKING if assign == "at_booking" else DYNAMIC)
    assert own == pytest.approx(callrm.optimize(network).expected_revenue[0], abs=0.02)


@settings(max_examples=15)
@given(seats, means)
def test_more_freedom_never_earns_less(capacities, demands):
    ideal = revenue(DYNAMIC, capacities, demands)
    assert ideal >= max(revenue(each, capacities, demands) for each in ({}, NESTED)) - 0.02
    earlier = [DYNAMIC | {"notice": share} for share in (0.3, 0.7, 1)] + [AT_BOOKING]
    revenues = [ideal, *(revenue(each, capacities, demands) for each in earlier)]
    assert max(np.diff(revenues)) <= 0.02


@pytest.mark.parametrize(("notice", "control"), [(1e-9, "dynamic"), (1 - 1e-9, "static")])
def test_notice_leads_from_dynamic_control_to_static_limits(notice, control):
    assert revenue({"notice": notice}) == pytest.approx(revenue({}, control=control), abs=1e-4)


KINDS = [NESTED, DYNAMIC, AT_BOOKING, {"notice": 0.4}, DYNAMIC | {"notice": 0.7}]


@pytest.mark.parametrize("flexible", KINDS)
def test_the_simulation_agrees(flexible):
    assert simulation_agrees(market(flexible))[1]["mean_denied"] == 0


@pytest.mark.parametrize("flexible", KINDS)
def test_the_advice_earns_what_it_states_and_wrong_forecasts_hold_the_policy(flexible):
    solved = market(flexible)
    result = solve(solved)
    advice = Adviser(MODEL, solved, result).advice()
    assert solve(advice.plan).expected_revenue == pytest.approx(advice.stated["expected_revenue"])
    gains = {each.name: each.gains for each in MODEL.forecasts(solved, result)}
    regrets = []
    for name, at in (("Flexible demand", 2), ("High-fare demand on A", 3)):
        assert gains[name](1)[""] == pytest.approx(result.gain)
        doubled = market(flexible, demands=np.multiply(MEANS, 1 + np.eye(5)[at]).tolist())
        held = {f"limit_{n}": limit for n, limit in result.base_limit.items()}
        base = solve(doubled.but(flexible=None, policy=held)).expected_revenue
        earned = gains[name](2)[""] + base
        regrets.append(solve(doubled).expected_revenue - earned)
        assert earned > result.expected_revenue
    assert min(regrets) > -1e-6 and max(regrets) > 10


@pytest.mark.parametrize("flexible", [DYNAMIC, AT_BOOKING])
def test_following_the_written_rule_earns_nearly_the_stated_revenue(flexible):
    solved = market(flexible)
    result, control = solve(solved), make_control(solved)
    table = MODEL.details(solved, result)["first_period_rule"]
    rule = {}
    for cells in zip(*table.values(), strict=True):
        row = dict(zip(table, cells, strict=True))
        for held in range(row["flexible_from"], row["flexible_to"] + 1):
            rule[int(10 * row["elapsed"]), row["booked_A"], row["booked_B"], held] = row

    def value(tick, a, b, f):
        """A tick is a hundredth of a tenth, and has at most one request."""
        if tick == 1000:
            return float(control.value(5 - a, 4 - b, f))
        row, stay = rule[tick // 100, a, b, f], values[tick + 1][a, b, f]
        placed = {"A": (a + 1, b, f), "B": (a, b + 1, f), None: (a, b, f + 1)}
        sales = (("A", 150, "A"), ("B", 140, "B"), ("flexible", 110, row.get("assign_to")))
        return stay + sum(
            mean / 1000 * (fare + values[tick + 1][placed[way]] - stay)
            for mean, (name, fare, way) in zip(MEANS, sales, strict=False)
            if row[f"open_{name}"]
        )

    values = {}
    for tick in range(1000, -1, -1):
        values[tick] = {key[1:]: value(tick, *key[1:]) for key in rule if key[0] == 0}
    assert values[0][0, 0, 0] == pytest.approx(result.expected_revenue, rel=2e-4)


@pytest.mark.parametrize("flexible", [NESTED, DYNAMIC, AT_BOOKING])
@pytest.mark.parametrize("useless", [{"fare": 1e-6}, {"demand": poisson(0)}])
def test_a_ticket_that_is_not_worth_selling_is_not_advised(flexible, useless):
    solved = market(flexible | useless)
    advice = Adviser(MODEL, solved, solve(solved)).advice()
    assert advice.sentences[0] == "Do not offer a flexible ticket: it gains nothing here."


def test_tickets_assigned_at_booking_go_on_the_flight_that_has_room():
    solved = market(AT_BOOKING, demands=(0, 0, 1, 30, 0))
    assert most_seated(solved, solve(solved)) == pytest.approx([0, 1])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"flexible.assign": "at_booking"}, "needs flexible.control: dynamic"),
        ({"flexible.notice": 0.5}, "needs control: dynamic"),
        ({"flexible": AT_BOOKING | {"notice": 0.5}}, "cannot be combined"),
        ({"flexible": AT_BOOKING, "booked.flexible": 3}, "count these under their flights"),
        ({"flexible": DYNAMIC, "policy.limit_A": 3}, "has no fixed limits"),
        ({"flexible": DYNAMIC, "flights.A.capacity": 101}, "must be at most 100"),
        ({"flexible": DYNAMIC, "flexible.demand.mean": 600}, "takes at most 500"),
        ({"flexible": NESTED, "flights.A.low": None}, "needs a low fare on each flight"),
        ({"flexible": NESTED, "flexible.fare": 160}, "must be at most each low fare"),
        (
            {"flexible": NESTED | {"demand": {"distribution": "negative_binomial", "beta": 1}}},
            "must be poisson",
        ),
    ],
)
def test_what_cannot_be_solved_is_refused(changes, message):
    (fault,) = faults("flexible", changes)
    assert message in fault
