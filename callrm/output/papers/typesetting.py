"""A reproduction in its paper's layout, as LaTeX or Markdown to paste."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from string import ascii_lowercase

from tabulate import tabulate

from callrm.models.exhibits import capitalized
from callrm.models.protocol import Cell
from callrm.output.formats.cells import for_markdown
from callrm.output.formats.latex import TableColumn, escaped, size, tabular, with_maths
from callrm.papers.checks import Check, Reproduction
from callrm.papers.layouts import Column


class TypesetTable:
    """The texts of a table's cells, and a letter for those of each row that differ from the
    print."""

    def __init__(self, title: str, reproduction: Reproduction, columns: Sequence[Column]) -> None:
        self.title, self.columns = title, columns
        rows = reproduction.layout.rows or reproduction.rows
        self.texts = [[_text(row[c.key], c) for c in columns] for row in rows]
        for index, (before, row) in enumerate(pairwise(rows), 1):
            for place, column in enumerate(columns):
                if not column.repeats:
                    if before[column.key] != row[column.key]:
                        break
                    self.texts[index][place] = ""
        places = {column.key: place for place, column in enumerate(columns)}
        by_row: dict[int, list[Check]] = defaultdict(list)
        remarks = [reproduction.layout.legend, *reproduction.notes]
        for check in (c for c in reproduction.checks if c.status != "match" and c.column in places):
            if isinstance(check.row, int):
                by_row[check.row - 1].append(check)
            else:
                found = _printed(check, columns[places[check.column]])
                remarks.append(f"For {check.row}, the paper prints {found}.")
        self.marks: dict[tuple[int, int], str] = {}
        self.notes = [("", " ".join(remarks))]
        for (index, checks), letter in zip(by_row.items(), ascii_lowercase, strict=False):
            self.marks |= {(index, places[check.column]): letter for check in checks}
            printed = (_printed(check, columns[places[check.column]]) for check in checks)
            self.notes.append((letter, f"The paper prints {'; '.join(printed)}."))


def _text(value: Cell, column: Column) -> str:
    if isinstance(value, str) or value is None:
        text = value or ""
        return text if column.form else capitalized(text)
    return format(value, f"z{column.form}" if isinstance(value, float) else column.form)


def _name(column: Column) -> str:
    return f"{column.group}: {column.heading}" if column.group else column.heading


def _printed(check: Check, column: Column) -> str:
    """Returns the words of a footnote that give a column's printed figure."""
    text = _text(check.printed, column) or "nothing"
    if isinstance(check.printed, int) or (
        isinstance(check.printed, float) and float(text.replace(",", "")) != check.printed
    ):
        text = f"{check.printed:,}"
    name = re.sub(r": (.*)", r" (\1)", _name(column)).replace("(%)", "in %")
    flag = {"mismatch": ", an unexplained MISMATCH", "tie": ", a tie"}.get(check.status, "")
    name = re.sub(r"(?<!\\)[A-Z](?=[a-z])", lambda first: first[0].lower(), name)
    return f"{name} {text}{flag}"


def markdown(sheet: TypesetTable) -> str:
    def marked(letter: str | None) -> str:
        return f"<sup>{letter}</sup>" if letter else ""

    body = [
        [for_markdown(text) + marked(sheet.marks.get((i, j))) for j, text in enumerate(row)]
        for i, row in enumerate(sheet.texts)
    ]
    table = tabulate(
        body,
        [for_markdown(_name(column)) for column in sheet.columns],
        tablefmt="pipe",
        disable_numparse=True,
        colalign=["right" if column.form else "left" for column in sheet.columns],
    )
    notes = [f"{marked(letter)} {for_markdown(text)}".lstrip() for letter, text in sheet.notes]
    return "\n\n".join([f"**{for_markdown(sheet.title)}**", table, *notes]) + "\n\n"


def latex(sheet: TypesetTable) -> str:
    """Returns the table as a LaTeX float that needs no package."""
    columns = [
        TableColumn(
            column.heading,
            [row[place] for row in sheet.texts],
            is_numeric=bool(column.form),
            is_typed=True,
            group=column.group,
            marks=[sheet.marks.get((row, place), "") for row in range(len(sheet.texts))],
        )
        for place, column in enumerate(sheet.columns)
    ]
    lines = [
        r"\begin{table}[htbp]",
        rf"\caption{{{escaped(sheet.title)}}}",
        rf"\medskip\centering{size(columns)}",
        tabular(columns),
        r"\par\medskip\parbox{\linewidth}{\raggedright",
        *(
            (rf"$^\mathrm{{{mark}}}$~" if mark else "") + with_maths(text) + r"\par"
            for mark, text in sheet.notes
        ),
        "}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n\n"
