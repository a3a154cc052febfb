import ctypes
import json
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import yaml

import callrm
from callrm import models
from callrm.cli import main
from callrm.running import adviser
from callrm.running.task import Task
from tests.helpers import STARTERS, cli, cli_rows, csv_rows, process, reference

FLIGHT = STARTERS["callable"]
GAINS = {"expected_revenue", "base_revenue", "gain", "gain_pct"}
COLUMNS = {
    "callable": (
        "booking_limit recall_price low_fare high_fare participation base_booking_limit "
        "call_gain expected_calls call_probability load_factor"
    ),
    "overbooking": (
        "booking_limit recall_price participation base_booking_limit expected_calls "
        "expected_denied base_expected_denied"
    ),
    "multifare": "booking_limit recall_price protection_M participation base_protection_M",
    "flexible": "limit_A limit_flexible flexible_fare demand_A demand_flexible base_limit_A",
    "flexible-booked": "high_limit_A high_limit_B",
    "reset": (
        "booking_limit base_booking_limit flight_spill passenger_spill base_flight_spill "
        "base_passenger_spill"
    ),
    "duopoly": (
        "offers limit_north equilibria revenue_north base_limit_north base_revenue_north "
        "alliance_limit_north alliance_revenue"
    ),
}


def imported(*arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "callrm", *arguments],
        capture_output=True,
        text=True,
        check=True,
    )
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


def test_help_imports_no_numerical_library():
    assert not imported("optimize", "--help") & {
        "numpy",
        "scipy",
        "pandas",
        "pydantic",
        "matplotlib",
    }


def test_optimize_imports_only_what_it_needs():
    modules = imported("optimize", FLIGHT)
    assert "numpy" in modules
    assert not {
        m
        for m in modules
        if m.startswith(("scipy.stats", "scipy.optimize", "scipy.signal", "pandas", "matplotlib"))
    }


@pytest.mark.parametrize("command", main.commands)
def test_every_command_has_help(command):
    assert "--debug" in cli(command, "--help").stdout


def test_the_comparison_of_mechanisms_is_valid():
    """Its five networks would take a minute to solve."""
    assert "5 runs" in cli("validate", STARTERS["network-mechanisms"]).stdout


@pytest.mark.parametrize("name", [name for name in STARTERS if name != "network-mechanisms"])
@pytest.mark.usefixtures("few_samples")
def test_every_starter_runs_as_it_is(name):
    Path("s.yaml").write_text(cli("init", name).stdout)
    assert "valid" in cli("validate", "s.yaml").stdout
    assert name in cli("init", "--help").stdout
    commands = [["optimize", "--detail", "d", "--plot", "p.svg", "--out", "r.csv"]]
    if not name.startswith("network-"):  # Their optimize is a simulation already.
        commands.append(["simulate", "--samples", 20 if name in ("hotel", "hotel-rooms") else 500])
    for command in commands:
        done = cli(*command, "s.yaml")
        assert done.exit_code == 0
        assert max(map(len, done.stdout.splitlines())) <= 100
    columns = csv_rows(Path("r.csv").read_text())[0].keys()
    assert columns >= set(COLUMNS.get(name, "").split()) | (set() if name == "duopoly" else GAINS)
    empty = [path.stem for path in Path("d").rglob("*.csv") if not csv_rows(path.read_text())]
    unused = {"network-choice": {"revenue_by_premium"}, "hotel-booked": {"upgrades", "volunteers"}}
    unused |= dict.fromkeys(
        ("hotel", "hotel-rooms"), frozenset({"calls", "upgrades", "volunteers"})
    )
    assert set(empty) == unused.get(name, set())
    assert len(list(Path("d").rglob("*.csv"))) >= (72 if name == "sweep" else 1)
    assert Path("p.svg").read_text().count("<path") > 10


@pytest.mark.parametrize("name", models.NAMES)
@pytest.mark.usefixtures("fewest_samples")
def test_a_sweep_of_any_model_fits_a_terminal_and_plots(name):
    cases = (
        "cases={a very long label that goes on and on and on and on and on for a while: {}, b: {}}"
    )
    for command in (
        ["optimize", "--plot", "p.png"],
        ["simulate", "--samples", 20 if name == "hotel" else 100, "--plot", "p.svg"],
    ):
        held = ["--set", "policy.premium_buyback=0.5"] * (name in ("network", "hotel"))
        done = cli(*command, STARTERS[name], "--set", cases, *held)
        assert done.exit_code == 0
        assert max(map(len, done.stdout.splitlines())) <= 100
        assert "gain" in done.stdout
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")
    assert Path("p.svg").read_bytes().startswith(b"<?xml")


def test_the_sweep_gives_the_reference_table():
    for row, exact in zip(
        cli_rows("optimize", STARTERS["sweep"]), reference("table1"), strict=True
    ):
        assert (row["case"], row["booking_limit"]) == (exact["case"], int(exact["booking_limit"]))
        assert row["expected_revenue"] == pytest.approx(float(exact["expected_revenue"]), abs=0.001)


def test_python_gives_the_columns_and_digits_of_the_command():
    scenario = yaml.safe_load(FLIGHT.read_text())
    for function, command in ((callrm.optimize, "optimize"), (callrm.simulate, "simulate")):
        (row,), frame = cli_rows(command, FLIGHT), function(scenario)
        assert list(frame) == list(row)
        assert frame.dropna(axis=1).iloc[0].to_dict() == {
            k: v for k, v in row.items() if v is not None
        }
    assert list(row)[:4] == ["booking_limit", "recall_price", "samples", "seed"]
    assert (row["samples"], row["seed"]) == (100_000, 0)
    assert scenario == yaml.safe_load(FLIGHT.read_text())


