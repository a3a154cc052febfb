"""The booking process as kernels. Start with `process.py`, the same in plain Python."""

from typing import NamedTuple

import numpy as np

from callrm.models.network.booking.acceptance import (
    FARE_SLACK,
    Seller,
    choose_set,
    sell,
    set_margins,
    set_quote,
)
from callrm.models.network.booking.arrivals import Arrivals, uniform
from callrm.models.network.booking.inventory import Inventory, book, room_on
from callrm.models.network.booking.values import (
    Position,
    ValueFunction,
    advance,
    bid_price,
    moment_at,
    pooled_cost,
    read_features,
)
from callrm.numerics.arrays import Records
from callrm.numerics.compiler import inlined, kernel
from callrm.probability import Flags, Floats, Integers


class Behaviour(NamedTuple):
    """How customers behave, whatever the seller believes."""

    choices: Records
    """The products that each stream considers, with weights, as in `Markets.choices`."""
    none: Floats
    """Each stream's weight of buying nothing."""
    share: Floats
    """The share of each product's buyers who take its offer."""


class RequestLog(NamedTuple):
    """What each request wanted and bought, with -1 where there is no such product or kind."""

    wanted: Integers
    """The product that the customer likes best."""
    bought: Integers
    kind: Integers
    cost: Floats
    """The opportunity cost of the ticket that was sold."""


class BatchState(NamedTuple):
    """A batch of samples, as far as they have been played."""

    inventory: Inventory
    position: Position
    cursor: Integers
    """The index of each sample's next request."""
    sales: RequestLog


class Pace(NamedTuple):
    """How much work each request takes."""

    lone: Integers
    """Each stream's product, if that is all that its requests can be about, or else -1."""
    interval: Integers
    """The number of requests from one choice of each group's open set to the next."""
    countdown: Integers
    is_refused: Flags
    """Whether each of the present customer's entries of `choices` has been refused."""


@kernel
def serve_requests(
    seller: Seller,
    behaviour: Behaviour,
    pace: Pace,
    arrivals: Arrivals,
    bookings: BatchState,
    until: float,
) -> None:
    """Plays each sample on from its cursor, through the requests that arrive `until` this time."""
    sales = bookings.sales
    for sample in range(len(bookings.cursor)):
        inventory, position = _sample_of(bookings, sample)
        for group in range(len(pace.countdown)):
            pace.countdown[group] = 0
        request = bookings.cursor[sample]
        while request < arrivals.edges[sample + 1] and arrivals.time[request] <= until:
            product = pace.lone[arrivals.stream[request]]
            if product < 0 or not _serve_alone(
                seller, behaviour, arrivals, inventory, position, sales, request, product
            ):
                _serve(seller, behaviour, pace, arrivals, inventory, position, sales, request)
            request += 1
        bookings.cursor[sample] = request


@inlined
def _serve_alone(
    seller: Seller,
    behaviour: Behaviour,
    arrivals: Arrivals,
    inventory: Inventory,
    position: Position,
    sales: RequestLog,
    request: int,
    number: int,
) -> bool:
    """Serves a request for one product quickly, or returns False if room must be made."""
    tickets, values = seller.tickets, seller.values
    product, now = tickets.products[number], moment_at(values, arrivals.time[request])
    share, expected, cost = behaviour.share[number], 0.0, 0.0
    takes_offer = int(share > 0 and uniform(arrivals.random_bits[request], 0) < share)
    for side in range(2 if product.share or takes_offer else 1):
        quote = pooled_cost(values, position, now, tickets.pairs[product.first, side])
        chance = product.share if side else 1 - product.share
        expected += chance * quote if chance else 0.0
        cost = quote if side == takes_offer else cost
    sales.wanted[request] = number
    if expected >= product.fare * FARE_SLACK or cost == np.inf:
        return True
    kind = tickets.pairs[product.first, takes_offer]
    if room_on(tickets, inventory, tickets.kinds[kind]) <= 0:
        return False
    book(tickets, inventory, tickets.kinds[kind], 1)
    advance(values, position, kind)
    sales.bought[request], sales.kind[request], sales.cost[request] = number, kind, cost
    return True


