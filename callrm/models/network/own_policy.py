"""A user's own policy, played through the plain booking process on the same draws as ours."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from callrm.errors import SolveError, unknown
from callrm.models.network.booking import process
from callrm.models.network.booking.arrivals import Arrivals, batches
from callrm.models.network.booking.compiled import RequestLog
from callrm.models.network.booking.policy import Policy
from callrm.models.network.booking.simulation import close_sales, simulate
from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.solver import NetworkResult
from callrm.models.protocol import Row
from callrm.probability import Floats
from callrm.probability.moments import Mean
from callrm.progress import showing_steps, step


class BookingState(NamedTuple):
    """What a seller knows when a request comes."""

    period: float
    """The time, as in `from_period`: 1 at the start, and 2.5 in the middle of period 2."""
    seats_left: Mapping[str, int]
    """Each resource's capacity, less the tickets sold for it that have no other free way."""
    booked: Mapping[str, int]
    """The tickets sold of each product, including those whose buyers took the offer."""
    booked_with_offer: Mapping[str, int]
    requests: Mapping[str, int]
    """The number of earlier requests, by product with a demand of its own and by market."""


OwnPolicy = Callable[[str, BookingState], bool | str]
"""Whether a product is open. Under `assign: at_booking`, it may instead name the way to sell."""


def compare(
    problem: NetworkProblem, result: NetworkResult, own: OwnPolicy, samples: int, seed: int
) -> Row:
    """Returns what the user's policy and that of the result earn on the same samples."""
    ours = result.workings.policy
    theirs, rival, difference = Mean(), Mean(), Mean()
    with showing_steps():
        for arrivals in batches(ours.network, np.random.default_rng(seed), samples):
            revenues = _revenues(problem, ours, own, arrivals), simulate(ours, arrivals).revenue
            theirs.add(revenues[0])
            rival.add(revenues[1])
            difference.add(revenues[0] - revenues[1])
    return {
        "samples": samples,
        "seed": seed,
        "mean_revenue": float(theirs.value),
        "std_error": float(theirs.error),
        "callrm_revenue": float(rival.value),
        "difference": float(difference.value),
        "difference_error": float(difference.error),
    }


def _revenues(problem: NetworkProblem, ours: Policy, own: OwnPolicy, arrivals: Arrivals) -> Floats:
    """Returns each sample's revenue under the user's own policy."""
    network, held, sold = ours.network, [], []
    for sample in range(len(arrivals.edges) - 1):
        step(f"playing your policy: sample {sample + 1:,}")
        seating = process.Seating(network, ours.held_today)
        requests = process.requests_of(arrivals, sample)
        sales = process.play(network, seating, requests, _Asker(problem, network, own))
        sold += [(sale.product, sale.kind) if sale else (-1, -1) for sale in sales]
        held.append(seating.held)
    bought, kind = np.array(sold, np.int64).reshape(-1, 2).T
    log = RequestLog(bought, bought, kind, np.zeros(len(sold)))
    return close_sales(network, ours.settler, arrivals, log, np.array(held)).revenue


class _Asker:
    """Keeps one sample's state up to date, and asks the user's function what is open."""

    def __init__(self, problem: NetworkProblem, network: Network, own: OwnPolicy) -> None:
        self._network, self._own, self._first = network, own, problem.periods_past + 1
        catalogue = network.catalogue
        self._seats = dict(zip(catalogue.resource_names, catalogue.capacity.tolist(), strict=True))
        self._booked, self._with_offer = (dict.fromkeys(catalogue.product_names, 0) for _ in "12")
        self._requests = dict.fromkeys(network.customers.names, 0)
        for product, took_offer in zip(*np.nonzero(catalogue.bookings), strict=True):
            sale = process.TicketSale(
                product, catalogue.products["standard"][product], bool(took_offer)
            )
            self._count(sale, int(catalogue.bookings[product, took_offer]))

    def _count(self, sale: process.TicketSale, tickets: int) -> None:
        """Adds `tickets` such sales, or removes them, in the state that the user sees."""
        catalogue = self._network.catalogue
        self._booked[catalogue.product_names[sale.product]] += tickets
        self._with_offer[catalogue.product_names[sale.product]] += tickets * sale.took_offer
        free = [way for way in catalogue.ways_of(sale.kind) if not catalogue.is_paid[way]]
        for resource in set.intersection(*(set(catalogue.routes[way]) for way in free)):
            self._seats[catalogue.resource_names[resource]] -= tickets

    def __call__(
        self,
        request: process.CustomerRequest,
        seating: process.Seating,
        sales: list[process.TicketSale | None],
    ) -> dict[int, int]:
        if sales and sales[-1]:
            self._count(sales[-1], 1)
        customers = self._network.customers
        period = self._first + request.time + customers.gone * max(1 - request.time, 0.0)
        views = map(MappingProxyType, (self._seats, self._booked, self._with_offer, self._requests))
        state, markets = BookingState(period, *views), customers.markets
        group = markets.group[request.stream]
        products = markets.members[markets.by_group[group] : markets.by_group[group + 1]].tolist()
        chosen = {product: self._pair(product, state, seating) for product in products}
        self._requests[customers.names[request.stream]] += 1
        return {product: pair for product, pair in chosen.items() if pair is not None}

    def _pair(self, number: int, state: BookingState, seating: process.Seating) -> int | None:
        """Returns the first that fits, of those that the user's answer allows."""
        catalogue, tickets = self._network.catalogue, self._network.tickets
        product, name = tickets.products[number], catalogue.product_names[number]
        answer: bool | str | None = self._own(name, state)
        if answer is None:
            raise SolveError(f"your policy for {name} returned None; return True or False")
        pairs: range | list[int] = range(product.first, product.end if answer else product.first)
        if answer and isinstance(answer, str):
            ways = {catalogue.way_name(catalogue.kinds[tickets.pairs[p, 0]]): p for p in pairs}
            if answer not in ways:
                raise SolveError(f"your policy for {name}: {unknown('way', answer, ways)}")
            pairs = [ways[answer]]
        # A ticket with the offer has more ways, so it fits wherever the standard one does.
        side = int(product.share == 1)
        return next((pair for pair in pairs if seating.fits(tickets.pairs[pair, side])), None)
