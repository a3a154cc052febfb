"""`backtest`."""

from pathlib import Path
from typing import Any

import click

from callrm.cli import console
from callrm.cli.histories import history_options, read_day
from callrm.cli.options import PATH, columns_option, format_option, is_debugging, jobs_option


@click.command(short_help="Replay past bookings to see what the policies would have earned.")
@click.option(
    "--from",
    "start",
    type=read_day,
    metavar="DATE",
    help="The first date to replay.  [default: the last twelve months, at most half the history]",
)
@click.option("--to", "end", type=read_day, metavar="DATE", help="The last date to replay.")
@click.option(
    "--capacity",
    metavar="N",
    help="Replay with N seats or rooms, or with a share of the real capacity, such as 80%.  "
    "[default: 80% for the hotel model, otherwise 100%]",
)
@history_options
@format_option('"table" prints a summary; the others print a row for each departure or night.')
@columns_option
@click.option(
    "--out",
    type=PATH,
    metavar="FILE",
    help="Write a report as .html, or the rows as .csv, .json, .xlsx, .md or .tex.",
)
@jobs_option
@console.guarded
def backtest(
    history: Path,
    settings: tuple[str, ...],
    form: str,
    columns: tuple[str, ...],
    out: Path | None,
    **options: Any,
) -> None:
    """Replay past bookings to see what callrm's policies would have earned.

    HISTORY is a booking export or a YAML description of one, as for callrm fit. Each month is
    forecast from earlier departures only. Each departure's best policies with and without callable
    tickets are then applied to its real bookings.

    If the description says "model: hotel", the export's requests and cancellations are replayed day
    by day under three policies: first come, first served; hurdle rates (a minimum price for each
    night); and hurdle rates with callable rooms.

    \b
    To try it on a synthetic sample:
      callrm init bookings > bookings.csv
      callrm init bookings-history > history.yaml
      callrm backtest history.yaml --from 2025-01-01 --out backtest.html
    """
    from callrm.commands import histories
    from callrm.commands.estimators.protocol import Options
    from callrm.output.formats import tables
    from callrm.scenario.settings import parse_settings

    asked = Options(parse_settings(settings), debug=is_debugging(), **options)
    done, chosen = histories.backtest(history, asked, out, console.command_line(), columns)
    if form == "table":
        console.show(done.printout)
    has_rows = out and out.suffix.lower() in tables.FORMAT_BY_SUFFIX
    if form != "table" or (chosen and not has_rows):
        console.show(tables.render(done.rows, form, chosen=chosen))
    if out:
        console.tell(f"wrote {out}")
