"""The result as tables, words and charts, and what a wrong forecast would cost."""

import numpy as np

from callrm.models.charts import limit_chart, price_chart, price_table
from callrm.models.exhibits import (
    Chart,
    Listing,
    Series,
    Table,
    gain_sentence,
    money,
    offer_sentence,
)
from callrm.models.multifare.ladder import Ladder
from callrm.models.multifare.problem import MultifareProblem
from callrm.models.multifare.protection import Protection, usual_levels
from callrm.models.multifare.solver import MultifareResult, Planner, holdings


def details(problem: MultifareProblem, result: MultifareResult) -> dict[str, Table]:
    planner = Planner(problem)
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


def advice(problem: MultifareProblem, result: MultifareResult) -> list[str]:
    first = problem.classes[0]
    levels = [
        f"{level:,} from {name}" for name, level in list(result.protection.items())[1:] if level
    ]
    seats = "seats, free or callable," if result.participation else "seats"
    control = (
        f"Sell up to {result.booking_limit:,} of the {problem.capacity:,} seats in {first.name}."
    )
    if levels:
        control += f" After that, keep {seats} for later classes: {', '.join(levels)}."
    revenue = f"Expected revenue is {money(result.expected_revenue)}."
    if result.gain:
        base = "without callables" if result.participation else "of the method's own levels"
        revenue = gain_sentence(result.expected_revenue, result.base_revenue, base)
    if result.heuristic_loss is not None:
        revenue += f" The exact method would earn {money(result.heuristic_loss)} more."
    if not first.can_be_called:
        return [control, revenue]
    return [offer_sentence(result.recall_price, result.gain, f" in {first.name}"), control, revenue]


def exhibits(problem: MultifareProblem, result: MultifareResult) -> list[Chart | Listing]:
    tables, names = details(problem, result), problem.names()
    series = [Series("Chosen policy", names, list(result.protection.values()), "bars")]
    if result.recall_price is not None or result.gain:
        series.append(Series("Base policy", names, list(result.base_protection.values()), "bars"))
    protection = Chart(
        "Seats kept from each class for those that book later",
        "Class, in booking order",
        "Protection level (seats)",
        series,
        caption="The levels count any callable seats, and are for their likeliest number.",
    )
    return [
        protection,
        limit_chart(tables["revenue_by_limit"], result),
        *price_chart(tables["revenue_by_recall_price"], result),
    ]


def stress(problem: MultifareProblem, result: MultifareResult, factor: float) -> dict[str, float]:
    names, fares = problem.names(), [each.fare for each in problem.classes]

    def gain(first: float = 1.0, later: float = 1.0, participation: float = 1.0) -> float:
        demands = [c.counts().scaled(later if i else first) for i, c in enumerate(problem.classes)]
        ladder = Ladder(problem.capacity, fares, demands)
        chosen = ladder.plan(
            result.recall_price or 0.0,
            min(result.participation * participation, 1.0),
            lambda index, _: result.protection_by_callables[names[index]],
        )
        base = ladder.plan(
            0.0,
            0.0,
            lambda index, _: Protection(np.array([[result.base_protection[names[index]]]])),
        )
        return float(chosen.revenue[result.booking_limit] - base.revenue[result.base_booking_limit])

    return {
        f"Demand for {names[0]}": gain(first=factor),
        "Demand for later classes": gain(later=factor),
        "Participation": gain(participation=factor),
    }
