"""What the requests of one stage are worth to one resource, given the others' bid prices.

At a bid price b here, a product costs c(b) = E min(via + b, around): `via` is its cheapest way
through this resource, less b, and `around` its cheapest way that avoids it. The gain (fare - c(b))+
is convex in b, and so is a group's under its best set. So both are sums of terms rate * (value -
b)+, and the resource's program needs to know nothing else.
"""

from typing import Any, NamedTuple

from callrm.models.network.booking.assortment import Assortment, open_best
from callrm.models.network.inputs.customers import Markets
from callrm.models.network.inputs.tickets import Tickets
from callrm.numerics.compiler import inlined, spliced, subroutine
from callrm.probability import Floats, Integers

BINS = 96
_FAR = 1e100


class ProgramInputs(NamedTuple):
    """What a resource's program is told."""

    tickets: Tickets
    markets: Markets
    rates: Floats
    excess: Floats
    """At [period, group], as `Customers.excess`."""
    to_come: Floats
    """At [period, group]: the share of its whole demand that is to come as the period starts."""
    groups: Integers
    """For each resource, from `by_resource`, those with a product that can use it."""
    by_resource: Integers
    prices: Any
    """At [snapshot, resource, is callable, sample]."""
    band: Integers
    """By product, which of the `band_shares` of its buyers get a callable ticket."""
    band_shares: Floats
    points: int
    """The bid prices at which a group of several products is tried."""
    assortment: Assortment
    costs: Any
    """At [product, takes the offer, (via, around)]."""


@inlined
def _find_costs(
    outlook: ProgramInputs, prices: Any, resource: int, number: int, sample: int
) -> bool:
    """Fills in a product's `costs`, and returns whether they depend on other resources."""
    tickets, depends = outlook.tickets, False
    product = tickets.products[number]
    for takes_offer in range(2 if product.share else 1):
        kind, via, around = product.offered if takes_offer else product.standard, _FAR, _FAR
        for at in range(tickets.kinds[kind], tickets.kinds[kind + 1]):
            way = tickets.ways[at]
            cost, is_via = way.cost, False
            for leg in range(way.first, way.end):
                if tickets.legs[leg] == resource:
                    is_via = True
                else:
                    cost += prices[tickets.legs[leg], way.is_callable, sample]
                    depends = True
            if is_via:
                via = min(via, cost)
            elif way.first < way.end:
                around = min(around, cost)
        outlook.costs[number, takes_offer, 0], outlook.costs[number, takes_offer, 1] = via, around
    return depends


@inlined
def _add(bins: Any, width: float, value: float, rate: float, wide: float) -> None:
    """Bins hold the rate, and the rate times the value, of single and of grouped requests."""
    if value > 0:
        at = min(int(value / width), BINS - 1)
        bins[at, 0] += rate * (1 - wide)
        bins[at, 1] += rate * (1 - wide) * value
        bins[at, 2] += rate * wide
        bins[at, 3] += rate * wide * value


@spliced
def _add_product(
    outlook: ProgramInputs, bins: Any, width: float, number: int, rate: float, wide: float
) -> None:
    product, costs = outlook.tickets.products[number], outlook.costs[number]
    fare, share = product.fare, product.share
    if not share:
        _add(bins, width, min(fare, costs[0, 1]) - costs[0, 0], rate, wide)
        return
    # c(b) is the least of four lines, so the gain ends at the last of their crossings of the fare.
    end = -_FAR
    for line in range(4):
        standard, offered = line & 1, line >> 1
        left = fare - (1 - share) * costs[0, standard] - share * costs[1, offered]
        slope = (1 - share) * (1 - standard) + share * (1 - offered)
        end = max(end, left / slope if slope else _FAR if left > 0 else -_FAR)
    for takes_offer in range(2):
        value = min(end, costs[takes_offer, 1] - costs[takes_offer, 0])
        if chance := share if takes_offer else 1 - share:
            _add(bins, width, value, rate * chance, wide)


