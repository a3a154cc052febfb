"""From a row for each booking to departures."""

import datetime
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

import callrm
from callrm.errors import noting_warnings
from callrm.estimation.history.departures import iso
from callrm.estimation.history.described import read_description
from callrm.estimation.history.reader import read_history
from callrm.reading import limits
from callrm.resources import CONFIGS
from tests import synthetic
from tests.helpers import cli

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")

SAMPLE = CONFIGS / "samples" / "bookings-history.yaml"
HEADER = "Day,Nights,Rooms,Kind,Rate,Status\n"
WEEK = "".join(f"2025-03-0{d},1,6,G,50,no\n2025-03-0{d},1,2,W,90,no\n" for d in range(1, 8))
KEYS = {
    "history": "log.csv",
    "columns": {"date": "Day", "seats": "Rooms", "fare": "Rate", "cancelled": "Status"},
    "low": {"Kind": ["G"]},
    "capacity": 20,
}


def read(text, header=HEADER, **overrides):
    Path("log.csv").write_text(header + text, encoding="utf-8")
    Path("log.yaml").write_text(yaml.safe_dump(KEYS, sort_keys=False))
    settings = {key.replace("__", "."): value for key, value in overrides.items()}
    with noting_warnings() as warnings:
        history = read_history(read_description(Path("log.yaml"), settings))
    return next(iter(history.flights.values())), " | ".join(warnings)


def stop(*arguments, **overrides):
    with pytest.raises(callrm.InputError) as caught:
        read(*arguments, **overrides)
    return str(caught.value)


def test_the_sample_is_synthetic_and_gives_the_nights_that_it_was_made_from():
    assert cli("init", "bookings").stdout.startswith("Synthetic")
    harbour = read_history(SAMPLE).flights["Harbour"]
    low, high = synthetic.rooms_sold(np.random.default_rng(1), "Harbour")
    unseen = len(low) - len(harbour)
    assert 0 < unseen <= 5
    assert (harbour.low.bookings == low[unseen:]).all()
    assert (harbour.high.bookings == high[unseen:]).all()
    assert (harbour.low.closed == (low[unseen:] == 28)).all()
    assert (harbour.high.closed == ((low + high)[unseen:] == 40)).all()


@given(st.lists(st.tuples(*map(st.integers, (1, 0, 1, 0), (28, 9, 3, 1)), st.booleans())))
def test_each_night_has_the_stays_that_hold_it(stays):
    stays += [(day, 1, 1, kind, False) for day in range(1, 29) for kind in (0, 1)]
    text = "".join(f"2025-02-{d:02},{n},{r},{'GW'[k]},{50 + d},{c}\n" for d, n, r, k, c in stays)
    rooms, takings = Counter(), Counter()
    for first, nights, count, kind, is_cancelled in stays:
        for night in range(first, first + nights * (not is_cancelled)):
            rooms[night, kind] += count
            takings[night, kind] += count * (50 + first)
    departures, _ = read(text)
    nights = [int(iso(day)[-2:]) for day in departures.days]
    assert nights[0] <= 9 and nights == list(range(nights[0], 29))
    for kind, sales in enumerate(departures.sides.values()):
        assert sales.bookings.tolist() == [rooms[night, kind] for night in nights]
        fares = [takings[night, kind] / rooms[night, kind] for night in nights]
        assert sales.fares == pytest.approx(fares, abs=1e-4)


def test_nights_that_the_log_cannot_have_seen_whole_are_left_out():
    departures, warnings = read(WEEK.replace(",1,", ",3,"), capacity=24)
    assert list(map(iso, departures.days[[0, -1]])) == ["2025-03-03", "2025-03-07"]
    assert set(departures.low.bookings) == {18}
    assert "nights before 2025-03-03 and after 2025-03-07 left out" in warnings


def test_odd_bookings_are_counted_and_named_and_stop_nothing():
    odd = ["1,1,W,0,no", "1,1,W,-9,no", "1,1,W,,no", "0,1,W,90,no", "1,0,W,90,no", "x,,W,?,yes"]
    departures, warnings = read(
        WEEK + "".join(f"2025-03-07,{row}\n" for row in odd), negative_amounts="free"
    )
    assert (departures.high.bookings[-1], departures.high.fares[-1]) == (5, 45)
    ends = {
        16: "at a rate of 0",
        17: "at a rate of 0",
        18: "not in the average rate",
        19: "with 0 nights left out",
    }
    ends |= {20: "with 0 rooms left out", 21: "cancelled booking left out"}
    assert [line for line, words in ends.items() if f"{words} (line {line})" not in warnings] == []


