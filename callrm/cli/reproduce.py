"""`reproduce`."""

from pathlib import Path

import click

from callrm.cli import console
from callrm.cli.options import PATH, worker_options
from callrm.papers import REPRODUCTIONS


@click.command(short_help="Regenerate published tables and check them cell by cell.")
@click.argument("names", metavar="NAME...", nargs=-1)
@click.option(
    "--out-dir",
    type=PATH,
    metavar="DIR",
    default="results",
    show_default=True,
    help="Where NAME.csv and NAME.check.csv go.",
)
@click.option("--list", "listing", is_flag=True, help="Print the names, and stop.")
@worker_options
@console.guarded
def reproduce(
    names: tuple[str, ...], out_dir: Path, listing: bool, jobs: int, scheduler: str | None
) -> int:
    """Compute the papers' tables again, or all of them with the NAME "all".

    Each cell is a match, a known erratum or a mismatch. A mismatch gives exit status 1.
    """
    if listing:
        console.show("".join(f"{name:<18}{title}\n" for name, (_, title) in REPRODUCTIONS.items()))
        return 0
    if not names:
        raise click.UsageError('name a table, or "all"; --list shows the names')

    from callrm.commands import reproducing
    from callrm.output.reproductions import printout, verdict

    reproducing.check_names(names, ["all"])
    checks = []
    for name in REPRODUCTIONS if "all" in names else dict.fromkeys(names):
        reproduction = reproducing.reproduce(name, out_dir, jobs, scheduler)
        console.show(printout(name, reproduction))
        checks += reproduction.checks
    console.show(f"In all: {verdict(checks)}\n")
    return console.FAILED if any(check.status == "mismatch" for check in checks) else 0
