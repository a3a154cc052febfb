"""YAML without its traps.

PyYAML parses, and the values are built here: numbers are decimal, only `true` and `false` are
flags, keys and names stay text, and every key keeps its line.
"""

import re
from itertools import pairwise
from typing import Any, NamedTuple

import yaml

from callrm.errors import Fault, InputError
from callrm.names import normalized
from callrm.reading import limits
from callrm.reading.document import Document, KeyPath

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WHOLE = re.compile(r"[-+]?[0-9]{1,18}")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_WORDS = {"true": True, "false": False}
_NULLS = ("", "~", "null", "Null", "NULL")
_TEXT_KEYS = (
    *("name", "description", "cautions", "offers"),
    *("uses", "upgrades_to", "moves_to", "curve", "offer", "segment"),
)
_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "map", "seq")}


def read_yaml(text: str, name: str, key: KeyPath = ()) -> Document:
    """The document in `text`, which is the value of `key` if it is only a part of a scenario."""
    # Text pasted from a page often has no-break spaces where YAML needs plain ones.
    text = re.sub(r"(?m)(?:^|(?<=[:,-]))[ \xa0]+", lambda run: " " * len(run[0]), text)
    try:
        return _Builder(text, name).document(key)
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = mark.line + 1 if mark else 1
        message = f"not valid YAML: {error.problem}"
        if error.context_mark and error.context_mark.line + 1 != line:
            message += f" ({error.context} from line {error.context_mark.line + 1})"
        if "\t" in "".join(text.split("\n")[line - 1 : line]):
            message += "; indent with spaces, not tabs"
        raise InputError(Fault(f"{name}:{line}", "", message, kind="unreadable")) from None
    except yaml.reader.ReaderError as error:
        line = text.encode()[: error.position].count(b"\n") + 1
        message = "this line has an invisible control character; remove it or retype the line"
        raise InputError(Fault(f"{name}:{line}", "", message, kind="unreadable")) from None


def is_text_key(path: KeyPath) -> bool:
    """Returns whether a key's value stays text even if it looks like a number."""
    keys = [step for step in path if isinstance(step, str)]
    return bool(keys) and keys[-1].rpartition(".")[2] in _TEXT_KEYS


def _scalar(event: Any, path: KeyPath) -> Any:
    """Returns the value of a YAML scalar: None, text, a decimal number or a flag."""
    text: str = event.value
    if event.style or (event.tag or "").endswith(":str"):
        return text
    if text in _NULLS:
        return None
    if is_text_key(path):
        return text
    if _WHOLE.fullmatch(text):
        return int(text)
    return float(text) if _NUMBER.fullmatch(text) else _WORDS.get(text.lower(), text)


def _joined(first: Any, second: Any) -> bool:
    """Returns whether two events are digits with only a comma between them."""
    return (
        all(isinstance(event, yaml.ScalarEvent) and not event.style for event in (first, second))
        and second.start_mark.index == first.end_mark.index + 1
        and bool(_WHOLE.fullmatch(first.value) and _NUMBER.fullmatch(second.value))
    )


class _Anchored(NamedTuple):
    """The value of an anchor, with how many values it holds and how deeply they nest."""

    value: Any
    size: int
    height: int


