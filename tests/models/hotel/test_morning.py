"""The morning's controls and lists of guests, against values worked out by hand."""

from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from callrm.models.hotel.booking.decisions import flexible_surplus, surplus
from callrm.models.hotel.booking.played import run
from callrm.models.hotel.booking.policy import FLEXIBLE
from callrm.models.hotel.booking.requests import Samples, draw
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.morning.attention import FromTheLog, attention
from callrm.models.hotel.morning.desk import by_hurdle_rates, by_restrictions
from callrm.models.hotel.morning.morning import Morning, requests
from callrm.models.hotel.morning.occupancy import NEAR_NIGHTS
from callrm.models.hotel.morning.sheet import TodaysSheet
from callrm.models.hotel.planning.plans import Plan, daily_plan
from callrm.models.hotel.settings import Effort
from tests.helpers import poisson
from tests.models.hotel.hotels import day, hotel, quick, random_hotel, with_types

LEVELS = {"flex": 180, "saver": 90}
TYPES = {
    "standard": {"count": 3, "upgrades_to": "sea"},
    "sea": {"count": 2, "upgrades_to": "suite", "rate_factor": 1.5},
    "suite": {"count": 1, "rate_factor": 2},
}


def inn(rates=(), demand=0, no_shows=0, bookings=None, segment=None, **keys):
    """Ten rooms, with a booking for tonight at each of these rates."""
    guests = {"demand": poisson(demand), "rate": 100, "lead": [[0, 1]], "cancels": [[0, no_shows]]}
    booked = {f"b{n}": {"arrival": day(0), "rate": rate} for n, rate in enumerate(rates)}
    given = {"rooms": 10, "today": day(0), "last_arrival": day(6), "walk_cost": 300}
    given["segments"] = {"guests": guests | (segment or {})}
    given["bookings"] = {n: e | {"segment": "guests"} for n, e in (bookings or booked).items()}
    return hotel(given | keys)


def sheet(problem, **efforts):
    return TodaysSheet(problem, Plan({}), quick(**efforts))


def tables(problem):
    return {name: pd.DataFrame(each) for name, each in sheet(problem).tables().items()}


@pytest.mark.parametrize("seed", range(4))
def test_a_lowest_price_is_the_first_cent_that_the_plain_rule_accepts(seed):
    given = Hotel.of(with_types(random_hotel(seed), seed))
    policy = Plan({"early": 0.1, "late": 0.3, "any": 0.05}).policy(given)
    morning, stays = Morning(policy, given.on_hand), draw(given, np.random.default_rng(0), 1).stays
    stays = stays[stays["time"] >= 0][:12]
    stays["time"], finite = 0.5, 0
    for kind, rule in ((0, surplus), (FLEXIBLE, flexible_surplus)):
        for stay, price in zip(stays.copy(), morning.lowest_prices(stays, 0, kind), strict=True):
            for cents, is_accepted in ((0, price < np.inf), (-1, False))[: 1 + (price > 0)]:
                stay["price"] = min(price, morning.dearest(stay["nights"])) + cents / 100
                with np.errstate(all="ignore"):
                    assert (
                        rule(policy, morning.outlook, stay) >= -1e-9 * is_accepted
                    ) == is_accepted
            finite += 0 < price < np.inf
    assert finite


def test_a_trial_sale_moves_the_price_as_a_real_one_does_and_leaves_no_trace():
    before, after = (sheet(inn([100] * n, 8, 0.1)).controls.morning for n in (2, 5))
    asked = requests(np.zeros(3, int), 1, 0, 0)
    first, sold, again = before.lowest_prices(asked, np.array([0, 3, 0]))
    assert first == again < sold == pytest.approx(after.lowest_prices(asked)[0], abs=0.02)


def test_many_requests_get_the_same_prices_on_threads():
    morning = sheet(inn(demand=12, segment={"nights": {1: 0.5, 3: 0.5}})).controls.morning
    asked = requests(np.arange(7), 2, 0, 0)
    many = morning.lowest_prices(np.tile(asked, 700), 2)
    assert many.tolist() == morning.lowest_prices(asked, 2).tolist() * 700


