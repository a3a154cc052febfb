"""What the chosen policy gains if a forecast is wrong."""

import numpy as np

from callrm.models.forecasts import Errors, Forecast, Gains
from callrm.models.multifare.problem import MultifareProblem
from callrm.models.multifare.protection import Protection
from callrm.models.multifare.solver import ClassPlanner, MultifareResult

CERTAIN = ("capacity", "classes.*.name", "classes.*.fare", "booking_order", "method", "policy.*")
_MOST_APART = 8
"""The most later classes whose demands are varied one by one."""


def forecasts(problem: MultifareProblem, result: MultifareResult) -> list[Forecast]:
    names = problem.names()

    def score(truth: MultifareProblem, granting: float = 1.0) -> Gains:
        planner = ClassPlanner(truth)
        chosen = planner.ladder.plan(
            result.recall_price or 0.0,
            min(planner.share(result.recall_price) * granting, 1.0) * bool(result.participation),
            lambda index, _: result.protection_by_callables[names[index]],
        )
        base = planner.ladder.plan(
            0.0,
            0.0,
            lambda index, _: Protection(np.array([[result.base_protection[names[index]]]])),
        )
        gain = chosen.revenue[result.booking_limit] - base.revenue[result.base_booking_limit]
        return {"": float(gain)}

    errors, found = Errors(problem, score), []
    groups = {name: [name] for name in (names if len(names) <= _MOST_APART + 1 else names[:1])}
    if len(names) > 2:
        groups["all later classes"] = list(names[1:])
    for title, group in groups.items():
        found += errors.demand(f"demand for {title}", *(("classes", n, "demand") for n in group))
        paths = (("classes", name, "reservation_price") for name in group)
        found += errors.prices(f"willingness to pay for {title}", *paths)
    if problem.in_order[0].can_be_called:
        path = ("classes", "*", "participation")
        found.append(Forecast("Participation", [path], lambda factor: score(problem, factor)))
    return found
