"""The booking process, request by request, under any of the three forms of policy."""

from typing import Any, NamedTuple

import numpy as np

from callrm.models.network.arrivals import Arrivals
from callrm.models.network.assortment import Shelf, open_best
from callrm.models.network.corrections import Corrections, corrected, read_signs
from callrm.models.network.customers import Markets
from callrm.models.network.jit import inlined, kernel, part, spliced
from callrm.models.network.rearranging import (
    Books,
    book,
    can_make_room,
    can_rest_on,
    cost_of,
    place,
    tidy,
)
from callrm.models.network.tickets import Records, Tickets
from callrm.models.network.worth import BY_STATE, Moment, Worth, entry, moment_at, worth_of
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
    worth: Worth
    corrections: Corrections
    signs: Any
    """As last read."""
    shelf: Shelf
    quotes: Records
    pair: Any
    """By product, the cheapest of its pairs of kinds."""
    patience: Any
    """By group, the requests to go until its set is chosen anew."""


class Ledger(NamedTuple):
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
    signs: Any
    """By sample, the seller's `signs` at that sale."""


class Truth(NamedTuple):
    """How customers behave, whatever the seller believes."""

    choices: Records
    none: Floats
    share: Floats


@inlined
def _uniform(luck: Any, turn: int) -> float:
    """A customer's own random numbers, the same under every policy (SplitMix64)."""
    bits = luck + np.uint64(turn + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11)) * 2.0**-53)


@inlined
def _next_best(truth: Truth, first: int, end: int, none: float, passed: Any, draw: float) -> int:
    """The entry that a customer likes best of those not `passed`, or -1 for buying nothing.

    Drawing by weight among those that remain ranks them just as a logit's tastes do.
    """
    total = none
    for at in range(first, end):
        total += 0.0 if passed[at - first] else truth.choices[at].weight
    left = draw * total
    for at in range(first, end):
        left -= 0.0 if passed[at - first] else truth.choices[at].weight
        if left < 0:
            return at
    return -1


@spliced
def _quote(seller: Seller, now: Moment, books: Books, state: int, kind: int, turn: int) -> float:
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
                if len(worth.movers) and can_make_room(tickets, worth, books, way):
                    cost = place(tickets, worth, now, books, way, False)
                else:
                    cost = cost_of(tickets, worth, now, books, way, 1)
                if cost < min(quote.cost, worth.penalty / 2):
                    quote.cost, quote.way = cost, way
    return float(quote.cost)


@spliced
def _tidy_around(seller: Seller, now: Moment, books: Books, product: int, turn: int) -> None:
    """Or what the passing of time has made worth moving would count in a sale's favour."""
    tickets, worth = seller.tickets, seller.worth
    kind = tickets.products[product].offered
    ways = tickets.ways[tickets.kinds[kind]], tickets.ways[tickets.kinds[kind + 1] - 1]
    for leg in range(ways[0].first, ways[1].end):
        resource = tickets.legs[leg]
        for at in range(worth.by_resource[resource], worth.by_resource[resource + 1]):
            if seller.quotes[worth.movers[at]].tidied != turn:
                seller.quotes[worth.movers[at]].tidied = turn
                tidy(tickets, worth, now, books, worth.movers[at])


@spliced
def _price(seller: Seller, now: Moment, books: Books, state: int, products: Any, turn: int) -> None:
    """Sets the margins of these products."""
    for at in range(len(products) if len(seller.worth.movers) else 0):
        _tidy_around(seller, now, books, products[at], turn)
    if len(seller.signs) and len(products):
        read_signs(seller.corrections, seller.worth, now, books, seller.signs)
    for number in products:
        product, least = seller.tickets.products[number], np.inf
        for pair in range(product.first, product.end if product.is_sold else product.first):
            cost = 0.0
            for takes_offer in range(2 if product.share else 1):
                chance = product.share if takes_offer else 1 - product.share
                kind = seller.tickets.pairs[pair, takes_offer]
                quoted = _quote(seller, now, books, state, kind, turn)
                quoted = corrected(seller.corrections, seller.signs, kind, quoted)
                cost += chance * quoted if chance else 0.0
            if cost < least:
                least, seller.pair[number] = cost, pair
        seller.shelf.margin[number] = product.fare * FARE_SLACK - least


@spliced
def _sell(seller: Seller, now: Moment, books: Books, state: Any, kind: int) -> bool:
    """Only a buyer who was sure to take the offer, and does not, may find no room."""
    quote, worth = seller.quotes[kind], seller.worth
    if quote.cost == np.inf:
        return False
    if worth.form == BY_STATE:
        state[0] = worth.after[state[0], kind]
    if len(worth.movers) and can_make_room(seller.tickets, worth, books, quote.way):
        place(seller.tickets, worth, now, books, quote.way, True)
    else:
        book(seller.tickets, worth, books, quote.way, 1)
    return True


