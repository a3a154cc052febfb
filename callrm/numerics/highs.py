"""Linear and integer programs, by HiGHS."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

import highspy
import numpy as np

from callrm.errors import SolveError
from callrm.numerics.arrays import Sparse
from callrm.probability import Floats

INTEGER_SECONDS = 10.0
"""An integer program can take for ever, so each is given up after this long."""
_SOLVED = highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kModelEmpty
_T = TypeVar("_T")


class UndecidedError(SolveError):
    """An integer program ran out of time."""


@cache
def _solver_thread(process: int) -> ThreadPoolExecutor:
    """Returns the thread on which this process calls HiGHS.

    HiGHS fixes its number of threads once for each thread that calls it. On a thread of ours, it
    neither clashes with the user's own programs nor keeps the main thread from Ctrl-C.
    """
    return ThreadPoolExecutor(1, f"highs-{process}")


def _check(status: highspy.HighsStatus, what: str) -> None:
    """Raises a `SolveError` if HiGHS refused something, as it would go on with its old model."""
    if status == highspy.HighsStatus.kError:
        raise SolveError(f"HiGHS refused {what}; check the scenario for extreme numbers")


class LinearProgram:
    """Minimizes costs @ x, with 0 <= x <= most and lowest <= matrix @ x <= highest."""

    def __init__(
        self, costs: Floats, most: Floats, matrix: Sparse, lowest: Floats, highest: Floats
    ) -> None:
        # HiGHS has absolute tolerances, so the unit of money is taken out.
        self._unit = float(np.abs(costs).max(initial=0.0)) / 100 or 1.0
        self._columns = np.arange(len(costs), dtype=np.int32)
        self._rows = np.arange(len(lowest), dtype=np.int32)
        highs: Any = highspy.Highs
        self._solver = highs()
        for option, value in (("output_flag", False), ("threads", 1), ("mip_rel_gap", 0.0)):
            self._set(option, value)
        columns = matrix.tocsc()
        status = self._solver.passModel(
            *(len(costs), len(lowest), columns.nnz, 1, 1, 0.0),  # By column, and minimizing.
            *(costs / self._unit, np.zeros(len(costs)), most, lowest, highest),
            *(columns.indptr.astype(np.int32), columns.indices.astype(np.int32), columns.data),
            np.zeros(len(costs), np.int32),
        )
        _check(status, "a linear program")

    def _set(self, option: str, value: object) -> None:
        _check(self._solver.setOptionValue(option, value), f"the option {option}")

    def without_presolve(self) -> "LinearProgram":
        self._set("presolve", "off")
        return self

    def in_whole_numbers(self) -> "LinearProgram":
        """Makes every variable an integer, sets a time limit, and returns the program."""
        kinds = np.ones(len(self._columns), np.uint8)
        status = self._solver.changeColsIntegrality(len(kinds), self._columns, kinds)
        _check(status, "an integer program")
        self._set("time_limit", INTEGER_SECONDS)
        return self

    def _on_solver_thread(self, work: Callable[[], _T]) -> _T:
        """Returns what `work` gives on the solver's thread, and stops HiGHS at a Ctrl-C."""
        try:
            return _solver_thread(os.getpid()).submit(work).result()
        except KeyboardInterrupt:
            self._solver.setOptionValue("time_limit", 0.0)
            raise

    def is_solved(self) -> bool:
        _check(self._on_solver_thread(self._solver.run), "to solve a linear program")
        return self._solver.getModelStatus() in _SOLVED

    def solve(self) -> "LinearProgram":
        self._on_solver_thread(self._run)
        return self

    def solve_each(self, lowest: Floats, highest: Floats, read: Callable[[], _T]) -> list[_T]:
        """Returns what `read` finds after a solve with each row of these limits, at [case, row]."""

        def solve_one(limits: tuple[Floats, Floats]) -> _T:
            status = self._solver.changeRowsBounds(len(self._rows), self._rows, *limits)
            _check(status, "the limits of a linear program")
            self._run()
            return read()

        return self._on_solver_thread(
            lambda: list(map(solve_one, zip(lowest, highest, strict=True)))
        )

    def _run(self) -> None:
        _check(self._solver.run(), "to solve a linear program")
        status = self._solver.getModelStatus()
        if status == highspy.HighsModelStatus.kTimeLimit:
            raise UndecidedError(f"an integer program had no answer in {INTEGER_SECONDS:g} seconds")
        if status not in _SOLVED:
            ending = self._solver.modelStatusToString(status).lower()
            raise SolveError(f"a linear program ended as {ending}")

    @property
    def cost(self) -> float:
        return float(self._solver.getObjectiveValue()) * self._unit

    @property
    def values(self) -> Floats:
        return np.array(self._solver.getSolution().col_value)

    @property
    def prices(self) -> Floats:
        """What one more unit of each row would save."""
        prices: Floats = np.array(self._solver.getSolution().row_dual) * -self._unit
        return prices
