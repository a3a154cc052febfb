"""Reading a description from its file and its overrides, and placing its faults."""

import math
import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import yaml
from pydantic import ValidationError

from callrm.errors import Answer, Cause, Fault, InputError, missing
from callrm.estimation.history.description import Description
from callrm.reading import limits
from callrm.reading.document import Document, KeyPath, dotted, plain
from callrm.reading.sheets import locate
from callrm.reading.text import decode, read_bytes
from callrm.reading.yaml_reader import read_yaml
from callrm.scenario.runs import SETTING
from callrm.schema.section import cause_of

if TYPE_CHECKING:
    from callrm.models.hotel.inputs.sections import Date

_ON_ONE_LINE: dict[str, Any] = {"allow_unicode": True, "width": math.inf, "sort_keys": False}
_RIVALS = {"low": "low_below", "low_below": "low"}


@dataclass(frozen=True)
class Described:
    """A description, with where each of its keys was written."""

    keys: Description
    document: Document
    settings: list[KeyPath]
    sheet: Path
    events: Path | None
    calendar: Path | None
    files: list[Path]

    @cached_property
    def calendar_dates(self) -> dict[str, dict[date, "Date"]]:
        """What the `calendar` says of each property's dates. It is read when first asked for."""
        # Only a hotel's description has one, and no other should wait for that model's import.
        from callrm.scenario.calendar import read_calendar

        return read_calendar(self.calendar) if self.calendar else {"": {}}

    def fault(self, path: KeyPath, cause: str | Cause) -> Fault:
        return _fault(self.document, self.settings, path, cause)

    def answer(self, condition: str, key: str, value: object) -> Answer:
        """Returns the line of YAML that sets a key, or the option where a line would not serve."""
        text = yaml.safe_dump({key: value}, default_flow_style=True, **_ON_ONE_LINE).strip()[1:-1]
        head = key.partition(".")[0]
        if not self.document.lines or {(head,), tuple(key.split(".", 1))} & {*self.settings}:
            setting = yaml.safe_dump([value], default_flow_style=True, **_ON_ONE_LINE).strip()[1:-1]
            return Answer(f"{condition}, use", shlex.join(["--set", f"{key}={setting}"]))
        if line := self.document.lines.get((key,)):
            return Answer(f"{condition}, replace line {line} of {self.document.name} with", text)
        return Answer(f"{condition}, add to {self.document.name}", text)

    def lacks(self, key: str, what: str) -> Fault:
        """The fault of a key that is needed, though its user may have no description yet."""
        where = 'with --set, or in a description as "callrm init bookings-history" prints'
        remedy = f"give {what}" if self.document.lines else f"give {what} {where}"
        return Fault.of(self.document.name, key, missing(remedy))


def read_description(source: Path, overrides: Mapping[str, Any] | None = None) -> Described:
    """Returns the description in a YAML file, or one of a sheet made from the `overrides`."""
    name, is_yaml = str(source), source.suffix.lower() in (".yaml", ".yml")
    document = Document(name, {"history": source.name})
    if is_yaml:
        document = read_yaml(decode(read_bytes(source, limits.YAML_BYTES), name), name)
        if not isinstance(document.tree, dict) or document.tree.keys() & {"model", "history"} == {
            "model"
        }:
            message = 'must describe a history; "callrm init bookings-history" prints an example'
            raise InputError(document.fault((), message))
    tree = document.tree
    # A line such as "columns.nights: Nights" can be added to any description.
    for key in [key for key in tree if "." in key]:
        document.lines[_set(tree, key, tree.pop(key))] = document.lines[(key,)]
    settings = [_set(tree, key, value) for key, value in plain(overrides or {}).items()]
    try:
        keys = Description.model_validate({k: v for k, v in tree.items() if v is not None})
    except ValidationError as error:
        faults = [_fault(document, settings, e["loc"], cause_of(e)) for e in error.errors()]
        raise InputError(*sorted([*document.faults, *faults], key=Fault.position)) from None
    if document.faults:
        raise InputError(*document.faults)

    def located(key: str, written: str) -> Path:
        """Returns a path, taken relative to the description unless it comes from `--set`."""
        return Path(written) if (key,) in settings else source.parent / written

    sheet = located("history", keys.history)
    events = located("events", keys.events) if keys.events else None
    calendar = located("calendar", keys.calendar) if keys.calendar else None
    files = [source] if is_yaml else []
    files += [locate(each)[0] for each in (events, calendar, sheet) if each]
    return Described(keys, document, settings, sheet, events, calendar, files)


def _set(tree: dict[str, Any], key: str, value: Any) -> KeyPath:
    """Sets a key in the tree, and returns its path. Only the first point divides a key."""
    head, _, name = key.partition(".")
    if value is not None and head in _RIVALS:
        tree.pop(_RIVALS[head], None)
    if not name:
        tree[head] = value
        return (head,)
    tree[head] = (tree[head] if isinstance(tree.get(head), dict) else {}) | {name: value}
    if value is None and head != "columns":
        tree[head] = {each: own for each, own in tree[head].items() if each != name} or None
    return head, name


def _fault(document: Document, settings: list[KeyPath], path: KeyPath, cause: str | Cause) -> Fault:
    """Returns a fault of a key, placed at `--set` if it came from there, or else at its line."""
    if any(all(a == b for a, b in zip(path, key, strict=False)) for key in settings):
        return Fault.of(SETTING, dotted(path), cause)
    return document.fault(path, cause)
