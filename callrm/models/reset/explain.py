"""The result as tables and charts."""

from callrm.models.charts import limit_chart
from callrm.models.exhibits import MONEY, Chart, Listing, Mark, Series, Table, money
from callrm.models.reset.market import ResetMarket
from callrm.models.reset.problem import ResetProblem
from callrm.models.reset.solver import ResetResult, revenue_by_limit
from callrm.probability.search import curve_points, make_grid


def details(problem: ResetProblem, result: ResetResult) -> dict[str, Table]:
    market, limits = ResetMarket(problem, result.rule), range(problem.capacity + 1)
    allowed = revenue_by_limit(market, result.rule.highest_limit(problem.capacity)).tolist()
    tables: dict[str, Table] = {
        "revenue_by_limit": {
            "booking_limit": limits,
            "expected_revenue": allowed + [None] * (len(limits) - len(allowed)),
            "base_revenue": revenue_by_limit(ResetMarket(problem, None), problem.capacity),
            "down_probability": [market.down_probability(limit) for limit in limits],
        }
    }
    if problem.recall == "callable":
        ends = problem.participation or ((0.0, 0.0), (problem.high.fare, 1.0))
        grid = make_grid(max(problem.low.fare, ends[0][0]), min(problem.high.fare, ends[-1][0]))
        prices = curve_points(grid, problem.recall_price)
        markets = (ResetMarket(problem.but(recall_price=price), result.rule) for price in prices)
        tables["revenue_by_recall_price"] = {
            "recall_price": prices,
            "expected_revenue": [other.revenue(result.booking_limit) for other in markets],
        }
    return tables


def exhibits(problem: ResetProblem, result: ResetResult) -> list[Chart | Listing]:
    tables = details(problem, result)
    charts: list[Chart | Listing] = [
        limit_chart(tables["revenue_by_limit"], result, problem.words, "a reset")
    ]
    if (table := tables.get("revenue_by_recall_price")) and (price := problem.recall_price):
        charts.append(
            Chart(
                "Revenue by recall price",
                f"Recall price ({MONEY})",
                f"Expected revenue ({MONEY})",
                [Series("With a reset", table["recall_price"], table["expected_revenue"])],
                [Mark(f"Given: {money(price)}", price, result.expected_revenue)],
                "The booking limit stays as chosen. In this model, standard bookings can be "
                "recalled for just a refund, so a higher recall price only adds cost.",
            )
        )
    return charts
