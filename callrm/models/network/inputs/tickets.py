"""Products and tickets as arrays.

A ticket is a list of ways to honour it, each with the seats that it takes and a cost. Tickets with
the same list are of one kind. A product sells a standard kind, and another to those who take its
offer. Under `assign: at_booking` it has such a pair for each free way, of which the seller picks
one.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from callrm.models.network.inputs.sections import Product, ways_in
from callrm.numerics.arrays import Records, Sparse, record_type, starts
from callrm.probability import Flags, Integers

WAY = record_type(cost=float, first=int, end=int, kind=int, is_paid=int, is_callable=int)
"""A way, callable if its ticket can be. Its resources are `legs[first:end]`; a call has none."""
PRODUCT = record_type(
    fare=float, share=float, standard=int, offered=int, first=int, end=int, offer=int, is_sold=int
)
"""The record of a product. It sells `pairs[first:end]`, and `share` of buyers get `offered`."""


class Tickets(NamedTuple):
    legs: Integers
    """The resources of all ways, end to end."""
    ways: Records
    """Each is a `WAY`."""
    kinds: Integers
    """The ways of kind k are `ways[kinds[k] : kinds[k + 1]]`, the free ones first."""
    products: Records
    """Each is a `PRODUCT`."""
    pairs: Integers
    """The kinds that a sale can become, at [pair, (standard, with the offer)]."""


_Ways = tuple[tuple[int, ...], ...]


class _Kind(NamedTuple):
    free: _Ways
    paid: _Ways = ()
    fare: float = 0.0
    offer: int = -1


class Catalogue:
    """What does not depend on the premiums."""

    def __init__(
        self,
        capacities: Mapping[str, int],
        products: Mapping[str, Product],
        offers: Sequence[str],
        at_booking: Sequence[bool],
    ) -> None:
        self.resource_names, self.product_names = list(capacities), list(products)
        self.capacity = np.array(list(capacities.values()))
        self.is_flexible = np.array([each.is_flexible for each in products.values()])
        numbers = {name: number for number, name in enumerate(capacities)}
        kinds: dict[_Kind, int] = {}

        def parsed(*texts: str | None) -> _Ways:
            ways = (tuple(numbers[name] for name in way) for text in texts for way in ways_in(text))
            return tuple({frozenset(way): way for way in ways}.values())

        def pair(product: Product, free: _Ways) -> tuple[int, int]:
            standard = kinds.setdefault(_Kind(free), len(kinds))
            if not product.offer:
                return standard, standard
            paid, offer = parsed(product.moves_to) or ((),), offers.index(product.offer)
            return standard, kinds.setdefault(_Kind(free, paid, product.fare, offer), len(kinds))

        rows, pairs = [], list[tuple[int, int]]()
        for product, is_fixed in zip_longest(products.values(), at_booking):
            free, first = parsed(product.uses, product.upgrades_to), len(pairs)
            whole = pair(product, free)
            pairs += [pair(product, (way,)) for way in free] if is_fixed else [whole]
            offer = offers.index(product.offer) if product.offer else -1
            rows.append((product.fare, 0.0, *whole, first, len(pairs), offer, 1))
        self.products, self.pairs = np.array(rows, PRODUCT), np.array(pairs)
        self.bookings = np.array(
            [(p.booked - p.booked_with_offer, p.booked_with_offer) for p in products.values()]
        )
        """Each product's tickets on hand: the standard ones, and those with the offer."""
        self._lay_out(list(kinds))

    def _lay_out(self, kinds: list[_Kind]) -> None:
        """Lays the kinds' ways out end to end in arrays, each kind's free ways first."""
        ways = [(number, way) for number, kind in enumerate(kinds) for way in kind.free + kind.paid]
        self.kinds = starts([len(kind.free + kind.paid) for kind in kinds])
        self.legs = np.array([leg for _, way in ways for leg in way])
        self.ways = np.zeros(len(ways), WAY)
        edges = starts([len(way) for _, way in ways])
        self.ways["first"], self.ways["end"] = edges[:-1], edges[1:]
        self.ways["kind"] = [number for number, _ in ways]
        self.ways["is_callable"] = [bool(way) and () in kinds[number].paid for number, way in ways]
        self.routes = [way for _, way in ways]
        """The resources of each way."""
        self.is_call = edges[:-1] == edges[1:]
        self.is_paid = np.array(
            [paid for k in kinds for paid in [False] * len(k.free) + [True] * len(k.paid)]
        )
        self.ways["is_paid"] = self.is_paid
        self.is_rigid = np.diff(self.kinds) == 1
        """Whether each kind has only one way."""
        self._fares = np.array([kinds[number].fare for number, _ in ways])
        self._offers = np.array([kinds[number].offer for number, _ in ways])

    def tickets(
        self, premiums: Sequence[float], shares: Sequence[float], is_sold: Flags
    ) -> Tickets:
        """Returns the kernels' arrays at these premiums, which these shares of buyers accept."""
        ways, products = self.ways.copy(), self.products.copy()
        premium = np.append(premiums, 0.0)[self._offers]
        ways["cost"] = self.is_paid * self._fares * (premium + self.is_call)
        products["share"], products["is_sold"] = np.append(shares, 0.0)[products["offer"]], is_sold
        return Tickets(self.legs, ways, self.kinds, products, self.pairs)

    def ways_of(self, kind: int) -> range:
        return range(self.kinds[kind], self.kinds[kind + 1])

    @cached_property
    def ways_through(self) -> list[list[int]]:
        """The ways that use each resource."""
        return list(self.usage.T.tolil().rows)

    @cached_property
    def product_of_pair(self) -> Integers:
        counts = self.products["end"] - self.products["first"]
        return np.repeat(np.arange(len(counts)), counts)

    def by_kind(self, held: Integers) -> Integers:
        """Returns the tickets at [sample, kind], given those at [sample, way]."""
        return np.add.reduceat(held, self.kinds[:-1], axis=1)

    def way_name(self, way: int) -> str:
        return " + ".join(self.resource_names[leg] for leg in self.routes[way]) or "called"

    @cached_property
    def usage(self) -> Sparse:
        """The seats taken, as a sparse matrix at [way, resource]."""
        edges = np.append(self.ways["first"], len(self.legs))
        entries = np.ones(len(self.legs), np.int32), self.legs, edges
        return csr_array(entries, shape=(len(self.ways), len(self.capacity)))

    @cached_property
    def has_seats(self) -> Flags:
        """Whether each way is free of resources with a capacity of 0."""
        return np.asarray(self.usage @ (self.capacity == 0) == 0)

    @cached_property
    def booked(self) -> Integers:
        """The tickets on hand of each kind."""
        kinds = np.stack((self.products["standard"], self.products["offered"]), axis=1)
        return np.bincount(kinds.ravel(), self.bookings.ravel(), len(self.is_rigid)).astype(int)

    @cached_property
    def seats(self) -> Integers:
        """What today's tickets of only one way leave of the capacity."""
        taken = (self.booked * self.is_rigid)[self.ways["kind"]] @ self.usage
        return np.asarray(self.capacity - taken)

    def most_held(self, kinds: Integers) -> dict[int, int]:
        """Returns how many tickets can pay, for these and today's kinds with several ways."""
        most = {}
        for kind in np.union1d(kinds, np.flatnonzero(self.booked)).astype(int).tolist():
            ways = [way for way in self.ways_of(kind) if not self.is_call[way]]
            if not self.is_rigid[kind]:
                legs = [list(self.routes[way]) for way in ways]
                fit = sum(int(self.seats[each].min()) for each in legs)
                shared = [int(self.seats[leg]) for leg in set.intersection(*map(set, legs))]
                most[kind] = max(min([fit, *shared]), int(self.booked[kind]))
        return most

    def state_count(self, kinds: Integers) -> int:
        """Returns the number of states of the exact program, if these kinds are on sale."""
        held = [most - int(self.booked[k]) for k, most in self.most_held(kinds).items()]
        return math.prod(max(count, 0) + 1 for count in [*self.seats.tolist(), *held])
