"""Running a reproduction, on the same code as `callrm optimize`."""

import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Any

from callrm.errors import ScenarioWarning, SolveError
from callrm.models.protocol import Row
from callrm.papers import REPRODUCTIONS
from callrm.papers.checks import Reproduction
from callrm.resources import CONFIGS
from callrm.running.batch import run_batch
from callrm.running.task import Task
from callrm.running.workers import Workers
from callrm.scenario.loading import load


def reproduce_one(name: str, workers: Workers) -> Reproduction:
    def optimize(scenario: str, inspect: Callable[[Any, Any], Row] | None = None) -> list[Row]:
        loaded = load(CONFIGS / "papers" / f"{scenario}.yaml")
        # Cautions are for those who write scenarios; a reproduction has its own notes.
        with warnings.catch_warnings(action="ignore", category=ScenarioWarning):
            batch = run_batch(loaded, Task(loaded.template, inspect=inspect), workers)
        if batch.errors:
            raise SolveError(f"{name}: {batch.errors[0]}")
        return batch.rows

    module, function = REPRODUCTIONS[name][0].split(":")
    reproduction: Reproduction = getattr(import_module(f"callrm.papers.{module}"), function)(
        optimize
    )
    return reproduction
