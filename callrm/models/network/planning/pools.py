"""The pools of resources that get a dynamic program each, and what every ticket needs of them.

A ticket for A or B needs no seat of A and none of B, but one seat of the pool {A, B}. A ticket for
A needs a seat of A and one of the pool. In general a ticket needs as many seats of a pool as the
one of its ways that takes fewest. Each resource is a pool by itself. The others are the artificial
resources of Koch, Gönsch and Steinhardt (Transportation Science, doi 10.1287/trsc.2017.0743).

With every union of overlapping pools, these needs would say exactly what can be honoured. There
can be too many unions, so the inventory has the last word on what fits.
"""

import heapq
import math
from collections.abc import Iterator
from functools import cached_property
from itertools import product

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from callrm.models.network.booking.values import NEED
from callrm.models.network.inputs.network import Network
from callrm.numerics.arrays import Flags, Records, Sparse, incidence, starts
from callrm.probability import Floats, Integers

Pool = frozenset[int]
_MOST_CUTS = 8


class Pools:
    def __init__(self, network: Network, prices: Floats) -> None:
        """The linear program's `prices` show which resources are scarce."""
        self.network, catalogue = network, network.catalogue
        free, usable = _ways_that_count(network)
        cuts = {
            cut
            for ways in _alternatives(network, free, usable)
            for cut in _cuts([catalogue.routes[way] for way in ways], prices)
            if len(cut) > 1
        }
        self.members = [frozenset([resource]) for resource in range(len(prices))]
        self.members += _with_unions(network, sorted(cuts, key=sorted), prices)
        self.resources = incidence(self.members, len(prices))
        """At [pool, resource]."""
        taken = catalogue.usage @ self.resources.T
        self.firm = _fewest(taken, usable, catalogue.kinds)
        """At [kind, pool]: the seats that a ticket takes whatever is paid."""
        self.callable = _fewest(taken, free, catalogue.kinds) - self.firm
        """At [kind, pool]: the further seats that it takes unless it is called or moved."""
        self.callable.eliminate_zeros()
        self.seats: Integers = self.resources @ catalogue.capacity - catalogue.booked @ self.firm
        """By pool, those left today."""

    def needs(self) -> tuple[Records, Integers]:
        """The `needs` and `by_kind` of a value function."""
        total = (self.firm + self.callable).sorted_indices().tocoo()
        needs = np.zeros(total.nnz, NEED)
        if total.nnz:
            needs["pool"], needs["firm"] = total.col, self.firm[total.row, total.col]
            needs["callable"] = total.data - needs["firm"]
        return needs, starts(np.bincount(total.row, minlength=total.shape[0]))

    @cached_property
    def products(self) -> Sparse:
        """At [pool, product]: whether a product that is asked for can need the pool."""
        network, owner = self.network, self.network.catalogue.product_of_pair
        entries = network.is_asked_for[owner] * 1, (owner, network.tickets.pairs[:, 0])
        kinds = sparse.csr_array(entries, shape=(len(network.is_asked_for), self.firm.shape[0]))
        offered = network.tickets.pairs[:, 1]
        is_offered = network.tickets.products["share"][owner] > 0
        kinds += sparse.csr_array((entries[0] * is_offered, (owner, offered)), shape=kinds.shape)
        return sparse.csr_array((kinds @ (self.firm + self.callable) > 0).T)

    @cached_property
    def groups(self) -> Sparse:
        """At [pool, group]: whether any product of the group can."""
        return sparse.csr_array(self.products @ self.network.customers.members.T > 0)

    @cached_property
    def reach(self) -> Floats:
        """For each entry of `groups`: the share of the group's customers who want the pool, with
        all products open. Its streams count by how many such customers they bring."""
        customers, markets = self.network.customers, self.network.customers.markets
        choices, streams = markets.choices, len(markets.none)
        entries = choices["weight"], (choices["product"], choices["stream"])
        shares = self.products @ sparse.csr_array(entries, shape=(self.products.shape[1], streams))
        entries = customers.means, (np.arange(streams), markets.group)
        means = sparse.csr_array(entries, shape=(streams, self.groups.shape[1]))
        if not self.groups.nnz:
            return np.zeros(0)
        at = (
            np.repeat(np.arange(len(self.members)), np.diff(self.groups.indptr)),
            self.groups.indices,
        )
        return np.asarray((shares.power(2) @ means)[at] / (shares @ means)[at])

    @cached_property
    def requests(self) -> Floats:
        """The expected requests of those groups, at [pool, period]."""
        customers = self.network.customers
        return np.asarray(self.groups @ customers.by_group(customers.rates).T)

    @property
    def is_coupled(self) -> bool:
        """Whether what one pool should do depends on another."""
        return bool((np.bincount(self.groups.indices) > 1).any())

    def split(self, prices: Floats) -> Floats:
        """From bid prices by resource to ones by pool. The largest pools take all that they can."""
        left, found = prices.copy(), np.zeros(len(self.members))
        for pool in sorted(range(len(prices), len(found)), key=lambda n: -len(self.members[n])):
            members = list(self.members[pool])
            found[pool] = left[members].min()
            left[members] -= found[pool]
        found[: len(prices)] = left
        return found


