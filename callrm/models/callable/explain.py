"""The result in charts."""

from typing import NamedTuple

from callrm.models.callable import details
from callrm.models.callable.deadline import WalkUps
from callrm.models.callable.flight import Flight
from callrm.models.callable.menu import Menu
from callrm.models.callable.menu_tables import action_chances
from callrm.models.callable.problem import CallableProblem
from callrm.models.callable.solver import CallableResult
from callrm.models.charts import limit_chart, price_chart
from callrm.models.exhibits import Chart, Listing, Series, money, price_text
from callrm.words import Words


class _Fixed(NamedTuple):
    """A policy with a booking limit, as the shared charts take it."""

    booking_limit: int
    base_booking_limit: int
    expected_revenue: float
    base_revenue: float
    recall_price: float | None


def exhibits(problem: CallableProblem, result: CallableResult) -> list[Chart | Listing]:
    words = problem.words
    flight = Flight(problem)
    if result.moving:
        return _menu_exhibits(Menu(flight, problem.low.menu), result, words)
    by_price = details.revenue_by_recall_price(flight, problem, result)
    chosen = _Fixed(
        result.limit,
        result.base_booking_limit,
        result.expected_revenue,
        result.base_revenue,
        result.recall_price,
    )
    charts: list[Chart | Listing] = [
        limit_chart(details.revenue_by_limit(flight, result), chosen, words),
        *price_chart(by_price, chosen),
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


def _menu_exhibits(menu: Menu, result: CallableResult, words: Words) -> list[Chart | Listing]:
    """Returns how the recall price moves, and what that adds to a fixed price."""
    assert result.moving is not None
    chances, fixed = action_chances(menu, result.moving.rule), result.moving.fixed
    labels = ["Closed", "No offer", *(f"Recall price {price_text(p)}" for p in menu.prices)]
    requests = range(1, len(chances) + 1)
    policies = {
        "No callables": result.base_revenue,
        "The best fixed recall price and limit": fixed.expected_revenue,
        "The menu of recall prices": result.expected_revenue,
    }
    return [
        Chart(
            f"What each low-{words.fare} request is offered",
            f"Low-{words.fare} request, in order of arrival",
            "Probability",
            [
                Series(label, requests, column, "steps")
                for label, column in zip(labels, chances.T, strict=True)
                if column.any()
            ],
            caption="The offer depends on how many earlier buyers accepted, and at which prices.",
        ),
        Listing(
            "What a moving recall price adds",
            {
                "Policy": list(policies),
                "Expected revenue": list(map(money, policies.values())),
                "Gain": [money(each - result.base_revenue) for each in policies.values()],
            },
        ),
    ]
