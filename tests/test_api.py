"""Python gives what the commands give."""

import html
import json
import pickle
import re
from pathlib import Path

import pandas as pd
import pytest

import callrm
from callrm.resources import CONFIGS
from callrm.scenario.export import resolved
from callrm.scenario.loading import load
from tests.helpers import ROOT, STARTERS, cli


def test_details_are_the_tables_of_the_command():
    cli("optimize", STARTERS["walk-up"], "--detail", "d")
    tables = callrm.details(STARTERS["walk-up"])
    assert tables.keys() == {path.stem for path in Path("d").glob("*.csv")}
    for name, table in tables.items():
        pd.testing.assert_frame_equal(table, pd.read_csv(f"d/{name}.csv"), check_dtype=False)


def test_the_details_of_several_runs_are_stacked_under_their_labels():
    tables = callrm.details(STARTERS["callable"], overrides={"sweep.capacity": [3, 5]})
    assert tables["revenue_by_limit"].capacity.tolist() == [3] * 4 + [5] * 6


def test_a_fit_is_the_scenario_that_the_command_writes():
    history = CONFIGS / "samples" / "history.csv"
    cli("fit", history, "--out", "command.yaml")
    with pytest.warns(callrm.ScenarioWarning, match="participation is an assumption"):
        fitted = callrm.fit(history, "python.yaml")
        assert callrm.optimize(fitted.scenario).equals(callrm.optimize("command.yaml"))
    assert Path("python.yaml").read_text() == Path("command.yaml").read_text()
    assert fitted.estimates.departures.tolist() == [52] * 6


def test_a_reproduction_is_the_stored_table_and_writes_nothing_unasked():
    table, checks = callrm.reproduce("table2")
    stored = pd.read_csv(ROOT / "results" / "table2.csv")
    pd.testing.assert_frame_equal(table, stored, check_dtype=False, atol=1e-3)
    assert set(checks.status) == {"match", "erratum"} and not list(Path().iterdir())
    with pytest.raises(callrm.InputError, match='did you mean "table2"'):
        callrm.reproduce("tabel2")


@pytest.mark.usefixtures("no_pictures")
def test_a_report_is_returned_and_written():
    page = callrm.report(STARTERS["callable"], "r.html", samples=500)
    assert "recall price of 206.90" in page and Path("r.html").read_text() == page


@pytest.mark.parametrize("name", STARTERS)
def test_an_example_is_its_starter_as_plain_data(name):
    example = json.loads(json.dumps(callrm.example(name)))
    assert resolved(load(example)) == resolved(load(STARTERS[name]))


def test_an_example_finds_its_sheet_from_any_folder(monkeypatch, tmp_path):
    (tmp_path / "ladder.csv").write_text(
        "name,fare,demand.mean,demand.distribution\nQ,5,9,poisson\nY,9,4,poisson\n"
    )
    (tmp_path / "a.yaml").write_text("model: multifare\ncapacity: 9\nclasses: ladder.csv\n")
    monkeypatch.setattr("callrm.api.examples.starters", lambda: {"ladder": tmp_path / "a.yaml"})
    assert callrm.optimize(callrm.example("ladder")).equals(callrm.optimize(tmp_path / "a.yaml"))
    with pytest.raises(callrm.InputError, match='did you mean "ladder"'):
        callrm.example("lader")


def test_the_advice_is_that_of_the_command_and_each_run_has_its_own():
    advice = callrm.advise(STARTERS["callable"])
    printed = cli("optimize", STARTERS["callable"]).stdout
    assert "206.90" in advice and " ".join(printed.split()).startswith(" ".join(advice.split()))
    first, second = callrm.advise(
        STARTERS["callable"], overrides={"sweep.capacity": [90, 100]}
    ).split("\n\n")
    assert second == f"For capacity 100:\n{advice}" and "206.90" not in first


@pytest.mark.parametrize("suffix", ["csv", "json", "md", "tex"])
def test_out_writes_the_files_of_the_commands(suffix):
    cli("simulate", STARTERS["sweep"], "--samples", 20, "--seed", 3, "--out", f"a.{suffix}")
    table = callrm.simulate(STARTERS["sweep"], 20, 3, out=f"b.{suffix}")
    assert len(table) == 24 and Path(f"a.{suffix}").read_text() == Path(f"b.{suffix}").read_text()
    theirs, ours = (json.loads(Path(f"{n}.{suffix}.run.json").read_text()) for n in "ab")
    assert ours == theirs | {"command": "callrm.simulate"}


@pytest.mark.parametrize(
    "columns",
    [
        "gain=W,booking_limit",
        ["gain=W", "booking_limit"],
        {"gain": "W", "booking_limit": "booking_limit"},
    ],
)
def test_columns_shape_only_the_file(columns):
    table = callrm.optimize(STARTERS["callable"], out="a.xlsx", columns=columns)
    assert pd.read_excel("a.xlsx").iloc[0].to_dict() == pytest.approx(
        {"W": table.gain[0], "booking_limit": 62}
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"out": "a.txt"}, "must end in"),
        ({"out": 3}, "must be a path"),
        ({"columns": ["gain"]}, "needs out"),
        ({"out": "a.csv", "columns": {"gian": "W"}}, 'did you mean "gain"'),
        ({"out": "a.csv", "columns": [1]}, "names of columns"),
    ],
)
def test_a_file_that_cannot_be_written_is_refused(options, message):
    with pytest.raises(callrm.InputError, match=message):
        callrm.optimize(STARTERS["callable"], **options)
    assert not list(Path().iterdir())


@pytest.mark.usefixtures("no_pictures", "one_wrong_forecast")
def test_a_notebook_shows_a_report_in_a_frame():
    page = callrm.report(STARTERS["callable"], samples=50)
    framed = re.fullmatch('<iframe [^<>]* srcdoc="([^"]*)"></iframe>', page._repr_html_())
    assert isinstance(page, str) and html.unescape(framed[1]) == page


def test_a_notebook_shows_a_reproduction_in_the_papers_layout():
    done = pickle.loads(pickle.dumps(callrm.reproduce("table2")))
    typeset = cli("reproduce", "table2", "--format", "markdown").stdout
    assert done._fields == ("table", "checks") and done._repr_markdown_().startswith(typeset)
    assert "cells checked" in done._repr_markdown_()
