"""The kinds of single value that a scenario holds."""

import re
from datetime import date, datetime
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from callrm.names import normalized

LARGEST = 10**12


def _not_a_flag(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _printable(name: str) -> str:
    name = normalized(name)
    # Persian words and some emoji hold a joiner or a non-joiner.
    if not name.strip() or not name.replace("\u200c", "").replace("\u200d", "").isprintable():
        raise ValueError("must be a name on one line")
    return name


def _as_date(value: Any) -> Any:
    if isinstance(value, date):
        return value.date() if isinstance(value, datetime) else value
    try:
        day = date(*map(int, re.findall(r"^(\d{4})-(\d\d?)-(\d\d?)(?:[ T]|$)", value)[0]))
    except (TypeError, ValueError, IndexError):
        raise ValueError("must be a date such as 2026-03-01") from None
    if not 1900 <= day.year <= 2200:
        raise ValueError("must be a date from the years 1900 to 2200")
    return day


def _as_flag(value: Any) -> Any:
    """A spreadsheet may tick a cell with an x."""
    return True if value in ("x", "X") else value


def expecting(description: str) -> WrapValidator:
    """Gives a union one message, in place of one for each of its members."""

    def check(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        try:
            return handler(value)
        except ValidationError:
            raise ValueError(f"must be {description}") from None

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
Flag = Annotated[bool, BeforeValidator(_as_flag)]
Name = Annotated[str, Field(coerce_numbers_to_str=True), AfterValidator(_printable)]
