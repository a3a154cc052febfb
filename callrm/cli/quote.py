"""`quote`."""

from datetime import date
from pathlib import Path
from typing import Any

import click

from callrm.cli import console
from callrm.cli.histories import hotel_options, read_day
from callrm.cli.options import format_option


@click.command(short_help="Find the rate at which a hotel breaks even on a group.")
@click.option("--arrival", type=read_day, metavar="DATE", required=True, help="The first night.")
@click.option("--nights", type=click.IntRange(1, 365), required=True, help="The length of stay.")
@click.option("--rooms", type=click.IntRange(min=1), required=True, help="The group's rooms.")
@click.option("--room", metavar="TYPE", help="Their type.  [default: the lowest]")
@hotel_options
@format_option('"table" prints the answer; the others print a row for each arrival date.')
@console.guarded
def quote(
    source: Path, start: date | None, settings: tuple[str, ...], form: str, **asked: Any
) -> None:
    """Find the rate at which a group pays for the guests whom it displaces.

    SOURCE is the description of a hotel's export, or a hotel scenario. The same group is also
    quoted for arrivals up to three days earlier and later.

    \b
    To try it on a synthetic sample:
      callrm init stays > stays.csv
      callrm init stays-history > history.yaml
      callrm quote history.yaml --arrival 2026-07-17 --nights 2 --rooms 10
    """
    from callrm.commands.quoting import quote_group
    from callrm.models.hotel.planning.groups import Group
    from callrm.output.formats import tables
    from callrm.scenario.settings import parse_settings

    done = quote_group(source, Group(**asked), parse_settings(settings), start)
    console.show(done.printout if form == "table" else tables.render(done.rows, form))
