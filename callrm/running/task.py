"""What is done with one run, wherever it is done."""

import sys
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, cast

from threadpoolctl import ThreadpoolController

from callrm import models
from callrm.errors import InputError, SolveError
from callrm.models.protocol import Row
from callrm.running.adviser import Adviser
from callrm.running.montecarlo import monte_carlo
from callrm.running.outcomes import Outcome
from callrm.running.study import Survey
from callrm.scenario.checking import blame
from callrm.scenario.runs import Run, Template, result_column


@dataclass(frozen=True)
class Task:
    """What to do with each run of a scenario. It is sent to the workers."""

    template: Template
    user_labels: frozenset[str]
    samples: int | None = None
    """How many departures to simulate: None for none, and 0 for the model's usual number."""
    seed: int = 0
    details: bool = False
    debug: bool = False
    """Whether an unforeseen error stops everything, to show its traceback."""
    inspect: Callable[[Any, Any], Row] | None = None
    """A function that adds columns, given the problem and result. Workers must import it."""
    reservations: bool = False
    """Whether to raise as cautions what the advice would lead with, where none is shown."""
    survey: Survey | None = None
    keeps_result: bool = False
    """Whether the outcome holds the result, which can be large."""

    def perform(self, number: int, run: Run) -> Outcome:
        """Solves a run. One that fails gets an `error` in its row, so the others are not lost."""
        try:
            return self._solve(number, run)
        except InputError as error:
            cause = "; ".join(str(blame(fault, run)) for fault in error.faults)
        except Exception as error:
            if self.debug:
                raise
            cause = str(error) if isinstance(error, SolveError) else f"{error!r}"
            cause += f" ({run.title(self.template.words)})" if run.labels else ""
        return Outcome(run.labels | {"error": cause})

    def _solve(self, number: int, run: Run) -> Outcome:
        model, problem = models.find(self.template.model), self.template.problem(run)
        result = model.solve(problem)
        if self.samples is None:
            columns = result.columns()
        else:
            samples = self.samples or model.samples(problem)
            simulated = monte_carlo(model.simulator(problem, result), samples, self.seed)
            columns = result.columns(model.decisions) | simulated | result.columns(model.repeated)
        if self.inspect:
            columns |= self.inspect(problem, result)
        columns = {result_column(name, self.user_labels): cell for name, cell in columns.items()}
        details = model.details(problem, result) if self.details else {}
        adviser = Adviser(model, problem, result)
        share = self.survey.share(number, model, adviser) if self.survey else None
        cautions = {each.topic or each.text: each.text for each in adviser.cautions}
        if self.reservations:
            cautions |= {text: text for text in adviser.reservations()}
        return Outcome(
            run.labels | columns, cautions, details, adviser if self.keeps_result else None, share
        )


def one_thread() -> AbstractContextManager[object]:
    """Returns a context in which BLAS uses one thread, so sums have the same last digits."""
    return cast(AbstractContextManager[object], _thread_pools(len(sys.modules)).limit(limits=1))


@lru_cache(1)
def _thread_pools(modules: int) -> ThreadpoolController:
    """Returns the thread pools, found again only when the count of `modules` changes."""
    return ThreadpoolController()
