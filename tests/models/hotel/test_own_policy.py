"""A user's policy in a hotel."""

from collections import Counter
from datetime import date
from types import SimpleNamespace

import numpy as np
import pytest

import callrm
from callrm.models.hotel.booking.played import run
from callrm.models.hotel.booking.policy import with_limit
from callrm.models.hotel.booking.requests import Samples
from callrm.models.hotel.booking.simulation import hurdle_policy, offering
from callrm.models.hotel.inputs.hotel import NEVER, Hotel
from callrm.models.hotel.own_policy import HotelProcess
from callrm.models.shared.own_policy import Question, proceed, revenues
from tests.helpers import poisson
from tests.models.hotel.hotels import day, hotel, random_hotel, with_types

pytestmark = [
    pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning"),
    pytest.mark.usefixtures("fewest_samples"),
]
PREMIUMS = {"early": 0.1, "late": 0.3, "any": 0.05}
INN = {
    "model": "hotel",
    "rooms": 5,
    "today": day(0),
    "first_arrival": day(3),
    "last_arrival": day(3),
    "walk_cost": 70,
    "segments": {"all": {"demand": poisson(6), "rate": 100, "lead": [[0, 0.2], [3, 1]]}},
}
"""One night, one rate and no cancellations."""


def process_of(problem, premiums=PREMIUMS, limit=None):
    given = Hotel.of(problem)
    hurdles = hurdle_policy(given)
    policy = with_limit(hurdles, limit) if limit else offering(hurdles, given, premiums)
    return HotelProcess(
        problem, SimpleNamespace(workings=SimpleNamespace(hotel=given, policy=policy))
    )


def typed(seed):
    return with_types(random_hotel(seed), seed)


def assert_earns_the_same(process, own):
    theirs, ours = np.transpose(list(revenues(process, own, 3, 0)))
    assert theirs == pytest.approx(ours, rel=1e-12) and ours.any()


def questions(process, sample, decide=lambda _: True):
    episode = process.play(sample)
    turn = proceed(episode, None)
    while isinstance(turn, Question):
        yield turn
        turn = proceed(episode, decide(turn))


def test_callrms_decisions_earn_what_callrm_does():
    decisions = Counter()

    def follow(_, state):
        decisions[state.callrm_decision] += 1
        return state.callrm_decision

    for seed in range(8):
        assert_earns_the_same(process_of(typed(seed)), follow)
    assert decisions.keys() == {True, False, "flexible", "flexible_only"}


@pytest.mark.parametrize("limit", [None, 1.5])
def test_without_flexible_offers_callrms_price_earns_what_callrm_does(limit):
    for seed in range(6):
        process = process_of(typed(seed) if seed % 2 else random_hotel(seed), {"late": 0.3}, limit)
        assert_earns_the_same(process, lambda request, state: request.price >= state.callrm_price)


def test_callrm_changes_its_decision_at_its_price():
    process, tried = process_of(typed(1), {}), 0
    sample = process.draw(np.random.default_rng(0))
    for turn, (request, state, *_) in enumerate(questions(process, sample)):
        if turn % 4 == 0 and 1 < state.callrm_price < np.inf:
            for change in (-0.01, 0.01):
                stays = sample.stays.copy()
                stays["price"][stays["time"] == state.time] = state.callrm_price + change
                again = list(questions(process, Samples.one(stays)))[turn]
                assert again.state.callrm_decision == (change > 0), request
            tried += 1
    assert tried >= 3


def test_selling_the_rooms_left_is_first_come_first_served():
    for seed in range(6):
        problem = random_hotel(seed)
        firm = {n: e.model_copy(update={"callable": False}) for n, e in problem.bookings.items()}
        problem = problem.model_copy(update={"bookings": dict(list(firm.items())[:2])})
        own = revenues(process_of(problem, {}), lambda r, state: state.rooms_left >= r.rooms, 3, 0)
        rival = revenues(process_of(problem, limit=1), lambda *_: False, 3, 0)
        assert [each for each, _ in own] == pytest.approx([each for _, each in rival])


def test_accepting_everything_walks_all_beyond_the_rooms():
    requests = []

    def accept(request, state):
        requests.extend([0] * (state.requests["all"] == 0))
        requests[-1] += 1
        assert request == ("all", "", 3, date(2026, 3, 4), 1, 1, 100, None, False)
        assert state.rooms_left == 6 - requests[-1] == state.rooms_by_night[""][3]
        return True

    rows = callrm.compare(INN, accept, 12, each=True)
    assert rows.revenue.tolist() == [100 * min(n, 5) - 70 * max(n - 5, 0) for n in requests]
    assert min(requests) < 5 < max(requests)


