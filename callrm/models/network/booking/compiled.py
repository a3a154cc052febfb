"""The booking process, request by request, under any of the three forms of policy."""

from typing import Any, NamedTuple

import numpy as np

from callrm.models.network.booking.arrivals import Arrivals
from callrm.models.network.booking.assortment import Assortment, open_best
from callrm.models.network.booking.corrections import Corrections, corrected, read_features
from callrm.models.network.booking.inventory import (
    Inventory,
    book,
    can_make_room,
    can_rest_on,
    cost_of,
    place,
    tidy,
)
from callrm.models.network.booking.values import (
    BY_STATE,
    Moment,
    ValueFunction,
    entry,
    moment_at,
    resource_value,
)
from callrm.models.network.inputs.customers import Markets
from callrm.models.network.inputs.tickets import Records, Tickets
from callrm.numerics.compiler import inlined, kernel, spliced, subroutine
from callrm.probability import Floats

QUOTE = np.dtype([("cost", "f8"), ("way", "i8"), ("quoted", "i8"), ("tidied", "i8")])
"""By kind. The last two are the turns on which it was last priced and last rearranged."""
FORCED = np.dtype([("request", "i8"), ("choice", "i8"), ("kind", "i8")])
"""This request, if any, is sold this entry of the `choices` as this kind, whatever it costs."""
FARE_SLACK = 1 + 1e-9
"""A fare that just equals its cost is accepted."""
_PRODUCTS_A_REQUEST = 16
"""A larger group has its set chosen anew only after a request for every so many products."""


class Seller(NamedTuple):
    """What the seller believes, and room to work in."""

    tickets: Tickets
    markets: Markets
    rates: Floats
    worth: ValueFunction
    corrections: Corrections
    features: Any
    """As last read."""
    assortment: Assortment
    quotes: Records
    pair: Any
    """By product, the cheapest of its pairs of kinds."""
    patience: Any
    """By group, the requests to go until its set is chosen anew."""


class BookingLog(NamedTuple):
    """What happens, by sample and then by request."""

    free: Any
    callables: Any
    held: Any
    state: Any
    cursor: Any
    """The next request."""
    log: Any
    wanted: Any
    """The product that the customer likes best, or -1 for none."""
    bought: Any
    kind: Any
    cost: Any
    """What the seller took the ticket to cost, before any correction."""
    forced: Records
    """By sample, a `FORCED` sale."""
    features: Any
    """By sample, the seller's `features` at that sale."""


class Behaviour(NamedTuple):
    """How customers behave, whatever the seller believes."""

    choices: Records
    none: Floats
    share: Floats


@inlined
def _uniform(random_bits: Any, turn: int) -> float:
    """A customer's own random numbers, the same under every policy (SplitMix64)."""
    bits = random_bits + np.uint64(turn + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11)) * 2.0**-53)


@inlined
def _next_best(
    behaviour: Behaviour, first: int, end: int, none: float, passed: Any, draw: float
) -> int:
    """The entry that a customer likes best of those not `passed`, or -1 for buying nothing.

    Drawing by weight among those that remain ranks them just as a logit's tastes do.
    """
    total = none
    for at in range(first, end):
        total += 0.0 if passed[at - first] else behaviour.choices[at].weight
    left = draw * total
    for at in range(first, end):
        left -= 0.0 if passed[at - first] else behaviour.choices[at].weight
        if left < 0:
            return at
    return -1


@spliced
def _quote(
    seller: Seller, now: Moment, inventory: Inventory, state: int, kind: int, turn: int
) -> float:
    """The least that it costs to honour one more ticket of a kind."""
    tickets, worth, quote = seller.tickets, seller.worth, seller.quotes[kind]
    if quote.quoted != turn:
        quote.cost, quote.way, quote.quoted = np.inf, tickets.kinds[kind], turn
        if worth.form == BY_STATE:
            after = worth.after[state, kind]
            if after >= 0:
                quote.cost = entry(worth.values, now, state) - entry(worth.values, now, after)
            return float(quote.cost)
        for way in range(tickets.kinds[kind], tickets.kinds[kind + 1]):
            if can_rest_on(tickets, worth, way):
                if len(worth.movers) and can_make_room(tickets, worth, inventory, way):
                    cost = place(tickets, worth, now, inventory, way, False)
                else:
                    cost = cost_of(tickets, worth, now, inventory, way, 1)
                if cost < min(quote.cost, worth.penalty / 2):
                    quote.cost, quote.way = cost, way
    return float(quote.cost)


