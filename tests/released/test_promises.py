"""What a release read and wrote still opens and means the same, and its names still work.

Each folder here was written by the release that it is named after. Never write one again.
"""

import inspect
import json
import math
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest
import yaml

import callrm
from callrm.cli import main
from callrm.scenario.loading import load
from tests.helpers import cli, csv_rows
from tests.models.network.cases import ROUGH_SIDES

HERE = Path(__file__).parent
RECORDS = sorted(HERE.glob("*/*.run.json"))
INTERFACES = {path: yaml.safe_load(path.read_text()) for path in HERE.glob("interface-*.yaml")}
LABELS = ("flight", "day", "date", "plan", "calendar note", "min_nights", "rate_levels")
FITTED = 5e-3
"""A forecast's search stops early, so even one release differs by 1e-3 between processors."""
QUICKER = replace(
    ROUGH_SIDES,
    precision=2e-3,
    least_work=1e5,
    gain_work=1e5,
    trial_work=1e5,
    rival_work=1e4,
    forecast_work=1e4,
    tuning_work=2e5,
    round_work=3e4,
)


def cell(text):
    try:
        return float(text)
    except ValueError:
        return text


def assert_kept(stored, fresh, precision=1e-5, bound=None):
    """The stored columns come first and keep their values. `bound` is for rows without one."""
    assert len(fresh) == len(stored)
    for old, new in zip(stored, fresh, strict=True):
        assert list(new)[: len(old)] == list(old)
        if float(old.get("revenue_error", 0)):
            assert_no_worse(old, new, float(old.get("upper_bound", bound)))
            continue
        for name, text in old.items():
            is_number = isinstance(cell(text), float)
            expected = pytest.approx(cell(text), rel=precision, abs=1e-6) if is_number else text
            assert cell(new[name]) == expected, name


def assert_no_worse(old, new, bound):
    """A simulated policy may get better, but none can earn more than the stored upper bound."""
    noise = math.hypot(float(old["revenue_error"]), float(new["revenue_error"]))
    assert [name for name in old if old[name] and not new[name]] == []
    for name in ("expected_revenue", "base_revenue"):
        if old.get(name):
            assert float(old[name]) - 4 * noise <= float(new[name]) <= bound + 4 * noise, name


def again(record, scenario, *options):
    sampling = ["--samples", record["samples"], "--seed", record["seed"]]
    command = ["simulate", *sampling] if record["samples"] else ["optimize"]
    done = cli(*command, scenario, *options, "--format", "csv")
    assert done.exit_code == 0, done.stderr
    return csv_rows(done.stdout)


