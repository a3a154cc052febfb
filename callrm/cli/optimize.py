"""`optimize` and `simulate`."""

from pathlib import Path
from typing import Any

import click

from callrm.cli import console
from callrm.cli.console import guarded
from callrm.cli.options import (
    PATH,
    columns_option,
    format_option,
    override_options,
    sampling_options,
    together,
    worker_options,
)

_PREVIEW_ROWS = 30

_shared = together(
    click.argument("source", metavar="SCENARIO", type=PATH),
    override_options,
    format_option("The format to print in. CSV and JSON keep full precision."),
    columns_option,
    click.option(
        "--out",
        type=PATH,
        metavar="FILE",
        help="Write the results as .csv, .json, .xlsx, .md or .tex, and a record of the inputs as "
        "FILE.run.json.",
    ),
    click.option(
        "--detail",
        type=PATH,
        metavar="DIR",
        help="Write the revenue curves and policy tables as CSV files in this folder.",
    ),
    click.option(
        "--plot",
        type=PATH,
        metavar="FILE",
        help="Draw a chart of the run or the sweep, as .png, .svg or .pdf.",
    ),
    click.option("--x", metavar="COLUMN", help="The column along the x axis of --plot."),
    click.option(
        "--y",
        metavar="COLUMN,...",
        multiple=True,
        help="The results to plot, in place of the gain.",
    ),
    click.option(
        "--by",
        metavar="COLUMN,...",
        multiple=True,
        help="The axes or labels whose values each get a line. The others are averaged.",
    ),
    worker_options,
    click.option(
        "--resume", is_flag=True, help="Finish an interrupted batch. Needs the same --out."
    ),
)


@click.command(short_help="Find the best policy and its expected revenue.")
@_shared
@guarded
def optimize(**options: Any) -> int:
    """Find the best policy for a YAML SCENARIO, and its expected revenue.

    The gain is measured against the baseline: the best policy without the new product, such as
    callable tickets. Revenues are exact, except for hotels and most networks, where they are
    simulated. "callrm init" prints scenarios to start from.

    \b
    Example:
      callrm optimize flight.yaml --set high.fare=350 --out policy.xlsx
    """
    return _run(**options)


@click.command(short_help="Check the best policy by Monte Carlo simulation.")
@sampling_options
@_shared
@guarded
def simulate(**options: Any) -> int:
    """Simulate the booking process of a YAML SCENARIO under the policy that optimize finds.

    The baseline (the best policy without the new product) is simulated on the same random demand.
    The result gives the mean revenue, its percentiles, the gain and the chance of a loss.

    \b
    Example:
      callrm simulate flight.yaml --samples 1000000 --seed 7
    """
    return _run(**options)


def _run(
    form: str,
    columns: tuple[str, ...],
    out: Path | None,
    detail: Path | None,
    plot: Path | None,
    x: str | None,
    y: tuple[str, ...],
    by: tuple[str, ...],
    resume: bool,
    samples: int | None = None,
    seed: int = 0,
    **options: Any,
) -> int:
    """Runs `optimize`, or `simulate` if there are `samples`, and returns the exit status."""
    from callrm.cli.requests import request_from
    from callrm.commands import showing
    from callrm.commands.plotting import Plotting
    from callrm.commands.saving import Saving
    from callrm.output.formats.selection import select

    if resume and not out:
        raise click.UsageError(
            "--resume needs --out; give the same file as in the interrupted batch"
        )
    if (x or y or by) and not plot:
        raise click.UsageError("--x, --y and --by choose the axes of a chart; add --plot FILE")
    request = request_from(**options)
    shows_advice = form == "table" and samples is None and len(request.scenario) == 1
    task = request.task(
        samples=samples, seed=seed, details=bool(detail), reservations=not shows_advice
    )
    chosen = None
    if columns:
        chosen = select(columns, showing.possible_columns(request.scenario, samples is not None))
    command = console.command_line()
    saving = Saving(request, task, out, detail, resume, command, console.tell, chosen)
    saving.check()
    plotting = Plotting(
        request.scenario, samples is not None, x, _names(y), _names(by) or None, plot
    )
    plotting.check()
    if (failures := saving.earlier_failures()) is not None and form == "table" and not plot:
        console.tell(f"{out} is already complete")
        return console.FAILED if failures else 0
    batch = saving.run()
    most_rows = _PREVIEW_ROWS if out else None
    console.show(showing.printout(request.scenario, batch, form, most_rows, chosen))
    console.tell_all([f"error: {error}" for error in batch.errors])
    if batch.errors and len(batch.rows) > 1:
        console.tell(f"{len(batch.errors):,} of {len(batch.rows):,} runs failed")
    if plot and batch.problem:
        plotting.draw(batch)
        console.tell(f"wrote {plot}")
    return console.FAILED if batch.errors else 0


def _names(lists: tuple[str, ...]) -> list[str]:
    """Returns the names in some options, each of which may list several with commas."""
    return [name.strip() for text in lists for name in text.split(",") if name.strip()]
