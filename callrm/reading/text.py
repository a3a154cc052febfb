"""Reading a file as text, however it was saved."""

import codecs
import re
from contextlib import suppress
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
_USUAL = "Windows-1252"
_ENCODINGS = [f"cp{n}" for n in (1252, 1250, 1251, 1253, 1254, 932, 949)] + ["gb18030", "big5hkscs"]
_HEAD_START = 1.2, 6.0
"""Text that could be Western is taken as that, unless another encoding is so much likelier: the
first number, plus the second divided by the number of different words with an accent."""
_NOT_WESTERN = re.compile(
    r"[a-z][¢-³¹¼-¿Ÿ]+[a-z]|[a-z][³¹¿]|[£¥¯][^\W\d]|[ìù]\w|È\w|[\xa1-\xff]{3}"
)
_SAMPLE, _MOST_LINES = 200_000, 5000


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


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """The text, with every kind of line end turned into a newline."""
    known = _marked_encoding(data) or encoding
    try:
        text = data.decode(known or "utf-8")
    except UnicodeDecodeError as error:
        place = f"{name}:{data.count(10, 0, error.start) + 1}"
        if known:
            message = f"is not text in {known}; save it as UTF-8"
            raise InputError(Fault(place, "", unreadable(message))) from None
        text = _guessed(data, name, place)
    if "\0" in text:
        raise InputError(Fault(name, "", unreadable("is not a text file; save it as UTF-8 text")))
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def is_encoding(name: str) -> bool:
    try:
        return b"a".decode(name, "replace") is not None
    except (LookupError, ValueError):
        return False


def _guessed(data: bytes, name: str, place: str) -> str:
    """In the likeliest of the encodings that Windows saves text in."""
    remedy = "save it as UTF-8"
    if not name.lower().endswith((".yaml", ".yml", ".json")):
        remedy += f', or name its encoding as in "{name}#cp1250"'
    # Text that is UTF-8 but for a few bytes would be garbled all through.
    sound = data.decode(errors="ignore")
    is_damaged = len(sound.encode()) - len(sound) >= len(data) - len(sound.encode())
    for encoding in () if is_damaged or 0 in data else _likely_encodings(data):
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding)
            word = re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)
            if word and not _mixes_scripts(text[word.start() :][:_SAMPLE]):
                check = f'If "{word[0]}" is garbled, {remedy}'
                warn(f"{place}: not UTF-8, so read as {encoding}. {check}")
                return text
    message = f"is not text in UTF-8 or another known encoding; {remedy}"
    raise InputError(Fault(place, "", unreadable(message)))


def _likely_encodings(data: bytes) -> list[str]:
    import chardet

    lines = (line[0] for line in re.finditer(rb"[^\n]*\n?", data) if not line[0].isascii())
    sample = b"".join(dict.fromkeys(islice(lines, _MOST_LINES)))[:_SAMPLE]
    found = chardet.detect_all(sample, ignore_threshold=True, include_encodings=_ENCODINGS)
    scores = {each["encoding"] or _USUAL: each["confidence"] for each in reversed(found)}
    western = sample.decode(_USUAL, "replace")
    words = {word for word in re.findall(r"\w+", western) if not word.isascii()}
    if not _NOT_WESTERN.search(western):
        head_start = _HEAD_START[0] + _HEAD_START[1] / max(len(words), 1)
        scores[_USUAL] = scores.get(_USUAL, max(scores.values()) / 2) * head_start + 1e-9
    return sorted({_USUAL: 0.0} | scores, key=lambda encoding: -scores.get(encoding, 0.0))


def _mixes_scripts(text: str) -> bool:
    """Accented letters in the wrong encoding become lone foreign ones inside Latin words."""
    runs = re.findall(r"([a-zA-Z]?)([\u0370-\u1dff\u3040-\uffff]+)(?=([a-zA-Z]?))", text)
    strays = sum(len(run) < 3 and bool(before or after) for before, run, after in runs)
    return 2 * strays > len(runs)
