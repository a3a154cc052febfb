"""The deterministic linear program: every demand at its mean, and fractions allowed.

It has a row for each resource, for each kind of ticket and for each product. A group of several
streams has a variable for how long each set of its products is open (the choice-based program). One
stream needs no sets: its sales x need only satisfy x_j / w_j <= x_none / none. A group with too
many sets is relaxed to that, as if the seller could tell its streams apart. For a bound, so is a
group whose mix of streams is uncertain, since a seller could learn that mix and suit the set to it.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from callrm.models.network.booking.arrivals import Arrivals, tally
from callrm.models.network.inputs.network import Network
from callrm.numerics.arrays import Sparse
from callrm.numerics.highs import LinearProgram
from callrm.probability import Floats, Integers

_MOST_SETS = 30_000
"""The most sets of products in one group, over all its different mixes of streams."""
_MOST_SETS_IN_ALL = 300_000
_WORK_A_SOLVE = 600
_T = TypeVar("_T")


class _MatrixBuilder:
    def __init__(self) -> None:
        self.costs: list[Floats] = []
        self.entries: list[tuple[NDArray[Any], ...]] = []
        self.columns = self.rows = 0

    def add_columns(self, costs: Floats) -> Integers:
        self.costs.append(costs)
        self.columns += len(costs)
        return np.arange(self.columns - len(costs), self.columns)

    def add_rows(self, count: int) -> Integers:
        self.rows += count
        return np.arange(self.rows - count, self.rows)

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        """Adds entries to the matrix. The three arguments broadcast together."""
        self.entries.append(tuple(map(np.ravel, np.broadcast_arrays(rows, columns, values))))

    def matrix(self) -> Sparse:
        rows, columns, values = map(np.concatenate, zip(*self.entries, strict=True))
        used = values != 0
        entries = values[used].astype(float), (rows[used], columns[used])
        return sparse.csr_array(entries, shape=(self.rows, self.columns))


class Solution(NamedTuple):
    value: float
    prices: Floats
    """The bid price of each resource."""
    duals: Floats
    """What one more unit of each row's limit would add."""


