"""What the requests of one stage are worth to one pool, given the other pools' bid prices.

At a bid price b here, a product costs c(b) = min(via + seats * b, around). `via` is what it costs
in the other pools if it takes these seats. `around` is its cost if it avoids this pool, which is a
choice only where tickets are priced by way or assigned at booking. The gain (fare - c(b))+ is
convex in b, and so is a group's under its best set. So both are sums of terms
rate * (value - b)+, and the pool's program needs to know nothing else.
"""

from typing import NamedTuple

import numpy as np

from callrm.models.network.booking.assortment import Assortment, open_best
from callrm.models.network.inputs.customers import Markets
from callrm.models.network.inputs.tickets import Tickets
from callrm.numerics.arrays import Records, record_type
from callrm.numerics.compiler import inlined, span, subroutine, unsigned
from callrm.probability import Floats, Integers

COST = record_type(via=float, around=float, seats=float, allotted=float, band=int)
"""A product's, as above, with the share of its requests that is `allotted` to the pool. Its `band`
is the entry of `shares` that is nearest to its own."""
_FAR = 1e100
_BITS_OF_ONE = 0x3FF << 52


class PoolDemands(NamedTuple):
    """What the pools' programs are told about the requests."""

    tickets: Tickets
    markets: Markets
    needs: Records
    by_kind: Integers
    """Where each kind's `needs` start."""
    rates: Floats
    """The expected requests at [period, stream]."""
    excess: Floats
    """The beta of the demand to come, at [period or the end, group]."""
    groups: Integers
    """The groups with a product that can need each pool, indexed by `by_pool`."""
    by_pool: Integers
    reach: Floats
    """The share of each such group's requests, and of its excess, that comes to the pool."""
    prices: Floats
    """The bid prices at [snapshot, pool, (firm seat, callable seat), quantile]."""
    allotments: Floats
    """Each pair's share of its product's requests if tickets are split, in place of `around`."""
    shares: Floats
    """The share of each band's seats that are sold as callable. The first is 0."""
    points: int
    """The bid prices at which a group of several products is tried."""
    assortment: Assortment
    costs: Records
    """A `COST` by product, to work in."""


class ValueHistogram(NamedTuple):
    """Requests by their value. Bins are even below `unit`, and widen in proportion above it."""

    sums: Floats
    """The sums over the requests, at [band, bin, column].

    The first four columns are the rate, and the rate times the value, of single and of grouped
    requests. The next four are their totals over all higher bins.
    """
    unit: float
    bits: int
    """Each doubling has 2 ** bits bins."""
    last: int


@inlined
def bin_of(value: float, unit: float, bits: int) -> int:
    """Returns a value's bin, using the bits of a float as a piecewise linear logarithm."""
    scaled = np.float64(1.0 + max(value, 0.0) * (1 / unit))
    return int((scaled.view(np.int64) - _BITS_OF_ONE) >> (52 - bits))


@inlined
def _add(histogram: ValueHistogram, band: int, value: float, rate: float, grouped: float) -> None:
    """Adds requests of a value at a `rate`, of which the share `grouped` comes in groups."""
    if value > 0:
        at = unsigned(min(bin_of(value, histogram.unit, histogram.bits), histogram.last))
        histogram.sums[band, at, 0] += rate * (1 - grouped)
        histogram.sums[band, at, 1] += rate * (1 - grouped) * value
        histogram.sums[band, at, 2] += rate * grouped
        histogram.sums[band, at, 3] += rate * grouped * value


@inlined
def _find_cost(demands: PoolDemands, prices: Floats, pool: int, number: int, quantile: int) -> bool:
    """Fills in a product's `COST`, and returns whether it depends on other pools."""
    product, found, depends = demands.tickets.products[number], demands.costs[number], False
    found.via, found.around, found.seats, found.band = _FAR, _FAR, 1.0, 0
    is_split = len(demands.allotments) > 0
    found.allotted = 0.0 if is_split else 1.0
    for pair in range(product.first, product.end if product.is_sold else product.first):
        cost, firm, callables = 0.0, 0.0, 0.0
        for takes_offer in range(2 if product.share else 1):
            chance = product.share if takes_offer else 1 - product.share
            kind = demands.tickets.pairs[pair, takes_offer]
            for at in span(demands.by_kind, kind):
                need = demands.needs[at]
                if need.pool == pool:
                    firm, callables = firm + chance * need.firm, callables + chance * need.callable
                else:
                    cost += chance * need.firm * prices[need.pool, 0, quantile]
                    cost += chance * need.callable * prices[need.pool, 1, quantile]
                    depends = True
        if not firm + callables:
            found.around = _FAR if is_split else min(found.around, cost)
            continue
        found.allotted += demands.allotments[pair] if is_split else 0.0
        if cost < found.via:
            found.via, found.seats, found.band = cost, firm + callables, 0
            for band in range(1, len(demands.shares) if callables else 0):
                middle = (demands.shares[band - 1] + demands.shares[band]) / 2
                found.band += callables > middle * found.seats
    return depends


