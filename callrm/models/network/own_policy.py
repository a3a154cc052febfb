"""A network's plain booking process, with a user's own policy to say what is open."""

from collections.abc import Callable, Mapping
from operator import attrgetter
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from callrm.models.network.booking import process
from callrm.models.network.booking.arrivals import Arrivals, draw_arrivals
from callrm.models.network.booking.compiled import RequestLog
from callrm.models.network.booking.simulation import close_sales, simulate
from callrm.models.network.booking.stepwise import Observer
from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.solver import NetworkResult
from callrm.models.shared.own_policy import Decision, Episode, Feature, Question, one_hot, squashed
from callrm.probability import Floats, Integers


class BookingState(NamedTuple):
    """What a seller knows when it decides whether a product is open."""

    period: float
    """The time, as in `from_period`: 1 at the start, and 2.5 in the middle of period 2."""
    seats_left: Mapping[str, int]
    """Each resource's capacity, less the tickets sold for it that have no other free way."""
    booked: Mapping[str, int]
    """The tickets sold of each product, including those whose buyers took the offer."""
    booked_with_offer: Mapping[str, int]
    requests: Mapping[str, int]
    """The number of earlier requests, by product with a demand of its own and by market."""
    opened: tuple[str, ...]
    """The products that are already open to this customer, if she has a choice."""
    fare: float
    callrm_price: float
    """The lowest fare that covers callrm's opportunity cost. It is infinite if none would."""
    callrm_decision: Decision


class NetworkProcess:
    """A solved network, which asks at each request about each product that could be bought."""

    def __init__(self, problem: NetworkProblem, result: NetworkResult) -> None:
        self._policy, self._first_period = result.workings.policy, problem.periods_past + 1
        self._network, catalogue = self._policy.network, self._policy.network.catalogue
        self._pairs = [range(each.first, each.end) for each in catalogue.products]
        kinds = catalogue.pairs[:, 0]
        self._ways = [
            {catalogue.way_name(catalogue.kinds[kinds[p]]): p for p in pairs}
            if catalogue.is_rigid[kinds[pairs[0]]]
            else {}
            for pairs in self._pairs
        ]
        """By product, the ways that can be chosen at booking, each with its pair."""
        most = max(map(len, self._ways))
        self.most_options = most if most > 1 else 0

    def draw(self, rng: np.random.Generator) -> Arrivals:
        return draw_arrivals(self._network.customers, rng, 1)

    def callrm_revenue(self, sample: Arrivals) -> float:
        return float(simulate(self._policy, sample).revenue[0])

    def play(self, sample: Arrivals) -> Episode:
        """Plays the requests. A fare counts when it is paid, and calls and moves at the end."""
        network, names = self._network, self._network.catalogue.product_names
        customers, fares = network.customers, network.tickets.products["fare"].tolist()
        seating, revenue = process.Seating(network, self._policy.held_today), 0.0
        counts, observer = _Counts(network), Observer(self._policy, sample)
        bought, kinds = np.full((2, sample.edges[1]), -1)
        for turn, request in enumerate(process.requests_of(sample, 0)):
            period = self._first_period + request.time + customers.gone * max(1 - request.time, 0)
            known, open_pairs = counts.snapshot(), dict[int, int]()
            verdicts = observer.verdicts(customers.markets.group[request.stream], request.time)
            for product, (price, pair) in verdicts.items():
                opened, ours = tuple(names[n] for n in open_pairs), self._decision(product, pair)
                state = BookingState(period, *known, opened, fares[product], price, ours)
                decision = yield Question(names[product], state, list(self._ways[product]), revenue)
                if (pair := self._pair(product, decision, seating)) is not None:
                    open_pairs[product] = pair
            counts.requests[customers.names[request.stream]] += 1
            if sale := process.serve(network, seating, request, open_pairs):
                counts.add(sale, 1)
                observer.note_sale(sale.kind, request.time)
                bought[turn], kinds[turn] = sale.product, sale.kind
                revenue += fares[sale.product]
        log, held = (
            RequestLog(bought, bought, kinds, np.zeros(len(kinds))),
            np.array([seating.held]),
        )
        return float(close_sales(network, self._policy.settler, sample, log, held).revenue[0])

    def _decision(self, product: int, pair: int | None) -> Decision:
        """Returns the decision that sells a product as this pair, or closes it."""
        ways = self._ways[product]
        if pair is None or len(ways) < 2:
            return pair is not None
        return next(name for name, own in ways.items() if own == pair)

    def _pair(self, product: int, decision: Decision, seating: process.Seating) -> int | None:
        """Returns the first pair that fits, of those that a decision allows."""
        if not decision:
            return None
        tickets = self._network.tickets
        pairs = (
            [self._ways[product][decision]] if isinstance(decision, str) else self._pairs[product]
        )
        # A ticket with the offer has more ways, so it fits wherever the standard one does.
        side = int(tickets.products[product].share == 1)
        return next((pair for pair in pairs if seating.fits(tickets.pairs[pair, side])), None)

    def features(self) -> dict[str, Feature]:
        network, first = self._network, self._first_period
        catalogue, customers = network.catalogue, network.customers
        fare, names = float(catalogue.products["fare"].mean()), catalogue.product_names
        periods, sales = max(first - 1 + customers.periods, 1), network.most_sales
        sales = sales + catalogue.bookings.sum(axis=1)
        features = {
            "time": Feature(1, lambda _, state: (state.period - 1) / periods),
            "product": one_hot(names, lambda product, _: [product]),
            "fare": Feature(1, lambda _, state: squashed(state.fare, fare)),
            "callrm_price": Feature(1, lambda _, state: squashed(state.callrm_price, fare)),
            "seats_left": _shares(attrgetter("seats_left"), catalogue.capacity),
            "booked": _shares(attrgetter("booked"), 3 * sales + 3),
            "booked_with_offer": _shares(attrgetter("booked_with_offer"), 3 * sales + 3),
        }
        if customers.names:
            features["requests"] = _shares(attrgetter("requests"), 3 * customers.rates.sum(0) + 3)
        if customers.has_choice:
            features["opened"] = one_hot(names, lambda _, state: state.opened)
        return features