@pytest.mark.parametrize(
    ("refunds", "left"),
    [(["3,W,-70"], 2), (["-3,W,70"], 2), (["-3,W,-70"], 2), (["-1,W,70"], 4), (["-9,W,70"], 0)],
)
def test_a_refund_is_taken_off_its_sale(refunds, left):
    rows = "".join(f"2025-03-07,1,{row},no\n" for row in ["3,W,70", *refunds])
    departures, warnings = read(WEEK + rows, low=None, low_below=60)
    assert (departures.low.bookings[-1], departures.high.bookings[-1]) == (6, left)
    assert "1 refund taken off the bookings (line 17)" in warnings
    assert left != 2 or departures.high.fares[-1] == 90


def test_a_sale_is_refunded_only_once():
    rows = "".join(f"2025-03-07,1,1,W,{fare},no\n" for fare in (70, -70, -70))
    assert "log.csv:18: Rate: this negative amount matches no sale" in stop(WEEK + rows)
    assert read(WEEK + rows, negative_amounts="skip")[0].high.bookings[-1] == 2


@pytest.mark.parametrize(
    ("rows", "settings", "warning"),
    [
        (["1,1,,90,no"], {}, 'without a "Kind" counted at the high rate (line 16)'),
        (["1,1,W,£90,no", "1,1,W,90 GBP,no"], {}, None),
    ],
)
def test_what_may_be_miscounted_is_named(rows, settings, warning):
    warnings = read(WEEK + "".join(f"2025-03-07,{row}\n" for row in rows), **settings)[1]
    assert warning in warnings if warning else "GBP" not in warnings


def test_two_departures_a_day_are_not_merged_in_silence():
    def at(*times):
        rows = "".join(WEEK.replace(",1,", f" {time},") for time in times)
        return rows, HEADER.replace("Nights,", "")

    assert "several times a day: 07:10, 17:40" in stop(*at("07:10", "17:40", "07:10", "17:40"))
    assert set(read(*at("07:10", "17:40", "17:40"), by_time=True)[0].low.bookings) == {6}
    assert set(read(*at("07:10", "17:40"), by_time=False)[0].low.bookings) == {12}
    assert set(read(*at("07:10", "07:10"))[0].low.bookings) == {12}


def test_a_date_of_leaving_under_another_name_is_pointed_out():
    header, stays = HEADER.replace("Nights", "Departure"), WEEK.replace(",1,", ",2025-03-08,")
    assert "columns.checkout: Departure" in stop(stays, header)


def test_the_departure_date_of_a_flight_is_offered_as_its_date():
    Path("log.csv").write_text("Flight,Departure date,Fare\nX1,2026-01-01,100\n")
    said = cli("fit", "log.csv", "--out", "x.yaml").stderr
    assert "--set 'columns.date=Departure date'" in said and "checkout" not in said


def test_an_empty_date_is_closed_unless_demand_is_that_thin():
    weeks = [f"2025-03-{day:02},1,1,G,50,no\n2025-03-{day:02},1,1,W,90,no\n" for day in (1, 8, 22)]
    thin, _ = read("".join(weeks))
    busy, warnings = read("".join(weeks).replace(",1,G", ",9,G"))
    assert (thin.low.bookings.tolist(), busy.low.bookings.tolist()) == ([1, 1, 0, 1], [9, 9, 9])
    assert "1 date without bookings taken as closed, 2025-03-15" in warnings


def test_a_workbook_and_lists_of_headers_give_the_same_departures():
    plain, _ = read(WEEK)
    book = Workbook()
    book.active.append(["Y", "M", "D", "Adults", "Children", "Kind", "Rate", "Guest"])
    for day in range(1, 8):
        book.active.append([2025, "March", day, 4, 2, 7, 50, "Ann"])
        book.active.append([2025, 3, day, 2, None, 8, 90, "Bo"])
    book.save("log.xlsx")
    columns = {"date": ["Y", "M", "D"], "seats": ["Adults", "Children"], "fare": "rate"}
    other, warnings = read("", history="log.xlsx", columns=columns, low={"kind": "007"})
    assert '1 column not used ("Guest")' in warnings
    for ours, theirs in zip((other.days, *other.low), (plain.days, *plain.low), strict=True):
        assert (ours == theirs).all()


