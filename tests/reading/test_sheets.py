import datetime

import pytest
from openpyxl import Workbook

from callrm.errors import InputError, ScenarioWarning
from callrm.reading import limits
from callrm.reading.numbers import AmbiguousNumberError, read_number
from callrm.scenario.export import resolved
from callrm.scenario.loading import load
from tests.helpers import STARTERS, faults

HEADERS = ["flight", "capacity", "high.fare", "high.walk_up_share"]
EXPECTED = [("007", 1200, 1300.5, 0.25), ("NA", 90, 300, 0.2), ("Zürich", 100, 410, 0.1)]
CLEAN = (
    "flight,capacity,high.fare,high.walk_up_share\n007,1200,1300.5,0.25\nNA,90,,\nZürich,,410,0.1\n"
)


def read(path):
    scenario = load(STARTERS["walk-up"], cases=path, every_run=True)
    solved = ((run, scenario.template.problem(run)) for run in scenario.runs())
    return [
        (*run.labels.values(), p.capacity, p.high.fare, p.high.walk_up_share) for run, p in solved
    ]


@pytest.fixture
def saved(folder):
    def save(text, encoding="utf-8"):
        (folder / "cases.csv").write_bytes(text.encode(encoding))
        return "cases.csv"

    return save


def workbook(rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


@pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n").replace(",", "\t"),
        (
            "sep=;\n"
            "flight;capacity;high.fare;high.walk_up_share\n"
            "007;1.200;1.300,50 €;25 %\n"
            "NA;90;;\n"
            "Zürich;;410;0,1\n"
        ),
        (
            "Summer, 2026\n"
            ",,,\n"
            ",Flight, CAPACITY ,High Fare ($),high_walk_up_share,\n"
            "\n"
            ',"=""007""","1,200","$1,300.50",25%,\n'
            ",NA,90\n"
            ",Zürich,,410.00,.1,\n"
            ",,,\n"
        ),
    ],
)
def test_however_it_was_saved(saved, text, encoding):
    assert read(saved(text, encoding)) == EXPECTED


def test_a_workbook_with_a_cover_sheet_and_a_title():
    book = workbook(
        [
            ["Summer"],
            [],
            [None, *HEADERS],
            [None, 7, 1200, "1,300.50", 0.25],
            [None, "NA", 90],
            [None, "Zürich", None, 410, 0.1],
        ]
    )
    book.active["B4"].number_format = "000"
    book.create_sheet("Cover", 0).append(["Notes", "by", "the", "analyst", "who", "made it"])
    book.save("cases.xlsx")
    with pytest.warns(ScenarioWarning, match='not "Cover"'):
        assert read("cases.xlsx") == EXPECTED


def test_dates_and_merged_cells_in_a_workbook():
    book = workbook(
        [
            ["day", "capacity"],
            [datetime.datetime(2026, 3, 1), 80],
            [datetime.date(2026, 3, 2), None],
        ]
    )
    book.active.merge_cells("B2:B3")
    book.save("cases.xlsx")
    assert [row[:2] for row in read("cases.xlsx")] == [("2026-03-01", 80), ("2026-03-02", 80)]


def test_a_formula_without_a_result_does_not_pass_for_an_empty_cell():
    workbook([["capacity"], ["=50*2"]]).save("cases.xlsx")
    assert (
        "cases.xlsx:2: capacity: =50*2 has no saved result"
        in faults("walk-up", cases="cases.xlsx")[0]
    )


def test_cells_hold_flags_words_lists_and_null(saved):
    text = (
        "offer.callable_only,low.demand.distribution,low.demand.sd,policy.booking_limit,offer\n"
        "YES,Normal,9,NULL,x\n"
    )
    text = text.replace(",offer\n", ",high.demand\n").replace(
        ",x\n", ',"{distribution: empirical, values: [1, 2]}"\n'
    )
    scenario = load(
        STARTERS["induction"], {"policy": None, "low.fare": 150, "high.fare": 300}, saved(text)
    )
    (run,) = scenario.runs()
    solved = scenario.template.problem(run)
    assert (
        solved.offer.callable_only,
        solved.low.demand.distribution,
        solved.high.demand.values,
    ) == (True, "normal", (1, 2))
    assert run.labels == {"case": "1"}


