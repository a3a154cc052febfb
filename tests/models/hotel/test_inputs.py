"""Bad input gets its place and remedy, and spreadsheets are read as people write them."""

from datetime import date
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from callrm.models.hotel import MODEL
from callrm.models.hotel.inputs.hotel import Hotel
from tests.helpers import faults, problem

GUEST = {"arrival": "2027-06-08", "segment": "leisure"}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"segments.leisure.nights": {1: 0.5, 2: 0.3}}, "nights: the shares add up to 0.8"),
        ({"segments.leisure.party": {1: 1, 2: 1}}, "party: the shares add up to 2"),
        ({"segments.leisure.cancels": [[0, 0.2], [9, 0.1]]}, "cancels: falls from 0.2 at 0 days"),
        ({"segments.leisure.lead": [[0, 0.2], [9, 0.8]]}, "lead: must end at a share of 1"),
        ({"segments.leisure.lead": [[9, 0.2], [3, 1]]}, "the days must rise"),
        ({"segments.leisure.offer": "buybak"}, 'did you mean "buyback"?'),
        ({"bookings.x": GUEST | {"arrival": "2027-06-01"}}, "left on 2027-06-02, before today"),
        ({"bookings.x": GUEST | {"segment": "leisur"}}, 'unknown segment "leisur"; did you mean'),
        ({"bookings.x": GUEST | {"segment": "business", "callable": True}}, "needs an offer"),
        ({"policy": None, "bookings.A106": None}, "give the premium that was agreed"),
        ({"rooms": 6}, "the guests in house take 7 rooms on 2027-06-07, but there are only 6"),
        ({"calendar.2027-06-08.closed": True}, "take 3 rooms on 2027-06-08, but there are only 0"),
        ({"calendar.2072-06-08.rooms": 3}, "calendar.2072-06-08: unknown date"),
        ({"calendar.2027-06-31.rooms": 3}, "must be a date such as"),
        ({"calendar.2027-06-09.demand.tours": 3}, "demand.tours: unknown segment"),
        ({"last_arrival": "2027-06-01"}, "must not be before today"),
        ({"last_arrival": "2031-06-01"}, "above the limit of 731"),
        ({"today": 20270607}, "today: must be a date such as"),
        ({"rooms": 10**5}, "must be at most 20,000"),
        ({"segments.leisure.demand.mean": 10**6}, "above the limit of 5,000,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named(changes, message):
    (fault,) = faults("hotel-booked", changes)
    assert message in fault


def test_more_bookings_than_rooms_and_a_guest_who_leaves_today_are_normal():
    leaving = GUEST | {"arrival": "2027-06-06"}
    given = problem("hotel-booked", {"bookings.x": GUEST | {"rooms": 50}, "bookings.y": leaving})
    assert len(Hotel.of(given).on_hand) == 14


@pytest.mark.parametrize(
    "header", ["demand.leisure", "Demand leisure", "leisure_demand", "segments.leisure.demand.mean"]
)
def test_a_calendar_is_read_from_a_sheet(header):
    rows = "13/06/2027;18;4,5;;2,5\n12/06/2027;;;x;\n"
    Path("c.csv").write_text(f"Date;Rooms;{header};Closed;nights.leisure\n{rows}")
    given = Hotel.of(problem("hotel-booked", {"calendar": "c.csv", "bookings": None}))
    assert given.rooms[4:7].tolist() == [20, 0, 18]
    assert given.means[5:7, 0].tolist() == [10, 4.5]
    assert given.length_shares[5:7, 0] @ given.lengths == pytest.approx([1.65, 2.5])


def test_bookings_are_read_from_a_workbook_without_names():
    book = openpyxl.Workbook()
    book.active.append(["Arrival", "Nights", "Segment", "Rate", "Callable"])
    book.active.append([date(2027, 6, 9), 2, "leisure", 99.5, "yes"])
    book.active.append([date(2027, 6, 9), 1, "business", None, None])
    book.save("b.xlsx")
    held = Hotel.of(problem("hotel-booked", {"bookings": "b.xlsx"})).on_hand
    assert held[["arrival", "price", "premium"]].tolist() == [(2, 199, 0.4), (2, 210, 0)]


def test_a_fault_in_a_sheet_has_its_line():
    Path("b.csv").write_text("id,arrival,segment\n7,2027-06-09,leisure\n8,2027-06-09,tours\n")
    Path("c.csv").write_text("date,rooms\n2027-06-09,3\n2028-06-09,4\n")
    found = faults("hotel-booked", {"bookings": "b.csv", "calendar": "c.csv"})
    assert [fault.split(": ")[0] for fault in found] == ["b.csv:3", "c.csv:3"]


def test_dates_that_could_be_read_two_ways_are_refused():
    Path("b.csv").write_text("id,arrival,segment\n7,09/06/2027,leisure\n")
    assert "b.csv:2: arrival" in faults("hotel-booked", {"bookings": "b.csv"})[0]


def test_another_mean_keeps_the_ratio_of_variance_to_mean_unless_the_calendar_has_a_spread():
    changes = {"calendar.2027-06-20.demand_sd.business": 8}
    given = Hotel.of(problem("hotel", changes))
    assert given.means[[105, 106], 1].tolist() == [16, 28]
    assert given.excess[[105, 106, 111], 1] == pytest.approx(np.array([25, 25, 64]) / 16 - 1)


@pytest.mark.usefixtures("few_samples")
def test_a_hotel_without_its_bookings_is_warned_of():
    given = problem("hotel-booked", {"bookings": None, "demand_scale": 0.01})
    assert "before today" in MODEL.cautions(given, MODEL.solve(given))[0].text
