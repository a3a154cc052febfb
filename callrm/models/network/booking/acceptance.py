"""The seller's decision: which products are open, and the sale of a ticket."""

from typing import NamedTuple

import numpy as np

from callrm.models.network.booking.assortment import Assortment, open_best
from callrm.models.network.booking.inventory import (
    Inventory,
    PathSearch,
    book,
    make_room,
    room_on,
    way_with_room,
)
from callrm.models.network.booking.values import (
    BY_PRICE,
    BY_STATE,
    BY_WAY,
    Moment,
    Position,
    ValueFunction,
    advance,
    corrected,
    opportunity_cost,
    read_features,
)
from callrm.models.network.booking.ways import priced_inventory, ticket_cost
from callrm.models.network.inputs.customers import Markets
from callrm.models.network.inputs.tickets import Tickets
from callrm.numerics.arrays import Records, record_type
from callrm.numerics.compiler import inlined
from callrm.probability import Floats, Integers

FARE_SLACK = 1 + 1e-9
"""A fare that just equals its cost is accepted."""
QUOTE = record_type(cost=float, turn=int)
"""A kind's opportunity cost, and the turn for which it holds. Products often share a kind."""


class Seller(NamedTuple):
    """What the seller believes, and the arrays that its decisions are worked out in."""

    tickets: Tickets
    markets: Markets
    rates: Floats
    """The expected requests at [period, stream]."""
    values: ValueFunction
    search: PathSearch
    assortment: Assortment
    quotes: Records
    """A `QUOTE` by kind."""
    ways: Integers
    """The ways that were quoted under `BY_WAY`, at [kind, part]."""
    pair: Integers
    """The cheapest of each product's pairs of kinds."""
    features: Floats
    """The features of the state as last read. A policy that is not tuned has none."""


@inlined
def set_margins(
    seller: Seller,
    inventory: Inventory,
    position: Position,
    now: Moment,
    products: Integers,
    turn: int,
) -> None:
    """Sets each product's margin: its fare, less the expected cost of its cheapest pair of kinds.

    A product can be open only if its margin is positive.
    """
    if len(seller.features) and len(products):
        read_features(seller.values, inventory, position, now, seller.features)
    for number in products:
        product, least = seller.tickets.products[number], np.inf
        fare = product.fare * FARE_SLACK
        for pair in range(product.first, product.end if product.is_sold else product.first):
            cost = 0.0
            # The first pass adds the quotes. Looking for room takes longer, so the second pass adds
            # its surcharges only while the pair can still win.
            for is_priced in range(2):
                for takes_offer in range(2 if product.share else 1):
                    chance = product.share if takes_offer else 1 - product.share
                    kind = seller.tickets.pairs[pair, takes_offer]
                    if not is_priced:
                        quote = _quote(seller, inventory, position, now, kind, turn)
                        cost += chance * quote if chance else 0.0
                    elif chance and cost < min(least, fare):
                        cost += chance * _surcharge(seller, inventory, kind)
            if cost < least:
                least, seller.pair[number] = cost, pair
        seller.assortment.margin[number] = fare - least


@inlined
def set_quote(
    seller: Seller, inventory: Inventory, position: Position, now: Moment, kind: int
) -> None:
    """Puts into a kind's quote what the value function takes such a ticket to cost."""
    quote, values = seller.quotes[kind], seller.values
    if values.form == BY_WAY:
        priced, ways = priced_inventory(values, inventory, position), seller.ways[kind]
        quote.cost = ticket_cost(
            seller.tickets, seller.search, values, priced, position.offset, now, kind, ways
        )
    else:
        quote.cost = opportunity_cost(values, position, now, kind)


@inlined
def _quote(
    seller: Seller, inventory: Inventory, position: Position, now: Moment, kind: int, turn: int
) -> float:
    """Returns the cost of one more ticket of a kind, which is worked out once a `turn`."""
    quote = seller.quotes[kind]
    if quote.turn != turn:
        quote.turn = turn
        set_quote(seller, inventory, position, now, kind)
        if len(seller.features):
            quote.cost = corrected(seller.values, now, seller.features, kind, quote.cost)
    return float(quote.cost)


@inlined
def _surcharge(seller: Seller, inventory: Inventory, kind: int) -> float:
    """Returns what making room adds to a ticket's cost, or infinity if it cannot fit."""
    if seller.values.form == BY_STATE or way_with_room(seller.tickets, inventory, kind) >= 0:
        return 0.0
    payment = make_room(seller.tickets, seller.search, inventory, kind, np.bool_(0))
    if seller.values.form == BY_PRICE or payment == np.inf:
        return float(max(payment - seller.quotes[kind].cost, 0.0))
    return 0.0


@inlined
def choose_set(seller: Seller, group: int, time: float) -> None:
    """Opens the set of a group's products that earns most at their margins."""
    markets, assortment = seller.markets, seller.assortment
    first = markets.by_group[group]
    if markets.by_group[group + 1] == first + 1:
        assortment.is_open[markets.members[first]] = assortment.margin[markets.members[first]] > 0
    else:
        period = max(min(int(time - 1e-9), len(seller.rates) - 1), 0)
        open_best(markets, group, seller.rates[period], assortment)


@inlined
def sell(seller: Seller, inventory: Inventory, position: Position, kind: int) -> bool:
    """Books a ticket of a kind that was just quoted, and returns whether it found room.

    Only a buyer who was sure to take the offer, and does not, can find none.
    """
    if seller.quotes[kind].cost == np.inf:
        return False
    values, way = seller.values, seller.ways[kind, 0]
    if values.form != BY_WAY or values.parts > 1 or room_on(seller.tickets, inventory, way) <= 0:
        way = way_with_room(seller.tickets, inventory, kind)
    if way >= 0 or values.form == BY_STATE:
        # The exact program knows what fits, and leaves an oversold way to the settlement.
        book(seller.tickets, inventory, max(way, seller.tickets.kinds[kind]), 1)
    elif make_room(seller.tickets, seller.search, inventory, kind, np.bool_(1)) == np.inf:
        return False
    advance(values, position, kind)
    for part in range(values.parts if values.parts > 1 else 0):
        priced = priced_inventory(values, inventory, position)
        book(seller.tickets, priced, seller.ways[kind, part], 1)
    return True