@pytest.mark.parametrize("path", RECORDS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_scenario_and_its_record_give_the_stored_results(path, network_settings):
    record = json.loads(path.read_text())
    stored = csv_rows(path.with_name(path.name.removesuffix(".run.json")).read_text())
    scenario = path.with_name(path.name.partition(".")[0] + ".yaml")
    # A simulation has no bound among its columns, but the same scenario's optimization has.
    bound = csv_rows(scenario.with_suffix(".csv").read_text())[0].get("upper_bound")
    if record["scenario"]["model"] != "network":
        assert_kept(stored, again(record, scenario), bound=bound)
        assert_kept(list(map(with_labels_joined, stored)), again(record, path), bound=bound)
        return
    # Solving is slow, and the same problems have the same results.
    assert problems(path) == problems(scenario)
    if not float(stored[0]["revenue_error"]):
        assert_kept(stored, again(record, scenario))
        return
    network_settings(QUICKER)
    first = ["--set", f"case={stored[0]['case']}"] if "case" in stored[0] else []
    assert_kept(stored[:1], again(record, scenario, *first), bound=bound)


def problems(source):
    scenario = load(source)
    return list(map(scenario.template.problem, scenario.runs()))


def with_labels_joined(row):
    """A record joins the label columns of a spreadsheet into one."""
    names = list(row)
    if len(labels := [name for name in names if name in LABELS]) < 2:
        return row
    at, case = names.index(labels[0]), {"case": " / ".join(row[name] for name in labels)}
    return {n: row[n] for n in names[:at]} | case | {n: row[n] for n in names[at + len(labels) :]}


@pytest.mark.parametrize("history", sorted(HERE.glob("*/history.csv")))
def test_a_stored_history_still_fits_to_a_scenario_with_the_same_flights(history):
    assert cli("fit", history, "--out", "fitted.yaml").exit_code == 0
    stored = csv_rows(history.with_name("fitted.csv").read_text())
    with pytest.warns(callrm.ScenarioWarning, match="participation is an assumption"):
        fresh = callrm.optimize("fitted.yaml")
    for column in ("case", "low_fare", "high_fare"):
        assert fresh[column].tolist() == [cell(row[column]) for row in stored]


@pytest.mark.parametrize("description", sorted(HERE.glob("*/bookings-history.yaml")))
@pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
def test_a_stored_description_still_fits_and_backtests(description):
    def stored(name):
        return csv_rows(description.with_name(name).read_text())

    dates = ["--from", "2026-01-01", "--to", "2026-01-07"]
    assert cli("fit", description, *dates, "--out", "dated.yaml").exit_code == 0
    assert_kept(stored("dated.cases.csv"), csv_rows(Path("dated.cases.csv").read_text()), FITTED)
    assert cli("fit", description, "--out", "fitted.yaml").exit_code == 0
    assert_kept(stored("fitted.csv"), again({"samples": None, "seed": None}, "fitted.yaml"))
    callrm.backtest(description, "2025-12-01", capacity="80%", out="backtest.csv")
    assert_kept(stored("backtest.csv"), csv_rows(Path("backtest.csv").read_text()), FITTED)


@pytest.mark.parametrize("description", sorted(HERE.glob("*/stays-history.yaml")))
@pytest.mark.filterwarnings("ignore::callrm.ScenarioWarning")
def test_a_stored_hotel_description_still_fits_and_backtests(description):
    """The forecast and the policy may improve, but what the log itself says stays."""

    def assert_same(name, columns=()):
        stored, fresh = (csv_rows(p.read_text()) for p in (description.with_name(name), Path(name)))
        assert list(fresh[0])[: len(stored[0])] == list(stored[0])
        for column in columns:
            assert [row[column] for row in fresh] == [row[column] for row in stored]

    callrm.fit(description, "summer.yaml", end="2026-06-21")
    assert_same("summer.calendar.csv")
    stored, fresh = (
        sum(int(row["rooms"]) * int(row["nights"]) for row in csv_rows(path.read_text()))
        for path in (description.with_name("summer.bookings.csv"), Path("summer.bookings.csv"))
    )
    assert fresh == stored
    callrm.backtest(description, "2026-05-01", capacity="80%", out="stays-backtest.csv")
    assert_same("stays-backtest.csv", ["date", "rooms", "logged_occupancy", "first_come_revenue"])


@pytest.mark.parametrize("path", INTERFACES, ids=lambda path: path.stem)
def test_public_names_arguments_and_options_remain(path):
    released = INTERFACES[path]
    assert set(released["names"]) <= set(callrm.__all__)
    for name, arguments in released["arguments"].items():
        now = [
            [p.name, p.kind.name, None if p.default is p.empty else p.default]
            for p in inspect.signature(getattr(callrm, name)).parameters.values()
        ]
        for new, old in zip(now[: len(arguments)], arguments, strict=True):
            # A default may give way to None, which then stands for it.
            assert new in (old, [*old[:2], None])
    for name, options in released["options"].items():
        assert set(options) <= {word for p in main.commands[name].params for word in p.opts}
    for model, names in released["models"].items():
        assert all(hasattr(import_module(f"callrm.models.{model}"), name) for name in names)


@pytest.mark.parametrize("path", INTERFACES, ids=lambda path: path.stem)
@pytest.mark.usefixtures("few_samples")
def test_detail_tables_keep_their_columns(path):
    for starter, tables in INTERFACES[path]["details"].items():
        scenario = HERE / path.stem.removeprefix("interface-") / f"{starter}.yaml"
        assert cli("optimize", scenario, "--detail", starter, "--format", "csv").exit_code == 0
        # These policies could not be followed by their bid prices, so that table was withdrawn.
        withdrawn = {"bid_prices"} if starter in ("network-booked", "network-sheets") else set()
        for name, columns in tables.items():
            if name in withdrawn:
                assert not Path(starter, f"{name}.csv").exists()
                continue
            header = list(csv_rows(Path(starter, f"{name}.csv").read_text())[0])
            assert header[: len(columns)] == columns


def test_a_fault_has_its_place_key_and_message():
    with pytest.raises(callrm.InputError) as caught:
        callrm.optimize(HERE / "0.1.0" / "callable.yaml", overrides={"capacity": 0})
    (fault,) = caught.value.faults
    place, key, message = fault.place, fault.key, fault.message
    assert (place, key, message) == ("--set", "capacity", "must be at least 1, got 0")
