"""Input that can be read in two ways is a stop, and each of its answers settles it."""

import json
import shlex
from pathlib import Path

import pytest
import yaml

import callrm
from callrm.errors import noting_warnings
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.scenario.export import resolved
from callrm.scenario.loading import load
from callrm.scenario.settings import parse_settings
from tests.helpers import ROOT, STARTERS, cli, cli_rows, faults, problem

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")

SUMMER = ROOT / "tests" / "released" / "0.3.0" / "summer.yaml"
DEAREST_FIRST = ROOT / "tests" / "models" / "textbook" / "dearest-first.yaml"
SHEETS = {
    "bookings": (
        "hotel-booked",
        "id,arrival,segment",
        "A,2027-06-09,leisure",
        "B,2027-06-09,leisure",
    ),
    "calendar": ("hotel-booked", "date,rate.leisure", "2027-06-09,90", "2027-06-10,90"),
    "resources": ("network", "name,capacity", "A,9", "B,9"),
}


def doubts(source, overrides=None, **options):
    with pytest.raises(callrm.InputError) as caught:
        load(STARTERS.get(source, source), overrides, **options)
    assert all(fault.answers for fault in caught.value.faults)
    return caught.value.faults


def with_column(key, *column):
    """A starter, and the setting that gives it a sheet with this further column."""
    starter, *lines = SHEETS[key]
    Path("s.csv").write_text("".join(f"{a},{b}\n" for a, b in zip(lines, column, strict=True)))
    return starter, {key: "s.csv"}


@pytest.mark.parametrize(
    ("key", "column", "meant"),
    [
        ("bookings", ("Length of stay", 2, 1), "nights"),
        ("bookings", ("No. of nights", 2, 1), "nights"),
        ("bookings", ("Check-out date", "2027-06-11", "2027-06-12"), "nights"),
        ("bookings", ("Number of rooms", 2, 1), "rooms"),
        ("bookings", ("Price (EUR)", 90, 95), "rate"),
        ("calendar", ("Rooms available", 9, 8), "rooms"),
        ("calendar", ("Demand", 9, 8), "demand.<segment>"),
        ("calendar", ("Factor", 1.2, ""), "demand_scale"),
        ("calendar", ("Stop sell", "yes", ""), "closed"),
    ],
)
def test_an_unread_column_that_looks_like_a_lacking_key_is_a_stop(key, column, meant):
    (doubt,) = doubts(*with_column(key, *column))
    assert (doubt.place, doubt.key, doubt.answers[0].line) == ("s.csv:1", column[0], meant)
    with noting_warnings() as warnings:
        problem(*with_column(key, doubt.answers[1].line, *column[1:]))
    assert not warnings


@pytest.mark.parametrize(
    ("key", "column", "evidence"),
    [
        ("bookings", ("Status", "Confirmed", "Cancelled"), '"Cancelled" on 1 line (3)'),
        ("bookings", ("Status", "X", "OK"), '"X" on 1 line (2)'),
        ("bookings", ("Remark", "", "No-show"), '"No-show" on 1 line (3)'),
        ("bookings", ("Cancelled on", "", "2027-06-01"), "on 1 line (3)"),
        ("bookings", ("is_canceled", 0, 1), '"1" on 1 line (3)'),
        ("calendar", ("Hotel", "Sol", "Mar"), "several properties (Sol, Mar)"),
        ("resources", ("Status", "Scheduled", "CXL"), '"CXL" on 1 line (3)'),
    ],
)
def test_an_unread_column_that_marks_rows_is_a_stop(key, column, evidence):
    (doubt,) = doubts(*with_column(key, *column))
    assert evidence in doubt.message and doubt.answers[0].line == f"{column[0]} (label)"


@pytest.mark.parametrize(
    ("key", "column"),
    [
        ("bookings", ("Guest", "Ann Storni-Bell", "Bo")),
        ("bookings", ("Notes", "may cancel", "")),
        ("bookings", ("Status", "Confirmed", "In house")),
        ("bookings", ("Cancellation policy", "Free cancellation", "None")),
        ("bookings", ("Booked on", "2027-05-01", "2027-05-02")),
        ("bookings", ("Room number", 101, 102)),
        ("bookings", ("Adults", 2, 1)),
        ("bookings", ("Channel", "web", "phone")),
        ("calendar", ("Weekday", "Wed", "Thu")),
        ("calendar", ("Price", 90, 90)),
    ],
)
def test_an_unrelated_column_is_only_named(key, column):
    with pytest.warns(callrm.ScenarioWarning, match=f"not used: {column[0]}"):
        problem(*with_column(key, *column))


