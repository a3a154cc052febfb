"""`report`."""

from pathlib import Path
from typing import Any

import click

from callrm.cli import console
from callrm.cli.options import (
    PATH,
    override_options,
    sampling_options,
    worker_options,
)


@click.command(short_help="Write an HTML report with the recommendation and its risks.")
@click.argument("source", metavar="SCENARIO", type=PATH)
@click.option("--out", type=PATH, metavar="FILE.html", required=True, help="The report to write.")
@override_options
@sampling_options
@worker_options
@console.guarded
def report(out: Path, samples: int, seed: int, **options: Any) -> int:
    """Write a report on a YAML SCENARIO, as one self-contained HTML file.

    It gives the recommendation, the charts that explain it, and what a wrong forecast would cost.
    For a sweep or several cases, it gives the totals and then the details of the run that gains
    most.
    """
    from callrm.cli.requests import request_from
    from callrm.commands import reporting

    request = request_from(**options)
    batch, html = reporting.report(request, samples, seed, out, console.command_line())
    console.tell_all([f"error: {error}" for error in batch.errors])
    if html:
        console.tell(f"wrote {out}")
    return console.FAILED if batch.errors else 0
