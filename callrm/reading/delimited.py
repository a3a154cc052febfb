"""The rows of a CSV or TSV file."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from callrm.errors import Fault, InputError
from callrm.reading.cells import Cells, Line, Recognizer, is_number
from callrm.reading.layout import DELIMITERS, HEADER_WITHIN, best_header

_SAMPLE = 100_000


def best_delimiter(text: str, recognizes: Recognizer) -> str:
    """Returns the separator under which the text has the best row of headers."""

    def score(delimiter: str) -> tuple[int, int]:
        lines: list[Line] = []
        with suppress(InputError):
            for line in islice(read_lines(text[:_SAMPLE], delimiter, ""), HEADER_WITHIN):
                lines.append(line)
        return best_header(lines, recognizes)[0]

    return max(DELIMITERS, key=score)


def read_lines(text: str, delimiter: str, name: str) -> Iterator[Line]:
    """Yields the rows that are not empty, each with its line number."""
    raw: list[str] = []

    def feed() -> Iterator[str]:
        # A quote that is still open at the end runs into the extra line, and so shows itself.
        for line in chain((match[0] for match in re.finditer(r"[^\n]*\n|[^\n]+", text)), ["\n"]):
            raw.append(line)
            yield line

    number, follows_gap = 1, False
    try:
        for row in csv.reader(feed(), delimiter=delimiter, skipinitialspace=True):
            if len(raw) > 1 and _swallows(raw, delimiter, len(row)):
                raise _open_quote(name, number)
            cells: Cells = list(map(str.strip, row))
            if '="' in raw[0]:
                cells = [_unwrapped(cell.strip()) for cell in row]
            if has_cells := any(cells):
                yield Line(number, cells, follows_gap)
            number, follows_gap = number + len(raw), not has_cells
            raw.clear()
    except csv.Error:
        raise _open_quote(name, number) from None


def _open_quote(name: str, number: int) -> InputError:
    message = "a quote opens here, so the next lines would be read as one cell; close or remove it"
    return InputError(Fault(f"{name}:{number}", "", message, kind="unreadable"))


def _swallows(lines: list[str], delimiter: str, width: int) -> bool:
    """Whether a row of several lines comes from a stray quote, and not from a cell of text."""
    mark = re.escape(delimiter)
    cell = rf' *+(?:"(?:[^"]|"")*+" *|(?!")[^{mark}\n]*)'
    if not re.fullmatch(rf"{cell}(?:{mark}{cell})*\n?", "".join(lines)):
        return True
    # Two stray quotes make valid CSV, but each line between them is a row of data by itself.
    rows = [line.replace('"', "").strip().split(delimiter) for line in lines if line.strip()]
    is_listing = any(sign in lines[0] for sign in "[{")
    return (
        len(rows) > 1
        and not is_listing
        and all(len(row) >= max(width, 2) and any(map(is_number, row)) for row in rows)
    )


def _unwrapped(cell: str) -> str:
    """Returns the text inside ="007", a form that keeps a spreadsheet from dropping zeros."""
    return cell[2:-1] if len(cell) > 2 and cell.startswith('="') and cell.endswith('"') else cell
