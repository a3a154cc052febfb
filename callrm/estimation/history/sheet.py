"""A history's columns as arrays. Each different cell is read once, and each fault is told once."""

import math
import re
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from callrm.errors import Cause, InputError, as_cause
from callrm.estimation.history.described import Described
from callrm.estimation.history.headers import (
    ColumnPositions,
    find_layout,
    is_log,
    is_watched,
    recognizer,
    unused_headers,
)
from callrm.estimation.history.rows import Rows
from callrm.estimation.history.zones import local_dates, zone_doubts
from callrm.names import normalized
from callrm.probability import Flags, Floats, Integers
from callrm.reading.cells import Cell, Cells, Unsaved, cell_text
from callrm.reading.dates import UnclearOrderError, read_dates
from callrm.reading.sheets import NumberReader, Table, read_tables, unsaved
from callrm.reading.units import scale_of
from callrm.schema.distributions import MOST_DEMAND
from callrm.schema.values import LARGEST
from callrm.schema.wording import shown
from callrm.words import AIRLINE, HOTEL, Words

YES = ("yes", "y", "true", "t", "1", "1.0", "1,0", "1.00", "x", "ja", "oui", "si", "wahr", "vrai")
NO = ("no", "n", "false", "f", "0", "0.0", "0,0", "0.00", "nein", "non", "falsch", "faux")
_BLANKS = ("", "-", "\u2013", "\u2014", "na", "n/a", "#n/a", "nan", "null", "none")
_NO_DATE = re.compile(
    r"((0001|1753|1899|1900|9999)-\d\d-\d\d|\d\d?[./]\d\d?[./](0001|1753|1899|1900|9999))([ T].*)?"
)
_COUNTS = ("capacity", "low_bookings", "high_bookings", "low_limit", "callable_bookings")
_WHOLE = (*_COUNTS, "nights", "seats", "lead")
_MONEY = ("fare", "low_fare", "high_fare", "recall_price")
_HOTEL_HEADER = re.compile(r"night|room|check.?in|hotel|property|stay", re.IGNORECASE)
_NUMBERS = (*_WHOLE, *_MONEY, "premium")


class Labels(NamedTuple):
    """Each row's text, as its index among the different ones."""

    texts: list[str]
    codes: Integers


def plain_name(text: str) -> str:
    """Returns a name with one kind of space and accent, so that lookalikes are equal."""
    return " ".join(normalized(text).split())


def plain_word(text: str) -> str:
    """Returns a status or a flag without its case, spaces and hyphens."""
    return re.sub(r"(?<=\w)[-_ ]|\.$", "", normalize("NFKC", text).casefold())


class Needs(NamedTuple):
    """What an estimator needs of a log, beyond the seats that were sold for each date."""

    stays: bool = False
    """Whether each booking is a whole stay in rooms, even if no column gives its length."""
    booking_dates: bool = False
    """Whether it uses the day on which each booking was made, and the bookings on hand."""
    cancellations: bool = False
    """Whether it uses the cancelled bookings and their dates."""


SALES_ONLY = Needs()


