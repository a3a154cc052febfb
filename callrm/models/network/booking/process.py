"""The booking process in plain Python. Read this first: `compiled.py` does the same, only faster.

For each request in turn:

1. The seller decides which products are open, knowing only the past.
2. The customer buys the first open product in her ranking, unless she prefers to buy nothing.
3. She takes the product's offer or not, which decides the kind of her ticket.
4. The ticket gets a tentative way, which proves that all tickets can still be honoured.

`serve` takes the last three steps, and `own_policy.py` in the folder above plays a whole sample
with it. The final ways are chosen at departure, in `settlement.py`.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from callrm.models.network.booking.arrivals import Arrivals, uniform
from callrm.models.network.inputs.network import Network
from callrm.probability import Integers


class CustomerRequest(NamedTuple):
    time: float
    """The time in periods from today."""
    stream: int
    random_bits: np.uint64


class TicketSale(NamedTuple):
    product: int
    kind: int
    took_offer: bool


class Seating:
    """One departure's tickets, each on a tentative way."""

    def __init__(self, network: Network, held: Integers) -> None:
        self._catalogue = network.catalogue
        self.held: list[int] = held.tolist()
        """The tickets on each way."""
        self.free: list[int] = (self._catalogue.capacity - held @ self._catalogue.usage).tolist()
        """The empty seats on each resource."""

    def fits(self, kind: int) -> bool:
        """Returns whether another ticket of a kind can be seated, without seating it."""
        if self._way_with_room(kind) is not None:
            return True
        before = self.held[:], self.free[:]
        fits = self.add(kind)
        self.held, self.free = before
        return fits

    def add(self, kind: int, tried: set[int] | None = None) -> bool:
        """Seats a ticket, and moves others if need be. Each full resource is `tried` only once."""
        if (way := self._way_with_room(kind)) is not None:
            self._book(way, 1)
            return True
        tried = set() if tried is None else tried
        for way in self._catalogue.ways_of(kind):
            full = [each for each in self._catalogue.routes[way] if self.free[each] <= 0]
            if tried.isdisjoint(full):
                tried.update(full)
                before = self.held[:], self.free[:]
                self._book(way, 1)
                if all(self.free[each] >= 0 or self._move_one_off(each, tried) for each in full):
                    return True
                self.held, self.free = before
        return False

    def _way_with_room(self, kind: int) -> int | None:
        for way in self._catalogue.ways_of(kind):
            if all(self.free[resource] > 0 for resource in self._catalogue.routes[way]):
                return way
        return None

    def _move_one_off(self, resource: int, tried: set[int]) -> bool:
        """Moves one ticket off a resource to another of its ways, and returns whether it could."""
        for way in self._catalogue.ways_through[resource]:
            if self.held[way]:
                self._book(way, -1)
                if self.add(self._catalogue.ways["kind"][way], tried):
                    return True
                self._book(way, 1)
        return False

    def _book(self, way: int, count: int) -> None:
        """Adds `count` tickets to a way, or removes them if it is negative."""
        self.held[way] += count
        for resource in self._catalogue.routes[way]:
            self.free[resource] -= count


def requests_of(arrivals: Arrivals, sample: int) -> Iterator[CustomerRequest]:
    for at in range(arrivals.edges[sample], arrivals.edges[sample + 1]):
        yield CustomerRequest(
            float(arrivals.time[at]), int(arrivals.stream[at]), arrivals.random_bits[at]
        )


def serve(
    network: Network, seating: Seating, request: CustomerRequest, open_pairs: Mapping[int, int]
) -> TicketSale | None:
    """Returns what a customer buys, once it is seated.

    `open_pairs` has the open products, each with the row of `Tickets.pairs` that it is sold as.
    """
    product = next((each for each in ranking(network, request) if each in open_pairs), None)
    if product is None:
        return None
    takes_offer = bool(_draw(request, 0) < network.tickets.products["share"][product])
    kind = int(network.tickets.pairs[open_pairs[product], int(takes_offer)])
    return TicketSale(product, kind, takes_offer) if seating.add(kind) else None


def ranking(network: Network, request: CustomerRequest) -> Iterator[int]:
    """Yields the products that the customer prefers to buying nothing, from the best.

    Drawing by weight among those that remain ranks them just as a logit's tastes do.
    """
    markets = network.customers.markets
    choices = markets.choices[slice(*markets.by_stream[request.stream : request.stream + 2])]
    weights = dict(zip(choices["product"].tolist(), choices["weight"].tolist(), strict=True))
    for rank in range(len(weights)):
        left = _draw(request, rank + 1) * (markets.none[request.stream] + sum(weights.values()))
        for product, weight in weights.items():
            left -= weight
            if left < 0:
                yield product
                del weights[product]
                break
        else:
            return


def _draw(request: CustomerRequest, turn: int) -> float:
    with np.errstate(over="ignore"):  # The bits are meant to wrap around.
        return uniform(request.random_bits, turn)
