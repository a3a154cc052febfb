"""A policy: a value function on a network, which can be played and asked what is open today."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from callrm.models.network.booking.acceptance import FARE_SLACK, QUOTE, Seller
from callrm.models.network.booking.arrivals import Arrivals
from callrm.models.network.booking.assortment import empty_assortment
from callrm.models.network.booking.compiled import (
    BatchState,
    Behaviour,
    Pace,
    RequestLog,
    open_everything,
    serve_requests,
)
from callrm.models.network.booking.inventory import Inventory, PathSearch, path_search
from callrm.models.network.booking.rebalancing import rebalance
from callrm.models.network.booking.settlement import Settler
from callrm.models.network.booking.values import (
    BY_POOL,
    BY_PRICE,
    BY_WAY,
    Position,
    ValueFunction,
)
from callrm.models.network.booking.ways import priced_inventory
from callrm.models.network.inputs.network import Network
from callrm.probability import Flags, Floats, Integers

_OPENING_TIMES = 20
"""The number of even times in a period at which closed products are tried again."""


class Review(NamedTuple):
    """Pauses in the booking, at which something reads or changes the samples' positions."""

    times: Floats
    act: Callable[[float, Arrivals, BatchState], None]


PriceCurves = Callable[[int, Floats], Floats]
"""A function from a resource and times to its bid prices at [time, seats left - 1].

They hold with no callables held and the other resources as of today. They are NaN for a seat that
today's tickets need.
"""


def behaviour_of(network: Network) -> Behaviour:
    markets = network.customers.markets
    return Behaviour(markets.choices, markets.none, network.tickets.products["share"].copy())


def start_of(network: Network, values: ValueFunction) -> Position:
    """Returns today's position in a value function's tables."""
    needs, layout = values.needs, values.layout
    callables = np.zeros(len(layout), np.int64)
    if values.form == BY_POOL:
        booked = np.repeat(network.catalogue.booked, np.diff(values.by_kind))
        np.add.at(callables, needs["pool"], needs["callable"] * booked)
    prices = values.table[0] if values.form == BY_PRICE else np.zeros(0)
    state = np.array([len(values.after) - 1])
    unsplit = np.zeros(0, np.int64)
    return Position(layout["seats"], callables, layout["offset"], prices, state, unsplit, unsplit)


def values_at(values: ValueFunction, times: Floats, entries: Integers) -> Floats:
    """Returns these entries of the table, interpolated to the times, at [time, entry]."""
    stage = np.minimum(times * values.stages, len(values.table) - 2).astype(int)
    before, after = (values.table[rows[:, None], entries] for rows in (stage, stage + 1))
    return np.asarray(before + (times * values.stages - stage)[:, None] * (after - before))


