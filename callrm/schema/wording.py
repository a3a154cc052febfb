"""Pydantic's errors, reworded to say what to do."""

import re
from collections.abc import Iterable
from typing import Any

from pydantic_core import ErrorDetails

from callrm.errors import Cause, missing, nearest, too_large, unknown

_DEMANDS = {
    "greater_than": "must be above {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "must be below {lt:g}",
    "less_than_equal": "must be at most {le:,.15g}",
    "finite_number": "must be a finite number",
    "float_parsing": "must be a number",
    "float_type": "must be a number",
    "int_parsing": "must be a whole number",
    "int_parsing_size": "must be a smaller whole number",
    "int_type": "must be a whole number",
    "int_from_float": "must be a whole number",
    "bool_parsing": "must be true or false",
    "bool_type": "must be true or false",
    "string_type": "must be text",
    "tuple_type": "must be a list in [ ]",
    "dict_type": "must be a mapping of names to values",
    "too_short": "must have at least {min_length} item(s)",
    "too_long": "must have at most {max_length:,} items",
    "value_error": "{error}",
}


def shown(value: Any) -> str:
    """Returns a value as its author would recognize it."""
    match value:
        case None:
            return "nothing"
        case bool():
            return str(value).lower()
        case float():
            return f"{value:.12g}"
        case str():
            return f'"{value}"' if len(value) <= 40 else f'"{value[:40]}..."'
        case dict():
            return "a mapping"
        case list() | tuple():
            return f"a list of {len(value)}"
    return str(value)[:40]


def reword(error: ErrorDetails, keys: Iterable[str]) -> str | Cause:
    """Returns the message for an error within a section that takes `keys`."""
    kind, given, context = error["type"], error["input"], error.get("ctx", {})
    if kind in ("extra_forbidden", "invalid_key"):
        return unknown("key", str(error["loc"][-1]), keys)
    if kind == "missing":
        return missing("add this key") if isinstance(given, dict) else missing("add this item")
    if kind == "model_type":
        return f"must be a mapping with keys among {', '.join(keys)}, got {shown(given)}"
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", context["expected"])
        guess = nearest(str(given), choices)
        hint = f'; did you mean "{guess}"?' if guess else ""
        return Cause(f"must be one of {', '.join(choices)}, got {shown(given)}{hint}", "unknown")
    demand = _DEMANDS[kind].format(**context) if kind in _DEMANDS else error["msg"]
    if isinstance(given, list) and kind in ("float_type", "int_type"):
        return f"{demand}, got a list; to try several values, put them under sweep"
    if (
        isinstance(given, str)
        and re.fullmatch(r"\W*\d[\d\s,.'%]*\W*", given)
        and kind.startswith(("float", "int", "finite"))
    ):
        return f"{demand}, got {shown(given)}; write plain digits, with a point for decimals"
    message = f"{demand}, got {shown(given)}"
    is_limit = kind == "too_long" or context.get("le", 0) > 1
    return too_large(message) if is_limit else message
