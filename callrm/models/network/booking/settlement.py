"""The cheapest way to honour every ticket at departure.

Each ticket starts on its first way, and a variable counts those that take another. Many departures
are laid side by side in one linear program, whose answer is nearly always whole; one that is not is
solved again as an integer program.
"""

from functools import lru_cache

import numpy as np
from scipy import sparse

from callrm.models.network.inputs.tickets import Catalogue
from callrm.numerics.arrays import Sparse, distinct_rows
from callrm.numerics.highs import LinearProgram, UndecidedError
from callrm.probability import Flags, Floats, Integers

_VARIABLES_AT_ONCE = 2500
_MOST_SEARCHED = 300
"""A larger integer program first tries to keep what is already whole, which is far quicker."""


@lru_cache(maxsize=1)
def _changes(catalogue: Catalogue) -> tuple[Integers, Sparse, Sparse, Sparse, Sparse]:
    """The ways that are not the first of their kind; at [kind, resource], the seats of the first;
    and at [other way, resource], what leaving that for it changes, frees and takes."""
    kinds, firsts = catalogue.ways["kind"], catalogue.usage[catalogue.kinds[:-1]]
    others = np.setdiff1d(np.arange(len(kinds)), catalogue.kinds[:-1])
    change = catalogue.usage[others] - firsts[kinds[others]]
    change.eliminate_zeros()
    return others, firsts, change, change < 0, (change > 0).astype(np.int32)


class Settler:
    def __init__(self, catalogue: Catalogue, costs: Floats) -> None:
        self._catalogue, kinds = catalogue, catalogue.ways["kind"]
        self._way_costs, self._firsts = costs, catalogue.kinds[:-1]
        self._others, self._on_firsts, self._change, self._frees, self._takes = _changes(catalogue)
        self._kind, self._costs = kinds[self._others], costs[self._others]
        self._has_rivals = (np.diff(catalogue.kinds) > 2)[self._kind]

    def settle(self, held: Integers) -> Integers:
        """Returns the final tickets at [departure, way], given the tentative ones."""
        catalogue, final = self._catalogue, held.copy()
        # Tentative ways that fit and cost nothing cannot be bettered.
        is_open = (held @ catalogue.usage > catalogue.capacity).any(axis=1)
        is_open |= held[:, catalogue.is_paid].any(axis=1)
        if is_open.any():
            final[is_open] = self.cheapest(catalogue.by_kind(held[is_open]))
        return final

    def payments(self, held: Integers) -> Floats:
        """Returns for each departure what settling these tentative tickets costs."""
        return np.asarray(self.settle(held) @ self._way_costs)

    def cheapest(self, counts: Integers, exactly: bool = False) -> Integers:
        """Returns the cheapest seating at [departure, way] of the tickets at [departure, kind]."""
        room = self._catalogue.capacity - counts @ self._on_firsts
        most = counts[:, self._kind]
        if not self._takes.nnz:
            # With calls alone, no kind gives up more than the largest shortage.
            most = np.minimum(most, np.maximum(-room.min(axis=1, keepdims=True), 0))
        is_tight = most @ self._takes > room
        most *= is_tight @ self._frees.T
        cases = np.hstack((most, np.where(is_tight, room, 1 << 30)))
        first, index = distinct_rows(cases.astype(np.int32))
        most, room, is_tight = most[first], room[first], is_tight[first]
        moved = np.zeros(most.shape, np.int64)
        batch = np.count_nonzero(most, axis=1).cumsum() // _VARIABLES_AT_ONCE
        for rows in np.split(np.arange(len(most)), np.flatnonzero(np.diff(batch)) + 1):
            moved[rows] = self._whole(most[rows], room[rows], is_tight[rows], exactly)
        held = np.zeros((len(counts), len(self._catalogue.ways)), np.int64)
        held[:, self._others] = moved[index]
        held[:, self._firsts] = counts - self._catalogue.by_kind(held)
        return held

    def _whole(self, most: Integers, room: Integers, is_tight: Flags, exactly: bool) -> Integers:
        """Returns the cheapest whole numbers of tickets to move off each kind's first way."""
        moved = np.zeros(most.shape)
        moved[most > 0] = self._program(most, room, is_tight).without_presolve().solve().values
        is_split = np.abs(moved - np.rint(moved)) > 1e-6
        for row in np.flatnonzero(is_split.any(axis=1)):
            one = slice(row, row + 1)
            if not exactly and np.count_nonzero(most[row]) > _MOST_SEARCHED:
                kept = np.floor(moved[one] + 1e-6).astype(int)
                touched = (is_split[one] @ abs(self._change)) @ abs(self._change).T > 0
                left = np.where(touched & ~self._has_rivals, np.minimum(most[one] - kept, 1), 0)
                program = self._program(left, room[one] - kept @ self._change, is_tight[one])
                if left.any() and program.in_whole_numbers().is_solved():
                    moved[one] = kept
                    moved[one][left > 0] += program.values
                    continue
            program = self._program(most[one], room[one], is_tight[one]).in_whole_numbers()
            try:
                moved[one][most[one] > 0] = program.solve().values
            except UndecidedError as error:
                message = f"could not decide whom to seat where: {error}; give tickets fewer ways"
                raise UndecidedError(message) from None
        return np.rint(moved).astype(np.int64)

    def _program(self, most: Integers, room: Integers, is_tight: Flags) -> LinearProgram:
        """Returns one linear program of the moves for all these departures."""
        departure, way = np.nonzero(most)
        change = self._change[way].tocoo()
        counts = is_tight[departure[change.row], change.col]
        numbers = is_tight.cumsum().reshape(is_tight.shape) - 1
        rows = numbers[departure[change.row], change.col][counts]
        # The ways of a kind that has several others share its tickets.
        rivals = np.flatnonzero(self._has_rivals[way])
        owners = departure[rivals] * len(self._firsts) + self._kind[way[rivals]]
        _, first, shared = np.unique(owners, return_index=True, return_inverse=True)
        limits = most[departure, way].astype(float)
        highest = np.concatenate((room[is_tight], limits[rivals[first]]), dtype=float)
        matrix: Sparse = sparse.csr_array(
            (
                np.concatenate((change.data[counts], np.ones(len(rivals)))),
                (
                    np.concatenate((rows, is_tight.sum() + shared)),
                    np.concatenate((change.row[counts], rivals)),
                ),
            ),
            shape=(len(highest), len(way)),
        )
        # Of ways that cost the same, the first is kept, so that nobody is upgraded for nothing.
        costs = self._costs[way] + 1e-6 * (self._costs.max(initial=0.0) or 1.0)
        return LinearProgram(costs, limits, matrix, np.full(len(highest), -np.inf), highest)
