"""What a type annotation says about the keys and items below it."""

from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel


def bare(annotation: Any) -> Any:
    """Returns the annotation without its constraints and without None."""
    origin = get_origin(annotation)
    if origin is Annotated:
        return bare(get_args(annotation)[0])
    if origin in (Union, UnionType):
        members = [member for member in get_args(annotation) if member is not NoneType]
        if len(members) == 1:
            return bare(members[0])
    return annotation


def fields(annotation: Any) -> dict[str, Any]:
    """Returns a section's keys with their annotations; nothing for any other type."""
    kind = bare(annotation)
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        return _fields(kind)
    return {}


@cache
def _fields(kind: type[BaseModel]) -> dict[str, Any]:
    return {name: field.annotation for name, field in kind.model_fields.items()}


def entry(annotation: Any) -> Any:
    """Returns the type of the entries of a mapping by name, which may be one form of a union."""
    mappings = [kind for kind in _forms(annotation) if get_origin(kind) is dict]
    return get_args(mappings[0])[1] if mappings else None


def plain(annotation: Any) -> Any:
    """Returns the other form of a key that holds either one value or a mapping by name."""
    others = [kind for kind in _forms(annotation) if get_origin(kind) is not dict]
    return others[0] if others and entry(annotation) else None


def _forms(annotation: Any) -> list[Any]:
    kind = bare(annotation)
    members = get_args(kind) if get_origin(kind) in (Union, UnionType) else [kind]
    return [bare(member) for member in members if member is not NoneType]


def item(annotation: Any) -> Any:
    """Returns the type of the items of a list, or None."""
    kind = bare(annotation)
    return get_args(kind)[0] if get_origin(kind) is tuple and ... in get_args(kind) else None
