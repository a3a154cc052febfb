"""The options that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from callrm.api.arguments import MOST_SAMPLES

Command = TypeVar("Command", bound=Callable[..., Any])
PATH = click.Path(path_type=Path)


def together(*decorators: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """Returns one decorator that applies all these, as if they stood above each other."""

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
        raise ValueError(f"must be a whole number of at least 2, such as 100000 or 1e6; got {text}")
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
    help="Show the Python traceback of an error.",
)

columns_option = click.option(
    "--columns",
    metavar="NAME[=HEADING],...",
    multiple=True,
    help="Choose, order and rename the columns, as in flight,booking_limit=Limit.",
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
        help="Override a key of the scenario, as in high.fare=350. Repeatable.",
    ),
    click.option(
        "--cases",
        type=PATH,
        metavar="FILE",
        help="Run each row of this CSV or xlsx file as a case, in place of the scenario's own "
        "cases. FILE.xlsx#SHEET chooses a sheet.",
    ),
)

jobs_option = click.option(
    "--jobs",
    type=click.IntRange(min=0),
    default=1,
    metavar="N",
    show_default=True,
    help="The number of processes to work in parallel; 0 uses one for each core.",
)

worker_options = together(
    jobs_option,
    click.option(
        "--scheduler",
        metavar="ADDRESS",
        help="Run on the Dask cluster at tcp://HOST:PORT. The results are the same.",
    ),
)

sampling_options = together(
    click.option(
        "--samples",
        type=_sample_count,
        callback=lambda _context, _option, samples: samples or 0,
        metavar="N",
        help="How many times to simulate the booking process.  "
        "[default: 100000; fewer for a hotel or a large network]",
    ),
    click.option(
        "--seed",
        type=click.IntRange(min=0),
        default=0,
        metavar="S",
        show_default=True,
        help="The random seed. The same seed gives the same result.",
    ),
)
