"""Expected revenue for every booking limit at once (Lemma 2 of the callable paper, extended).

Give each seat that a call could free a value X. Of n low-fare tickets, N ~ Binomial(n, 1 - q)
are standard, so calls can free the seats from capacity - n + 1 to capacity - N. One more ticket
therefore adds X(capacity - n) - (1 - q) E X(capacity - N). With X the chance that a seat is
wanted this counts calls; with X the profit from calling it, it gives the gain W.
"""

from copy import copy
from functools import cached_property

import numpy as np

from callrm.models.callable.deadline import Deadline, Dependent, NoWalkUps, WalkUps
from callrm.models.callable.offer import Buyers, Uptake
from callrm.models.callable.problem import CallableProblem
from callrm.probability import Floats, running_total
from callrm.probability.binomial import binomial_average, binomial_table
from callrm.probability.counts import Counts
from callrm.probability.search import best_of_limits, seats_to_open


class Flight:
    """The demands and fares that all policies share. Calls follow the forecast of `plan`."""

    def __init__(self, problem: CallableProblem, plan: CallableProblem | None = None) -> None:
        self.capacity = problem.capacity
        self.low_fare, self.high_fare = problem.fares()
        self.discount = problem.offer.discount if problem.offer else 0.0
        self.pairs = problem.pairs()
        self.buyers = Buyers(problem.low, self.low_fare, problem.offer, self.pairs)
        self.low_demand = self.buyers.usual_demand
        self.high_demand = (
            self.pairs.marginals[1] if self.pairs else problem.high.counts_at(self.high_fare)
        )
        certain = NoWalkUps(self.high_demand, self.capacity)
        self.displaced = certain.prospects(0.0).filled
        """The chance that each further low-fare ticket takes a seat that the high fare wants."""
        self.high_sales = float(self.displaced.sum())
        """The expected high-fare sales of a flight that sells no low fare."""
        self.deadline: Deadline = certain
        if self.pairs:
            self.both_at_least = self.pairs.both_at_least(self.capacity)
            self.deadline = Dependent(self.both_at_least)
            self.displaced = self.deadline.prospects(0.0).filled.diagonal()
        if share := problem.high.walk_up_share:
            believed = (plan or problem).high
            forecast = believed.counts_at(self.high_fare), believed.walk_up_share
            self.deadline = WalkUps(self.high_demand, self.capacity, share, forecast)
        self.displaced_revenue = self.high_fare * self.displaced
        self._usually_asked = self.low_demand.at_least(np.arange(1, self.capacity + 1))

    def asked(self, demand: Counts) -> Floats:
        """Returns the chance that each further low-fare ticket is asked for."""
        if demand is self.low_demand or demand == self.low_demand:
            return self._usually_asked
        return demand.at_least(np.arange(1, self.capacity + 1))

    def base(self) -> "OfferCurve":
        """Returns the curve of selling without callables."""
        return OfferCurve(self, self.high_fare, Uptake(self.low_demand, 0.0))

    def cut_to(self, fare: float) -> "OfferCurve":
        """Returns the curve without callables at a lower fare, which brings more customers."""
        cheaper = copy(self)
        cheaper.low_fare = fare
        return OfferCurve(cheaper, self.high_fare, Uptake(self.buyers.demand_from(fare), 0.0))

    def offering(self, price: float, perceived: float) -> "OfferCurve":
        """Returns the curve at a recall price, when customers expect a call with `perceived`."""
        return OfferCurve(self, price, self.buyers.uptake(price, perceived))


class OfferCurve:
    """One offer's expectations. Each array is indexed by the booking limit."""

    def __init__(self, flight: Flight, price: float, uptake: Uptake) -> None:
        self.flight, self.price, self.uptake = flight, price, uptake
        self._asked = flight.asked(uptake.demand)
        self._prospects = wanted, filled = flight.deadline.prospects(price / flight.high_fare)
        self._call_margins = self._freed(flight.high_fare * filled - price * wanted)
        fare = flight.low_fare - flight.discount * uptake.participation
        self._margins = fare - flight.displaced_revenue + self._call_margins
        self.revenue = flight.high_fare * flight.high_sales + self._total(self._margins)

    def _freed(self, values: Floats) -> Floats:
        """Returns what each further ticket adds to `values` summed over the callable seats."""
        standard = 1 - self.uptake.participation
        if standard == 1:
            return np.zeros(len(values))
        if values.ndim > 1:
            chances = binomial_table(len(values) - 1, standard)
            return np.asarray(values.diagonal() - standard * np.einsum("nk,nk->n", chances, values))
        return values - standard * binomial_average(values, standard)

    def _total(self, steps: Floats) -> Floats:
        """Returns by limit the sum of each ticket's step, times the chance that it is asked for."""
        return running_total(self._asked * steps)

    @property
    def best_limit(self) -> int:
        """The best limit by equation (10), which is Littlewood's rule without participation.

        Under dependent demand the margins can rise again, and revenue can have several peaks.
        """
        if self.flight.pairs:
            return best_of_limits(self._margins, self.revenue, self.flight.high_fare)
        return seats_to_open(self._margins, self.flight.high_fare)

    @property
    def call_gain(self) -> Floats:
        return np.maximum(self._total(self._call_margins), 0.0)

    @cached_property
    def calls(self) -> Floats:
        return np.maximum(self._total(self._freed(self._prospects.wanted)), 0.0)

    @property
    def callables(self) -> Floats:
        return self.uptake.participation * running_total(self._asked)

    @property
    def call_probability(self) -> Floats:
        """Expected calls over expected callable tickets; 0 where there are none."""
        held = self.callables
        return np.minimum(np.divide(self.calls, held, out=np.zeros_like(held), where=held > 0), 1.0)

    @property
    def passengers(self) -> Floats:
        displaced = self.flight.displaced
        boarded = self._total(1 - displaced + self._freed(self._prospects.filled))
        return self.flight.high_sales + boarded - self.calls
