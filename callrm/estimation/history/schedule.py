"""What both kinds of history say of each row: its flight, its date and its seats."""

import re
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import TypeVar

import numpy as np

from callrm.errors import (
    Cause,
    Fault,
    InputError,
    Notice,
    RoutineNote,
    listed,
    missing,
    nearest,
    too_large,
    warn,
)
from callrm.estimation.history.description import EVERY_FLIGHT
from callrm.estimation.history.records import row_codes
from callrm.estimation.history.sheet import Sheet, plain_name
from callrm.models.callable.problem import MOST_SEATS
from callrm.probability import Floats, Integers
from callrm.words import Words

_Value = TypeVar("_Value")
_CLOCK = re.compile(r"\d{1,2}:\d{2}(?: ?[ap]m)?", re.IGNORECASE)
_SHARING_A_TIME = 3


def about_flights(names: Sequence[str | None], notice: Notice, words: Words) -> Notice:
    """Returns a warning with the names of the flights that it concerns, if they have names."""
    if names[0] is None:
        return notice
    if isinstance(notice, RoutineNote):
        return RoutineNote(f"{notice.text} ({listed(names, 3)})")
    return f"{words.service} {listed(names)}: {notice}"


def warn_of_flights(names: Sequence[str | None], notice: Notice, words: Words) -> None:
    if names:
        warn(about_flights(names, notice, words))


def folded(name: str | None) -> str:
    """Returns a flight's name without differences of case, or of the kind of space or accent."""
    return plain_name(name or "").casefold()


def for_flight(given: Mapping[str, _Value] | None, name: str | None) -> _Value | None:
    """Returns a flight's value of a key that is given by flight or for all, or else None."""
    by_name = {folded(key): value for key, value in (given or {}).items()}
    return by_name.get(folded(name), by_name.get(EVERY_FLIGHT))


