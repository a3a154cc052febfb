"""Against the optimum of one night, the network model, and relations that must hold."""

import pytest

from benchmarks.hotels import random_week
from benchmarks.one_night import optimum, random_night
from callrm import models
from callrm.models.hotel import MODEL
from callrm.models.hotel import solve as solve_with
from callrm.models.hotel.settings import Effort
from callrm.running.adviser import Adviser
from callrm.running.montecarlo import monte_carlo
from tests.helpers import STARTERS, cli, cli_rows, poisson, problem
from tests.models.hotel.hotels import ONE_NIGHT, hotel, quick

pytestmark = pytest.mark.usefixtures("few_samples")


def solve(given, **efforts):
    return solve_with(given, quick(**efforts))


@pytest.mark.parametrize(("notice", "best"), [(0, 2867.2), (2, 2770.4)])
def test_one_night_is_near_its_optimum(notice, best):
    offers = {"buyback": ONE_NIGHT["offers"]["buyback"] | {"notice": notice}}
    scenario = ONE_NIGHT | {"offers": offers}
    assert optimum(scenario, True) == pytest.approx(best, abs=0.25)
    assert optimum(scenario, False) == pytest.approx(2763.2, abs=0.25)
    result = solve(hotel(scenario), estimate=Effort(3e5, 2))
    assert 0.99 * best < result.expected_revenue < best + 4 * result.revenue_error
    assert 0.99 * 2763.2 < result.base_revenue < 2763.2 + 4 * result.revenue_error
    assert result.gain == pytest.approx(best - 2763.2, abs=4 * result.gain_error)
    assert best < result.hindsight_bound < result.upper_bound


@pytest.mark.parametrize(
    "seed",
    [1027, 3038, 147],
    ids=["costly no-shows", "a rush on one day", "cheap calls with notice"],
)
def test_hard_nights_are_near_their_optimum(seed):
    scenario, with_offer = random_night(seed), seed == 147
    nobody = {} if with_offer else {"offers": {"buyback": {"participation": [[0, 0], [1, 0]]}}}
    result = solve(hotel(scenario | nobody), estimate=Effort(4e5, 2))
    assert result.expected_revenue > 0.993 * optimum(scenario, with_offer)


def test_no_gain_is_shown_where_the_optimum_has_none():
    scenario = random_night(3)
    assert optimum(scenario, True) - optimum(scenario, False) < 0.05
    assert not solve(hotel(scenario), estimate=Effort(2e5, 2)).pays


def test_a_week_without_cancellations_earns_what_the_network_does():
    own, network = random_week(3)
    model = models.find("network")
    del network["model"]
    theirs, ours = model.solve(model.problem(**network)), solve(hotel(own), estimate=Effort(3e5, 2))
    assert ours.expected_revenue == pytest.approx(theirs.expected_revenue, rel=0.01)
    assert ours.expected_walks == 0


def test_a_hotel_that_never_fills_takes_everyone():
    result = solve(hotel(ONE_NIGHT | {"rooms": 200, "policy": {}}))
    staying = result.workings.base.staying[:, -1]
    assert result.expected_revenue == pytest.approx(
        staying @ [3000, 2200], abs=4 * result.revenue_error
    )
    assert (result.gain, result.expected_walks, result.premium) == (0, 0, {"buyback": None})
    assert result.hindsight_bound == pytest.approx(result.expected_revenue)


@pytest.mark.parametrize(
    "changes",
    [
        {"calendar.2027-06-10.rooms": 0},
        {"segments.business.demand": poisson(0)},
        {"demand_scale": 0},
        {"walk_cost": 0},
        {"segments.leisure.cancels": [[0, 1]]},
        {"segments.leisure.rate": 0, "segments.business.rate": 0},
        {"segments.leisure.demand": {"distribution": "empirical", "values": [0, 25]}},
        {"segments.leisure.demand": {"distribution": "normal", "mean": 12, "sd": 0}},
        {"rooms": 0, "bookings": None},
        {"segments.leisure.nights": 40, "offers.buyback.notice": 200},
    ],
    ids=str,
)
def test_an_unusual_hotel_gets_an_answer_a_sheet_and_a_page(changes):
    given = problem("hotel-booked", changes)
    result = solve(given)
    assert result.expected_revenue <= result.upper_bound
    assert Adviser(MODEL, given, result).advice().sentences
    assert MODEL.details(given, result)["nights"] and MODEL.exhibits(given, result)
    assert MODEL.chapters(given, result)[0].sentences


def test_more_rooms_and_cheaper_walks_earn_more():
    def revenue(**changes):
        return solve(hotel(ONE_NIGHT | changes)).base_revenue

    usual = revenue()
    assert revenue(rooms=19) < usual < revenue(rooms=21)
    assert revenue(walk_cost=3000) < usual < revenue(walk_cost=30)


def test_the_chosen_premium_is_near_the_best():
    premium = solve(hotel(ONE_NIGHT | {"policy": {}}), search=Effort(1e5, 2)).premium["buyback"]
    chosen, best = (
        optimum(ONE_NIGHT | {"policy": {"premium_buyback": p}}, True) for p in (premium, 0.4)
    )
    assert chosen - 2763.2 > 0.93 * (best - 2763.2)


def test_the_simulation_agrees_on_other_draws():
    given = problem("hotel-booked")
    result = solve(given)
    row = monte_carlo(MODEL.simulator(given, result), 2000, 1)
    assert row["mean_revenue"] == pytest.approx(
        result.expected_revenue, abs=4.5 * result.revenue_error
    )
    assert row["mean_gain"] == pytest.approx(result.gain, abs=4.5 * result.gain_error)
    assert row["mean_walks"] == pytest.approx(result.expected_walks, abs=4.5 * result.walks_error)


def test_a_sweep_gives_a_row_for_each_notice():
    rows = cli_rows(
        "optimize", STARTERS["hotel-booked"], "--set", "sweep.offers.buyback.notice=[0, 5]"
    )
    assert rows[0]["gain"] > rows[1]["gain"]


def test_a_gain_below_the_least_is_refused():
    done = cli("optimize", STARTERS["hotel-booked"], "--set", "least_gain=500")
    assert done.stdout.startswith("Do not offer callable rooms") and "500.00" in done.stdout


def test_a_table_warns_of_an_offer_that_is_not_advised():
    settings = "--set", "sweep.least_gain=[0, 500]", "--set", "demand_scale=1.5"
    done = cli("optimize", STARTERS["hotel-booked"], *settings, "--format", "csv")
    assert done.stderr.count("it is not advised") == 1 and "least_gain 500" in done.stderr
