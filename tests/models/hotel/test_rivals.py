"""Unusual hotels, against first come, first served and fixed overbooking limits."""

from pathlib import Path

import numpy as np
import pytest

import callrm
from benchmarks.harness import problem
from benchmarks.hotel_rivals import rivals_lead, tiny_optimum
from benchmarks.hotels import random_week, unusual_hotel
from callrm.models.hotel import MODEL, solve
from callrm.models.hotel.booking.policy import with_limit
from callrm.models.hotel.booking.simulation import hurdle_policy, simulate
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.planning.rivals import best_without_offers
from callrm.models.hotel.settings import Effort
from callrm.running.adviser import Adviser
from tests.helpers import STARTERS
from tests.models.hotel.hotels import hotel, quick

EXAMPLES = Path(__file__).parent / "examples"
pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


def hurdles_and_first_come(name, samples=400, **overrides):
    given = Hotel.of(problem(EXAMPLES / f"{name}.yaml", overrides))
    hurdles = hurdle_policy(given)
    plays = list(simulate(given, [hurdles, with_limit(hurdles, 1)], samples, 0))
    walks = sum(own.bookings["walked"].sum() for own, _ in plays)
    return *np.hstack([[each.revenue for each in played] for played in plays]), walks


def assert_no_less(revenue, other, slack=0.0):
    assert (revenue - other).mean() > -3 * (revenue - other).std() / len(other) ** 0.5 - slack


@pytest.mark.parametrize("name", ["one-flat", "dear-walks", "full-week"])
def test_the_hurdle_rates_themselves_earn_what_first_come_does_without_a_walk(name):
    revenue, first_come, walks = hurdles_and_first_come(name)
    assert_no_less(revenue, first_come)
    assert walks == 0


def test_a_guest_is_walked_only_for_a_stay_that_pays_for_it():
    """A week at 700 pays for a walk at 300 and two lost nights, but not for a walk at 500."""
    revenue, first_come, _ = hurdles_and_first_come("mixed-stays")
    assert_no_less(revenue, first_come)
    assert hurdles_and_first_come("mixed-stays", walk_cost=500)[2] == 0


def test_the_cheaper_guest_is_walked_when_the_next_night_has_no_arrivals():
    stay = {"arrival": "2027-06-05", "nights": 2, "segment": "a"}
    keys = {"demand_scale": 0, "today": "2027-06-05", "first_arrival": None}
    for rates in ((100, 900), (900, 100)):
        bookings = {f"at {rate}": stay | {"rate": rate} for rate in rates}
        assert hurdles_and_first_come("mixed-stays", 2, **keys, bookings=bookings)[0][0] == 1500


def test_parties_that_cannot_fit_change_nothing():
    revenue = hurdles_and_first_come("large-parties")[0]
    assert revenue.mean() == pytest.approx(19_227, abs=4 * revenue.std() / 20 + 150)


@pytest.mark.usefixtures("few_samples")
def test_no_stay_across_a_full_week_is_sold():
    prices = callrm.details(EXAMPLES / "full-week.yaml")["lowest_prices"].query("nights == 7")
    prices = prices.set_index("arrival").lowest_price
    # Whoever comes after the flats are let would be walked herself, whatever she pays.
    assert prices["2027-06-11":"2027-06-16"].isna().all()
    # Whoever comes with those guests, or before them, must pay for a walk and its lost week.
    assert (prices["2027-06-04":"2027-06-10"] >= 1000).all()
    assert prices[["2027-06-03", "2027-06-17"]].max() < 700


@pytest.mark.parametrize("seed", range(100, 108))
def test_no_rival_clearly_beats_the_advised_policy(seed):
    result = solve(
        hotel(unusual_hotel(seed)), quick(rivals=Effort(1e5, 8), estimate=Effort(2e3, 2))
    )
    lead = rivals_lead(result, Effort(4e4, 8))
    assert lead.value <= 3 * lead.error


def test_a_rival_that_earns_more_is_advised(monkeypatch):
    given = problem(EXAMPLES / "dear-walks.yaml", {"walk_cost": 20})
    too_hopeful = Hotel.of(given.but(demand_scale=20.0))
    hurdles = hurdle_policy(too_hopeful)._replace(rates=3 * too_hopeful.rates)
    assert 1 < best_without_offers(Hotel.of(given), hurdles, Effort(2e4, 4)).limit < 2
    monkeypatch.setattr("callrm.models.hotel.solver.hurdle_policy", lambda _: hurdles)
    result = solve(given, quick())
    assert result.method == "overbooking_limit" and result.gain == 0
    assert "keeps the books within" in " ".join(Adviser(MODEL, given, result).advice().sentences)
    limits = MODEL.details(given, result)["nights"]["sell_limit"]
    assert set(limits.tolist()) == {round(5 * result.overbooking_limit)}


@pytest.mark.parametrize("seed", [1, 2, 6])
def test_a_week_of_one_to_three_rooms_is_near_its_optimum(seed):
    scenario = random_week(seed, is_tiny=True)[0]
    result = solve(hotel(scenario), quick(estimate=Effort(8e5, 2)))
    best = tiny_optimum(scenario)
    assert 0.99 * best - 2 * result.revenue_error < result.base_revenue
    assert result.base_revenue < best + 4 * result.revenue_error


def test_the_number_of_cores_changes_no_digit(monkeypatch):
    given, columns = problem(STARTERS["hotel"]), []
    for cores in (1, 3):
        monkeypatch.setattr("os.cpu_count", lambda cores=cores: cores)
        columns.append(solve(given, quick()).columns())
    assert columns[0] == columns[1]


def test_a_vast_hotel_still_finds_the_rival_that_earns_more():
    given = Hotel.of(
        problem(EXAMPLES / "mixed-stays.yaml", {"rooms": 5000, "segments.a.demand.mean": 1250})
    )
    hurdles, effort = hurdle_policy(given), Effort(0, 8)
    # Expecting four times the demand, these hurdle rates refuse stays for which there is room.
    too_hopeful = hurdles._replace(means=4 * hurdles.means, rates=2 * hurdles.rates)
    assert given.work > 120_000 and best_without_offers(given, too_hopeful, effort).limit == 1
