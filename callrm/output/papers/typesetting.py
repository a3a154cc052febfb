"""A reproduction in its paper's layout, as LaTeX or Markdown to paste."""

import re
import textwrap
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise
from string import ascii_lowercase

from tabulate import tabulate

from callrm.models.exhibits import capitalized
from callrm.models.protocol import Cell
from callrm.output.formats.cells import for_latex, for_markdown
from callrm.papers.checks import Check, Reproduction
from callrm.papers.layouts import Column

_PROSE = 45
"""A column of text that is longer than this many letters wraps."""
_SIZES = ((62, "small"), (70, "footnotesize"))
"""How many digits fit the narrowest standard page in each size, before `scriptsize`."""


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
        for check in (c for c in reproduction.checks if _differs(c) and c.column in places):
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

    def lengths(self, place: int) -> list[int]:
        return [len(row[place]) for row in self.texts]


def _differs(check: Check) -> bool:
    """Returns whether the printed figure differs, as a limit that matches by revenue does."""
    is_whole = isinstance(check.printed, int) and isinstance(check.computed, int)
    return check.status != "match" or (is_whole and check.printed != check.computed)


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
    flag = ", an unexplained MISMATCH" if check.status == "mismatch" else ""
    return f"{re.sub(r'[A-Z](?=[a-z])', lambda first: first[0].lower(), name)} {text}{flag}"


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

    def cell(row: int, place: int) -> str:
        text, letter = for_latex(sheet.texts[row][place]), sheet.marks.get((row, place))
        return re.sub("^-", "$-$", text) + (rf"\rlap{{$^\mathrm{{{letter}}}$}}" if letter else "")

    places = range(len(sheet.columns))
    widths = [max(sheet.lengths(place)) for place in places]
    kinds = [
        r"p{0.42\linewidth}" if width > _PROSE else "r" if column.form else "l"
        for column, width in zip(sheet.columns, widths, strict=True)
    ]
    headings = [
        textwrap.wrap(c.heading, max(min(w, 12), 5), break_long_words=False)
        for c, w in zip(sheet.columns, widths, strict=True)
    ]
    digits = sum(max(w, *map(len, h)) + 1 for w, h in zip(widths, headings, strict=True))
    size = next((name for most, name in _SIZES if digits <= most), "scriptsize")
    stacked = (
        rf"\shortstack[{kind[0].replace('p', 'l')}]{{"
        + r"\\".join(rf"\strut {for_latex(line)}" for line in heading)
        + "}"
        for kind, heading in zip(kinds, headings, strict=True)
    )
    lines = [
        r"\begin{table}[htbp]",
        rf"\caption{{{for_latex(sheet.title)}}}",
        rf"\medskip\centering\{size}\setlength{{\tabcolsep}}{{3.5pt}}",
        rf"\begin{{tabular}}{{{''.join(kinds)}}}",
        r"\hline",
        *_group_headings(sheet.columns),
        " & ".join(stacked) + r" \\",
        r"\hline",
        *(" & ".join(cell(i, j) for j in places) + r" \\" for i in range(len(sheet.texts))),
        r"\hline",
        r"\end{tabular}",
        r"\par\medskip\parbox{\linewidth}{\raggedright",
        *(
            (rf"$^\mathrm{{{mark}}}$~" if mark else "") + for_latex(text) + r"\par"
            for mark, text in sheet.notes
        ),
        "}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n\n"


def _group_headings(columns: Sequence[Column]) -> list[str]:
    if not any(column.group for column in columns):
        return []
    spans = [(group, len(list(same))) for group, same in groupby(c.group for c in columns)]
    cells = (rf"\multicolumn{{{count}}}{{c}}{{{for_latex(group)}}}" for group, count in spans)
    return [" & ".join(cells) + r" \\"]
