"""`compare` and the Gymnasium environment, for both models."""

import sys
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import callrm
from tests.helpers import STARTERS, poisson
from tests.models.hotel.hotels import ONE_NIGHT, random_hotel, with_types
from tests.models.network.cases import BOOKED, EXAMPLES

pytestmark = [
    pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning"),
    pytest.mark.usefixtures("fewest_samples"),
]
FLIGHT = {
    "model": "network",
    "resources": {"A": {"capacity": 3}},
    "products": {"one": {"uses": "A", "fare": 100, "demand": poisson(4)}},
}
NIGHT = ONE_NIGHT | {"model": "hotel"}
TYPED = with_types(random_hotel(3), 3).model_dump(exclude_unset=True, mode="json")
CASES = {
    "moves": (EXAMPLES["move"], BOOKED | {"from_period": 3.4}),
    "choice": (EXAMPLES["choice"], None),
    "at booking": (EXAMPLES["flexible"], {"assign": "at_booking"}),
    "few requests": (FLIGHT, {"demand_scale": 0.2}),
    "departed": (FLIGHT, {"from_period": 2}),
    "night": (NIGHT, None),
    "empty night": (NIGHT, {"demand_scale": 0.02}),
    "room types": (TYPED | {"model": "hotel"}, {"policy.premium_any": 0.05}),
}


def hesitant(request, state):
    """Follows callrm, but for a third of the moments, at which it accepts or refuses at will."""
    moment = int(state[0] * 1e4) % 6
    return state.callrm_decision if moment > 1 else bool(moment)


@pytest.mark.parametrize(("scenario", "overrides"), CASES.values(), ids=CASES)
def test_the_environment_passes_the_checker_and_plays_the_samples_of_compare(scenario, overrides):
    env, asked = callrm.environment(scenario, overrides=overrides), []
    with warnings.catch_warnings(action="error"):
        check_env(env)

    def policy(request, state):
        asked.append(request)
        return hesitant(request, state)

    rows, met = callrm.compare(scenario, policy, 4, 7, overrides=overrides, each=True), []
    for seed, revenue in zip([7, None, None, None], rows.revenue, strict=True):
        (observation, info), total, is_over = env.reset(seed=seed), 0.0, False
        while not is_over:
            assert observation in env.observation_space
            action = 0
            if info:
                met.append(info["request"])
                action = info["decisions"].index(hesitant(info["request"], info["state"]))
            observation, reward, is_over, is_cut_short, info = env.step(action)
            total += reward
        assert total == pytest.approx(revenue) and not is_cut_short
    assert met == asked


@pytest.mark.parametrize("scenario", [EXAMPLES["hub"], NIGHT], ids=["network", "hotel"])
def test_the_observation_is_enough_to_earn_what_callrm_does(scenario):
    env = callrm.environment(scenario)
    (seen, _), total, is_over = env.reset(seed=1), 0.0, False
    while not is_over:
        price = seen["fare" if "fare" in seen else "price"]
        seen, reward, is_over, _, _ = env.step(int(price[0] >= seen["callrm_price"][0]))
        total += reward
    rows = callrm.compare(scenario, lambda *_: False, 2, 1, each=True)
    assert total == pytest.approx(rows.callrm_revenue[0])


def test_a_hotels_booking_is_rewarded_at_once():
    env = callrm.environment(NIGHT, overrides={"segments.low.commission": 0.1})
    _, info = env.reset(seed=0)
    _, reward, _, _, then = env.step(1)
    assert int(info["state"].time) == int(then["state"].time)
    assert reward == pytest.approx({"low": 90, "high": 220}[info["request"].segment])


def test_gymnasium_makes_copies_that_play_side_by_side():
    envs = gymnasium.make_vec(callrm.environment(FLIGHT).spec, 2)
    envs.reset(seed=0)
    rewards = [envs.step(np.array([0, 1]))[1] for _ in range(20)]
    assert np.sum(rewards, axis=0)[0] == 0 < np.sum(rewards, axis=0)[1]


@pytest.mark.parametrize("scenario", [FLIGHT, NIGHT], ids=["network", "hotel"])
def test_the_rows_of_each_sample_make_the_summary(scenario):
    rows = callrm.compare(scenario, hesitant, 8, 2, each=True)
    assert list(rows) == ["sample", "seed", "revenue", "callrm_revenue", "difference"]
    assert rows["sample"].tolist() == list(range(1, 9)) and rows.difference.any()
    assert rows.difference.equals(rows.revenue - rows.callrm_revenue)
    assert callrm.compare(scenario, hesitant, 8, 2).iloc[0].to_dict() == pytest.approx(
        {
            "samples": 8,
            "seed": 2,
            "mean_revenue": rows.revenue.mean(),
            "std_error": rows.revenue.sem(),
            "callrm_revenue": rows.callrm_revenue.mean(),
            "difference": rows.difference.mean(),
            "difference_error": rows.difference.sem(),
        }
    )
    assert callrm.compare(scenario, hesitant, 3, 2, each=True).equals(rows[:3])


def test_each_run_has_its_rows_under_its_labels():
    sweep = {"sweep": {"resources.A.capacity": [1, 2]}, "demand_scale": 9}
    rows = callrm.compare(FLIGHT, lambda *_: np.True_, 2, overrides=sweep, each=True)
    assert rows.iloc[:, 0].tolist() == [1, 1, 2, 2]
    assert rows.revenue.tolist() == [100, 100, 200, 200]
    with pytest.raises(callrm.InputError, match="has 2 runs, but an environment plays one"):
        callrm.environment(FLIGHT, overrides=sweep)


@pytest.mark.parametrize("scenario", [FLIGHT, NIGHT], ids=["network", "hotel"])
@pytest.mark.parametrize(
    "answer", [None, 1, 0.0, np.array([True, False]), np.array([True]), [], "", "no"], ids=repr
)
def test_a_policy_must_return_a_decision(scenario, answer):
    with pytest.raises(callrm.SolveError, match=r"your policy returned .* for .*True .* False"):
        callrm.compare(scenario, lambda *_: answer, 2)


def test_an_error_in_a_policy_reaches_its_author():
    with pytest.raises(KeyError, match="B"):
        callrm.compare(FLIGHT, lambda _, state: state.seats_left["B"] > 0, 2)


@pytest.mark.parametrize(
    ("call", "key"),
    [
        (lambda: callrm.compare(STARTERS["callable"], hesitant), "model"),
        (lambda: callrm.environment(STARTERS["callable"]), "model"),
        (lambda: callrm.compare(FLIGHT, "open"), "policy"),
        (lambda: callrm.compare(FLIGHT, lambda request: True), "policy"),
        (lambda: callrm.compare(FLIGHT, hesitant, each="yes"), "each"),
    ],
)
def test_bad_arguments_are_named(call, key):
    with pytest.raises(callrm.InputError) as caught:
        call()
    assert caught.value.faults[0].key == key


def test_a_step_needs_an_action_and_an_open_episode():
    env = callrm.environment(FLIGHT)
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(1)
    env.reset(seed=0)
    for action in (2, -1, 0.5, None, "1", np.array([0, 1])):
        with pytest.raises(callrm.InputError, match="action: must be a whole number from 0 to 1"):
            env.step(action)
    while not env.step(np.True_)[2]:
        pass
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step(1)


def test_without_gymnasium_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "gymnasium", None)
    with pytest.raises(callrm.InputError, match=r"callrm\[gym\]"):
        callrm.environment(FLIGHT)
