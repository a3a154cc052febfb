"""`optimize` and `simulate`."""

from typing import Any

import click

from callrm.cli.console import guarded
from callrm.cli.options import PATH, override_options, sampling_options, together, worker_options

_shared = together(
    click.argument("source", metavar="SCENARIO", type=PATH),
    override_options,
    click.option(
        "--format",
        "form",
        type=click.Choice(["table", "csv", "json", "markdown", "latex"]),
        default="table",
        show_default=True,
        help="What to print. CSV and JSON keep full precision.",
    ),
    click.option(
        "--out",
        type=PATH,
        metavar="FILE",
        help="Write the results as .csv, .json, .xlsx, .md or .tex, and FILE.run.json beside them.",
    ),
    click.option(
        "--detail", type=PATH, metavar="DIR", help="Write the curves and policy tables as CSV."
    ),
    click.option(
        "--plot", type=PATH, metavar="FILE", help="Draw the run or the sweep: .png, .svg or .pdf."
    ),
    worker_options,
    click.option("--resume", is_flag=True, help="With --out: finish an interrupted batch."),
)


@click.command(short_help="Find the best policy and its exact expected revenue.")
@_shared
@guarded
def optimize(**options: Any) -> int:
    """The best policy for a YAML SCENARIO and its exact expected revenue, beside the best policy
    without the new product.

    \b
    Example:
      callrm optimize flight.yaml --set high.fare=350 --out policy.xlsx
    """
    from callrm.cli.solving import Request, solve

    return solve(Request(**options))


@click.command(short_help="Check the best policy by Monte Carlo.")
@sampling_options
@_shared
@guarded
def simulate(**options: Any) -> int:
    """Play the booking process of a YAML SCENARIO under the policy that optimize gives, and under
    the base policy on the same demand.

    \b
    Example:
      callrm simulate flight.yaml --samples 1000000 --seed 7
    """
    from callrm.cli.solving import Request, solve

    return solve(Request(**options))
