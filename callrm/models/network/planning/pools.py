"""The pools of resources that get a dynamic program each, and what every ticket needs of them.

A ticket for A or B needs no seat of A and none of B, but one seat of the pool {A, B}. A ticket for
A needs a seat of A and one of the pool. In general a ticket needs as many seats of a pool as the
one of its ways that takes fewest. Each resource is a pool by itself. The others are the artificial
resources of Koch, Gönsch and Steinhardt (Transportation Science, doi 10.1287/trsc.2017.0743).

Pools are poor where they overlap in too many ways, or where so few flexible tickets sell that a
pool only repeats its members. There it is better to price by way: to have a program for each
resource alone, and to count each ticket on a tentative way that changes with the bid prices.

Where many flexible tickets link the resources, whole tickets are too coarse for that: the last
free seat serves the demand of all its neighbours. Then tickets and seats are split into parts. A
program in sixths of a seat is that of a pool of six like resources.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from callrm.models.network.booking.values import BY_POOL, BY_WAY, NEED
from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.tickets import Tickets
from callrm.models.network.planning.unions import Pool, choose_pools
from callrm.numerics.arrays import Records, Sparse, incidence, starts
from callrm.probability import Flags, Floats, Integers

_FEWEST_HELD = 0.04
"""A way that no ticket took keeps a little of the demand."""


@dataclass(frozen=True, eq=False)
class Pools:
    """The pools of a network, and what each kind of ticket needs from them.

    Under `BY_WAY` each way stands for a kind, and a product has a pair for each free way.
    """

    network: Network
    form: int
    members: list[Pool]
    tickets: Tickets
    firm: Sparse
    """The seats that a ticket takes whatever is paid, at [kind, pool]."""
    callable: Sparse
    """The further seats that a ticket takes unless it is called or moved, at [kind, pool]."""
    payments: Floats
    """The payment for that call or move, by kind."""
    booked: Integers
    """The tickets on hand of each kind, from which the pools' states start."""
    seats: Integers
    """The most seats that can be left in each pool."""
    parts: int = 1
    """The parts into which a ticket is split. All seats here are counted in parts."""

    @classmethod
    def by_pool(cls, network: Network, prices: Floats) -> "Pools":
        """Returns the resources and their useful unions as pools. `prices` show what is scarce."""
        catalogue, (free, usable) = network.catalogue, ways_that_count(network)
        routes = [
            [catalogue.routes[w] for w in ways] for ways in _alternatives(network, free, usable)
        ]
        unions = choose_pools(routes, prices, network.settings.most_unions)
        members = [*map(frozenset, zip(range(len(prices)))), *unions]
        resources = incidence(members, len(prices))
        taken = catalogue.usage @ resources.T
        firm = _fewest(taken, usable, catalogue.kinds)
        callables = _fewest(taken, free, catalogue.kinds) - firm
        seats = resources @ catalogue.capacity - catalogue.booked @ firm
        rest = firm, callables, _payments(network), catalogue.booked, seats
        return cls(network, BY_POOL, members, network.tickets, *rest)

    @classmethod
    def by_way(cls, network: Network, parts: int = 1) -> "Pools":
        """Returns one pool for each resource, with tickets priced by way in so many `parts`."""
        catalogue, tickets = network.catalogue, network.tickets
        free = np.add.reduceat(~catalogue.is_paid * 1, catalogue.kinds[:-1])[tickets.pairs[:, 0]]
        edges, products = starts(free), tickets.products.copy()
        products["first"], products["end"] = edges[products["first"]], edges[products["end"]]
        pairs = np.repeat(catalogue.kinds[tickets.pairs] - edges[:-1, None], free, axis=0)
        pairs += np.arange(len(pairs))[:, None]
        kind, is_callable = tickets.ways["kind"], tickets.ways["is_callable"][:, None]
        firm, callables = (
            sparse.csr_array(catalogue.usage.multiply(each * parts))
            for each in (1 - is_callable, is_callable)
        )
        members = [*map(frozenset, zip(range(len(catalogue.seats))))]
        rest = firm, callables, _payments(network)[kind], catalogue.booked[kind]
        tickets = tickets._replace(products=products, pairs=pairs)
        return cls(network, BY_WAY, members, tickets, *rest, catalogue.seats * parts, parts)

    def __post_init__(self) -> None:
        self.firm.eliminate_zeros()
        self.callable.eliminate_zeros()

    def needs(self) -> tuple[Records, Integers]:
        """Returns the `needs` and `by_kind` of a value function."""
        total = (self.firm + self.callable).sorted_indices().tocoo()
        needs = np.zeros(total.nnz, NEED)
        needs["pool"], needs["firm"] = total.col, self.firm[total.row, total.col]
        needs["callable"] = total.data - needs["firm"]
        return needs, starts(np.bincount(total.row, minlength=total.shape[0]))

    @cached_property
    def resources(self) -> Sparse:
        """Whether a resource belongs to a pool, at [pool, resource]."""
        return incidence(self.members, len(self.network.catalogue.seats))

    @cached_property
    def product_of_pair(self) -> Integers:
        counts = self.tickets.products["end"] - self.tickets.products["first"]
        return np.repeat(np.arange(len(counts)), counts)

    @cached_property
    def products(self) -> Sparse:
        """Whether a product that is asked for can need a pool, at [pool, product]."""
        owner, is_asked_for = self.product_of_pair, self.network.is_asked_for
        standard, offered = self.tickets.pairs.T
        kinds = np.where(self.tickets.products["share"][owner] > 0, offered, standard)
        entries = is_asked_for[owner].astype(np.int64), (owner, kinds)
        sold = sparse.csr_array(entries, shape=(len(is_asked_for), len(self.payments)))
        return sparse.csr_array((sold @ (self.firm + self.callable) > 0).T)

    @cached_property
    def groups(self) -> Sparse:
        """Whether any product of a group can need a pool, at [pool, group]."""
        return sparse.csr_array(self.products @ self.network.customers.members.T > 0)

    @cached_property
    def reach(self) -> Floats:
        """The share of a group's customers who want the pool, for each entry of `groups`.

        All products are taken to be open, and the streams count by how many such customers they
        bring.
        """
        customers, markets = self.network.customers, self.network.customers.markets
        if not self.groups.nnz:
            return np.zeros(0)
        choices, streams = markets.choices, len(markets.none)
        weights = choices["weight"], (choices["product"], choices["stream"])
        shares = self.products @ sparse.csr_array(weights, shape=(self.products.shape[1], streams))
        totals = customers.means, (np.arange(streams), markets.group)
        means = sparse.csr_array(totals, shape=(streams, self.groups.shape[1]))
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

    def allotments(self, held: Floats) -> Floats:
        """Returns the share of its product's requests that each pair is planned to serve.

        They follow the mean tickets `held` by way, and there are none unless tickets are split. A
        request goes where there is room by then, so the shares are more even than those held.

        A request goes where there is room by then, so the shares are more even than those held.
        """
        if self.parts == 1:
            return np.zeros(0)
        weights = np.sqrt(held[self.tickets.pairs].sum(axis=1) + _FEWEST_HELD)
        owner = self.product_of_pair
        return np.asarray(weights / np.bincount(owner, weights)[owner])

    def prices_by_pool(self, prices: Floats) -> Floats:
        """Returns bid prices by pool from those by resource.

        The largest pools take what they can.
        """
        left, found = prices / self.parts, np.zeros(len(self.members))
        for pool in sorted(range(len(prices), len(found)), key=lambda n: -len(self.members[n])):
            members = list(self.members[pool])
            found[pool] = left[members].min()
            left[members] -= found[pool]
        found[: len(prices)] = left
        return found