@subroutine
def _add_group(
    demands: PoolDemands,
    histogram: ValueHistogram,
    group: int,
    period: int,
    scale: float,
    grouped: float,
) -> None:
    """Adds the requests of a group that chooses among products to the histogram.

    Between two bid prices, the seats given up are placed where the two tangents cross.
    """
    markets, assortment, rates = demands.markets, demands.assortment, demands.rates[period]
    members = markets.members[markets.by_group[group] : markets.by_group[group + 1]]
    products, costs, top = demands.tickets.products, demands.costs, 0.0
    for number in members:
        top = max(top, (products[number].fare - costs[number].via) / costs[number].seats)
    growth = (1 + 1.000001 * top / histogram.unit) ** (1 / demands.points)
    price, was_price, was_value, was_seats, band = 0.0, 0.0, 0.0, 0.0, 0
    for _ in range(demands.points + 1 if top > 0 else 0):
        for number in members:
            cost = min(costs[number].via + costs[number].seats * price, costs[number].around)
            assortment.margin[number] = products[number].fare - cost
        value = open_best(markets, group, rates, assortment)
        seats, next_band, lowest = 0.0, 0, _FAR
        for number in members:
            own = costs[number]
            if assortment.is_open[number] and own.via + own.seats * price < own.around:
                for at in span(markets.by_product, number):
                    buyer = markets.buyers[at]
                    share = buyer.weight / assortment.weight[buyer.stream]
                    seats += own.seats * rates[buyer.stream] * share
                if assortment.margin[number] < lowest:
                    lowest, next_band = assortment.margin[number], own.band
        if was_seats > seats + 1e-12:
            rise = was_value + was_seats * was_price - value - seats * price
            crossing = min(max(rise / (was_seats - seats), was_price), price)
            _add(histogram, band, crossing, (was_seats - seats) * scale, grouped)
        if not seats:
            break
        was_price, was_value, was_seats, band = price, value, seats, next_band
        price = (price + histogram.unit) * growth - histogram.unit


@inlined
def _excess_now(demands: PoolDemands, period: int, passed: float, entry: int) -> float:
    """Returns the excess variance of a group's requests to a pool, at this moment.

    The excess to come falls to 0 with the demand. Requests that come in groups add up to that if
    they have twice the excess at each moment.
    """
    excess = demands.excess[:, demands.groups[entry]]
    return float(
        2 * demands.reach[entry] * ((1 - passed) * excess[period] + passed * excess[period + 1])
    )


@inlined
def gather(
    demands: PoolDemands,
    histogram: ValueHistogram,
    pool: int,
    period: int,
    passed: float,
    snapshot: int,
) -> float:
    """Adds a period's rates to the histogram, and returns the excess of its grouped requests."""
    markets, prices, rates = demands.markets, demands.prices[snapshot], demands.rates[period]
    weighted, squares, quantiles = 0.0, 0.0, prices.shape[2]
    for entry in range(demands.by_pool[pool], demands.by_pool[pool + 1]):
        group, excess = demands.groups[entry], _excess_now(demands, period, passed, entry)
        for stream in span(markets.streams, group):
            weighted += rates[stream] * excess
            squares += rates[stream] * excess**2
    usual = squares / weighted if weighted else 0.0
    for entry in range(demands.by_pool[pool], demands.by_pool[pool + 1]):
        group, excess = demands.groups[entry], _excess_now(demands, period, passed, entry)
        grouped = min(excess / usual, 1.0) if usual else 0.0
        members = markets.members[markets.by_group[group] : markets.by_group[group + 1]]
        first, end, rate = markets.streams[group], markets.streams[group + 1], 0.0
        for at in range(markets.by_stream[first], markets.by_stream[end]):
            rate += rates[markets.choices[at].stream] * markets.choices[at].weight
        for quantile in range(quantiles if rate else 0):
            depends = False
            for number in members:
                depends |= _find_cost(demands, prices, pool, number, quantile)
            scale = 1 / quantiles if depends else 1.0
            if len(members) > 1:
                _add_group(demands, histogram, group, period, scale, grouped)
            else:
                cost, fare = demands.costs[members[0]], demands.tickets.products[members[0]].fare
                value = (min(fare, cost.around) - cost.via) / cost.seats
                _add(
                    histogram, cost.band, value, rate * scale * cost.seats * cost.allotted, grouped
                )
            if not depends:
                break
    return usual
