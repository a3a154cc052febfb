"""A reproduction as files, and for the terminal."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from callrm.models.protocol import Row
from callrm.output import terminal
from callrm.output.tables import tabulated, to_csv
from callrm.papers import REPRODUCTIONS
from callrm.papers.checks import Check, Reproduction


def result_files(name: str, reproduction: Reproduction, folder: Path) -> dict[Path, str | bytes]:
    checks = [check._asdict() for check in reproduction.checks]
    contents: dict[Path, str | bytes] = {
        folder / f"{name}.csv": to_csv([_rounded(row) for row in reproduction.rows]),
        folder / f"{name}.check.csv": to_csv([_rounded(row) for row in checks]),
    }
    if reproduction.chart:
        from callrm.output.figures import draw

        contents[folder / f"{name}.png"] = draw(reproduction.chart, ".png")
    return contents


def _rounded(row: Row) -> Row:
    """Further digits would differ between machines."""
    return {k: round(v, 5) + 0.0 if isinstance(v, float) else v for k, v in row.items()}


def verdict(checks: Sequence[Check]) -> str:
    counts = Counter(check.status for check in checks)
    mismatches = f"{counts['mismatch']} MISMATCH" if counts["mismatch"] else "no mismatch"
    agreed = f"{counts['match']} match, {counts['erratum']} errata"
    return f"{len(checks)} cells checked: {agreed}, {mismatches}"


def printout(name: str, reproduction: Reproduction) -> str:
    rows = reproduction.shown or reproduction.rows
    columns = list(rows[0])
    table = tabulated(rows, columns, headings=[column.replace("_", "\n") for column in columns])
    mismatches = [
        f"Mismatch in row {check.row}, {check.column}: printed {check.printed}, "
        f"computed {check.computed}. {check.note}"
        for check in reproduction.checks
        if check.status == "mismatch"
    ]
    notes = terminal.paragraphs([*reproduction.notes, *mismatches])
    return f"{REPRODUCTIONS[name][1]}\n\n{table}\n{notes}{name}: {verdict(reproduction.checks)}\n\n"
