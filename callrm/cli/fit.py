"""`fit`."""

from datetime import date
from pathlib import Path

import click

from callrm.cli import console
from callrm.cli.histories import history_options, read_day
from callrm.cli.options import PATH


@click.command(short_help="Estimate a scenario from past departures or bookings.")
@click.option("--out", type=PATH, metavar="FILE.yaml", required=True, help="The scenario to write.")
@click.option(
    "--from",
    "start",
    type=read_day,
    metavar="DATE",
    help="The first date to forecast.  [default: the day after the history]",
)
@click.option("--to", "end", type=read_day, metavar="DATE", help="The last date to forecast.")
@history_options
@console.guarded
def fit(
    history: Path, out: Path, start: date | None, end: date | None, settings: tuple[str, ...]
) -> int:
    """Estimate demand and fares from past bookings, and write them as a scenario.

    HISTORY is a CSV or xlsx file with the columns below, or a YAML description that names your
    export and says which of its headers holds each of them. The result is a two-fare callable
    scenario. With --to, each date gets its own forecast. Without it, all departures of a flight
    share one.

    If the description says "model: hotel", the result is a hotel scenario instead, with its
    calendar and its bookings on hand. --from is then the day to take as today, and --to the last
    arrival date, by default a year later. "callrm init stays-history" prints such a description.

    \b
    Columns of a file with a row for each booking:
      required  date, fare
      optional  flight, nights or checkout, seats, cancelled, capacity, low_limit
      read only if the description names them:
                booked or lead, cancelled_on, id, currency, segment

    \b
    Columns of a file with a row for each departure:
      required  capacity, low_fare, high_fare, low_bookings, high_bookings
      optional  flight, date, low_closed or low_limit, high_closed,
                recall_price with callable_bookings

    \b
    To try it on a synthetic sample:
      callrm init bookings > bookings.csv
      callrm init bookings-history > history.yaml
      callrm fit history.yaml --from 2026-01-01 --to 2026-03-31 --out season.yaml
    """
    from callrm.commands import histories
    from callrm.scenario.settings import parse_settings

    done = histories.fit(history, out, console.tell, parse_settings(settings), start, end)
    console.show(done.printout)
    console.tell_all([f"error: {fault}" for fault in done.left_out])
    *others, last = out, *map(out.with_name, done.sheets)
    console.tell(f"wrote {', '.join(map(str, others))}{' and ' if others else ''}{last}")
    return console.FAILED if done.left_out else 0
