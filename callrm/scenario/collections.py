"""A named collection, such as `classes`, from a spreadsheet with a row for each name."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from callrm.errors import Fault, InputError, listed, missing, warn
from callrm.names import normalized
from callrm.reading.cells import Line, cell_text, squashed
from callrm.reading.sheets import Table, read_tables
from callrm.scenario import keys
from callrm.scenario.columns import Columns, Headers
from callrm.scenario.overrides import Collection, Target
from callrm.scenario.periods import period_columns
from callrm.scenario.rows import iso_dates, name_column
from callrm.schema import Section, shapes


def read_collection(path: Path, kind: Any) -> Collection:
    """What the YAML of a key of this `kind` would hold, or an `InputError`."""
    entry = keys.named_type(kind)
    section = shapes.bare(entry) if shapes.fields(entry) else Section
    headers = Headers(Target(entry, {})) if shapes.fields(entry) else None
    entries: dict[str, Any] = {}
    places: dict[str, str] = {}
    faults: list[Fault] = []
    title = section.row_names[0]

    def recognizes(cell: str) -> bool:
        is_name = bool(cell) and squashed(cell) in section.row_names
        return is_name or bool(headers and headers.key(cell))

    for table in read_tables(path, recognizes):
        at = name_column(table, section.row_names)
        if at is None and "" not in section.row_names:
            faults.append(Fault(table.place(table.header_line), title, missing("add this column")))
            continue
        dates = iso_dates(table, [at or 0]) if section.is_named_by_date else {}
        rows = _sections(table, headers, at, faults) if headers else _lists(table, at or 0, faults)
        for row, value in rows:
            text = f"line {row.number}" if at is None else cell_text(row.cells[at])
            name, place = dates.get(text) or normalized(text), table.place(row.number)
            if not name:
                faults.append(Fault(place, title, missing("name this row, or remove it")))
            elif name in places:
                faults.append(Fault(place, title, f'"{name}" is also at {places[name]}; keep one'))
            else:
                entries[name], places[name] = value, place
    if faults:
        raise InputError(*faults)
    return Collection(list(entries.values()) if shapes.item(kind) else entries, places)


def _sections(
    table: Table, headers: Headers, name_at: int | None, faults: list[Fault]
) -> Iterator[tuple[Line, dict[str, Any]]]:
    is_key = name_at is not None and headers.key(table.headers[name_at]) == "name"
    columns = Columns(table, headers, faults, None if is_key else name_at)
    if unused := [name for index, name in columns.labels.items() if index != name_at]:
        warn(f"{table.place(table.header_line)}: these columns are not used: {listed(unused, 30)}")
    for row in table.rows:
        section: dict[Any, Any] = {}
        for column, value in sorted(
            columns.values(row, faults), key=lambda cell: len(cell[0].path)
        ):
            branch = section
            for step in column.path[:-1]:
                branch = branch.setdefault(step, {}) if isinstance(branch, dict) else branch
            if value is not None and isinstance(branch, dict):
                branch[column.path[-1]] = value
        yield row, section


def _lists(table: Table, name_at: int, faults: list[Fault]) -> Iterator[tuple[Line, list[Any]]]:
    """Where a name stands for a list, each other column holds one of its items."""
    columns = period_columns(table, name_at)
    number = table.number_reader(columns)
    for row in table.rows:
        faults += table.faults(row, [name_at, *columns])
        items: list[Any] = []
        for index in columns:
            try:
                found = number(row.cells, index, False)
                items.append(cell_text(row.cells[index]) if found is None else found)
            except ValueError as error:
                faults.append(Fault(table.place(row.number), table.headers[index], error.args[0]))
        yield row, items
