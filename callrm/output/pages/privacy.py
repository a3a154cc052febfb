"""Making a page safe to send, by taking the names of bookings and of folders out of it."""

import re
import shlex
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import is_dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any, TypeVar

_T = TypeVar("_T")

_HIDDEN = "(not shown)"
_PRIVATE_KEY = r"\b(?:bookings|only|exclude)"
"""A scenario's bookings, and a description's keys that pick out rows, perhaps by guest."""
_FILE = r"\.[A-Za-z]\w{1,4}\b"
_FOLDER = re.compile(
    # That of a message's place, which opens a clause: "my exports/stays.csv:7: ...".
    rf'(?:^|(?<=[:;] ))(?:[A-Za-z]:)?[^:;"]*[/\\](?=[^:;"/\\]+{_FILE}[:#])'
    # That of an absolute path anywhere, which may also hold spaces.
    rf'|(?<![^\s"(=])(?:[A-Za-z]:|~)?[/\\]+(?:[^:;"/\\]*[^\s:;"/\\][/\\]+)*(?=\S[^:;"/\\]*{_FILE})'
    # That of any other file.
    rf'|(?<![^\s"(=])[^\s"(=]*[/\\](?=[^\s/\\]+{_FILE})'
)
_QUOTED_CELL = re.compile(r', got ".*"|; did you mean ".*"\?')
_KEY_OF_A_BOOKING = re.compile(r"(?<![\w.])bookings\.(?!(?:csv|tsv|txt|xlsx)\b)[^:]+(?=: )")


class Privacy:
    """Hides the folders of all files, and the bookings and picked rows of these `inputs`.

    The folders of `files` are known exactly, and those in stored warnings are told by their form.
    """

    def __init__(self, inputs: Mapping[str, Any], files: Iterable[Path]) -> None:
        self._paths = sorted(files, key=lambda path: -len(str(path)))
        self._names = sorted(set(_private_names(inputs)), key=len, reverse=True)

    def __call__(self, value: _T) -> _T:
        """Returns a copy of a text, or of plain data or dataclasses that hold texts."""
        cleaned: Any = value
        if isinstance(value, str):
            cleaned = self._without_bookings(self._without_folders(str(value)))
        elif isinstance(value, dict):
            cleaned = {self(key): self(entry) for key, entry in value.items()}
        elif isinstance(value, list | tuple):
            cleaned = list(map(self, value))
        elif is_dataclass(value) and not isinstance(value, type):
            cleaned = replace(value, **self(vars(value)))
        result: _T = cleaned
        return result

    def _without_folders(self, text: str) -> str:
        if "/" not in text and "\\" not in text:
            return text
        for path in self._paths:
            text = text.replace(str(path), path.name)
        return _FOLDER.sub("", text)

    def _without_bookings(self, text: str) -> str:
        """Returns the text without the bookings that it names in quotes or after "booking"."""
        if '"' not in text and "booking" not in text.lower():
            return text
        text = _KEY_OF_A_BOOKING.sub("bookings", _QUOTED_CELL.sub("", text))
        # Headings spell a key in words.
        spaced = re.sub("[_.]", " ", text).lower()
        found = [name for name in self._names if re.sub("[_.]", " ", name).lower() in spaced]
        if not found:
            return text
        spellings = ("[_. ]".join(map(re.escape, re.split("[_.]", name))) for name in found)
        name = rf"(?:{'|'.join(spellings)})(?![^\W_])"
        quoted = rf"""(?<=[{{"']){name}(?=["':])"""
        listed = rf"(?:(?<=booking )|(?<=bookings[. ])){name}(?:, {name})*"
        return re.sub(f"{quoted}|{listed}", _HIDDEN, text, flags=re.IGNORECASE)


def public_inputs(tree: Any) -> Any:
    """Returns a scenario's or a description's keys without what they say of single bookings."""
    if not isinstance(tree, dict):
        return tree
    public = {}
    for key, value in tree.items():
        if _is_private(key):
            public[key.partition(".")[0]] = _HIDDEN
        else:
            public[key] = public_inputs(value)
    return public


def public_command(command: str) -> str:
    """Returns a command line with files in place of paths, and no setting of a booking."""

    def public(argument: str) -> str:
        if private := re.search(rf"{_PRIVATE_KEY}\b(?=[^/\\]*[=:])", argument):
            return f"{argument[: private.end()]}=..."
        return re.sub(rf"^((?:[\w.-]+=)*).*[/\\](?=[^/\\]+{_FILE})", r"\1", argument)

    return shlex.join(map(public, shlex.split(command)))


def _is_private(key: object) -> bool:
    return bool(re.match(rf"{_PRIVATE_KEY}(\.|$)", str(key)))


def _private_names(tree: Any) -> Iterator[str]:
    """Yields the IDs of the bookings in these inputs, and the values that pick out rows."""
    if not isinstance(tree, dict):
        return
    for key, value in tree.items():
        if not _is_private(key):
            yield from _private_names(value)
        elif rest := key.partition(".")[2]:
            yield from (rest, rest.rpartition(".")[0] or rest)
        elif key == "bookings":
            # An axis of a sweep has a list of them.
            for bookings in value if isinstance(value, list) else [value]:
                yield from map(str, bookings) if isinstance(bookings, dict) else ()
        elif isinstance(value, dict):
            lists = (each for each in value.values() if isinstance(each, list))
            yield from filter(None, map(str, chain.from_iterable(lists)))
