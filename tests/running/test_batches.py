"""Long batches, as whole processes that are spread out, interrupted and resumed."""

import json
import logging
import os
import pty
import resource
import signal
import subprocess
import sys
import termios
import time
from contextlib import suppress
from pathlib import Path
from unittest.mock import Mock

import pytest

import callrm
from callrm.reading import limits
from callrm.running import processes, workers
from callrm.running.cluster import perform_on_cluster
from tests.helpers import CALLRM, STARTERS, cli, csv_rows, messages, start_child

FLIGHT = STARTERS["callable"]
LONG = ["optimize", FLIGHT, "--set", "sweep.high.fare={from: 200, to: 795, step: 5}"]
LONG += ["--set", "high.walk_up_share=0.2"]  # Slow enough to be interrupted.
JOURNAL = Path("out.csv.partial")


def wait_until(condition):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def journalled():
    with suppress(FileNotFoundError):
        return JOURNAL.read_bytes().count(b"\n") - 1
    return 0


def start(*arguments):
    return start_child("command", *arguments)


def start_dask(role, *arguments):
    command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *arguments]
    # By default the scheduler goes on calling a dead worker for half a minute.
    environment = os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "5s"}
    return subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL)


@pytest.fixture(scope="module")
def serial():
    done = cli(*LONG, "--format", "csv")
    assert done.stderr == ""  # No progress bar without a terminal.
    return done.stdout


@pytest.fixture
def pools(monkeypatch):
    """The sizes of the process pools that were started."""
    started, real = [], processes.perform_in_processes
    monkeypatch.setattr(
        processes, "perform_in_processes", lambda *args: started.append(args[2]) or real(*args)
    )
    return started


@pytest.mark.parametrize(
    "command",
    [
        ["optimize", STARTERS["sweep"], "--format", "csv"],
        ["simulate", STARTERS["sweep"], "--samples", 2000, "--format", "json"],
        ["reproduce", "flexible-table4"],
    ],
)
def test_local_processes_change_nothing(command, pools, monkeypatch):
    monkeypatch.setattr(workers, "_PROBE_SECONDS", 0)
    monkeypatch.setattr(workers, "_WORTH_WORKERS_SECONDS", 0)
    assert cli(*command, "--jobs", 2).stdout == cli(*command).stdout != ""
    assert pools == [2]


def test_a_small_job_starts_no_workers(pools):
    assert len(callrm.optimize(FLIGHT, overrides={"sweep.capacity": [90, 100, 110]}, jobs=8)) == 3
    assert not pools


def test_one_bad_case_does_not_lose_the_others():
    Path("cases.csv").write_text("flight,capacity\nA,90\nB,-5\nC,110\n")
    done = cli("optimize", FLIGHT, "--cases", "cases.csv", "--out", "out.csv")
    rows = csv_rows(Path("out.csv").read_text())
    assert done.exit_code == 1
    assert [(row["flight"], bool(row["gain"])) for row in rows] == [
        ("A", True),
        ("B", False),
        ("C", True),
    ]
    assert rows[1]["error"] == "cases.csv:3: capacity: must be at least 1, got -5 (flight B)"
    assert rows[1]["error"] in done.stderr
    assert cli("validate", FLIGHT, "--cases", "cases.csv").exit_code == 2


@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_an_interrupted_batch_resumes(stop, status, serial):
    Path("out.csv").write_text("earlier")
    running = start(*LONG, "--out", "out.csv")
    wait_until(lambda: journalled() > 5)
    running.send_signal(stop)
    assert "Traceback" not in messages(running)
    assert (running.returncode, Path("out.csv").read_text()) == (status, "earlier")

    changed = cli(*LONG, "--set", "capacity=99", "--out", "out.csv", "--resume")
    assert (changed.exit_code, "have changed" in changed.stderr) == (2, True)

    # A mark in a finished row shows that it is not computed again; a torn last line is dropped.
    JOURNAL.write_text(
        JOURNAL.read_text().replace('"low_fare": 150.0', '"low_fare": 150.5', 1) + "[119, {"
    )
    assert cli(*LONG, "--out", "out.csv", "--resume").exit_code == 0
    assert Path("out.csv").read_text() == serial.replace(",150.0,", ",150.5,", 1)
    assert sorted(path.name for path in Path().iterdir()) == ["out.csv", "out.csv.run.json"]
    assert "already complete" in cli(*LONG, "--out", "out.csv", "--resume").stderr


def test_a_full_disk_keeps_the_earlier_output_and_the_finished_runs(serial):
    Path("out.csv").write_text("earlier")
    running = start_child("on_a_full_disk", *LONG, "--out", "out.csv")
    said = messages(running)
    assert (running.returncode, Path("out.csv").read_text()) == (1, "earlier")
    assert "--resume" in said and "Traceback" not in said
    assert (
        f"{journalled()} of 120 runs are done" in cli(*LONG, "--out", "out.csv", "--resume").stderr
    )
    assert Path("out.csv").read_text() == serial


def test_progress_shows_on_a_terminal_only():
    reader, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    endless = ["simulate", *LONG[1:], "--samples", "300000"]
    running = subprocess.Popen([*CALLRM, *map(str, endless)], stderr=terminal)
    try:
        os.close(terminal)
        shown = b""
        while b"left" not in shown:
            shown += os.read(reader, 1000)
    finally:
        running.kill()
        running.wait()
        os.close(reader)
    assert b"/120 runs" in shown


