"""The rows that a description's values pick out, and the rows that are cancelled."""

import numpy as np

from callrm.errors import InputError, listed, missing, nearest, warn
from callrm.estimation.history.sheet import Labels, Mask, Sheet, looks
from callrm.reading.cells import squashed
from callrm.reading.document import KeyPath
from callrm.reading.numbers import readings

_CANCELLED = ("cancelled", "canceled", "noshow", "void", "refunded")
_KEPT = (
    *("notcancelled", "notcanceled", "confirmed", "booked", "active", "ok", "flown", "stayed"),
    *("completed", "checkout", "checkedout", "checkin", "checkedin", "operated"),
)


def leave_out_cancelled(sheet: Sheet) -> None:
    described = sheet.described
    if not (values := described.keys.cancelled_if):
        hint = " (or list in cancelled_if every value that means cancelled)"
        sheet.leave_out(sheet.flags("cancelled", _CANCELLED, _KEPT, hint) > 0, "cancelled")
        return
    if not sheet.has("cancelled"):
        remedy = "give the header that cancelled_if is about"
        raise InputError(described.fault(("columns", "cancelled"), missing(remedy)))
    labels = texts, codes = sheet.labels("cancelled")
    sheet.leave_out(matching(sheet, labels, ("cancelled_if",), values), "cancelled")
    is_suspect = np.array([squashed(text) in _CANCELLED for text in texts])[codes] & sheet.counts
    names = listed([f'"{texts[code]}"' for code in np.unique(codes[is_suspect])])
    sheet.note(is_suspect, f"{names} counts as booked, since cancelled_if does not list it")


def matching(sheet: Sheet, labels: Labels, key: KeyPath, values: tuple[str, ...]) -> Mask:
    """The rows with one of the values. Warns of a value that no row has."""
    held, wanted = list(map(_meaning, labels.texts)), set(map(_meaning, values))
    for value in values:
        if _meaning(value) not in held:
            guess = nearest(value, labels.texts[:1000])
            message = f'no booking has "{value}"' + f'; did you mean "{guess}"?' * bool(guess)
            warn(str(sheet.described.fault(key, message)))
    return np.asarray(np.array([meaning in wanted for meaning in held])[labels.codes])


def _meaning(text: str) -> str | float:
    """YAML and workbooks both turn 007 into 7, so numbers are compared as numbers."""
    return readings(text).get(".", looks(text).casefold())
