"""The exact distribution of the gain from calls, W (Proposition 3, extended to walk-ups)."""

from collections.abc import Iterator

import numpy as np

from callrm.models.callable.deadline import WalkUps
from callrm.models.callable.flight import OfferCurve
from callrm.models.exhibits import Table
from callrm.probability import Floats
from callrm.probability.binomial import binomial_window


def call_gain_distribution(curve: OfferCurve, limit: int) -> Table:
    """Returns the probability of each number of calls and of freed seats resold, by rising gain."""
    deadline = curve.flight.deadline
    if isinstance(deadline, WalkUps):
        joint = _calls_and_resales(curve, limit, deadline)
        calls, resold = np.nonzero(joint > 1e-18)
        chances = joint[calls, resold]
    else:
        chances = _calls(curve, limit)
        calls = resold = np.flatnonzero(chances > 1e-18)
        chances = chances[calls]
    gains = curve.flight.high_fare * resold - curve.price * calls
    order = np.argsort(gains, kind="stable")
    return {
        "call_gain": gains[order],
        "probability": chances[order],
        "calls": calls[order],
        "seats_resold": resold[order],
    }


def _holdings(curve: OfferCurve, limit: int) -> Iterator[tuple[int, Floats]]:
    """Yields each number of low-fare sales s, with P(S = s, V >= x) for x from 0."""
    sales = curve.uptake.demand.capped(limit)
    for sold in np.flatnonzero(sales > 1e-20).tolist():
        first, weights = binomial_window(sold, curve.uptake.participation)
        yield sold, sales[sold] * np.concatenate((np.ones(first), np.cumsum(weights[::-1])[::-1]))


def _calls(curve: OfferCurve, limit: int) -> Floats:
    """Returns the distribution of the number of calls, when there are no walk-ups."""
    capacity = curve.flight.capacity
    asked = curve.flight.high_demand.at_least(np.arange(capacity + 1))
    at_least = np.zeros(limit + 2)
    for sold, held in _holdings(curve, limit):
        if curve.flight.pairs:
            both = curve.flight.both_at_least
            with_these_sales = both[sold] - (both[sold + 1] if sold < limit else 0)
            asked = np.clip(with_these_sales / max(with_these_sales[0], 1e-300), 0, 1)
        at_least[: len(held)] += held * asked[capacity - sold :][: len(held)]
    at_least[0] = 1.0
    return -np.diff(at_least)


def _calls_and_resales(curve: OfferCurve, limit: int, deadline: WalkUps) -> Floats:
    """Returns P(x calls, and y of the freed seats resold) at [x, y]."""
    capacity = curve.flight.capacity
    # beyond[k, j] = P(at least k seats are wanted, at least j are asked for)
    beyond = np.zeros_like(deadline.joint)
    np.add.at(beyond, deadline.seats_wanted(curve.price / curve.flight.high_fare), deadline.joint)
    beyond = beyond[::-1, ::-1].cumsum(axis=0).cumsum(axis=1)[::-1, ::-1]
    at_least = np.zeros((limit + 2, limit + 2))
    for sold, held in _holdings(curve, limit):
        seats = slice(capacity - sold + 1, capacity - sold + len(held))
        at_least[1 : len(held), 1 : len(held)] += held[1:, None] * beyond[seats, seats]
        at_least[1 : len(held), 0] += held[1:] * beyond[seats, 0]
    at_least[0, 0] = 1.0
    # A resale needs a call, so "at least x calls and y > x resales" is "at least y of both".
    at_least = np.tril(at_least) + np.triu(np.broadcast_to(at_least.diagonal(), at_least.shape), 1)
    return np.tril(np.diff(np.diff(at_least, axis=0), axis=1))
