"""From a scenario to its page."""

from pathlib import Path

from callrm import models
from callrm.commands.request import Request
from callrm.errors import counted
from callrm.output.formats.files import check_destination, write_files
from callrm.output.pages.many import many_runs
from callrm.output.pages.page import page
from callrm.output.pages.parts import Part
from callrm.output.pages.single import one_run
from callrm.output.runs.comparison import Comparison
from callrm.progress import showing_steps
from callrm.running.adviser import Adviser
from callrm.running.outcomes import Batch, Outcome
from callrm.running.study import ScheduleTotal, Survey, study
from callrm.running.task import one_thread
from callrm.scenario.runs import Run


def report(
    request: Request, samples: int, seed: int, out: Path | None, command: str
) -> tuple[Batch, str | None]:
    """Runs a scenario, and returns its batch and its HTML page, or None if all runs failed."""
    scenario = request.scenario
    if out:
        check_destination(out, (".html", ".htm"), scenario.files)
    batch, parts = _parts(request, samples, seed)
    if not parts:
        return batch, None
    model = models.find(scenario.template.model)
    words = scenario.words
    unit = words.departure if model.unit == "flight" else model.unit_name(words)
    count = counted(samples or model.samples(batch.problem), unit)
    html = page(scenario, parts, command, f"{count}, seed {seed}")
    if out:
        write_files({out: html})
    return batch, html


def _parts(request: Request, samples: int, seed: int) -> tuple[Batch, list[Part]]:
    """Runs a scenario, and returns its batch and the parts of its page."""
    scenario = request.scenario
    model = models.find(scenario.template.model)
    is_sweep = any(len(axis.variants) > 1 for axis in scenario.axes)
    is_schedule = len(scenario) > 1 and not is_sweep and model.unit == "flight"
    survey = Survey(len(scenario), samples, seed) if is_schedule else None
    whole = survey and ScheduleTotal(survey)

    def keep(_: int, __: Run, outcome: Outcome) -> None:
        if whole and outcome.share:
            whole.add(outcome.share)

    batch = request.run(request.task(reservations=len(scenario) > 1, survey=survey), keep=keep)
    if not batch.problem:
        return batch, []
    product = model.product_name(batch.problem)
    with one_thread(), showing_steps():
        if batch.adviser:
            only = study(model, batch.adviser, samples, seed)
            return batch, one_run(only, product, scenario.words, scenario.cautions)
        comparison = Comparison(scenario, batch)
        top = comparison.ranked[0]
        run = next(run for run, row in zip(scenario.runs(), batch.rows, strict=True) if row is top)
        problem = scenario.template.problem(run)
        best = study(model, Adviser(model, problem, model.solve(problem)), samples, seed)
        total = (whole.sensitivity(), whole.risk()) if whole else None
    return batch, many_runs(scenario, batch, comparison, product, best, total)