def test_refusing_everything_leaves_the_bookings_on_hand():
    booking = {"arrival": day(2), "nights": 2, "rooms": 2, "segment": "all", "rate": 80}
    scenario = INN | {"bookings": {"a": booking}}
    net = {"segments.all": {"commission": 0.25, "cost": 10}}
    row = callrm.compare(scenario, lambda *_: False, 4, overrides=net).iloc[0]
    assert (row.mean_revenue, row.std_error) == (2 * 2 * (80 * 0.75 - 10), 0)


def test_a_stay_that_the_calendar_forbids_is_not_asked_about():
    calendar = {day(3): {"min_nights": 2}, day(5): {"closed": True}}
    keys = {"nights": {1: 0.3, 2: 0.4, 3: 0.3}, "party": {1: 0.7, 6: 0.3}}
    process = process_of(
        hotel(INN | {"calendar": calendar, "segments": {"all": INN["segments"]["all"] | keys}}), {}
    )
    asked = set()
    list(revenues(process, lambda request, _: not asked.add((request.nights, request.rooms)), 9, 0))
    assert asked == {(2, 1)}


def test_the_flexible_offer_is_made_only_when_the_policy_says_so():
    rooms = {"garden": {"count": 2}, "sea": {"count": 40}}
    segment = INN["segments"]["all"] | {"room": "garden", "offer": "any", "demand": poisson(14)}
    offers = {"any": {"any_of": "garden | sea", "participation": [[0.1, 0.5]]}}
    problem = hotel(INN | {"rooms": rooms, "segments": {"all": segment}, "offers": offers})
    process = process_of(problem, {"any": 0.1})
    stays = process.draw(np.random.default_rng(3)).stays
    agree, decline = (stays["flexibility"] < 0.5).sum(), (stays["flexibility"] >= 0.5).sum()
    assert agree and decline > 2
    expected = {
        True: 200 - 70 * (len(stays) - 2),
        "flexible": 90 * agree + 200 - 70 * (decline - 2),
        "flexible_only": 90 * agree,
    }
    for decision, revenue in expected.items():
        ((own, _),) = revenues(process, lambda *_, decision=decision: decision, 1, 3)
        assert own == pytest.approx(revenue)
    request = next(questions(process, Samples.one(stays))).request
    assert (request.room, request.flexible_price) == ("garden", 90)


def test_the_state_counts_the_rooms_that_can_still_be_called():
    process, seen = process_of(random_hotel(3)), 0
    sample = process.draw(np.random.default_rng(0))
    stays, played = sample.stays, run(process._policy, sample)
    for _, state, *_ in questions(process, sample, lambda turn: turn.state.callrm_decision):
        today, bookings = int(state.time), played.bookings
        is_held = bookings["is_booked"] & (stays["time"] < state.time)
        is_held &= (stays["cancels_on"] >= today) & (stays["arrival"] >= today)
        is_callable = is_held & (today <= bookings["call_day"]) & (bookings["call_day"] < NEVER)
        expected = played.by_night(stays["rooms"] * is_callable)[0]
        assert state.callable_by_night.tolist() == expected.tolist()
        seen += expected.any()
    assert seen > 5


def test_nothing_that_a_policy_sees_depends_on_the_future():
    """Later cancellations and requests are taken away, and this guest's answers are reversed."""
    process = process_of(typed(6).model_copy(update={"demand_scale": 1.5}))
    sample = process.draw(np.random.default_rng(0))
    asked = list(questions(process, sample, lambda _: "flexible"))
    for turn in range(0, len(asked), 5):
        now = asked[turn].state.time
        stays = sample.stays[sample.stays["time"] <= now]
        stays["cancels_on"][stays["cancels_on"] >= int(now)] = NEVER
        for answer in ("reluctance", "flexibility"):
            stays[answer][-1] = 1 - stays[answer][-1]
        *_, again = questions(process, Samples.one(stays), lambda _: "flexible")
        np.testing.assert_equal(again, asked[turn])
    assert len(asked) > 20 and (sample.stays["cancels_on"] < NEVER).sum() > 5
