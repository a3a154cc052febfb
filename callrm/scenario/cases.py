"""Cases from a spreadsheet: a row each, under headers that are dotted keys or labels."""

import re
from pathlib import Path

from callrm.errors import Fault, warn
from callrm.reading.cells import Line, cell_text, filled, squashed
from callrm.reading.layout import warn_of_lines
from callrm.reading.sheets import Table, read_tables
from callrm.scenario.columns import LABEL, Columns, Headers
from callrm.scenario.lookalikes import holds_numbers, label_doubts
from callrm.scenario.overrides import Override, Target
from callrm.scenario.runs import Variant

_NAMES_A_ROW = re.compile(
    "(flights?|case|scenario|label|name|run|row|id|no|nr|number|code|year|month|week|day|date"
    "|departure|train|variant|)"
)
_ONCE_LABELS = ("correlation", "no_show_refund", "booking_order", "participation")
"""Keys whose headers are labels in some stored sheets, so that their faults need a hint."""


def read_cases(path: Path, target: Target, faults: list[Fault]) -> list[Variant]:
    """Returns the file's cases. What is wrong with its headers is added to `faults`."""
    headers = Headers(target)
    tables = read_tables(path, lambda cell: bool(headers.key(cell)), sparse=True)
    layouts = [_columns(table, headers, faults) for table in tables]
    spellings: dict[str, str] = {}
    for columns in layouts:
        # Blocks may spell one label in two ways, but two labels of one block stay apart.
        known = {squashed(name): name for name in spellings.values()}
        spellings |= {name: known.get(squashed(name), name) for name in columns.labels.values()}
    cases: list[Variant] = []
    idle = []

    def case(table: Table, columns: Columns, row: Line) -> Variant:
        place, own = table.place(row.number), list[Fault]()
        layer: list[Override] = []
        for column, value in columns.values(row, own):
            if isinstance(value, dict) or column.is_collection:
                layer += target.layer({column.key: value}, lambda _: place, own)
            else:
                rename = f'; if this column is only a label, write "{column.key} {LABEL}"'
                hint = rename if column.key in _ONCE_LABELS else ""
                layer.append(Override(column.path, value, place, hint=hint))
        labels = dict.fromkeys(spellings.values(), "")
        labels |= {spellings[name]: cell_text(row.cells[i]) for i, name in columns.labels.items()}
        return Variant({**labels} or {"case": str(len(cases) + 1)}, tuple(layer), place, tuple(own))

    for table, columns in zip(tables, layouts, strict=True):
        for row in table.rows:
            cases.append(last := case(table, columns, row))
            if filled(row.cells) == 1 and not (last.layer or last.faults):
                idle.append(row.number)
    # One first row that changes nothing is the usual way to run the scenario as it is.
    if not faults and idle != [row.number for row in tables[0].rows[:1]]:
        warn_of_lines(str(path), idle, "this row changes nothing; if it is a note, remove it")
    return cases


def _columns(table: Table, headers: Headers, faults: list[Fault]) -> Columns:
    """Returns a sheet's columns of keys and of labels, and adds any doubts to `faults`."""
    columns, place = Columns(table, headers, faults), table.place(table.header_line)
    doubts = label_doubts(table, headers, columns)
    faults += doubts.values()
    for index, name in columns.labels.items():
        last_word = "".join(re.findall(r"[^\W_]+", name.casefold())[-1:])
        if holds_numbers(table, index) and not (
            index in doubts or _NAMES_A_ROW.fullmatch(last_word)
        ):
            warn(
                f'{place}: "{name}" holds numbers but is not a scenario key, so it only labels '
                "the results"
            )
    if not columns.keys and not faults:
        example = next(iter(headers.keys.values()))
        remedy = f'name a column after the key that it sets, such as "{example}"'
        faults.append(Fault(place, "", f"no header is a scenario key; {remedy}"))
    return columns
