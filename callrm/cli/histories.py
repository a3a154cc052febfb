"""The options that the commands on a history share."""

from datetime import date

import click

from callrm.cli.options import PATH, together


def read_day(text: str) -> date:
    from callrm.reading.dates import read_date

    return read_date(text)


history_options = together(
    click.argument("history", type=PATH),
    click.option(
        "--set",
        "settings",
        metavar="KEY=VALUE",
        multiple=True,
        help="Override a key of the YAML description, as in full_at=0.97. Repeatable.",
    ),
)
hotel_options = together(
    click.argument("source", type=PATH),
    click.option(
        "--from",
        "start",
        type=read_day,
        metavar="DATE",
        help="The day to take as today.  [default: the day after the export, or the scenario's]",
    ),
    click.option(
        "--set",
        "settings",
        metavar="KEY=VALUE",
        multiple=True,
        help="Override a key of the source, as in walk_cost=500. Repeatable.",
    ),
)
"""The options of a command whose source is either a description or a hotel scenario."""
