"""A user's policy against ours."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

import callrm
from benchmarks.instances import in_turn
from benchmarks.pooled_networks import any_of, overlapping
from benchmarks.small_networks import parallel_flights, small_network, tangled_network, tiny_network
from callrm.errors import SolveError
from callrm.models.network.own_policy import NetworkProcess
from callrm.models.network.planning.decomposition import Decomposition
from callrm.models.network.planning.rivals import first_come
from callrm.models.shared.own_policy import revenues
from tests.helpers import poisson
from tests.models.network.cases import BOOKED, EXAMPLES, FEW, arrays, network, policy_of

pytestmark = [
    pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning"),
    pytest.mark.usefixtures("few_samples"),
]


def process_of(policy):
    """Returns the process in which this policy is callrm's."""
    result = SimpleNamespace(workings=SimpleNamespace(policy=policy))
    return NetworkProcess(SimpleNamespace(periods_past=0), result)


def by_decision(_, state):
    return state.callrm_decision


def by_price(_, state):
    return state.fare >= state.callrm_price


def assert_earns_the_same(policy, own, samples=4):
    theirs, ours = np.transpose(list(revenues(process_of(policy), own, samples, 0)))
    assert theirs == pytest.approx(ours, rel=1e-12) and ours.any()


@pytest.mark.parametrize(
    "source", [EXAMPLES["move"], EXAMPLES["choice"], any_of(12, 2)], ids=["move", "choice", "any"]
)
def test_callrm_earns_what_it_does_in_simulate(source):
    ours = {"overrides": {"method": "decomposition"}}
    rows = callrm.compare(source, lambda product, state: True, 20, 3, each=True, **ours)
    simulated = callrm.simulate(source, 400, 4, **ours).iloc[0]
    error = np.hypot(rows.callrm_revenue.sem(), simulated.std_error)
    assert abs(rows.callrm_revenue.mean() - simulated.mean_revenue) < 4 * error
    assert rows.difference.mean() < 0 < rows.difference.sem()


@pytest.mark.parametrize("method", ["decomposition", "exact", "lp"])
@pytest.mark.parametrize("family", [tangled_network, tiny_network, parallel_flights])
def test_callrms_decisions_earn_what_callrm_does(family, method):
    for seed in (10, 11):
        assert_earns_the_same(policy_of(family(seed), method=method, settings=FEW), by_decision)


def test_so_they_do_when_a_large_groups_set_is_chosen_only_now_and_then():
    settings = replace(FEW, products_a_request=2)
    policy = policy_of(small_network(3, choice=True), settings=settings)
    assert_earns_the_same(policy, by_decision, 12)


@pytest.mark.parametrize("parts", [1, 4])
def test_so_they_do_when_tickets_are_priced_by_way(parts, monkeypatch):
    monkeypatch.setattr(Decomposition, "_parts_for", lambda *_: parts)
    assert_earns_the_same(policy_of(overlapping(3, 10, 4, 3, True), settings=FEW), by_decision, 2)


@pytest.mark.parametrize(
    ("name", "overrides"),
    [
        ("hub", {"method": "decomposition"}),
        ("hub", {"method": "lp"}),
        ("flexible", {"method": "decomposition"}),
        ("move", BOOKED | {"from_period": 3.4, "steps": 120}),
    ],
)
def test_without_choice_callrms_price_earns_what_callrm_does(name, overrides):
    rows = callrm.compare(EXAMPLES[name], by_price, 6, overrides=overrides, each=True)
    assert rows.revenue.tolist() == pytest.approx(rows.callrm_revenue.tolist(), rel=1e-12)


def test_the_price_is_that_of_the_users_own_bookings():
    """On one leg it is the table's bid price, at whatever seats the user's policy has left."""
    scenario, _ = in_turn(8, [100, 300], [poisson(12), poisson(4)])
    policy, seen = policy_of(scenario, method="exact"), []
    list(revenues(process_of(policy), lambda _, state: not seen.append(state), 3, 0))
    for state in seen:
        prices = [np.inf, *policy.price_curves(0, np.array([state.period - 1]))[0]]
        assert state.callrm_price == pytest.approx(prices[state.seats_left["flight"]], abs=1e-3)
    assert {state.seats_left["flight"] for state in seen} == set(range(9))


def test_accepting_everything_is_first_come_first_served():
    for name in ("hub", "connections"):
        given = arrays(name, {"demand_scale": 2})
        rival = first_come(given.at(dict.fromkeys(given.offers)))
        assert_earns_the_same(rival, lambda *_: True)


def test_refusing_everything_pays_only_for_todays_tickets():
    """Two tickets move to the evening flight, which has room for only one unless it calls."""
    today = BOOKED | {"from_period": 4.5}
    rows = callrm.compare(EXAMPLES["move"], lambda *_: False, 3, overrides=today, each=True)
    assert rows.revenue.tolist() == pytest.approx([-2 * 0.25 * 120 - 1.4 * 110] * 3)


def test_a_choosing_customer_is_asked_about_each_product_in_turn():
    asked = []
    callrm.compare(EXAMPLES["choice"], lambda *seen: not asked.append(seen), 2)
    first = [(name, state.opened) for name, state in asked if state.period == asked[0][1].period]
    names = tuple(name for name, _ in first)
    assert len(names) > 2 and [opened for _, opened in first] == [
        names[:count] for count in range(len(names))
    ]


def test_a_booking_limit_earns_its_exact_value():
    scenario, ladder = in_turn(20, [100, 300], [poisson(30), poisson(8)])
    exact = callrm.optimize(ladder, overrides={"policy.booking_limit": 8}).expected_revenue[0]
    row = callrm.compare(
        scenario, lambda name, state: name == "c1" or state.seats_left["flight"] > 12, 400
    ).iloc[0]
    best = callrm.optimize(scenario).expected_revenue[0]
    assert abs(row.difference - (exact - best)) < 4 * row.difference_error < best - exact


def test_the_state_starts_from_today_and_cannot_be_changed():
    states = []

    def note(product, state):
        states.append((state.period, *state[1:5]))
        with pytest.raises(TypeError):
            state.booked[product] = 0
        return False

    callrm.compare(EXAMPLES["move"], note, 2, overrides=BOOKED | {"from_period": 4.5})
    period, seats, booked, with_offer, requests = states[0]
    assert 4.5 < period <= max(each[0] for each in states) <= 7
    assert (seats, booked["AM-low"], with_offer["AM-low"]) == ({"AM": -2, "PM": 1}, 7, 3)
    assert (sum(requests.values()), sum(states[1][4].values())) == (0, 1)


def test_at_booking_a_policy_may_name_the_way():
    fixed = {"assign": "at_booking"}
    row = callrm.compare(
        EXAMPLES["flexible"],
        lambda name, _: name == "either" and "PM",
        20,
        overrides=fixed | {"demand_scale": 5},
    )
    problem = network("flexible")
    assert row.mean_revenue[0] == problem.products["either"].fare * problem.resources["PM"].capacity
    ours = callrm.compare(EXAMPLES["flexible"], by_decision, 6, overrides=fixed, each=True)
    assert not ours.difference.any()
    with pytest.raises(SolveError, match='did you mean "PM"'):
        callrm.compare(
            EXAMPLES["flexible"], lambda name, _: name == "either" and "PMM", 2, overrides=fixed
        )


def test_a_ticket_that_is_assigned_at_departure_has_no_way_to_name():
    with pytest.raises(SolveError, match="returned 'AM' for 'either': return True"):
        callrm.compare(EXAMPLES["flexible"], lambda name, _: name == "either" and "AM", 2)
