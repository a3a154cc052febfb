"""The second period under request-by-request control, looked up in its dynamic program."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from callrm.models.flexible.market import Late
from callrm.models.flexible.recursion import Program, SolvedBlocks
from callrm.models.flexible.static import Static, room
from callrm.probability import Floats, Integers

_optimal_tables = lru_cache(maxsize=1)(SolvedBlocks)


class Dynamic:
    """Control that decides on each request. It plans for `late`, but earns from `truth`."""

    def __init__(
        self,
        capacities: tuple[int, int],
        late: Late,
        intervals: int | None,
        truth: Late | None = None,
        notice: float = 0.0,
    ) -> None:
        reaches = (
            max(s.demand.reach(1e-10) for s in pair)
            for pair in zip(late, truth or late, strict=True)
        )
        first, second = (
            max(min(n, reach), 1) for n, reach in zip(capacities, reaches, strict=True)
        )
        program = Program((first, second), late, intervals, notice)
        self._seats, self.cheaper = program.seats, program.cheaper
        self._tables = _optimal_tables(program)
        if truth:
            self._tables = SolvedBlocks(replace(program, late=truth, planned=late), self._tables)
        self._stacks: dict[int, tuple[int, Floats]] = {}
        self._start = 1 - 1 / intervals if intervals else 1.0
        self._is_indifferent = late[0].fare == late[1].fare
        # With equal fares every request is accepted, as if a denial only refunded the fare.
        is_pooled = self._is_indifferent and not intervals and not notice
        self._pooled = Static(capacities, late, late[0].fare, truth) if is_pooled else None

    def _look_up(
        self, part: int, first: ArrayLike, second: ArrayLike, flexible: ArrayLike
    ) -> Floats:
        """Returns the values (`part` 0) or the switching times (`part` 1) of these states."""
        # Seats beyond the reach of high-fare demand go to flexible passengers for free.
        near = np.minimum(first, self._seats[0]), np.minimum(second, self._seats[1])
        burden = np.maximum(near[0] + near[1] - room(first, second, flexible), 0)
        fewest, most = int(burden.min()), int(burden.max())
        start, table = self._stacks.get(part, (fewest, np.zeros(0)))
        if fewest < start or most >= start + len(table):
            span = min(fewest, start), max(most, start + len(table) - 1)
            start, table = self._stacks[part] = self._tables.stacked(part, *span)
        return np.asarray(table[burden - start, near[0], near[1]])

    def value(self, first: ArrayLike, second: ArrayLike, flexible: ArrayLike) -> Floats:
        if self._pooled:
            return self._pooled.value(first, second, flexible)
        return self._look_up(0, first, second, flexible)

    def opens_at(self, first: ArrayLike, second: ArrayLike, flexible: ArrayLike) -> Floats:
        """Returns the share of the period still to go from which the cheaper fare is accepted."""
        if self._is_indifferent:
            return np.full(room(first, second, flexible).shape, np.inf)
        return self._look_up(1, first, second, flexible)

    def limits(
        self, first: ArrayLike, second: ArrayLike, flexible: ArrayLike
    ) -> tuple[Integers, Integers]:
        """Returns how many requests in a row each flight would accept at the start."""
        seats = room(first, second, flexible)
        limits = [np.minimum(first, seats), np.minimum(second, seats)]
        left, accepted = [np.asarray(first), np.asarray(second)], np.zeros_like(seats)
        for taken in range(int(limits[self.cheaper].max())):
            is_open = (accepted == taken) & (taken < limits[self.cheaper])
            accepted = accepted + (
                is_open & (self.opens_at(left[0], left[1], flexible) >= self._start)
            )
            left[self.cheaper] = np.maximum(left[self.cheaper] - 1, 0)
        limits[self.cheaper] = accepted
        return limits[0], limits[1]
