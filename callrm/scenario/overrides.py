"""Changing a scenario key by key: the one way in which sweeps, cases and `--set` all apply."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from callrm.errors import Fault, InputError, misspelt, unknown
from callrm.reading.document import KeyPath, dotted
from callrm.scenario import keys
from callrm.schema import shapes
from callrm.schema.distributions import Demand, Price

_ALTERNATIVES = (
    ("mean", "market_size"),
    ("sd", "beta"),
    ("reservation_price", "participation"),
    ("show_rate", "no_shows"),
)
_RIVALS = {one: other for pair in _ALTERNATIVES for one, other in (pair, pair[::-1])}


class Override(NamedTuple):
    """A new value for one key, with the place where it was written."""

    path: KeyPath
    value: Any
    """The new value. None removes the key."""
    place: str
    rows: Mapping[str, str] | None = None
    """The place of each name, for a collection that came from a spreadsheet."""
    hint: str = ""
    """Text to add to the message of any fault in this value."""

    @property
    def is_idle(self) -> bool:
        """Whether it is an empty mapping, which merges nothing. An empty sheet still replaces."""
        return self.value == {} and self.rows is None

    def place_of(self, path: KeyPath) -> str:
        """Returns where a key at or below this one was written."""
        name = path[len(self.path) : len(self.path) + 1]
        return self.rows.get(str(name[0]), self.place) if self.rows and name else self.place


class Collection(NamedTuple):
    """A collection that was read from a sheet, with the place of each name's row."""

    value: Any
    rows: Mapping[str, str]


Layer = tuple[Override, ...]
"""Overrides that were written together, so that none drops another as its alternative."""


@dataclass(frozen=True)
class Target:
    """What overrides are read against: a problem's type, and the scenario's own values."""

    problem: type
    tree: dict[str, Any]
    open_sheet: Callable[[str, Any, str], Collection] | None = None
    """Reads a collection from a spreadsheet's path, given its type and where the path stands."""

    def resolve(self, key: str) -> tuple[KeyPath, Any]:
        """Returns the path and the type of a dotted key, or raises `UnknownKeyError`."""
        try:
            return keys.resolve(key, self.problem, self.tree)
        except keys.UnknownKeyError:
            # The name of a column or of a decision is an easy slip for its key.
            for known in keys.all_keys(self.problem, self.tree):
                if key in (known.replace(".", "_"), known.removeprefix("policy.")):
                    raise keys.UnknownKeyError(misspelt("key", known)) from None
            raise

    def layer(
        self, mapping: dict[str, Any], place: Callable[[KeyPath], str], faults: list[Fault]
    ) -> Layer:
        """Returns an override for each value in `mapping`, and adds unknown keys to `faults`."""

        def leaves(entries: dict[str, Any], above: KeyPath) -> Iterator[Override]:
            for name, value in entries.items():
                written = (*above, name)
                try:
                    path, kind = self.resolve(dotted(written))
                except keys.UnknownKeyError as error:
                    faults.append(Fault.of(place(written), dotted(written), error.args[0]))
                    continue
                if (
                    isinstance(value, dict)
                    and keys.is_branch(kind)
                    and (value or shapes.item(kind))
                ):
                    yield from leaves(value, written)
                elif isinstance(value, str) and keys.is_collection(kind) and self.open_sheet:
                    try:
                        sheet = self.open_sheet(value, kind, place(written))
                        yield Override(path, sheet.value, place(written), sheet.rows)
                    except InputError as error:
                        faults.extend(error.faults)
                else:
                    yield Override(path, keys.without_nulls(value, kind), place(written))

        return tuple(leaves(mapping, ()))


def apply(tree: dict[str, Any], layer: Layer) -> dict[str, Any]:
    """Returns a copy of `tree` with the overrides applied. It shares what did not change."""
    for override in layer:
        for path in _displaced(override):
            tree = _assign(tree, path, override._replace(value=None))
    for override in layer:
        tree = _assign(tree, override.path, override)
    return tree


def undoes(override: Override, path: KeyPath) -> bool:
    """Returns whether an override replaces or drops what was at `path` before it."""
    replaced = [] if override.is_idle else [override.path]
    return any(path[: len(gone)] == gone for gone in (*replaced, *_displaced(override)))


def _displaced(override: Override) -> Iterator[KeyPath]:
    """Yields the keys that an override removes, as `mean` removes `market_size`."""
    path, value = override.path, override.value
    if value is None:
        return
    for depth, step in enumerate(path):
        if step in _RIVALS:
            yield (*path[:depth], _RIVALS[str(step)])
    if path[-1] == "distribution":
        kind = Demand if path[-2] in ("demand", "no_shows") else Price
        if isinstance(value, str) and value in kind.needs:
            kept = ["distribution", *kind.parameters(value)]
            yield from ((*path[:-1], name) for name in kind.model_fields if name not in kept)


def _assign(tree: Any, path: KeyPath, override: Override) -> Any:
    """Returns a copy of `tree` with the override's value at `path`."""
    if not path:
        return tree if override.is_idle and isinstance(tree, dict) else override.value
    entries, name = dict(keys.children(tree)), str(path[0])
    if isinstance(tree, list) and name not in entries:
        message = unknown("name", name, entries)
        raise InputError(Fault.of(override.place, dotted(override.path), message))
    if override.value is None and name not in entries:
        return tree
    old, new = entries.get(name), _assign(entries.get(name), path[1:], override)
    if isinstance(tree, list):
        return [new if item is old else item for item in tree if item is not old or new is not None]
    entries[name] = new
    if new is None:
        del entries[name]
    return entries
