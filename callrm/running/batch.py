"""All the runs of a scenario, from its task to its rows."""

import sys
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from callrm.errors import warn
from callrm.models.protocol import Result, Row
from callrm.running.task import Outcome, Task
from callrm.running.workers import Outcomes, Workers
from callrm.scenario.runs import Run, Scenario

_MOST_CAUTIONS = 10


@dataclass(frozen=True)
class Batch:
    rows: list[Row]
    """In the order of the runs, and all with the same columns."""
    result: Result | None
    """That of the only run, if there is just one and it succeeded."""

    @property
    def errors(self) -> list[str]:
        return [str(row["error"]) for row in self.rows if row.get("error")]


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
    for text, count in sorted(cautions.items())[:_MOST_CAUTIONS]:
        share = f" ({count:,} of {len(runs):,} runs)" if count < len(runs) else ""
        warn(f"{scenario.template.base.name}: {text}{share}")
    return Batch(
        _aligned([rows.pop(n) for n in range(len(runs))]), result if len(runs) == 1 else None
    )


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
