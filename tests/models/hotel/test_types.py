"""Room types, flexible offers and net revenue, against exact values and as a user meets them."""

from pathlib import Path

import numpy as np
import pytest

import callrm
from benchmarks.harness import problem as problem_from
from benchmarks.typed_night import optimum, random_night
from callrm.models.hotel import MODEL, solve
from callrm.models.hotel.settings import Effort
from tests.helpers import STARTERS, faults, poisson, problem
from tests.models.hotel.hotels import ONE_NIGHT, hotel, quick

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")

EITHER, UPGRADES = (
    Path(__file__).parent / "examples" / f"{name}.yaml" for name in ("either-type", "upgrades")
)
PRECISE = quick(estimate=Effort(3e5, 4))
SHORT = {"last_arrival": "2027-07-07", "policy": {"premium_any-view": 0.05, "premium_buyback": 0.5}}
GUEST = {"arrival": "2027-06-06", "nights": 2, "segment": "direct"}


def assert_near_optimum(result, best):
    assert 0.99 * best <= result.expected_revenue <= best + 4 * result.revenue_error


@pytest.mark.parametrize(
    ("path", "changes", "best"),
    [
        (EITHER, {}, 5905.7),
        (EITHER, {"segments.either.notice": 1}, 5795.2),
        (UPGRADES, {}, 4592.4),
        (UPGRADES, {"rooms.standard.upgrades_to": []}, 4398.1),
    ],
)
def test_the_policy_nears_the_exact_optimum(path, changes, best):
    assert_near_optimum(solve(problem_from(path, changes), PRECISE), best)


def test_a_notice_from_before_the_booking_tells_her_at_the_end_of_that_day():
    """She books a day ahead. The optimum is 5,785.7 if she is told at once, and not that night."""
    day, month = (
        solve(problem_from(EITHER, {"segments.either.notice": days}), PRECISE) for days in (1, 30)
    )
    assert month.expected_revenue == day.expected_revenue >= 0.99 * 5785.7


@pytest.mark.parametrize("offer", ["callable", "flexible"])
def test_an_offer_with_cancellations_nears_the_exact_optimum(offer):
    scenario = random_night(1, types=2, cancels=True, offer=offer)
    assert_near_optimum(solve(problem_from(scenario), PRECISE), optimum(scenario, True))


@pytest.mark.parametrize("room", ["a", "a | b"])
def test_types_that_every_guest_can_use_are_one_type(room):
    rooms = {"a": {"count": 12, "upgrades_to": "b" if room == "a" else []}, "b": {"count": 8}}
    segments = {name: each | {"room": room} for name, each in ONE_NIGHT["segments"].items()}
    one = solve(hotel(ONE_NIGHT), quick())
    two = solve(hotel(ONE_NIGHT | {"rooms": rooms, "segments": segments}), quick())
    for column in ("expected_revenue", "base_revenue", "expected_calls", "expected_walks"):
        assert getattr(two, column) == pytest.approx(getattr(one, column))


def spacious(**keys):
    """Ten requests for two nights at 100, of which a fifth do not show, in a hotel never full."""
    guests = {"demand": poisson(10), "rate": 100, "nights": 2, "lead": [[0, 1]]}
    guests |= {"cancels": [[0, 0.2]], **keys}
    return hotel(ONE_NIGHT | {"rooms": 99, "segments": {"all": guests}, "offers": {}, "policy": {}})


@pytest.mark.parametrize(
    ("keys", "revenue"),
    [
        ({"commission": 0.15}, 8 * 170),
        ({"cost": 30}, 8 * 140),
        ({"cancellation_fee": 1}, 10 * 200),
        ({"commission": 0.15, "cost": 30, "cancellation_fee": 0.5}, 8 * 110 + 2 * 85),
        ({"commission": 0.15, "cost": 90}, 0),
    ],
)
def test_revenue_is_net_of_commission_and_cost_and_includes_fees(keys, revenue):
    result = solve(spacious(**keys), quick())
    assert abs(result.expected_revenue - revenue) <= 4 * result.revenue_error
    assert abs(result.hindsight_bound - revenue) <= 4 * result.hindsight_error + 0.05 * revenue


