"""The result in charts."""

from callrm.models.callable import details
from callrm.models.callable.deadline import WalkUps
from callrm.models.callable.flight import Flight
from callrm.models.callable.problem import CallableProblem
from callrm.models.callable.solver import CallableResult
from callrm.models.charts import limit_chart, price_chart
from callrm.models.exhibits import Chart, Listing, Series


def exhibits(problem: CallableProblem, result: CallableResult) -> list[Chart | Listing]:
    words = problem.words
    flight = Flight(problem)
    by_price = details.revenue_by_recall_price(flight, problem, result)
    charts: list[Chart | Listing] = [
        limit_chart(details.revenue_by_limit(flight, result), result, words),
        *price_chart(by_price, result),
    ]
    if isinstance(flight.deadline, WalkUps) and result.recall_price is not None:
        table = details.calls_by_early_demand(flight.deadline, result)
        likely = table["probability"] > max(table["probability"]) / 1000
        early, calls = (
            [value for value, keep in zip(table[name], likely, strict=True) if keep]
            for name in ("early_requests", "calls_if_limit_reached")
        )
        charts.append(
            Chart(
                f"How many {words.ticket}s to call at the deadline",
                f"High-{words.fare} demand so far (requests)",
                f"Calls ({words.ticket}s)",
                [Series(f"{words.ticket.capitalize()}s to call", early, calls, "steps")],
                caption=f"This assumes that the low {words.fare} sold out "
                f"and that enough {words.ticket}s are "
                "callable.",
            )
        )
    return charts
