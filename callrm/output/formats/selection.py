"""The columns that a user chose, in her order and under her headings."""

import csv
from collections.abc import Collection, Iterable, Sequence

from callrm.errors import Fault, InputError, unknown
from callrm.models.protocol import Row

Selection = dict[str, str]
"""Each chosen column's heading."""


def select(texts: Iterable[str], known: Collection[str]) -> Selection:
    """Returns the headings by column from `--columns` lists such as `flight,gain=Gain`."""
    chosen: Selection = {}
    faults = []
    for entry in (e for row in csv.reader(texts, skipinitialspace=True) for e in row if e.strip()):
        column, heading = _split_entry(entry.strip(), known)
        if column not in known:
            faults.append(Fault.of("--columns", column, unknown("column", column, known)))
        elif column in chosen:
            faults.append(Fault("--columns", column, "is named twice; keep one"))
        elif heading in chosen.values() or (heading == "error" != column):
            faults.append(Fault("--columns", column, f'the heading "{heading}" is already taken'))
        chosen[column] = heading
    if not chosen:
        faults.append(Fault("--columns", "", "name some columns, as in gain,booking_limit=Limit"))
    if faults:
        raise InputError(*faults)
    return chosen


def _split_entry(entry: str, known: Collection[str]) -> tuple[str, str]:
    """Returns the column and the heading of an entry. A label may hold an = of its own."""
    fitting = [column for column in known if f"{entry}=".startswith(f"{column}=")]
    column = max(fitting, key=len, default=entry.partition("=")[0])
    return column.strip(), entry[len(column) + 1 :].strip() or column.strip()


def completed(chosen: Selection | None, rows: Sequence[Row]) -> Selection:
    """Returns the chosen columns, or all if none was chosen, and always any `error`."""
    if chosen is None:
        return {column: column for column in rows[0]}
    return chosen | ({"error": chosen.get("error", "error")} if "error" in rows[0] else {})