@dataclass(frozen=True, eq=False)
class Policy:
    method: str
    """The method that made it: `exact`, `decomposition`, `lp` or `first_come`."""
    network: Network
    values: ValueFunction
    price_curves: PriceCurves
    prices_at: Callable[[Position], Floats]
    """A function from a position to today's bid prices by resource, infinite if sold out."""
    revenue: float | None = None
    """The exact expected revenue, if that is known."""
    reviews: tuple[Review, ...] = ()

    @property
    def is_tuned(self) -> bool:
        return self.values.corrections.size > 0

    @cached_property
    def settler(self) -> Settler:
        return Settler(self.network.catalogue, self.network.tickets.ways["cost"])

    @cached_property
    def held_today(self) -> Integers:
        """The tickets on hand on each way, as they would be settled if the departure were now."""
        catalogue = self.network.catalogue
        if not catalogue.booked.any():
            return np.zeros(len(catalogue.ways), np.int64)
        return np.asarray(self.settler.cheapest(catalogue.booked[None], exactly=True)[0])

    @cached_property
    def _search(self) -> PathSearch:
        return path_search(self.network)

    @cached_property
    def _as_of_today(self) -> tuple[Inventory, Position]:
        """The inventory and the position that every sample starts from."""
        catalogue, held, parts = self.network.catalogue, self.held_today, self.values.parts
        free = catalogue.capacity - held @ catalogue.usage
        callables = held * catalogue.ways["is_callable"] @ catalogue.usage
        position = start_of(self.network, self.values)
        if parts > 1:
            split = {"free": free * parts, "callables": callables * parts, "held": held * parts}
            position = position._replace(**split)
        return Inventory(free, callables, held, catalogue.booked < 0), position

    def start(self, edges: Integers) -> BatchState:
        """Returns a batch of samples as of today, whose requests start at these `edges`."""

        def tiled(rows: Sequence[NDArray[Any]]) -> list[NDArray[Any]]:
            return [row[None].repeat(len(edges) - 1, axis=0) for row in rows]

        inventory, position = map(tiled, self._as_of_today)
        wanted, bought, kind = np.full((3, edges[-1]), -1, np.int32)
        sales = RequestLog(wanted, bought, kind, np.zeros(edges[-1], np.float32))
        return BatchState(Inventory(*inventory), Position(*position), edges[:-1].copy(), sales)

    def prices_today(self) -> Floats:
        return self.prices_at(self._unsold(self.network.customers.next_request).position)

    def seller(self) -> Seller:
        """Returns the tables and fresh scratch arrays with which the kernels decide on requests."""
        tickets, customers = self.network.tickets, self.network.customers
        quotes = np.zeros(len(tickets.kinds) - 1, QUOTE)
        quotes["turn"] = -1
        return Seller(
            tickets,
            customers.markets,
            customers.rates,
            self.values,
            self._search,
            empty_assortment(customers.markets),
            quotes,
            np.zeros((len(quotes), self.values.parts), np.int64),
            np.zeros(len(tickets.products), np.int64),
            np.zeros(self.values.corrections.shape[2]),
        )

    def play(self, arrivals: Arrivals, behaviour: Behaviour | None = None) -> BatchState:
        """Plays the whole horizon, for customers who behave as forecast unless told otherwise."""
        return self.resume(arrivals, self.start(arrivals.edges), -1.0, behaviour)

    def resume(
        self,
        arrivals: Arrivals,
        bookings: BatchState,
        since: float,
        behaviour: Behaviour | None = None,
    ) -> BatchState:
        """Plays the samples on from the time `since` to the end, and returns them."""
        markets, behaviour = self.network.customers.markets, behaviour or behaviour_of(self.network)
        interval = -(-np.diff(markets.by_group) // self.network.settings.products_a_request)
        is_refused = np.zeros(np.diff(markets.by_stream).max(initial=1), bool)
        pace = Pace(self._lone_products(behaviour), interval, np.zeros_like(interval), is_refused)
        given = self.seller(), behaviour, pace, arrivals, bookings
        pauses = [
            (time, each.act)
            for each in self.reviews
            for time in each.times.tolist()
            if time > since
        ]
        for time, act in sorted(pauses, key=lambda pause: pause[0]):
            serve_requests(*given, time + 1e-9)
            act(time, arrivals, bookings)
        serve_requests(*given, np.inf)
        return bookings

    def _lone_products(self, behaviour: Behaviour) -> Integers:
        """Returns the array `Pace.lone`: each stream's product if it can be served alone."""
        markets = self.network.customers.markets
        number = markets.choices["product"][markets.by_stream[:-1]]
        product = self.network.tickets.products[number]
        is_lone = (np.diff(markets.by_group)[markets.group] == 1) & (behaviour.none == 0)
        is_lone &= (product["is_sold"] > 0) & (product["end"] - product["first"] == 1)
        return np.where(is_lone & (self.values.form == BY_POOL and not self.is_tuned), number, -1)

    def _unsold(self, time: float) -> BatchState:
        """Returns one sample that has sold nothing more by this time."""
        bookings = self.start(np.zeros(2, np.int64))
        self.rebalance(time, None, bookings)
        return bookings

    def rebalance(self, time: float, _: object, bookings: BatchState) -> None:
        """Moves tickets to cheaper ways and updates the positions, if they are priced by way."""
        if self.values.form == BY_WAY:
            network, position = self.network, bookings.position
            inventory = priced_inventory(self.values, bookings.inventory, position)
            kinds = np.flatnonzero(network.can_move)
            rebalance(network.tickets, self.values, inventory, position.offset, kinds, float(time))
            position.seats[:] = inventory.free + inventory.callables
            position.callables[:] = inventory.callables

    def today(self, passed: float = 0.0) -> tuple[Flags, Floats]:
        """Returns whether each product is open to the next request, and its cost to honour.

        `passed` is the share of what is left of this period that has gone by without a sale.
        """
        seller, customers = self.seller(), self.network.customers
        seller.assortment.margin[:] = np.nan
        if customers.periods:
            time = max(customers.next_request, passed)
            open_everything(seller, self._unsold(time), time)
        fares = self.network.tickets.products["fare"]
        return seller.assortment.is_open > 0, fares * FARE_SLACK - seller.assortment.margin

    @cached_property
    def reopenings(self) -> Floats:
        """The share of the period after which each closed product opens if nothing sells.

        It is NaN for all other products.
        """
        gone = self.network.customers.gone
        shares = np.arange(_OPENING_TIMES) / _OPENING_TIMES
        shares = np.append(gone, shares[shares > gone + 1e-9])
        is_open = np.array([self.today((share - gone) / (1 - gone))[0] for share in shares])
        first = is_open.argmax(axis=0)
        return np.where(first > 0, shares[first], np.nan)
