"""`--columns`, and what a table or a plot does with many of them."""

import json
from pathlib import Path

import openpyxl
import pytest

from callrm import models
from callrm.commands.plotting import Plotting
from callrm.commands.request import Request
from callrm.commands.showing import possible_columns
from callrm.output.formats import terminal
from callrm.scenario.loading import load
from tests.helpers import STARTERS, cli, cli_rows

FLIGHT = STARTERS["callable"]
CHOICE = ["--columns", 'participation=Share,"capacity=Seats, all"', "--columns", "booking_limit"]
SWEEP = ["optimize", FLIGHT, "--set", "sweep.capacity=[100,110]"]


@pytest.mark.parametrize("form", ["table", "csv", "json", "markdown", "latex"])
def test_every_format_has_the_chosen_columns_in_order(form):
    text = cli(*SWEEP, *CHOICE, "--format", form).stdout.replace("\\\\\\strut", "")
    last = "Booking limit" if form == "latex" else "booking_limit"
    assert 0 <= text.index("Share") < text.index("Seats, all") < text.index(last)
    assert "gain" not in text and "0.379" in text


def test_a_file_has_them_and_resume_notices_a_new_choice():
    cli(*SWEEP, *CHOICE, "--out", "a.xlsx")
    assert next(openpyxl.load_workbook("a.xlsx").active.values)[:2] == ("Share", "Seats, all")
    assert "already complete" in cli(*SWEEP, *CHOICE, "--out", "a.xlsx", "--resume").stderr
    cli(*SWEEP, "--columns", "gain", "--out", "a.xlsx", "--resume")
    assert next(openpyxl.load_workbook("a.xlsx").active.values) == ("gain",)
    assert len(cli_rows("optimize", "a.xlsx.run.json")) == 2


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("recal_price", 'did you mean "recall_price"'),
        ("gain,gain", "named twice"),
        ("gain=A,gain_pct=A", "already taken"),
        ("mean_revenue", "unknown column"),
        ("", "name some columns"),
    ],
)
def test_a_bad_choice_is_refused_before_any_work(columns, message):
    done = cli(*SWEEP, "--columns", columns, "--out", "a.csv")
    assert (done.exit_code, message in done.stderr, list(Path().iterdir())) == (2, True, [])


def test_a_failed_run_keeps_its_error():
    Path("cases.csv").write_text("a=b,capacity\nx,100\ny,-1\n")
    done = cli("optimize", FLIGHT, "--cases", "cases.csv", "--columns", "a=b=c", "--format", "json")
    assert list(json.loads(done.stdout)[1]) == ["c", "error"]


@pytest.mark.parametrize("name", [name for name in models.NAMES if name != "network"])
@pytest.mark.usefixtures("few_samples")
def test_every_column_can_be_chosen(name):
    for command in (["optimize"], ["simulate", "--samples", 9]):
        known = possible_columns(load(STARTERS[name]), len(command) > 1)
        assert set(cli_rows(*command, STARTERS[name])[0]) <= set(known)


def test_a_wide_table_spares_decisions_and_says_what_it_drops():
    levels = [f"protection_{name}" for name in "ABCDEF"]
    rows = [dict.fromkeys(levels, n) | {"spare": n / 3, "nothing": 0.0} for n in (1, 2)]
    table = terminal.fit_table(rows, [], ["nothing", *levels, "spare"], levels)
    assert "spare" in table.splitlines()[0] and "nothing (always 0.00)." in table
    assert "Not shown" not in terminal.fit_table(rows, [], ["nothing", "spare"])


def test_colour_shows_one_axis_and_the_line_another():
    request = Request(STARTERS["sweep"])
    chart = Plotting(request.scenario, False).plot(request.run(request.task())).chart
    looks = {each.label: each.look for each in chart.series}
    markets = enumerate(["light", "medium", "heavy", "peak"])
    assert looks == {f"{m}, {c}": (i, j) for i, m in markets for j, c in enumerate(["P", "NB"])}
