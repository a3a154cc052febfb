"""The advice on each run of a scenario."""

from functools import partial

from callrm import models
from callrm.commands.request import Request
from callrm.models.protocol import Problem, Result, Row
from callrm.running.adviser import Adviser
from callrm.running.outcomes import Batch


def advise(request: Request) -> tuple[Batch, str]:
    """Runs a scenario, and returns its batch and its advice, with a sentence on each line.

    Each of several runs has a paragraph, which its labels lead.
    """
    scenario = request.scenario
    inspect = partial(_advice, scenario.template.model)
    batch = request.run(request.task(reservations=False, inspect=inspect))
    paragraphs = [
        (f"For {run.title(scenario.words)}:\n" if len(scenario) > 1 else "")
        + str(row.get(scenario.column("advice")) or f"This run failed: {row.get('error')}")
        for run, row in zip(scenario.runs(), batch.rows, strict=True)
    ]
    return batch, "\n\n".join(paragraphs)


def _advice(model: str, problem: Problem, result: Result) -> Row:
    """Returns a run's advice as a column, so that the workers can write it."""
    return {"advice": "\n".join(Adviser(models.find(model), problem, result).advice().sentences)}