@spliced
def _tidy_around(
    seller: Seller, now: Moment, inventory: Inventory, product: int, turn: int
) -> None:
    """Or what the passing of time has made worth moving would count in a sale's favour."""
    tickets, worth = seller.tickets, seller.worth
    kind = tickets.products[product].offered
    ways = tickets.ways[tickets.kinds[kind]], tickets.ways[tickets.kinds[kind + 1] - 1]
    for leg in range(ways[0].first, ways[1].end):
        resource = tickets.legs[leg]
        for at in range(worth.by_resource[resource], worth.by_resource[resource + 1]):
            if seller.quotes[worth.movers[at]].tidied != turn:
                seller.quotes[worth.movers[at]].tidied = turn
                tidy(tickets, worth, now, inventory, worth.movers[at])


@spliced
def _price(
    seller: Seller, now: Moment, inventory: Inventory, state: int, products: Any, turn: int
) -> None:
    """Sets the margins of these products."""
    for at in range(len(products) if len(seller.worth.movers) else 0):
        _tidy_around(seller, now, inventory, products[at], turn)
    if len(seller.features) and len(products):
        read_features(seller.corrections, seller.worth, now, inventory, seller.features)
    for number in products:
        product, least = seller.tickets.products[number], np.inf
        for pair in range(product.first, product.end if product.is_sold else product.first):
            cost = 0.0
            for takes_offer in range(2 if product.share else 1):
                chance = product.share if takes_offer else 1 - product.share
                kind = seller.tickets.pairs[pair, takes_offer]
                quoted = _quote(seller, now, inventory, state, kind, turn)
                quoted = corrected(seller.corrections, seller.features, kind, quoted)
                cost += chance * quoted if chance else 0.0
            if cost < least:
                least, seller.pair[number] = cost, pair
        seller.assortment.margin[number] = product.fare * FARE_SLACK - least


@spliced
def _sell(seller: Seller, now: Moment, inventory: Inventory, state: Any, kind: int) -> bool:
    """Only a buyer who was sure to take the offer, and does not, may find no room."""
    quote, worth = seller.quotes[kind], seller.worth
    if quote.cost == np.inf:
        return False
    if worth.form == BY_STATE:
        state[0] = worth.after[state[0], kind]
    if len(worth.movers) and can_make_room(seller.tickets, worth, inventory, quote.way):
        place(seller.tickets, worth, now, inventory, quote.way, True)
    else:
        book(seller.tickets, worth, inventory, quote.way, 1)
    return True


@inlined
def _only_way(seller: Seller, behaviour: Behaviour, choice: int) -> int:
    """That of a product with no offer, one way and nothing to rearrange; or else -1."""
    tickets, number = seller.tickets, behaviour.choices[choice].product
    product = tickets.products[number]
    if product.share > 0 or behaviour.share[number] > 0 or behaviour.choices[choice].weight <= 0:
        return -1
    if len(seller.features):
        return -1
    if not product.is_sold or len(seller.worth.movers) > 0 or seller.worth.form == BY_STATE:
        return -1
    kind = tickets.pairs[product.first, 0]
    if product.end - product.first > 1 or tickets.kinds[kind + 1] - tickets.kinds[kind] > 1:
        return -1
    way: int = tickets.kinds[kind]
    return way


@inlined
def _serve_plainly(
    seller: Seller,
    now: Moment,
    inventory: Inventory,
    ledger: BookingLog,
    request: int,
    product: int,
    way: int,
) -> None:
    """A short cut for the commonest request, which needs no quotes and no set of products."""
    tickets, worth = seller.tickets, seller.worth
    cost, fare = cost_of(tickets, worth, now, inventory, way, 1), tickets.products[product].fare
    ledger.wanted[request] = product
    markup = seller.corrections.markup[tickets.ways[way].kind]
    if cost < worth.penalty / 2 and fare * FARE_SLACK > cost * markup:
        book(tickets, worth, inventory, way, 1)
        ledger.bought[request], ledger.cost[request] = product, cost
        ledger.kind[request] = tickets.ways[way].kind


@subroutine
def _observe(worth: ValueFunction, now: Moment, inventory: Inventory, prices: Any) -> None:
    """Notes what a standard and a callable ticket would cost on each resource."""
    for resource in range(len(inventory.free)):
        free, callables = inventory.free[resource], inventory.callables[resource]
        whole = 0.0
        for turn in range(prices.shape[1] + 1):
            value = resource_value(worth, now, resource, free - (turn > 0), callables + (turn > 1))
            if turn:
                prices[resource, turn - 1] = whole - value if free + callables > 0 else np.inf
            else:
                whole = value


