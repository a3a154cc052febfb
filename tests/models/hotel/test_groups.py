"""A group's quote, against values worked out by hand and against the group as a booking."""

import json
from datetime import date

import pytest
from scipy import stats

import callrm
from benchmarks.harness import problem
from benchmarks.inns import Inn
from callrm import InputError
from callrm.models.hotel.booking.estimates import outcomes
from callrm.models.hotel.booking.simulation import hurdle_policy
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.planning.groups import Group, quote
from callrm.models.hotel.settings import Effort
from tests.estimation.hotel.logs import fitted_inn
from tests.helpers import STARTERS, cli
from tests.models.hotel.hotels import quick

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
GUESTS = {"demand": {"distribution": "poisson", "mean": 8}, "rate": 100, "lead": [[0, 1]]}
INN = {"model": "hotel", "rooms": 10, "today": "2027-06-01", "last_arrival": "2027-06-10"}
INN |= {"walk_cost": 300, "segments": {"guests": GUESTS}}


def quoted(keys, arrival="2027-06-05", nights=1, rooms=4, room=None):
    group = Group(date.fromisoformat(arrival), nights, rooms, room)
    return {row["arrival"]: row for row in quote(problem(keys), group, quick(group=Effort(5e4, 2)))}


def test_one_night_displaces_the_guests_who_no_longer_fit():
    keys = INN | {"segments": {"guests": GUESTS | {"commission": 0.2, "cost": 10}}}
    rows, lost = quoted(keys), stats.poisson(8).sf([6, 7, 8, 9]).sum()
    row = rows["2027-06-05"]
    assert len(rows) == 7 and row["rooms_night_1"] == row["displaced_rooms"]
    assert row["break_even_rate"] == pytest.approx(70 * lost / 4 + 10, abs=3 * row["rate_error"])


def test_a_quiet_night_costs_nothing_and_a_sold_one_its_walks():
    bookings = {"tour": {"arrival": "2027-06-05", "rooms": 9, "segment": "guests"}}
    rows = quoted(INN | {"demand_scale": 0, "bookings": bookings})
    assert rows["2027-06-04"]["break_even_rate"] == 0
    assert rows["2027-06-05"]["break_even_rate"] == 3 * (100 + 300) / 4
    assert rows["2027-06-05"]["more_walks"] == 3


@pytest.mark.parametrize(("scale", "held"), [(0.5, 0), (1, 0), (1, 58)])
def test_the_rate_is_that_of_the_whole_hotel_with_the_group_as_a_booking(scale, held):
    nobody = GUESTS | {"demand": {"distribution": "poisson", "mean": 0}, "rate": 10_000}
    keys = {"demand_scale": scale, "segments.group": nobody, "last_arrival": "2027-06-25"}
    stay = {"arrival": "2027-06-18", "nights": 2}
    if held:
        keys["bookings.tour"] = stay | {"rooms": held, "segment": "group", "rate": 100}
    group = {"bookings.group": stay | {"rooms": 15, "segment": "group"}}
    revenues = []
    for own in (keys, keys | group):
        hotel = Hotel.of(problem(STARTERS["hotel"], own))
        revenues.append(outcomes(hotel, [hurdle_policy(hotel)], 100)[0][:, 0])
    rates = (revenues[0] - revenues[1]) / 30 + 10_000
    rows = quote(
        problem(STARTERS["hotel"], keys),
        Group(date(2027, 6, 18), 2, 15),
        quick(group=Effort(0, 60)),
    )
    error = (rows[3]["rate_error"] ** 2 + rates.var() / len(rates)) ** 0.5
    assert rows[3]["break_even_rate"] == pytest.approx(rates.mean(), abs=3 * error)


def test_a_group_takes_its_own_type_and_those_above_it():
    rooms = {"plain": {"count": 30, "upgrades_to": "suite"}, "suite": {"count": 10}}
    keys = INN | {"rooms": rooms, "segments": {"guests": GUESTS | {"room": "suite"}}}
    assert quoted(keys, rooms=30)["2027-06-05"]["break_even_rate"] == 0
    suites, spilt = (
        quoted(keys, **each)["2027-06-05"] for each in ({"room": "Suite"}, {"rooms": 34})
    )
    assert spilt["displaced_revenue"] == suites["displaced_revenue"] > 100


def test_closed_past_and_unforecast_dates_get_no_rate():
    keys = INN | {"last_arrival": "2027-06-04", "calendar": {"2027-06-03": {"closed": True}}}
    rates = [row["break_even_rate"] for row in quoted(keys, "2027-06-02", 2).values()]
    assert rates[0] > 0 and rates[1:] == [None, None]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ({"arrival": "2027-05-31"}, r"--arrival: must not be before today \(2027-06-01\)"),
        ({"nights": 7}, "the forecast ends on 2027-06-10"),
        ({"rooms": 11}, "--rooms: must be at most the 10 rooms"),
        ({"room": "suite"}, "the hotel has none"),
    ],
)
def test_a_fault_is_named(asked, message):
    with pytest.raises(InputError, match=message):
        callrm.quote(INN, **{"arrival": "2027-06-05", "nights": 1, "rooms": 4} | asked)


def test_a_description_gives_the_quote_of_its_fit():
    done, _ = fitted_inn(Inn(days=100, rooms=15).log(), end=None, capacity=15)
    options = "--arrival", "2026-06-20", "--nights", "2", "--rooms", "8", "--format", "json"
    rows = json.loads(cli("quote", "inn.yaml", "--set", "capacity=15", *options).stdout)
    rates = callrm.quote(done.scenario, "2026-06-20", 2, 8).break_even_rate
    assert [row["break_even_rate"] for row in rows] == rates.tolist() and rates.min() > 20
    assert 'must be "hotel"' in cli("quote", STARTERS["callable"], *options).stderr


def test_the_answer_says_what_stands_against_the_group():
    options = "--arrival", "2027-06-08", "--nights", "1", "--rooms", "9"
    done = cli(
        "quote", STARTERS["hotel-booked"], *options, "--set", "calendar.2027-06-08.min_nights=2"
    )
    for words in ("not the price to ask", "only 5 rooms unbooked", "minimum of 2 nights"):
        assert words in " ".join(done.stdout.split())