def test_blocks_and_totals_are_read_as_in_any_sheet():
    later = "Total,14,56,,980,\n\nKind,Guest,Day,Rate,Rooms,Nights\nW,Bo,2025-03-07,90,1,1\n"
    departures, warnings = read(WEEK + later, columns__cancelled=None)
    assert departures.high.bookings.tolist() == [2] * 6 + [3]
    assert "log.csv:16: left out, as a row of totals" in warnings


def test_a_booking_is_not_taken_for_a_header_or_a_total():
    lookalikes = "2025-03-07,,,W,,Cancelled\n2025-03-07,1,56,All Inclusive,90,no\n"
    assert read(WEEK + lookalikes, capacity=99)[0].high.bookings[-1] == 58


def test_a_date_of_leaving_and_codes_of_ones_own():
    header = HEADER.replace("Nights", "Check-out")
    stays = WEEK.replace(",1,", ",2025-03-08,")
    later = "".join(f"2025-04-0{d},2025-04-0{d + 1},1,W,90,{c}\n" for d, c in enumerate("KXK", 1))
    departures, _ = read(stays + later, header, cancelled_if="X", booked_if="K", capacity=99)
    assert (departures.low.bookings.tolist(), iso(departures.days[0])) == ([42, 0, 0], "2025-03-07")
    with pytest.raises(callrm.InputError, match="csv:16: checkout: is before Day"):
        read(stays + "2025-03-09,2025-03-08,1,W,90,no", header)


def test_an_export_without_a_description_is_pointed_to_one():
    Path("log.csv").write_text(HEADER + WEEK + "2025-03-07,1,1,W,90,Cancelled")
    (line,) = cli("backtest", "log.csv").stderr.splitlines()
    assert line.startswith("log.csv:1: has neither a fare column") and "bookings-history" in line


def test_a_bare_spreadsheet_needs_only_settings():
    Path("log.csv").write_text("date,nights,seats,kind,fare,cancelled\n" + WEEK)
    assert "capacity: missing" in cli("fit", "log.csv", "--out", "x.yaml").stderr
    done = cli("fit", "log.csv", "--out", "x.yaml", "--set", "capacity=20", "--set", "low_below=60")
    assert "14 bookings make 42 low and 14 high room-nights" in done.stdout
    assert callrm.optimize("x.yaml").high_fare.tolist() == [90]


def test_a_stated_participation_is_a_premium_over_the_low_fare():
    read(WEEK)
    fitted = callrm.fit("log.yaml", overrides={"participation": [[0, 0], [0.5, 0.3]]})
    assert fitted.scenario["low"]["participation"] == [[50, 0], [75, 0.3]]


@pytest.mark.parametrize(
    ("text", "overrides", "warning"),
    [
        (WEEK, {"low": {"Kind": ["G", "Tour"]}}, 'no row has "Tour"'),
        (
            WEEK + "2015-03-01,1,9,G,5,no",
            {},
            "csv:16: left out, because 2015-03-01 is far from all",
        ),
        (WEEK + WEEK.replace("2025", "2015"), {}, "between 2015-03-07 and 2025-03-01; is one"),
        (WEEK + "2025-03-07,1,1,G,5,no", {"capacity": 8}, "(2025-03-07), and reach 9 rooms"),
        (WEEK, {"until": "2025-03-06"}, "2 rows after 2025-03-06 left out (from line 14)"),
        (WEEK, {"columns": {"date": "Day", "fare": "Rate", "seats": "Rooms"}}, '("Status")'),
    ],
)
def test_what_is_odd_but_harmless_gets_a_warning(text, overrides, warning):
    assert warning in read(text, **overrides)[1]


