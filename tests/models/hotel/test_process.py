"""The draws, the compiled process and its own check."""

from collections import Counter

import numpy as np
import pytest
from scipy import stats

from callrm.errors import SolveError
from callrm.models.hotel.booking.audit import audited
from callrm.models.hotel.booking.chances import chance_of_at_least
from callrm.models.hotel.booking.played import run
from callrm.models.hotel.booking.policy import safety_margins, with_limit
from callrm.models.hotel.booking.requests import draw
from callrm.models.hotel.booking.simulation import hurdle_policy, offering
from callrm.models.hotel.inputs.hotel import NEVER, Hotel
from callrm.models.hotel.planning.hindsight import hindsight
from tests.helpers import problem
from tests.models.hotel.hotels import ONE_NIGHT, hotel, random_hotel, with_types
from tests.models.hotel.twin import Twin


def played_on(seed, samples, has_types=False, limit=None):
    given = Hotel.of(with_types(random_hotel(seed), seed) if has_types else random_hotel(seed))
    policy = offering(hurdle_policy(given), given, {"early": 0.1, "late": 0.3, "any": 0.05})
    policy = with_limit(hurdle_policy(given), limit) if limit else policy
    return given, run(policy, draw(given, np.random.default_rng(seed), samples))


@pytest.mark.parametrize(("has_types", "limit"), [(False, None), (True, None), (True, 1.5)])
def test_the_compiled_process_does_what_its_twin_does(has_types, limit):
    events = Counter()
    for seed in range(6 if has_types else 10):
        given, played = played_on(seed, 2, has_types, limit)
        own = played.samples.owners == 1  # The second also shows that the first leaves no trace.
        twin = Twin(played.policy, played.samples.stays[own], given.pools.members).play()
        bookings, types = played.bookings[own], range(len(given.pools.homes))
        assert np.flatnonzero(bookings["is_booked"]).tolist() == sorted(twin.guests)
        for index, guest in twin.guests.items():
            for name in ("held", "walked", "call_day", "called_on", "tell_day", "price"):
                assert bookings[index][name] == getattr(guest, name), (seed, index, name)
            assert twin.pools[bookings[index]["pool"]] == guest.pool
            assert played.given[own][index].tolist() == [guest.given[each] for each in types]
        assert played.revenue[1] == pytest.approx(twin.revenue)
        events.update(refused=(~bookings["is_booked"]).sum(), walked=bookings["walked"].sum())
        events.update(called=played.called[own].sum(), flexible=bookings["is_flexible"].sum())
        events.update(told=(bookings["tell_day"] < NEVER).sum())
    expected = ["refused", "walked", *(["called"] if not limit else [])]
    expected += ["told", "flexible"] if has_types and not limit else []
    assert min(events[name] for name in expected) >= (2 if has_types else 5), events


@pytest.mark.parametrize("seed", range(10, 34))
def test_the_process_passes_its_check_and_never_beats_hindsight(seed):
    _, played = played_on(seed, 40, has_types=seed >= 22)
    assert (played.revenue <= hindsight(audited(played).samples, played.policy) + 1e-6).all()


def test_hindsight_on_one_night_takes_the_dearest_who_stay():
    given = Hotel.of(hotel(ONE_NIGHT))
    samples = draw(given, np.random.default_rng(0), 20)
    prices = samples.stays["price"] * (samples.stays["cancels_on"] == NEVER)
    dearest = [np.sort(own)[-20:].sum() for own in np.split(prices, samples.starts[1:-1])]
    assert hindsight(samples, hurdle_policy(given)) == pytest.approx(dearest)


def _overfill(played):
    played.policy.counts[:] -= 1


def _call_a_firm_guest(played):
    firm = np.flatnonzero((played.bookings["held"] > 0) & (played.bookings["call_day"] == NEVER))[
        -1
    ]
    played.bookings["called_on"][firm] = played.samples.stays["arrival"][firm]


