"""A spreadsheet whose headers are dotted keys: which column is which, and what its cells say."""

import re
from collections.abc import Container, Iterator
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from callrm.errors import Fault, InputError, misspelt, nearest
from callrm.reading.cells import Line, cell_text, squashed
from callrm.reading.document import KeyPath
from callrm.reading.sheets import Table, unsaved
from callrm.reading.yaml_reader import read_yaml
from callrm.scenario import keys
from callrm.scenario.overrides import Target
from callrm.scenario.rows import iso_dates
from callrm.schema import shapes

LABEL = "(label)"
"""Ends the header of a column that sets no key, whatever it looks like."""
# These end a key, but are far more often meant as labels.
_LIKELY_LABELS = ("name", "time")


class Headers:
    """Tells keys, misspelt keys and labels apart."""

    def __init__(self, target: Target) -> None:
        self.target = target
        self.keys = {squashed(key): key for key in keys.all_keys(target.problem, target.tree)}

    def key(self, header: str) -> str | None:
        """Returns the dotted key that a header sets, or None if it sets none."""
        if header.endswith(LABEL):
            return None
        # `demand.scale` is the demand of a segment called "scale", and not `demand_scale`.
        top, dot, _ = header.partition(".")
        is_by_name = dot and shapes.entry(shapes.fields(self.target.problem).get(top))
        if (key := self.keys.get(squashed(header))) and ("." in key or not is_by_name):
            return key
        header = shapes.bare(self.target.problem).header_key(header)
        if policy := re.fullmatch(r"policy[. _]+([a-z]+)[ _]?(.*)", header, re.IGNORECASE):
            header = "_".join(filter(None, (f"policy.{policy[1].lower()}", policy[2])))
        top, dot, rest = header.partition(".")
        if dot and top.strip().lower() in shapes.fields(self.target.problem):
            header = f"{top.strip().lower()}.{rest}"
        try:
            kind = keys.resolve(header, self.target.problem, self.target.tree)[1]
        except keys.UnknownKeyError:
            return None
        return (
            header if "." in header or keys.is_collection(kind) else self.keys.get(squashed(header))
        )

    def meant(self, header: str) -> str | None:
        """Returns the key of which a header may be a misspelling, or None."""
        words = re.findall(r"[^\W_]+", header.casefold())
        if not words or header.casefold() in _LIKELY_LABELS or header.endswith(LABEL):
            return None
        if mean := self.keys.get(squashed(f"{header}.mean")):
            return mean
        for key in sorted(self.keys.values(), key=lambda key: key.endswith("distribution")):
            remaining = iter(re.findall(r"[^\W_]+", key.casefold()))
            is_part = all(word in remaining for word in words)
            if is_part and (len(words) > 1 or key.endswith(f".{words[0]}")):
                return key
        top = header.casefold().partition(".")[0]
        is_dotted = "." in header and nearest(top, shapes.fields(self.target.problem), 0.75)
        close = nearest(squashed(header), self.keys, 0.0 if is_dotted else 0.82)
        return self.keys[close] if close else None


class KeyColumn(NamedTuple):
    key: str
    path: KeyPath
    is_whole: bool
    is_text: bool
    is_collection: bool


class Columns:
    """A table's columns of keys and of labels. What is wrong with a header is added to `faults`."""

    def __init__(
        self, table: Table, headers: Headers, faults: list[Fault], naming: Container[int] = ()
    ) -> None:
        """Sorts the columns. The `naming` ones name the rows, whatever their headers say."""
        self._table, dated = table, []
        self.keys: dict[int, KeyColumn] = {}
        self.labels: dict[int, str] = {}
        seen, place = set(), table.place(table.header_line)
        for index, header in enumerate(table.headers):
            if not (name := table.column_name(index)):
                continue
            key = None if index in naming else headers.key(header)
            if (key or name) in seen:
                faults.append(Fault(place, header, "repeated column; keep one"))
            elif key:
                path, kind = headers.target.resolve(key)
                bare = shapes.bare(kind)
                is_text = bare in (str, date) or path[-1] == "offers"
                dated += [index] if bare is date else []
                is_collection = keys.is_collection(kind)
                self.keys[index] = KeyColumn(key, path, bare is int, is_text, is_collection)
            elif (
                index not in naming
                and squashed(header) != "name"
                and (meant := headers.meant(header))
            ):
                message = misspelt("key", meant, f'To keep it as a label, write "{header} {LABEL}"')
                faults.append(Fault.of(place, header, message))
            else:
                self.labels[index] = name
            seen.add(key or name)
        self._dates = {index: iso_dates(table, [index]) for index in dated}
        self._number = table.number_reader(i for i, each in self.keys.items() if not each.is_text)

    def values(self, row: Line, faults: list[Fault]) -> Iterator[tuple[KeyColumn, Any]]:
        """Yields each key column in which the row has a value, with None for `null`."""
        if unread := self._table.faults(row, range(len(self._table.headers))):
            faults += unread
            return
        for index, column in self.keys.items():
            try:
                if row.cells[index]:
                    yield column, self._value(row, index)
            except InputError as error:
                place = self._table.place(row.number)
                faults.append(replace(error.faults[0], place=place, key=column.key))
            except ValueError as error:
                faults.append(Fault.of(self._table.place(row.number), column.key, error.args[0]))

    def _value(self, row: Line, index: int) -> Any:
        """Returns a cell's value in the type that its key takes."""
        column, text = self.keys[index], cell_text(row.cells[index])
        if text.lower() == "null":
            return None
        if column.is_text:
            return self._dates[index].get(text, text) if index in self._dates else text
        if (found := self._number(row.cells, index, column.is_whole)) is not None:
            return found
        if text.startswith("="):
            raise ValueError(unsaved(text))
        if text.startswith(("[", "{")):
            document = read_yaml(text, self._table.place(row.number))
            if document.faults:
                raise InputError(*document.faults)
            return document.tree
        return text.lower().replace(" ", "_") if re.fullmatch("[A-Za-z_ ]+", text) else text
