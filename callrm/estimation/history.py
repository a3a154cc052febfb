"""Past departures, from a spreadtable."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from callrm.errors import Fault, InputError, missing, misspelt, nearest
from callrm.reading.cells import Cells, cell_text, squashed
from callrm.reading.sheets import NumberReader, Table, read_tables
from callrm.schema.distributions import MOST_DEMAND
from callrm.schema.wording import shown

REQUIRED = ("capacity", "low_fare", "high_fare", "low_bookings", "high_bookings")
_COUNTS = ("capacity", "low_bookings", "high_bookings", "low_limit", "callable_bookings")
_NUMBERS = (*_COUNTS, "low_fare", "high_fare", "recall_price")
_FLAGS = ("low_closed", "high_closed")
_COLUMNS = {squashed(name): name for name in (*_NUMBERS, *_FLAGS, "flight", "date")}
_YES = ("yes", "y", "true", "t", "1", "1.0", "1,0", "x", "closed", "ja", "oui", "wahr", "vrai")
_NO = ("no", "n", "false", "f", "0", "0.0", "0,0", "open", "nein", "non", "falsch", "faux")
_BLANKS = ("", "-", "\u2013", "\u2014", "na", "n/a", "#n/a", "null", "none")


class Departure(NamedTuple):
    flight: str | None
    date: str
    capacity: int
    low_fare: float
    high_fare: float
    low_bookings: int
    high_bookings: int
    low_closed: bool
    high_closed: bool
    recall_price: float | None
    callable_bookings: int


class History(NamedTuple):
    name: str
    departures: list[Departure]
    cautions: list[str]


def read_history(path: Path) -> History:
    """Every departure, or an `InputError` with all the faults of the file."""
    departures, faults, cautions = [], [], []
    for table in read_tables(path, lambda cell: squashed(cell) in _COLUMNS):
        columns = _find_columns(table)
        number = table.number_reader(index for name, index in columns.items() if name in _NUMBERS)
        for line in table.rows:
            unread = table.faults(line, columns.values())
            row = _Row(table.place(line.number), line.cells, columns, number, unread)
            if departure := row.departure():
                departures.append(departure)
            faults += row.faults
        cautions += [text for text in _cautions(table, columns) if text not in cautions]
    if len({each.flight is None for each in departures}) > 1:
        faults.append(
            Fault(str(path), "flight", missing("one block has this column; give all one"))
        )
    if faults:
        raise InputError(*faults)
    dated = [(each.flight, each.date) for each in departures if each.date]
    if repeats := len(dated) - len(set(dated)):
        cautions.append(f"{repeats:,} rows repeat an earlier flight and date; all are counted")
    return History(str(path), departures, cautions)


def _cautions(table: Table, columns: dict[str, int]) -> Iterator[str]:
    others = (index for index in range(len(table.headers)) if index not in columns.values())
    if unused := list(filter(None, map(table.column_name, others))):
        yield f"these columns are not used: {', '.join(unused)}"
    if not {"low_closed", "low_limit"} & columns.keys():
        yield (
            "without low_closed or low_limit, low-fare bookings are taken as the whole demand; "
            "if that fare ever sold out, its demand is underestimated"
        )


def _find_columns(table: Table) -> dict[str, int]:
    place, columns, faults, meant = table.place(table.header_line), dict[str, int](), [], set()
    absent = _COLUMNS.keys() - set(map(squashed, table.headers)) - {"date"}
    for index, header in enumerate(table.headers):
        if (name := _COLUMNS.get(squashed(header))) in columns:
            faults.append(Fault(place, header, "repeated column; keep one"))
        elif name:
            columns[name] = index
        elif guess := nearest(squashed(header), absent, 0.82) or _flight_like(header, absent):
            meant.add(_COLUMNS[guess])
            message = misspelt("column", _COLUMNS[guess], "If not, remove it")
            faults.append(Fault(place, header, message))
    pair = ("recall_price", "callable_bookings")
    for name in (*REQUIRED, *(pair if columns.keys() & pair else ())):
        if name not in columns and name not in meant:
            faults.append(Fault(place, name, missing("add this column")))
    if faults:
        raise InputError(*faults)
    return columns


def _flight_like(header: str, absent: set[str]) -> str | None:
    """Ignoring such a column would pool different flights without a word."""
    names = ("flightno", "flightnr", "flightnumber", "flightid", "flightcode")
    return "flight" if "flight" in absent and squashed(header) in names else None


class _Row:
    def __init__(
        self,
        place: str,
        cells: Cells,
        columns: dict[str, int],
        number: NumberReader,
        faults: list[Fault],
    ) -> None:
        self._place, self._cells, self._columns, self._read = place, cells, columns, number
        self.faults = faults

    def _refuse(self, name: str, message: str) -> None:
        self.faults.append(Fault(self._place, name, message))

    def _text(self, name: str) -> str:
        return cell_text(self._cells[self._columns[name]]) if name in self._columns else ""

    def _number(self, name: str) -> float | None:
        text, whole = self._text(name), name in _COUNTS
        if text.casefold() in _BLANKS and name not in REQUIRED:
            return None
        try:
            value = self._read(self._cells, self._columns[name], whole)
        except ValueError as error:
            self._refuse(name, error.args[0])
            return None
        least = int(name == "capacity")
        if value is None or not math.isfinite(value):
            self._refuse(name, f"must be a number, got {shown(text or None)}")
        elif whole and not (least <= value <= MOST_DEMAND and value == int(value)):
            self._refuse(name, f"must be a whole number from {least}, got {shown(text)}")
        elif value < 0 or (value == 0 and name.endswith("fare")):
            self._refuse(name, f"must be above 0, got {shown(text)}")
        else:
            return value
        return None

    def _flag(self, name: str, otherwise: bool) -> bool:
        text = self._text(name).casefold()
        if text not in (*_YES, *_NO, *_BLANKS):
            self._refuse(name, f"must be yes or no, got {shown(self._text(name))}")
        return otherwise if text in _BLANKS else text in _YES

    def departure(self) -> Departure | None:
        if self.faults:
            return None
        given = {name: value for name in _NUMBERS if (value := self._number(name)) is not None}
        capacity, low, high = (int(given.get(name, 0)) for name in _COUNTS[:3])
        low_closed = self._flag(
            "low_closed", low >= min(given.get("low_limit", capacity), capacity)
        )
        high_closed = self._flag("high_closed", low + high >= capacity)
        if "flight" in self._columns and not self._text("flight"):
            self._refuse("flight", "is empty; name the flight, or remove the row")
        if not self.faults:
            self._compare(given)
        if self.faults:
            return None
        return Departure(
            self._text("flight") or None,
            self._text("date"),
            capacity,
            given["low_fare"],
            given["high_fare"],
            low,
            high,
            low_closed,
            high_closed,
            given.get("recall_price") or None,
            int(given.get("callable_bookings", 0)),
        )

    def _compare(self, given: dict[str, float]) -> None:
        low, high, granted = given["low_fare"], given["high_fare"], given.get("callable_bookings")
        if high <= low:
            self._refuse("high_fare", f"must be above low_fare ({low:g}), got {high:g}")
        for name in ("low_bookings", "high_bookings"):
            if given[name] > 1.5 * given["capacity"]:
                self._refuse(name, f"is far above capacity ({given['capacity']:g}); check both")
        if given.get("recall_price") and granted is None:
            self._refuse("callable_bookings", "is empty beside a recall_price; write 0 for none")
        elif granted and not given.get("recall_price"):
            self._refuse(
                "recall_price", "is empty beside callable_bookings; give the price offered"
            )
        elif granted and granted > given["low_bookings"]:
            self._refuse("callable_bookings", "is part of low_bookings, so cannot be more")
