"""No series of fits loses an edit."""

from pathlib import Path

import pytest

from tests.helpers import ROOT, cli

HISTORY = ROOT / "tests" / "released" / "0.3.0" / "stays-history.yaml"


def fit(day):
    done = cli("fit", HISTORY, "--from", f"2026-05-{day}", "--to", "2026-06-10", "--out", "h.yaml")
    assert done.exit_code == 0
    return done.stderr


def backups():
    return {path.name: path.read_text() for path in Path().glob("*.bak")}


def test_files_that_nobody_edited_leave_no_backups():
    assert "kept the" not in fit(20) + fit(21) + fit(21)
    assert sorted(map(str, Path().iterdir())) == ["h.bookings.csv", "h.calendar.csv", "h.yaml"]


@pytest.mark.parametrize("name", ["h.yaml", "h.calendar.csv"])
def test_each_edit_outlives_later_fits_with_its_mode(name):
    path, wanted = Path(name), {f"{name}.bak": "an edit that an earlier release kept"}
    Path(f"{name}.bak").write_text(wanted[f"{name}.bak"])
    fit(20)
    path.chmod(0o600)
    for number in (1, 2):
        wanted[f"{name}.{number}.bak"] = edited = f"{path.read_text()}# edit {number}\n"
        path.write_text(edited)
        told = fit(20 + number)
        assert f"as {name}.{number}.bak; any edits in it no longer apply" in told
        assert "demand_scale or calendar" in told
    fit(23)
    assert backups() == wanted
    assert {each.stat().st_mode & 0o777 for each in (path, Path(f"{name}.2.bak"))} == {0o600}


def test_a_sheet_that_fit_did_not_write_is_kept():
    Path("h.bookings.csv").write_text("mine")
    fit(20)
    assert backups() == {"h.bookings.csv.1.bak": "mine"}