@pytest.mark.parametrize("booked", [0, 8, 11, 16])
def test_the_sell_limit_is_the_newsvendors_however_full_the_books_are(booked):
    books = np.arange(40)
    limit = books[400 * stats.binom.sf(9, books, 0.8) <= 100].max() + 1
    tonight = tables(inn([100] * booked, no_shows=0.2))["nights"].iloc[0]
    assert abs(tonight.sell_limit - limit) <= (booked > limit) and limit == 11
    assert tonight.rooms_to_sell == max(limit - booked, 0)


@pytest.mark.parametrize("walk_cost", [0, 40])
def test_a_dear_type_has_a_limit_even_if_walks_are_cheap(walk_cost):
    given = inn(rooms=TYPES, segment={"room": "standard"}, walk_cost=walk_cost)
    assert tables(given)["nights"].sell_limit[:3].tolist() == [6, 3, 1]


def test_a_sure_walk_is_worth_its_cost_and_dearer_guests_are_worth_less():
    found = tables(inn([60, 80, 150, 500, *[200] * 8]))["volunteers"]
    assert found.booking.tolist()[:3] == ["b0", "b1", "b2"] and set(found.rooms_to_free) == {2}
    # The third stands in for the second, who would otherwise be walked.
    assert found.most_to_pay.tolist()[:4] == pytest.approx([300, 300, 230, 180], abs=0.01)
    assert "b3" not in set(found.booking)


def test_a_volunteer_is_worth_less_where_others_may_not_come():
    found = tables(inn([100] * 12, no_shows=0.1))["volunteers"]
    exact = 0.9 * (400 * stats.binom.sf(9, 11, 0.9) - 100)
    assert found.most_to_pay[0] == pytest.approx(exact, rel=0.03)
    assert tables(inn([100] * 11, no_shows=0.25))["volunteers"].empty


@pytest.mark.parametrize(("over", "night"), [(1, 0), (3, 0), (4, 2)])
def test_the_most_to_pay_is_what_paired_simulations_gain_without_her(over, night):
    rng, samples = np.random.default_rng(over), 600
    stays = zip(
        rng.integers(0, 2, 20 + over),
        rng.integers(2, 4, 99),
        rng.uniform(60, 160, 99),
        strict=False,
    )
    bookings = {
        f"b{n}": {"arrival": day(max(night - early, 0)), "nights": int(nights), "rate": rate}
        for n, (early, nights, rate) in enumerate(stays)
    }
    segment = {"nights": {1: 0.5, 3: 0.5}, "lead": [[0, 0.2], [10, 1]], "rate": 120}
    own = sheet(inn((), 10, 0.05, bookings, segment, rooms=20, walk_cost=350))
    first, given = list(bookings).index(own.volunteers["booking"][0]), own.hotel
    drawn, without = (
        draw(given, rng, samples),
        replace(given, on_hand=np.delete(given.on_hand, first)),
    )
    rows = np.delete(np.arange(len(drawn.stays)), drawn.starts[:-1] + first)
    others = Samples(drawn.stays[rows], drawn.starts - np.arange(samples + 1), drawn.owners[rows])
    gains = run(Plan({}).policy(without), others).revenue - run(own.controls.policy, drawn).revenue
    assert (
        0.7 * gains.mean() - 20
        < own.volunteers["most_to_pay"][0]
        < gains.mean() + 3 * stats.sem(gains)
    )


def test_volunteers_are_of_the_oversold_type_and_a_party_is_paid_as_a_whole():
    bookings = {
        "cheap": {"arrival": day(2), "room": "standard", "rate": 10},
        "pair": {"arrival": day(2), "room": "sea", "rate": 90, "rooms": 2},
        "long": {"arrival": day(1), "nights": 6, "room": "sea", "rate": 120, "rooms": 2},
        "in house": {"arrival": day(-1), "nights": 4, "room": "suite", "rate": 1},
    }
    found = tables(inn(bookings=bookings, rooms=TYPES, segment={"room": "standard"}))["volunteers"]
    assert found[["booking", "most_to_pay", "rooms_to_free"]].to_numpy().tolist() == [
        ["pair", 600, 2]
    ]
    assert str(found.date[0].date()) == day(2)


def test_a_large_party_does_not_raise_the_rooms_to_free():
    bookings = {
        n: {"arrival": day(0), "rooms": e, "rate": 300 / e} for n, e in (("a", 9), ("b", 3))
    }
    found = tables(inn(bookings=bookings, demand=9))["volunteers"]
    assert set(found.booking) == {"a", "b"} and set(found.rooms_to_free) == {2}


