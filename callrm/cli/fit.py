"""`fit`."""

from pathlib import Path

import click

from callrm.cli import console
from callrm.cli.options import PATH


@click.command(short_help="Estimate a scenario from past departures.")
@click.argument("history", type=PATH)
@click.option("--out", type=PATH, metavar="FILE.yaml", required=True, help="The scenario to write.")
@console.guarded
def fit(history: Path, out: Path) -> int:
    """Estimate a callable scenario from a HISTORY of departures in CSV or xlsx, one a row.

    \b
    Columns:   capacity, low_fare, high_fare, low_bookings, high_bookings
    Optional:  flight, date, low_closed or low_limit, high_closed,
               recall_price with callable_bookings

    \b
    To try it on a synthetic sample:
      callrm init history > history.csv
      callrm fit history.csv --out flights.yaml
    """
    from callrm.commands import fitting
    from callrm.output.estimates import estimates_table

    fitted, _ = fitting.fit(history, out, console.tell)
    console.show(estimates_table(fitted))
    console.tell_all([f"error: {fault}" for fault in fitted.left_out])
    console.tell(f"wrote {out}")
    return console.FAILED if fitted.left_out else 0
