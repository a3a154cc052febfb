"""Solves, simulates and explains a scenario."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from callrm.api.arguments import (
    PathLike,
    ScenarioLike,
    as_frame,
    as_path,
    as_request,
    as_sampling,
    checked,
)

if TYPE_CHECKING:
    from pandas import DataFrame

    from callrm.running.outcomes import Outcome
    from callrm.scenario.runs import Run


def optimize(
    scenario: ScenarioLike,
    *,
    overrides: Mapping[str, Any] | None = None,
    cases: PathLike | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> "DataFrame":
    """The policy and its expected revenue, with a row for each run.

    `scenario` is the path of a YAML file, or a dict of the same keys. The other arguments are
    the command's `--set`, `--cases`, `--jobs` and `--scheduler`. Bad input raises `InputError`.
    A run that fails among several gets a warning and an `error` in its row; if all fail,
    `SolveError` is raised.
    """
    request = as_request(scenario, overrides, cases, jobs, scheduler)
    return as_frame(checked(request.run(request.task())).rows)


def simulate(
    scenario: ScenarioLike,
    samples: int | None = None,
    seed: int = 0,
    *,
    overrides: Mapping[str, Any] | None = None,
    cases: PathLike | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> "DataFrame":
    """A Monte Carlo check of the policy that `optimize` gives for the same arguments.

    There are 100,000 `samples` unless given, or fewer on a hotel or a large network.
    """
    samples, seed = as_sampling(samples, seed)
    request = as_request(scenario, overrides, cases, jobs, scheduler)
    return as_frame(checked(request.run(request.task(samples=samples, seed=seed))).rows)


def details(
    scenario: ScenarioLike,
    *,
    overrides: Mapping[str, Any] | None = None,
    cases: PathLike | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> dict[str, "DataFrame"]:
    """The tables of `--detail`, by name. Those of several runs are stacked, under their labels."""
    from pandas import DataFrame, concat

    request = as_request(scenario, overrides, cases, jobs, scheduler)
    parts: dict[str, dict[int, DataFrame]] = {}

    def keep(number: int, run: "Run", outcome: "Outcome") -> None:
        for name, table in outcome.details.items():
            labels = {f"run_{key}" if key in table else key: v for key, v in run.labels.items()}
            parts.setdefault(name, {})[number] = DataFrame({**labels, **table})

    checked(request.run(request.task(details=True), keep=keep))
    return {
        name: concat([frames[number] for number in sorted(frames)], ignore_index=True)
        for name, frames in sorted(parts.items())
    }


def report(
    scenario: ScenarioLike,
    out: PathLike | None = None,
    *,
    samples: int | None = None,
    seed: int = 0,
    overrides: Mapping[str, Any] | None = None,
    cases: PathLike | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> str:
    """The HTML of the page for the person who decides, which is also written to any `out`."""
    from callrm.commands import reporting

    samples, seed = as_sampling(samples, seed)
    request = as_request(scenario, overrides, cases, jobs, scheduler)
    batch, html = reporting.report(request, samples, seed, as_path("out", out), "callrm.report")
    checked(batch)
    return html or ""