@kernel
def play(
    seller: Seller,
    behaviour: Behaviour,
    arrivals: Arrivals,
    ledger: BookingLog,
    until: Floats,
    snapshots: Floats,
    seen: Any,
    scratch: Any,
) -> None:
    """Serves each sample's requests up to its time, and notes in `seen` the prices at each snapshot.

    A request from a stream -1 - g buys nothing, but has the seller choose the set of the group g.
    """
    tickets, markets, worth, assortment = (
        seller.tickets,
        seller.markets,
        seller.worth,
        seller.assortment,
    )
    for sample in range(len(ledger.state)):
        inventory = Inventory(
            ledger.free[sample], ledger.callables[sample], ledger.held[sample], ledger.log
        )
        snapshot, end, forced = 0, arrivals.edges[sample + 1], ledger.forced[sample]
        for group in range(len(seller.patience)):
            seller.patience[group] = 0
        for request in range(ledger.cursor[sample], end + 1):
            time = arrivals.time[request] if request < end else np.inf
            while snapshot < len(snapshots) and snapshots[snapshot] <= time:
                _observe(
                    worth,
                    moment_at(worth, snapshots[snapshot], sample),
                    inventory,
                    seen[sample, snapshot],
                )
                snapshot += 1
            if time > until[sample]:
                ledger.cursor[sample] = request
                break
            stream, random_bits = arrivals.stream[request], arrivals.random_bits[request]
            group = markets.group[stream] if stream >= 0 else -1 - stream
            members = markets.by_group[group], markets.by_group[group + 1]
            first, last, at, rank, is_forced = 0, 0, -1, 0, request == forced.request
            seller.patience[group] -= not is_forced
            if is_forced:
                at = forced.choice
            elif stream >= 0:
                first, last = markets.by_stream[stream], markets.by_stream[stream + 1]
                is_lone = (
                    members[1] - members[0] == last - first == 1 and behaviour.none[stream] == 0
                )
                way = _only_way(seller, behaviour, first) if is_lone else -1
                if way >= 0:
                    asked, now = behaviour.choices[first].product, moment_at(worth, time, sample)
                    _serve_plainly(seller, now, inventory, ledger, request, asked, way)
                    continue
                for each in range(last - first):
                    scratch[each] = 0
                at = _next_best(
                    behaviour,
                    first,
                    last,
                    behaviour.none[stream],
                    scratch,
                    _uniform(random_bits, 1),
                )
                ledger.wanted[request] = behaviour.choices[at].product if at >= 0 else -1
                if at < 0 and members[1] - members[0] <= _PRODUCTS_A_REQUEST:
                    continue
            now, state = moment_at(worth, time, sample), ledger.state[sample]
            is_fresh = seller.patience[group] <= 0 and not is_forced
            while True:
                product = behaviour.choices[at].product if at >= 0 else -1
                # Between two choices of a large group's set, a product closes if it no longer pays.
                assortment.candidates[0], is_due = product, is_fresh and not rank
                is_asked = is_forced or (
                    not is_fresh and at >= 0 and assortment.is_open[product] > 0
                )
                pending = assortment.candidates[: int(is_asked)]
                if is_due:
                    pending = markets.members[members[0] : members[1]]
                _price(seller, now, inventory, state, pending, request)
                if is_due:
                    period = max(min(int(time - 1e-9), len(seller.rates) - 1), 0)
                    open_best(markets, group, seller.rates[period], assortment)
                    seller.patience[group] = -((members[0] - members[1]) // _PRODUCTS_A_REQUEST)
                if (
                    at < 0
                    or is_forced
                    or (assortment.is_open[product] and assortment.margin[product] > 0)
                ):
                    break
                scratch[at - first], rank = 1, rank + 1
                draw = _uniform(random_bits, rank + 1)
                at = _next_best(behaviour, first, last, behaviour.none[stream], scratch, draw)
            if at >= 0:
                takes_offer = int(_uniform(random_bits, 0) < behaviour.share[product])
                kind = (
                    forced.kind if is_forced else tickets.pairs[seller.pair[product], takes_offer]
                )
                if _sell(seller, now, inventory, ledger.state[sample : sample + 1], kind):
                    ledger.bought[request], ledger.kind[request] = product, kind
                    ledger.cost[request] = seller.quotes[kind].cost
                    for sign in range(len(seller.features) if is_forced else 0):
                        ledger.features[sample, sign] = seller.features[sign]
