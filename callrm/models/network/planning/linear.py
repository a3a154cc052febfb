"""The deterministic linear program: every demand at its mean, and fractions allowed.

It has a row for each resource, for each kind of ticket and for each product. A group of several
streams has a variable for how long each set of its products is open (the choice-based program). One
stream needs no sets: its sales x need only satisfy x_j / w_j <= x_none / none. A group with too
many sets is relaxed to that, as if the seller could tell its streams apart.
"""

from typing import Any

import numpy as np
from scipy import sparse

from callrm.models.network.inputs.network import Network
from callrm.numerics.highs import LinearProgram
from callrm.probability import Floats, Integers

_MOST_SETS = 30_000
"""In one group, over all its different mixes of streams."""
_MOST_SETS_IN_ALL = 300_000


class _Builder:
    def __init__(self) -> None:
        self.costs: list[Any] = []
        self.entries: list[tuple[Any, ...]] = []
        self.columns = self.rows = 0

    def add_columns(self, costs: Any) -> Integers:
        self.costs.append(costs)
        self.columns += len(costs)
        return np.arange(self.columns - len(costs), self.columns)

    def add_rows(self, count: int) -> Integers:
        self.rows += count
        return np.arange(self.rows - count, self.rows)

    def put(self, rows: Any, columns: Any, values: Any) -> None:
        self.entries.append(tuple(map(np.ravel, np.broadcast_arrays(rows, columns, values))))

    def matrix(self) -> Any:
        rows, columns, values = map(np.concatenate, zip(*self.entries, strict=True))
        used = values != 0
        entries = values[used].astype(float), (rows[used], columns[used])
        return sparse.coo_array(entries, shape=(self.rows, self.columns))


class DeterministicProgram:
    def __init__(self, network: Network) -> None:
        self._network, self._build = network, _Builder()
        self.is_relaxed = False
        self._supplies: list[tuple[Integers, Floats]] = []
        """Rows that demand bounds, and at [period, row] how much."""
        self._add_tickets()
        balanced = self._build.rows
        self._add_demand()
        self._lowest = np.full(self._build.rows, -np.inf)
        self._lowest[self._resources[-1] + 1 : balanced] = 0.0
        self._highest = np.zeros(self._build.rows)
        costs, matrix = np.concatenate(self._build.costs), self._build.matrix()
        self._program = LinearProgram(
            costs, np.full(len(costs), np.inf), matrix, self._lowest, self._highest
        )

    def _add_tickets(self) -> None:
        build, tickets = self._build, self._network.tickets
        products, usage = tickets.products, self._network.catalogue.usage.tocoo()
        self._resources = build.add_rows(usage.shape[1])
        self._kinds = build.add_rows(len(tickets.kinds) - 1)
        self._products = build.add_rows(len(products))
        ways = build.add_columns(tickets.ways["cost"])
        build.put(usage.col, ways[usage.row], 1)
        build.put(self._kinds[tickets.ways["kind"]], ways, 1)
        owner = self._network.catalogue.product_of_pair
        sold = np.flatnonzero(products["is_sold"][owner])
        sales, share = (
            build.add_columns(-products["fare"][owner[sold]]),
            products["share"][owner[sold]],
        )
        build.put(self._products[owner[sold]], sales, 1)
        build.put(self._kinds[tickets.pairs[sold, 0]], sales, share - 1)
        build.put(self._kinds[tickets.pairs[sold, 1]], sales, -share)

    def _add_demand(self) -> None:
        build, customers = self._build, self._network.customers
        markets, sizes = customers.markets, np.diff(customers.markets.by_group)
        by_sets = np.zeros(len(sizes), bool)
        for group in np.flatnonzero((np.diff(markets.streams) > 1) & (sizes > 1)).tolist():
            by_sets[group] = self._add_sets(group)
            self.is_relaxed |= not by_sets[group]
        streams = np.flatnonzero(~by_sets[markets.group])
        choices = markets.choices[~by_sets[markets.group[markets.choices["stream"]]]]
        rows, at = build.add_rows(len(streams)), np.searchsorted(streams, choices["stream"])
        self._supplies.append((rows, customers.rates[:, streams]))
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
        build, customers = self._build, self._network.customers
        markets, is_sold = customers.markets, self._network.tickets.products["is_sold"]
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
        self._supplies.append(
            (rows, totals[:, None] * (mix.reshape(-1, 1) == np.arange(len(kept))))
        )
        return True

    def solve(self, time: float, counts: Integers) -> tuple[float, Floats]:
        """From a time on, with so many tickets of each kind: the value and the bid prices."""
        periods = self._network.customers.periods
        to_come = np.clip(np.arange(1, periods + 1) - time, 0, 1)
        for rows, supply in self._supplies:
            self._highest[rows] = to_come @ supply
        self._highest[self._resources] = self._network.catalogue.capacity
        self._lowest[self._kinds] = self._highest[self._kinds] = counts
        self._program.bound_rows(self._lowest, self._highest)
        prices = self._program.solve().prices[self._resources]
        return 0.0 - self._program.cost, np.maximum(prices, 0.0)
