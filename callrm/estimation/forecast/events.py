"""The user's spreadsheet of events."""

from typing import NamedTuple

from callrm.errors import Fault, InputError, listed, missing, unknown, warn
from callrm.estimation.history.described import Described
from callrm.estimation.history.schedule import folded
from callrm.reading.cells import cell_text, squashed
from callrm.reading.dates import UnclearOrderError, read_dates
from callrm.reading.sheets import Table, read_tables

_WORDS = {
    "name": "name event eventname title",
    "date": "date from start first startdate firstdate fromdate",
    "to": "to end ends last until enddate lastdate todate",
    "flight": "flight property hotel",
}
_COLUMNS = {word: column for column, words in _WORDS.items() for word in words.split()}
_EFFECTS = {"demandscale", "scale", "factor", "multiplier", "uplift", "effect"}
"""The headers under which a user would state an effect, and must not be left to think it used."""
_LONGEST = 366


class Event(NamedTuple):
    name: str
    """The event's name. Rows of one name are one event that comes again."""
    first: int
    last: int
    flight: str
    """The flight's name as `folded` gives it, or "" for all flights."""


def read_events(described: Described, flights: list[str | None]) -> list[Event]:
    assert described.events
    faults: list[Fault] = []
    tables = read_tables(described.events, lambda cell: squashed(cell) in _COLUMNS, sparse=True)
    events = [each for table in tables for each in _events(table, described, flights, faults)]
    if faults:
        raise InputError(*faults)
    return events


def _columns(table: Table, faults: list[Fault]) -> dict[str, int]:
    """Returns the position of each known column of a sheet of events, and warns of others."""
    place, columns, unused = table.place(table.header_line), dict[str, int](), []
    for index, header in enumerate(table.headers):
        if (column := _COLUMNS.get(squashed(header))) in columns:
            faults.append(Fault(place, header, "repeated column; keep one"))
        elif column:
            columns[column] = index
        elif squashed(header) in _EFFECTS:
            remedy = "state it as demand_scale in a hotel's calendar, or remove the column"
            message = f"is not read, as an event's effect is learned from its past dates; {remedy}"
            faults.append(Fault(place, header, message))
        elif name := table.column_name(index):
            unused.append(name)
    if "date" not in columns:
        faults.append(
            Fault.of(place, "date", missing("add this column, with each event's first date"))
        )
    elif unused:
        warn(f"{place}: these columns are not used: {listed(unused)}")
    return columns


def _events(
    table: Table, described: Described, flights: list[str | None], faults: list[Fault]
) -> list[Event]:
    """Returns the events in a table, and adds what is wrong with its rows to `faults`."""
    if "date" not in (columns := _columns(table, faults)):
        return []
    rows = [{name: cell_text(row.cells[at]) for name, at in columns.items()} for row in table.rows]
    texts = [cells[name] for cells in rows for name in ("date", "to") if cells.get(name)]
    try:
        dates = read_dates(texts, described.keys.date_order)
    except UnclearOrderError as error:
        message = f"{error.args[1]}; write the dates as YYYY-MM-DD, or set date_order"
        raise InputError(Fault(table.name, "date", message)) from None
    events, known = [], {"", *map(folded, flights)}
    for row, cells in zip(table.rows, rows, strict=True):
        ends, flight = (cells["date"], cells.get("to") or cells["date"]), cells.get("flight", "")
        place, own = table.place(row.number), table.faults(row, columns.values())
        if bad := [text for text in ends if text not in dates]:
            own.append(Fault(place, "date", f'must be a date such as 2025-03-01, got "{bad[0]}"'))
        elif not 0 <= (dates[ends[1]] - dates[ends[0]]).days < _LONGEST:
            own.append(Fault(place, "to", f"must be within a year from {dates[ends[0]]} on"))
        elif folded(flight) not in known and flights != [None]:
            own.append(Fault.of(place, "flight", unknown(f'"{flight}"', flight, map(str, flights))))
        faults += own
        if not own:
            first, last = (dates[text].toordinal() for text in ends)
            whose = folded(flight) if flights != [None] else ""
            events.append(Event(folded(cells.get("name")) or "event", first, last, whose))
    return events
