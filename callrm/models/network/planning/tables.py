"""Solving the programs of all pools, and reading the resources' bid prices from their tables."""

import math
from dataclasses import replace
from functools import cached_property, partial

import numpy as np
from scipy import sparse

from callrm.models.network.booking.assortment import empty_assortment
from callrm.models.network.booking.compiled import record_bid_prices
from callrm.models.network.booking.policy import Policy, Review, values_at
from callrm.models.network.booking.values import BY_WAY, Position, ValueFunction
from callrm.models.network.planning.calls import callable_shares
from callrm.models.network.planning.grids import Grids
from callrm.models.network.planning.pools import Pools
from callrm.models.network.planning.programs import ProgramTables, solve_pools
from callrm.models.network.planning.requests import COST, PoolDemands, bin_of
from callrm.probability import Floats

_POOLS_AT_ONCE = 8
"""The pools in one call of the kernel. Between calls, Python can hear Ctrl-C."""
_REQUESTS_A_REBALANCING = 4


class Programs:
    """The programs of one network at given premiums."""

    def __init__(self, pools: Pools, grids: Grids) -> None:
        self.pools, self.grids, self.network = pools, grids, pools.network
        self.layout = grids.layout(pools)
        self._needs, self._shares = pools.needs(), callable_shares(pools)

    @cached_property
    def fares(self) -> Floats:
        """The range of the fares that are asked for, at [pool, (lowest, highest)]."""
        fares, top = self.network.tickets.products["fare"], self.network.top_fare
        pools, products = self.pools.products.nonzero()
        ends = np.tile([top, 0.0], (len(self.layout), 1))
        np.minimum.at(ends[:, 0], pools, fares[products])
        np.maximum.at(ends[:, 1], pools, fares[products])
        return np.asarray(ends / self.pools.parts)

    def solve(
        self,
        prices: Floats,
        call_costs: Floats,
        allotments: Floats,
        rates: Floats,
        excess: Floats,
        stages: int,
    ) -> ValueFunction:
        """Returns the value function from solving every pool's program. `excess` is by stream."""
        network, layout, groups = self.network, self.layout, self.pools.groups
        customers, bits = network.customers, network.settings.bin_bits
        # Split tickets link the resources only once sold, so the first requests come whole.
        excess = excess + (self.pools.parts - 1) / 2 * customers.shares_to_come
        # A group's excess is the mean of its streams', by the requests that are still to come.
        to_come = np.vstack((rates[::-1].cumsum(axis=0)[::-1], np.zeros(rates.shape[1])))
        weights = np.maximum(customers.by_group(to_come), 1e-300)
        demands = PoolDemands(
            self.pools.tickets,
            customers.markets,
            *self._needs,
            rates,
            customers.by_group(to_come * excess) / weights,
            groups.indices.astype(np.int64),
            groups.indptr.astype(np.int64),
            self.pools.reach,
            np.ascontiguousarray(prices),
            allotments,
            self._shares,
            self.grids.points,
            empty_assortment(customers.markets),
            np.zeros(len(network.tickets.products), COST),
        )
        count, sizes = stages * customers.periods, layout["points"] * layout["levels"]
        values = np.empty((max(count, 1) + 1, sizes.sum()))
        snapshot = np.arange(count) * len(self.grids.times) // max(count, 1)
        intervals = customers.intervals / stages
        tables = ProgramTables(layout, call_costs, self.fares, bits, snapshot, intervals, values)
        bins = bin_of(float((self.fares[:, 1] / self.fares[:, 0]).max()), 1.0, bits) + 2
        sums, work = np.zeros((len(self._shares), bins, 8)), np.zeros((3, sizes.max()))
        for first in range(0, len(layout), _POOLS_AT_ONCE):
            solve_pools(
                demands, tables, first, min(first + _POOLS_AT_ONCE, len(layout)), sums, work
            )
        values[-1] = values[count]
        return ValueFunction(
            self.pools.form,
            values,
            stages,
            layout,
            *self._needs,
            scale=network.dear_fare,
            parts=self.pools.parts,
        )

    def policy(self, values: ValueFunction) -> Policy:
        """Returns the policy that these values give, with reviews to rebalance if priced by way."""
        curves, today = partial(self._price_curves, values), partial(self._prices_today, values)
        policy = Policy("decomposition", self.network, values, curves, today)
        if self.pools.form != BY_WAY:
            return policy
        customers, most = self.network.customers, self.network.settings.rebalancings
        count = min(math.ceil(customers.rates.sum() / _REQUESTS_A_REBALANCING) + 1, most)
        progress = np.arange(count) / count
        # Split tickets can oversell a resource until they are moved, which costs most at the end.
        times = customers.time_at(progress if values.parts == 1 else 1 - (1 - progress) ** 2)
        return replace(policy, reviews=(Review(times, policy.rebalance),))

    @cached_property
    def _pools_of(self) -> list[list[int]]:
        """The pools that each resource belongs to."""
        return list(sparse.lil_array(self.pools.resources.T).rows)

    def _price_curves(self, values: ValueFunction, resource: int, times: Floats) -> Floats:
        """The sum over the resource's pools, which lose the seats that the resource does."""
        parts = self.pools.parts
        seats = int(self.network.catalogue.seats[resource]) * parts
        prices = np.zeros((len(times), seats))
        for layout in values.layout[self._pools_of[resource]]:
            row = values_at(values, times, layout["offset"] + np.arange(layout["points"]))
            left = layout["seats"] - seats + np.arange(1, seats + 1)
            slopes = np.maximum(np.diff(row, axis=1), 0.0) / layout["block"]
            prices += np.where(
                left > 0, slopes[:, np.maximum(left - 1, 0) // layout["block"]], np.nan
            )
        return np.asarray(prices.reshape(len(times), seats // parts, parts).sum(axis=2))

    def _prices_today(self, values: ValueFunction, position: Position) -> Floats:
        prices = np.zeros((values.parts, 1, len(self.layout), 1), np.float32)
        for part, own in enumerate(prices):
            # Split tickets can leave less than a whole seat.
            seats = position.seats - np.minimum(part, position.seats - 1).clip(0)
            time = self.network.customers.next_request
            record_bid_prices(values, position._replace(seats=seats), time, own)
        return np.asarray(self.pools.resources.T @ prices.sum(axis=0, dtype=float).ravel().clip(0))
