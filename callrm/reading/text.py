"""Reading a file as text, however it was saved."""

from functools import partial
from itertools import islice
from pathlib import Path

import chardet

from callrm.errors import Fault, InputError, too_large, warn
from callrm.reading.limits import MEGABYTE

_ENCODINGS = (
    *("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp932", "cp949", "gb18030", "big5hkscs"),
)
"""The encodings in which Windows and spreadsheets save text."""


def read_bytes(path: Path, most: int) -> bytes:
    """Returns a file's content, or raises an `InputError` if it has over `most` bytes."""
    try:
        with path.open("rb") as file:
            # Asking for the limit at once would set that much memory aside.
            data = b"".join(islice(iter(partial(file.read, MEGABYTE), b""), most // MEGABYTE + 1))
    except OSError as error:
        raise InputError(
            Fault(str(path), "", f"cannot be read: {error.strerror}", kind="unreadable")
        ) from None
    if len(data) > most:
        message = too_large(f"is larger than the limit of {most // MEGABYTE} MB; split it")
        raise InputError(Fault.of(str(path), "", message))
    return data


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """Returns the text, with every kind of line end turned into a newline."""
    remedy = "save it as UTF-8"
    if not name.lower().endswith((".yaml", ".yml", ".json")):
        remedy += f', or name its encoding as in "{name.partition("#")[0]}#cp1250"'
    used = (
        encoding
        or chardet.detect(data, max_bytes=len(data) + 1, include_encodings=_ENCODINGS)["encoding"]
    )
    if not used:
        raise InputError(
            Fault(name, "", "is not a text file; save it as UTF-8 text", kind="unreadable")
        )
    try:
        text = data.decode(used)
    except UnicodeDecodeError as error:
        place = f"{name}:{data.count(10, 0, error.start) + 1}"
        raise InputError(
            Fault(place, "", f"is not text in {used}; {remedy}", kind="unreadable")
        ) from None
    if not encoding and not used.lower().startswith(("utf", "ascii")):
        warn(f"{name}: not UTF-8, so read as {used}. If names are garbled, {remedy}")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def is_encoding(name: str) -> bool:
    try:
        return b"a".decode(name, "replace") is not None
    except (LookupError, ValueError):
        return False
