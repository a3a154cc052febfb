"""`report`."""

from pathlib import Path

import click

from callrm.cli import console
from callrm.cli.options import (
    PATH,
    is_debugging,
    override_options,
    sampling_options,
    worker_options,
)


@click.command(short_help="Write one page for the person who decides.")
@click.argument("source", metavar="SCENARIO", type=PATH)
@click.option("--out", type=PATH, metavar="FILE.html", required=True, help="The page to write.")
@override_options
@sampling_options
@worker_options
@console.guarded
def report(
    source: Path,
    out: Path,
    settings: tuple[str, ...],
    cases: Path | None,
    samples: int,
    seed: int,
    jobs: int,
    scheduler: str | None,
) -> int:
    """One self-contained HTML page about a YAML SCENARIO: the recommendation, the figures that
    explain it, and what a wrong forecast would cost.

    For a sweep or a schedule it gives the totals, and then the run that gains most in full.
    """
    from callrm.output.files import check_destination, write_files
    from callrm.output.report import page
    from callrm.running.batch import run_batch
    from callrm.running.task import Task
    from callrm.running.workers import Workers
    from callrm.scenario.loading import load
    from callrm.scenario.settings import parse_settings

    scenario = load(source, parse_settings(settings), cases)
    check_destination(out, (".html", ".htm"), scenario.files)
    task = Task(scenario.template, debug=is_debugging())
    batch = run_batch(scenario, task, Workers(jobs, scheduler))
    console.tell_all([f"error: {error}" for error in batch.errors])
    if len(batch.errors) < len(batch.rows):
        write_files({out: page(scenario, batch, samples, seed, console.command_line())})
        console.tell(f"wrote {out}")
    return console.FAILED if batch.errors else 0
