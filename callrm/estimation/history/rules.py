"""The rows that a description's values pick out."""

import numpy as np

from callrm.errors import RoutineNote, nearest, warn
from callrm.estimation.history.sheet import Labels, Sheet, plain_name
from callrm.probability import Flags
from callrm.reading.numbers import readings

_MISSPELT = 0.8
"""How alike two values must be for one to pass for a misspelling of the other."""


def apply_filters(sheet: Sheet) -> None:
    """Leaves out the rows that lack any value of `only`, or have a value of `exclude`."""
    keys = sheet.described.keys
    for rule, headers in (("only", keys.only), ("exclude", keys.exclude)):
        for header, values in (headers or {}).items():
            matches = picked_by(sheet, f"{rule}.{header}", values)
            rows = matches if rule == "exclude" else ~matches
            sheet.mention(rows, "row", f'left out by "{rule}.{header}"', always_routine=True)
            sheet.counts &= ~rows


def picked_by(sheet: Sheet, key: str, values: tuple[str, ...]) -> Flags:
    """Returns the rows that a key such as `low.Channel` picks. A misspelt value is a doubt."""
    labels = sheet.labels(key)
    held, wanted = set(map(_meaning, labels.texts)), set(map(_meaning, values))
    unlisted = [text for text in labels.texts[:1000] if _meaning(text) not in wanted]
    for value in values:
        if _meaning(value) in held:
            continue
        if not (guess := nearest(value, unlisted, _MISSPELT)):
            warn(RoutineNote(f'no row has "{value}", which "{key}" lists'))
            continue
        answer, rest = sheet.described.answer, [each for each in values if each != value]
        answers = [answer("that is meant", key, [*rest, guess])]
        answers += [answer("it is not", key, rest or None)]
        evidence = f'no row has "{value}", which {key} lists, but some have "{guess}"'
        sheet.doubt(key.partition(".")[2], evidence, *answers)
    return matching(labels, values)


def matching(labels: Labels, values: tuple[str, ...]) -> Flags:
    """Returns the rows that have one of the values."""
    wanted = set(map(_meaning, values))
    return np.asarray(np.array([_meaning(text) in wanted for text in labels.texts])[labels.codes])


def _meaning(text: str) -> str | float:
    """Returns a cell as it is compared: as a number if it is one, since 007 may be read as 7."""
    is_coded = any(map(str.isalpha, text))
    return plain_name(text).casefold() if is_coded else readings(text).get(".", plain_name(text))
