"""Python gives what the commands give."""

from pathlib import Path

import pandas as pd
import pytest

import callrm
from callrm.resources import CONFIGS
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
    html = callrm.report(STARTERS["callable"], "r.html", samples=500)
    assert "recall price of 206.90" in html and Path("r.html").read_text() == html