class Sheet(Rows):
    """The rows of a history, with its columns by callrm's names."""

    def __init__(self, described: Described, needs: Needs = SALES_ONLY) -> None:
        tables = read_tables(described.sheet, recognizer(described), keeps=is_watched)
        super().__init__(described, tables)
        self.needs = needs
        self.is_log = is_log(tables[0], described, needs.stays)
        self._blocks = [(table, find_layout(table, described, self.is_log)) for table in tables]
        self.unused = unused_headers(*self._blocks[0])
        self.has_stays = self.has("nights") or self.has("checkout")
        self.words = self._choose_words()
        self.digests = np.array([row.digest for table in tables for row in table.rows])
        """A number for each row, which it shares only with identical rows."""
        self._readers = [self._number_reader(table, layout) for table, layout in self._blocks]
        self._refused: dict[str, Flags] = {}
        self._labels: dict[tuple[str, int], tuple[list[Cell], Integers]] = {}
        spilt = [(t, row) for t in tables for row in t.rows if len(row.cells) > len(t.headers)]
        if spilt:
            rows = np.array([len(row.cells) > len(t.headers) for t in tables for row in t.rows])
            fault = spilt[0][0].faults(spilt[0][1], ())[0]
            self.reject(rows, "", Cause(fault.message, fault.kind))
            self.counts &= ~rows

    def _choose_words(self) -> Words:
        """Returns the nouns that the description asks for, or that the headers suggest."""
        if stated := "hotel" if self.needs.stays else self.described.keys.words:
            return HOTEL if stated == "hotel" else AIRLINE
        headers = (h for name in ("date", "seats", "flight") for h in self.taken().get(name, ()))
        return HOTEL if self.has_stays or any(map(_HOTEL_HEADER.search, headers)) else AIRLINE

    def _number_reader(self, table: Table, layout: ColumnPositions) -> NumberReader:
        """Returns a reader of a table's numbers, and records a doubt about any unclear unit."""
        keys, units = self.described.keys, {}
        for index in (index for name in _MONEY for index in layout.get(name, ())):
            if keys.fare_scale:
                units[index] = keys.fare_scale
            elif scale_of(header := table.headers[index]) is None:
                units[index], answer = 1, self.described.answer
                self.doubt(
                    header,
                    "its unit may not be that of your other figures",
                    answer("it is a hundredth of theirs", "fare_scale", 0.01),
                    answer("it is the same", "fare_scale", 1),
                )
        columns = (index for name in _NUMBERS for index in layout.get(name, ()))
        return table.number_reader(columns, keys.decimal_mark, units)

    def has(self, name: str) -> bool:
        return any(name in layout for _, layout in self._blocks)

    def header(self, name: str) -> str:
        """Returns what the description calls a column, for a message."""
        return ", ".join(self.described.keys.columns.get(name) or [name])

    def taken(self) -> dict[str, list[str]]:
        """Returns the headers that were taken for each column, as the file spells them."""
        return {
            name: [table.headers[index] for index in indices]
            for table, layout in reversed(self._blocks)
            for name, indices in layout.items()
        }

    def refuse(self, rows: Flags, name: str, cause: str | Cause, got: Floats | None = None) -> None:
        """Records one fault for these rows, less those that have one in this column already."""
        refused = self._refused.setdefault(name, np.zeros_like(self.counts))
        if (rows := rows & self.counts & ~refused).any():
            refused |= rows
            if got is not None:
                cause = f"{cause}, got {shown(float(got[rows][0]))}"
            self.reject(rows, self.header(name), cause)

    def labels(self, name: str, part: int = 0) -> Labels:
        """Returns a column's texts. They are empty in a table that lacks the column."""
        if not self.has(name):
            return Labels([""], np.zeros(len(self.lines), int))
        if (name, part) not in self._labels:
            cells: Cells = []
            for table, layout in self._blocks:
                index = layout[name][part] if name in layout else None
                cells += [""] * len(table.rows) if index is None else _column(table, index)
            self._labels[name, part] = _factorized(cells)
        different, codes = self._labels[name, part]
        formulas = np.array([isinstance(cell, Unsaved) for cell in different])[codes]
        if formulas.any() and not name.startswith("like."):
            self.refuse(formulas, name, unsaved(cell_text(different[codes[formulas][0]])))
        return Labels([cell_text(cell) for cell in different], codes)

    def values(self, name: str, rows: Flags) -> list[str]:
        """Returns a column's different texts, commonest first, in those `rows` that still count."""
        texts, codes = self.labels(name)
        counts = np.bincount(codes[rows & self.counts])
        found = (texts[code] for code in np.argsort(-counts, kind="stable") if counts[code])
        return [text for text in dict.fromkeys(found) if text]

    def flags(self, name: str, yes: tuple[str, ...], no: tuple[str, ...]) -> Floats:
        """Returns 1, 0 or, where nothing is said, NaN. The column may have words of its own."""
        labels = texts, codes = self.labels(name)
        meanings = dict.fromkeys(_BLANKS, math.nan) | dict.fromkeys((*YES, *yes), 1.0)
        meanings |= dict.fromkeys((*NO, *no), 0.0)
        values = np.array([meanings.get(plain_word(text), -1.0) for text in texts])[codes]
        self._refuse_texts(values < 0, name, "must be yes or no", labels)
        return values

    def numbers(self, name: str, least: float = -LARGEST, required: bool = False) -> Floats:
        """Returns a column's numbers: the sum of its headers' cells, or NaN if all are empty."""
        totals, start = np.full(len(self.lines), math.nan), 0
        for (table, layout), read in zip(self._blocks, self._readers, strict=True):
            rows = slice(start, start := start + len(table.rows))
            for index in layout.get(name, ()):
                values = np.full(len(self.lines), math.nan)
                values[rows] = self._numbers(name, table, read, index, rows)
                cause = f"must be at least {least:g}"
                if name in _WHOLE:
                    bound = f" from {least:g}" if least >= 0 else ""
                    cause = f"must be a whole number{bound}"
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
        """Returns the numbers under one header of one table, and refuses cells that are none."""
        different, codes = _factorized(_column(table, index))
        values, causes = np.full(len(different), math.nan), dict[int, Cause]()
        for code, cell in enumerate(different):
            try:
                value = read([cell] * (index + 1), index, name in _WHOLE)
            except ValueError as error:
                causes[code] = as_cause(error.args[0])
                continue
            if value is not None and math.isfinite(value):
                values[code] = value
            elif isinstance(cell, Unsaved):
                causes[code] = unsaved(cell.text)
            elif cell_text(cell).casefold() not in _BLANKS:
                causes[code] = Cause(f"must be a number, got {shown(cell_text(cell))}")
        for kind in dict.fromkeys(cause.kind for cause in causes.values()):
            bad = np.zeros_like(self.counts)
            bad[rows] = np.isin(codes, [c for c in causes if causes[c].kind == kind])
            if not (bad := bad & self.counts).any():
                continue
            cause = causes[codes[bad[rows]][0]]
            if kind == "ambiguous":
                self._doubt_decimal_mark(bad, name, cause.message)
            else:
                self.refuse(bad, name, cause)
        return values[codes]

    def _doubt_decimal_mark(self, rows: Flags, name: str, cause: str) -> None:
        answers = (
            self.described.answer(f"the decimal mark is a {word}", "decimal_mark", mark)
            for word, mark in (("point", "."), ("comma", ","))
        )
        self.doubt(self.header(name), cause.partition(";")[0], *answers, at=rows)
        raise InputError()

    def days(self, name: str = "date", required: bool = True) -> Integers:
        """Returns the dates, as ordinals; 0 where there is none."""
        labels, order = self.labels(name), self.described.keys.date_order
        if len(self.described.keys.columns.get(name) or ()) == 3:
            labels = _joined(labels, self.labels(name, 1), self.labels(name, 2))
            order = "year_first"
        try:
            dates = read_dates(labels.texts, order)
        except UnclearOrderError as error:
            text, message = error.args
            answers = (
                self.described.answer(f"the {part} comes first", "date_order", f"{part}_first")
                for part in ("day", "month", "year")
            )
            rows = labels.codes == labels.texts.index(text)
            self.doubt(self.header(name), message, *answers, at=rows & (rows.cumsum() == 1))
            raise InputError() from None
        header = self.taken()[name][0]
        if name == "date":
            self.faults += zone_doubts(dates, header, self.described)
        dates = local_dates(dates, header, self.described.keys.timezone)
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
    """Returns whether a cell says nothing. Databases write zeros, or an extreme date, for none."""
    is_empty = text.casefold() in (*_BLANKS, "nat") or not text.strip("0-/.: ")
    return is_empty or bool(_NO_DATE.fullmatch(text))


def _column(table: Table, index: int) -> Cells:
    return [row.cells[index] for row in table.rows]


def _factorized(cells: Cells) -> tuple[list[Cell], Integers]:
    codes = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
    return list(codes), np.fromiter(map(codes.__getitem__, cells), int, len(cells))


def _joined(*parts: Labels) -> Labels:
    """Returns year, month and day as one text, without what a number's format added."""
    sizes = [len(part.texts) for part in parts]
    keys = np.ravel_multi_index([part.codes for part in parts], sizes)
    different, codes = np.unique(keys, return_inverse=True)
    bare = [[re.sub(r"[.,]0{1,2}$|[.,' ]", "", text) for text in part.texts] for part in parts]
    texts = [
        "-".join(words[code] for words, code in zip(bare, each, strict=True))
        for each in zip(*np.unravel_index(different, sizes), strict=True)
    ]
    return Labels(texts, codes)
