"""Values rounded for reading, and text made safe for each format."""

import re
from collections.abc import Collection, Sequence

from callrm.models.protocol import Cell, Row
from callrm.output.formats.lines import one_line

_FRACTION = re.compile(
    "probability|participation|load_factor|spill$|share|^(result_)*(premium_|(trigger|down|up)$)"
)
_MARKDOWN = {"<": "&lt;", ">": "&gt;", "&": "&amp;"} | {s: "\\" + s for s in "\\`*_[]|~$"}


def readable(column: str, value: Cell, is_label: bool = False) -> str:
    """Returns a value as text: money with two decimals, a fraction with four, labels exact."""
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case str():
            return one_line(value)
        case _ if is_label or column == "seed":
            return f"{value:.12g}" if isinstance(value, float) else str(value)
        case int():
            return f"{value:,}"
    return f"{value:z,.{4 if _FRACTION.search(column) else 2}f}"


def readable_rows(
    rows: Sequence[Row], columns: Sequence[str], labels: Collection[str]
) -> list[list[str]]:
    return [[readable(name, row[name], name in labels) for name in columns] for row in rows]


def is_text(rows: Sequence[Row], column: str) -> bool:
    return any(isinstance(row[column], str | bool) for row in rows)


def for_spreadsheet(value: Cell) -> Cell:
    """Returns a value for a CSV file, with an apostrophe before text that looks like a formula."""
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value
    return str(value).lower() if isinstance(value, bool) else value


def for_workbook(text: str) -> str:
    """Returns text for a workbook, with what XML forbids, or mimics that, spelt as _xFFFF_."""
    forbidden = r"_(?=x[0-9A-Fa-f]{4}_)|[\ud800-\udfff\ufffe\uffff]"
    text = re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", text)
    return re.sub(forbidden, lambda sign: f"_x{ord(sign[0]):04X}_", text)


def for_markdown(text: str) -> str:
    # An underscore within a word means nothing to Markdown, so column names stay as they are.
    parts = re.split(r"(?<=[^\W_])_(?=[^\W_])", text)
    return "_".join(part.translate(str.maketrans(_MARKDOWN)) for part in parts)
