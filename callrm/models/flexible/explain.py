"""The result in charts."""

import numpy as np

from callrm.models.exhibits import MONEY, Chart, Listing, Mark, Series, Table, money
from callrm.models.flexible.advice import by_flight
from callrm.models.flexible.details import details
from callrm.models.flexible.problem import FLEXIBLE, FlexibleProblem
from callrm.models.flexible.solver import FlexibleResult
from callrm.words import Words

_REVENUE = f"Expected revenue ({MONEY})"


def exhibits(problem: FlexibleProblem, result: FlexibleResult) -> list[Chart | Listing]:
    words = problem.words
    tables = details(problem, result)
    charts: list[Chart | Listing] = []
    if (by_fare := tables.get("revenue_by_flexible_fare")) and len(by_fare["flexible_fare"]) > 1:
        charts += _fare_charts(by_fare, result, words)
    if by_limit := tables.get("revenue_by_flexible_limit"):
        limit = result.limit[FLEXIBLE]
        charts.append(
            Chart(
                f"Revenue by the limit on flexible {words.ticket}s",
                f"Flexible limit ({words.seat}s)",
                _REVENUE,
                _against_base(by_limit, "limit_flexible", result, words),
                [Mark(f"Chosen: {limit:,}", limit, result.expected_revenue)],
                f"The two low-{words.fare} booking limits stay at their chosen values.",
            )
        )
    if bookings := tables.get("first_period_bookings"):
        charts.append(_bookings_chart(bookings, problem))
        if problem.assigns_at_booking:
            return charts
    limits = tables["second_period_limits"]
    left = {name: limits[f"seats_left_{name}"][0] for name in problem.flights}
    held = problem.bookings()[2]
    charts.append(
        Chart(
            f"High-{words.fare} limits by the flexible {words.ticket}s sold",
            f"Flexible bookings held ({words.seat}s)",
            f"High-{words.fare} limit ({words.seat}s)",
            [
                Series(
                    f"{words.flight.capitalize()} {name}",
                    limits["flexible_bookings"],
                    limits[f"high_limit_{name}"],
                    "steps",
                )
                for name in problem.flights
            ],
            [Mark(f"Now on {name}: {n:,}", held, n) for name, n in result.high_limit.items()],
            f"At the start of high-{words.fare} sales, when the unsold {words.seat}s are "
            f"{by_flight(left)}.",
        )
    )
    return charts


def _bookings_chart(table: Table, problem: FlexibleProblem) -> Chart:
    """Returns the chart of the bookings that a first period under control by request ends with."""
    words = problem.words
    labels = {name: f"On {words.flight} {name}" for name in problem.flights}
    if not problem.assigns_at_booking:
        labels[FLEXIBLE] = "Flexible"
    return Chart(
        f"Bookings when high-{words.fare} sales start",
        f"Bookings ({words.seat}s)",
        "Probability",
        [
            Series(label, table["bookings"], table[f"probability_{name}"], "steps")
            for name, label in labels.items()
        ],
        caption="What a product can sell depends on how much the others have sold.",
    )


def _against_base(table: Table, column: str, result: FlexibleResult, words: Words) -> list[Series]:
    """Returns a table's revenue along a column, and the baseline's as a level line."""
    ends = [table[column][0], table[column][-1]]
    return [
        Series(f"With flexible {words.ticket}s", table[column], table["expected_revenue"]),
        Series(f"Without flexible {words.ticket}s", ends, [result.base_revenue] * 2),
    ]


def _fare_charts(table: Table, result: FlexibleResult, words: Words) -> list[Chart]:
    fare, axis = result.flexible_fare, f"Flexible {words.fare} ({MONEY})"
    # Very low fares only flatten the part that matters.
    near = np.asarray(table["flexible_fare"]) >= 0.45 * (fare or table["flexible_fare"][-1])
    table = {name: np.asarray(column)[near] for name, column in table.items()}
    return [
        Chart(
            f"Revenue by flexible {words.fare}",
            axis,
            _REVENUE,
            _against_base(table, "flexible_fare", result, words),
            [] if fare is None else [Mark(f"Chosen: {money(fare)}", fare, result.expected_revenue)],
            f"The booking control is optimized again for each {words.fare}.",
        ),
        Chart(
            "Where flexible demand comes from",
            axis,
            "Mean demand (requests)",
            [
                Series("Induced: new customers", table["flexible_fare"], table["induced_demand"]),
                Series("Cannibalized", table["flexible_fare"], table["cannibalized_demand"]),
            ],
            caption=f"Cannibalized customers would otherwise have asked for a low {words.fare}.",
        ),
    ]
