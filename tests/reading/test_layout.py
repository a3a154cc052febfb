"""Whatever is passed over in a sheet, beyond titles and empty space, is read or named."""

import csv
import io
from pathlib import Path

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from openpyxl import Workbook, load_workbook

import callrm
from callrm.errors import InputError, noting_warnings
from callrm.estimation.history.reader import read_history
from callrm.scenario.loading import load
from tests.helpers import STARTERS, cli, cli_rows, faults

FILES = Path(__file__).parent / "files"
"""Synthetic specimens."""

pytestmark = pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")


def read(source, *keys, starter="callable"):
    """Each case's labels and values, and the warnings."""
    if "\n" in str(source):
        Path("cases.csv").write_text(source, encoding="utf-8", newline="")
        source = "cases.csv"
    scenario = load(STARTERS[starter], cases=source, every_run=True)
    rows = []
    for case in scenario.cases:
        values = {".".join(override.path): override.value for override in case.layer}
        rows.append((*case.labels.values(), *(values.get(key) for key in keys or ["capacity"])))
    return rows, " | ".join(scenario.cautions)


@pytest.mark.parametrize(
    ("name", "keys", "rows", "warning"),
    [
        ("two-blocks.csv", ["capacity", "high.fare"], [("A", 100, None), ("B", 120, 350)], ""),
        ("thousands-header.csv", ["high.demand.market_size"], [("A", 1200)], ""),
        ("two-line-cell.csv", [], [("Lisbon, Porto, Faro\nsummer", 120)], ""),
        ("total-seats.csv", [], [("A", 120), ("B", 90)], "csv:4: left out, as a row of totals"),
        ("total-and-footer.csv", [], [("A", 120), ("B", 90)], "csv:5: left out, as a note"),
        ("merged-across.xlsx", ["high.demand.beta"], [("A", 5), ("B", 5)], ""),
        ("escaped-return.xlsx", [], [("A\nB", 120), ("C_x0041_", 90)], ""),
        ("rounding-noise.xlsx", [], [("A", 110), ("B", 115)], ""),
    ],
)
def test_specimens(name, keys, rows, warning):
    found, warnings = read(FILES / name, *keys)
    assert found == rows
    assert warning in warnings if warning else not warnings


@pytest.mark.parametrize(
    ("text", "labels", "warning"),
    [
        ("A,120\nTotalgaz charter,120", ["A", "Totalgaz charter"], ""),
        ("A,120\nTotal eclipse,120\nB,70", ["A", "Total eclipse", "B"], "3: read as data"),
        ("A,120\nA Total,120\nB,70\nC,20\nBC Total,90\nGrand Total,210", "ABC", "3 lines: 3, 6, 7"),
        ("A,120\nB,90\n,210", "AB", "4: left out, as a row of totals"),
        ("A,120\nB,90\nSumme,210\nExported,yesterday", "AB", "5: left out, as a note"),
        ("A,120\n\nWinter\nB,90", "AB", "4: left out, as a note"),
        ("A,120\nPage 2\nflight,capacity\nB,90", "AB", "3: left out, as a note"),
        ("A,120\n\nWinter\ncapacity,Flight\n90,B", "AB", ""),
        ("base,\ncapacity,120", ["base", "capacity"], ""),
        ("\nbase,\n\nA,120\n\nB,", ["base", "A", "B"], "(2 lines: 3, 7)"),
        ("Winter,\nA,120\nSummer,\nB,90", ["Winter", "A", "Summer", "B"], "2: this row changes"),
        ("101,120\n102,90", ["101", "102"], ""),
    ],
)
def test_layouts(text, labels, warning):
    found, warnings = read(f"flight,capacity\n{text}\n")
    assert [row[0] for row in found] == list(labels)
    assert warning in warnings if warning else not warnings


def test_a_row_above_the_header_is_named():
    found, warnings = read("Capacity\nZ,80\nflight,capacity\nA,120\n")
    assert (found, warnings) == ([("A", 120)], "cases.csv:2: left out, as it belongs to no table")


@pytest.mark.parametrize(
    ("header", "cell", "value"),
    [
        ("(%)", "0.5", 0.005),
        ("%", "7", 0.07),
        ("[in percent]", "0.5%", 0.005),
        ("(bps)", "25", 0.0025),
        ("(share)", "0.5", 0.5),
    ],
)
def test_a_header_gives_its_unit(header, cell, value):
    key = "high.walk_up_share"
    assert read(f"flight,{key} {header}\nA,{cell}\n", key) == ([("A", value)], "")