@pytest.fixture
def cluster():
    """A real scheduler and two workers, all on loopback."""
    local = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        "cluster.json",
    ]
    members = [start_dask("scheduler", "--port", "0", *local)]
    try:
        wait_until(
            lambda: Path("cluster.json").exists() and Path("cluster.json").read_text().endswith("}")
        )
        address = json.loads(Path("cluster.json").read_text())["address"]
        members += [start_dask("worker", "--no-nanny", "--nthreads", "1", *local) for _ in range(2)]
        from distributed import Client

        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=90)
        yield address, members
    finally:
        for member in members:
            member.kill()
            member.wait()


def test_a_cluster_changes_nothing_even_if_a_worker_is_killed(cluster, serial):
    address, (_, doomed, _) = cluster
    for command in (
        ["simulate", STARTERS["sweep"], "--samples", 2000, "--format", "csv"],
        ["reproduce", "flexible-table4"],
    ):
        assert cli(*command, "--scheduler", address).stdout == cli(*command).stdout != ""
    running = start(*LONG, "--scheduler", address, "--out", "out.csv")
    wait_until(lambda: journalled() > 0)
    doomed.kill()
    assert 0 < journalled() < 120
    assert messages(running) == "wrote out.csv\n"
    assert Path("out.csv").read_text() == serial


def test_a_result_lost_with_its_worker_is_quietly_computed_again(cluster, monkeypatch, caplog):
    lost = Path("lost").absolute()

    class Fragile:
        def __reduce__(self):
            # The first worker that is asked for its result dies in handing it over.
            if not lost.exists():
                lost.touch()
                os._exit(1)
            return str, ("whole",)

    monkeypatch.setattr("callrm.running.cluster.perform_chunk", lambda task, chunk: [Fragile()])
    monkeypatch.setattr(logging.getLogger("distributed.client"), "handlers", [caplog.handler])
    assert list(perform_on_cluster(None, [(0, None)], cluster[0])) == ["whole"]
    assert lost.exists()
    assert caplog.messages == []


@pytest.mark.parametrize(
    ("lost", "message"), [(slice(1, 3), "lost all its workers"), (slice(1), "no longer answers")]
)
def test_a_cluster_that_dies_gives_one_message_and_the_batch_resumes(
    cluster, serial, lost, message
):
    address, members = cluster
    options = "--scheduler", address, "--out", "out.csv"
    running = start_child("impatient", *LONG, *options)
    wait_until(lambda: journalled() > 0)
    for member in members[lost]:
        member.kill()
    error, note = messages(running).splitlines()
    assert (running.returncode, message in error, "--resume" in note) == (1, True, True)
    assert cli(*LONG, "--out", "out.csv", "--resume").exit_code == 0
    assert Path("out.csv").read_text() == serial


def test_two_batches_cannot_share_their_files_and_a_killed_one_leaves_no_claim():
    options = ["--out", "out.csv", "--detail", "d"]
    running = start(*LONG, *options)
    try:
        wait_until(lambda: journalled() > 0)
        for shared in (options[:2], options[2:]):
            second = cli("optimize", FLIGHT, *shared)
            assert (second.exit_code, "another callrm is writing" in second.stderr) == (2, True)
    finally:
        running.kill()
        running.communicate()
    elsewhere = cli(*LONG, "--out", "out.csv", "--detail", "e", "--resume")
    assert (elsewhere.exit_code, "have changed" in elsewhere.stderr) == (2, True)
    assert cli("optimize", FLIGHT, *options).exit_code == 0
    assert not list(Path().rglob("*.lock"))


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_standard_output_that_fills_up_gives_status_1(unbuffered):
    with Path("out.csv").open("wb") as file:
        done = subprocess.run(
            [*CALLRM, "optimize", STARTERS["sweep"], "--format", "csv"],
            stdout=file,
            stderr=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONUNBUFFERED": unbuffered},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2048, 2048)),
        )
    assert (done.returncode, done.stderr) == (1, "error: standard output: File too large\n")


def test_a_record_is_not_replaced_by_its_own_run():
    cli("optimize", FLIGHT, "--out", "r.csv")
    done = cli("optimize", "r.csv.run.json", "--out", "r.csv")
    assert (done.exit_code, "would be lost" in done.stderr) == (2, True)


def test_a_record_may_be_larger_than_a_scenario():
    rows = cli("optimize", FLIGHT, "--out", "r.csv", "--format", "csv").stdout
    with Path("r.csv.run.json").open("a") as record:
        record.write(" " * limits.YAML_BYTES)
    assert cli("optimize", "r.csv.run.json", "--format", "csv").stdout == rows


def test_a_file_that_cannot_be_replaced_is_named(monkeypatch):
    def refuse(draft, _):
        raise PermissionError(13, "Permission denied", str(draft))

    monkeypatch.setattr(Path, "replace", refuse)
    done = cli("optimize", FLIGHT, "--out", "r.xlsx")
    assert done.exit_code == 1
    assert done.stderr.startswith("error: r.xlsx: cannot be replaced") and "open" in done.stderr


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    sizes = []
    monkeypatch.setattr(
        processes, "ProcessPoolExecutor", lambda size, *_: sizes.append(size) or Mock()
    )
    monkeypatch.setattr(processes, "sys", Mock(platform="win32"))
    with processes.process_pool(64, int):
        assert sizes == [61]