def test_the_lowest_price_of_an_empty_hotel_covers_commission_and_cost():
    given = spacious(commission=0.2, cost=30)
    assert MODEL.details(given, solve(given, quick()))["lowest_prices"]["lowest_price"] == [
        37.5,
        75,
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"segments.direct.room": "gardn"},
            'segments.direct.room: unknown room type "gardn"; did you mean "garden"?',
        ),
        ({"rooms.garden.upgrades_to": "see"}, 'rooms.garden.upgrades_to: unknown room type "see"'),
        ({"offers.any-view.any_of": "garden | see"}, 'any_of: unknown room type "see"; use one'),
        ({"calendar.2027-07-08.rooms.see": 3}, '2027-07-08.rooms.see: unknown room type "see"'),
        ({"bookings.x": GUEST | {"room": "see"}}, 'bookings.x.room: unknown room type "see"'),
        (
            {"rooms.garden.upgrades_to": "courtyard"},
            "rooms.courtyard.upgrades_to: the upgrades of courtyard, garden go in a circle; remove",
        ),
        (
            {"offers.any-view.any_of": "garden | sea"},
            'any_of: "garden | sea" can use garden, sea, and "courtyard" can use courtyard, '
            "garden; such sets must be nested or apart, so add an upgrade, or remove one",
        ),
        (
            {"segments.direct.room": {"garden": 0.5, "sea": 0.3}},
            "segments.direct.room: the shares add up to 0.8; make them add up to 1",
        ),
        (
            {"bookings.x": GUEST | {"room": "sea", "rooms": 17}},
            "take 17 rooms of sea on 2027-06-07, but there are only 16; correct the rooms",
        ),
        (
            {f"rooms.wing{number}.count": 1 for number in range(14)},
            "rooms: has 17 types, above the limit of 16; join some",
        ),
        ({"segments.direct.room": None}, "give the type that it books, of courtyard, garden, sea"),
        ({"bookings.x": GUEST}, "give the type that was booked"),
        ({"calendar.2027-07-08.rooms": 30}, "2027-07-08.rooms: does not say which type changes"),
    ],
    ids=lambda value: value[:40] if isinstance(value, str) else "",
)
def test_a_fault_has_its_place_and_remedy(changes, message):
    (fault,) = faults("hotel-rooms", changes)
    assert message in fault


@pytest.mark.usefixtures("few_samples")
def test_sheets_give_the_rooms_and_the_bookings_of_each_type():
    Path("c.csv").write_text("date,rooms.sea,rooms.Garden\n2027-07-06,12,\n2027-07-07,,9\n")
    Path("b.csv").write_text(
        "id,arrival,nights,rooms,segment,room,callable\n"
        "in house,2027-07-04,3,12,direct,courtyard,\n"
        "party,2027-07-05,1,19,direct,sea,\n"
        "crowded,2027-07-05,1,1,agency,sea,yes\n"
        "safe,2027-07-05,1,1,agency,garden,yes\n"
    )
    changes = SHORT | {"today": "2027-07-05", "calendar": "c.csv", "bookings": "b.csv"}
    tables = callrm.details(STARTERS["hotel-rooms"], overrides=changes)
    nights, calls = tables["nights"][:9], tables["calls"].set_index("booking")
    assert list(nights.room_type[:3]) == ["courtyard", "garden", "sea"]
    assert list(nights.rooms) == [10, 14, 16, 10, 14, 12, 10, 9, 16]
    assert list(nights.on_the_books[:3]) == [12, 1, 20]
    assert (nights.occupancy_high <= nights.rooms).all()
    assert calls.call.to_dict() == {"crowded": True, "safe": False}
    assert calls.call_from["crowded"] == 17


@pytest.mark.usefixtures("few_samples")
def test_a_guest_of_either_type_has_prices_of_her_own_and_pays_least():
    tables = callrm.details(EITHER)
    prices = tables["lowest_prices"].set_index("room_type").lowest_price
    assert list(prices.index) == ["garden", "pool", "garden | pool"]
    assert prices["garden | pool"] == prices.min()
    assert set(tables["hurdles"].room_type) == set(prices.index)


def test_a_flexible_price_is_what_the_guest_pays_after_her_discount():
    given = problem("hotel-rooms", SHORT | {"segments.agency.offer": "any-view"})
    prices = MODEL.details(given, solve(given, quick()))["lowest_prices"]
    flexible, own = (np.array(prices[f"lowest_price_{e}"]) for e in ("any-view", "for_agency"))
    assert (flexible <= own + 0.01).all()
    assert flexible.min() == pytest.approx(20 / 0.85, rel=0.01)


def test_the_report_says_what_telling_guests_a_day_early_costs():
    given = problem_from(EITHER)
    _, chapter = MODEL.chapters(given, solve(given, quick(alternative=Effort(2e5, 2))))
    (listing,) = chapter.exhibits
    assert listing.table["Types told"] == [
        "On the day of arrival, as assumed",
        "1 day before arrival",
    ]
    assert float(listing.table["Change"][1]) == pytest.approx(5795.2 - 5905.7, rel=0.2)
    assert '"either" guests their type 1 day before arrival would cost' in chapter.conclusions[0]


@pytest.mark.usefixtures("few_samples", "no_pictures", "one_wrong_forecast")
def test_a_page_names_only_the_offers_that_the_hotel_has():
    changes = {"segments.agency.offer": "any-view", "offers.buyback": None}
    changes |= {"last_arrival": "2027-07-07", "policy.premium_any-view": 0.05}
    page = callrm.report(STARTERS["hotel-rooms"], overrides=changes, samples=50)
    assert "Offer flexible rooms" in page
    assert "By room type" in page
    assert "callable" not in page
    assert "callable rooms" not in callrm.report(UPGRADES, samples=50)
