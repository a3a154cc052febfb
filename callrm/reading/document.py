"""Nested mappings and lists that remember where each key was written."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

from callrm.errors import Cause, Fault, InputError
from callrm.reading import limits

KeyPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Document:
    name: str
    tree: Any
    lines: dict[KeyPath, int] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    """What is wrong with the writing itself, such as a repeated key."""

    def place(self, path: KeyPath) -> str:
        """Returns `file:line` of a key, or of the nearest key above it that was written."""
        for length in range(len(path), -1, -1):
            if path[:length] in self.lines:
                return f"{self.name}:{self.lines[path[:length]]}"
        return self.name

    def fault(self, path: KeyPath, cause: str | Cause) -> Fault:
        """Returns a fault at the line on which this key was written."""
        return Fault.of(self.place(path), dotted(path), cause)


def dotted(path: KeyPath) -> str:
    """Returns a path as users write it. List items count from 1."""
    steps = (f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in path)
    return "".join(steps).removeprefix(".")


def plain(value: Any, depth: int = 0) -> Any:
    """Returns a copy of a program's data in the types that YAML gives."""
    if depth > limits.YAML_DEPTH:
        raise InputError(Fault("scenario", "", f"is nested more than {limits.YAML_DEPTH} deep"))
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): plain(entry, depth + 1) for key, entry in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item, depth + 1) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    return os.fspath(value) if isinstance(value, os.PathLike) else value