def test_other_units():
    text = "flight,high.fare ($000),capacity (seats),low.fare (net)\nA,1.1,90,100\n"
    assert read(text, "high.fare", "capacity", "low.fare") == ([("A", 1100, 90, 100)], "")
    for unit in ("cents", "pence", "¢", "EUR ct", "x10", "lakh"):
        with pytest.raises(InputError, match="its unit may not be that of the scenario's other"):
            read(text.replace("net", unit))
    (row,) = cli_rows("optimize", STARTERS["overbooking"], "--cases", FILES / "percent-header.csv")
    assert (row["booking_limit"], round(row["expected_revenue"], 2)) == (117, 14_514.88)
    book = Workbook()
    book.active.append(["high.walk_up_share (%)"])
    book.active.append([0.25])
    book.active["A2"].number_format = "0%"
    book.save("cases.xlsx")
    assert read("cases.xlsx", "high.walk_up_share")[0] == [("1", 0.25)]


@pytest.mark.parametrize(
    "rows",
    [
        'A,120,"late\nB,90,ok\n',
        'A,120,"late',
        'A,120,"late\nB,90,5"\n',
        'A,120,"late\nB,90,"ok"\n',
    ],
)
def test_a_stray_quote_is_refused_at_its_line(rows):
    Path("cases.csv").write_text("flight,capacity,note\n" + rows)
    (fault,) = faults("callable", cases="cases.csv")
    assert fault.startswith("cases.csv:2: a quote opens here")


def test_a_sheet_can_be_chosen():
    path = FILES / "two-sheets.xlsx"
    second, first = load_workbook(path).sheetnames
    rows, warning = read(path)
    assert f'only the sheet "{first}" is read, not "{second}"' in warning
    assert f"two-sheets.xlsx#{second}" in warning
    assert read(f"{path}#{first}") == (rows, "")
    assert read(f"{path}#{second.upper()}")[0] != rows
    assert f'did you mean "{second}"' in faults("callable", cases=f"{path}#{second}x")[0]
    assert "is not a workbook" in faults("callable", cases=f"{FILES / 'two-blocks.csv'}#a")[0]


def test_sheets_with_the_same_headers_are_one_table():
    book = Workbook()
    for title, rows in {
        "Summer": [["flight", "capacity"], ["A", 120]],
        "Winter": [["Capacity", "Flight"], [90, "B"], ["many", "C"]],
        "Draft": [["flight", "capacity"], ["D", 70]],
    }.items():
        for row in rows:
            (book[title] if title in book else book.create_sheet(title)).append(row)
    book["Draft"].sheet_state = "hidden"
    book.save("cases.xlsx")
    with pytest.raises(InputError, match=r"cases\.xlsx#Winter:3: capacity"):
        read("cases.xlsx")
    book["Winter"].delete_rows(3)
    book.save("cases.xlsx")
    found, warning = read("cases.xlsx")
    assert found == [("A", 120), ("B", 90)] and 'not "Draft" (hidden)' in warning


def test_a_sheet_with_most_of_the_headers_is_not_passed_over():
    with pytest.raises(InputError, match='"2025" has most of the headers of "2026", but not all'):
        read_history(FILES / "history-two-sheets.xlsx")


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ('"flight,capacity,high.fare"\n"A,120,300"\n"B,90,310"\n', 1),
        ("flight,capacity,high.fare\nA,120,300\nB;90;310\n", 3),
    ],
)
def test_a_row_in_one_cell_gets_one_message(text, line):
    Path("cases.csv").write_text(text)
    (fault,) = faults("callable", cases="cases.csv")
    assert fault.startswith(f"cases.csv:{line}: the whole row is in one cell")


def test_plain_numbers_show_what_a_point_means():
    text = "flight\thigh.fare\nA\t920\nB\t970\nC\t1.060\nD\t880\n"
    assert read(text, "high.fare")[0][2] == read(text.replace("\t", ","), "high.fare")[0][2]
    assert read(text, "high.fare")[0][2] == ("C", 1060)
    assert read(text.replace("1.060", "901.500"), "high.fare")[0][2] == ("C", 901.5)
    with pytest.raises(InputError, match=r'"1\.060" is ambiguous'):
        read("flight\thigh.fare\nA\t1.060\nB\t1.140\n")


def test_a_formula_without_a_result_is_no_label():
    found = faults("callable", cases=FILES / "unsaved-formula.xlsx")
    assert 'xlsx:3: flight: =CONCAT("B","1") has no saved result' in found[1]