def _shares(read: Callable[[BookingState], Mapping[str, int]], most: Floats | Integers) -> Feature:
    """Returns the feature that has some counts of the state, as shares of the `most` of each."""
    scales = np.maximum(most, 1)
    return Feature(len(most), lambda _, state: np.fromiter(read(state).values(), float) / scales)


class _Counts:
    """The seats, tickets and requests of one sample, by name."""

    def __init__(self, network: Network) -> None:
        self._catalogue = catalogue = network.catalogue
        self._seats = dict(zip(catalogue.resource_names, catalogue.capacity.tolist(), strict=True))
        self._booked = dict.fromkeys(catalogue.product_names, 0)
        self._with_offer = self._booked.copy()
        self.requests = dict.fromkeys(network.customers.names, 0)
        for product, took_offer in zip(*np.nonzero(catalogue.bookings), strict=True):
            kind = catalogue.products["standard"][product]
            sale = process.TicketSale(product, kind, bool(took_offer))
            self.add(sale, int(catalogue.bookings[product, took_offer]))

    def add(self, sale: process.TicketSale, tickets: int) -> None:
        """Counts so many `tickets` like this one."""
        catalogue = self._catalogue
        self._booked[catalogue.product_names[sale.product]] += tickets
        self._with_offer[catalogue.product_names[sale.product]] += tickets * sale.took_offer
        free = [way for way in catalogue.ways_of(sale.kind) if not catalogue.is_paid[way]]
        for resource in set.intersection(*(set(catalogue.routes[way]) for way in free)):
            self._seats[catalogue.resource_names[resource]] -= tickets

    def snapshot(
        self,
    ) -> tuple[Mapping[str, int], Mapping[str, int], Mapping[str, int], Mapping[str, int]]:
        """Returns copies in the order of `BookingState`, which a policy may keep."""
        return (
            MappingProxyType(self._seats.copy()),
            MappingProxyType(self._booked.copy()),
            MappingProxyType(self._with_offer.copy()),
            MappingProxyType(self.requests.copy()),
        )
