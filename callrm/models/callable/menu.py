"""A recall price that is picked from a menu before each low-fare sale (section 5.3).

The state is the number s of tickets sold, and the callables among them at each price. Calls take
the cheapest first, so the gain from calls W(s, v) is known for every state. If a request comes,

    U(s, v) = max(0, max over offers of E[m(s) + W(s + 1, v') - W(s, v) + h(s + 1) U(s + 1, v')]),

where 0 stands for closing the low fare, m(s) is the fare less the high-fare revenue that one more
ticket displaces, v' follows from the buyer's answer, and h is the chance of a further request.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from callrm.models.callable.flight import Flight
from callrm.probability import Floats, Integers, running_total

CLOSE, NO_OFFER = -2, -1
"""The actions besides offering a price, which is known by its place in the menu."""


def _numbered(totals: Integers) -> Integers:
    """Returns the numbers of states, given their callables up to each price, at [price, state].

    In this combinatorial number system, the states with at most s callables come first.
    """
    numbers = np.zeros(totals.shape[1], int)
    for price, total in enumerate(totals):
        numbers += math.prod(total + step for step in range(price + 1)) // math.factorial(price + 1)
    return numbers


def _all_totals(prices: int, most: int) -> Integers:
    """Returns the callables up to each price, at [price, state], for up to `most` callables."""
    totals = np.zeros((0, 1), int)
    for price in range(prices):
        sizes = [math.comb(total + price, price) for total in range(most + 1)]
        cheaper = np.hstack([totals[:, :size] for size in sizes])
        totals = np.vstack((cheaper, np.repeat(np.arange(most + 1), sizes)))
    return totals


def _with_one_more(totals: Integers, offered: int | Integers) -> Integers:
    """Returns the totals after a buyer has accepted the price `offered`."""
    return totals + (np.arange(len(totals))[:, None] >= offered)


@dataclass(frozen=True, eq=False)
class Rule:
    """The action in every state."""

    actions: list[NDArray[np.int8]]
    """The actions by the tickets sold and the state's number."""

    def at(self, sold: int, callables: Integers) -> Integers:
        """Returns the actions, given the callables sold at each price, at [price, state]."""
        if sold == len(self.actions):
            return np.full(callables.shape[1], CLOSE)
        return self.actions[sold][_numbered(callables.cumsum(axis=0))].astype(int)


class Visit(NamedTuple):
    """The states in which a rule can meet a request, after `sold` tickets."""

    sold: int
    totals: Integers
    """The callables up to each price, at [price, state]."""
    chances: Floats
    """The chance of each state, given that the request comes."""
    actions: Integers

    @property
    def callables(self) -> Integers:
        return np.diff(self.totals, axis=0, prepend=0)


class Expectations(NamedTuple):
    """What a rule gives on an average flight."""

    revenue: float
    call_gain: float
    tickets: float
    callables: float
    calls: float
    passengers: float


