"""`reproduce`."""

from pathlib import Path

import click

from callrm.cli import console
from callrm.cli.options import PATH, columns_option, format_option, worker_options
from callrm.papers import REPRODUCTIONS


@click.command(short_help="Recompute published tables and check them cell by cell.")
@click.argument("names", metavar="NAME...", nargs=-1)
@click.option(
    "--out-dir",
    type=PATH,
    metavar="DIR",
    default="results",
    show_default=True,
    help="The folder for each table (NAME.csv) and its checks (NAME.check.csv).",
)
@format_option(
    "The format to print in. LaTeX and Markdown follow the paper's layout, and mark its errata."
)
@columns_option
@click.option("--list", "listing", is_flag=True, help="List the tables that can be recomputed.")
@worker_options
@console.guarded
def reproduce(
    names: tuple[str, ...],
    out_dir: Path,
    form: str,
    columns: tuple[str, ...],
    listing: bool,
    jobs: int,
    scheduler: str | None,
) -> int:
    """Recompute published tables, and compare each cell with the paper.

    --list shows the NAMEs, and "all" selects every table. Each cell is reported as a match, a tie
    (another limit that earns almost the same), a known erratum in the paper, or a mismatch. A
    mismatch gives exit status 1.
    """
    if listing:
        console.show("".join(f"{name:<18}{title}\n" for name, (_, title) in REPRODUCTIONS.items()))
        return 0
    if not names:
        raise click.UsageError('name a table, or "all"; --list shows the names')

    from callrm.commands import reproducing
    from callrm.output.papers.reproductions import judgement, printout, verdict

    reproducing.check_names(names, ["all"])
    chosen = list(REPRODUCTIONS if "all" in names else dict.fromkeys(names))
    if len(chosen) > 1 and form in ("csv", "json"):
        remedy = "name only one, or leave out --format and read the CSV files in --out-dir"
        raise click.UsageError(f"--format {form} can print only one table; {remedy}")

    def report(text: str) -> None:
        """Prints a remark, on standard error if the output is meant to be pasted."""
        console.show(text) if form == "table" else console.tell(text.strip())

    checks = []
    for name in chosen:
        reproduction, paths = reproducing.reproduce(name, out_dir, jobs, scheduler)
        console.show(printout(name, reproduction, form, columns))
        console.tell(f"wrote {', '.join(map(str, paths))}")
        gap = "\n" if len(chosen) > 1 else ""
        report(judgement(name, reproduction.checks) + gap)
        checks += reproduction.checks
    if len(chosen) > 1:
        report(f"In all: {verdict(checks)}\n")
    return console.FAILED if any(check.status == "mismatch" for check in checks) else 0
