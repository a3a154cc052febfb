"""The result as tables, words and charts, and what a wrong forecast would cost."""

from callrm.models.charts import limit_chart, price_chart, price_table
from callrm.models.exhibits import Chart, Listing, Table, gain_sentence, money, offer_sentence
from callrm.models.overbooking.problem import OverbookingProblem
from callrm.models.overbooking.shows import callables_kept, sort_holders
from callrm.models.overbooking.solver import Curve, OverbookingResult, offering, price_grid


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


def advice(problem: OverbookingProblem, result: OverbookingResult) -> list[str]:
    booking = f"Accept up to {result.booking_limit:,} bookings for the {problem.capacity:,} seats"
    when = "at the gate" if problem.calls == "at_gate" else "in advance"
    verdict = offer_sentence(result.recall_price, result.gain, f", to be called {when}")
    if result.recall_price is None:
        plain = f"{booking}, for an expected revenue of {money(result.expected_revenue)}."
        return [verdict, plain] if problem.can_be_called else [plain]
    return [
        verdict,
        f"{booking}; without callables the limit would be {result.base_booking_limit:,}.",
        gain_sentence(result.expected_revenue, result.base_revenue, "without callables"),
        f"An average flight has {result.expected_calls:,.2f} calls and "
        f"{result.expected_denied:,.2f} denied boardings, against "
        f"{result.base_expected_denied:,.2f} without callables.",
    ]


def exhibits(problem: OverbookingProblem, result: OverbookingResult) -> list[Chart | Listing]:
    tables = details(problem, result)
    return [
        limit_chart(tables["revenue_by_limit"], result),
        *price_chart(tables["revenue_by_recall_price"], result),
    ]


def stress(
    problem: OverbookingProblem, result: OverbookingResult, factor: float
) -> dict[str, float]:
    cost = problem.denied_boarding_cost

    def gain(demand: float = 1.0, participation: float = 1.0) -> float:
        requests, share = (
            problem.counts().scaled(demand),
            min(result.participation * participation, 1),
        )
        offer = Curve(problem, requests, result.recall_price or cost, share)
        base = Curve(problem, requests, cost, 0.0)
        return offer.revenue(result.booking_limit) - base.revenue(result.base_booking_limit)

    return {"Demand": gain(demand=factor), "Participation": gain(participation=factor)}
