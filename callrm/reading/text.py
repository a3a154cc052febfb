"""Reading a file as text, however it was saved."""

import codecs
from functools import partial
from itertools import islice
from pathlib import Path

from callrm.errors import Fault, InputError, too_large, unreadable, warn
from callrm.reading.limits import MEGABYTE

# UTF-32 comes first because its mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def read_bytes(path: Path, most: int) -> bytes:
    try:
        with path.open("rb") as file:
            # Asking for the limit at once would set that much memory aside.
            data = b"".join(islice(iter(partial(file.read, MEGABYTE), b""), most // MEGABYTE + 1))
    except OSError as error:
        raise InputError(
            Fault(str(path), "", unreadable(f"cannot be read: {error.strerror}"))
        ) from None
    if len(data) > most:
        message = too_large(f"is larger than the limit of {most // MEGABYTE} MB; split it")
        raise InputError(Fault(str(path), "", message))
    return data


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    return None


def decode(data: bytes, name: str) -> str:
    """The text, with every kind of line end turned into a newline."""
    marked = _marked_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        text = data.decode("cp1252", errors="replace")
        # Text that is UTF-8 but for a few bytes would be garbled all through.
        sound = data.decode(errors="ignore")
        is_damaged = len(sound.encode()) - len(sound) >= len(data) - len(sound.encode())
        if marked or is_damaged or "\ufffd" in text or "\0" in text:
            message = "is not text in UTF-8, UTF-16 or Windows-1252; save it as UTF-8"
            raise InputError(Fault(f"{name}:{line}", "", unreadable(message))) from None
        message = f"{name}:{line}: not UTF-8, so read as Windows-1252; check any accented labels"
        warn(message)
    if "\0" in text:
        raise InputError(Fault(name, "", unreadable("is not a text file")))
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