class Schedule:
    """The flight, date, capacity and low-fare limit of each row of a history."""

    def __init__(self, sheet: Sheet, dated: bool) -> None:
        self._sheet, self._dated, self._words = sheet, dated, sheet.words
        self.names, self.codes = self._flight_names()
        if sheet.has("flight") and "" in self.names:
            message = f"is empty; name the {self._words.service}, or remove the row"
            sheet.refuse(self.codes == self.names.index(""), "flight", message)
        self.days = sheet.days() if dated else np.zeros_like(self.codes)
        if sheet.is_log and not (sheet.has_stays or sheet.needs.stays):
            self._tell_times_apart()
        self.is_late = np.zeros_like(sheet.counts)
        """Whether each row lies after the description's `until`."""
        if until := sheet.described.keys.until:
            self.is_late = self.days > date.fromisoformat(until).toordinal()
            sheet.mention(self.is_late, "row", f"after {until} left out", always_routine=True)
            sheet.counts &= ~self.is_late
        if rooms := sheet.described.keys.rooms:
            self.capacity = np.full(len(self.days), float(sum(e.count for e in rooms.values())))
        else:
            # A log with room types is stopped later, with a draft of their counts.
            self.capacity = self._seats("capacity", required=not sheet.has("room_type"))
        self.low_limit = self._seats("low_limit", required=False)
        for key in ("closed", "open", "holidays"):
            self._check_strays(key, getattr(sheet.described.keys, key) or {})

    def _flight_names(self) -> tuple[list[str], Integers]:
        """Returns the flights in their commonest spellings, and each row's index among them."""
        texts, codes = self._sheet.labels("flight")
        counts, spellings = np.bincount(codes, self._sheet.counts), dict[str, dict[str, float]]()
        for text, count in zip(map(plain_name, texts), counts.tolist(), strict=True):
            own = spellings.setdefault(folded(text), {})
            own[text] = own.get(text, 0) + count
        names = [max(own, key=own.__getitem__) for own in spellings.values()]
        for name, own in zip(names, spellings.values(), strict=True):
            if others := [f'"{text}"' for text in own if text != name and own[text]]:
                fact = f'{listed(others)} differs from "{name}" only in case'
                warn(f"{fact}, so is the same {self._words.service}")
        numbers = {key: number for number, key in enumerate(spellings)}
        return names, np.array([numbers[folded(text)] for text in texts])[codes]

    def _tell_times_apart(self) -> None:
        """Makes a flight of each time of day, if the description says so, or finds that doubt.

        Times that many bookings share are those of departures, and not of sales or arrivals.
        """
        words = self._words
        sheet, (texts, codes) = self._sheet, self._sheet.labels("date")
        clocks = [found[0] if (found := _CLOCK.search(text)) else "" for text in texts]
        if sheet.described.keys.by_time is False or not any(clocks):
            return
        times, numbers = np.unique(clocks, return_inverse=True)
        timed = self.codes * len(times) + numbers[codes]
        if sheet.described.keys.by_time:
            pairs, self.codes = np.unique(timed, return_inverse=True)
            names = zip(*np.divmod(pairs, len(times)), strict=True)
            self.names = [f"{self.names[flight]} {times[time]}".strip() for flight, time in names]
            return
        days, departures = (
            len(np.unique(row_codes(each, self.days)[sheet.counts])) for each in (self.codes, timed)
        )
        if 1.2 * days < departures <= sheet.counts.sum() / _SHARING_A_TIME:
            sheet.doubt(
                sheet.header("date"),
                f"many bookings share each of several times a day: {listed(times.tolist(), 3)}",
                sheet.described.answer(
                    f"each time is a {words.departure} of its own", "by_time", True
                ),
                sheet.described.answer(
                    f"a day's bookings share its {words.seat}s", "by_time", False
                ),
            )

    def _check_strays(self, key: str, given: Mapping[str, object]) -> None:
        """Finds the names under a key that are no flight. One that resembles one is a fault."""
        known, described = {EVERY_FLIGHT, *map(folded, self.names)}, self._sheet.described
        unlisted = [name for name in self.names if folded(name) not in map(folded, given)]
        for name in given:
            if folded(name) in known:
                continue
            text = f'the history has no {self._words.service} "{name}"'
            if guess := nearest(name, unlisted):
                message = Cause(f'{text}; did you mean "{guess}"? If not, remove it', "unknown")
                self._sheet.faults.append(described.fault((key, name), message))
            else:
                warn(str(described.fault((key,), text)))

    def _seats(self, key: str, required: bool) -> Floats:
        """Returns each row's `key`, such as capacity, from its column or else the description."""
        sheet, described = self._sheet, self._sheet.described
        given = getattr(described.keys, key)
        message = too_large(f"must be at most {MOST_SEATS:,}, the most that a scenario can have")
        if given is None and required and not sheet.has(key):
            raise InputError(
                described.lacks(key, f"such a column, or the number of {self._words.seat}s")
            )
        if sheet.has(key) or given is None:
            seats = sheet.numbers(key, int(required), required and sheet.has(key))
            sheet.refuse((seats > MOST_SEATS) & required, key, message)
            if given is not None and (seats != self._stated(given))[sheet.counts].any():
                header = sheet.taken()[key][0]
                sheet.doubt(
                    header,
                    f"differs from the {key} of the description",
                    described.answer("the column is right", key, None),
                    described.answer("the description is right", f"columns.{key}", None),
                )
            return seats
        if isinstance(given, dict):
            self._check_names(key, given, required)
        if required and (self._stated(given) > MOST_SEATS).any():
            raise InputError(described.fault((key,), message))
        return self._stated(given)

    def _stated(self, given: int | dict[str, int]) -> Floats:
        """Returns each row's number, from a key that gives one for all flights or for each."""
        by_name = given if isinstance(given, dict) else {EVERY_FLIGHT: given}
        return np.array([for_flight(by_name, name) for name in self.names], float)[self.codes]

    def _check_names(self, key: str, given: dict[str, int], required: bool) -> None:
        """Raises a fault unless a key that is given by flight fits the history's flights."""
        words = self._words
        sheet, described = self._sheet, self._sheet.described
        absent = [name for name, _ in self.flights() if for_flight(given, name) is None]
        if not sheet.has("flight"):
            message = (
                f"names {words.services}, but the history has no flight column; set columns.flight"
            )
            raise InputError(described.fault((key,), message))
        if required and any(absent):
            known = set(map(folded, self.names))
            guess = nearest(absent[0] or "", [name for name in given if folded(name) not in known])
            remedy = f"give one for {listed(absent)}" + (
                f'; is "{guess}" misspelt?' if guess else ""
            )
            raise InputError(described.fault((key,), missing(remedy)))
        self._check_strays(key, given)

    def flights(self) -> Iterator[tuple[str | None, Integers]]:
        """Yields each flight with its rows that count, in order of date."""
        rows = np.flatnonzero(self._sheet.counts)
        if not len(rows):
            fault = Fault(self._sheet.name, "", "has no usable row left")
            raise InputError(*self._sheet.faults or [fault])
        rows = rows[np.lexsort((self.days[rows], self.codes[rows]))]
        for part in np.split(rows, np.flatnonzero(np.diff(self.codes[rows])) + 1):
            yield self.names[self.codes[part[0]]] or None, part

    def warn_of_repeats(self) -> None:
        """Warns of rows that repeat the flight and date of an earlier one."""
        days, is_given = self.days, self._sheet.counts
        if not self._dated:
            texts, days = self._sheet.labels("date")
            is_given = is_given & np.array([bool(text) for text in texts])[days]
        pairs = np.column_stack((self.codes, days))[is_given]
        if repeats := len(pairs) - len(np.unique(pairs, axis=0)):
            warn(
                f"{repeats:,} rows repeat an earlier {self._words.service} and date; all are "
                "counted"
            )
