"""The kinds of single value that a scenario holds."""

import re
from datetime import date, datetime
from functools import cache, lru_cache
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    TypeAdapter,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from callrm.names import normalized

LARGEST = 10**12
_ISO_DATE = re.compile(r"(\d{4})-(\d\d?)-(\d\d?)(?:[ T]+\d\d?:[\d:.]+ ?(?:[-+][\d:]+)?\D*| \D*)?")
"""A date may have a time or a remark after it, but no other number: that would be a range."""


def _not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _printable(name: str) -> str:
    """Returns a name in its normal form, or raises if it is empty or has control characters."""
    name = normalized(name)
    # Persian words and some emoji hold a joiner or a non-joiner.
    if not name.strip() or not name.replace("\u200c", "").replace("\u200d", "").isprintable():
        raise ValueError("must be a name on one line")
    return name


def _as_date(value: Any) -> Any:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    try:
        found = _ISO_DATE.fullmatch(value)
        day = date(*map(int, found.groups() if found else ()))
    except (TypeError, ValueError):
        raise ValueError("must be a date such as 2026-03-01") from None
    if not 1900 <= day.year <= 2200:
        raise ValueError("must be a date from the years 1900 to 2200")
    return day


@lru_cache(maxsize=16_384)
def span_of(text: str) -> tuple[date, date]:
    """The first and the last date of a range such as "2026-03-01 to 2026-03-05", or of one date."""
    try:
        days = list(map(_as_date, re.split(r"(?i)\s+(?:to|until|[-\u2013])\s+", text, maxsplit=1)))
    except ValueError as error:
        raise ValueError(f"{error}, or a range such as 2026-03-01 to 2026-03-05") from None
    if days[-1] < days[0]:
        raise ValueError("must not end before it starts")
    return days[0], days[-1]


def _as_dates(value: Any) -> str:
    """Returns the text of a date or a range of dates, after checking that it is one."""
    span_of(str(value))
    return str(value)


def _as_flag(value: Any) -> Any:
    """Returns True for the x with which a spreadsheet ticks a cell, and others unchanged."""
    return True if value in ("x", "X") else value


def expecting(description: str) -> WrapValidator:
    """Gives a union one message, in place of one for each of its members."""

    def check(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        try:
            return handler(value)
        except ValidationError:
            raise ValueError(f"must be {description}") from None

    return WrapValidator(check)


def one_or_by_name(one: Any, entry: Any) -> WrapValidator:
    """Checks a union of a plain value and a mapping by name, with the messages of the one given."""

    @cache
    def adapter(is_mapping: bool) -> TypeAdapter[Any]:
        return TypeAdapter(dict[Name, entry] if is_mapping else one)

    def check(value: Any, _: ValidatorFunctionWrapHandler) -> Any:
        return None if value is None else adapter(isinstance(value, dict)).validate_python(value)

    return WrapValidator(check)


def _number(**bounds: Any) -> Any:
    return Field(allow_inf_nan=False, **{"le": LARGEST, **bounds})


# Bounds stand before the validator so that they reach the JSON Schema.
Number = Annotated[float, _number(ge=-LARGEST), BeforeValidator(_not_a_flag)]
Amount = Annotated[float, _number(ge=0), BeforeValidator(_not_a_flag)]
Positive = Annotated[float, _number(gt=0), BeforeValidator(_not_a_flag)]
Share = Annotated[float, _number(ge=0, le=1), BeforeValidator(_not_a_flag)]
Count = Annotated[int, Field(ge=0, le=LARGEST), BeforeValidator(_not_a_flag)]
Whole = Annotated[int, Field(ge=1, le=LARGEST), BeforeValidator(_not_a_flag)]
Fare = Positive
FareOrAuto = Annotated[Fare | Literal["auto"], expecting('a number above 0, or "auto"')]
Day = Annotated[date, BeforeValidator(_as_date)]
Dates = Annotated[str, BeforeValidator(_as_dates)]
"""A date or a range of dates, as it was written. `span_of` gives its ends."""
Flag = Annotated[bool, BeforeValidator(_as_flag)]
Name = Annotated[str, Field(coerce_numbers_to_str=True), AfterValidator(_printable)]
MOST_LEVELS = 50
RateLevels = Annotated[dict[Name, Positive], Field(max_length=MOST_LEVELS)]
"""The nightly rates that a hotel sells, by name."""
