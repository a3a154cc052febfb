"""Files are replaced together, and never become more readable."""

import os
import signal
from pathlib import Path

import pytest

from callrm.output.formats import files
from callrm.running.journal import Journal
from tests.helpers import STARTERS, cli

SWEEP = ["--set", "sweep.high.fare=[300, 350, 400]"]


def contents(folder="."):
    return {str(path): path.is_file() and path.read_bytes() for path in Path(folder).rglob("*")}


def mode(path):
    return Path(path).stat().st_mode & 0o777


def optimize(*options):
    return cli("optimize", STARTERS["callable"], "--detail", "d", *options)


def before_call(monkeypatch, owner, name, number, act):
    """Makes `act` precede the call of this `number` to a method."""
    real, calls = getattr(owner, name), []

    def preceded(*arguments):
        calls.append(arguments)
        if len(calls) == number:
            act()
        return real(*arguments)

    monkeypatch.setattr(owner, name, preceded)


def refuse():
    raise PermissionError(13, "Permission denied")


def interrupt():
    signal.raise_signal(signal.SIGINT)


@pytest.mark.parametrize("has_links", [True, False])
def test_a_file_that_cannot_be_replaced_brings_the_others_back(has_links, monkeypatch):
    files.write_files({Path(name): "old" for name in "abd"})
    earlier = contents()
    if not has_links:
        monkeypatch.setattr(Path, "hardlink_to", lambda *_: refuse())
    before_call(monkeypatch, Path, "replace", 3 if has_links else 6, refuse)
    with pytest.raises(OSError, match="open in another program"):
        files.write_files({Path("a"): "new", Path("b"): None, Path("c"): "new", Path("d"): "new"})
    assert contents() == earlier


def test_ctrl_c_waits_until_all_files_are_replaced(monkeypatch):
    files.write_files({Path(name): "old" for name in "ab"})
    before_call(monkeypatch, Path, "replace", 2, interrupt)
    with pytest.raises(KeyboardInterrupt):
        files.write_files({Path(name): "new" for name in "ab"})
    assert contents() == {"a": b"new", "b": b"new"}


@pytest.mark.parametrize("options", [[], SWEEP])
@pytest.mark.parametrize(("act", "status"), [(interrupt, 130), (refuse, 1)])
def test_a_run_that_is_cut_short_leaves_the_old_tables(options, act, status, monkeypatch):
    optimize()
    earlier = contents()
    before_call(monkeypatch, os, "fsync", 2, act)
    assert optimize("--set", "capacity=90", *options).exit_code == status
    assert contents() == earlier


@pytest.mark.parametrize("is_lost", [False, True])
def test_a_resumed_batch_brings_the_tables_of_all_its_runs(is_lost, monkeypatch):
    optimize(*SWEEP, "--set", "capacity=90")
    wanted = contents("d")
    optimize(*SWEEP)
    earlier, options = contents("d"), [*SWEEP, "--set", "capacity=90", "--out", "r.csv"]
    before_call(monkeypatch, Journal, "add", 3, interrupt)
    assert optimize(*options).exit_code == 130
    assert earlier.items() <= contents("d").items() and earlier != wanted
    if is_lost:
        optimize()
    resumed = optimize(*options, "--resume")
    assert f"resuming: {0 if is_lost else 2} of 3" in resumed.stderr
    assert contents("d") == wanted


def test_outdated_tables_go_but_the_users_files_stay():
    optimize(*SWEEP)
    own = {"d/notes.csv": b"mine", "d/1-300/notes.txt": b"mine"}
    own[str(next(Path("d/2-350").iterdir()))] = b"edited"
    for name, data in own.items():
        Path(name).write_bytes(data)
    optimize()
    cli("optimize", STARTERS["callable"], "--detail", "fresh")
    fresh = {name.replace("fresh", "d", 1): data for name, data in contents("fresh").items()}
    assert contents("d") == fresh | own | {"d/1-300": False, "d/2-350": False}


def test_drafts_and_side_files_are_as_private_as_the_output_from_the_start(monkeypatch):
    Path("r.csv").touch(0o600)
    real, created = os.open, {}

    def noting(name, *arguments, **options):
        descriptor = real(name, *arguments, **options)
        if "r.csv" in str(name) and not str(name).endswith(".lock"):
            created[str(name)] = mode(name)
        return descriptor

    monkeypatch.setattr(os, "open", noting)
    cli("optimize", STARTERS["callable"], *SWEEP, "--out", "r.csv")
    assert list(created.values()) == [0o600] * 3 and "r.csv.partial" in created
    assert (mode("r.csv"), mode("r.csv.run.json")) == (0o600, 0o600)


@pytest.mark.parametrize("given", [0o400, 0o640, 0o666])
def test_a_replaced_file_keeps_its_mode(given):
    Path("a").touch()
    Path("a").chmod(given)
    files.write_files({Path("a"): "new"})
    assert (mode("a"), Path("a").read_text()) == (given, "new")
