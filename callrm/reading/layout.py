"""Finding the tables among a sheet's titles, repeated headers, totals and notes.

Whatever is neither a title nor read as data gets a warning with its line.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, islice

from callrm.errors import Fault, InputError, listed, warn
from callrm.reading import limits
from callrm.reading.cells import (
    Cell,
    Cells,
    Line,
    Recognizer,
    cell_text,
    filled,
    is_date,
    is_number,
    is_title,
)
from callrm.reading.totals import TotalsFinder

HEADER_WITHIN = 50
DELIMITERS = ",;\t|"

_Remarks = dict[str, list[int]]
"""Line numbers, by the warning that they get."""
_TOTALS = "left out, as a row of totals"
_NOTES = "left out, as a note or a heading"
_DOUBTFUL = "read as data, though it may be a total or an average; remove it if so"
_STRAY = "left out, as it belongs to no table"


def best_header(lines: Sequence[Line], recognizes: Recognizer) -> tuple[tuple[int, int], int]:
    """Returns the best header's score (known cells, then filled cells) and its index."""

    def score(cells: Cells) -> tuple[int, int]:
        known = len(known_columns(cells, recognizes))
        # A row of data may hold a word that is also a header, such as "Cancelled".
        is_data = known == 1 and sum(map(is_number, cells[: limits.SHEET_COLUMNS])) > 1
        return 0 if is_data else known, filled(cells)

    scores = [score(line.cells) for line in lines[:HEADER_WITHIN]]
    best = max(scores, default=(0, 0))
    return best, scores.index(best) if scores else 0


def known_columns(cells: Cells, recognizes: Recognizer) -> list[int]:
    """Returns the positions of the cells that are known headers."""
    named = enumerate(cells[: limits.SHEET_COLUMNS])
    return [index for index, cell in named if cell and recognizes(cell_text(cell))]


def _pad_to(cells: Cells, width: int) -> Cells:
    """Pads the cells in place to `width`, or drops empty ones beyond it, and returns them."""
    while len(cells) > width and not cells[-1]:
        cells.pop()
    cells += [""] * (width - len(cells))
    return cells


class Block:
    """A header and the rows under it. In a `sparse` one, a row may hold nothing but its label.

    With `keeps` it has only those columns, the known, the unnamed, and the first, where labels are.
    """

    def __init__(
        self, header: Line, recognizes: Recognizer, sparse: bool, keeps: Recognizer | None = None
    ) -> None:
        self.header, self._recognizes, self._sparse = header, recognizes, sparse
        self.known = known_columns(_pad_to(header.cells, 0), recognizes)
        self.kept = [
            index
            for index, cell in enumerate(header.cells)
            if not (keeps and index and cell) or index in self.known or keeps(cell_text(cell))
        ]
        self._shared: dict[Cell, Cell] = {}
        """One copy of each value, as a long log repeats few."""
        self.rows: list[Line] = []
        self.remarks: _Remarks = defaultdict(list)
        self._totals = TotalsFinder(self.rows, [self.kept.index(index) for index in self.known])
        self._lone: list[Line] = []
        """Rows of one text, which are judged by what follows them."""
        self._after_totals: int | None = None
        self._is_spaced = True
        """Whether every row so far follows an empty one, which then sets nothing apart."""

    def has_numbers(self, cells: Cells) -> bool:
        return any(is_number(cells[index]) for index in self.known if index < len(cells))

    def is_ended_by(self, line: Line) -> bool:
        """Whether the line is a header, rather than a row with a label that looks like one."""
        if self.has_numbers(line.cells) or not (
            known := known_columns(line.cells, self._recognizes)
        ):
            return False
        if any(is_date(line.cells[index]) for index in self.known if index < len(line.cells)):
            return False
        if filled(line.cells) == 1:
            return line.follows_gap or filled(self.header.cells) == 1
        repeats = set(filter(None, line.cells)) & set(self.header.cells)
        return not any(map(is_number, line.cells)) and bool(
            len(known) > 1 or known[0] in self.known or line.follows_gap or repeats
        )

    def add(self, line: Line) -> None:
        """Takes the next line as a row of data, a total or a possible note."""
        cells = _pad_to(line.cells, len(self.header.cells))
        if self._totals.is_total(line, self.kept):
            self._settle()
            self.remarks[_TOTALS].append(line.number)
            self._after_totals = len(self.rows)
        elif is_title(cells) and filled(self.header.cells) > 1:
            self._lone.append(line)
        else:
            self._settle()
            self._is_spaced &= line.follows_gap
            for span in line.merged:
                for index in range(span.start + 1, min(span.stop, len(self.header.cells))):
                    cells[index] = cells[span.start] if self.header.cells[index] else ""
            self._keep(line)

    def _keep(self, line: Line) -> None:
        cells = line.cells
        kept = [cells[index] for index in self.kept] + cells[len(self.header.cells) :]
        kept = list(map(self._shared.setdefault, kept, kept))
        self.rows.append(Line(line.number, kept, line.follows_gap, digest=hash(tuple(cells))))

    def _is_apart(self, line: Line) -> bool:
        """Returns whether an empty row sets this line apart from the rows above it."""
        return line.follows_gap and not self._is_spaced

    def _settle(self, is_note: bool = False) -> None:
        """Takes each waiting row of one text as data or, if it looks like one, as a note."""
        for line in self._lone:
            is_note |= not self._sparse or self._is_apart(line)
            if is_note or self._after_totals == len(self.rows):
                self.remarks[_NOTES].append(line.number)
            else:
                self._keep(line)
        self._lone.clear()

    def meet_header(self) -> None:
        """Decides what the rows of one text just above a new header are.

        The last that follows a gap starts the header's title, which is dropped, and `_settle`
        judges those before it. If there is no title, all are notes.
        """
        apart = [index for index, line in enumerate(self._lone) if self._is_apart(line)]
        if apart:
            del self._lone[apart[-1] :]
        self._settle(is_note=not apart)

    def close(self) -> None:
        """Ends the block, and takes any footer or last total out of its rows."""
        self._settle()
        footer = self.rows[self._after_totals :] if self._after_totals else []
        if footer and not any(map(self._totals.has_numbers, footer)):
            self.remarks[_NOTES] += [line.number for line in footer]
            del self.rows[self._after_totals :]
        elif last := self._totals.take_last():
            self.remarks[_TOTALS].append(last.number)
        self.remarks[_DOUBTFUL] += self._totals.doubtful


