"""Solves, simulates and explains a scenario."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from callrm.api.arguments import (
    PathLike,
    ScenarioLike,
    as_frame,
    as_names,
    as_path,
    as_request,
    as_sampling,
    checked,
)
from callrm.api.display import Page, Prose
from callrm.api.stacking import stacked
from callrm.errors import Fault, InputError

if TYPE_CHECKING:
    from pandas import DataFrame

    from callrm.commands.request import Request
    from callrm.output.formats.selection import Selection
    from callrm.running.outcomes import Outcome
    from callrm.running.task import Task
    from callrm.scenario.runs import Run

Columns = str | Sequence[str] | Mapping[str, str]


def optimize(
    scenario: ScenarioLike,
    *,
    overrides: Mapping[str, Any] | None = None,
    cases: PathLike | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    out: PathLike | None = None,
    columns: Columns | None = None,
    resume: bool = False,
) -> "DataFrame":
    """The policy and its expected revenue, with a row for each run.

    `scenario` is the path of a YAML file, or a dict of the same keys. `overrides` is the command's
    `--set`, and the other arguments are its options of the same names. `columns` may also be a
    list, or a dict of headings, and shapes only the file `out`. Bad input raises `InputError`.
    A run that fails among several gets a warning and an `error` in its row; if all fail,
    `SolveError` is raised.
    """
    request = as_request(scenario, overrides, cases, jobs, scheduler)
    return _run(request, request.task(), out, columns, resume)


def simulate(
    scenario: ScenarioLike,
    samples: int | None = None,
    seed: int = 0,
    *,
    overrides: Mapping[str, Any] | None = None,
    cases: PathLike | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    out: PathLike | None = None,
    columns: Columns | None = None,
    resume: bool = False,
) -> "DataFrame":
    """A Monte Carlo check of the policy that `optimize` gives for the same arguments.

    There are 100,000 `samples` unless given, or fewer on a hotel or a large network.
    """
    samples, seed = as_sampling(samples, seed)
    request = as_request(scenario, overrides, cases, jobs, scheduler)
    return _run(request, request.task(samples=samples, seed=seed), out, columns, resume)


def _run(
    request: "Request", task: "Task", out: PathLike | None, columns: Columns | None, resume: bool
) -> "DataFrame":
    """Returns the rows of a batch, which is saved as the command saves it if there is an `out`."""
    from callrm.commands.saving import Saving

    if out is None and (resume or columns is not None):
        raise InputError(
            Fault("", "resume" if resume else "columns", "needs out, the file to write")
        )
    is_simulated = task.samples is not None
    chosen = None if columns is None else _selection(request, is_simulated, columns)
    command = "callrm.simulate" if is_simulated else "callrm.optimize"
    saving = Saving(
        request, task, as_path("out", out), None, resume, command, lambda _: None, chosen
    )
    saving.check()
    return as_frame(checked(saving.run()).rows)


def _selection(request: "Request", is_simulated: bool, columns: Columns) -> "Selection":
    from callrm.commands.showing import possible_columns
    from callrm.output.formats import selection

    known = possible_columns(request.scenario, is_simulated)
    if isinstance(columns, Mapping):
        headings = as_names("columns", columns.values())
        return selection.checked(zip(as_names("columns", columns), headings, strict=True), known)
    if isinstance(columns, str):
        return selection.select([columns], known)
    return selection.checked(
        (selection.split(e, known) for e in as_names("columns", columns)), known
    )


def advise(
    scenario: ScenarioLike,
    *,
    overrides: Mapping[str, Any] | None = None,
    cases: PathLike | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> str:
    """The recommendation, with a sentence on each line. Each of several runs has a paragraph."""
    from callrm.commands import advising

    batch, text = advising.advise(as_request(scenario, overrides, cases, jobs, scheduler))
    checked(batch)
    return Prose(text)


def details(
    scenario: ScenarioLike,
    *,
    overrides: Mapping[str, Any] | None = None,
    cases: PathLike | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
) -> dict[str, "DataFrame"]:
    """The tables of `--detail`, by name. Those of several runs are stacked, under their labels."""
    request, found = as_request(scenario, overrides, cases, jobs, scheduler), {}

    def keep(number: int, run: "Run", outcome: "Outcome") -> None:
        found[number] = run.labels, outcome.details

    checked(request.run(request.task(details=True), keep=keep))
    return stacked(found[number] for number in sorted(found))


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
    return Page(html or "")
