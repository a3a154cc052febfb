"""A page names no booking and no folder."""

import html
import re
from pathlib import Path

import pandas as pd
import pytest
import yaml

import callrm
from callrm.output.pages.privacy import Privacy, public_command
from tests.helpers import ROOT, STARTERS, cli

pytestmark = [
    pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning"),
    pytest.mark.usefixtures("fewest_samples", "one_wrong_forecast"),
]
STORED = ROOT / "tests" / "released" / "0.3.0"


@pytest.fixture(autouse=True)
def charts(monkeypatch):
    """The charts that would have been drawn, whose texts are part of the page."""
    drawn = []
    monkeypatch.setattr("callrm.output.pages.page.draw", lambda c, *_, **__: drawn.append(c) or b"")
    return drawn


@pytest.fixture
def history(folder):
    """A description of two properties, with references, by absolute paths."""
    (private := folder / "secret plans").mkdir()
    log = pd.read_csv(STORED / "stays.csv", skiprows=1).dropna(subset="Arrival")
    log = pd.concat([log.assign(Hotel=name) for name in ("North", "South")])
    log.assign(Ref=[f"GUEST{n}" for n in range(len(log))]).to_csv(private / "s.csv", index=False)
    keys = yaml.safe_load((STORED / "stays-history.yaml").read_text())
    keys["columns"] |= {"id": "Ref", "flight": "Hotel"}
    keys |= {"history": str(private / "s.csv"), "exclude": {"Ref": ["GUEST7"]}}
    (private / "h.yaml").write_text(yaml.safe_dump(keys))
    return private / "h.yaml"


def leaks(page):
    return re.findall(r"GUEST\d+|A1\d\d\b|secret|plans[/\\]|/tmp", html.unescape(page))


@pytest.mark.parametrize("only", [None, {"Hotel": "North"}])
def test_the_report_of_a_fitted_hotel(history, only):
    out = history.with_name("hotel.yaml")
    fitted = callrm.fit(history, out, end="2026-06-10", overrides={"only": only})
    assert "GUEST" in next(out.parent.glob("*.bookings.csv")).read_text()
    page = callrm.report(out if only else fitted.scenario, samples=2)
    assert not leaks(page) and "bookings: (not shown)" in page


def test_the_page_of_a_backtest(history, monkeypatch):
    monkeypatch.setattr("callrm.estimation.hotel.backtest.DRAWS", 2)
    out = history.with_name("page.html")
    arguments = ["backtest", history, "--from", "2026-05-25", "--out", out]
    arguments += ["--set", "only.Hotel=North", "--set", "exclude.Ref=GUEST8"]
    monkeypatch.setattr("sys.argv", ["callrm", *map(str, arguments)])
    assert cli(*arguments).exit_code == 0
    assert not leaks(page := out.read_text()) and "history: s.csv" in page


@pytest.mark.parametrize(
    "overrides",
    [
        {"bookings": {name: {"premium": 0.2, "callable": False} for name in ("A103", "A104")}},
        {"sweep": {"bookings.A103.rooms": [5, 6]}},
        {"cases": {"a": {"bookings": {"A103": {"rooms": 5}}}, "b": {"bookings.A104.segment": "x"}}},
    ],
)
def test_bookings_in_warnings_errors_sweeps_and_cases(overrides, charts):
    page = callrm.report(STARTERS["hotel-booked"], samples=2, overrides=overrides)
    assert not leaks(page + repr(charts))


@pytest.mark.parametrize(
    ("text", "public"),
    [
        ("/home/ann/My Exports/stays.csv:7: left out", "stays.csv:7: left out"),
        ("my exports/stays.csv: left out", "stays.csv: left out"),
        (r"left out: C:\Users\Ann Lee\stays 2.csv: it", "left out: stays 2.csv: it"),
        (r"\\server\share\stays.csv:2: it", "stays.csv:2: it"),
        ('write "/home/a b/log.xlsx#Past"', 'write "log.xlsx#Past"'),
        ("from ../d/e.csv and /a b/c.csv", "from e.csv and c.csv"),
        (
            's.csv:4: Rate: must be a number, got "Ann"; left',
            "s.csv:4: Rate: must be a number; left",
        ),
        ('no booking has "Ann Lee"; did you mean "Ann Lea"?', 'no booking has "(not shown)"'),
        ("the bookings 12, Ann Lee are firm", "the bookings (not shown) are firm"),
        ("12 rooms on 1/3/2026 for AM/PM, North / South, in s.csv", None),
    ],
)
def test_a_stored_warning_loses_only_what_is_private(text, public):
    assert Privacy({"bookings": {"12": {}, "Ann Lee": {}}}, [])(text) == (public or text)


def test_a_command_keeps_its_files_and_its_other_settings():
    command = (
        "callrm report '/a b/h.yaml' --out=../c/r.html --set 'calendar=/a b/c.csv' --set rooms=9 "
        "--set bookings.Ann.rooms=2 --set 'sweep={bookings.Ann.rooms: [1, 2]}' --cases only/c.csv"
    )
    assert public_command(command) == (
        "callrm report h.yaml --out=r.html --set calendar=c.csv --set rooms=9 "
        "--set bookings=... --set 'sweep={bookings=...' --cases c.csv"
    )


def test_a_warning_about_a_sheet_reaches_the_page_without_its_folder(folder):
    header = "name,fare,demand.distribution,demand.mean"
    Path("c.csv").write_text(f"{header}\nQ,520,poisson,90\nY,1050,poisson,17\nTotal,1570,,107\n")
    scenario = {"model": "multifare", "capacity": 100, "classes": folder / "c.csv"}
    assert "Note: c.csv:4" in callrm.report(scenario, samples=100)