@inlined
def _serve(
    seller: Seller,
    behaviour: Behaviour,
    pace: Pace,
    arrivals: Arrivals,
    inventory: Inventory,
    position: Position,
    sales: RequestLog,
    request: int,
) -> None:
    """Serves a customer, who goes down her ranking until a product is open or she leaves."""
    markets, assortment = seller.markets, seller.assortment
    stream, time = arrivals.stream[request], arrivals.time[request]
    bits, now = arrivals.random_bits[request], moment_at(seller.values, time)
    group, first, end = (
        markets.group[stream],
        markets.by_stream[stream],
        markets.by_stream[stream + 1],
    )
    is_due = pace.countdown[group] <= 0
    pace.countdown[group] = (pace.interval[group] if is_due else pace.countdown[group]) - 1
    for rank in range(end - first):
        choice = _next_choice(behaviour, pace, stream, first, end, rank, bits)
        product = behaviour.choices[choice].product if choice >= 0 else -1
        if rank == 0:
            sales.wanted[request] = product
        if choice < 0 and (rank > 0 or not is_due or pace.interval[group] == 1):
            return
        # Between two choices of a large group's set, an open product is priced again by itself.
        assortment.candidates[0] = product
        priced = assortment.candidates[: 0 if is_due else assortment.is_open[product]]
        if is_due and rank == 0:
            priced = markets.members[markets.by_group[group] : markets.by_group[group + 1]]
        set_margins(seller, inventory, position, now, priced, request)
        if is_due and rank == 0:
            choose_set(seller, group, time)
        if choice < 0:
            return
        if assortment.is_open[product] and assortment.margin[product] > 0:
            share = behaviour.share[product]
            takes_offer = int(share > 0 and uniform(bits, 0) < share)
            kind = seller.tickets.pairs[seller.pair[product], takes_offer]
            if sell(seller, inventory, position, kind):
                sales.bought[request], sales.kind[request] = product, kind
                sales.cost[request] = seller.quotes[kind].cost
            return
        pace.is_refused[choice - first] = True


@inlined
def _next_choice(
    behaviour: Behaviour, pace: Pace, stream: int, first: int, end: int, rank: int, bits: np.uint64
) -> int:
    """Returns the entry that a customer likes best of those not refused, or -1 for buying nothing.

    Drawing by weight among those that remain ranks them just as a logit's tastes do.
    """
    total = behaviour.none[stream]
    if end - first == 1 and total == 0:
        return first
    choices = behaviour.choices[first:end]
    for at in range(len(choices)):
        pace.is_refused[at] &= rank > 0
        total += 0.0 if pace.is_refused[at] else choices[at].weight
    left = uniform(bits, rank + 1) * total
    for at in range(len(choices)):
        left -= 0.0 if pace.is_refused[at] else choices[at].weight
        if left < 0:
            return first + at
    return -1


@inlined
def _sample_of(bookings: BatchState, sample: int) -> tuple[Inventory, Position]:
    """Returns views of one sample's inventory and position."""
    free, on_resources, held, is_sold_out = bookings.inventory
    every = bookings.position
    position = Position(
        every.seats[sample],
        every.callables[sample],
        every.offset[sample],
        every.prices[sample],
        every.state[sample],
        every.free[sample],
        every.held[sample],
    )
    inventory = Inventory(free[sample], on_resources[sample], held[sample], is_sold_out[sample])
    return inventory, position


@kernel
def open_everything(seller: Seller, bookings: BatchState, time: float) -> None:
    """Leaves in the seller's assortment what the first sample would have open at this time."""
    inventory, position = _sample_of(bookings, 0)
    now = moment_at(seller.values, time)
    set_margins(seller, inventory, position, now, seller.markets.members, 0)
    for group in range(len(seller.markets.by_group) - 1):
        choose_set(seller, group, time)


@kernel
def record_bid_prices(
    values: ValueFunction, position: Position, time: float, prices: Floats
) -> None:
    """Fills `prices` at [sample, pool, (firm seat, callable seat)]. It may lack the second."""
    now = moment_at(values, time)
    for sample in range(prices.shape[0]):
        for pool in range(prices.shape[1]):
            seats, callables = position.seats[sample, pool], position.callables[sample, pool]
            offset = position.offset[sample, pool]
            for side in range(prices.shape[2]):
                prices[sample, pool, side] = bid_price(
                    values, now, pool, offset, seats, callables, side > 0
                )


@kernel
def sell_one_each(
    seller: Seller, bookings: BatchState, time: float, kinds: Integers, features: Floats
) -> None:
    """Sells each sample a ticket of its kind, whatever that costs, and notes the `features` at
    [sample, feature] from just before. The first is infinite where the ticket did not fit."""
    now = moment_at(seller.values, time)
    for sample in range(len(kinds)):
        inventory, position = _sample_of(bookings, sample)
        quote = seller.quotes[kinds[sample]]
        read_features(seller.values, inventory, position, now, features[sample])
        set_quote(seller, inventory, position, now, kinds[sample])
        is_sold = sell(seller, inventory, position, kinds[sample])
        features[sample, 0] = quote.cost if is_sold else np.inf
