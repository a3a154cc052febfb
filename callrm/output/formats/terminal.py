"""Results for a person at a terminal: a summary of one run, or a table of many that fits."""

import textwrap
from collections.abc import Collection, Iterable, Sequence
from functools import partial

from tabulate import tabulate

from callrm.errors import listed
from callrm.models.exhibits import Listing
from callrm.models.protocol import Row
from callrm.output.formats.cells import readable, readable_rows
from callrm.output.formats.lines import one_line
from callrm.output.formats.selection import Selection, completed
from callrm.output.formats.tables import tabulated

WIDTH = 100


def paragraphs(sentences: Iterable[str]) -> str:
    return "".join(textwrap.fill(one_line(text), WIDTH) + "\n" for text in sentences)


def listing(exhibit: Listing) -> str:
    """Returns a listing as a text table with its caption, leaving out empty columns."""
    filled = {heading: cells for heading, cells in exhibit.table.items() if any(cells)}
    columns = [[one_line(str(cell)) for cell in each] for each in filled.values()]
    headings = [textwrap.fill(heading.lower(), 9, break_long_words=False) for heading in filled]
    sides = ["left"] + ["right"] * (len(columns) - 1)
    table = tabulate(zip(*columns, strict=True), headings, disable_numparse=True, colalign=sides)
    return f"{table}\n{paragraphs([exhibit.caption])}"


def summary(
    row: Row, advice: Sequence[str], labels: Collection[str], chosen: Selection | None = None
) -> str:
    """Returns the advice on a single run, followed by each of its values on a line."""
    values = {
        one_line(heading): readable(name, row.get(name), name in labels)
        for name, heading in completed(chosen, [row]).items()
    }
    values = {name: text for name, text in values.items() if text or chosen}
    left, right = max(map(len, values)), min(max(map(len, values.values())), 20)
    lines = "".join(f"  {name:<{left}}  {text:>{right}}\n" for name, text in values.items())
    return f"{paragraphs(advice)}\n{lines}" if advice else lines


def matching(columns: Iterable[str], fields: Iterable[str], names: Iterable[str]) -> list[str]:
    """The columns that these fields of a result make: `limit` makes `limit_A` and `limit_B`."""
    present, suffixes = set(columns), ["", *(f"_{name}" for name in names)]
    return [f + suffix for f in fields for suffix in suffixes if f + suffix in present]


def fit_table(
    rows: Sequence[Row],
    labels: Sequence[str],
    wanted: Sequence[str],
    vital: Sequence[str] = (),
    remedy: str = "",
) -> str:
    """Returns a text table of the labels and as many `wanted` columns as fit the width.

    Those that say nothing go first, and the `vital` ones last.
    """
    wanted = [c for c in wanted if c not in labels and any(row[c] is not None for row in rows)]
    columns = [*labels, *wanted]
    texts = dict(zip(columns, zip(*readable_rows(rows, columns, labels), strict=True), strict=True))
    widths = {name: max(map(len, texts[name])) for name in columns}
    longest = max(*widths.values(), 16)

    def heading(name: str) -> list[str]:
        words = one_line(name).replace("_", " ")
        word = max(map(len, words.split()), default=1)
        return textwrap.wrap(words, min(max(widths[name], word), longest)) or [""]

    def total() -> int:
        # Tabulate pads each heading by two, and sets the columns two apart.
        return -2 + sum(
            max(min(widths[name], longest), max(map(len, heading(name))) + 2) + 2
            for name in columns
        )

    names = {text for name in columns for text in texts[name]}
    while total() > WIDTH and longest > 16 and _can_cut(names, longest - 1):
        longest -= 1
    spare = [name for name in reversed(wanted) if name not in vital]
    alike = [name for name in (*spare, *labels) if len(set(texts[name])) == 1 and len(rows) > 1]
    kept = [name for name in (*vital, *wanted) if name in wanted][:2]
    # Beyond a few, labels give way to results.
    kept += [name for name in labels[:3] if len(set(texts[name])) > 1]
    order = dict.fromkeys([*alike, *spare, *labels[:2:-1], *reversed(vital), *reversed(labels)])
    for name in order:
        if total() > WIDTH and name in columns and name not in kept:
            columns.remove(name)
    dropped = [
        f"{one_line(name)} (always {texts[name][0]})" if name in alike else one_line(name)
        for name in (*labels, *wanted)
        if name not in columns
    ]
    note = f"Not shown for want of room: {listed(dropped, 8)}. " if dropped else ""

    headings = ["\n".join(heading(name)) for name in columns]
    table = tabulated(rows, columns, labels, escape=partial(_cut, most=longest), headings=headings)
    return table + (paragraphs([note + remedy]) if note else "")


def _cut(text: str, most: int) -> str:
    """Shortens a text in the middle, as names tend to differ at their start or their end."""
    end = (most - 3) // 2
    return text if len(text) <= most else f"{text[: most - 3 - end]}...{text[-end:]}"


def _can_cut(texts: set[str], most: int) -> bool:
    return len({_cut(text, most) for text in texts}) == len(texts)
