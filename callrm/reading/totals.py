"""Telling a row of totals from a row of data: by its label, and by whether it adds up."""

import math
import re
from collections import Counter, defaultdict
from functools import lru_cache
from itertools import accumulate, islice

from callrm.reading.cells import Cell, Cells, Line, Numeric, is_date, is_number, squashed
from callrm.reading.numbers import readings

_TOTAL = r"(grand|sub|sous)?-?tota(l|ls|le|al|ux)|gesamt(summe|ergebnis)?|(zwischen)?summe"
_ONLY_TOTAL = re.compile(rf"{_TOTAL}|\u5408\u8a08|\u5408\u8ba1|\u0438\u0442\u043e\u0433\u043e")
_SUGGESTS_TOTAL = re.compile(
    rf"\b({_ONLY_TOTAL.pattern}|sum|suma|somme|overall|ergebnis)\b|^all\b", re.IGNORECASE
)
_ENDS_IN_TOTAL = re.compile(rf"\b({_TOTAL})$", re.IGNORECASE)
_MOST_ECHOED = 20
_LABEL_WITHIN = 10
_AVERAGE = re.compile(r"\b(average|avg|mean|median)$", re.IGNORECASE)


class TotalsFinder:
    """Judges each row against the `rows` of data above it, a list that grows meanwhile."""

    def __init__(self, rows: list[Line], columns: list[int]) -> None:
        self._rows, self._columns, self._counted = rows, columns, 0
        self._sums: dict[tuple[int, str], float] = defaultdict(float)
        """The sum of the rows so far, by column and decimal mark."""
        self._starts: list[tuple[int, dict[tuple[int, str], float]]] = [(0, {})]
        """The rows and sums at the top and at recent totals: a subtotal counts from one of them."""
        self._names: dict[str, int] = {}
        """The labels of rows of data that sound like totals, each with its first line."""
        self._echoes: set[str] = set()
        """The labels whose first row sums a few rows above it, as a total would."""
        self.doubtful: list[int] = []
        """The lines that may be totals or averages, but are taken as data."""

    def has_numbers(self, row: Line) -> bool:
        return any(is_number(row.cells[column]) for column in self._columns)

    def is_total(self, line: Line, kept: list[int]) -> bool:
        """Returns whether a line is a row of totals, and remembers it if that is in doubt.

        The `line` is still whole; the rows above it have only the columns that are `kept`.
        """
        first_cells = islice(filter(None, line.cells), _LABEL_WITHIN)
        if not (labels := list(filter(None, map(_total_label, first_cells)))):
            return False
        if any(map(_is_list, line.cells)):
            return False
        if (first := self._names.get(labels[0])) is not None:
            # It has named a row that was no total, so it is a name like any other.
            self.doubtful = [number for number in self.doubtful if number != first]
            return False
        is_named = labels[0] == next(cell for cell in line.cells if cell and not is_number(cell))
        # A row may equal the one above it by chance, so that takes a label such as "A Total".
        cells = [line.cells[index] for index in kept]
        is_plain = bool(_ENDS_IN_TOTAL.search(labels[0]))
        matches = self._matches(cells, 1 if is_plain else 2)
        # Among many bookings for "All Inclusive", some number is bound to equal a sum.
        is_dated = any(is_date(cells[column]) for column in self._columns)
        if not is_plain and is_dated:
            matches = matches if len(matches) > 1 and all(matches) else []
        if any(matches) or (is_named and _ONLY_TOTAL.fullmatch(squashed(labels[0]))):
            self._starts[1:] = [*self._starts[1:][-20:], (len(self._rows), dict(self._sums))]
            return True
        if is_named:
            if labels[0] in self._echoes or (not is_dated and self._sums_last_rows(cells)):
                self._echoes.add(labels[0])
            else:
                self._names[labels[0]] = line.number
            self.doubtful.append(line.number)
        return False

    def take_last(self) -> Line | None:
        """Takes the last row out if it is a total without a telling label."""
        if len(self._rows) < 2 or self._counted == len(self._rows):
            return None
        if any(map(_is_list, self._rows[-1].cells)):
            return None
        last = self._rows.pop()
        first = next(filter(None, last.cells), "")
        label = first if isinstance(first, str) and not is_number(first) else ""
        matches = self._matches(last.cells, 2)
        adds_up = bool(matches) and all(matches)
        lacks_label = not label and not is_number(next(filter(None, self._rows[-1].cells), ""))
        if squashed(label) == "sum" or (adds_up and lacks_label):
            self.doubtful = [number for number in self.doubtful if number != last.number]
            return last
        if (adds_up and len(matches) + len(self._rows) > 3) or _AVERAGE.search(label):
            self.doubtful.append(last.number)
        self._rows.append(last)
        return None

    def _sums_last_rows(self, cells: Cells) -> bool:
        """Returns whether some cell is the sum of the last few rows of its column."""
        last = self._rows[: -_MOST_ECHOED - 1 : -1]
        return any(
            value and math.isclose(value, total, rel_tol=1e-4)
            for column in self._columns
            for mark, value in _values(cells[column]).items()
            for total in accumulate(_values(row.cells[column]).get(mark, 0) for row in last)
        )

    def _matches(self, cells: Cells, fewest: int) -> list[bool]:
        """Returns for each number but 0 whether it sums at least the `fewest` rows above it."""
        fresh = self._rows[self._counted :]
        for column in self._columns:
            for cell, count in Counter(line.cells[column] for line in fresh).items():
                for mark, value in _values(cell).items():
                    self._sums[column, mark] += count * value
        self._counted = len(self._rows)
        return [
            any(
                math.isclose(
                    value, self._sums[column, mark] - start.get((column, mark), 0), rel_tol=1e-4
                )
                for mark, value in values.items()
                for count, start in self._starts
                if len(self._rows) - count >= fewest
            )
            for column in self._columns
            if any((values := _values(cells[column])).values())
        ]


def is_total_header(header: str) -> bool:
    return bool(_total_label(header.replace("_", " ")) or _AVERAGE.search(header))


@lru_cache(maxsize=2**14)
def _total_label(cell: Cell) -> str:
    """Returns the cell's text if it sounds like the label of a total, or else ""."""
    return cell if isinstance(cell, str) and _SUGGESTS_TOTAL.search(cell) else ""


def _is_list(cell: Cell) -> bool:
    """Returns whether a cell holds a list, as the cases of `fit` do and no total does."""
    return isinstance(cell, str) and cell.startswith("[[")


def _values(cell: Cell) -> dict[str, float]:
    """Returns a cell's number under each decimal mark with which it is one."""
    if isinstance(cell, Numeric):
        return dict.fromkeys(".,", cell.value)
    return readings(cell) if isinstance(cell, str) else {}