@subroutine
def _add_group(
    outlook: ProgramInputs,
    bins: Any,
    width: float,
    group: int,
    period: int,
    scale: float,
    wide: float,
) -> None:
    """Between two bid prices, the seats given up are placed where the two tangents cross."""
    markets, assortment, rates = outlook.markets, outlook.assortment, outlook.rates[period]
    members = markets.members[markets.by_group[group] : markets.by_group[group + 1]]
    top = 0.0
    for number in members:
        for takes_offer in range(2 if outlook.tickets.products[number].share else 1):
            top = max(
                top, outlook.tickets.products[number].fare - outlook.costs[number, takes_offer, 0]
            )
    was_price, was_value, was_seats, band = 0.0, 0.0, 0.0, 0
    for point in range(outlook.points + 1 if top > 0 else 0):
        price = top * 1.000001 * (point / outlook.points) ** 1.5
        for number in members:
            product, costs = outlook.tickets.products[number], outlook.costs[number]
            margin = product.fare - (1 - product.share) * min(costs[0, 0] + price, costs[0, 1])
            if product.share:
                margin -= product.share * min(costs[1, 0] + price, costs[1, 1])
            assortment.margin[number] = margin if product.is_sold else -1.0
        value, seats, next_band, lowest = open_best(markets, group, rates, assortment), 0.0, 0, _FAR
        for number in members:
            product, costs = outlook.tickets.products[number], outlook.costs[number]
            use = (1 - product.share) * (costs[0, 0] + price < costs[0, 1])
            use += product.share * (costs[1, 0] + price < costs[1, 1])
            if assortment.is_open[number] and use:
                for at in range(markets.by_product[number], markets.by_product[number + 1]):
                    buyer = markets.buyers[at]
                    seats += (
                        use * rates[buyer.stream] * buyer.weight / assortment.weight[buyer.stream]
                    )
                if assortment.margin[number] < lowest:
                    lowest, next_band = assortment.margin[number], outlook.band[number]
        if point and was_seats > seats + 1e-12:
            crossing = (was_value + was_seats * was_price - value - seats * price) / (
                was_seats - seats
            )
            crossing = min(max(crossing, was_price), price)
            _add(bins[band], width, crossing, (was_seats - seats) * scale, wide)
        if not seats:
            break
        was_price, was_value, was_seats, band = price, value, seats, next_band


@inlined
def _excess_now(outlook: ProgramInputs, period: int, passed: float, group: int) -> float:
    """With a share p of it to come, a mixed Poisson demand has the excess p * beta left.

    Requests that come in groups add just that, if they have the excess 2 * p * beta.
    """
    to_come = (1 - passed) * outlook.to_come[period, group] + passed * outlook.to_come[
        period + 1, group
    ]
    return float(2 * to_come * outlook.excess[period, group])


@subroutine
def gather(
    outlook: ProgramInputs,
    resource: int,
    period: int,
    passed: float,
    snapshot: int,
    bins: Any,
    width: float,
) -> float:
    """Fills `bins`, at [band, bin, sum], with a period's rates. Returns the groups' excess."""
    markets, prices, rates = outlook.markets, outlook.prices[snapshot], outlook.rates[period]
    groups = outlook.groups[outlook.by_resource[resource] : outlook.by_resource[resource + 1]]
    weighted, squares, samples = 0.0, 0.0, prices.shape[2]
    for group in groups:
        excess = _excess_now(outlook, period, passed, group)
        for stream in range(markets.streams[group], markets.streams[group + 1]):
            weighted += rates[stream] * excess
            squares += rates[stream] * excess**2
    usual = squares / weighted if weighted else 0.0
    for group in groups:
        wide = min(_excess_now(outlook, period, passed, group) / usual, 1.0) if usual else 0.0
        members = markets.members[markets.by_group[group] : markets.by_group[group + 1]]
        rate = 0.0
        for at in range(
            markets.by_stream[markets.streams[group]], markets.by_stream[markets.streams[group + 1]]
        ):
            rate += rates[markets.choices[at].stream] * markets.choices[at].weight
        for sample in range(samples if rate else 0):
            depends = False
            for number in members:
                depends |= _find_costs(outlook, prices, resource, number, sample)
            scale = 1 / samples if depends else 1.0
            if len(members) > 1:
                _add_group(outlook, bins, width, group, period, scale, wide)
            else:
                _add_product(
                    outlook, bins[outlook.band[members[0]]], width, members[0], rate * scale, wide
                )
            if not depends:
                break
    return usual
