"""The result in words and charts, and what a wrong forecast would cost."""

import numpy as np

from callrm.models.exhibits import MONEY, Chart, Listing, Mark, Series, Table, gain_sentence, money
from callrm.models.flexible.details import details
from callrm.models.flexible.first_period import FirstPeriod
from callrm.models.flexible.market import Early, Late, early_sales, late_sales
from callrm.models.flexible.problem import FLEXIBLE, FlexibleProblem
from callrm.models.flexible.solver import FlexibleResult, make_control, seats_left
from callrm.models.flexible.static import Static, room

_REVENUE = f"Expected revenue ({MONEY})"


def _listed(limits: dict[str, int]) -> str:
    return " and ".join(f"{n:,} on {name}" for name, n in limits.items() if name != FLEXIBLE)


def advice(problem: FlexibleProblem, result: FlexibleResult) -> list[str]:
    if result.base_revenue is None:
        when = "For now, accept" if problem.control == "dynamic" else "Accept"
        return [
            f"{when} high-fare bookings up to {_listed(result.high_limit)}.",
            f"They are expected to bring {money(result.expected_revenue)}.",
        ]
    fare, count = result.flexible_fare, result.limit[FLEXIBLE]
    specific = f"Limit the low fares to {_listed(result.limit)}"
    if fare is None or not (count or result.gain):
        return [
            "Do not offer a flexible ticket: it gains nothing here."
            if problem.flexible
            else "No flexible ticket is sold in this scenario.",
            f"{specific}, for an expected revenue of {money(result.expected_revenue)}.",
        ]
    selling = f"up to {count:,} flexible tickets at {money(fare)}"
    return [
        f"Sell {selling}."
        if result.expected_revenue > result.base_revenue
        else f"Do not offer a flexible ticket at {money(fare)}: this policy gains nothing.",
        f"{specific}; without flexible tickets the limits would be {_listed(result.base_limit)}.",
        gain_sentence(result.expected_revenue, result.base_revenue, "without flexible tickets"),
        "All flexible demand counts as new here; customers who switch from a low fare would "
        "make the gain smaller."
        if result.induced_demand is None
        else f"Of those who ask for one, {result.induced_demand:,.1f} are new customers and "
        f"{result.cannibalized_demand:,.1f} would have asked for a low fare.",
    ]


def exhibits(problem: FlexibleProblem, result: FlexibleResult) -> list[Chart | Listing]:
    tables = details(problem, result)
    charts: list[Chart | Listing] = []
    if (by_fare := tables.get("revenue_by_flexible_fare")) and len(by_fare["flexible_fare"]) > 1:
        charts += _fare_charts(by_fare, result)
    if by_limit := tables.get("revenue_by_flexible_limit"):
        limit = result.limit[FLEXIBLE]
        charts.append(
            Chart(
                "Revenue by the limit on flexible tickets",
                "Flexible limit (seats)",
                _REVENUE,
                _against_base(by_limit, "limit_flexible", result),
                [Mark(f"Chosen: {limit:,}", limit, result.expected_revenue)],
                "The limits on the two low fares stay as chosen.",
            )
        )
    limits = tables["second_period_limits"]
    left = {name: limits[f"seats_left_{name}"][0] for name in problem.flights}
    held = problem.bookings()[2]
    charts.append(
        Chart(
            "High-fare limits by the flexible tickets sold",
            "Flexible bookings held (seats)",
            "High-fare limit (seats)",
            [
                Series(
                    f"Flight {name}",
                    limits["flexible_bookings"],
                    limits[f"high_limit_{name}"],
                    "steps",
                )
                for name in problem.flights
            ],
            [Mark(f"Now on {name}: {n:,}", held, n) for name, n in result.high_limit.items()],
            f"At the start of the second period, with seats left: {_listed(left)}.",
        )
    )
    return charts


def _against_base(table: Table, column: str, result: FlexibleResult) -> list[Series]:
    ends = [table[column][0], table[column][-1]]
    return [
        Series("With flexible tickets", table[column], table["expected_revenue"]),
        Series("Without", ends, [result.base_revenue] * 2),
    ]


def _fare_charts(table: Table, result: FlexibleResult) -> list[Chart]:
    fare, axis = result.flexible_fare, f"Flexible fare ({MONEY})"
    # Very low fares only flatten the part that matters.
    near = np.asarray(table["flexible_fare"]) >= 0.45 * (fare or table["flexible_fare"][-1])
    table = {name: np.asarray(column)[near] for name, column in table.items()}
    return [
        Chart(
            "Revenue by flexible fare",
            axis,
            _REVENUE,
            _against_base(table, "flexible_fare", result),
            [] if fare is None else [Mark(f"Chosen: {money(fare)}", fare, result.expected_revenue)],
            "Each fare has its own best limits.",
        ),
        Chart(
            "Where flexible demand comes from",
            axis,
            "Mean demand (requests)",
            [
                Series("Induced: new customers", table["flexible_fare"], table["induced_demand"]),
                Series("Cannibalized", table["flexible_fare"], table["cannibalized_demand"]),
            ],
            caption="Cannibalized customers would otherwise have asked for a low fare.",
        ),
    ]


def stress(problem: FlexibleProblem, result: FlexibleResult, factor: float) -> dict[str, float]:
    if result.base_revenue is None:
        control = make_control(problem, tuple(sale.scaled(factor) for sale in late_sales(problem)))
        state = seats_left(problem)
        if isinstance(control, Static):
            first, second = map(np.array, result.high_limit.values())
            return {"High-fare demand": float(control.earnings(first, second, room(*state)))}
        return {"High-fare demand": float(control.value(*state))}
    early, base = early_sales(problem, result.flexible_fare), early_sales(problem, None)
    seats, late = problem.capacities, late_sales(problem)

    def gain(early: Early, base: Early, truth: Late | None = None) -> float:
        chosen = FirstPeriod(seats, early, late, make_control(problem, truth))
        plain = FirstPeriod(seats, base, late, Static(seats, late, None, truth))
        base_revenue = plain.revenue((*result.base_limit.values(), 0))
        return chosen.revenue(tuple(result.limit.values())) - base_revenue

    def scaled(sales: Early) -> Early:
        return tuple(sale.scaled(factor) for sale in sales)

    return {
        "All first-period demand": gain(scaled(early), scaled(base)),
        "Flexible demand alone": gain((*early[:2], early[2].scaled(factor)), base),
        "High-fare demand": gain(early, base, scaled(late)),
    }