def test_python_warns_of_a_bad_case_and_refuses_bad_arguments():
    with pytest.warns(callrm.ScenarioWarning, match="1 of 2 runs failed"):
        frame = callrm.optimize(FLIGHT, overrides={"cases": {"good": {}, "bad": {"capacity": 0}}})
    assert frame.error.notna().tolist() == frame.gain.isna().tolist() == [False, True]
    with pytest.raises(callrm.InputError, match="samples"):
        callrm.simulate(FLIGHT, samples=0)
    with pytest.raises(callrm.InputError, match="overrides: must be a dict"):
        callrm.optimize(FLIGHT, overrides=["capacity=90"])


def test_the_record_beside_the_output_runs_again():
    first = process(
        "simulate",
        STARTERS["sweep"],
        "--set",
        "capacity=90",
        "--samples",
        300,
        "--seed",
        4,
        "--out",
        "new/r.json",
    )
    record = json.loads(Path("new/r.json.run.json").read_text())
    assert (first.returncode, record["seed"], record["scenario"]["capacity"]) == (0, 4, 90)
    assert (
        "--set capacity=90" in record["command"]
        and record["versions"]["callrm"] == callrm.__version__
    )
    assert cli_rows(
        "simulate", "new/r.json.run.json", "--samples", "3e2", "--seed", 4
    ) == json.loads(Path("new/r.json").read_text())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["optimize", "absent.yaml"], "absent.yaml: cannot be read"),
        (["optimize", FLIGHT, "--set", "capacity"], "write KEY=VALUE"),
        (["optimize", FLIGHT, "--set", "sweep.capacity=[1,000, 2]"], "two values"),
        (["optimize", FLIGHT, "--out", "r.doc"], "must end in .csv"),
        (["optimize", FLIGHT, "--plot", "p.gif"], "must end in .png"),
        (["optimize", FLIGHT, "--resume"], "--resume needs --out"),
        (["optimize", FLIGHT, "--cases", "cases.csv", "--out", "cases.csv"], "would be lost"),
        (["optimize", "cases.csv"], "is a spreadsheet"),
        (["simulate", FLIGHT, "--samples", 0], "--samples"),
        (["reproduce", "tabel1"], 'did you mean "table1"?'),
        (["init", "nonsense"], "multifare"),
        (["validate", FLIGHT, "absent.yaml"], "absent.yaml"),
    ],
)
def test_bad_input_gives_status_2_and_a_message(arguments, message):
    Path("cases.csv").write_text("capacity\n90\n")
    done = cli(*arguments)
    assert (done.exit_code, message in done.stderr) == (2, True)


def test_a_failed_run_gives_status_1_and_a_traceback_only_with_debug(monkeypatch):
    monkeypatch.setattr(Task, "_solve", lambda *_: 1 / 0)
    Path("r.csv").write_text("earlier")
    done = cli("optimize", FLIGHT, "--out", "r.csv")
    assert (done.exit_code, done.stdout, Path("r.csv").read_text()) == (1, "", "earlier")
    assert "ZeroDivisionError" in done.stderr
    for arguments in (["--debug", "optimize", FLIGHT], ["optimize", FLIGHT, "--debug"]):
        with pytest.raises(ZeroDivisionError):
            cli(*arguments)


def test_the_schema_accepts_the_starters_and_refuses_a_stray_key():
    from jsonschema import Draft202012Validator

    class DatesAsText(yaml.SafeLoader):
        pass

    DatesAsText.add_constructor("tag:yaml.org,2002:timestamp", yaml.SafeLoader.construct_yaml_str)
    validator = Draft202012Validator(json.loads(cli("validate", "--schema").stdout))
    for path in STARTERS.values():
        # As an editor reads it, with dates and keys as text.
        tree = yaml.load(path.read_text(), DatesAsText)
        scenario = json.loads(json.dumps(tree))
        validator.validate(scenario)
        assert not validator.is_valid(scenario | {"stray": 1})
    assert not validator.is_valid(yaml.safe_load(FLIGHT.read_text()) | {"capacity": -1})
    assert not validator.is_valid(yaml.safe_load(FLIGHT.read_text()) | {"capacity": 10**9})


@pytest.mark.parametrize("command", [["optimize"], ["report", "--out", "r.html", "--samples", 99]])
@pytest.mark.usefixtures("no_pictures")
def test_a_runs_cautions_are_worked_out_once(command, monkeypatch):
    calls, real = [], adviser.input_cautions
    monkeypatch.setattr(adviser, "input_cautions", lambda problem: calls.append(1) or real(problem))
    assert cli(*command, FLIGHT).exit_code == 0 and len(calls) == 1


@pytest.mark.parametrize(("sweep", "validations"), [([90], 1), ([90, 91, 92, 93, 94], 6)])
def test_choosing_columns_validates_no_run_again(sweep, validations, monkeypatch):
    calls, kind = [], models.find("multifare").problem
    real = kind.model_validate
    monkeypatch.setattr(kind, "model_validate", lambda tree: calls.append(1) or real(tree))
    cases = {f"case {n}": {"capacity": n} for n in sweep}
    done = cli(
        "optimize", STARTERS["multifare"], "--set", f"cases={cases}", "--columns", "protection_M"
    )
    assert (done.exit_code, len(calls)) == (0, validations)


def test_ctrl_c_is_not_lost_in_a_callback(monkeypatch, request):
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, usual))

    def solve(*_):
        ctypes.CFUNCTYPE(None)(lambda: signal.raise_signal(signal.SIGINT))()
        for _ in range(500):
            time.sleep(0.01)

    monkeypatch.setattr(Task, "_solve", solve)
    done = cli("optimize", FLIGHT)
    assert (done.exit_code, done.stderr) == (130, "interrupted\n")