def _payments(network: Network) -> Floats:
    """Returns each kind's payment for a call or move, which is the cost of its last way."""
    return np.asarray(network.tickets.ways["cost"][network.catalogue.kinds[1:] - 1])


def ways_that_count(network: Network) -> tuple[Flags, Flags]:
    """Returns by way whether it is a free way that could be taken, and whether it is any such."""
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
    """Yields the lists of ways between which the seller can choose, at departure or at booking."""
    catalogue = network.catalogue
    for kind in np.flatnonzero(network.can_move).tolist():
        yield [way for way in catalogue.ways_of(kind) if free[way]]
        yield [way for way in catalogue.ways_of(kind) if usable[way]]
    products = catalogue.products[network.is_asked_for]
    for each in products[products["end"] - products["first"] > 1]:
        ways = catalogue.kinds[catalogue.pairs[each.first : each.end, 0]].tolist()
        yield [way for way in ways if catalogue.has_seats[way]] or ways


def _fewest(taken: Sparse, chosen: Flags, kinds: Integers) -> Sparse:
    """Returns at [kind, pool] the fewest seats that any of a kind's `chosen` ways takes."""
    ways = sparse.csr_array((chosen * 1, np.arange(len(chosen)), kinds))
    counts = np.add.reduceat(chosen * 1, kinds[:-1])
    least = sparse.csr_array((len(counts), taken.shape[1]), dtype=np.int64)
    for seats in range(1, int(taken.max()) + 1):
        reaching = sparse.csr_array(ways @ (taken >= seats))
        reaching.data = (reaching.data == np.repeat(counts, np.diff(reaching.indptr))) * 1
        least = least + reaching
    least.eliminate_zeros()
    return least
