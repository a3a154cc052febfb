"""The rows that a description's values pick out, and the rows that are cancelled or repeated."""

import re

import numpy as np

from callrm.errors import InputError, listed, missing, nearest, warn
from callrm.estimation.history.sheet import Labels, Sheet, is_blank, looks
from callrm.probability import Flags, Integers
from callrm.reading.cells import is_date, squashed
from callrm.reading.document import KeyPath
from callrm.reading.numbers import readings

_CANCELLED = (
    *("cancelled", "canceled", "noshow", "void", "refunded", "cancellata", "cancellato"),
    *("annullata", "cancelada", "cancelado", "annulée", "annulé", "storniert", "geannuleerd"),
    *(f"{word}by{who}" for word in ("cancelled", "canceled") for who in ("guest", "hotel", "host")),
)
_KEPT = (
    *("notcancelled", "notcanceled", "confirmed", "booked", "active", "ok", "flown", "stayed"),
    *("completed", "checkout", "checkedout", "checkin", "checkedin", "operated", "inhouse"),
    *("arrived", "departed", "reserved", "guaranteed", "duein", "dueout", "stayover", "paid"),
    *("confermata", "confermato", "confirmada", "confirmado", "confirmée", "confirmé"),
    *("bestätigt", "bevestigd"),
)
_LOOKS_CANCELLED = re.compile(
    r"(?<!not)(?<!non)(cancel|refund)|^cxl|an+ul|storn|noshow|void|declin|reject|expired|delet"
)


def apply_filters(sheet: Sheet) -> None:
    """Leaves out the rows that lack any value of `only`, or have a value of `exclude`."""
    keys = sheet.described.keys
    for rule, headers in (("only", keys.only), ("exclude", keys.exclude)):
        for header, values in (headers or {}).items():
            matches = matching(sheet, sheet.labels(f"{rule}.{header}"), (rule, header), values)
            rows = matches if rule == "exclude" else ~matches
            sheet.mention(rows, "row", f'left out by "{rule}.{header}"', always_routine=True)
            sheet.counts &= ~rows


def cancellation_column(sheet: Sheet) -> str | None:
    """The one that holds the dates of cancellations, which may also stand in for the flag."""
    if sheet.has("cancelled_on"):
        return "cancelled_on"
    return "cancelled" if sheet.is_log and _holds_dates(sheet) else None


def _holds_dates(sheet: Sheet) -> bool:
    texts = [text for text in sheet.labels("cancelled").texts if not is_blank(text)]
    return bool(texts) and all(map(is_date, texts[:100]))


def cancelled_rows(sheet: Sheet) -> Flags:
    described = sheet.described
    if values := described.keys.cancelled_if:
        return _with_status(sheet, values)
    if (dated := cancellation_column(sheet)) and (
        not sheet.has("cancelled") or _holds_dates(sheet)
    ):
        return sheet.days(dated, required=False) > 0
    hint = " (or list in cancelled_if every value that means cancelled)"
    return np.asarray(sheet.flags("cancelled", _CANCELLED, _KEPT, hint) > 0)


def _with_status(sheet: Sheet, values: tuple[str, ...]) -> Flags:
    if not sheet.has("cancelled"):
        remedy = "give the header that cancelled_if is about"
        raise InputError(sheet.described.fault(("columns", "cancelled"), missing(remedy)))
    labels = texts, codes = sheet.labels("cancelled")
    rows = matching(sheet, labels, ("cancelled_if",), values)
    is_suspect = np.array([bool(_LOOKS_CANCELLED.search(squashed(text))) for text in texts])[codes]
    is_suspect &= sheet.counts & ~rows
    names = listed([f'"{texts[code]}"' for code in np.unique(codes[is_suspect])])
    text = f"{names} looks cancelled, but counts as booked, since cancelled_if does not list it"
    sheet.note(is_suspect, text)
    return rows


def statuses(sheet: Sheet, rows: Flags) -> dict[str, int]:
    """What the `cancelled` column says of these rows, from the commonest."""
    if not sheet.has("cancelled") or _holds_dates(sheet):
        return {}
    texts, codes = sheet.labels("cancelled")
    counts = np.bincount(codes[rows], minlength=len(texts))
    return {texts[code]: int(counts[code]) for code in np.argsort(-counts) if counts[code]}


def id_codes(sheet: Sheet, name: str) -> Integers:
    """By row, a number for its ID in this column, which may have several headers; -1 for none."""
    parts = [sheet.labels(name, part) for part in range(len(sheet.taken()[name]))]
    codes = row_codes(*(part.codes for part in parts))
    is_empty = np.array([is_blank(text) for text in parts[0].texts])[parts[0].codes]
    return np.where(is_empty, -1, codes)


def row_codes(*columns: Integers) -> Integers:
    """A number for each different row of these columns, from 0."""
    codes = np.zeros(len(columns[0]), np.int64)
    for column in columns:
        own = np.unique(column, return_inverse=True)[1]
        codes = np.unique(codes * (own.max(initial=0) + 1) + own, return_inverse=True)[1]
    return codes


def last_alike(rows: Flags, codes: Integers) -> Integers:
    """For each of these rows, the last of them that has its code. Any other is its own last."""
    indices, last = np.arange(len(codes)), np.zeros(codes.max(initial=0) + 1, np.int64)
    np.maximum.at(last, codes[rows], indices[rows])
    return np.where(rows, last[codes], indices)


def matching(sheet: Sheet, labels: Labels, key: KeyPath, values: tuple[str, ...]) -> Flags:
    """The rows with one of the values. Warns of a value that no row has."""
    held, wanted = list(map(_meaning, labels.texts)), set(map(_meaning, values))
    for value in values:
        if _meaning(value) not in held:
            guess = nearest(value, labels.texts[:1000])
            message = f'no booking has "{value}"' + (f'; did you mean "{guess}"?' if guess else "")
            warn(str(sheet.described.fault(key, message)))
    return np.asarray(np.array([meaning in wanted for meaning in held])[labels.codes])


def _meaning(text: str) -> str | float:
    """YAML and workbooks both turn 007 into 7, so numbers are compared as numbers."""
    is_coded = any(map(str.isalpha, text))
    return looks(text).casefold() if is_coded else readings(text).get(".", looks(text))
