"""Expected calls and denied boardings on a flight that operates, by the number of bookings."""

from typing import NamedTuple

import numpy as np

from callrm.models.overbooking.problem import OverbookingProblem
from callrm.probability import Floats, Integers, running_total
from callrm.probability.binomial import binomial_average, binomial_table
from callrm.probability.counts import Counts


class Holders(NamedTuple):
    """The share of bookings that is callable, and how often each kind shows."""

    participation: float
    callable_rate: float
    standard_rate: float


def sort_holders(problem: OverbookingProblem, participation: float) -> Holders:
    """Returns the show rates of callable and standard holders that keep the average rate."""
    average, rate = problem.usual_rate, problem.callable_show_rate
    if rate is None or participation in (0, 1):
        return Holders(participation, average, average)
    standard = min(max((average - participation * rate) / (1 - participation), 0.0), 1.0)
    if standard in (0, 1):
        rate = min(max((average - (1 - participation) * standard) / participation, 0.0), 1.0)
    return Holders(participation, rate, standard)


class Events(NamedTuple):
    """Expectations for 0, 1, 2 ... bookings."""

    fares_paid: Floats
    calls: Floats
    denied: Floats


def _overflow(capacity: int, chance: float, most: int) -> Floats:
    """Returns E (Binomial(n, chance) - capacity)+ for n up to `most`."""
    is_full = (np.arange(most) >= capacity).astype(float)
    return running_total(chance * binomial_average(is_full, chance))


def _by_count(problem: OverbookingProblem, no_shows: Counts, most: int) -> Events:
    """Returns the events when the number of no-shows does not depend on the bookings."""
    bookings = np.arange(1, most + 1)
    paid = 1 - problem.no_show_refund * no_shows.at_least(bookings)
    denied = no_shows.below(bookings - problem.capacity)
    return Events(running_total(paid), np.zeros(most + 1), running_total(denied))


def at_gate(problem: OverbookingProblem, holders: Holders, most: int) -> Events:
    """Returns the events when calls are made at the gate, before anyone is denied."""
    if problem.no_shows:
        return _by_count(problem, problem.no_shows.counts(), most)
    standard_shows = (1 - holders.participation) * holders.standard_rate
    denied = _overflow(problem.capacity, standard_shows, most)
    excess = _overflow(problem.capacity, problem.usual_rate, most)
    paid = problem.paying(problem.usual_rate) * np.arange(most + 1)
    return Events(paid, np.maximum(excess - denied, 0), denied)


def _chance_full(capacity: int, holders: Holders, most: int) -> Floats:
    """Returns P(shows >= capacity) at [standard bookings, callable bookings kept]."""
    callable_tails = binomial_table(most, holders.callable_rate)[:, ::-1].cumsum(axis=1)[:, ::-1]
    missing = np.clip(capacity - np.arange(most + 1), 0, most + 1)
    tails = np.pad(callable_tails, ((0, 0), (0, 1)))[:, missing]
    return np.asarray(binomial_table(most, holders.standard_rate) @ tails.T)


def _worth_keeping(
    problem: OverbookingProblem, full: Floats, rate: float, price: float
) -> Integers:
    """Returns by standard bookings how many callable ones are worth more kept than called."""
    keeping = problem.paying(rate) * problem.fare - rate * problem.denied_boarding_cost * full
    return np.asarray((keeping >= problem.fare - price * (1 + 1e-12)).sum(axis=1))


def callables_kept(
    problem: OverbookingProblem, holders: Holders, price: float, most: int
) -> Integers:
    """Returns how many callables to keep, with calls in advance, by standard bookings."""
    full = _chance_full(problem.capacity, holders, most)
    return _worth_keeping(problem, full, holders.callable_rate, price)


def in_advance(
    problem: OverbookingProblem, holders: Holders, price: float, most: int, plan: Holders
) -> Events:
    """Returns the events when bookings are called before it is known who shows.

    The seller judges that by the holders of the `plan`, which may not be the true ones.
    """
    full = _chance_full(problem.capacity, holders, most)
    believed = full if plan == holders else _chance_full(problem.capacity, plan, most)
    worth_keeping = _worth_keeping(problem, believed, plan.callable_rate, price)
    denied_by_kept = holders.callable_rate * (full.cumsum(axis=1) - full)
    bookings, held = np.ogrid[: most + 1, : most + 1]
    standard = np.maximum(bookings - held, 0)
    kept = np.minimum(held, worth_keeping[standard])
    denied = _overflow(problem.capacity, holders.standard_rate, most)[standard]
    denied += denied_by_kept[standard, kept]
    chances = binomial_table(most, holders.participation)
    calls = (chances * (held - kept)).sum(axis=1)
    paid = problem.paying(problem.usual_rate) * np.arange(most + 1)
    paid += (1 - problem.paying(holders.callable_rate)) * calls
    return Events(paid, calls, (chances * denied).sum(axis=1))