@pytest.mark.parametrize(
    ("name", "flights", "warning"),
    [
        ("history-two-blocks.csv", 2, ""),
        ("history-subtotals.xlsx", 2, "a row of totals (3 lines"),
        ("history-hidden-rows.xlsx", 1, "3 hidden rows are read"),
        ("history-two-sheets.xlsx#2025", 1, ""),
    ],
)
def test_history_is_read_by_the_same_rules(name, flights, warning):
    with noting_warnings() as warnings:
        history = read_history(FILES / name)
    assert len(history.flights) == flights
    assert warning in " ".join(warnings) if warning else not warnings


def test_a_row_beyond_the_last_is_refused():
    done = cli("fit", FILES / "far-row.xlsx", "--out", "s.yaml")
    assert done.exit_code == 2 and "a row beyond 1,048,576" in done.stderr


@pytest.mark.parametrize("label", ["A\uffffB", "C_x0041_", "a\nb", "=1+1", "\U0001f600"])
def test_a_label_survives_a_workbook_and_a_record(label):
    Path("cases.csv").write_text(f'flight,capacity\n"{label}",100\n', encoding="utf-8")
    cli("optimize", STARTERS["callable"], "--cases", "cases.csv", "--out", "r.xlsx")
    assert callrm.optimize("r.xlsx.run.json").case[0] == label
    book = load_workbook("r.xlsx")
    book.active.delete_cols(2, 30)
    book.active["B1"], book.active["B2"] = "capacity", 100
    book.save("back.xlsx")
    assert read("back.xlsx")[0] == [(label, 100)]


labels = st.sampled_from(
    ["A", "007", "Lisbon, Faro", 'The "late" one', "two\nlines", "a;b|c", "Totalgaz", "capacity"]
)
records = st.lists(
    st.tuples(labels, st.integers(1, 1500), st.integers(2001, 15_000).map(lambda n: n / 10)),
    min_size=1,
    max_size=4,
)
blocks = st.fixed_dictionaries(
    {
        "rows": records,
        "order": st.permutations(range(3)),
        "title": st.sampled_from([[], [["Summer schedule"]], [["Capacity"], []]]),
        "gap": st.booleans(),
        "total": st.sampled_from([None, "Total", "Total seats", "Summer Total", "Subtotal"]),
    }
)


ONE_ROW = {"rows": [("A", 1, 200.1)], "order": [0, 1, 2], "title": [], "gap": False}


@settings(max_examples=200)
@example([ONE_ROW | {"total": "Total seats"}] * 2, [], ",", csv.QUOTE_MINIMAL, False)
@example(
    [ONE_ROW | {"total": each} for each in (None, "Total seats", "Total seats")],
    *([], ",", csv.QUOTE_MINIMAL, False),
)
@given(
    st.lists(blocks, min_size=1, max_size=3),
    st.sampled_from([[], [[], ["Exported 2026-03-01"]], [["Source: planning"]]]),
    st.sampled_from([",", ";", "\t", "|", "xlsx"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.booleans(),
)
def test_a_dressed_table_gives_its_rows_back_or_a_message(parts, footer, form, quoting, padded):
    lines, expected, extra = [], [], {}
    for part in parts:
        rows = [["flight", "capacity", "high.fare"], *part["rows"]]
        if part["total"]:
            rows.append([part["total"], sum(row[1] for row in part["rows"]), ""])
        lines += [[]] * part["gap"] + part["title"]
        lines += [[row[index] for index in part["order"]] for row in rows]
        expected += part["rows"]
        extra[len(lines)] = part["total"]
    lines += footer
    if form == "xlsx":
        book = Workbook()
        for line in lines:
            book.active.append(line)
        book.save(source := "cases.xlsx")
    else:
        lines = [line + [""] * (3 - len(line)) * padded for line in lines]
        if form == ";":
            lines = [
                [f"{c}".replace(".", ",") if type(c) is float else c for c in r] for r in lines
            ]
        text = io.StringIO()
        csv.writer(text, delimiter=form, quoting=quoting).writerows(lines)
        source = text.getvalue()
    try:
        found, warnings = read(source, "capacity", "high.fare")
    except InputError:
        # Only a note that touches the table, under a key, cannot be told from a bad value.
        assert footer == [["Source: planning"]] and parts[-1]["order"][0] != 0
        return
    assert [row for row in found if row[2]] == expected
    if len(found) > len(expected):
        assert "read as data" in warnings or "changes nothing" in warnings
    if any(extra.values()):
        assert "total" in warnings