def test_the_guests_of_a_night_without_rooms_are_each_worth_a_walk():
    found = tables(inn([100, 120], calendar={day(0): {"rooms": 0}}))
    assert found["volunteers"].most_to_pay.tolist() == [300, 300]
    assert found["nights"].walk_risk[0] == 1


def test_upgrades_house_every_arrival_that_fits():
    nights = {"a": 3, "b": 3, "c": 2, "d": 1, "e": 1}
    bookings = {n: {"arrival": day(0), "nights": e, "room": "standard"} for n, e in nights.items()}
    bookings |= {
        n: {"arrival": day(0), "room": "sea", "rate": r} for n, r in (("s", 150), ("t", 9))
    }
    found = tables(inn(bookings=bookings, rooms=TYPES, segment={"room": "standard"}))["upgrades"]
    given = dict(zip(found.booking, found.room_type.fillna("none"), strict=True))
    assert given.pop("t") == "none" and sorted(given) == ["d", "e"]
    assert sorted(given.values()) == ["sea", "suite"]


@pytest.mark.parametrize("seed", range(3))
def test_the_backtests_desks_do_what_the_tables_say(seed):
    segment = {"room": {"standard": 0.7, "sea": 0.3}, "rate_sd": 50, "party": {1: 0.8, 2: 0.2}}
    segment |= {"nights": {1: 0.5, 2: 0.3, 9: 0.1, 20: 0.1}, "lead": [[0, 0], [1, 0], [2, 1]]}
    dates = {"last_arrival": day(2), "policy": {"rate_levels": LEVELS}}
    rooms = {name: each | {"count": 4 * each["count"]} for name, each in TYPES.items()}
    own = sheet(inn((), 30, 0.1, segment=segment, rooms=rooms, **dates))
    found = {name: pd.DataFrame(each) for name, each in own.tables().items()}
    asked = draw(own.hotel, np.random.default_rng(seed), 1).stays
    asked, names = asked[asked["time"] < 1], list(TYPES)
    types = own.hotel.pools.listed[asked["pool"]]
    limits = found["nights"].set_index(["date", "room_type"]).rooms_to_sell
    rates = found["hurdle_rates"].set_index(["hurdleDate", "roomType", "lengthOfStay"])
    levels = found["restrictions"].set_index(["arrival", "room_type"]).sort_index()

    def pays(stay, at, sold):
        row = rates.loc[*at, min(stay.nights, 14)]
        least = np.mean(
            [row.hurdle + row.delta * min(sold + n, row.ceiling) for n in range(stay.rooms)]
        )
        is_enough = stay.price / stay.nights * min(stay.nights, 14) >= least
        return is_enough and sold + stay.rooms <= row.maximumSolds

    def is_open(stay, at, _):
        rows = levels.loc[at].sort_values("rate")
        level = max((rows.rate <= stay.price / stay.nights).sum() - 1, 0)
        return rows.pattern.iloc[level][min(stay.nights, 7) - 1] == "Y"

    for rule, desk in (
        (pays, by_hurdle_rates),
        (is_open, partial(by_restrictions, [*LEVELS.values()])),
    ):
        sold, expected = 0 * limits, []
        for stay, own_type in zip(asked, types, strict=True):
            at = [
                (pd.Timestamp(day(stay.arrival + n)), names[own_type]) for n in range(stay.nights)
            ]
            fits = (sold[at] + stay.rooms <= limits[at]).all()
            expected.append(bool(fits and rule(stay, at[0], sold[at[0]])))
            sold[at] += stay.rooms * expected[-1]
        assert desk(own.controls, asked, types).tolist() == expected
        assert 0 < sum(expected) < len(expected)


def test_closed_nights_and_minimum_stays_close_both_tables():
    calendar = {day(3): {"closed": True}, day(4): {"min_nights": 3}, day(5): {"min_nights": 20}}
    found = tables(inn(calendar=calendar, policy={"rate_levels": LEVELS}))
    saver = found["restrictions"].query("level == 'saver'")
    patterns = ["YYYNNNN", "YYNNNNN", "YNNNNNN", "NNNNNNN", "NNYYYYY", "NNNNNNN", "YYYYYYY"]
    assert saver.pattern.tolist() == patterns
    assert saver.min_nights.fillna(0).tolist() == [1, 1, 1, 0, 3, 20, 1]
    assert saver.max_nights.fillna(0).tolist() == [3, 2, 1, 0, 0, 0, 0]
    assert saver.closed_to_arrival.tolist() == [n == 3 for n in range(7)]
    rates = found["hurdle_rates"]
    is_open = (rates.maximumSolds > 0)[rates.lengthOfStay <= 7]
    assert "".join(np.where(is_open, "Y", "N")) == "".join(patterns)
    assert rates.hurdle[rates.maximumSolds == 0].min() > 10_000
    assert rates.query("lengthOfStay == 20").maximumSolds.tolist() == [10]


