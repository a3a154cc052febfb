"""The document in a scenario's file, which is YAML or the record of an earlier run."""

import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from callrm.errors import Fault, InputError, warn
from callrm.reading import limits
from callrm.reading.document import Document, plain
from callrm.reading.text import decode, read_bytes
from callrm.reading.yaml_reader import read_yaml

_AFTER_A_DATE = re.compile(r"(?<=\d{4}-\d\d-\d\d) [^.:]*\d[^.:]*(?=\.|$)")
"""The rest of a range of dates, in a value or in a dotted key."""


class Record(Document):
    """The scenario that the record of an earlier run holds."""


def read_scenario(path: Path) -> Document:
    """Returns the document in a YAML file, or the scenario in the record of a run."""
    name = str(path)
    if path.suffix.lower().partition("#")[0] in (".csv", ".tsv", ".xlsx"):
        message = "is a spreadsheet, not a YAML scenario; pass it to --cases or to callrm fit"
        raise InputError(Fault(name, "", message))
    is_json = path.suffix.lower() == ".json"
    text = decode(read_bytes(path, limits.RECORD_BYTES if is_json else limits.YAML_BYTES), name)
    if is_json:
        # A record is as large as its cases, and may hold characters that YAML forbids.
        with suppress(ValueError, RecursionError):
            if _is_record(tree := json.loads(text, object_pairs_hook=_without_repeats)):
                return Record(
                    name, _as_it_was_read(plain(tree["scenario"]), tree["callrm_version"])
                )
        text = decode(read_bytes(path, limits.YAML_BYTES), name)
    document = read_yaml(text, name)
    if not isinstance(document.tree, dict):
        message = 'must be a mapping of keys to values; "callrm init callable" prints an example'
        raise InputError(document.fault((), message))
    if _is_record(document.tree):
        lines = {key[1:]: line for key, line in document.lines.items() if key[:1] == ("scenario",)}
        return Record(name, document.tree["scenario"], lines, document.faults)
    return document


def _as_it_was_read(scenario: dict[str, Any], version: Any) -> Any:
    """Returns a record's scenario, written so that it means now what it meant to that version."""
    if version != "0.3.0" or scenario.get("model") != "hotel":
        return scenario
    if (shortened := _first_days(scenario)) != scenario:
        warn("callrm 0.3.0 read each range of dates as its first day, so its record does too")
    return shortened


def _first_days(value: Any, key: str = "") -> Any:
    """Returns the value of a hotel's key, with each range of dates cut to its first day."""
    if isinstance(value, str) and key.endswith(("today", "arrival")):
        return _AFTER_A_DATE.sub("", value)
    if not isinstance(value, dict):
        return value
    shortened = {}
    for name, each in value.items():
        is_dated = key == "calendar" or name.startswith("calendar.")
        shortened[_AFTER_A_DATE.sub("", name) if is_dated else name] = _first_days(each, name)
    return shortened


def _is_record(tree: Any) -> bool:
    is_marked = isinstance(tree, dict) and "callrm_version" in tree
    return is_marked and isinstance(tree.get("scenario"), dict)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(entries := dict(pairs)) < len(pairs):
        raise ValueError("a key is repeated, which the YAML reader will place")
    return entries