def _call_late(played):
    played.bookings["called_on"][played.called.argmax()] += 1


def _lose_a_room(played):
    played.bookings["held"][played.bookings["held"].argmax()] -= 1


def _overcharge(played):
    played.bookings["price"][played.bookings["held"].argmax()] += 1


def _lose_money(played):
    played.revenue[0] -= 0.01


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (_overfill, "over capacity"),
        (_call_a_firm_guest, "consent"),
        (_call_late, "due notice"),
        (_lose_a_room, "unaccounted"),
        (_overcharge, "did not agree to"),
        (_lose_money, "add up"),
    ],
)
def test_the_check_finds_each_fault(spoil, fault):
    _, played = played_on(2, 20)
    spoil(played)
    with pytest.raises(SolveError, match=fault):
        audited(played)


def test_the_draws_follow_the_scenario():
    given = Hotel.of(problem("hotel", {"calendar": None}))
    samples = draw(given, np.random.default_rng(0), 200)
    stays = samples.stays[samples.stays["segment"] == 0]
    lead, rates = stays["arrival"] - stays["time"].astype(int), stays["price"] / stays["nights"]
    counts = np.bincount(
        (samples.owners * 999 + samples.stays["arrival"])[samples.stays["segment"] == 0]
    )
    counts = counts[counts > 0]
    assert (counts.mean(), counts.std()) == pytest.approx((30, 7), abs=0.3)
    assert (rates.mean(), rates.std()) == pytest.approx((110, 20), abs=0.2)
    assert [(lead <= d).mean() for d in (0, 7, 30)] == pytest.approx([0.01, 0.08, 0.45], abs=0.004)
    assert np.bincount(stays["nights"])[1:] / len(stays) == pytest.approx(
        [0.4, 0.35, 0.15, 0.1], abs=0.004
    )
    assert stays["rooms"].mean() == pytest.approx(1.1, abs=0.004)
    for ahead, chance in ((0, 0.04), (7, 0.12), (30, 0.25)):
        is_held = (lead >= ahead) & (stays["cancels_on"] >= stays["arrival"] - ahead)
        assert (stays["cancels_on"][is_held] < NEVER).mean() == pytest.approx(chance, abs=0.005)


@pytest.mark.parametrize(
    "counts", [stats.poisson(0.3), stats.poisson(9), stats.binom(20, 0.95), stats.nbinom(8, 0.3)]
)
def test_the_chance_of_a_full_night_is_near_the_true_one(counts):
    mean, variance, skewness = counts.stats("mvs")
    cumulants = mean, variance, skewness * variance**1.5
    found = [chance_of_at_least(n, *cumulants, counts.support()[1]) for n in range(1, 70)]
    assert found == pytest.approx(counts.sf(np.arange(69)), abs=0.03)


def test_books_overflow_with_their_true_chance_and_never_beyond_their_rooms():
    counts = stats.binom(5, 0.8)
    found = [chance_of_at_least(n, *counts.stats("mv"), 0.0, 5) for n in range(1, 9)]
    assert found == pytest.approx(counts.sf(np.arange(8)), rel=1e-9, abs=0)


def test_the_safety_margin_follows_the_no_shows_and_yields_to_callables():
    def margin(no_shows, notice=None):
        cancels = {"cancels": [[0, no_shows]]}
        segments = {name: own | cancels for name, own in ONE_NIGHT["segments"].items()}
        offers = {"buyback": ONE_NIGHT["offers"]["buyback"] | {"notice": notice or 0}}
        given = Hotel.of(hotel(ONE_NIGHT | {"segments": segments, "offers": offers}))
        premiums = {} if notice is None else {"buyback": 0.4}
        return safety_margins(offering(hurdle_policy(given), given, premiums))[-1]

    assert [margin(0), margin(0.01), margin(0.2)] == pytest.approx([0, 0.2, 2])
    assert margin(0.2, notice=0) < margin(0.2, notice=1) == pytest.approx(2)
