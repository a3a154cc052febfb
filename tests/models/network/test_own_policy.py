"""A user's policy against ours."""

import pytest

import callrm
from benchmarks.instances import in_turn
from benchmarks.pooled_networks import any_of
from callrm.errors import SolveError
from tests.helpers import STARTERS, poisson
from tests.models.network.cases import BOOKED, EXAMPLES, network

pytestmark = [
    pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning"),
    pytest.mark.usefixtures("few_samples"),
]


@pytest.mark.parametrize(
    "source", [EXAMPLES["move"], EXAMPLES["choice"], any_of(12, 2)], ids=["move", "choice", "any"]
)
def test_the_draws_are_those_of_simulate(source):
    ours = {"overrides": {"method": "decomposition"}}
    row = callrm.compare(source, lambda product, state: True, 20, 3, **ours).iloc[0]
    simulated = callrm.simulate(source, 20, 3, **ours)
    assert row.callrm_revenue == pytest.approx(simulated.mean_revenue[0])
    assert row.difference == pytest.approx(row.mean_revenue - row.callrm_revenue)
    assert row.difference < 0 < row.difference_error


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
        states.append((state.period, *map(dict, state[1:])))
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
    with pytest.raises(SolveError, match="returned None"):
        callrm.compare(EXAMPLES["flexible"], lambda *_: None, 2, overrides=fixed)
    with pytest.raises(SolveError, match='did you mean "PM"'):
        callrm.compare(
            EXAMPLES["flexible"], lambda name, _: name == "either" and "PMM", 2, overrides=fixed
        )


@pytest.mark.parametrize(
    ("source", "policy", "key"),
    [(STARTERS["callable"], bool, "model"), (EXAMPLES["hub"], "open", "policy")],
)
def test_bad_arguments_are_named(source, policy, key):
    with pytest.raises(callrm.InputError) as caught:
        callrm.compare(source, policy)
    assert caught.value.faults[0].key == key
