"""A reproduction as files, and for the terminal."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from callrm.models.protocol import Row
from callrm.output.formats import terminal
from callrm.output.formats.cells import is_text
from callrm.output.formats.selection import select
from callrm.output.formats.tables import render, tabulated, to_csv
from callrm.papers import REPRODUCTIONS
from callrm.papers.checks import Check, Reproduction
from callrm.papers.layouts import Column


def result_files(name: str, reproduction: Reproduction, folder: Path) -> dict[Path, str | bytes]:
    """Returns by path the contents of a reproduction's table, its checks and any figure."""
    checks = [check._asdict() for check in reproduction.checks]
    contents: dict[Path, str | bytes] = {
        folder / f"{name}.csv": to_csv([_rounded(row) for row in reproduction.rows]),
        folder / f"{name}.check.csv": to_csv([_rounded(row) for row in checks]),
    }
    if reproduction.chart:
        from callrm.output.formats.figures import draw

        contents[folder / f"{name}.png"] = draw(reproduction.chart, ".png")
    return contents


def _rounded(row: Row) -> Row:
    """Returns a row rounded to five decimals, as more would differ between machines."""
    return {k: round(v, 5) + 0.0 if isinstance(v, float) else v for k, v in row.items()}


def verdict(checks: Sequence[Check]) -> str:
    """Returns a line that counts the matches, any ties, the errata and the mismatches."""
    counts = Counter(check.status for check in checks)
    mismatches = f"{counts['mismatch']} MISMATCH" if counts["mismatch"] else "no mismatch"
    errata = "erratum" if counts["erratum"] == 1 else "errata"
    ties = f"{counts['tie']} {'tie' if counts['tie'] == 1 else 'ties'}, " if counts["tie"] else ""
    agreed = f"{counts['match']} match, {ties}{counts['erratum']} {errata}"
    return f"{len(checks)} cells checked: {agreed}, {mismatches}"


def printout(
    name: str, reproduction: Reproduction, form: str, columns: Sequence[str]
) -> str | bytes:
    """Returns a reproduction as it is printed in this format."""
    title, rows = REPRODUCTIONS[name][1], reproduction.rows
    if form in ("latex", "markdown"):
        from callrm.output.papers import typesetting

        sheet = typesetting.TypesetTable(title, reproduction, _laid_out(reproduction, columns))
        return typesetting.latex(sheet) if form == "latex" else typesetting.markdown(sheet)
    chosen = select(columns, rows[0]) if columns else None
    if form != "table":
        return render(rows, form, chosen=chosen)
    if chosen:
        table = str(render(rows, form, chosen=chosen))
    else:
        shown = reproduction.shown or rows
        table = tabulated(shown, [*shown[0]], headings=[c.replace("_", "\n") for c in shown[0]])
    notes = list(reproduction.notes)
    if not chosen and reproduction.shown:
        notes.append(f"This is an extract; {name}.csv has every row and column.")
    return f"{title}\n\n{table}\n{terminal.paragraphs(notes)}"


def _laid_out(reproduction: Reproduction, columns: Sequence[str]) -> Sequence[Column]:
    """Returns the columns to typeset: those of the paper's layout, or those asked for."""
    own = {column.key: column for column in reproduction.layout.columns}
    if not columns:
        return list(own.values())
    rows = reproduction.layout.rows or reproduction.rows
    whole = {key: Column(key, key, "" if is_text(rows, key) else ",.6g") for key in rows[0]}
    found = whole | own
    return [
        found[key] if heading == key else found[key]._replace(heading=heading, group="")
        for key, heading in select(columns, found).items()
    ]


def judgement(name: str, checks: Sequence[Check]) -> str:
    """Returns a line for each mismatch, and then the verdict on all the checks."""
    mismatches = [
        f"Mismatch in row {check.row}, {check.column}: printed {check.printed}, "
        f"computed {check.computed}. {check.note}"
        for check in checks
        if check.status == "mismatch"
    ]
    return terminal.paragraphs([*mismatches, f"{name}: {verdict(checks)}"])