@inlined
def _only_way(seller: Seller, truth: Truth, choice: int) -> int:
    """That of a product with no offer, one way and nothing to rearrange; or else -1."""
    tickets, number = seller.tickets, truth.choices[choice].product
    product = tickets.products[number]
    if product.share > 0 or truth.share[number] > 0 or truth.choices[choice].weight <= 0:
        return -1
    if len(seller.signs):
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
    seller: Seller, now: Moment, books: Books, ledger: Ledger, request: int, product: int, way: int
) -> None:
    """A short cut for the commonest request, which needs no quotes and no set of products."""
    tickets, worth = seller.tickets, seller.worth
    cost, fare = cost_of(tickets, worth, now, books, way, 1), tickets.products[product].fare
    ledger.wanted[request] = product
    markup = seller.corrections.markup[tickets.ways[way].kind]
    if cost < worth.penalty / 2 and fare * FARE_SLACK > cost * markup:
        book(tickets, worth, books, way, 1)
        ledger.bought[request], ledger.cost[request] = product, cost
        ledger.kind[request] = tickets.ways[way].kind


@part
def _observe(worth: Worth, now: Moment, books: Books, prices: Any) -> None:
    """Notes what a standard and a callable ticket would cost on each resource."""
    for resource in range(len(books.free)):
        free, callables = books.free[resource], books.callables[resource]
        whole = 0.0
        for turn in range(prices.shape[1] + 1):
            value = worth_of(worth, now, resource, free - (turn > 0), callables + (turn > 1))
            if turn:
                prices[resource, turn - 1] = whole - value if free + callables > 0 else np.inf
            else:
                whole = value


@kernel
def play(
    seller: Seller,
    truth: Truth,
    arrivals: Arrivals,
    ledger: Ledger,
    until: Floats,
    looks: Floats,
    seen: Any,
    scratch: Any,
) -> None:
    """Serves each sample's requests up to its time, and notes in `seen` the prices at each look.

    A request from a stream -1 - g buys nothing, but has the seller choose the set of the group g.
    """
    tickets, markets, worth, shelf = seller.tickets, seller.markets, seller.worth, seller.shelf
    for sample in range(len(ledger.state)):
        books = Books(
            ledger.free[sample], ledger.callables[sample], ledger.held[sample], ledger.log
        )
        look, end, forced = 0, arrivals.edges[sample + 1], ledger.forced[sample]
        for group in range(len(seller.patience)):
            seller.patience[group] = 0
        for request in range(ledger.cursor[sample], end + 1):
            time = arrivals.time[request] if request < end else np.inf
            while look < len(looks) and looks[look] <= time:
                _observe(worth, moment_at(worth, looks[look], sample), books, seen[sample, look])
                look += 1
            if time > until[sample]:
                ledger.cursor[sample] = request
                break
            stream, luck = arrivals.stream[request], arrivals.luck[request]
            group = markets.group[stream] if stream >= 0 else -1 - stream
            members = markets.by_group[group], markets.by_group[group + 1]
            first, last, at, rank, is_forced = 0, 0, -1, 0, request == forced.request
            seller.patience[group] -= not is_forced
            if is_forced:
                at = forced.choice
            elif stream >= 0:
                first, last = markets.by_stream[stream], markets.by_stream[stream + 1]
                is_lone = members[1] - members[0] == last - first == 1 and truth.none[stream] == 0
                way = _only_way(seller, truth, first) if is_lone else -1
                if way >= 0:
                    asked, now = truth.choices[first].product, moment_at(worth, time, sample)
                    _serve_plainly(seller, now, books, ledger, request, asked, way)
                    continue
                for each in range(last - first):
                    scratch[each] = 0
                at = _next_best(truth, first, last, truth.none[stream], scratch, _uniform(luck, 1))
                ledger.wanted[request] = truth.choices[at].product if at >= 0 else -1
                if at < 0 and members[1] - members[0] <= _PRODUCTS_A_REQUEST:
                    continue
            now, state = moment_at(worth, time, sample), ledger.state[sample]
            is_fresh = seller.patience[group] <= 0 and not is_forced
            while True:
                product = truth.choices[at].product if at >= 0 else -1
                # Between two choices of a large group's set, a product closes if it no longer pays.
                shelf.candidates[0], is_due = product, is_fresh and not rank
                is_asked = is_forced or (not is_fresh and at >= 0 and shelf.is_open[product] > 0)
                pending = shelf.candidates[: int(is_asked)]
                if is_due:
                    pending = markets.members[members[0] : members[1]]
                _price(seller, now, books, state, pending, request)
                if is_due:
                    period = max(min(int(time - 1e-9), len(seller.rates) - 1), 0)
                    open_best(markets, group, seller.rates[period], shelf)
                    seller.patience[group] = -((members[0] - members[1]) // _PRODUCTS_A_REQUEST)
                if at < 0 or is_forced or (shelf.is_open[product] and shelf.margin[product] > 0):
                    break
                scratch[at - first], rank = 1, rank + 1
                draw = _uniform(luck, rank + 1)
                at = _next_best(truth, first, last, truth.none[stream], scratch, draw)
            if at >= 0:
                takes_offer = int(_uniform(luck, 0) < truth.share[product])
                kind = (
                    forced.kind if is_forced else tickets.pairs[seller.pair[product], takes_offer]
                )
                if _sell(seller, now, books, ledger.state[sample : sample + 1], kind):
                    ledger.bought[request], ledger.kind[request] = product, kind
                    ledger.cost[request] = seller.quotes[kind].cost
                    for sign in range(len(seller.signs) if is_forced else 0):
                        ledger.signs[sample, sign] = seller.signs[sign]
