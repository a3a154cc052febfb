"""A policy, and playing requests against it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from callrm.models.network.booking.arrivals import Arrivals
from callrm.models.network.booking.assortment import empty_assortment
from callrm.models.network.booking.compiled import (
    FARE_SLACK,
    FORCED,
    QUOTE,
    Behaviour,
    BookingLog,
    Seller,
    play,
)
from callrm.models.network.booking.corrections import Corrections, uncorrected
from callrm.models.network.booking.inventory import LONGEST_CHAIN
from callrm.models.network.booking.settlement import Settler
from callrm.models.network.booking.values import BY_PRICE, BY_STATE, ValueFunction
from callrm.models.network.inputs.network import Network
from callrm.probability import Floats, Integers

LP_SOLVES = 5
_GLANCES = 20
_END = 1e300
_NO_LOOKS = np.zeros(0), np.zeros((0, 0, 0, 0), np.float32)


def behaviour_of(network: Network) -> Behaviour:
    markets = network.customers.markets
    return Behaviour(markets.choices, markets.none, network.tickets.products["share"].copy())


@dataclass(frozen=True, eq=False)
class Policy:
    network: Network
    worth: ValueFunction
    start: int = 0
    """Today's state in the exact program."""
    value: float | None = None
    """Its exact expected revenue, if that is known."""
    corrections: Corrections | None = None
    lines: Sequence[Integers] = ()
    """By resource and its seats left: the exact state that is otherwise today's, or -1."""
    resolve: Callable[[float, Integers], Floats] | None = None
    """Under `lp`: from a time and the tickets at [sample, kind] to new bid prices."""

    @cached_property
    def settler(self) -> Settler:
        return Settler(self.network.catalogue, self.network.tickets.ways["cost"])

    @cached_property
    def held_today(self) -> Integers:
        """By way. Only bid prices by the linear program keep a ticket on its call."""
        catalogue = self.network.catalogue
        held = np.zeros(len(catalogue.ways), np.int64)
        if catalogue.booked.any():
            held = self.settler.cheapest(catalogue.booked[None], exactly=True)[0]
        if self.worth.form != BY_PRICE:
            called = np.flatnonzero(catalogue.is_call)
            held[catalogue.kinds[catalogue.ways["kind"][called]]] += held[called]
            held[called] = 0
        return np.asarray(held)

    def ledger(self, arrivals: Arrivals) -> BookingLog:
        catalogue, held = self.network.catalogue, self.held_today
        callables = held * catalogue.ways["is_callable"] * (self.worth.form != BY_PRICE)
        today = catalogue.capacity - held @ catalogue.usage, callables @ catalogue.usage, held
        size, longest = (
            len(arrivals.edges) - 1,
            (catalogue.ways["end"] - catalogue.ways["first"]).max(),
        )
        free, callables, held = (np.tile(row.astype(np.int64), (size, 1)) for row in today)
        wanted, bought, kind = np.full((3, arrivals.edges[-1]), -1, np.int32)
        log, cost = np.zeros(2 * LONGEST_CHAIN * longest + 1, int), np.zeros(len(kind), np.float32)
        state, cursor = np.full(size, self.start), arrivals.edges[:-1].copy()
        forced, features = np.full(size, -1, FORCED), np.zeros((size, self._features))
        by_request = wanted, bought, kind, cost
        return BookingLog(free, callables, held, state, cursor, log, *by_request, forced, features)

    @property
    def _features(self) -> int:
        return int(self.corrections.coefficients.shape[1]) if self.corrections else 0

    def seller(self, size: int) -> Seller:
        tickets, customers, worth = self.network.tickets, self.network.customers, self.worth
        if worth.form == BY_PRICE:
            worth = worth._replace(values=np.tile(worth.values, (size, 1)))
        quotes = np.zeros(len(tickets.kinds) - 1, QUOTE)
        quotes["quoted"] = quotes["tidied"] = -1
        return Seller(
            tickets,
            customers.markets,
            customers.rates,
            worth,
            self.corrections or uncorrected(self.network),
            np.zeros(self._features),
            empty_assortment(customers.markets),
            quotes,
            np.zeros(len(tickets.products), np.int64),
            np.zeros(len(customers.markets.streams) - 1, np.int64),
        )

    def play(
        self,
        arrivals: Arrivals,
        behaviour: Behaviour | None = None,
        snapshots: tuple[Floats, Any] = _NO_LOOKS,
    ) -> BookingLog:
        """`snapshots` are the times at which to note the bid prices, and the array for them."""
        ledger, customers = self.ledger(arrivals), self.network.customers
        seller = self.seller(len(ledger.state))
        for solve in range(1, LP_SOLVES if self.worth.form == BY_PRICE else 0):
            time = customers.periods * solve / LP_SOLVES
            self._serve(seller, arrivals, ledger, time + 1e-9, snapshots, behaviour)
            seller.worth.values[:] = self._prices(time, ledger)
        return self._serve(seller, arrivals, ledger, _END, snapshots, behaviour)

    def resume(
        self, arrivals: Arrivals, ledger: BookingLog, until: Floats | float = _END
    ) -> BookingLog:
        """Goes on from where the ledger stands, up to a time for each sample. Not for `lp`."""
        return self._serve(self.seller(len(ledger.state)), arrivals, ledger, until, _NO_LOOKS)

    def _serve(
        self,
        seller: Seller,
        arrivals: Arrivals,
        ledger: BookingLog,
        until: Floats | float,
        snapshots: tuple[Floats, Any],
        behaviour: Behaviour | None = None,
    ) -> BookingLog:
        scratch = np.zeros(np.diff(seller.markets.by_stream).max(initial=1), np.int8)
        behaviour, ends = behaviour or behaviour_of(self.network), np.full(len(ledger.state), until)
        play(seller, behaviour, arrivals, ledger, ends, *snapshots, scratch)
        return ledger

    def _prices(self, time: float, ledger: BookingLog) -> Floats:
        """Samples that have sold the same share one solve."""
        counts = self.network.catalogue.by_kind(ledger.held)
        states, index = np.unique(counts, axis=0, return_inverse=True)
        assert self.resolve is not None
        return self.resolve(time, states)[index.ravel()]

    def _probe(self, seen: Any, passed: float = 0.0) -> Seller:
        """Has the seller choose every group's set, once this share of the period has `passed`."""
        customers = self.network.customers
        groups = len(customers.markets.streams) - 1 if customers.periods else 0
        now = max(1 / customers.steps if customers.steps else 0.0, passed) * bool(groups)
        random_bits = np.zeros(groups, np.uint64)
        probes = Arrivals(
            np.array([0, groups]), np.full(groups, now), -1 - np.arange(groups), random_bits
        )
        seller, ledger, snapshots = self.seller(1), self.ledger(probes), np.full(seen.shape[1], now)
        seller.assortment.margin[:] = np.nan
        # The second time, the tickets have been rearranged, and the prices are those after that.
        for _ in range(2):
            seller.quotes["quoted"], ledger.cursor[:] = -1, 0
            self._serve(seller, probes, ledger, _END, (snapshots, seen))
        return seller

    def today(self, passed: float = 0.0) -> tuple[Any, Floats]:
        """By product, for the next request: whether it is open, and what it costs to honour."""
        assortment = self._probe(_NO_LOOKS[1], passed).assortment
        fares = self.network.tickets.products["fare"]
        return assortment.is_open > 0, fares * FARE_SLACK - assortment.margin

    def reopenings(self) -> Floats:
        """By product, the share of the period after which it is open if nothing sells; or NaN."""
        shares = np.arange(_GLANCES) / _GLANCES
        is_open = np.array([self.today(passed)[0] for passed in shares])
        return np.where(is_open.any(axis=0), shares[is_open.argmax(axis=0)], np.nan)

    def prices_today(self) -> Floats:
        """By resource, given today's tickets; infinite where no seat can be had."""
        if self.worth.form == BY_STATE:
            values = self.worth.values[0]
            less = [line[-2] if len(line) > 1 else -1 for line in self.lines]
            return np.where(np.less(less, 0), np.inf, values[self.start] - values[less])
        self._probe(seen := np.zeros((1, 1, len(self.network.catalogue.seats), 1), np.float32))
        return seen.ravel().astype(float).clip(0)
