"""Checks the arguments of the Python functions, and turns their rows into DataFrames."""

import operator
import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from callrm.errors import Fault, InputError, SolveError, warn

if TYPE_CHECKING:
    from pandas import DataFrame

    from callrm.commands.request import Request
    from callrm.running.outcomes import Batch

MOST_SAMPLES = 10**10

PathLike = str | os.PathLike[str]
DateLike = str | date
ScenarioLike = PathLike | Mapping[str, Any]


def expect(name: str, value: object, kinds: Any, wanted: str) -> None:
    """Raises an `InputError` unless the argument `name` is of these `kinds`."""
    if not isinstance(value, kinds):
        raise InputError(Fault("", name, f"must be {wanted}, got a {type(value).__name__}"))


def as_path(name: str, value: PathLike | None) -> Path | None:
    expect(name, value, str | os.PathLike | None, "a path")
    return None if value is None else Path(value)


def as_names(name: str, value: str | Iterable[str]) -> list[str]:
    """Returns the names of some columns, which may be given as one name."""
    expect(name, value, Iterable, "the name of a column, or a list of them")
    names = [value] if isinstance(value, str) else list(value)
    for each in names:
        expect(name, each, str, "made of the names of columns")
    return names


def as_history(history: PathLike, overrides: Mapping[str, Any] | None) -> Path:
    expect("history", history, str | os.PathLike, "the path of a file")
    expect("overrides", overrides, Mapping | None, "a dict of dotted keys to values")
    return Path(history)


def as_date(name: str, value: DateLike | None) -> date | None:
    from callrm.reading.dates import read_date

    try:
        return None if value is None else read_date(str(value))
    except ValueError as error:
        raise InputError(Fault.of("", name, error.args[0])) from None


def as_whole(name: str, value: int, least: int) -> int:
    if not hasattr(value, "__index__") or value < least:
        raise InputError(Fault("", name, f"must be a whole number from {least}, got {value!r}"))
    return operator.index(value)


def as_sampling(samples: int | None, seed: int) -> tuple[int, int]:
    """Returns the checked samples and seed, with 0 samples for the model's usual number."""
    if samples is None:
        return 0, as_whole("seed", seed, 0)
    if as_whole("samples", samples, 2) > MOST_SAMPLES:
        raise InputError(
            Fault("", "samples", f"must be at most {MOST_SAMPLES:,}", kind="too_large")
        )
    return operator.index(samples), as_whole("seed", seed, 0)


def as_request(
    scenario: ScenarioLike,
    overrides: Mapping[str, Any] | None,
    cases: PathLike | None,
    jobs: int,
    scheduler: str | None,
) -> "Request":
    from callrm.commands.request import Request

    expect("scenario", scenario, str | os.PathLike | Mapping, "a path or a dict")
    expect("overrides", overrides, Mapping | None, "a dict of dotted keys to values")
    expect("cases", cases, str | os.PathLike | None, "the path of a CSV or xlsx file")
    return Request(scenario, overrides, cases, as_whole("jobs", jobs, 0), scheduler)


def checked(batch: "Batch") -> "Batch":
    """Returns a batch, after warning of failed runs, or raises if all of them failed."""
    errors = batch.errors
    if not batch.problem:
        raise SolveError(errors[0])
    if errors:
        warn(f"{len(errors):,} of {len(batch.rows):,} runs failed; the first: {errors[0]}")
    return batch


def as_frame(rows: Sequence[Mapping[str, Any]]) -> "DataFrame":
    from pandas import DataFrame

    frame = DataFrame(rows)
    # An empty number is NaN, even in a column that has no other.
    return frame.astype({column: float for column in frame if frame[column].isna().all()})
