"""All the runs of a scenario, from its task to its rows."""

import sys
from collections import Counter
from collections.abc import Callable, Mapping

from callrm.errors import warn
from callrm.models.protocol import Row
from callrm.running.chunks import Outcomes
from callrm.running.outcomes import Batch, Note, Outcome
from callrm.running.task import Task
from callrm.running.workers import Workers
from callrm.scenario.runs import Run, Scenario
from callrm.words import Words

_MOST_CAUTIONS = 20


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
    cautions = _Cautions()
    for number, outcome in finished.items():
        cautions.add(number, outcome)
    missing = [(number, run) for number, run in enumerate(runs) if number not in finished]
    adviser = None
    for number, outcome in _with_progress(workers.perform(task, missing), len(rows), len(runs)):
        if keep:
            keep(number, runs[number], outcome)
        rows[number], adviser = outcome.row, outcome.adviser
        cautions.add(number, outcome)
    notes = cautions.notes(runs, scenario.words)
    for note in notes:
        warn(f"{scenario.template.base.name}: {note.text()}")
    ordered = _aligned([rows.pop(number) for number in range(len(runs))])
    solved = (run for run, row in zip(runs, ordered, strict=True) if not row.get("error"))
    problem = next(map(scenario.template.problem, solved), None)
    return Batch(ordered, problem, adviser if len(runs) == 1 else None, notes)


class _Cautions:
    """Collects a batch's warnings: each topic once, with its first text and a count of runs."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()
        self._first: dict[str, tuple[int, int, str]] = {}
        self._varied: set[str] = set()

    def add(self, number: int, outcome: Outcome) -> None:
        for order, (topic, text) in enumerate(outcome.cautions.items()):
            self._counts[topic] += 1
            first = self._first.setdefault(topic, (number, order, text))
            self._first[topic] = min(first, (number, order, text))
            if first[2] != text:
                self._varied.add(topic)

    def notes(self, runs: list[Run], words: Words) -> list[Note]:
        """Returns a note for each topic, in the order in which they first arose."""
        notes = []
        for topic in sorted(self._first, key=self._first.__getitem__):
            (number, _, text), count = self._first[topic], self._counts[topic]
            is_general = count == len(runs) and topic not in self._varied
            first = None if is_general else runs[number].title(words)
            notes.append(Note(text, count, len(runs), first))
        if (more := len(notes) - _MOST_CAUTIONS) > 0:
            notes[_MOST_CAUTIONS:] = [Note(f"and {more:,} more warnings", 1, 1, None)]
        return notes


def _with_progress(outcomes: Outcomes, done: int, total: int) -> Outcomes:
    """Returns the outcomes, with a progress bar if standard error is a terminal."""
    if total < 2 or not sys.stderr.isatty():
        return outcomes
    from tqdm import tqdm

    layout = "{percentage:3.0f}%|{bar}| {n:,}/{total:,} runs, {remaining} left"
    bar = tqdm(
        outcomes, total=total, initial=done, delay=1, leave=False, bar_format=layout, smoothing=0.05
    )
    return iter(bar)


def _aligned(rows: list[Row]) -> list[Row]:
    """Gives all rows the same columns, with None where one lacks a value, and returns them."""
    layouts = dict.fromkeys(tuple(row) for row in rows)
    columns = sorted(dict.fromkeys(c for layout in layouts for c in layout), key="error".__eq__)
    if len(layouts) > 1:
        for index, row in enumerate(rows):
            rows[index] = {column: row.get(column) for column in columns}
    return rows
