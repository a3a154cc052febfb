"""The result in charts."""

from callrm.models.callable import details
from callrm.models.callable.deadline import WalkUps
from callrm.models.callable.flight import Flight
from callrm.models.callable.problem import CallableProblem
from callrm.models.callable.solver import CallableResult
from callrm.models.charts import limit_chart, price_chart
from callrm.models.exhibits import Chart, Listing, Series


def exhibits(problem: CallableProblem, result: CallableResult) -> list[Chart | Listing]:
    flight = Flight(problem)
    by_price = details.revenue_by_recall_price(flight, problem, result)
    charts: list[Chart | Listing] = [
        limit_chart(details.revenue_by_limit(flight, result), result),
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
                "How many tickets to call at the deadline",
                "High-fare demand so far (requests)",
                "Calls (tickets)",
                [Series("Tickets to call", early, calls, "steps")],
                caption="This assumes that the low fare sold out and that enough tickets are "
                "callable.",
            )
        )
    return charts
