"""Tables in LaTeX that need no package, and are set small enough for the page."""

import math
import re
import textwrap
import unicodedata
from collections.abc import Collection, Sequence
from itertools import accumulate, groupby, takewhile
from typing import NamedTuple

from callrm.models.protocol import Row
from callrm.output.formats import cells
from callrm.output.formats.headings import heading
from callrm.output.formats.lines import one_line
from callrm.output.formats.selection import Selection, completed

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_SYMBOLS = {
    "\N{GREATER-THAN OR EQUAL TO}": r"\geq",
    "\N{LESS-THAN OR EQUAL TO}": r"\leq",
    "\N{MINUS SIGN}": "-",
} | {
    unicodedata.lookup(
        f"GREEK {'SMALL' if name.islower() else 'CAPITAL'} LETTER {name.replace('mbda', 'mda')}"
    ): "\\" + name
    for name in _GREEK.split()
}
_IN_TEXT = str.maketrans(
    {
        **{sign: "\\" + sign for sign in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "[": "{[}",  # After the \\ that ends a row, [ and * would be read as its options.
        "]": "{]}",
        "*": "{*}",
        **{sign: f"${command}$" for sign, command in _SYMBOLS.items()},
    }
)
_IN_MATHS = str.maketrans({sign: f"{command} " for sign, command in _SYMBOLS.items()})
_MATHS = re.compile(r"((?<!\\)\$(?![\s)\]/,])(?:\\.|[^$\\])+(?<![\s(\[/])\$(?!\d)|\\\(.+?\\\))")
"""Maths is between dollars that hug it. Those of "Fare ($), cost ($)" and "$5-$9" are money."""
_PROSE = 45
"""A column of text that is longer than this many letters wraps."""
_SIZES = ((62, "small"), (70, "footnotesize"))
"""How many digits fit the narrowest standard page in each size, before `scriptsize`."""
_WIDEST = 80
"""How many digits fit it in `scriptsize`."""


class TableColumn(NamedTuple):
    """A column with its cells as plain text. Its heading may hold maths if it `is_typed`."""

    heading: str
    texts: Sequence[str]
    is_numeric: bool
    is_typed: bool = False
    group: str = ""
    """A heading that neighbours share."""
    marks: Sequence[str] = ()
    """For each cell, the letter of its footnote or nothing."""


def escaped(text: str) -> str:
    """Returns LaTeX that prints the text as it is."""
    return text.translate(_IN_TEXT)


def with_maths(text: str) -> str:
    """Returns LaTeX that prints the text as it is, except for the maths in it."""
    return "".join(
        re.sub(r"(?<!\\)([%&#])", r"\\\1", part).translate(_IN_MATHS)
        if is_maths
        else escaped(part.replace(r"\$", "$").replace(r"\%", "%"))
        for part, is_maths in _parts(text)
    )


def _parts(text: str) -> list[tuple[str, bool]]:
    """Returns the pieces of a text, each with whether it is maths whose braces are balanced."""

    def is_balanced(part: str) -> bool:
        steps = ({"{": 1, "}": -1}.get(sign, 0) for sign in re.sub(r"\\.", "", part))
        depths = list(accumulate(steps, initial=0))
        return min(depths) == depths[-1] == 0

    pieces = enumerate(_MATHS.split(text))
    return [(part, place % 2 == 1 and is_balanced(part)) for place, part in pieces]


def table(rows: Sequence[Row], labels: Collection[str], chosen: Selection | None) -> str:
    """Returns a `tabular` of the chosen columns, or else of all that are not empty.

    What is too wide for the page continues below, with the labels again.
    """
    columns = {
        name: TableColumn(
            one_line(title if title != name else heading(name)),
            _texts(rows, name, name in labels),
            not cells.is_text(rows, name),
            is_typed=title != name,
        )
        for name, title in completed(chosen, rows).items()
        if chosen or any(row[name] not in (None, "") for row in rows)
    }
    blocks = _blocks(columns, labels)
    text = "\\\\\n\\noalign{\\medskip}\n".join(map(tabular, blocks))
    if len(blocks) > 1:
        text = f"\\begin{{tabular}}{{@{{}}l@{{}}}}\n{text}\n\\end{{tabular}}"
    return f"{{{size(max(blocks, key=_digits))}\n{text}}}\n"


def _blocks(columns: dict[str, TableColumn], labels: Collection[str]) -> list[list[TableColumn]]:
    """Returns the columns in groups that fit the page. A standard error stays with its figure."""
    leading = [columns[name] for name in takewhile(labels.__contains__, columns)]
    units: list[list[TableColumn]] = []
    for name in list(columns)[len(leading) :]:
        if units and "_error" in name:
            units[-1].append(columns[name])
        else:
            units.append([columns[name]])

    def packed(most: int) -> list[list[TableColumn]]:
        blocks = [leading]
        for unit in units:
            if len(blocks[-1]) > len(leading) and _digits([*blocks[-1], *unit]) > most:
                blocks.append(leading)
            blocks[-1] = [*blocks[-1], *unit]
        return blocks

    # The narrowest width that needs no further block makes the blocks about equal.
    widest = packed(_WIDEST)
    tighter = map(packed, range(_WIDEST // 2, _WIDEST, 4)) if widest[1:] else ()
    return next((blocks for blocks in tighter if len(blocks) == len(widest)), widest)


def _texts(rows: Sequence[Row], column: str, is_label: bool) -> list[str]:
    """Returns a column's cells, with three digits even where all its numbers are below 1."""
    values = [row[column] for row in rows]
    largest = max((abs(value) for value in values if isinstance(value, float)), default=0.0)
    if is_label or not 1e-6 < largest < 1:
        return [cells.readable(column, value, is_label) for value in values]
    decimals = 2 - math.floor(math.log10(largest))
    return [f"{v:z.{decimals}f}" if isinstance(v, float) else cells.readable("", v) for v in values]


def size(columns: Sequence[TableColumn]) -> str:
    """Returns the commands that set the size of type and the gaps in which these columns fit."""
    name = next((name for most, name in _SIZES if _digits(columns) <= most), "scriptsize")
    return rf"\{name}\setlength{{\tabcolsep}}{{3.5pt}}"


def _digits(columns: Sequence[TableColumn]) -> int:
    """Returns about how many digits would be as wide as the table."""

    def printed(line: str) -> int:
        return len(re.sub(r"\\[a-zA-Z]+", "x", re.sub(r"[$^_{}]", "", line)))

    return sum(
        max([min(_width(each), _PROSE), *map(printed, _heading_lines(each))]) + 1
        for each in columns
    )


def _width(column: TableColumn) -> int:
    return max(map(len, column.texts), default=0)


def _heading_lines(column: TableColumn) -> list[str]:
    """Returns a heading in lines about as wide as its column. Maths is never broken."""
    parts = _parts(column.heading) if column.is_typed else [(column.heading, False)]
    text = "".join(part.replace(" ", "\0") if is_maths else part for part, is_maths in parts)
    width = max(min(_width(column), 12), 5)
    lines = textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=not column.is_typed)
    return [line.replace("\0", " ") for line in lines]


def tabular(columns: Sequence[TableColumn]) -> str:
    """Returns the `tabular` environment of these columns."""

    def stacked(column: TableColumn) -> str:
        lines = map(with_maths if column.is_typed else escaped, _heading_lines(column))
        text = r"\\".join(rf"\strut {line}" for line in lines)
        return rf"\shortstack[{'r' if column.is_numeric else 'l'}]{{{text}}}"

    def cell(column: TableColumn, row: int) -> str:
        text, letter = escaped(column.texts[row]), column.marks[row] if column.marks else ""
        text = re.sub("^-", "$-$", text) if column.is_numeric else text
        return text + (rf"\rlap{{$^\mathrm{{{letter}}}$}}" if letter else "")

    kinds = (
        r"p{0.42\linewidth}" if _width(each) > _PROSE else "r" if each.is_numeric else "l"
        for each in columns
    )
    rows = range(len(columns[0].texts))
    lines = [
        rf"\begin{{tabular}}{{{''.join(kinds)}}}",
        r"\hline",
        *_group_headings(columns),
        " & ".join(map(stacked, columns)) + r" \\",
        r"\hline",
        *(" & ".join(cell(column, row) for column in columns) + r" \\" for row in rows),
        r"\hline",
        r"\end{tabular}",
    ]
    return "\n".join(lines)


def _group_headings(columns: Sequence[TableColumn]) -> list[str]:
    if not any(column.group for column in columns):
        return []
    spans = [(group, len(list(same))) for group, same in groupby(c.group for c in columns)]
    texts = (rf"\multicolumn{{{count}}}{{c}}{{{escaped(group)}}}" for group, count in spans)
    return [" & ".join(texts) + r" \\"]