class DeterministicProgram:
    def __init__(self, network: Network, for_bounds: bool = False) -> None:
        self.network, self._build = network, _MatrixBuilder()
        self.is_relaxed = False
        """Whether a group had too many sets."""
        self._row_of = np.zeros(network.customers.rates.shape, np.int64)
        """The row to whose limit the requests at [period, stream] add."""
        self._add_tickets()
        balanced = self._build.rows
        self._add_demand(for_bounds)
        self._lowest = np.full(self._build.rows, -np.inf)
        self._lowest[self._resources[-1] + 1 : balanced] = 0.0
        costs, matrix = np.concatenate(self._build.costs), self._build.matrix()
        self.work = matrix.nnz + _WORK_A_SOLVE
        """The rough time that a solve takes, counted in entries."""
        self._program = LinearProgram(
            costs, np.full(len(costs), np.inf), matrix, self._lowest, np.zeros(self._build.rows)
        )

    def _add_tickets(self) -> None:
        """Adds the rows of resources, kinds and products, and the columns that link them."""
        build, tickets = self._build, self.network.tickets
        products, usage = tickets.products, self.network.catalogue.usage.tocoo()
        self._resources = build.add_rows(usage.shape[1])
        self._kinds = build.add_rows(len(tickets.kinds) - 1)
        self._products = build.add_rows(len(products))
        ways = build.add_columns(tickets.ways["cost"])
        build.put(usage.col, ways[usage.row], 1)
        build.put(self._kinds[tickets.ways["kind"]], ways, 1)
        owner = self.network.catalogue.product_of_pair
        sold = np.flatnonzero(products["is_sold"][owner])
        sales, share = (
            build.add_columns(-products["fare"][owner[sold]]),
            products["share"][owner[sold]],
        )
        build.put(self._products[owner[sold]], sales, 1)
        build.put(self._kinds[tickets.pairs[sold, 0]], sales, share - 1)
        build.put(self._kinds[tickets.pairs[sold, 1]], sales, -share)

    def _add_demand(self, for_bounds: bool) -> None:
        """Adds the rows and columns that limit sales to the demand, by set or by stream."""
        build, customers = self._build, self.network.customers
        markets, sizes = customers.markets, np.diff(customers.markets.by_group)
        by_sets = np.zeros(len(sizes), bool)
        is_mixed = (np.diff(markets.streams) > 1) & (sizes > 1)
        for group in np.flatnonzero(is_mixed & ~(for_bounds & customers.can_be_learned)).tolist():
            by_sets[group] = self._add_sets(group)
            self.is_relaxed |= not by_sets[group]
        streams = np.flatnonzero(~by_sets[markets.group])
        choices = markets.choices[~by_sets[markets.group[markets.choices["stream"]]]]
        rows, at = build.add_rows(len(streams)), np.searchsorted(streams, choices["stream"])
        self._row_of[:, streams] = rows
        sales = build.add_columns(np.zeros(len(choices)))
        build.put(self._products[choices["product"]], sales, -1)
        build.put(rows[at], sales, 1)
        # Each sale of j comes with at least none / w_j customers who buy nothing.
        none = markets.none[choices["stream"]]
        picky, idle = none > 0, build.add_columns(np.zeros(len(streams)))
        ratios = build.add_rows(int(picky.sum()))
        build.put(rows, idle, 1)
        build.put(ratios, sales[picky], (none / choices["weight"])[picky])
        build.put(ratios, idle[at[picky]], -1)

    def _add_sets(self, group: int) -> bool:
        """Periods with the same mix of the group's streams share their variables."""
        build, customers = self._build, self.network.customers
        markets, is_sold = customers.markets, self.network.tickets.products["is_sold"]
        members = markets.members[slice(*markets.by_group[group : group + 2])]
        first, end = markets.streams[group : group + 2]
        rates, members = customers.rates[:, first:end], members[is_sold[members] > 0]
        totals = rates.sum(axis=1)
        shares = rates / np.maximum(totals, 1e-300)[:, None]
        _, kept, mix = np.unique(shares.round(12), axis=0, return_index=True, return_inverse=True)
        count = len(kept) << len(members)
        if count > _MOST_SETS or build.columns + count > _MOST_SETS_IN_ALL:
            return False
        weights = np.zeros((end - first, len(is_sold)))
        choices = markets.choices[markets.by_stream[first] : markets.by_stream[end]]
        weights[choices["stream"] - first, choices["product"]] = choices["weight"]
        sets = np.arange(1, 1 << len(members))[:, None] >> np.arange(len(members)) & 1
        offered = sets[:, None, :] * weights[:, members]
        totals_open = offered.sum(axis=2, keepdims=True) + markets.none[first:end, None]
        bought = np.einsum("ms,tsj->mtj", shares[kept], offered / np.maximum(totals_open, 1e-300))
        columns = build.add_columns(np.zeros(len(kept) * len(sets))).reshape(len(kept), len(sets))
        rows = build.add_rows(len(kept))
        build.put(rows[:, None], columns, 1)
        build.put(self._products[members], columns[:, :, None], -bought)
        self._row_of[:, first:end] = rows[mix.reshape(-1, 1)]
        return True

    @cached_property
    def today(self) -> Solution:
        def read() -> Solution:
            return Solution(0.0 - self._program.cost, self._prices(), self._program.prices)

        return self._solve(self._expected(0.0), self.network.catalogue.booked[None], read)[0]

    def prices_from(self, time: float, counts: Integers) -> Floats:
        """Returns bid prices at [case, resource] from a time on, for tickets at [case, kind]."""
        return np.array(self._solve(self._expected(time), counts, self._prices))

    def _prices(self) -> Floats:
        return np.maximum(self._program.prices[self._resources], 0.0)

    def with_hindsight(self, arrivals: Arrivals) -> tuple[Floats, Floats]:
        """Returns each sample's value if its requests were known, and a control variate.

        That is the part which today's duals put down to the requests beyond their mean.

        Of a group that chooses from sets, only its total is known, and not which streams bring it.
        """
        period = np.maximum(np.ceil(arrivals.time - 1e-9).astype(int) - 1, 0)
        requests = tally(arrivals, self._row_of[period, arrivals.stream], self._build.rows)
        costs = self._solve(
            requests, self.network.catalogue.booked[None], lambda: self._program.cost
        )
        return 0.0 - np.array(costs), (requests - self._expected(0.0)) @ self.today.duals

    def _expected(self, time: float) -> Floats:
        """Returns for each row the expected requests after this time."""
        rates = self.network.customers.rates
        to_come = np.clip(np.arange(1, len(rates) + 1) - time, 0, 1)[:, None] * rates
        return np.bincount(self._row_of.ravel(), to_come.ravel(), self._build.rows).astype(float)

    def _solve(self, requests: Floats, counts: Integers, read: Callable[[], _T]) -> list[_T]:
        """Returns what `read` finds after a solve for each case of the requests or the tickets."""
        cases = max(len(np.atleast_2d(requests)), len(counts))
        lowest, highest = np.empty((2, cases, self._build.rows))
        lowest[:], highest[:] = self._lowest, requests
        highest[:, self._resources] = self.network.catalogue.capacity
        lowest[:, self._kinds] = highest[:, self._kinds] = counts
        return self._program.solve_each(lowest, highest, read)
