"""The cells and rows of a spreadsheet, whatever kind of file they came from."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from callrm.reading.dates import date_readings
from callrm.reading.numbers import readings


class Numeric(NamedTuple):
    """A number from a workbook, with the text that it shows as a label."""

    value: float
    text: str
    is_percent: bool = False
    """Whether the workbook shows it with a percent sign."""


class Unsaved(NamedTuple):
    """A formula whose result the workbook does not hold."""

    text: str


Cell = str | Numeric | Unsaved
Cells = list[Cell]

Recognizer = Callable[[str], bool]
"""A function that tells whether a text is the header of a known column."""


class Line(NamedTuple):
    """A row that is not empty."""

    number: int
    cells: Cells
    follows_gap: bool
    merged: tuple[range, ...] = ()
    """The columns that each cell merged across them covers."""
    digest: int = 0
    """A hash of all the row's cells, including those of columns that were not kept."""


def squashed(header: str) -> str:
    """Returns a header without its case, spaces and punctuation, or a unit in brackets."""
    bare = re.sub(r"\s*[(\[][^)\]]*[)\]]$", "", unicodedata.normalize("NFKC", header))
    return re.sub(r"[\W_]+", "", bare.casefold())


def cell_text(cell: Cell) -> str:
    """Returns what a cell shows, less any apostrophe that guards against a formula."""
    if not isinstance(cell, str):
        return cell.text
    return cell[1:] if cell.startswith(("'=", "'+", "'-", "'@")) else cell


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, Numeric)
    return cell.isdecimal() or bool(cell and readings(cell))


@lru_cache(maxsize=4096)
def is_date(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_number(cell) and bool(date_readings(cell))


def filled(cells: Cells) -> int:
    """Returns how many of the cells are not empty."""
    return len(cells) - cells.count("")


def is_title(cells: Cells) -> bool:
    """Returns whether a row holds one piece of text and nothing else."""
    return filled(cells) == 1 and not any(map(is_number, cells))
