"""Fits and replays past bookings."""

import atexit
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from callrm.api.arguments import (
    DateLike,
    PathLike,
    as_date,
    as_frame,
    as_history,
    as_path,
    as_whole,
)
from callrm.errors import warn

if TYPE_CHECKING:
    from pandas import DataFrame


class Fit(NamedTuple):
    scenario: dict[str, Any]
    """For `optimize`, `simulate` or `report`."""
    estimates: "DataFrame"


class Backtest(NamedTuple):
    table: "DataFrame"
    """A row for each departure or night."""
    summary: "DataFrame"
    """A row for each flight or property."""


def fit(
    history: PathLike,
    out: PathLike | None = None,
    *,
    start: DateLike | None = None,
    end: DateLike | None = None,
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

    source, path = as_history(history, overrides), as_path("out", out)
    done = histories.fit(
        source, path, warn, overrides, as_date("start", start), as_date("end", end)
    )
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
    return Fit(scenario, as_frame(done.rows))


def backtest(
    history: PathLike,
    start: DateLike | None = None,
    end: DateLike | None = None,
    *,
    capacity: float | str | None = None,
    overrides: Mapping[str, Any] | None = None,
    out: PathLike | None = None,
    jobs: int = 1,
) -> Backtest:
    """What callables would have earned, had each decision used only the data before it.

    `start` and `end` are the command's `--from` and `--to`. `capacity` is a number of seats, or
    a share as 0.8 or "80%". By default it is 80% for the hotel model, and otherwise the real
    capacity, as is "100%". Any `out` gets the page, if it ends in .html, or else the table.
    """
    from callrm.commands import histories
    from callrm.commands.estimators.protocol import Options

    source, dates = as_history(history, overrides), (as_date("start", start), as_date("end", end))
    options = Options(overrides, *dates, capacity, as_whole("jobs", jobs, 0))
    done, _ = histories.backtest(source, options, as_path("out", out), "callrm.backtest")
    return Backtest(as_frame(done.rows), as_frame(done.summary))


def _kept_until_exit(sheet: str) -> Path:
    """A scenario without a file still needs its spreadsheets."""
    from tempfile import NamedTemporaryFile

    with NamedTemporaryFile("wb", suffix=".csv", delete=False) as file:
        file.write(sheet.encode())
    atexit.register((path := Path(file.name)).unlink, missing_ok=True)
    return path
