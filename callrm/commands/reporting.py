"""From a scenario to its page."""

from pathlib import Path

from callrm.commands.request import Request
from callrm.output.files import check_destination, write_files
from callrm.output.report import page
from callrm.running.outcomes import Batch


def report(
    request: Request, samples: int, seed: int, out: Path | None, command: str
) -> tuple[Batch, str | None]:
    """The runs, and the page unless all of them failed."""
    if out:
        check_destination(out, (".html", ".htm"), request.scenario.files)
    batch = request.run(request.task())
    if not batch.problem:
        return batch, None
    html = page(request.scenario, batch, samples, seed, command)
    if out:
        write_files({out: html})
    return batch, html
