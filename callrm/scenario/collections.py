"""A named collection, such as `classes`, from a spreadsheet with a row for each name."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from callrm.errors import Fault, InputError, listed, missing, warn
from callrm.reading.cells import Line, cell_text, squashed
from callrm.reading.sheets import Table, read_tables
from callrm.scenario import keys
from callrm.scenario.columns import LABEL, Columns, Headers
from callrm.scenario.lookalikes import unused_doubts
from callrm.scenario.overrides import Collection, Target
from callrm.scenario.periods import period_columns
from callrm.scenario.rows import naming_columns, row_names
from callrm.schema import Section, shapes


class Entry(NamedTuple):
    """One row of a collection's spreadsheet, with the value that YAML would give it."""

    name: str
    place: str
    value: Any


def read_collection(path: Path, kind: Any) -> Collection:
    """Returns a sheet as the value that YAML would give a key of this `kind`."""
    entry = keys.named_type(kind)
    section = _section(entry)
    entries: dict[str, Any] = {}
    places: dict[str, str] = {}
    faults: list[Fault] = []
    for name, place, value in read_entries(path, entry, faults):
        if name not in entries:
            entries[name], places[name] = value, place
        elif not section.range_ends:
            message = (
                f'"{name}" is also at {places[name]}; rename one, or remove it if it is a copy'
            )
            faults.append(Fault(place, section.row_names[0], message))
        else:
            message = f"differs from the other row for {name}, at {places[name]}; change one"
            faults += [Fault(place, key, message) for key in _merge(entries[name], value)]
    if faults:
        raise InputError(*faults)
    return Collection(list(entries.values()) if shapes.item(kind) else entries, places)


def read_entries(path: Path, entry: Any, faults: list[Fault]) -> Iterator[Entry]:
    """The rows of a sheet of entries of this type. What is wrong with it is added to `faults`."""
    section = _section(entry)
    headers = Headers(Target(entry, {})) if shapes.fields(entry) else None
    title = section.row_names[0]

    def recognizes(cell: str) -> bool:
        is_name = bool(cell) and squashed(cell) in (*section.row_names, *section.range_ends)
        return is_name or bool(headers and headers.key(cell))

    for table in read_tables(path, recognizes, may_be_empty=section.may_have_no_rows):
        naming = naming_columns(table, section)
        if not naming and "" not in section.row_names:
            faults.append(
                Fault.of(table.place(table.header_line), title, missing("add this column"))
            )
            continue
        names = row_names(table, naming, section)
        rows = (
            _sections(table, headers, naming, faults)
            if headers
            else _lists(table, naming[0], faults)
        )
        for name, (row, value) in zip(names, rows, strict=True):
            if name:
                yield Entry(name, table.place(row.number), value)
            else:
                remedy = "name this row, or remove it"
                faults.append(Fault.of(table.place(row.number), title, missing(remedy)))


def _section(entry: Any) -> type[Section]:
    section: type[Section] = shapes.bare(entry) if shapes.fields(entry) else Section
    return section


def _merge(row: dict[str, Any], other: dict[str, Any]) -> list[str]:
    """Adds the other row's values to this one's, and returns the keys on which they disagree."""
    disagreeing = []
    for key, value in other.items():
        if isinstance(own := row.setdefault(key, value), dict) and isinstance(value, dict):
            disagreeing += [f"{key}.{below}" for below in _merge(own, value)]
        elif own != value:
            disagreeing.append(key)
    return disagreeing


def _sections(
    table: Table, headers: Headers, naming: list[int], faults: list[Fault]
) -> Iterator[tuple[Line, dict[str, Any]]]:
    """Yields each row with its cells as a nested mapping, and warns of unused columns."""
    is_key = bool(naming) and headers.key(table.headers[naming[0]]) == "name"
    columns = Columns(table, headers, faults, () if is_key else naming)
    unused = [i for i, name in columns.labels.items() if not (i in naming or name.endswith(LABEL))]
    doubts = list(unused_doubts(table, headers, columns, unused))
    faults += doubts
    if unused and not doubts:
        names = listed([columns.labels[index] for index in unused], 30)
        warn(f"{table.place(table.header_line)}: these columns are not used: {names}")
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
    """Yields each row with the list of its values in the columns of periods."""
    columns = period_columns(table, name_at, faults)
    number = table.number_reader(columns)
    for row in table.rows:
        faults += table.faults(row, [name_at, *columns])
        items: list[Any] = []
        for index in columns:
            try:
                found = number(row.cells, index, False)
                items.append(cell_text(row.cells[index]) if found is None else found)
            except ValueError as error:
                faults.append(
                    Fault.of(table.place(row.number), table.headers[index], error.args[0])
                )
        yield row, items
