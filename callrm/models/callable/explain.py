"""The result in words and charts, and what a wrong forecast would cost."""

from callrm.models.callable import details
from callrm.models.callable.deadline import WalkUps
from callrm.models.callable.flight import Curve, Flight
from callrm.models.callable.offer import Uptake
from callrm.models.callable.problem import CallableProblem
from callrm.models.callable.solver import CallableResult, chosen_curve
from callrm.models.charts import limit_chart, price_chart
from callrm.models.exhibits import Chart, Listing, Series, gain_sentence, money, offer_sentence


def advice(problem: CallableProblem, result: CallableResult) -> list[str]:
    selling = (
        f"Sell up to {result.booking_limit:,} of the {problem.capacity:,} seats "
        f"at the low fare of {money(result.low_fare)}"
    )
    offer, terms = problem.offer, ""
    if offer:
        terms += f" and a discount of {money(offer.discount)}" * bool(offer.discount)
        terms += ", in place of standard ones" * offer.callable_only
    verdict = offer_sentence(result.recall_price, result.gain, terms)
    if result.recall_price is None:
        return [verdict, f"{selling}, for an expected revenue of {money(result.expected_revenue)}."]
    return [
        verdict,
        f"{selling}; without callables the limit would be {result.base_booking_limit:,}.",
        gain_sentence(result.expected_revenue, result.base_revenue, "without callables"),
        f"About {result.participation:.0%} of low-fare buyers take the offer, "
        f"and {result.expected_calls:,.1f} tickets are called on an average flight.",
    ]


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
                caption="When the low fare sold out, and as far as callable tickets are held.",
            )
        )
    return charts


def stress(problem: CallableProblem, result: CallableResult, factor: float) -> dict[str, float]:
    planned = Flight(problem)
    offer = chosen_curve(planned, result)
    demand, share = offer.uptake

    def gain(flight: Flight, low: float = 1.0, participation: float = 1.0) -> float:
        uptake = Uptake(demand.scaled(low), min(share * participation, 1.0))
        base = Curve(flight, flight.high_fare, Uptake(flight.low_demand.scaled(low), 0.0))
        revenue = Curve(flight, offer.price, uptake).revenue[result.booking_limit]
        return float(revenue - base.revenue[result.base_booking_limit])

    return {
        "Low-fare demand": gain(planned, low=factor),
        "High-fare demand": gain(Flight(problem, planned.high_demand.scaled(factor))),
        "Participation": gain(planned, participation=factor),
    }
