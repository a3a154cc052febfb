"""The options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from callrm.api import MOST_SAMPLES

Command = TypeVar("Command", bound=Callable[..., Any])
PATH = click.Path(path_type=Path)


def together(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _remember_debug(context: click.Context, _: click.Parameter, debug: bool) -> None:
    context.meta["debug"] = debug or context.meta.get("debug", False)


def _sample_count(text: str) -> int:
    try:
        count = float(text)
    except ValueError:
        count = 0.0
    if count < 2 or not count.is_integer():
        raise ValueError(f"must be a whole number from 2, such as 100000 or 1e6; got {text}")
    if count > MOST_SAMPLES:
        raise ValueError(f"must be at most {MOST_SAMPLES:,}, got {text}")
    return int(count)


def is_debugging() -> bool:
    return bool(click.get_current_context().meta.get("debug"))


debug_option = click.option(
    "--debug",
    is_flag=True,
    expose_value=False,
    callback=_remember_debug,
    help="Show the traceback of an error.",
)

columns_option = click.option(
    "--columns",
    metavar="NAME[=HEADING],...",
    multiple=True,
    help="Only these columns, in this order, as in flight,booking_limit=Limit.",
)


def format_option(text: str) -> Callable[[Command], Command]:
    forms = click.Choice(["table", "csv", "json", "markdown", "latex"])
    return click.option(
        "--format", "form", type=forms, default="table", show_default=True, help=text
    )


override_options = together(
    click.option(
        "--set",
        "settings",
        metavar="KEY=VALUE",
        multiple=True,
        help="Override a dotted key, as in high.fare=350. Repeatable.",
    ),
    click.option(
        "--cases",
        type=PATH,
        metavar="FILE",
        help="Cases from CSV, xlsx or FILE.xlsx#SHEET, in place of the scenario's.",
    ),
)

jobs_option = click.option(
    "--jobs",
    type=click.IntRange(min=0),
    default=1,
    metavar="N",
    show_default=True,
    help="Local processes for long work; 0 for one on each core.",
)

worker_options = together(
    jobs_option,
    click.option(
        "--scheduler",
        metavar="ADDRESS",
        help="Run on this Dask cluster instead. Results depend on neither.",
    ),
)

sampling_options = together(
    click.option(
        "--samples",
        type=_sample_count,
        callback=lambda _context, _option, samples: samples or 0,
        metavar="N",
        help="Departures in each simulation.  [default: 100000; fewer on a large network]",
    ),
    click.option(
        "--seed",
        type=click.IntRange(min=0),
        default=0,
        metavar="S",
        show_default=True,
        help="The same seed gives the same result.",
    ),
)