def _ways_that_count(network: Network) -> tuple[Flags, Flags]:
    """By way: whether it is a free way that could be taken, and whether it is any such way."""
    catalogue, ways = network.catalogue, network.tickets.ways
    kind, firsts = ways["kind"], catalogue.kinds[:-1]
    is_possible = catalogue.has_seats & network.can_be_held[kind]
    free = is_possible & ~catalogue.is_paid
    free[firsts] |= ~np.logical_or.reduceat(free, firsts)
    # A payment above what the freed seats could earn is never made, except for today's tickets.
    seats = np.maximum.reduceat(ways["end"] - ways["first"], firsts)
    could_pay = (ways["cost"] < network.top_fare * seats[kind]) | (catalogue.booked > 0)[kind]
    return free, free | (is_possible & could_pay)


def _alternatives(network: Network, free: Flags, usable: Flags) -> Iterator[list[int]]:
    """The lists of ways between which the seller can choose, at departure or at booking."""
    catalogue = network.catalogue
    for kind in np.flatnonzero(network.can_be_held & ~catalogue.is_rigid).tolist():
        yield [way for way in catalogue.ways_of(kind) if free[way]]
        yield [way for way in catalogue.ways_of(kind) if usable[way]]
    products = catalogue.products[network.is_asked_for]
    for each in products[products["end"] - products["first"] > 1]:
        ways = catalogue.kinds[catalogue.pairs[each.first : each.end, 0]].tolist()
        yield [way for way in ways if catalogue.has_seats[way]] or ways


def _fewest(taken: Sparse, chosen: Flags, kinds: Integers) -> Sparse:
    """From seats at [way, pool] to the least over each kind's chosen ways, at [kind, pool]."""
    ways = sparse.csr_array((chosen * 1, np.arange(len(chosen)), kinds))
    counts = np.add.reduceat(chosen * 1, kinds[:-1])
    least = sparse.csr_array((len(counts), taken.shape[1]), dtype=np.int64)
    for seats in range(1, int(taken.max()) + 1):
        reaching = sparse.csr_array(ways @ (taken >= seats))
        reaching.data = (reaching.data == np.repeat(counts, np.diff(reaching.indptr))) * 1
        least += reaching
    least.eliminate_zeros()
    return least


def _cuts(routes: list[tuple[int, ...]], prices: Floats) -> Iterator[Pool]:
    """Sets of resources of which every one of these ways takes a seat."""
    shared = set.intersection(*map(set, routes))
    rests = [[resource for resource in route if resource not in shared] for route in routes]
    if not all(rests):
        return
    if math.prod(map(len, rests)) <= _MOST_CUTS:
        found = set(map(frozenset, product(*rests)))
        yield from (cut for cut in found if not any(other < cut for other in found))
        return
    # Too many: take the first legs together, then the second ones, and also the scarcest.
    for place in range(max(map(len, rests))):
        yield frozenset(rest[min(place, len(rest) - 1)] for rest in rests)
    yield frozenset(max(rest, key=prices.__getitem__) for rest in rests)


def _with_unions(network: Network, cuts: list[Pool], prices: Floats) -> list[Pool]:
    if not cuts:
        return []
    matrix = incidence(cuts, len(prices))
    labels = connected_components(matrix @ matrix.T, directed=False)[1]
    found = []
    for label in range(labels.max() + 1):
        own = [cuts[n] for n in np.flatnonzero(labels == label)]
        found += _unions(own, network.settings.most_pools)
    return found


def _unions(cuts: list[Pool], most: int) -> list[Pool]:
    found = dict.fromkeys([*cuts, frozenset().union(*cuts)])
    queue = [(len(cut), sorted(cut)) for cut in cuts]
    heapq.heapify(queue)
    seen = set(cuts)
    while queue and len(found) < most:
        pool = frozenset(heapq.heappop(queue)[1])
        found[pool] = None
        for cut in cuts:
            if cut & pool and (union := cut | pool) not in seen:
                seen.add(union)
                heapq.heappush(queue, (len(union), sorted(union)))
    return list(found)
