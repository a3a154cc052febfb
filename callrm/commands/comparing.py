"""Setting a user's own policy against callrm's."""

from collections.abc import Callable
from typing import Any

import numpy as np

from callrm import models
from callrm.commands.request import Request
from callrm.errors import Fault, InputError
from callrm.models.hotel.own_policy import HotelProcess
from callrm.models.network.own_policy import NetworkProcess
from callrm.models.protocol import Row
from callrm.models.shared.own_policy import BookingProcess, OwnPolicy, revenues
from callrm.probability import Floats
from callrm.probability.moments import Mean
from callrm.progress import showing_steps
from callrm.running.task import one_thread
from callrm.scenario.runs import Run, Template

_PROCESSES: dict[str, Callable[[Any, Any], BookingProcess]] = {
    "network": NetworkProcess,
    "hotel": HotelProcess,
}


def booking_process(template: Template, run: Run) -> BookingProcess:
    """Solves a run, and returns its booking process."""
    if template.model not in _PROCESSES:
        message = (
            f"must be {' or '.join(_PROCESSES)} for a policy that answers each request, "
            f"got {template.model}"
        )
        raise InputError(Fault(template.base.name, "model", message))
    problem = template.problem(run)
    with one_thread():
        return _PROCESSES[template.model](problem, models.find(template.model).solve(problem))


def compare(request: Request, policy: OwnPolicy, samples: int, seed: int, each: bool) -> list[Row]:
    """Returns a row for each run, or for `each` sample, that sets a policy against callrm's.

    It all runs in this process, so that an error in the user's function reaches her as it is.
    """
    scenario, rows = request.scenario, list[Row]()
    for run in scenario.runs():
        process = booking_process(scenario.template, run)
        with one_thread(), showing_steps():
            own, ours = np.transpose(list(revenues(process, policy, samples, seed)))
        for figures in _by_sample(own, ours, seed) if each else [_summary(own, ours, seed)]:
            rows.append(run.labels | {scenario.column(n): cell for n, cell in figures.items()})
    return rows


def _by_sample(own: Floats, ours: Floats, seed: int) -> list[Row]:
    return [
        {"sample": n, "seed": seed, "revenue": a, "callrm_revenue": b, "difference": a - b}
        for n, (a, b) in enumerate(zip(own.tolist(), ours.tolist(), strict=True), 1)
    ]


def _summary(own: Floats, ours: Floats, seed: int) -> Row:
    revenue, difference = Mean(), Mean()
    revenue.add(own)
    difference.add(own - ours)
    return {
        "samples": len(own),
        "seed": seed,
        "mean_revenue": float(revenue.value),
        "std_error": float(revenue.error),
        "callrm_revenue": float(ours.mean()),
        "difference": float(difference.value),
        "difference_error": float(difference.error),
    }
