"""The settings of `--set`, and those of them that change the sweep or the cases."""

from collections.abc import Iterable
from typing import Any

from callrm.errors import Fault, InputError, unknown
from callrm.reading.document import Document
from callrm.reading.yaml_reader import read_yaml
from callrm.scenario.runs import SETTING

ENVELOPE = ("model", "version", "description", "cautions", "words", "sweep", "cases")
"""The keys that every model takes, and that no problem sees."""


def parse_settings(assignments: Iterable[str]) -> dict[str, Any]:
    """Returns the value of each `KEY=VALUE` of the command line, read as YAML."""
    settings, faults = {}, []
    for assignment in assignments:
        key, _, text = (part.strip() for part in assignment.partition("="))
        try:
            if not key or not text:
                raise InputError(Fault("", "", "write KEY=VALUE, or KEY=null to remove the key"))
            document = read_yaml(text, SETTING, (key,))
            settings[key], found = document.tree, document.faults
        except InputError as error:
            found = list(error.faults)
        faults += [Fault(SETTING, key, fault.message, kind=fault.kind) for fault in found]
    if faults:
        raise InputError(*faults)
    return settings


def set_envelope(document: Document, settings: dict[str, Any]) -> None:
    """Moves settings such as `cases=null` and `sweep.high.fare=[250, 300]` into the document."""
    tree = document.tree
    for key in [key for key in settings if key.partition(".")[0] in ENVELOPE]:
        (head, _, name), value = key.partition("."), settings.pop(key)
        if not name:
            tree[head] = value
            continue
        entries = dict(tree[head]) if isinstance(tree.get(head), dict) else {}
        known = [label for label in entries if name.startswith(f"{label}.")]
        if head == "cases" and known and isinstance(entries[known[-1]], dict | None):
            label = known[-1]
            entries[label] = (entries[label] or {}) | {name.removeprefix(f"{label}."): value}
        elif value is None:
            entries.pop(name, None)
        else:
            entries[name] = value
        tree[head] = entries


def chosen_labels(
    document: Document, name: str, entries: dict[str, Any], settings: dict[str, Any]
) -> dict[str, Any]:
    """The labelled `entries`, or those that a setting such as `market=heavy` picks from them."""
    if name not in settings:
        return entries
    chosen = settings.pop(name)
    labels = [str(label) for label in (chosen if isinstance(chosen, list) else [chosen])]
    for stray in set(labels) - set(entries):
        document.faults.append(Fault.of(SETTING, name, unknown("label", stray, entries)))
    return {label: entries[label] for label in labels if label in entries} or entries