def test_a_busy_night_closes_the_cheap_level_to_short_stays():
    calendar = {day(2): {"demand": {"guests": 40}, "rate": {"guests": 160}}}
    given = inn(demand=2, calendar=calendar, policy={"rate_levels": LEVELS})
    patterns = tables(given)["restrictions"].set_index(["arrival", "level"]).pattern[day(2)]
    assert patterns.to_dict() == {"flex": "YYYYYYY", "saver": "NYYYYYY"}
    first = attention(sheet(given))[0]
    assert first.heading == "Tue 3 Mar: hold out for better rates" and "Close saver" in first.text


@pytest.mark.parametrize(
    ("given", "kind", "words"),
    [
        (inn([100] * 13), "oversold", "hold 13 rooms, and there are 10"),
        (inn([100] * 10), "sold out", "Sell no more"),
        (inn(demand=9, segment={"lead": [[0, 0], [9, 1]]}), "missing", "the books are empty"),
        (inn(), "soft", "only 0% full"),
        (
            inn(calendar={f"{day(0)} to {day(2)}": {"closed": True}}),
            "closed",
            "week from Wed 4 Mar",
        ),
        (
            inn(calendar={f"{day(0)} to {day(9)}": {"closed": True}}),
            "closed",
            "close all these nights",
        ),
    ],
)
def test_the_most_pressing_night_comes_first(given, kind, words):
    first = attention(sheet(given))[0]
    assert first.kind == kind and words in first.text


def test_nights_share_an_alert_only_if_its_advice_holds_for_each():
    rates = {1: 120, 2: 125, 3: 260}
    calendar = {day(n): {"demand": {"guests": 40}, "rate": {"guests": e}} for n, e in rates.items()}
    alerts = attention(sheet(inn(demand=7, calendar=calendar, policy={"rate_levels": LEVELS})))
    texts = {each.heading.partition(":")[0]: each.text for each in alerts}
    assert (
        "Close saver" in texts["Mon 2 Mar to Tue 3 Mar"] and "No rate level" in texts["Wed 4 Mar"]
    )


def test_a_later_closure_is_named_only_if_it_is_assumed():
    own = sheet(inn(demand=7, calendar={f"{day(4)} to {day(5)}": {"closed": True}}))
    assert "closed" not in [each.kind for each in attention(own)]
    log = FromTheLog(assumed_closed={date.fromisoformat(day(5))})
    assert attention(own, log)[0].heading == "Thu 5 Mar to Fri 6 Mar: taken as closed"


def test_a_likely_walk_is_named():
    given = inn(demand=400, no_shows=0.2, rooms=200, walk_cost=30, last_arrival=day(0))
    first = attention(sheet(given, nightly=Effort(0, 60)))[0]
    assert first.heading == "Sun 1 Mar: a walk is likely"


def test_few_samples_still_give_an_honest_interval_and_near_nights_get_more():
    given = inn(demand=50, rooms=100, last_arrival=day(700))
    nights = sheet(given, nightly=Effort(0, 6), near_nights=Effort(0, 100)).nights()
    low, high = (nights[f"occupancy_{end}"][NEAR_NIGHTS:] for end in ("low", "high"))
    held = stats.poisson.cdf(high, 50) - stats.poisson.cdf(low - 1, 50)
    assert 0.88 < held.mean() < 0.94
    assert nights["occupancy_error"][:NEAR_NIGHTS].mean() == pytest.approx(50**0.5 / 10, rel=0.1)


def test_a_morning_follows_a_rival_that_beats_the_hurdle_rates(monkeypatch):
    given = inn(demand=12, no_shows=0.1)
    hopeful = Plan({}).policy(Hotel.of(given.but(demand_scale=20.0)))
    monkeypatch.setattr(Plan, "policy", lambda *_: hopeful._replace(rates=3 * hopeful.rates))
    assert daily_plan(given, Effort(2e4, 4)).limit < 2
