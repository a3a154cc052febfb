"""Which seats are worth a call, given what is known at the call deadline (section 5.1).

Number the seats in the order in which high-fare requests would fill them. Having seen e early
requests, the airline frees seat k if high fare * P(D >= k | e) >= recall price. That holds for
the first e + y*(e) seats. Without walk-ups it knows D, and frees exactly the seats it fills.
"""

import math
from typing import NamedTuple, Protocol

import numpy as np

from callrm.probability import Floats, Integers
from callrm.probability.binomial import binomial_pmf
from callrm.probability.counts import Counts

_BLOCK = 512


class Prospects(NamedTuple):
    """The chances that each seat, last first, is held for the high fare and is filled."""

    wanted: Floats
    filled: Floats


class Deadline(Protocol):
    """What the seller knows of high-fare demand when it must decide on calls."""

    def prospects(self, price_ratio: float) -> Prospects:
        """Returns each seat's prospects when the recall price is this share of the high fare."""

    def seats_wanted(self, price_ratio: float) -> Integers:
        """Returns how many seats to hold for the high fare, by early requests from 0."""


class NoWalkUps:
    def __init__(self, demand: Counts, capacity: int) -> None:
        self._asked = demand.at_least(np.arange(capacity, 0, -1))

    def prospects(self, price_ratio: float) -> Prospects:
        return Prospects(self._asked, self._asked)

    def seats_wanted(self, price_ratio: float) -> Integers:
        return np.arange(len(self._asked) + 1)


class Dependent(NoWalkUps):
    """Known high-fare demand that depends on the low-fare demand.

    The prospects then have a row for each such ticket.
    """

    def __init__(self, both_at_least: Floats) -> None:
        asked = both_at_least[1:, 0]
        # A ticket that is all but never asked for keeps the chances of the last one that is.
        rows = np.minimum(np.arange(1, len(asked) + 1), (asked > 1e-10).sum())
        self._asked = np.minimum(both_at_least[rows, :0:-1] / both_at_least[rows, :1], 1.0)


class WalkUps:
    """High-fare demand of which a `share` comes after the calls.

    `plan` is the demand and the share that the airline believes in, which may be untrue.
    """

    def __init__(
        self, demand: Counts, capacity: int, share: float, plan: tuple[Counts, float]
    ) -> None:
        self.joint = _early_and_total(demand, capacity, share)
        self._tails = _tails(self.joint)
        believed = self._tails
        if plan != (demand, share):
            believed = _tails(_early_and_total(plan[0], capacity, plan[1]))
        early = believed[:, :1]
        self._forecast = np.divide(believed, early, out=np.zeros_like(believed), where=early > 0)
        # Requests already seen are certain, however unlikely they were.
        self._forecast[np.tri(capacity + 1, dtype=bool)] = 1.0

    def _worth_a_call(self, price_ratio: float) -> np.ndarray[tuple[int, ...], np.dtype[np.bool]]:
        return self._forecast[:, 1:] >= price_ratio * (1 - 1e-12)

    def prospects(self, price_ratio: float) -> Prospects:
        worth = self._worth_a_call(price_ratio)
        wanted = np.einsum("e,ek->k", self._tails[:, 0], worth)
        return Prospects(wanted[::-1], np.einsum("ek,ek->k", self._tails[:, 1:], worth)[::-1])

    def seats_wanted(self, price_ratio: float) -> Integers:
        return np.asarray(self._worth_a_call(price_ratio).sum(axis=1))


def _tails(joint: Floats) -> Floats:
    """Returns P(early = e, D >= k) at [e, k]."""
    return np.cumsum(joint[:, ::-1], axis=1)[:, ::-1]


def _early_and_total(demand: Counts, capacity: int, share: float) -> Floats:
    """Returns P(early = e, D = d) at [e, d], with both capped at the capacity."""
    joint = np.zeros((capacity + 1, capacity + 1))
    if share == 1:
        joint[0] = demand.capped(capacity)
        return joint
    # Beyond this total, the early requests alone surely fill the flight.
    flood = (capacity + 12 * math.sqrt(capacity) + 80) / (1 - share)
    chances = demand.pmf(min(demand.reach(1e-30), int(flood)))
    totals = np.flatnonzero(chances > 1e-40)
    early = np.arange(capacity)[:, None]
    for start in range(0, len(totals), _BLOCK):
        block = totals[start : start + _BLOCK]
        cells = binomial_pmf(early, block, 1 - share) * chances[block]
        inside = block < capacity
        joint[:-1, block[inside]] = cells[:, inside]
        joint[:-1, -1] += cells[:, ~inside].sum(axis=1)
    joint[-1, -1] = max(float(demand.at_least(capacity)) - joint[:, -1].sum(), 0.0)
    return joint
