"""A calendar's ranges, its scale of demand and its shortest stays."""

from datetime import date
from pathlib import Path

import numpy as np
import pytest

import callrm
from callrm.models.hotel.booking.played import run
from callrm.models.hotel.booking.requests import draw
from callrm.models.hotel.booking.simulation import hurdle_policy
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.planning.hindsight import hindsight
from callrm.scenario.calendar import read_calendar
from tests.helpers import STARTERS, faults, poisson, problem

RANGE = "2027-06-10 to 2027-06-12"


def with_sheet(text, **changes):
    """The week from 7 June 2027, with 20 rooms and this calendar."""
    Path("c.csv").write_text(text, "utf-8")
    return Hotel.of(problem("hotel-booked", {"calendar": "c.csv", **changes}))


@pytest.mark.parametrize(
    "text",
    [
        f"date,rooms\n{RANGE},12",
        "date,rooms\n10.06.2027-12.06.2027,12",
        "date,rooms\n2027-06-10\u20132027-06-12,12",
        "date,rooms\n10 June 2027 - 12 June 2027,12",
        "from,to,rooms\n2027-06-10,2027-06-12,12",
        "Start date,End date,Rooms\n10/06/2027,11/06/2027,12\n12/06/2027,,12\n13/06/2027,,20",
    ],
)
def test_a_range_changes_each_of_its_dates(text):
    assert with_sheet(text).rooms[2:7].tolist() == [20, 12, 12, 12, 20]


def test_a_range_can_be_set():
    given = Hotel.of(problem("hotel-booked", {f"calendar.{RANGE}.rooms": 12}))
    assert given.rooms[2:7].tolist() == [20, 12, 12, 12, 20]


@pytest.mark.parametrize("key", ["today", "last_arrival", "bookings.A110.arrival"])
@pytest.mark.parametrize("text", [RANGE, "2027-06-10 - 12", "2027-06-10 14:00 to 2027-06-12"])
def test_a_range_is_not_a_date(key, text):
    assert f"{key}: must be a date" in faults("hotel-booked", {key: text})[0]


def test_rows_merge_by_column_and_the_shorter_range_wins():
    given = with_sheet(
        "date,rooms,closed,rate.leisure,rate.business\n"
        "2027-06-11,15,,,300\n"
        f"{RANGE},12,no,150,\n"
        "2027-06-10 to 2027-06-13,,yes,,250\n"
        "2027-06-11,15,,140,\n",
        bookings=None,
    )
    assert given.rooms[2:7].tolist() == [20, 12, 15, 12, 0]
    assert given.rates[3:6].tolist() == [[150, 250], [140, 300], [150, 250]]


@pytest.mark.parametrize("other", [RANGE, "2027-06-12 to 2027-06-14"])
def test_rows_of_equal_standing_must_agree(other):
    Path("c.csv").write_text(f"date,rooms\n{RANGE},12\n{other},13\n")
    (fault,) = faults("hotel-booked", {"calendar": "c.csv"})
    assert fault.startswith("c.csv:3: ") and RANGE in fault


def test_a_range_must_not_end_before_it_starts():
    (fault,) = faults("hotel-booked", {"calendar.2027-06-12 to 2027-06-10.rooms": 3})
    assert "must not end before it starts" in fault


def test_the_scales_of_demand_multiply():
    text = f"date,Demand scale,demand.business\n{RANGE},1.5,\n2027-06-11,,2\n"
    means = with_sheet(text, demand_scale=2).means
    assert means[2:5].tolist() == [[20, 12], [30, 18], [30, 6]]


def test_segments_called_scale_and_min_keep_their_columns():
    segment = {"demand": poisson(1), "rate": 90, "nights": {1: 0.5, 3: 0.5}, "lead": [[0, 1]]}
    changes = {"segments.scale": segment, "segments.min": segment}
    given = with_sheet("date,demand.scale,nights.min\n2027-06-10,4,2.5\n", **changes)
    assert given.means[3].tolist() == [10, 6, 4, 1] and given.min_nights[3] == 1
    assert given.length_shares[3, 3] @ given.lengths == pytest.approx(2.5)


def test_short_stays_are_neither_sold_nor_expected():
    given = with_sheet(f"date,Min. stay\n{RANGE},2\n", rooms=500)
    policy, samples = hurdle_policy(given), draw(given, np.random.default_rng(1), 20)
    stays, played = samples.stays, run(policy, samples)
    is_short = (stays["nights"] == 1) & np.isin(stays["arrival"], [3, 4, 5])
    assert is_short.any() and (played.bookings["is_booked"] == ~is_short).all()
    assert policy.length_shares[2:7, 0, 0].tolist() == [0.5, 0, 0, 0, 0.5]
    # With rooms for everyone, hindsight can only take the same guests.
    assert hindsight(samples, policy) == pytest.approx(played.revenue)


@pytest.mark.usefixtures("few_samples")
@pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
def test_the_sheet_has_no_price_for_a_short_stay():
    overrides = {"calendar.2027-06-12.min_nights": 3}
    tables = callrm.details(STARTERS["hotel-booked"], overrides=overrides)
    prices = tables["lowest_prices"].set_index("arrival").filter(like="lowest_price")
    assert prices.loc["2027-06-12"].isna().mean(axis=1).tolist() == [1, 1, 0]
    assert prices.loc["2027-06-13"].notna().all(axis=None)
    assert tables["nights"].hurdle_rate.notna().all()


def test_a_calendar_for_a_fit_has_past_dates_and_properties():
    Path("c.csv").write_text(
        "flight,date,rooms,closed,demand_scale,min_nights\n"
        ",2020-01-01 to 2020-01-02,30,,1.2,\n"
        "007,2020-01-02 to 2020-01-03,25,,,2\n"
        "007,2020-01-03,,yes,,\n"
    )
    found = {
        name: {day: (e.rooms, e.closed, e.demand_scale, e.min_nights) for day, e in dates.items()}
        for name, dates in read_calendar(Path("c.csv")).items()
    }
    one, two, three = (date(2020, 1, day) for day in (1, 2, 3))
    assert found == {
        "": {one: (30, False, 1.2, 1), two: (30, False, 1.2, 1)},
        "007": {one: (30, False, 1.2, 1), two: (25, False, 1.2, 2), three: (25, True, 1, 2)},
    }


def test_a_calendar_for_a_fit_has_all_its_faults_told():
    Path("c.csv").write_text(
        "date,rooms,rate.web\nsoon,3,\n2020-01-01,-1,\n2020-01-02,3,90\n2020-01-02,4,\n"
    )
    with pytest.raises(callrm.InputError) as caught:
        read_calendar(Path("c.csv"))
    assert [(fault.place, fault.key) for fault in caught.value.faults] == [
        *(("c.csv:2", ""), ("c.csv:3", "rooms"), ("c.csv:4", "rate.web"), ("c.csv:5", "rooms"))
    ]
