"""A history's columns as arrays. Each different cell is read once, and each fault is told once."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from callrm.errors import Cause, Fault, InputError, counted, kind_of, listed, routine, warn
from callrm.estimation.history.description import Described
from callrm.estimation.history.headers import find_layout, is_log, is_watched, recognizer
from callrm.estimation.history.zones import local_dates
from callrm.names import normalized
from callrm.probability import Flags, Floats, Integers
from callrm.reading.cells import Cell, Cells, Unsaved, cell_text
from callrm.reading.dates import UnclearOrderError, read_dates
from callrm.reading.layout import counted_lines, warn_of_lines
from callrm.reading.numbers import currencies
from callrm.reading.sheets import NumberReader, Table, read_tables, unsaved
from callrm.schema.distributions import MOST_DEMAND
from callrm.schema.values import LARGEST
from callrm.schema.wording import shown

_YES = ("yes", "y", "true", "t", "1", "1.0", "1,0", "1.00", "x", "ja", "oui", "si", "wahr", "vrai")
_NO = ("no", "n", "false", "f", "0", "0.0", "0,0", "0.00", "nein", "non", "falsch", "faux")
_BLANKS = ("", "-", "\u2013", "\u2014", "na", "n/a", "#n/a", "nan", "null", "none")
_NOTABLE_SHARE, _ROUTINE_SHARE = 0.01, 0.02
_COUNTS = ("capacity", "low_bookings", "high_bookings", "low_limit", "callable_bookings")
_WHOLE = (*_COUNTS, "nights", "seats", "lead")
_NUMBERS = (*_WHOLE, "fare", "low_fare", "high_fare", "recall_price", "premium")


class Labels(NamedTuple):
    """Each row's text, as its index among the different ones."""

    texts: list[str]
    codes: Integers


def looks(text: str) -> str:
    """Names that look the same, but for the kind of space or accent, are one."""
    return " ".join(normalized(text).split())