def test_a_last_row_of_totals_or_notes_gets_a_warning(saved):
    with pytest.warns(ScenarioWarning, match=r"csv:5: left out"):
        assert read(saved(CLEAN + "Total,1290,1710.5,\n")) == EXPECTED
    with pytest.warns(ScenarioWarning, match=r"csv:5: this row changes nothing"):
        assert len(read(saved(CLEAN + "Source: planning\n"))) == 4


def test_a_further_label_of_numbers_gets_a_warning(saved):
    with pytest.warns(ScenarioWarning, match='"gate" holds numbers but is not a scenario key'):
        assert read(saved("flight,gate,high.fare\n1,180,300\n"))[0][:3] == ("1", "180", 100)


def test_an_unreadable_row_is_not_recorded_as_another_case(saved):
    scenario = load(STARTERS["walk-up"], cases=saved("flight;high.fare\nA;1,250\nB;400\n"))
    assert resolved(scenario)["cases"] == {"B": {"high.fare": 400}}


def test_a_stray_byte_is_named_and_changes_no_number(folder):
    (folder / "cases.csv").write_bytes(CLEAN.encode() + b"caf\xe9,90,,\n")
    assert "cases.csv:5: is not text in utf-8" in faults("walk-up", cases="cases.csv#utf-8")[
        0
    ].replace("#utf-8", "")
    with pytest.warns(ScenarioWarning, match="not UTF-8, so read as"):
        assert [row[1:] for row in read("cases.csv")[:3]] == [row[1:] for row in EXPECTED]


def test_cases_lie_relative_to_their_scenario(folder):
    (folder / "season").mkdir()
    (folder / "season" / "flights.csv").write_text(CLEAN, encoding="utf-8")
    (folder / "season" / "s.yaml").write_text(
        STARTERS["walk-up"].read_text() + "cases: flights.csv\n"
    )
    assert len(load("season/s.yaml")) == 3


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("flight,capcity\nA,90\n", 'cases.csv:1: capcity: unknown key; did you mean "capacity"?'),
        ("capacity,high.fair\n90,3\n", 'did you mean "high.fare"?'),
        ("capacity,low demand\n90,3\n", 'did you mean "low.demand.mean"?'),
        ("capacity,recall_price\n90,200\n", 'did you mean "policy.recall_price"?'),
        ("capacity,Capacity\n90,80\n", "repeated column"),
        ("capacity,error\n90,80\n", "also the name of another column"),
        ("flight,route\nA,B\n", "no header is a scenario key"),
        ("flight;high.fare\nA;1,250\n", 'cases.csv:2: high.fare: "1,250" is ambiguous'),
        ("flight,high.fare\nA,1,250\n", "cases.csv:2: has 3 cells under 2 headers"),
        ('flight,capacity\n"A,90\nB,80\nC,70\n', "cases.csv:2: a quote opens here"),
        ("flight,capacity\nA,many\n", 'cases.csv:2: capacity: must be a whole number, got "many"'),
        ("flight,capacity\n", "no rows under them"),
        ("", "is empty"),
        ("PK\x03\x04 broken", "cannot be read as a workbook"),
    ],
)
def test_bad_sheets(saved, text, fault):
    (found,) = faults("walk-up", cases=saved(text))
    assert fault in found


def test_sheets_are_limited(saved, monkeypatch):
    monkeypatch.setattr(limits, "SHEET_ROWS", 2)
    monkeypatch.setattr(limits, "UNPACKED_SHEET_BYTES", 100)
    workbook([["capacity"], [9]]).save("cases.xlsx")
    for path, message in ((saved(CLEAN), "more rows"), ("cases.xlsx", "unpacks to more")):
        with pytest.raises(InputError, match=message):
            read(path)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1 234,5", 1234.5),
        ("1\u00a0234", 1234),
        ("1'234.50", 1234.5),
        ("12,34,567", 1234567),
        ("EUR 12,50", 12.5),
        ("-$3", -3),
        ("(3)", -3),
        ("\u22120,125", -0.125),
        ("7.1%", 0.071),
        ("1,5E+03", 1500),
        ("1.2.3", None),
        ("12 34", None),
        ("$", None),
    ],
)
def test_numbers_as_people_type_them(text, value):
    assert read_number(text, None, ";", False) == value


def test_three_digits_after_a_mark_need_evidence():
    assert [read_number("1.250", mark, ";", False) for mark in ".,"] == [1.25, 1250]
    assert read_number("1.250", None, ";", True) == read_number("1,250", None, ",", False) == 1250
    with pytest.raises(AmbiguousNumberError):
        read_number("1.250", None, ";", False)
