"""The curves that every model with a booking limit and a recall price has in common."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from callrm.models.exhibits import MONEY, Chart, Mark, Series, Table, money
from callrm.probability.search import Grid, curve_points
from callrm.words import Words


class Chosen(Protocol):
    """A result with a booking limit and a revenue, beside those of its baseline."""

    @property
    def booking_limit(self) -> int: ...
    @property
    def base_booking_limit(self) -> int: ...
    @property
    def expected_revenue(self) -> float: ...
    @property
    def base_revenue(self) -> float: ...


class Priced(Chosen, Protocol):
    @property
    def recall_price(self) -> float | None: ...


def limit_chart(table: Table, result: Chosen, words: Words, product: str = "callables") -> Chart:
    """Returns the chart of revenue by booking limit, near the top of the curves.

    The table has the columns `booking_limit`, `expected_revenue` and `base_revenue`.
    """
    limits = np.asarray(table["booking_limit"])
    low, high = sorted((result.booking_limit, result.base_booking_limit))
    margin = max(1.5 * (high - low), 0.15 * len(limits), 5)
    near = (limits >= low - margin) & (limits <= high + margin)
    return Chart(
        "Revenue by booking limit",
        f"Booking limit ({words.seat}s)",
        f"Expected revenue ({MONEY})",
        [
            Series(f"With {product}", limits[near], np.asarray(table["expected_revenue"])[near]),
            Series(f"Without {product}", limits[near], np.asarray(table["base_revenue"])[near]),
        ],
        [
            Mark(
                f"Chosen: {result.booking_limit:,}", result.booking_limit, result.expected_revenue
            ),
            Mark(
                f"Best without: {result.base_booking_limit:,}",
                result.base_booking_limit,
                result.base_revenue,
            ),
        ],
        f"Where the curve is flat, a limit that is a few {words.seat}s off costs little.",
    )


def price_table(
    grid: Grid, chosen: float | None, at_price: Callable[[float], tuple[float, int, float]]
) -> Table:
    """Returns revenue by recall price. `at_price` gives participation, limit and revenue."""
    rows = [(price, *at_price(price)) for price in curve_points(grid, chosen)]
    columns = ("recall_price", "participation", "booking_limit", "expected_revenue")
    return {name: [row[index] for row in rows] for index, name in enumerate(columns)}


def price_chart(table: Table, result: Priced) -> list[Chart]:
    """Returns the chart of revenue by recall price, or none if there is only one price."""
    prices, price = table["recall_price"], result.recall_price
    if len(prices) < 2:
        return []
    chart = Chart(
        "Revenue by recall price",
        f"Recall price ({MONEY})",
        f"Expected revenue ({MONEY})",
        [
            Series("With callables", prices, table["expected_revenue"]),
            Series("Without callables", [prices[0], prices[-1]], [result.base_revenue] * 2),
        ],
        [] if price is None else [Mark(f"Chosen: {money(price)}", price, result.expected_revenue)],
        "At a higher recall price, more buyers accept the offer, but each call costs more.",
    )
    return [chart]
