"""Which rows of a history count, and what must be said about them: faults, doubts and notes.

A doubt arises where the file can be read in several ways, and does not show which is meant. It
stops the command, together with every other fault and doubt, unless it is too small to matter.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from callrm.errors import Answer, Cause, Fault, InputError, RoutineNote, counted, warn
from callrm.estimation.history.described import Described
from callrm.probability import Flags
from callrm.reading.layout import counted_lines
from callrm.reading.sheets import Table

_SLIGHT_SHARE = 0.005
"""A doubt about past rows that hold no more of the seats than this cannot change a decision."""
_ROUTINE_SHARE = 0.02
_FEW_BAD_ROWS, _FEW_BAD_SHARE = 3, 0.05
"""The number, or else the share, of rows that `bad_rows: skip` may leave out."""


class _Doubt(NamedTuple):
    rows: Flags
    fault: Fault
    meanwhile: str


class Rows:
    """The rows of all the tables of a history, one after another."""

    def __init__(self, described: Described, tables: list[Table]) -> None:
        self.described, self.name = described, str(described.sheet)
        self.lines = np.array([row.number for table in tables for row in table.rows])
        self.faults: list[Fault] = []
        self.counts = np.ones(len(self.lines), dtype=bool)
        """The rows that still count. What is wrong with the others does not matter."""
        self.weights = np.ones(len(self.lines))
        """Each row's seats times its nights, once they are known."""
        self.is_on_hand = np.zeros_like(self.counts)
        """The rows on which today's decisions rest directly."""
        self._tables = tables
        self._table_ends = np.cumsum([len(table.rows) for table in tables])
        self._rejected = np.zeros_like(self.counts)
        self._doubts: list[_Doubt] = []

    def source(self, row: int) -> str:
        """Returns the name of the row's file, with its worksheet if several are read."""
        return self._tables[np.searchsorted(self._table_ends, row, side="right")].name

    def place(self, rows: Flags) -> str:
        """Returns the file and line of the first of these rows."""
        return f"{self.source(first := int(rows.argmax()))}:{self.lines[first]}"

    def line_names(self) -> list[str]:
        """Returns each row's line in words, with its worksheet if several are read."""
        titles = [table.name.removeprefix(self.name).removeprefix("#") for table in self._tables]
        return [
            f"{title} line {row.number}".lstrip()
            for title, table in zip(titles, self._tables, strict=True)
            for row in table.rows
        ]

    def _lines(self, rows: Flags) -> str:
        return counted_lines(self.lines[rows].tolist())

    def reject(self, rows: Flags, key: str, cause: str | Cause) -> None:
        """Reports rows that cannot be read, or leaves them out if the description says so."""
        fault = Fault.of(self.place(rows), key, cause)
        text, rule = fault.message + self._lines(rows), self.described.keys.bad_rows
        is_few = rows.sum() <= max(_FEW_BAD_ROWS, _FEW_BAD_SHARE * len(rows))
        needed = "skip" if is_few else "skip_many"
        # A fault of most rows is one of the description, and skipping them would not mend it.
        if rows.mean() < 0.5:
            if rule in (needed, "skip_many"):
                warn(f"{replace(fault, message=text)}; left out, because bad_rows is {rule}")
                self.counts &= ~rows
                return
            text += f'; to leave such rows out, add "bad_rows: {needed}" or --set bad_rows={needed}'
        self._rejected |= rows
        self.faults.append(replace(fault, message=text))

    def pass_over_rejected(self) -> None:
        """Goes on without the rejected rows, to find the doubts too, unless too few are left."""
        if self._rejected.mean() >= 0.5:
            raise InputError()
        self.counts &= ~self._rejected

    def doubt(self, key: str, evidence: str, *answers: Answer, at: Flags | None = None) -> None:
        """Records a doubt about the whole file, whose evidence may be `at` some of its rows."""
        place, lines = (self.name, "") if at is None else (self.place(at), self._lines(at))
        self.faults.append(Fault(place, key, evidence + lines, answers))

    def doubt_rows(
        self, rows: Flags, key: str, evidence: str, *answers: Answer, meanwhile: str
    ) -> None:
        """Records a doubt about some rows. A slight one only warns of what is done `meanwhile`."""
        if rows.any():
            fault = Fault(self.place(rows), key, evidence + self._lines(rows), answers)
            self._doubts.append(_Doubt(rows.copy(), fault, meanwhile))

    @property
    def is_in_doubt(self) -> bool:
        return bool(self.faults) or not all(self._is_slight(each.rows) for each in self._doubts)

    def _is_slight(self, rows: Flags) -> bool:
        """Returns whether these rows hold too few seats, and none on hand, to change a decision."""
        most = _SLIGHT_SHARE * self.weights[self.counts].sum()
        return bool(self.weights[rows].sum() <= most and not self.is_on_hand[rows].any())

    @contextmanager
    def checked(self) -> Iterator[None]:
        """Raises all faults and doubts at its end, or once a fault keeps the work from going on."""
        try:
            yield
        except InputError as error:
            self.faults += error.faults
        for rows, fault, meanwhile in self._doubts:
            if self._is_slight(rows):
                warn(f"{replace(fault, answers=())}; {meanwhile}")
            else:
                self.faults.append(fault)
        if self.faults:
            # The capacity comes last, since most other doubts can explain too many bookings.
            plain = sorted((each for each in self.faults if not each.answers), key=Fault.position)
            doubts = sorted(
                (e for e in self.faults if e.answers), key=lambda e: e.key == "capacity"
            )
            raise InputError(*plain, *doubts)

    def note(self, rows: Flags, text: str) -> None:
        """Warns of these rows, at the first of them."""
        if (rows := rows & self.counts).any():
            warn(f"{self.place(rows)}: {text}{self._lines(rows)}")

    def mention(self, rows: Flags, noun: str, what: str, always_routine: bool = False) -> None:
        """Counts these rows in a routine note, or in a warning of their own if they are many."""
        if not len(lines := self.lines[rows & self.counts]):
            return
        where = f"line {lines[0]}" if len(lines) == 1 else f"from line {lines[0]}"
        is_few = always_routine or len(lines) <= _ROUTINE_SHARE * self.counts.sum() + 1
        text = f"{counted(len(lines), noun)} {what} ({where})"
        warn(RoutineNote(text) if is_few else f"{self.name}: {text}")

    def leave_out(self, rows: Flags, why: str) -> None:
        self.note(rows, f"left out, because {why}")
        self.counts &= ~rows

    @contextmanager
    def counting(self, rows: Flags) -> Iterator[None]:
        """Makes these the rows that count, until the block ends."""
        usual, self.counts = self.counts, rows.copy()
        try:
            yield
        finally:
            self.counts = usual
