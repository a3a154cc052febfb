import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

from callrm.models.exhibits import Listing
from callrm.output.formats import files, terminal
from callrm.output.formats.tables import render
from tests.helpers import STARTERS, cli, cli_rows, csv_rows

LABELS = ["007", "NA", "2026-03-01", "=1+1", "+5", "-x", "@a", "#N/A", "a|b_c & 5% <i>*x*</i>"]
ROWS = [{"case": label, "gain": -1 / 3, "recall_price": None} for label in LABELS]


def test_csv_and_json_keep_every_digit():
    assert json.loads(render(ROWS, "json")) == ROWS
    assert {float(row["gain"]) for row in csv_rows(render(ROWS, "csv"))} == {-1 / 3}


def test_labels_stay_text_in_a_spreadsheet():
    guarded = [f"'{label}" if label[0] in "=+-@" else label for label in LABELS]
    assert [row["case"] for row in csv_rows(render(ROWS, "csv"))] == guarded
    Path("r.xlsx").write_bytes(render(ROWS, "xlsx"))
    _, *rows = load_workbook("r.xlsx").active.iter_rows()
    assert [(row[0].value, row[0].data_type) for row in rows] == [(label, "s") for label in LABELS]
    assert rows[0][1].value == pytest.approx(-1 / 3)


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_labels_come_back_as_they_went_out(form):
    content = render([{"flight": label, "capacity": 5} for label in LABELS], form)
    files.write_files({Path(f"cases.{form}"): content})
    assert [
        row["flight"]
        for row in cli_rows("optimize", STARTERS["callable"], "--cases", f"cases.{form}")
    ] == LABELS


def test_labels_are_escaped_in_markdown_and_latex():
    markdown, latex = render(ROWS, "markdown"), render(ROWS, "latex")
    assert r"a\|b_c &amp; 5% &lt;i&gt;\*x\*&lt;/i&gt;" in markdown and "| 007 " in markdown
    assert r"a\textbar{}b\_c \& 5\% \textless{}i\textgreater{}{*}x{*}" in latex
    assert r"\#N/A" in latex


@pytest.mark.parametrize(
    ("form", "suffix"), [("csv", "csv"), ("json", "json"), ("markdown", "md"), ("latex", "tex")]
)
def test_a_file_holds_what_its_format_prints(form, suffix):
    done = cli("optimize", STARTERS["sweep"], "--format", form, "--out", f"r.{suffix}")
    assert done.stdout == Path(f"r.{suffix}").read_text()


def test_a_table_fits_with_many_long_labels_and_shows_no_control_characters():
    labels = [f"label_number_{n}" for n in range(9)]
    rows = [dict.fromkeys(labels, "\x1b[31m" + "x" * 60) | {"limit": 3, "expected_revenue": 1e7}]
    table = terminal.fit_table(rows, labels, ["limit", "expected_revenue"])
    assert max(map(len, table.splitlines())) <= 100
    assert "10,000,000.00" in table and "\x1b" not in table


@pytest.mark.parametrize("form", ["{}" + "x" * 120, "x" * 120 + "{}", "x" * 60 + "{}" + "x" * 60])
def test_long_names_can_be_told_apart(form):
    rows = [{"case": form.format(number), "limit": 3} for number in (1, 2)]
    first, second = terminal.fit_table(rows, ["case"], ["limit"]).splitlines()[2:4]
    assert first != second


def test_a_listing_has_whole_names():
    name = "Booking com Genius mobile 15-45"
    assert name in terminal.listing(Listing("", {"Segment": [name], "Rate": ["102.69"]}))


def test_no_file_is_replaced_unless_all_can_be():
    Path("a.csv").write_text("earlier")
    with pytest.raises(OSError, match="absent"):
        files.write_files({Path("a.csv"): "new", Path("absent/b.csv"): "new"})
    assert ([path.name for path in Path().iterdir()], Path("a.csv").read_text()) == (
        ["a.csv"],
        "earlier",
    )
