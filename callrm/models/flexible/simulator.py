"""Plays both periods, seats the flexible passengers, and counts those left without a seat."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from callrm.models.flexible.admission import Admission
from callrm.models.flexible.choice import split_buyers
from callrm.models.flexible.dynamic import Dynamic
from callrm.models.flexible.market import early_sales, last_part, late_sales
from callrm.models.flexible.problem import FlexibleProblem
from callrm.models.flexible.solver import FlexibleResult, chosen_admission, make_control
from callrm.models.flexible.static import Static
from callrm.models.protocol import SimulatedBatch, Simulator, Takings
from callrm.probability import Integers


class _Requests(NamedTuple):
    """First-period requests with and without the flexible product, at [product, departure]."""

    offered: Integers
    base: Integers


def simulator(problem: FlexibleProblem, result: FlexibleResult) -> Simulator:
    control, late = make_control(problem), late_sales(problem)
    capacities = np.array(problem.capacities)[:, None]
    high_fares = np.array([sale.fare for sale in late])
    is_booked = problem.booked is not None
    if not is_booked:
        low_fares = np.array([sale.fare for sale in early_sales(problem, result.flexible_fare)])
        early_requests = _early_requests(problem, result.flexible_fare)
    admission = chosen_admission(problem, result)

    def play(rng: Generator, size: int) -> SimulatedBatch:
        if is_booked:
            held = np.tile(np.array(problem.bookings())[:, None], size)
        else:
            requests = early_requests(rng, size)
            if admission:
                sold, held = _admitted(admission, requests.offered, rng)
            else:
                sold = held = np.minimum(requests.offered, _column(result.limit))
        left, flexible = capacities - held[:2], held[2]
        if isinstance(control, Dynamic):
            asking, high = _request_by_request(problem, control, left, flexible, rng)
        else:
            asking = np.array([sale.demand.draw(rng, size) for sale in late])
            limits = (
                _column(result.high_limit)
                if is_booked
                else control.limits(left[0], left[1], flexible)
            )
            high = np.minimum(asking, limits)
        on_first = np.minimum(flexible, left[0] - high[0])
        on_second = np.minimum(flexible - on_first, left[1] - high[1])
        denied = flexible - on_first - on_second
        revenue = high_fares @ high - (problem.denied_boarding_cost or 0.0) * denied
        base_revenue = None
        if not is_booked:
            revenue += low_fares @ sold
            base_sold = np.minimum(requests.base, _column(result.base_limit))
            base_high = np.minimum(asking, capacities - base_sold)
            base_revenue = low_fares[:2] @ base_sold + high_fares @ base_high
        takings = Takings(result.expected_revenue, revenue, base_revenue)
        return SimulatedBatch({"": takings}, {"denied": denied})

    return play


def _column(limits: dict[str, int]) -> Integers:
    return np.array(list(limits.values()))[:, None]


def _early_requests(
    problem: FlexibleProblem, fare: float | None
) -> Callable[[Generator, int], _Requests]:
    """Returns a function that samples the first period's requests at a flexible fare."""
    sales = early_sales(problem, fare)
    split = split_buyers(problem, problem.choice, fare) if problem.choice else None

    def draw(rng: Generator, size: int) -> _Requests:
        if split is None:
            requests = np.array([sale.demand.draw(rng, size) for sale in sales])
            return _Requests(requests, requests[:2])
        # The same customers meet both offers: those who switch buy their own flight in the base.
        loyal = np.array([rng.poisson(mean, size) for mean in split.loyal])
        switching = np.array([rng.poisson(mean, size) for mean in split.switching])
        flexible = rng.poisson(split.induced, size) + switching.sum(axis=0)
        return _Requests(np.vstack((loyal, flexible)), loyal + switching)

    return draw


def _admitted(rule: Admission, requests: Integers, rng: Generator) -> tuple[Integers, Integers]:
    """Plays the first period's requests at random times, and returns the sales and the state."""
    waiting, clock = requests.copy(), np.zeros(requests.shape[1])
    sold, held = np.zeros_like(requests), np.zeros_like(requests)
    while len(at := np.flatnonzero(waiting.any(axis=0))):
        ends = waiting[:, at].cumsum(axis=0)
        # The earliest of n uniform times is a Beta(1, n) share of the time that is left.
        clock[at] += (1 - clock[at]) * rng.beta(1, ends[-1])
        product = (rng.integers(ends[-1]) >= ends).sum(axis=0)
        waiting[product, at] -= 1
        stage = np.minimum(clock[at] * len(rule.opens), len(rule.opens) - 1).astype(int)
        bits = rule.opens[stage, np.ravel_multi_index(tuple(held[:, at]), rule.shape)]
        for bit, sale in enumerate(rule.sales):
            accepted = at[(product == sale.product) & (bits >> bit & 1 == 1)]
            sold[sale.product, accepted] += 1
            held[sale.axis, accepted] += 1
    return sold, held


def _request_by_request(
    problem: FlexibleProblem, control: Dynamic, left: Integers, flexible: Integers, rng: Generator
) -> tuple[Integers, Integers]:
    """Returns each flight's high-fare requests, and how many of them were accepted."""
    rates = [sale.demand.average() for sale in late_sales(problem)]
    total, steps, size = sum(rates), problem.intervals, len(flexible)
    asking, free = np.zeros_like(left), left.copy()
    clock = np.zeros(size)
    while total:
        # The clock counts intervals, or else runs from 0 to 1.
        clock += rng.geometric(total / steps, size) if steps else rng.exponential(1 / total, size)
        to_go = 1 - clock / (steps or 1)
        if not (arrives := to_go >= problem.notice).any():
            break
        wants_first = rng.random(size) * total < rates[0]
        wants = np.array([wants_first, ~wants_first]) & arrives
        asking += wants
        accepted = wants & (free > 0) & (free[0] + free[1] > flexible)
        accepted[control.cheaper] &= to_go <= control.opens_at(free[0], free[1], flexible)
        free -= accepted
    if problem.notice:
        # Once the flexible passengers have their flights, each flight sells its empty seats.
        rest = last_part(late_sales(problem), problem.notice)
        last = np.array([sale.demand.draw(rng, size) for sale in rest])
        empty = Static(problem.capacities, rest, None).limits(free[0], free[1], flexible)
        asking, free = asking + last, free - np.minimum(last, empty)
    return asking, left - free
