"""Runs in the portions that a worker takes at a time."""

from collections.abc import Iterator

from callrm.running.outcomes import Outcome
from callrm.running.task import Task, one_thread
from callrm.scenario.runs import Run

Numbered = list[tuple[int, Run]]
Outcomes = Iterator[tuple[int, Outcome]]


def chunked(runs: Numbered, size: int) -> list[Numbered]:
    return [runs[start : start + size] for start in range(0, len(runs), size)]


def perform_chunk(task: Task, chunk: Numbered) -> list[tuple[int, Outcome]]:
    with one_thread():
        return [(number, task.perform(number, run)) for number, run in chunk]
