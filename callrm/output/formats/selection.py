"""The columns that a user chose, in her order and under her headings."""

import csv
from collections.abc import Collection, Iterable, Sequence

from callrm.errors import Fault, InputError, unknown
from callrm.models.protocol import Row

Selection = dict[str, str]
"""Each chosen column's heading."""


def select(texts: Iterable[str], known: Collection[str]) -> Selection:
    """Returns the headings by column from `--columns` lists such as `flight,gain=Gain`."""
    entries = (e.strip() for row in csv.reader(texts, skipinitialspace=True) for e in row)
    return checked((split(entry, known) for entry in _rejoined(entries)), known)


def _rejoined(entries: Iterable[str]) -> list[str]:
    """Returns the entries, with those joined that a comma split within maths, as in `$R(a,p)$`."""
    joined: list[str] = []
    for entry in filter(None, entries):
        before = joined[-1].split("$") if joined else [""]
        maths = before[-1] if len(before) % 2 == 0 else ""
        if sum(map(maths.count, "([{")) > sum(map(maths.count, ")]}")):
            joined[-1] += f",{entry}"
        else:
            joined.append(entry)
    return joined


def checked(pairs: Iterable[tuple[str, str]], known: Collection[str]) -> Selection:
    """Returns the headings by column, or raises if a column is unknown or a heading is taken."""
    chosen: Selection = {}
    faults = []
    for column, heading in pairs:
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


def split(entry: str, known: Collection[str]) -> tuple[str, str]:
    """Returns the column and the heading of an entry. A label may hold an = of its own."""
    fitting = [column for column in known if f"{entry}=".startswith(f"{column}=")]
    column = max(fitting, key=len, default=entry.partition("=")[0])
    return column.strip(), entry[len(column) + 1 :].strip() or column.strip()


def completed(chosen: Selection | None, rows: Sequence[Row]) -> Selection:
    """Returns the chosen columns, or all if none was chosen, and always any `error`."""
    if chosen is None:
        return {column: column for column in rows[0]}
    return chosen | ({"error": chosen.get("error", "error")} if "error" in rows[0] else {})