@pytest.mark.parametrize(
    ("starter", "header", "key"),
    [
        ("callable", "seats", "capacity"),
        ("callable", "Number of seats", "capacity"),
        ("callable", "Low tariff", "low.fare"),
        ("hotel-booked", "capacity", "rooms"),
    ],
)
def test_a_label_that_is_another_word_for_a_key_is_a_stop(starter, header, key):
    other = "high.fare" if starter == "callable" else "walk_cost"
    Path("c.csv").write_text(f"flight,{header},{other}\nA,180,300\n")
    (doubt,) = doubts(starter, cases="c.csv")
    assert [each.line for each in doubt.answers] == [key, f"{header} (label)"]
    Path("c.csv").write_text(f"flight,{header} (label),{other}\nA,180,300\n")
    assert load(STARTERS[starter], cases="c.csv").cases[0].labels[f"{header} (label)"] == "180"


@pytest.mark.parametrize(
    "header", ["year", "min_nights", "seats sold last year", "seats", "growth rate"]
)
def test_other_numbers_stay_labels(header):
    Path("c.csv").write_text(f"{header},capacity\n2,90\n")
    assert load(STARTERS["callable"], cases="c.csv").cases[0].labels == {header: "2"}


@pytest.mark.parametrize("name", ["seats-first.csv", "seats-with-gap.csv"])
def test_such_a_label_is_found_in_the_first_column_and_with_empty_cells(name):
    (doubt,) = doubts("callable", cases=ROOT / "tests" / "reading" / "files" / name)
    assert (doubt.key, doubt.answers[0].line) == ("seats", "capacity")


def test_an_unknown_unit_is_a_stop():
    Path("c.csv").write_text("flight,capacity,high.fare (cents)\nA,100,30000\n")
    assert faults("callable", cases="c.csv")[0].startswith("c.csv:1: high.fare (cents): its unit")


@pytest.mark.parametrize(
    ("changes", "section"),
    [
        ({"bookings.A109.premium": 0.2}, "bookings.A109"),
        ({"calendar.2027-06-13.closed": True}, "calendar"),
        ({"offers.buyback.participation": [[0, 0], [50, 0.25]]}, "offers.buyback"),
    ],
)
def test_each_answer_settles_a_doubt_about_a_hotel(changes, section):
    (doubt,) = doubts("hotel-booked", changes)
    one, other = (
        problem("hotel-booked", changes | {section: yaml.safe_load(each.line)})
        for each in doubt.answers
    )
    assert one != other


def test_a_doubt_about_one_case_stops_them_all():
    scenario = yaml.safe_load(DEAREST_FIRST.read_text())
    scenario["classes"].reverse()
    Path("s.yaml").write_text(
        yaml.dump(scenario | {"cases": {"a": {}, "b": {"classes.c1.fare": 105}}})
    )
    done = cli("optimize", "s.yaml", "--out", "r.csv")
    assert done.exit_code == 2 and "booking_order: as_listed" in done.stderr
    assert not list(Path().glob("r.csv*"))


def test_an_axis_that_every_case_overrides_is_a_stop():
    scenario = yaml.safe_load(STARTERS["callable"].read_text())
    scenario |= {"sweep": {"capacity": [90, 110]}, "cases": {"A": {"capacity": 80}}}
    Path("s.yaml").write_text(yaml.dump(scenario))
    (doubt,) = doubts("s.yaml")
    for answer, capacities in zip(doubt.answers, ([80], [90, 110]), strict=True):
        settled = load("s.yaml", parse_settings(shlex.split(answer.line)[1:]))
        assert [settled.template.problem(run).capacity for run in settled.runs()] == capacities


def record_of(scenario):
    Path("r.run.json").write_text(json.dumps({"callrm_version": "0.3.0", "scenario": scenario}))
    return "r.run.json"


def test_a_record_repeats_its_run_despite_a_doubt_but_a_changed_one_is_a_new_run():
    record = record_of(yaml.safe_load(DEAREST_FIRST.read_text()))
    as_listed = cli_rows("optimize", DEAREST_FIRST, "--set", "booking_order=as_listed")
    assert cli_rows("optimize", record) == as_listed
    assert "repeated as it was run, but the first class" in cli("validate", record).stderr
    assert cli("optimize", record, "--set", "capacity=90").exit_code == 2


