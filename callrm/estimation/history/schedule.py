"""What both kinds of history say of each row: its flight, its date and its seats."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import TypeVar

import numpy as np

from callrm.errors import (
    Fault,
    InputError,
    is_routine,
    listed,
    missing,
    nearest,
    too_large,
    warn,
)
from callrm.estimation.history.description import EVERY_FLIGHT
from callrm.estimation.history.sheet import Sheet, looks
from callrm.models.callable.problem import MOST_SEATS
from callrm.probability import Floats, Integers

_Value = TypeVar("_Value")


def about_flights(names: Sequence[str | None], text: str) -> str:
    if names[0] is None:
        return text
    return f"{text} ({listed(names, 3)})" if is_routine(text) else f"flight {listed(names)}: {text}"


def warn_of_flights(names: Sequence[str | None], text: str) -> None:
    if names:
        warn(about_flights(names, text))


def folded(name: str | None) -> str:
    """Names of flights that differ only in case, or in the kind of space or accent, are one."""
    return looks(name or "").casefold()


def for_flight(given: Mapping[str, _Value] | None, name: str | None) -> _Value | None:
    """From a key of the description that is given for each flight, or for all."""
    by_name = {folded(key): value for key, value in (given or {}).items()}
    return by_name.get(folded(name), by_name.get(EVERY_FLIGHT))


class Schedule:
    def __init__(self, sheet: Sheet, dated: bool) -> None:
        self._sheet, self._dated = sheet, dated
        self.names, self.codes = self._flight_names()
        if sheet.has("flight") and "" in self.names:
            message = "is empty; name the flight, or remove the row"
            sheet.refuse(self.codes == self.names.index(""), "flight", message)
        self.days = sheet.days() if dated else np.zeros_like(self.codes)
        self.is_late = np.zeros_like(sheet.counts)
        """By row, whether it lies after the description's `until`."""
        if until := sheet.described.keys.until:
            self.is_late = self.days > date.fromisoformat(until).toordinal()
            sheet.mention(self.is_late, "row", f"after {until} left out", always_routine=True)
            sheet.counts &= ~self.is_late
        self.capacity = self._seats("capacity", required=True)
        self.low_limit = self._seats("low_limit", required=False)
        for key in ("closed", "open", "holidays"):
            self._warn_of_strays(key, getattr(sheet.described.keys, key) or {})

    def _flight_names(self) -> tuple[list[str], Integers]:
        """Each in its commonest spelling, and each row's number among them."""
        texts, codes = self._sheet.labels("flight")
        counts, spellings = np.bincount(codes, self._sheet.counts), dict[str, dict[str, float]]()
        for text, count in zip(map(looks, texts), counts.tolist(), strict=True):
            own = spellings.setdefault(folded(text), {})
            own[text] = own.get(text, 0) + count
        names = [max(own, key=own.__getitem__) for own in spellings.values()]
        for name, own in zip(names, spellings.values(), strict=True):
            if others := [f'"{text}"' for text in own if text != name and own[text]]:
                warn(f'{listed(others)} differs from "{name}" only in case, so is the same flight')
        numbers = {key: number for number, key in enumerate(spellings)}
        return names, np.array([numbers[folded(text)] for text in texts])[codes]

    def _warn_of_strays(self, key: str, given: Mapping[str, object]) -> None:
        known = {EVERY_FLIGHT, *map(folded, self.names)}
        if strays := [f'"{name}"' for name in given if folded(name) not in known]:
            message = f"the history has no flight {listed(strays)}"
            warn(str(self._sheet.described.fault((key,), message)))

    def _seats(self, key: str, required: bool) -> Floats:
        """From the column of that name, or else from the description."""
        sheet, described = self._sheet, self._sheet.described
        given = getattr(described.keys, key)
        message = too_large(f"must be at most {MOST_SEATS:,}, the most that a scenario can have")
        if sheet.has(key) and given is not None:
            warn(str(described.fault((key,), "is not used, as the history has such a column")))
        if given is None and required and not sheet.has(key):
            sheet.faults.append(described.lacks(key, "such a column, or the number of seats"))
        if sheet.has(key) or given is None:
            seats = sheet.numbers(key, int(required), required and sheet.has(key))
            sheet.refuse((seats > MOST_SEATS) & required, key, message)
            return seats
        by_name = given if isinstance(given, dict) else {EVERY_FLIGHT: given}
        if required and max(by_name.values(), default=0) > MOST_SEATS:
            sheet.faults.append(described.fault((key,), message))
        if isinstance(given, dict):
            self._check_names(key, given, required)
        each = [for_flight(by_name, name) for name in self.names]
        return np.array(each, dtype=float)[self.codes]

    def _check_names(self, key: str, given: dict[str, int], required: bool) -> None:
        sheet, described = self._sheet, self._sheet.described
        absent = [name for name, _ in self.flights() if for_flight(given, name) is None]
        if not sheet.has("flight"):
            message = "names flights, but the history has no flight column; set columns.flight"
            sheet.faults.append(described.fault((key,), message))
        elif required and any(absent):
            known = set(map(folded, self.names))
            guess = nearest(absent[0] or "", [name for name in given if folded(name) not in known])
            remedy = f"give one for {listed(absent)}" + (
                f'; is "{guess}" misspelt?' if guess else ""
            )
            sheet.faults.append(described.fault((key,), missing(remedy)))
        else:
            self._warn_of_strays(key, given)

    def flights(self) -> Iterator[tuple[str | None, Integers]]:
        """Each flight with its rows that count, by date."""
        rows = np.flatnonzero(self._sheet.counts)
        if not len(rows):
            fault = Fault(self._sheet.name, "", "has no usable row left")
            raise InputError(*self._sheet.faults or [fault])
        rows = rows[np.lexsort((self.days[rows], self.codes[rows]))]
        for part in np.split(rows, np.flatnonzero(np.diff(self.codes[rows])) + 1):
            yield self.names[self.codes[part[0]]] or None, part

    def warn_of_repeats(self) -> None:
        days, is_given = self.days, self._sheet.counts
        if not self._dated:
            texts, days = self._sheet.labels("date")
            is_given = is_given & np.array([bool(text) for text in texts])[days]
        pairs = np.column_stack((self.codes, days))[is_given]
        if repeats := len(pairs) - len(np.unique(pairs, axis=0)):
            warn(f"{repeats:,} rows repeat an earlier flight and date; all are counted")
