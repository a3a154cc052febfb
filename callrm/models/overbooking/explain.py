"""The result as tables and charts."""

from callrm.models.charts import limit_chart, price_chart, price_table
from callrm.models.exhibits import Chart, Listing, Table
from callrm.models.overbooking.problem import OverbookingProblem
from callrm.models.overbooking.shows import callables_kept, sort_holders
from callrm.models.overbooking.solver import OverbookingResult, offering, price_grid


def details(problem: OverbookingProblem, result: OverbookingResult) -> dict[str, Table]:
    chosen, base = offering(problem, result.recall_price), offering(problem, None)
    most = min(result.booking_limit, problem.counts().reach())
    limits = range(max(chosen.most, base.most, most) + 1)

    def at_price(price: float) -> tuple[float, int, float]:
        curve, fixed = offering(problem, price), problem.policy.booking_limit
        limit = curve.best_limit if fixed is None else fixed
        return curve.holders.participation, limit, curve.revenue(limit)

    # From the top down, so that each curve grows at most once.
    revenues = [[curve.revenue(limit) for limit in limits[::-1]][::-1] for curve in (chosen, base)]
    tables: dict[str, Table] = {
        "revenue_by_limit": {
            "booking_limit": limits,
            "expected_revenue": revenues[0],
            "base_revenue": revenues[1],
        },
        "revenue_by_recall_price": price_table(price_grid(problem), result.recall_price, at_price),
    }
    if problem.calls == "in_advance" and result.recall_price is not None:
        holders = sort_holders(problem, result.participation)
        kept = callables_kept(problem, holders, result.recall_price, most)
        tables["callables_kept_by_standard_bookings"] = {
            "standard_bookings": range(most + 1),
            "most_callables_kept": [min(keep, most - n) for n, keep in enumerate(kept.tolist())],
        }
    return tables


def exhibits(problem: OverbookingProblem, result: OverbookingResult) -> list[Chart | Listing]:
    tables = details(problem, result)
    return [
        limit_chart(tables["revenue_by_limit"], result, problem.words),
        *price_chart(tables["revenue_by_recall_price"], result),
    ]
