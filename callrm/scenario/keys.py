"""Dotted keys, read against a model's schema."""

from collections.abc import Iterator
from typing import Any

from callrm.errors import Cause, unknown
from callrm.names import normalized
from callrm.reading.document import KeyPath
from callrm.schema import shapes


class UnknownKeyError(ValueError):
    """A dotted key is not in the schema. The argument is a `Cause` with the remedy."""


def children(tree: Any) -> dict[str, Any]:
    """Returns the entries of a mapping, or the items of a list by their names."""
    if isinstance(tree, list):
        return {
            str(item["name"]): item for item in tree if isinstance(item, dict) and "name" in item
        }
    return tree if isinstance(tree, dict) else {}


def named_type(annotation: Any) -> Any:
    """Returns the type of what a key holds by name, such as flights or classes; or None."""
    item = shapes.item(annotation)
    return item if "name" in shapes.fields(item) else shapes.entry(annotation)


def is_branch(annotation: Any) -> bool:
    """Returns whether a key of this type has further keys under it."""
    return bool(shapes.fields(annotation) or named_type(annotation))


def is_collection(annotation: Any) -> bool:
    """Returns whether a key holds sections or lists by name, as a spreadsheet can."""
    named = named_type(annotation)
    return bool(shapes.fields(named) or shapes.item(named)) and not shapes.plain(annotation)


def resolve(key: str, annotation: Any, tree: Any) -> tuple[KeyPath, Any]:
    """Returns the path and the type of a dotted `key` below `tree`, whose type is `annotation`."""
    head, _, rest = key.partition(".")
    if fields := shapes.fields(annotation):
        if head not in fields:
            raise UnknownKeyError(unknown("key", head, fields))
        below = fields[head]
    elif below := named_type(annotation):
        # A name may hold dots of its own.
        key, written = normalized(key), {normalized(name): name for name in children(tree)}
        known = [name for name in written if f"{key}.".startswith(f"{name}.")]
        name = max(known, key=len, default=key.partition(".")[0]) if is_branch(below) else key
        head, rest = written.get(name, name), key[len(name) + 1 :]
    else:
        message = f'unknown key; the key before "{head}" takes a value, and has no keys under it'
        raise UnknownKeyError(Cause(message, "unknown"))
    if not rest:
        return (head,), shapes.plain(below) or below
    path, kind = resolve(rest, below, children(tree).get(head))
    return (head, *path), kind


def all_keys(annotation: Any, tree: Any, prefix: str = "") -> Iterator[str]:
    """Yields every dotted key that holds a value rather than further keys."""
    below = shapes.fields(annotation) or dict.fromkeys(children(tree), named_type(annotation))
    for name, kind in below.items():
        if shapes.plain(kind) or not is_branch(kind):
            yield prefix + name
        if is_branch(kind):
            yield from all_keys(kind, children(tree).get(name), f"{prefix}{name}.")


def collection_paths(annotation: Any, tree: Any, prefix: str = "") -> Iterator[tuple[str, str]]:
    """Yields the dotted key and the path of each collection that is given as a spreadsheet."""
    for name, kind in shapes.fields(annotation).items():
        value = children(tree).get(name)
        if isinstance(value, str) and is_collection(kind):
            yield prefix + name, value
        elif isinstance(value, dict):
            yield from collection_paths(kind, value, f"{prefix}{name}.")


def without_nulls(tree: Any, annotation: Any) -> Any:
    """Returns the tree without the keys set to `null`. A misspelt one stays, to be reported."""
    if not isinstance(tree, dict | list):
        return tree
    fields = shapes.fields(annotation)
    named = None if fields else named_type(annotation)
    if isinstance(tree, list) and named:
        return [without_nulls(item, named) for item in tree]
    if not isinstance(tree, dict):
        return tree
    return {
        key: without_nulls(value, fields.get(key, named))
        for key, value in tree.items()
        if value is not None or not (key in fields or named)
    }
