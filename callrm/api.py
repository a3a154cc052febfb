"""The commands as functions. Numerical libraries are imported only when one is called."""

import atexit
import operator
import os
from collections.abc import Callable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from callrm.errors import Fault, InputError, SolveError, warn

if TYPE_CHECKING:
    from pandas import DataFrame

    from callrm.commands.request import Request
    from callrm.running.outcomes import Batch, Outcome
    from callrm.scenario.runs import Run

MOST_SAMPLES = 10**10

_Path = str | os.PathLike[str]
_Date = str | date
_Scenario = _Path | Mapping[str, Any]


class Fit(NamedTuple):
    scenario: dict[str, Any]
    """For `optimize`, `simulate` or `report`."""
    estimates: "DataFrame"


class Backtest(NamedTuple):
    table: "DataFrame"
    """A row for each departure or night."""
    summary: "DataFrame"
    """A row for each flight or property."""


class Reproduced(NamedTuple):
    table: "DataFrame"
    checks: "DataFrame"


def optimize(
    scenario: _Scenario,
    *,
    overrides: Mapping[str, Any] | None = None,
    cases: _Path | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> "DataFrame":
    """The policy and its expected revenue, with a row for each run.

    `scenario` is the path of a YAML file, or a dict of the same keys. The other arguments are
    the command's `--set`, `--cases`, `--jobs` and `--scheduler`. Bad input raises `InputError`.
    A run that fails among several gets a warning and an `error` in its row; if all fail,
    `SolveError` is raised.
    """
    request = _request(scenario, overrides, cases, jobs, scheduler)
    return _frame(_checked(request.run(request.task())).rows)


def simulate(
    scenario: _Scenario,
    samples: int | None = None,
    seed: int = 0,
    *,
    overrides: Mapping[str, Any] | None = None,
    cases: _Path | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> "DataFrame":
    """A Monte Carlo check of the policy that `optimize` gives for the same arguments.

    There are 100,000 `samples` unless given, or fewer on a hotel or a large network.
    """
    samples, seed = _sampling(samples, seed)
    request = _request(scenario, overrides, cases, jobs, scheduler)
    return _frame(_checked(request.run(request.task(samples=samples, seed=seed))).rows)


def compare(
    scenario: _Scenario,
    policy: Callable[[str, Any], bool | str],
    samples: int = 1000,
    seed: int = 0,
    *,
    overrides: Mapping[str, Any] | None = None,
) -> "DataFrame":
    """Plays your own policy for a network on the same draws as callrm's, one row a run.

    `policy(product, state)` says whether a product is open. The state has the `period`, the
    `seats_left` by resource, the tickets `booked` and `booked_with_offer` by product, and the
    `requests` so far. The column `difference` is your revenue less callrm's.
    """
    from callrm.commands import comparing

    _expect("policy", policy, Callable, "a function of a product's name and the state")
    request = _request(scenario, overrides, None, 1, None)
    return _frame(
        comparing.compare(request, policy, *_sampling(_whole("samples", samples, 2), seed))
    )


def details(
    scenario: _Scenario,
    *,
    overrides: Mapping[str, Any] | None = None,
    cases: _Path | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> dict[str, "DataFrame"]:
    """The tables of `--detail`, by name. Those of several runs are stacked, under their labels."""
    from pandas import DataFrame, concat

    request = _request(scenario, overrides, cases, jobs, scheduler)
    parts: dict[str, dict[int, DataFrame]] = {}

    def keep(number: int, run: "Run", outcome: "Outcome") -> None:
        for name, table in outcome.details.items():
            labels = {f"run_{key}" if key in table else key: v for key, v in run.labels.items()}
            parts.setdefault(name, {})[number] = DataFrame({**labels, **table})

    _checked(request.run(request.task(details=True), keep=keep))
    return {
        name: concat([frames[number] for number in sorted(frames)], ignore_index=True)
        for name, frames in sorted(parts.items())
    }


def report(
    scenario: _Scenario,
    out: _Path | None = None,
    *,
    samples: int | None = None,
    seed: int = 0,
    overrides: Mapping[str, Any] | None = None,
    cases: _Path | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> str:
    """The HTML of the page for the person who decides, which is also written to any `out`."""
    from callrm.commands import reporting

    samples, seed = _sampling(samples, seed)
    request = _request(scenario, overrides, cases, jobs, scheduler)
    batch, html = reporting.report(request, samples, seed, _path("out", out), "callrm.report")
    _checked(batch)
    return html or ""


def fit(
    history: _Path,
    out: _Path | None = None,
    *,
    start: _Date | None = None,
    end: _Date | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> Fit:
    """A scenario estimated from past bookings, which is also written to any `out`.

    `history` is a spreadsheet or its YAML description. `start` and `end` are the command's
    `--from` and `--to`; with them, the estimates have a row for each flight and date. With
    `model: hotel`, `start` is the scenario's today, and there is a row for each segment. A flight
    or property that cannot be estimated is left out, with a warning.
    """
    from callrm.commands import histories
    from callrm.reading.yaml_reader import read_yaml

    source, path = _history(history, overrides), _path("out", out)
    done = histories.fit(source, path, warn, overrides, _date("start", start), _date("end", end))
    for fault in done.left_out:
        warn(str(fault))
    scenario = read_yaml(done.scenario, str(history)).tree
    for keys in (
        scenario,
        *(scenario["cases"].values() if isinstance(scenario.get("cases"), dict) else ()),
    ):
        for key in ("cases", "calendar", "bookings"):
            if isinstance(name := keys.get(key), str):
                sheet = path.with_name(name) if path else _kept_until_exit(done.sheets[name])
                keys[key] = str(sheet.resolve())
    return Fit(scenario, _frame(done.rows))


def backtest(
    history: _Path,
    start: _Date | None = None,
    end: _Date | None = None,
    *,
    capacity: float | str | None = None,
    overrides: Mapping[str, Any] | None = None,
    out: _Path | None = None,
    jobs: int = 1,
) -> Backtest:
    """What callables would have earned, had each decision used only the data before it.

    `start` and `end` are the command's `--from` and `--to`. `capacity` is a number of seats, or
    a share as 0.8 or "80%". By default it is 80% for the hotel model, and otherwise the real
    capacity, as is "100%". Any `out` gets the page, if it ends in .html, or else the table.
    """
    from callrm.commands import histories
    from callrm.commands.estimators.protocol import Options

    source, dates = _history(history, overrides), (_date("start", start), _date("end", end))
    options = Options(overrides, *dates, capacity, _whole("jobs", jobs, 0))
    done, _ = histories.backtest(source, options, _path("out", out), "callrm.backtest")
    return Backtest(_frame(done.rows), _frame(done.summary))


def quote(
    source: _Scenario,
    arrival: _Date,
    nights: int,
    rooms: int,
    *,
    room: str | None = None,
    start: _Date | None = None,
    overrides: Mapping[str, Any] | None = None,
) -> "DataFrame":
    """The rate at which a group breaks even, with a row for its arrival and for those nearby.

    `source` is the description of a hotel's export, or a hotel scenario. `start` is today.
    """
    from callrm.commands.quoting import quote_group
    from callrm.models.hotel.planning.groups import Group

    given = source if isinstance(source, Mapping) else _history(source, overrides)
    _expect("arrival", arrival, str | date, "a date")
    day = _date("arrival", arrival) or date.min
    group = Group(day, _whole("nights", nights, 1), _whole("rooms", rooms, 1), room)
    return _frame(quote_group(given, group, overrides, _date("start", start)).rows)


def reproduce(
    name: str, *, out_dir: _Path | None = None, jobs: int = 1, scheduler: str | None = None
) -> Reproduced:
    """A published table computed again, and the check of each of its printed cells."""
    from callrm.commands import reproducing

    _expect("name", name, str, "the name of a table")
    reproducing.check_names([name])
    done, _ = reproducing.reproduce(
        name, _path("out_dir", out_dir), _whole("jobs", jobs, 0), scheduler
    )
    return Reproduced(_frame(done.rows), _frame([check._asdict() for check in done.checks]))


def _expect(name: str, value: object, kinds: Any, wanted: str) -> None:
    """Raises an `InputError` unless the argument `name` is of these `kinds`."""
    if not isinstance(value, kinds):
        raise InputError(Fault("", name, f"must be {wanted}, got a {type(value).__name__}"))


def _path(name: str, value: _Path | None) -> Path | None:
    _expect(name, value, str | os.PathLike | None, "a path")
    return None if value is None else Path(value)


def _history(history: _Path, overrides: Mapping[str, Any] | None) -> Path:
    _expect("history", history, str | os.PathLike, "the path of a file")
    _expect("overrides", overrides, Mapping | None, "a dict of dotted keys to values")
    return Path(history)


def _date(name: str, value: _Date | None) -> date | None:
    from callrm.reading.dates import read_date

    try:
        return None if value is None else read_date(str(value))
    except ValueError as error:
        raise InputError(Fault.of("", name, error.args[0])) from None


def _kept_until_exit(sheet: str) -> Path:
    """A scenario without a file still needs its spreadsheets."""
    from tempfile import NamedTemporaryFile

    with NamedTemporaryFile("wb", suffix=".csv", delete=False) as file:
        file.write(sheet.encode())
    atexit.register((path := Path(file.name)).unlink, missing_ok=True)
    return path


def _whole(name: str, value: int, least: int) -> int:
    if not hasattr(value, "__index__") or value < least:
        raise InputError(Fault("", name, f"must be a whole number from {least}, got {value!r}"))
    return operator.index(value)


def _sampling(samples: int | None, seed: int) -> tuple[int, int]:
    """Returns the checked samples and seed, with 0 samples for the model's usual number."""
    if samples is None:
        return 0, _whole("seed", seed, 0)
    if _whole("samples", samples, 2) > MOST_SAMPLES:
        raise InputError(
            Fault("", "samples", f"must be at most {MOST_SAMPLES:,}", kind="too_large")
        )
    return operator.index(samples), _whole("seed", seed, 0)


def _request(
    scenario: _Scenario,
    overrides: Mapping[str, Any] | None,
    cases: _Path | None,
    jobs: int,
    scheduler: str | None,
) -> "Request":
    from callrm.commands.request import Request

    _expect("scenario", scenario, str | os.PathLike | Mapping, "a path or a dict")
    _expect("overrides", overrides, Mapping | None, "a dict of dotted keys to values")
    _expect("cases", cases, str | os.PathLike | None, "the path of a CSV or xlsx file")
    return Request(scenario, overrides, cases, _whole("jobs", jobs, 0), scheduler)


def _checked(batch: "Batch") -> "Batch":
    """Returns a batch, after warning of failed runs, or raises if all of them failed."""
    errors = batch.errors
    if not batch.problem:
        raise SolveError(errors[0])
    if errors:
        warn(f"{len(errors):,} of {len(batch.rows):,} runs failed; the first: {errors[0]}")
    return batch


def _frame(rows: Sequence[Mapping[str, Any]]) -> "DataFrame":
    from pandas import DataFrame

    frame = DataFrame(rows)
    # An empty number is NaN, even in a column that has no other.
    return frame.astype({column: float for column in frame if frame[column].isna().all()})
