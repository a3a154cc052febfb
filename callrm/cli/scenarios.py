"""`init` and `validate`."""

import json
from pathlib import Path

import click

from callrm.cli import console
from callrm.cli.options import PATH, override_options
from callrm.errors import InputError
from callrm.resources import CONFIGS, starters

_SAMPLES = (
    "history.csv",
    "bookings.csv",
    "bookings-history.yaml",
    "stays.csv",
    "stays-history.yaml",
)
_STARTERS = starters() | {Path(name).stem: CONFIGS / "samples" / name for name in _SAMPLES}


@click.command(short_help="Print a commented scenario that runs as it is.")
@click.argument("name", metavar="MODEL", type=click.Choice(list(_STARTERS)))
@console.guarded
def init(name: str) -> None:
    """Print a commented scenario for MODEL that runs as it is.

    \b
    callable         two fares; buyers of the low one may be bought out
    overbooking      one fare with no-shows; callables replace denied boardings
    multifare        a ladder of fares, with or without callables
    flexible         two flights and a "we pick your flight" ticket
    reset            one revision of the booking limit in mid-horizon
    duopoly          two airlines that may each offer callables
    network          connections, with callable, flexible and movable tickets
    hotel            whole stays, cancellations, overbooking and callable rooms

    \b
    More starters: sweep, induction, walk-up, flexible-choice, flexible-booked,
    network-booked, network-choice, network-mechanisms, hotel-booked.

    \b
    Synthetic samples for callrm fit and callrm backtest:
    stays            a hotel's export with booking and cancellation dates, to save as stays.csv
    stays-history    the description of that export, for the hotel model
    bookings         a log with a row for each booking, to save as bookings.csv
    bookings-history the description of that log
    history          a CSV file with a row for each departure
    """
    console.show(_STARTERS[name].read_bytes())


@click.command(short_help="List every fault of a scenario, or count its runs.")
@click.argument("sources", metavar="SCENARIO...", nargs=-1, type=PATH)
@override_options
@click.option("--schema", is_flag=True, help="Print the JSON Schema of scenarios.")
@console.guarded
def validate(
    sources: tuple[Path, ...], settings: tuple[str, ...], cases: Path | None, schema: bool
) -> int:
    """Check every run of each SCENARIO without solving it. Prints all the faults at once, or the
    number of runs."""
    from callrm.running.adviser import input_cautions
    from callrm.scenario.export import json_schema
    from callrm.scenario.loading import load
    from callrm.scenario.settings import parse_settings

    if schema:
        console.show(json.dumps(json_schema(), indent=2) + "\n")
    elif not sources:
        raise click.UsageError("name a SCENARIO, or give --schema")
    status = 0
    for source in sources:
        try:
            scenario = load(source, parse_settings(settings), cases, every_run=True)
        except InputError as error:
            console.tell_all(error.faults)
            status = console.BAD_INPUT
            continue
        problems = map(scenario.template.problem, scenario.runs())
        cautions = dict.fromkeys(text for problem in problems for text in input_cautions(problem))
        console.tell_all([f"warning: {source}: {text}" for text in cautions])
        count = len(scenario)
        console.show(f"{source}: valid, {count:,} {'run' if count == 1 else 'runs'}\n")
    return status
