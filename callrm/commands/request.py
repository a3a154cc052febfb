"""The one way from a scenario to its rows."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from callrm.running.batch import run_batch
from callrm.running.outcomes import Batch, Outcome
from callrm.running.task import Task
from callrm.running.workers import Workers
from callrm.scenario.loading import Source, load
from callrm.scenario.runs import Run, Scenario

Tell = Callable[[str], None]
"""A function that shows the user a notice, such as that of a file written."""


@dataclass(frozen=True)
class Request:
    """A scenario's source and overrides, and where its runs are to be performed."""

    source: Source
    overrides: Mapping[str, Any] | None = None
    cases: str | os.PathLike[str] | None = None
    jobs: int = 1
    scheduler: str | None = None
    debug: bool = False

    @cached_property
    def scenario(self) -> Scenario:
        return load(self.source, self.overrides, self.cases)

    def task(self, **options: Any) -> Task:
        """Returns the task for each run, with these options in place of the usual ones."""
        usual: dict[str, Any] = {
            "reservations": True,
            "debug": self.debug,
            "keeps_result": len(self.scenario) == 1,
        }
        return Task(self.scenario.template, self.scenario.user_labels, **usual | options)

    def run(
        self,
        task: Task,
        finished: Mapping[int, Outcome] | None = None,
        keep: Callable[[int, Run, Outcome], None] | None = None,
    ) -> Batch:
        """Performs the runs that are not `finished`, and passes each new outcome to `keep`."""
        return run_batch(self.scenario, task, Workers(self.jobs, self.scheduler), finished, keep)
