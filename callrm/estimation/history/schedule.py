"""What both kinds of history say of each row: its flight, its date and its seats."""

from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from callrm.errors import Fault, InputError, listed, missing, nearest, warn
from callrm.estimation.history.sheet import Sheet, looks
from callrm.probability import Floats, Integers


def about_flights(names: Sequence[str | None], text: str) -> str:
    return text if names[0] is None else f"flight {listed(names)}: {text}"


def warn_of_flights(names: Sequence[str | None], text: str) -> None:
    if names:
        warn(about_flights(names, text))


class Schedule:
    def __init__(self, sheet: Sheet, dated: bool) -> None:
        self._sheet, self._dated = sheet, dated
        texts, codes = sheet.labels("flight")
        numbers: dict[str, int] = {}
        self.codes = np.array([numbers.setdefault(looks(t), len(numbers)) for t in texts])[codes]
        self._names = list(numbers)
        if sheet.has("flight") and "" in numbers:
            message = "is empty; name the flight, or remove the row"
            sheet.refuse(self.codes == numbers[""], "flight", message)
        self.days = sheet.days() if dated else np.zeros_like(codes)
        if until := sheet.described.keys.until:
            sheet.leave_out(self.days > date.fromisoformat(until).toordinal(), f"after {until}")
        self.capacity = self._seats("capacity", required=True)
        self.low_limit = self._seats("low_limit", required=False)

    def _seats(self, key: str, required: bool) -> Floats:
        """From the column of that name, or else from the description."""
        sheet, described = self._sheet, self._sheet.described
        given = getattr(described.keys, key)
        if sheet.has(key) and given is not None:
            warn(str(described.fault((key,), "is not used, as the history has such a column")))
        if given is None and required and not sheet.has(key):
            sheet.faults.append(described.lacks(key, "such a column, or the number of seats"))
        if sheet.has(key) or given is None:
            return sheet.numbers(key, int(required), required and sheet.has(key))
        if not isinstance(given, dict):
            return np.full(len(self.codes), float(given))
        seats = {looks(name): count for name, count in given.items()}
        strays = [name for name in seats if name not in self._names]
        absent = [name for name, _ in self.flights() if (name or "") not in seats]
        if not sheet.has("flight"):
            message = "names flights, but the history has no flight column; set columns.flight"
            sheet.faults.append(described.fault((key,), message))
        elif required and any(absent):
            guess = nearest(absent[0] or "", strays)
            remedy = f"give one for {listed(absent)}" + f'; is "{guess}" misspelt?' * bool(guess)
            sheet.faults.append(described.fault((key,), missing(remedy)))
        elif strays:
            warn(str(described.fault((key,), f"the history has no flight {listed(strays)}")))
        return np.take([float(seats.get(name, np.nan)) for name in self._names], self.codes)

    def flights(self) -> Iterator[tuple[str | None, Integers]]:
        """Each flight with its rows that count, by date."""
        rows = np.flatnonzero(self._sheet.counts)
        if not len(rows):
            fault = Fault(self._sheet.name, "", "has no row left that counts")
            raise InputError(*self._sheet.faults or [fault])
        rows = rows[np.lexsort((self.days[rows], self.codes[rows]))]
        for part in np.split(rows, np.flatnonzero(np.diff(self.codes[rows])) + 1):
            yield self._names[self.codes[part[0]]] or None, part

    def warn_of_repeats(self) -> None:
        days, is_given = self.days, self._sheet.counts
        if not self._dated:
            texts, days = self._sheet.labels("date")
            is_given = is_given & np.array([bool(text) for text in texts])[days]
        pairs = np.column_stack((self.codes, days))[is_given]
        if repeats := len(pairs) - len(np.unique(pairs, axis=0)):
            warn(f"{repeats:,} rows repeat an earlier flight and date; all are counted")
