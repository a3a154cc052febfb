"""What `optimize` and `simulate` do, from the options to the files and the printed table."""

import json
import re
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from pathlib import Path

import click

from callrm.cli import console
from callrm.cli.options import is_debugging
from callrm.errors import WorkerError
from callrm.output import files, tables
from callrm.output.overview import overview
from callrm.output.record import record_path, run_record
from callrm.running.batch import Batch, run_batch
from callrm.running.journal import Journal, changed, fingerprint
from callrm.running.task import Outcome, Task
from callrm.running.workers import Workers
from callrm.scenario.loading import load
from callrm.scenario.runs import Run, Scenario
from callrm.scenario.settings import parse_settings

_PREVIEW_ROWS = 30


@dataclass(frozen=True)
class Request:
    source: Path
    settings: tuple[str, ...]
    cases: Path | None
    form: str
    out: Path | None
    detail: Path | None
    plot: Path | None
    jobs: int
    scheduler: str | None
    resume: bool
    samples: int | None = None
    seed: int = 0


def solve(request: Request) -> int:
    if request.resume and not request.out:
        raise click.UsageError("--resume needs --out, beside which the finished runs are kept")
    scenario = load(request.source, parse_settings(request.settings), request.cases)
    task = Task(
        scenario.template, request.samples, request.seed, bool(request.detail), is_debugging()
    )
    _check_destinations(request, scenario)
    if request.out:
        mark = fingerprint(scenario, task)
        journal = Journal(request.out, mark)
        if request.resume and not journal.path.exists():
            status = _earlier_status(request.out, mark)
            if status is not None and request.form == "table" and not request.plot:
                console.tell(f"{request.out} is already complete")
                return status
        try:
            batch = _compute(request, scenario, task, journal if len(scenario) > 1 else None)
            _write(request.out, batch, scenario, task, mark)
        except (OSError, KeyboardInterrupt, WorkerError) as error:
            if journal.path.exists():
                error.add_note("The finished runs are kept: repeat the command with --resume.")
            raise
        journal.path.unlink(missing_ok=True)
    else:
        batch = _compute(request, scenario, task, None)
    _present(request, scenario, batch)
    return console.FAILED if batch.errors else 0


def _check_destinations(request: Request, scenario: Scenario) -> None:
    if request.out:
        files.check_destination(request.out, tables.FORMAT_BY_SUFFIX, scenario.files)
    if request.plot:
        files.check_destination(request.plot, (".png", ".svg", ".pdf"))
    if request.detail:
        files.make_folder(request.detail)


def _earlier_status(out: Path, mark: str) -> int | None:
    """The exit status of the batch that wrote `out`, if one finished."""
    with suppress(OSError, json.JSONDecodeError, KeyError):
        record = json.loads(record_path(out).read_bytes())
        if record["fingerprint"] != mark:
            raise changed(out)
        if out.exists():
            return console.FAILED if record["failed_runs"] else 0
    return None


def _compute(request: Request, scenario: Scenario, task: Task, journal: Journal | None) -> Batch:
    count, finished = len(scenario), {}
    if request.resume and journal and journal.path.exists():
        finished = journal.recover()
        console.tell(f"resuming: {len(finished):,} of {count:,} runs are done")
    elif journal and journal.path.exists():
        console.tell("starting afresh; --resume would have kept the runs of the interrupted batch")

    def keep(number: int, run: Run, outcome: Outcome) -> None:
        if request.detail and outcome.details:
            _write_details(request.detail / _folder_name(number, run, count), outcome)
        if journal:
            journal.add(number, outcome)

    with journal or nullcontext():
        return run_batch(scenario, task, Workers(request.jobs, request.scheduler), finished, keep)


def _folder_name(number: int, run: Run, count: int) -> str:
    """Each of several runs gets a folder: its row's number, then its labels."""
    labels = re.sub(r"[^\w.]+", "-", " ".join(map(str, run.labels.values())))[:40]
    return f"{number + 1:0{len(str(count))}}-{labels}".rstrip("-.") if count > 1 else ""


def _write_details(folder: Path, outcome: Outcome) -> None:
    folder.mkdir(exist_ok=True)
    for name, table in outcome.details.items():
        files.write_files({folder / f"{name}.csv": tables.to_csv(tables.rows_of(table), table)})


def _write(out: Path, batch: Batch, scenario: Scenario, task: Task, mark: str) -> None:
    if len(batch.errors) == len(batch.rows) and out.exists():
        console.tell(f"{out} is left as it was, since no run succeeded")
        return
    form = tables.FORMAT_BY_SUFFIX[out.suffix.lower()]
    record = run_record(scenario, task, console.command_line(), mark, len(batch.errors))
    files.write_files(
        {
            out: tables.render(batch.rows, form, scenario.label_columns),
            record_path(out): json.dumps(record, indent=1, ensure_ascii=False) + "\n",
        }
    )
    console.tell(f"wrote {out}")


def _present(request: Request, scenario: Scenario, batch: Batch) -> None:
    errors = batch.errors
    if request.plot and len(errors) < len(batch.rows):
        from callrm.output.figures import draw
        from callrm.output.main_chart import main_chart

        files.write_files({request.plot: draw(main_chart(scenario, batch), request.plot.suffix)})
        console.tell(f"wrote {request.plot}")
    if request.form != "table":
        console.show(tables.render(batch.rows, request.form, scenario.label_columns))
    elif len(errors) < len(batch.rows):
        console.show(overview(scenario, batch, _PREVIEW_ROWS if request.out else None))
    console.tell_all([f"error: {error}" for error in errors])
    if errors and len(batch.rows) > 1:
        console.tell(f"{len(errors):,} of {len(batch.rows):,} runs failed")
