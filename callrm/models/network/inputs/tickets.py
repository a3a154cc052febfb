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
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from callrm.models.network.inputs.sections import Product, ways_in
from callrm.probability import Integers

Records = NDArray[Any]
WAY = np.dtype(
    [("cost", "f8"), ("first", "i8"), ("end", "i8"), ("kind", "i8"), ("is_callable", "i8")]
)
"""Its resources are `legs[first:end]`. It is callable if its ticket can also be called."""
PRODUCT = np.dtype(
    [
        *(("fare", "f8"), ("share", "f8"), ("standard", "i8"), ("offered", "i8")),
        *(("first", "i8"), ("end", "i8"), ("offer", "i8"), ("is_sold", "i8")),
    ]
)
"""`share` of its buyers get the kind `offered`. The pairs that it sells are `pairs[first:end]`."""


class Tickets(NamedTuple):
    legs: Integers
    ways: Records
    kinds: Integers
    """The ways of kind k are `ways[kinds[k] : kinds[k + 1]]`, the free ones first."""
    products: Records
    pairs: Integers


_Ways = tuple[tuple[int, ...], ...]


class _Kind(NamedTuple):
    free: _Ways
    paid: _Ways = ()
    fare: float = 0.0
    offer: int = -1


def starts(sizes: Any) -> Integers:
    """Where each of several runs starts when they are laid end to end, and where the last ends."""
    return np.concatenate(([0], np.cumsum(sizes))).astype(np.int64)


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
        """By product: the standard tickets, and those with the offer."""
        self._lay_out(list(kinds))

    def _lay_out(self, kinds: list[_Kind]) -> None:
        ways = [(number, way) for number, kind in enumerate(kinds) for way in kind.free + kind.paid]
        self.kinds = starts([len(kind.free + kind.paid) for kind in kinds])
        self.legs = np.array([leg for _, way in ways for leg in way])
        self.ways = np.zeros(len(ways), WAY)
        edges = starts([len(way) for _, way in ways])
        self.ways["first"], self.ways["end"] = edges[:-1], edges[1:]
        self.ways["kind"] = [number for number, _ in ways]
        self.ways["is_callable"] = [bool(way) and () in kinds[number].paid for number, way in ways]
        self.is_call = edges[:-1] == edges[1:]
        self.is_paid = np.array(
            [paid for k in kinds for paid in [False] * len(k.free) + [True] * len(k.paid)]
        )
        self.is_rigid = np.diff(self.kinds) == 1
        """By kind: whether it has only one way."""
        self._fares = np.array([kinds[number].fare for number, _ in ways])
        self._offers = np.array([kinds[number].offer for number, _ in ways])

    def tickets(self, premiums: Sequence[float], shares: Sequence[float], is_sold: Any) -> Tickets:
        """At these premiums, which these shares of buyers accept."""
        ways, products = self.ways.copy(), self.products.copy()
        premium = np.append(premiums, 0.0)[self._offers]
        ways["cost"] = self.is_paid * self._fares * (premium + self.is_call)
        products["share"], products["is_sold"] = np.append(shares, 0.0)[products["offer"]], is_sold
        return Tickets(self.legs, ways, self.kinds, products, self.pairs)

    def resources_of(self, way: int) -> Integers:
        return self.legs[self.ways["first"][way] : self.ways["end"][way]]

    @cached_property
    def product_of_pair(self) -> Integers:
        counts = self.products["end"] - self.products["first"]
        return np.repeat(np.arange(len(counts)), counts)

    def by_kind(self, held: Integers) -> Integers:
        """From the tickets at [sample, way] to those at [sample, kind]."""
        return np.add.reduceat(held, self.kinds[:-1], axis=1)

    def way_name(self, way: int) -> str:
        return " + ".join(self.resource_names[leg] for leg in self.resources_of(way)) or "called"

    @cached_property
    def usage(self) -> Any:
        """The seats taken, as a sparse matrix at [way, resource]."""
        from scipy.sparse import csr_array

        edges = np.append(self.ways["first"], len(self.legs))
        entries = np.ones(len(self.legs), np.int32), self.legs, edges
        return csr_array(entries, shape=(len(self.ways), len(self.capacity)))

    @cached_property
    def booked(self) -> Integers:
        """Today's tickets, by kind."""
        kinds = np.stack((self.products["standard"], self.products["offered"]), axis=1)
        return np.bincount(kinds.ravel(), self.bookings.ravel(), len(self.is_rigid)).astype(int)

    @cached_property
    def seats(self) -> Integers:
        """What today's tickets of only one way leave of the capacity."""
        taken = (self.booked * self.is_rigid)[self.ways["kind"]] @ self.usage
        return np.asarray(self.capacity - taken)

    def most_held(self, kinds: Any) -> dict[int, int]:
        """For those of these kinds and of today's that have a choice of ways: how many can pay."""
        most = {}
        for kind in np.union1d(kinds, np.flatnonzero(self.booked)).astype(int).tolist():
            ways = [way for way in range(*self.kinds[kind : kind + 2]) if not self.is_call[way]]
            if not self.is_rigid[kind]:
                legs = [self.resources_of(way) for way in ways]
                fit = sum(int(self.seats[each].min()) for each in legs)
                shared = [int(self.seats[leg]) for leg in set.intersection(*map(set, legs))]
                most[kind] = max(min([fit, *shared]), int(self.booked[kind]))
        return most

    def state_count(self) -> int:
        """That of the exact program, with every product sold and every offer made."""
        held = [most - int(self.booked[k]) for k, most in self.most_held(self.pairs).items()]
        return math.prod(max(count, 0) + 1 for count in [*self.seats.tolist(), *held])
