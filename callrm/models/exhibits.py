"""What a model has to show, as plain data that knows nothing of how it is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import NDArray

Column = Sequence[Any] | NDArray[Any]
Table = Mapping[str, Column]
"""Columns of equal length, by name."""

MONEY = "currency units"


@dataclass(frozen=True)
class Series:
    label: str
    x: Column
    y: Column
    style: Literal["line", "steps", "bars"] = "line"
    """Bars may have text for `x`."""


@dataclass(frozen=True)
class Mark:
    """A point to single out, such as the optimum."""

    label: str
    x: float
    y: float


@dataclass(frozen=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    marks: Sequence[Mark] = ()
    caption: str = ""


@dataclass(frozen=True)
class Listing:
    """A small table for a reader, with headings in words."""

    title: str
    table: Table
    caption: str = ""


def money(amount: float) -> str:
    return f"{amount:z,.2f}"


def offer_sentence(price: float | None, gain: float, terms: str = "") -> str:
    """Whether to offer callables at a recall price, which is None if none would gain."""
    if price is None:
        return "Do not offer callable tickets: they gain nothing here."
    offer = f"callable tickets with a recall price of {money(price)}{terms}"
    if gain > 0:
        return f"Offer {offer}."
    return f"This policy, of {offer}, {f'loses {money(-gain)}' if gain < 0 else 'gains nothing'}."


def gain_sentence(revenue: float, base: float, without: str) -> str:
    """How an expected revenue compares with the best one `without` the new product."""
    gain = revenue - base
    share = f" ({abs(gain / base):.2%})" if base else ""
    return (
        f"Expected revenue is {money(revenue)}, which is {money(abs(gain))}{share} "
        f"{'less' if gain < 0 else 'more'} than the {money(base)} {without}."
    )
