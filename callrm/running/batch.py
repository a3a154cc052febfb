"""All the runs of a scenario, from its task to its rows."""

import sys
from collections import Counter
from collections.abc import Callable, Mapping

from callrm.errors import warn
from callrm.models.protocol import Row
from callrm.running.chunks import Outcomes
from callrm.running.outcomes import Batch, Outcome
from callrm.running.task import Task
from callrm.running.workers import Workers
from callrm.scenario.runs import Run, Scenario

_MOST_CAUTIONS = 10


def run_batch(
    scenario: Scenario,
    task: Task,
    workers: Workers,
    finished: Mapping[int, Outcome] | None = None,
    keep: Callable[[int, Run, Outcome], None] | None = None,
) -> Batch:
    """Performs the runs that are not `finished`, and shows each new outcome to `keep`."""
    runs, finished = list(scenario.runs()), finished or {}
    rows = {number: outcome.row for number, outcome in finished.items()}
    cautions = Counter(text for outcome in finished.values() for text in outcome.cautions)
    missing = [(number, run) for number, run in enumerate(runs) if number not in finished]
    result = None
    for number, outcome in _with_progress(workers.perform(task, missing), len(rows), len(runs)):
        if keep:
            keep(number, runs[number], outcome)
        rows[number], result = outcome.row, outcome.result
        cautions.update(outcome.cautions)
    notes = [
        text + f" ({count:,} of {len(runs):,} runs)" * (count < len(runs))
        for text, count in sorted(cautions.items())[:_MOST_CAUTIONS]
    ]
    for note in notes:
        warn(f"{scenario.template.base.name}: {note}")
    ordered = _aligned([rows.pop(number) for number in range(len(runs))])
    solved = (run for run, row in zip(runs, ordered, strict=True) if not row.get("error"))
    problem = next(map(scenario.template.problem, solved), None)
    return Batch(ordered, problem, result if len(runs) == 1 else None, notes)


def _with_progress(outcomes: Outcomes, done: int, total: int) -> Outcomes:
    if total < 2 or not sys.stderr.isatty():
        return outcomes
    from tqdm import tqdm

    layout = "{percentage:3.0f}%|{bar}| {n:,}/{total:,} runs, {remaining} left"
    bar = tqdm(
        outcomes, total=total, initial=done, delay=1, leave=False, bar_format=layout, smoothing=0.05
    )
    return iter(bar)


def _aligned(rows: list[Row]) -> list[Row]:
    layouts = dict.fromkeys(tuple(row) for row in rows)
    columns = sorted(dict.fromkeys(c for layout in layouts for c in layout), key="error".__eq__)
    if len(layouts) > 1:
        for index, row in enumerate(rows):
            rows[index] = {column: row.get(column) for column in columns}
    return rows
