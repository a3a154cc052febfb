"""The result as tables, words and charts, and what a wrong forecast would cost."""

from typing import TypeVar

from callrm.models.charts import limit_chart
from callrm.models.exhibits import MONEY, Chart, Listing, Mark, Series, Table, gain_sentence, money
from callrm.models.reset.market import Market
from callrm.models.reset.problem import HighFare, LowFare, Rate, ResetProblem
from callrm.models.reset.solver import ResetResult, revenue_by_limit
from callrm.probability.search import curve_points, make_grid

_Fare = TypeVar("_Fare", LowFare, HighFare)


def details(problem: ResetProblem, result: ResetResult) -> dict[str, Table]:
    market, limits = Market(problem), range(problem.capacity + 1)
    allowed = revenue_by_limit(market, problem.highest_limit).tolist()
    tables: dict[str, Table] = {
        "revenue_by_limit": {
            "booking_limit": limits,
            "expected_revenue": allowed + [None] * (len(limits) - len(allowed)),
            "base_revenue": revenue_by_limit(Market(problem, classical=True), problem.capacity),
            "down_probability": [market.down_probability(limit) for limit in limits],
        }
    }
    if problem.recall == "callable":
        prices = curve_points(make_grid(problem.low.fare, problem.high.fare), problem.recall_price)
        markets = (Market(problem.but(recall_price=price)) for price in prices)
        tables["revenue_by_recall_price"] = {
            "recall_price": prices,
            "expected_revenue": [other.revenue(result.booking_limit) for other in markets],
        }
    return tables


def advice(problem: ResetProblem, result: ResetResult) -> list[str]:
    limit, reset = result.booking_limit, problem.reset
    recall = {
        "free": "recalling bookings beyond that for a refund",
        "compensated": f"paying {money(problem.compensation or 0)} for each booking recalled",
        "callable": f"recalling callable bookings first, at {money(problem.recall_price or 0)}",
    }
    sentences = [
        f"Start with a low-fare limit of {limit:,} of the {problem.capacity:,} seats, "
        f"and revise it at time {reset.time:g}."
        if result.gain > 0
        else f"The reset gains nothing here: keep one limit of {result.base_booking_limit:,}.",
        f"With a reset from {limit:,}: if more than {Market(problem).threshold(limit):,.1f} high "
        f"fares have been asked for by then, as on {result.down_probability:.0%} of flights, lower "
        f"the limit to {reset.down * limit:,.1f}, {recall[problem.recall]}. "
        f"Otherwise raise it to {reset.up * limit:,.1f}.",
        gain_sentence(result.expected_revenue, result.base_revenue, "without a reset"),
    ]
    if problem.periods == "independent":
        sentences.append(
            "The base has correlated periods, so part of this difference is not due to the reset."
        )
    return sentences


def exhibits(problem: ResetProblem, result: ResetResult) -> list[Chart | Listing]:
    tables = details(problem, result)
    charts: list[Chart | Listing] = [limit_chart(tables["revenue_by_limit"], result, "a reset")]
    if (table := tables.get("revenue_by_recall_price")) and (price := problem.recall_price):
        charts.append(
            Chart(
                "Revenue by recall price",
                f"Recall price ({MONEY})",
                f"Expected revenue ({MONEY})",
                [Series("With a reset", table["recall_price"], table["expected_revenue"])],
                [Mark(f"Given: {money(price)}", price, result.expected_revenue)],
                "At the chosen limit. In this model other bookings can be recalled for a refund "
                "alone, so a higher price only adds cost.",
            )
        )
    return charts


def stress(problem: ResetProblem, result: ResetResult, factor: float) -> dict[str, float]:
    def scaled(fare: _Fare) -> _Fare:
        rates = {name: getattr(fare, name) for name in ("rate", "late_rate")}
        return fare.but(
            **{
                name: Rate(drift=factor * rate.drift, volatility=factor * rate.volatility)
                for name, rate in rates.items()
                if rate
            }
        )

    def gain(truth: ResetProblem, participation: float | None = None) -> float:
        revenue = Market(truth).revenue(result.booking_limit, participation)
        return revenue - Market(truth, classical=True).revenue(result.base_booking_limit)

    gains = {"High-fare demand": gain(problem.but(high=scaled(problem.high)))}
    if problem.low.rate:
        gains["Low-fare demand"] = gain(problem.but(low=scaled(problem.low)))
    if problem.recall == "callable":
        gains["Participation"] = gain(problem, min(problem.participation * factor, 1.0))
    return gains