class _Builder:
    """Builds a document from the parser's events, within the limits on size and depth."""

    def __init__(self, text: str, name: str) -> None:
        self._events: Any = yaml.parse(text, _Loader)
        self._document = Document(name, None)
        self._anchors: dict[str, _Anchored] = {}
        self._values = self._aliased = self._deepest = 0

    def document(self, key: KeyPath) -> Document:
        document, tree = self._document, None
        for event in self._events:
            if isinstance(event, yaml.NodeEvent):
                value = self._value(event, key)
                if tree is not None and value is not None:
                    raise self._refusal(event, "a second document starts here; remove the ---")
                tree = tree if value is None else value
        return Document(document.name, tree, {(): 1} | document.lines, document.faults)

    def _refusal(self, event: Any, message: str) -> InputError:
        place = f"{self._document.name}:{event.start_mark.line + 1}"
        return InputError(Fault(place, "", message, kind="unreadable"))

    def _note(self, path: KeyPath, message: str) -> None:
        """Records a fault that does not stop the reading."""
        self._document.faults.append(self._document.fault(path, message))

    def _descend(self, event: Any, depth: int) -> None:
        """Records a depth of nesting, and raises an `InputError` if it is over the limit."""
        self._deepest = max(self._deepest, depth)
        if depth > limits.YAML_DEPTH:
            raise self._refusal(event, f"nested deeper than the limit of {limits.YAML_DEPTH}")

    def _value(self, event: Any, path: KeyPath) -> Any:
        """Builds the value that starts with this event, and remembers it if it has an anchor."""
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, path)
        if event.tag and event.tag not in _TAGS:
            raise self._refusal(event, f"YAML tags are not supported; remove the tag {event.tag}")
        values, deepest = self._values, self._deepest
        self._values, self._deepest = values + 1, 0
        self._descend(event, len(path))
        if isinstance(event, yaml.ScalarEvent):
            value = _scalar(event, path)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._list(path)
        else:
            value = self._mapping(path)
        if event.anchor:
            size, height = self._values - values, self._deepest - len(path)
            self._anchors[event.anchor] = _Anchored(value, size, height)
        self._deepest = max(self._deepest, deepest)
        return value

    def _alias(self, event: Any, path: KeyPath) -> Any:
        """Returns the anchored value that an alias stands for, and counts it towards the limits."""
        if event.anchor not in self._anchors:
            remedy = f"define &{event.anchor} above it, on a value that does not contain the alias"
            raise self._refusal(event, f"the alias *{event.anchor} has no anchor; {remedy}")
        value, size, height = self._anchors[event.anchor]
        self._descend(event, len(path) + height)
        self._values += size
        self._aliased += size
        if self._aliased > limits.YAML_ALIASED_VALUES:
            limit = f"{limits.YAML_ALIASED_VALUES:,}"
            raise self._refusal(event, f"aliases repeat more values than the limit of {limit}")
        return value

    def _list(self, path: KeyPath) -> list[Any]:
        """Builds a list from the next events, and notes any number that a comma has split."""
        items: list[Any] = []
        events: list[Any] = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            self._document.lines[(*path, len(items))] = event.start_mark.line + 1
            items.append(self._value(event, (*path, len(items))))
            events.append(event)
        joined = [(a.value, b.value) for a, b in pairwise(events) if _joined(a, b)]
        spaced = any(
            b.start_mark.index > a.end_mark.index + 1 and isinstance(b, yaml.ScalarEvent)
            for a, b in pairwise(events)
        )
        for first, second in joined:
            # [100,200] is two numbers; [1,000] and [1,500, 2,500] are not what they seem.
            if spaced or re.match(r"0\d", second):
                self._note_comma(path, first, second)
        return items

    def _note_comma(self, path: KeyPath, first: str, second: str) -> None:
        self._note(
            path,
            f'"{first},{second}" would be read as two values; write {first}{second} or '
            f"{first}.{second} for one number, or put a space after the comma",
        )

    def _mapping(self, path: KeyPath) -> dict[str, Any]:
        """Builds a mapping from the next events, with merged keys, and notes repeated ones."""
        entries: dict[str, Any] = {}
        inherited: dict[str, Any] = {}
        lines, first_lines, before = self._document.lines, dict[str, int](), None
        while not isinstance(key := next(self._events), yaml.MappingEndEvent):
            line = key.start_mark.line + 1
            if not isinstance(key, yaml.ScalarEvent):
                raise self._refusal(key, "a key must be plain text")
            here, event = (*path, key.value), next(self._events)
            earlier = first_lines.get(normalized(key.value))
            first_lines.setdefault(normalized(key.value), line)
            lines[here] = line
            value = self._value(event, here)
            if earlier:
                self._note(here, f"repeated key, first on line {earlier}; keep one")
            if before and value is None and _joined(before[1], key):
                self._note_comma(before[0], before[1].value, key.value)
            elif key.value == "<<" and not key.style:
                inherited = self._merged(key, value) | inherited
            else:
                entries[key.value] = value
            before = here, event
        return inherited | entries

    def _merged(self, key: Any, value: Any) -> dict[str, Any]:
        """Returns the entries that a merge key `<<` brings in. The first mapping wins."""
        parents = value if isinstance(value, list) else [value]
        if not all(isinstance(parent, dict) for parent in parents):
            raise self._refusal(key, "the merge key << takes a mapping or a list of mappings")
        return {name: entry for parent in reversed(parents) for name, entry in parent.items()}