class Sheet:
    """The rows of all the blocks of a history, one after another."""

    def __init__(self, described: Described) -> None:
        self.described, self.name = described, str(described.sheet)
        tables = read_tables(described.sheet, recognizer(described), keeps=is_watched)
        self.is_log = is_log(tables[0], described)
        self._blocks = [(table, find_layout(table, described, self.is_log)) for table in tables]
        self.lines = np.array([row.number for table in tables for row in table.rows])
        self.faults: list[Fault] = []
        self.counts = np.ones(len(self.lines), dtype=bool)
        """The rows that still count. What is wrong with the others does not matter."""
        self._readers = [
            table.number_reader(index for name in _NUMBERS for index in layout.get(name, ()))
            for table, layout in self._blocks
        ]
        self._refused: dict[str, Flags] = {}
        for table in tables:
            if spilt := [row for row in table.rows if len(row.cells) > len(table.headers)]:
                rows = np.isin(self.lines, [row.number for row in spilt])
                self._reject(rows, table.faults(spilt[0], ())[0])
                self.counts &= ~rows

    def has(self, name: str) -> bool:
        return any(name in layout for _, layout in self._blocks)

    def header(self, name: str) -> str:
        """What the user calls a column."""
        return ", ".join(self.described.keys.columns.get(name) or [name])

    def taken(self) -> dict[str, list[str]]:
        """By name, the headers that were taken for a column, as the file spells them."""
        return {
            name: [table.headers[index] for index in indices]
            for table, layout in reversed(self._blocks)
            for name, indices in layout.items()
        }

    def refuse(self, rows: Flags, name: str, message: str, got: Floats | None = None) -> None:
        """One fault for all these rows, but for those that have one in this column already."""
        refused = self._refused.setdefault(name, np.zeros_like(self.counts))
        if (rows := rows & self.counts & ~refused).any():
            refused |= rows
            if got is not None:
                message += f", got {shown(float(got[rows][0]))}"
            self._reject(
                rows, Fault(f"{self.name}:{self.lines[rows][0]}", self.header(name), message)
            )

    def _reject(self, rows: Flags, fault: Fault) -> None:
        """A fault of most rows is one of the description, and skipping them would not mend it."""
        message, is_rare = (
            fault.message + counted_lines(self.lines[rows].tolist()),
            rows.mean() < 0.5,
        )
        if is_rare and self.described.keys.bad_rows == "skip":
            warn(f"{replace(fault, message=message)}; left out, because bad_rows is skip")
            self.counts &= ~rows
            return
        if is_rare:
            message += '; to leave such rows out, add "bad_rows: skip" or --set bad_rows=skip'
        self.faults.append(replace(fault, message=Cause(message, fault.kind)))

    def note(self, rows: Flags, text: str) -> None:
        warn_of_lines(self.name, self.lines[rows & self.counts].tolist(), text)

    def mention(self, rows: Flags, noun: str, what: str, always_routine: bool = False) -> None:
        """A few such rows are routine, and many are notable."""
        if not len(lines := self.lines[rows & self.counts]):
            return
        where = f"line {lines[0]}" if len(lines) == 1 else f"from line {lines[0]}"
        is_few = always_routine or len(lines) <= _ROUTINE_SHARE * self.counts.sum() + 1
        text = f"{counted(len(lines), noun)} {what} ({where})"
        warn(routine(text) if is_few else f"{self.name}: {text}")

    def leave_out(self, rows: Flags, why: str) -> None:
        self.note(rows, f"left out, because {why}")
        self.counts &= ~rows

    @contextmanager
    def counting(self, rows: Flags) -> Iterator[None]:
        """Meanwhile it is these rows that count."""
        usual, self.counts = self.counts, rows.copy()
        try:
            yield
        finally:
            self.counts = usual

    def check(self) -> None:
        if self.faults:
            raise InputError(*sorted(self.faults, key=Fault.position))

    def labels(self, name: str, part: int = 0) -> Labels:
        """A block without the column has empty ones."""
        cells: Cells = []
        for table, layout in self._blocks:
            index = layout[name][part] if name in layout else None
            cells += [""] * len(table.rows) if index is None else _column(table, index)
        different, codes = _factorized(cells)
        formulas = np.array([isinstance(cell, Unsaved) for cell in different])[codes]
        if formulas.any():
            self.refuse(formulas, name, unsaved(str(different[codes[formulas][0]])))
        return Labels([cell_text(cell) for cell in different], codes)

    def flags(self, name: str, yes: tuple[str, ...], no: tuple[str, ...], hint: str = "") -> Floats:
        """1, 0 or, where nothing is said, NaN. The column may have words of its own for each."""
        texts, codes = self.labels(name)
        meanings = dict.fromkeys(_BLANKS, math.nan) | dict.fromkeys((*_YES, *yes), 1.0)
        meanings |= dict.fromkeys((*_NO, *no), 0.0)
        words = (re.sub(r"(?<=\w)[-_ ]|\.$", "", normalize("NFKC", t).casefold()) for t in texts)
        values = np.array([meanings.get(word, -1.0) for word in words])[codes]
        self._refuse_texts(values < 0, name, f"must be yes or no{hint}", Labels(texts, codes))
        return values

    def numbers(self, name: str, least: float = -LARGEST, required: bool = False) -> Floats:
        """The sum of the columns that make it up; NaN where all are empty."""
        totals, start = np.full(len(self.lines), math.nan), 0
        for (table, layout), read in zip(self._blocks, self._readers, strict=True):
            rows = slice(start, start := start + len(table.rows))
            for index in layout.get(name, ()):
                values = np.full(len(self.lines), math.nan)
                values[rows] = self._numbers(name, table, read, index, rows)
                cause = f"must be at least {least:g}"
                if name in _WHOLE:
                    cause = "must be a whole number" + f" from {least:g}" * (least >= 0)
                    self.refuse(values % 1 > 0, name, cause, values)
                self.refuse(values < least, name, cause, values)
                most = MOST_DEMAND if name in _WHOLE else LARGEST
                self.refuse(values > most, name, f"must be at most {most:,}", values)
                totals = np.where(np.isnan(totals), values, totals + np.nan_to_num(values))
        if required:
            self.refuse(np.isnan(totals), name, "must be a number, but is empty or not available")
        return totals

    def _numbers(
        self, name: str, table: Table, read: NumberReader, index: int, rows: slice
    ) -> Floats:
        different, codes = _factorized(_column(table, index))
        values, causes = np.full(len(different), math.nan), dict[int, str]()
        for code, cell in enumerate(different):
            try:
                value = read([cell] * (index + 1), index, name in _WHOLE)
            except ValueError as error:
                causes[code] = error.args[0]
                continue
            if value is not None and math.isfinite(value):
                values[code] = value
            elif isinstance(cell, Unsaved):
                causes[code] = unsaved(cell)
            elif cell_text(cell).casefold() not in _BLANKS:
                causes[code] = f"must be a number, got {shown(cell_text(cell))}"
        if len(signs := currencies(different)) > 1:
            self.warn_of_currencies(name, signs)
        for kind in dict.fromkeys(map(kind_of, causes.values())):
            bad = np.zeros_like(self.counts)
            bad[rows] = np.isin(codes, [c for c in causes if kind_of(causes[c]) == kind])
            if (bad := bad & self.counts).any():
                self.refuse(bad, name, causes[codes[bad[rows]][0]])
        return values[codes]

    def warn_of_currencies(self, name: str, signs: list[str]) -> None:
        text = (
            f'{self.name}: "{self.header(name)}" has amounts in {listed(signs)}, which are all '
            "taken as one currency; convert them first, unless each flight has its own"
        )
        warn(text)

    def days(self, name: str = "date", required: bool = True) -> Integers:
        """The dates, as ordinals; 0 where there is none."""
        labels, order = self.labels(name), self.described.keys.date_order
        if len(self.described.keys.columns.get(name) or ()) == 3:
            labels = _joined(labels, self.labels(name, 1), self.labels(name, 2))
            order = "year_first"
        try:
            dates = read_dates(labels.texts, order)
        except UnclearOrderError as error:
            text, message = error.args
            line = self.lines[labels.codes == labels.texts.index(text)][0]
            advice = (
                f"{message}. To settle it, set date_order to day_first, month_first or year_first"
            )
            fault = Fault(f"{self.name}:{line}", self.header(name), Cause(advice, message.kind))
            raise InputError(*self.faults, fault) from None
        dates = local_dates(dates, self.taken()[name][0], self.described, warns=name == "date")
        days = np.array([dates[text].toordinal() if text in dates else 0 for text in labels.texts])
        how = f" with the {order.replace('_', ' ')}" if order else ""
        is_wrong = (days == 0) & [required or not is_blank(text) for text in labels.texts]
        self._refuse_texts(is_wrong[labels.codes], name, f"must be a date{how}", labels)
        return days[labels.codes]

    def _refuse_texts(self, rows: Flags, name: str, demand: str, labels: Labels) -> None:
        if (rows := rows & self.counts).any():
            got = labels.texts[labels.codes[rows][0]]
            self.refuse(rows, name, f"{demand}, got {shown(got or None)}")


def is_blank(text: str) -> bool:
    """Databases write a date of zeros for none."""
    return text.casefold() in (*_BLANKS, "nat") or not text.strip("0-/.: ")


def _column(table: Table, index: int) -> Cells:
    return [row.cells[index] for row in table.rows]


def _factorized(cells: Cells) -> tuple[list[Cell], Integers]:
    codes = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
    return list(codes), np.fromiter(map(codes.__getitem__, cells), int, len(cells))


def _joined(*parts: Labels) -> Labels:
    """Year, month and day as one text, without what a number's format has added to them."""
    sizes = [len(part.texts) for part in parts]
    keys = np.ravel_multi_index([part.codes for part in parts], sizes)
    different, codes = np.unique(keys, return_inverse=True)
    bare = [[re.sub(r"[.,]0{1,2}$|[.,' ]", "", text) for text in part.texts] for part in parts]
    texts = [
        "-".join(words[code] for words, code in zip(bare, each, strict=True))
        for each in zip(*np.unravel_index(different, sizes), strict=True)
    ]
    return Labels(texts, codes)
