"""The commands as functions. Numerical libraries are imported only when one is called."""

import operator
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from callrm.errors import Fault, InputError, SolveError, warn

if TYPE_CHECKING:
    from pandas import DataFrame

DEFAULT_SAMPLES = 100_000

_Path = str | os.PathLike[str]


def optimize(
    scenario: _Path | Mapping[str, Any],
    *,
    overrides: Mapping[str, Any] | None = None,
    cases: _Path | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> "DataFrame":
    """The best policy and its exact expected revenue, one row a run.

    `scenario` is the path of a YAML file, or a dict of the same keys. The other arguments are
    the command's `--set`, `--cases`, `--jobs` and `--scheduler`. Bad input raises `InputError`.
    A run that fails among several gets a warning and an `error` in its row; if all fail,
    `SolveError` is raised.
    """
    return _frame(scenario, overrides, cases, jobs, scheduler, None, 0)


def simulate(
    scenario: _Path | Mapping[str, Any],
    samples: int = DEFAULT_SAMPLES,
    seed: int = 0,
    *,
    overrides: Mapping[str, Any] | None = None,
    cases: _Path | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> "DataFrame":
    """A Monte Carlo check of the policy that `optimize` gives for the same arguments."""
    samples, seed = _whole("samples", samples, 2), _whole("seed", seed, 0)
    return _frame(scenario, overrides, cases, jobs, scheduler, samples, seed)


def _whole(name: str, value: int, least: int) -> int:
    if not hasattr(value, "__index__") or value < least:
        raise InputError(Fault("", name, f"must be a whole number from {least}, got {value!r}"))
    return operator.index(value)


def _frame(
    source: _Path | Mapping[str, Any],
    overrides: Mapping[str, Any] | None,
    cases: _Path | None,
    jobs: int,
    scheduler: str | None,
    samples: int | None,
    seed: int,
) -> "DataFrame":
    from pandas import DataFrame

    from callrm.running.batch import run_batch
    from callrm.running.task import Task
    from callrm.running.workers import Workers
    from callrm.scenario.loading import load

    for name, value, kinds, wanted in (
        ("scenario", source, str | os.PathLike | Mapping, "a path or a dict"),
        ("overrides", overrides, Mapping | None, "a dict of dotted keys to values"),
        ("cases", cases, str | os.PathLike | None, "the path of a CSV or xlsx file"),
    ):
        if not isinstance(value, kinds):
            raise InputError(Fault("", name, f"must be {wanted}, got a {type(value).__name__}"))
    workers = Workers(_whole("jobs", jobs, 0), scheduler)
    scenario = load(source, overrides, cases)
    batch = run_batch(scenario, Task(scenario.template, samples, seed), workers)
    errors = batch.errors
    if len(errors) == len(batch.rows):
        raise SolveError(errors[0])
    if errors:
        message = f"{len(errors):,} of {len(batch.rows):,} runs failed; the first: {errors[0]}"
        warn(message)
    frame = DataFrame(batch.rows)
    # An empty number is NaN, even in a column that has no other.
    return frame.astype({column: float for column in frame if frame[column].isna().all()})