@pytest.mark.parametrize(
    ("text", "overrides", "evidence"),
    [
        (WEEK.replace(",G,", ",Group,"), {"low": {"Kind": "Groups"}}, 'but some have "Group"'),
        (WEEK, {"capacity": 7}, "exceed the capacity on 7 of 7 dates"),
        (WEEK + "2025-03-07,1,1,W,90,Cancelled", {"cancelled_if": "X"}, '"Cancelled" is not known'),
        (WEEK + "2025-03-01,1,1,G,5,perhaps", {}, 'csv:16: Status: "perhaps" is not known to mean'),
        (WEEK + "2025-03-07,1,1,W,£90,no\n2025-03-07,1,1,W,¥9000,no", {}, "amount is in ¥"),
        (
            WEEK + "2025-03-07,1,1,W,90,Cancelled",
            {"columns": {"date": "Day", "fare": "Rate", "seats": "Rooms"}},
            'Status: holds "Cancelled" for rows that count as booked',
        ),
        (WEEK, {"columns": {"date": "Day", "fare": "Rate"}}, "Rooms: holds numbers above 1"),
        (WEEK.replace("2025", str(datetime.date.today().year + 1)), {}, "dates lie in the future"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_doubt_stops_with_two_answers_or_more(text, overrides, evidence):
    with pytest.raises(callrm.InputError) as caught:
        read(text, **overrides)
    (fault,) = caught.value.faults
    assert evidence in fault.lines()[0] and fault.kind == "ambiguous" and len(fault.answers) > 1


@pytest.mark.parametrize(
    ("text", "overrides", "kind", "message"),
    [
        (WEEK, {"columns__fare": "Rates"}, "unknown", 'no header "Rates"; did you mean "Rate"?'),
        (WEEK, {"columns__fair": "Rate"}, "unknown", "--set: columns.fair: unknown column; did"),
        (WEEK, {"capacty": 5}, "unknown", 'did you mean "capacity"?'),
        (
            WEEK,
            {"low": {"Kind": "X"}},
            "invalid",
            "no booking, so there is only one rate; Kind holds G",
        ),
        (
            WEEK,
            {"low_below": 99},
            "invalid",
            "every booking, so there is only one rate; the rates run",
        ),
        (WEEK, {"low": None}, "missing", "log.yaml: low: missing"),
        (WEEK, {"capacity": {"A": 5}}, "invalid", "the history has no flight column"),
        (WEEK, {"columns__flight": "Kind", "capacity": {"G": 5}}, "missing", "give one for W"),
        (WEEK, {"full_at": 97}, "invalid", "full_at: must be at most 1, got 97"),
        (
            WEEK + "2025-03-01,-2,1,G,5,no",
            {},
            "invalid",
            "csv:16: nights: must be a whole number from 0",
        ),
        (
            WEEK + "2025-02-30,1,1,G,5,no",
            {},
            "invalid",
            'csv:16: Day: must be a date, got "2025-02-30"',
        ),
        (
            WEEK + "2025-03-01,1,1,G,5,50,no",
            {},
            "unreadable",
            "csv:16: has 7 cells under 6 headers",
        ),
        (WEEK.replace("2025-03-0", "3/").replace(",1,", "/2025,1,"), {}, "ambiguous", "date_order"),
        (WEEK.replace(",no", ",yes"), {}, "invalid", "has no usable row left"),
        (WEEK.replace(",1,", ",30,"), {}, "invalid", "the history is too short"),
        (
            WEEK + "2025-03-01,1,1,G,free,no\n" * 3000,
            {},
            "invalid",
            'Rate: must be a number, got "free" (3,000 lines: 16, 17, 18, 19, 20, 21, 22, 23 and',
        ),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_bad_logs_get_one_fault_with_its_cause(text, overrides, kind, message):
    with pytest.raises(callrm.InputError) as caught:
        read(text, **overrides)
    (fault,) = caught.value.faults
    assert message in str(fault) and fault.kind == kind


def test_a_log_may_be_longer_than_other_sheets_but_has_a_limit(monkeypatch):
    monkeypatch.setattr(limits, "SHEET_ROWS", 5)
    assert len(read(WEEK)[0]) == 7
    monkeypatch.setattr(limits, "HISTORY_ROWS", 5)
    with pytest.raises(callrm.InputError, match="more rows than the limit of 5"):
        read(WEEK)
