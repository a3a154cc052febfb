"""Today's sheet, and the report."""

import html
import re
from datetime import datetime

import numpy as np
import openpyxl
import pytest
from scipy import stats

import callrm
from benchmarks.following import shortfall
from callrm.probability.proportions import pilot_size, wilson_interval
from tests.helpers import STARTERS, cli, problem

pytestmark = pytest.mark.usefixtures("few_samples")
BOOKED = STARTERS["hotel-booked"]


@pytest.mark.parametrize("notice", [0, 1])
def test_following_the_sheet_earns_what_the_run_promises(notice):
    lost = shortfall(problem("hotel-booked", {"offers.buyback.notice": notice}), 8, seed=0)
    assert lost.value < 0.005 + 2 * lost.error < 0.02


def test_the_sheet_shows_the_books_and_closes_a_closed_night():
    tables = callrm.details(BOOKED, overrides={"calendar.2027-06-14.closed": True})
    nights, prices = tables["nights"], tables["lowest_prices"].set_index(["arrival", "nights"])
    assert nights.on_the_books.tolist()[:4] == [21, 15, 10, 11]
    assert (nights.occupancy_low <= nights.occupancy_high).all()
    assert (nights.occupancy_high <= nights.rooms).all()
    closed = nights.set_index("date").loc["2027-06-14"]
    assert np.isnan(closed.hurdle_rate) and closed.rooms_to_sell == closed.expected_occupancy == 0
    assert prices.lowest_price["2027-06-13"].isna().tolist() == [False, True, True]
    assert (tables["hurdles"].groupby("date").hurdle_rate.diff().dropna() >= 0).all()


def test_the_cheapest_guest_is_called_as_soon_as_tonight_is_over_capacity():
    calls = callrm.details(BOOKED)["calls"]
    assert calls[["booking", "call", "call_from"]].to_numpy().tolist() == [
        ["A105", True, 21],
        ["A106", False, 22],
    ]
    assert calls.payment.tolist() == [38, 96]


def test_the_workbook_has_each_table_with_dates_as_dates_and_names_as_text():
    guest = "{arrival: 2027-06-07, segment: leisure, callable: true}"
    assert (
        cli("optimize", BOOKED, "--detail", "d", "--set", f"bookings.@SUM(1)={guest}").exit_code
        == 0
    )
    book = openpyxl.load_workbook("d/today.xlsx")
    assert book.sheetnames == [
        *("nights", "hurdle_rates", "volunteers", "upgrades", "calls"),
        *("lowest_prices", "hurdles", "notes"),
    ]
    assert book["nights"]["A2"].value == datetime(2027, 6, 7)
    assert {cell.value: cell.data_type for cell in book["calls"]["A"]}["@SUM(1)"] == "s"


@pytest.mark.usefixtures("no_pictures", "one_wrong_forecast")
def test_the_report_speaks_to_a_manager():
    changes = {"offers.buyback.asked": 80, "last_arrival": "2027-06-05", "calendar": None}
    page = callrm.report(STARTERS["hotel"], overrides=changes)
    verdict = re.search(r'class="verdict">(.*?)</div>', page, re.DOTALL)[1]
    for phrase in ("Offer callable rooms", "premium of", "day of arrival", "walks", "pilot of 80"):
        assert phrase in verdict
    assert not re.search(r"--|\w_\w|seat|ticket|flight|departure", verdict)
    for title in ("Calendar of occupancy", "Revenue per available room", "By participation"):
        assert title in page
    unsettled = re.search(r"cannot show how the gain depends on (.*?)\.", page)
    for subject in ("the notice of a call", "the cost of a walk"):
        assert (f"By {subject}" in page) != bool(unsettled and subject in unsettled[1])


@pytest.mark.parametrize(("low", "high"), [(0.1, 0.25), (0.01, 0.03), (0.5, 0.95)])
def test_a_pilot_errs_at_most_one_time_in_twenty(low, high):
    size, needed = pilot_size(low, high)
    assert stats.binom.sf(needed - 1, size, low) <= 0.05 >= stats.binom.cdf(needed - 1, size, high)
    assert size < 1.3 * (1.645 / (np.arcsin(high**0.5) - np.arcsin(low**0.5))) ** 2 + 3


def test_the_interval_of_a_share():
    assert wilson_interval(0.25, 80) == pytest.approx(
        stats.binomtest(20, 80).proportion_ci(method="wilson")
    )


@pytest.mark.usefixtures("no_pictures", "one_wrong_forecast")
@pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
@pytest.mark.parametrize(
    ("changes", "lead"),
    [
        ({"demand_scale": 1.5}, "Following today's controls matters most"),
        ({"demand_scale": 0.3}, "More guests matter most"),
        (
            {"bookings.g": {"arrival": "2027-06-02", "rooms": 99, "segment": "leisure"}},
            "Wed 2 Jun: over",
        ),
    ],
)
def test_the_report_leads_with_what_matters_most(changes, lead):
    week = {"last_arrival": "2027-06-05", "calendar": None, "policy.premium_buyback": 0.3}
    page = html.unescape(callrm.report(STARTERS["hotel"], overrides=week | changes))
    assert re.search(r'class="verdict">\s*<p>(.*?)</p>', page)[1].startswith(lead)
