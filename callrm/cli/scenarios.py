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
    "stays-rooms.yaml",
)
_STARTERS = starters() | {Path(name).stem: CONFIGS / "samples" / name for name in _SAMPLES}


@click.command(short_help="Print an example scenario or sample data to start from.")
@click.argument("name", metavar="MODEL", type=click.Choice(list(_STARTERS)))
@console.guarded
def init(name: str) -> None:
    """Print a commented scenario for MODEL, ready to be saved and run.

    \b
    Models:
    callable         two fares; the seller may buy low-fare tickets back
    overbooking      one fare with no-shows; callables replace denied boardings
    multifare        several fare classes, with or without callables
    flexible         two flights and a "we pick your flight" ticket
    reset            a booking limit that is revised once during sales
    duopoly          two airlines that may each offer callables
    network          connections, with callable, flexible and movable tickets
    hotel            whole stays, cancellations, overbooking and callable rooms

    \b
    More scenarios:
    sweep               many runs from one file
    induction           a callable offer that attracts new buyers
    walk-up             high-fare customers who come after the deadline for calls
    flexible-choice     customers who choose among two flights and a flexible ticket
    flexible-booked     two flights with bookings on hand
    network-booked      a network with bookings on hand
    network-choice      a network whose customers choose among products
    network-mechanisms  five ways to free a seat, compared
    hotel-booked        a hotel's coming week, with bookings on hand
    hotel-rooms         a hotel with room types, upgrades and a flexible offer

    \b
    The papers' open questions:
    moving-price        a recall price that moves with the callables sold
    assignment-time     flexible customers assigned at booking, ahead or at departure
    booking-controls    booking limits against nesting by fare and dynamic control
    combined-offers     callable and flexible offers together

    \b
    The papers' experiments:
    paper-table1, paper-table2, and so on for each name of callrm reproduce --list

    \b
    Synthetic samples for callrm fit and callrm backtest:
    stays            a hotel's export with booking and cancellation dates, to save as stays.csv
    stays-history    the description of that export, for the hotel model
    stays-rooms      the same with its room types, commissions and fees
    bookings         a log with a row for each booking, to save as bookings.csv
    bookings-history the description of that log, for the two-fare model
    history          a CSV file with a row for each departure
    """
    console.show(_STARTERS[name].read_bytes())


@click.command(short_help="Check a scenario for errors without solving it.")
@click.argument("sources", metavar="SCENARIO...", nargs=-1, type=PATH)
@override_options
@click.option("--schema", is_flag=True, help="Print the JSON Schema of scenario files.")
@console.guarded
def validate(
    sources: tuple[Path, ...], settings: tuple[str, ...], cases: Path | None, schema: bool
) -> int:
    """Check every run of each SCENARIO without solving it. Prints all the errors at once, or the
    number of runs if there are none."""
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
        cautions = dict.fromkeys(c.text for problem in problems for c in input_cautions(problem))
        console.tell_all([f"warning: {source}: {text}" for text in cautions])
        count = len(scenario)
        console.show(f"{source}: valid, {count:,} {'run' if count == 1 else 'runs'}\n")
    return status