def find_blocks(
    lines: Iterator[Line], name: str, recognizes: Recognizer, sparse: bool, keeps: Recognizer | None
) -> list[Block]:
    """Splits a sheet's lines into blocks, each a header with its rows, and warns of the rest.

    If no block has rows, the last header alone is returned. An empty sheet has no block.
    """
    head = list(islice(lines, HEADER_WITHIN))
    if not head:
        return []
    (known, _), top = best_header(head, recognizes)
    for line in head:
        if known < 2 and any(
            len(known_columns(cells, recognizes)) > 1 for cells in _unpacked(line)
        ):
            raise _packed_row(name, line)
    start = next((n for n in range(top) if _opens_table(head[n:top], recognizes)), top)
    remarks: _Remarks = defaultdict(list)
    remarks[_STRAY] += [line.number for line in head[:start] if not is_title(line.cells)]
    blocks = [Block(head[start], recognizes, sparse, keeps)]
    for line in chain(head[start + 1 :], lines):
        for cells in _unpacked(line):
            if len(cells) == len(blocks[-1].header.cells) > 2 and blocks[-1].has_numbers(cells):
                raise _packed_row(name, line)
        if line is not head[top] and not blocks[-1].is_ended_by(line):
            blocks[-1].add(line)
            continue
        blocks[-1].meet_header()
        if _pad_to(line.cells, 0) != blocks[-1].header.cells:
            blocks.append(Block(line, recognizes, sparse, keeps))
    for block in blocks:
        block.close()
        if not block.rows and len(blocks) > 1 and not is_title(block.header.cells):
            remarks[_STRAY].append(block.header.number)
        for text, numbers in block.remarks.items():
            remarks[text] += numbers
    for text, numbers in remarks.items():
        warn_of_lines(name, sorted(set(numbers)), text)
    return [block for block in blocks if block.rows] or blocks[-1:]


def _unpacked(line: Line) -> list[Cells]:
    """Returns the ways to split a line that has only one cell, at each usual separator."""
    if filled(line.cells) != 1:
        return []
    text = cell_text(next(filter(None, line.cells)))
    return [[cell.strip(' "') for cell in text.split(mark)] for mark in DELIMITERS if mark in text]


def _packed_row(name: str, line: Line) -> InputError:
    """Returns the error for a row whose cells were all saved into one."""
    message = (
        "the whole row is in one cell, as when a spreadsheet opens a file with another separator "
        "and saves it again; use the original export, or split the cells with Text to Columns"
    )
    return InputError(Fault(f"{name}:{line.number}", "", message, kind="unreadable"))


def _opens_table(lines: list[Line], recognizes: Recognizer) -> bool:
    """Whether the first of the lines above the best header is a lesser one, with data under it."""
    header, *rest = lines
    block = Block(header, recognizes, False)
    if any(map(is_number, header.cells)) or filled(header.cells) < 2:
        return False
    first = next((line for line in rest if not is_title(line.cells)), None)
    return first is not None and block.has_numbers(first.cells)


def warn_of_lines(name: str, numbers: Sequence[int], text: str) -> None:
    """Issues one warning for any number of lines, placed at the first."""
    if numbers:
        warn(f"{name}:{numbers[0]}: {text}{counted_lines(numbers)}")


def counted_lines(numbers: Sequence[int]) -> str:
    """Returns a remark such as " (2 lines: 4, 9)", or nothing for a single line."""
    return f" ({len(numbers):,} lines: {listed(numbers, 8)})" if len(numbers) > 1 else ""
