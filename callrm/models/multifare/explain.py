"""The result as tables and charts."""

import numpy as np

from callrm.models.charts import limit_chart, price_chart, price_table
from callrm.models.exhibits import (
    Chart,
    Listing,
    Series,
    Table,
)
from callrm.models.multifare.problem import MultifareProblem
from callrm.models.multifare.protection import usual_levels
from callrm.models.multifare.solver import ClassPlanner, MultifareResult, holdings


def details(problem: MultifareProblem, result: MultifareResult) -> dict[str, Table]:
    planner = ClassPlanner(problem)
    chances = holdings(problem, result.booking_limit, result.participation)
    held, rules = np.arange(len(chances)), result.protection_by_callables
    levels = usual_levels(rules.values(), held, problem.capacity - result.booking_limit + held)

    def at_price(price: float) -> tuple[float, int, float]:
        plan, fixed = planner.plan(price), problem.fixed_limit()
        limit = plan.best_limit if fixed is None else fixed
        return planner.share(price), limit, float(plan.revenue[limit])

    return {
        "protection_by_callables_held": {
            "callables_held": held,
            "probability": chances,
            **{f"protection_{name}": kept for name, kept in zip(rules, levels, strict=True)},
        },
        "revenue_by_limit": {
            "booking_limit": range(problem.capacity + 1),
            "expected_revenue": planner.plan(result.recall_price).revenue,
            "base_revenue": planner.plan(None, obey_policy=False).revenue,
        },
        "revenue_by_recall_price": price_table(planner.grid(), result.recall_price, at_price),
    }


def exhibits(problem: MultifareProblem, result: MultifareResult) -> list[Chart | Listing]:
    words = problem.words
    tables, names = details(problem, result), problem.names()
    series = [Series("Chosen policy", names, list(result.protection.values()), "bars")]
    if result.recall_price is not None or result.gain:
        series.append(Series("Baseline", names, list(result.base_protection.values()), "bars"))
    protection = Chart(
        f"{words.seat.capitalize()}s protected from each class for the classes that book later",
        "Class, in booking order",
        f"Protection level ({words.seat}s)",
        series,
        caption=f"A class closes when the {words.seat}s left fall to its "
        f"level. Any callable {words.seat}s count "
        "as left, and the levels assume the most likely number of them.",
    )
    return [
        protection,
        limit_chart(tables["revenue_by_limit"], result, words),
        *price_chart(tables["revenue_by_recall_price"], result),
    ]