def test_the_warnings_of_a_hotel_record_name_no_booking():
    scenario = yaml.load(STARTERS["hotel-booked"].read_text(), yaml.BaseLoader)
    scenario["bookings"]["A109"]["premium"] = 0.2
    scenario["calendar"] = {"2027-06-13": {"closed": True}}
    cautions = load(record_of(scenario)).cautions
    assert len(cautions) == 2 and "A1" not in " ".join(cautions)


def test_a_record_of_release_0_3_keeps_only_the_first_day_of_a_range():
    days = "2027-06-10 to 2027-06-12"
    scenario = yaml.load(STARTERS["hotel-booked"].read_text(), yaml.BaseLoader)
    scenario["bookings"]["A110"]["arrival"] = days
    scenario |= {"calendar": {days: {"rooms": 12}}, "cases": {days: {f"calendar.{days}.rooms": 9}}}
    with pytest.warns(callrm.ScenarioWarning, match="each range of dates as its first day"):
        repeated = load(record_of(scenario))
    given = repeated.template.problem(run := next(repeated.runs()))
    assert {str(day): each.rooms for day, each in given.dates().items()} == {"2027-06-10": 9}
    assert (str(given.bookings["A110"].arrival), run.labels) == ("2027-06-10", {"case": days})


def test_a_fitted_hotel_can_end_earlier():
    scenario = load(SUMMER, {"last_arrival": "2026-06-02", "bookings": None})
    given = scenario.template.problem(next(scenario.runs()))
    assert (len(given.arrivals), len(given.calendar), given.cautions()) == (2, 21, [])


def test_a_later_row_is_kept_unless_its_year_looks_mistyped():
    assert (
        len(problem("hotel-booked", {"calendar.2027-12-24 to 2027-12-26.closed": True}).dates())
        == 3
    )
    (fault,) = faults("hotel-booked", {"calendar.2028-06-10 to 2028-06-12.rooms": 9})
    assert "did you mean 2027-06-10?" in fault


def test_a_range_that_shorter_rows_overrule_is_named():
    scenario = load(
        SUMMER, {"calendar.2026-06-05 to 2026-06-07": {"rate.Web 46+ days": 9, "rooms": 39}}
    )
    (caution,) = scenario.template.problem(next(scenario.runs())).cautions()
    assert (
        "calendar's rate.Web 46+ days for 2026-06-05 to 2026-06-07 changes nothing" in caution.text
    )


@pytest.mark.parametrize("key", ["bookings", "calendar"])
def test_a_hotels_sheet_may_have_only_headers(key):
    Path("s.csv").write_text(SHEETS[key][1] + "\n")
    assert getattr(problem("hotel-booked", {key: "s.csv"}), key) == {}


def test_a_case_whose_sheet_has_no_bookings_has_none_in_its_record_either():
    Path("s.csv").write_text("id,arrival,segment\n")
    again = load(
        resolved(load(STARTERS["hotel-booked"], {"cases.A": {"bookings": Path("s.csv").resolve()}}))
    )
    assert again.template.problem(next(again.runs())).bookings == {}


def test_a_booking_without_an_id_is_named_by_its_line():
    Path("s.csv").write_text("id,arrival,segment\nA,2027-06-09,leisure\n,2027-06-09,leisure\n")
    assert list(problem("hotel-booked", {"bookings": "s.csv"}).bookings) == ["A", "line 3"]


def test_a_segment_may_be_named_in_any_case():
    Path("c.csv").write_text("DATE,RATE.BUSINESS\n2027-06-09,250\n")
    given = problem("hotel-booked", {"calendar": "c.csv", "bookings.A109.segment": "Business"})
    assert given.calendar["2027-06-09"].rate == {"business": 250}
    assert given.bookings["A109"].segment == "business"


@pytest.mark.parametrize("cells", [(214, ""), ("A 12", "Suite | 3")])
def test_a_column_of_rooms_changes_nothing_in_a_hotel_without_types(cells):
    given = problem(*with_column("bookings", "Room", *cells))
    assert len(given.pools()) == 1 and not Hotel.of(given).on_hand["pool"].any()
