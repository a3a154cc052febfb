"""What a model has to show, as plain data that knows nothing of how it is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Column = Sequence[Any] | NDArray[Any]
Table = Mapping[str, Column]
"""Columns of equal length, by name."""

MONEY = "currency units"


def values_of(column: Column) -> list[Any]:
    """Returns a column's cells as Python's own numbers, texts and dates."""
    return list(np.asarray(column, object).tolist())


def rows_of(table: Table) -> list[dict[str, Any]]:
    """Returns a table's rows, with cells as `values_of` gives them."""
    rows = zip(*map(values_of, table.values()), strict=True)
    return [dict(zip(table, row, strict=True)) for row in rows]


@dataclass(frozen=True)
class Series:
    label: str
    x: Column
    y: Column
    style: Literal["line", "steps", "bars"] = "line"
    """How the series is drawn. Bars may have text for `x`."""
    look: tuple[int, int] | None = None
    """The numbers of its colour and its line, where the two stand for different things."""


def interval_series(x: Sequence[Any], lower: Column, upper: Column) -> Series:
    """Returns the two bounds of a 90% interval as one series, with a gap between them."""
    return Series("90% interval", [*x, x[0], *x], [*lower, float("nan"), *upper])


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
    shades: Sequence[Sequence[float]] = ()
    """How dark each cell after the first is, by row, from 0 to 1."""

    @property
    def rows(self) -> list[tuple[Any, ...]]:
        return list(zip(*self.table.values(), strict=True))


@dataclass(frozen=True)
class Chapter:
    """A part of a report that only one model has."""

    heading: str
    sentences: Sequence[str]
    exhibits: Sequence[Chart | Listing]
    conclusions: Sequence[str]
    """Sentences that end the report's recommendation."""
    lead: Sequence[str] = ()
    """Sentences that open it, as they matter more than the advice on the new product."""


def money(amount: float) -> str:
    """Returns an amount with thousands separators and two decimals."""
    return f"{amount:z,.2f}"


def price_text(price: float) -> str:
    """Returns a price with cents, and with any further decimals that it has."""
    whole, _, decimals = f"{price:,.10f}".partition(".")
    return f"{whole}.{decimals.rstrip('0'):0<2}"


def capitalized(text: str) -> str:
    """Returns the text with a capital first letter, and the other letters as they are."""
    return text[:1].upper() + text[1:]