class Menu:
    """A flight with a menu of rising prices. `granting` scales the share who accept each."""

    def __init__(self, flight: Flight, prices: Sequence[float], granting: float = 1.0) -> None:
        self._flight, self.prices = flight, prices
        shares = [flight.buyers.uptake(price, 0.0).participation for price in prices]
        self.shares = np.minimum(granting * np.array(shares), 1.0)
        self.asked = flight.asked(flight.low_demand)
        self._prospects = [flight.deadline.prospects(p / flight.high_fare) for p in prices]

    def _seats(self, sold: int) -> Floats:
        """Returns running sums over the seats, last first, given a request after `sold` tickets.

        They are of the profit from a call, and its chance and that of a resale, at [which, price].
        """
        rows = [[p[sold] if p.ndim > 1 else p for p in each] for each in self._prospects]
        wanted, filled = np.array(rows)[..., : sold + 1].swapaxes(0, 1)
        profit = self._flight.high_fare * filled - np.array(self.prices)[:, None] * wanted
        return running_total(np.array([profit, wanted, filled]))

    @staticmethod
    def _freed(sums: Floats, sold: int, totals: Integers) -> Floats:
        """Returns by state one of the `_seats` sums, over the seats that calls can free."""
        # The cheapest calls free the seats that the high fare wants first.
        steps = np.diff(sums[:, sold::-1], axis=0, append=0.0)
        freed: Floats = sums[0, sold] + sum(map(np.take, steps, totals))
        return freed

    def best_rule(self, limit: int | None = None) -> Rule:
        """Returns the rule that earns most. With a `limit`, it closes there and nowhere else."""
        flight, width = self._flight, len(self.prices)
        most = flight.capacity if limit is None else limit
        totals = _all_totals(width, most)
        accepted = [_numbered(_with_one_more(totals, price)) for price in range(width)]
        asked = np.append(self.asked, 0.0)
        further = np.divide(
            asked[1:], asked[:-1], out=np.zeros(len(asked) - 1), where=asked[1:] > 0
        )
        slack = 1e-11 * flight.high_fare
        values, actions = np.zeros(totals.shape[1]), []
        for sold in reversed(range(most)):
            size, profit = math.comb(sold + width, width), self._seats(sold)[0]
            after = further[sold] * values + self._freed(profit, sold + 1, totals[:, : len(values)])
            refused, best = after[:size], np.zeros(size)
            action = np.full(size, NO_OFFER, np.int8)
            for price, share in enumerate(self.shares):
                worth = share * (after[accepted[price][:size]] - refused)
                action[worth > best + slack] = price
                np.maximum(best, worth, out=best)
            values = refused + best - self._freed(profit, sold, totals[:, :size])
            values += flight.low_fare - flight.displaced_revenue[sold]
            if limit is None:
                action[values < -slack] = CLOSE
                np.maximum(values, 0.0, out=values)
            actions.append(action)
        return Rule(actions[::-1])

    def _sales(self, visit: Visit) -> tuple[Integers, Floats]:
        """Returns the states that a visit's sales lead to, with their chances."""
        is_open = visit.actions != CLOSE
        totals, chances = visit.totals[:, is_open], visit.chances[is_open]
        offered = visit.actions[is_open]
        share = np.where(offered == NO_OFFER, 0.0, self.shares[offered])
        totals = np.hstack((totals, _with_one_more(totals, offered)))
        _, first, same = np.unique(_numbered(totals), return_index=True, return_inverse=True)
        chances = np.bincount(same, np.concatenate((chances * (1 - share), chances * share)))
        return totals[:, first[chances > 0]], np.asarray(chances[chances > 0], float)

    def visits(self, rule: Rule) -> Iterator[Visit]:
        """Yields the states that the rule can reach, ticket by ticket."""
        totals, sold = np.zeros((len(self.prices), 1), int), 0
        chances: Floats = np.ones(1)
        while len(chances):
            actions = rule.at(sold, np.diff(totals, axis=0, prepend=0))
            yield (visit := Visit(sold, totals, chances, actions))
            (totals, chances), sold = self._sales(visit), sold + 1

    def expectations(self, rule: Rule) -> Expectations:
        """Returns the exact averages of any rule, adding up what each further ticket changes."""
        flight, sums = self._flight, np.zeros(6)
        for before, after in pairwise(self.visits(rule)):
            sold, selling = before.sold, before.chances * (before.actions != CLOSE)
            freed = [
                after.chances @ self._freed(seats, sold + 1, after.totals)
                - selling @ self._freed(seats, sold, before.totals)
                for seats in self._seats(sold)
            ]
            held = after.chances @ after.totals[-1] - selling @ before.totals[-1]
            sale = selling.sum()
            sums += self.asked[sold] * np.array([*freed, held, sale, sale * flight.displaced[sold]])
        call_gain, calls, resold, callables, tickets, displaced = np.maximum(sums, 0.0).tolist()
        high = flight.high_sales - displaced
        revenue = flight.low_fare * tickets + flight.high_fare * high + call_gain
        passengers = tickets - calls + high + resold
        return Expectations(revenue, call_gain, tickets, callables, calls, passengers)
