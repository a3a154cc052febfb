"""`today`."""

from datetime import date
from pathlib import Path

import click

from callrm.cli import console
from callrm.cli.histories import hotel_options, read_day
from callrm.cli.options import PATH


@click.command(short_help="Work out a hotel's controls and decisions for today.")
@click.option("--out", type=PATH, metavar="FOLDER", required=True, help="The folder to write to.")
@click.option(
    "--to",
    "end",
    type=read_day,
    metavar="DATE",
    help="The last arrival date.  [default: a year ahead, or the scenario's own]",
)
@hotel_options
@console.guarded
def today(
    source: Path, out: Path, start: date | None, end: date | None, settings: tuple[str, ...]
) -> int:
    """Write a hotel's morning: its hurdle rates, sell limits, restrictions and guests to ask.

    SOURCE is the description of a hotel's export, or a hotel scenario. FOLDER gets the tables, the
    workbook today.xlsx and the page today.html. Use the same folder each morning, to see what has
    changed since the last one.

    \b
    To try it on a synthetic sample:
      callrm init stays > stays.csv
      callrm init stays-history > history.yaml
      callrm today history.yaml --out morning
    """
    from callrm.commands import morning
    from callrm.scenario.settings import parse_settings

    done = morning.today(source, out, parse_settings(settings), start, end)
    console.show(done.printout)
    console.tell(f"wrote {out / morning.PAGE}, with its tables")
    return console.FAILED if done.left_out else 0
