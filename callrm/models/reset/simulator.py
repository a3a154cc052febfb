"""Steps Brownian paths for the demand rates, and plays the reset on their integrals."""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from callrm.models.protocol import SimulatedBatch, Simulator, Takings
from callrm.models.reset.problem import Rate, ResetProblem
from callrm.models.reset.solver import ResetResult
from callrm.probability import Floats

_STEPS = 8
_SLACK = 1e-9
"""A tolerance that keeps a certain demand from crossing a level that it only reaches."""


class _Demand(NamedTuple):
    before: Floats
    after: Floats
    classical: Floats
    """The demand of the whole horizon on one path, as the baseline sees it."""


def _walk(start: Floats, duration: float, rng: Generator) -> tuple[Floats, Floats]:
    """Returns where Brownian paths end after `duration`, and the area under them."""
    step, position, area = duration / _STEPS, start, np.zeros_like(start)
    for _ in range(_STEPS):
        moved = position + math.sqrt(step) * rng.standard_normal(len(start))
        # Between its two ends the path is a Brownian bridge, whose area makes any step exact.
        bridge = math.sqrt(step**3 / 12) * rng.standard_normal(len(start))
        area += step * (position + moved) / 2 + bridge
        position = moved
    return position, area


def _demand(
    problem: ResetProblem, early: Rate, late: Rate | None, rng: Generator, size: int
) -> _Demand:
    """Samples one fare's demand before and after the reset."""
    late, time, rest = late or early, problem.reset.time, problem.horizon - problem.reset.time
    position, area = _walk(np.zeros(size), time, rng)
    before = early.drift * time * time / 2 + early.volatility * area
    after = late.drift * (time + rest / 2) * rest + late.volatility * _walk(position, rest, rng)[1]
    if problem.periods == "correlated":
        return _Demand(before, after, before + after)
    # The later period takes the same steps, but from where another path ended.
    shift = late.volatility * rest * (_walk(np.zeros(size), time, rng)[0] - position)
    return _Demand(np.maximum(before, 0), np.maximum(after + shift, 0), before + after)


def simulator(problem: ResetProblem, result: ResetResult) -> Simulator:
    low, high, reset = problem.low, problem.high, result.rule
    capacity, limit, share = problem.capacity, result.booking_limit, problem.grant_share

    def recall_costs(booked: Floats, cancelled: Floats, rng: Generator) -> Floats:
        if problem.recall == "compensated":
            return ((problem.compensation or 0.0) - low.fare) * cancelled
        if problem.periods == "correlated":
            granting = rng.binomial((booked + _SLACK).astype(int), share).astype(float)
        else:
            granting = np.maximum(
                rng.normal(share * booked, np.sqrt(share * (1 - share) * booked)), 0
            )
        return np.asarray(
            ((problem.recall_price or 0.0) - low.fare) * np.minimum(granting, cancelled)
        )

    def play(rng: Generator, size: int) -> SimulatedBatch:
        late = _demand(problem, high.rate, high.late_rate, rng, size)
        ample = np.full(size, float(capacity))
        cheap = _Demand(ample, ample, ample)
        if low.rate:
            cheap = _demand(problem, low.rate, low.late_rate, rng, size)
        is_down = late.before > reset.trigger * (capacity - limit) + _SLACK
        keep = np.where(is_down, reset.down * limit, limit)
        cap = np.where(is_down, reset.down * limit, reset.up * limit)
        sold = np.clip(np.minimum(cheap.before, keep) + cheap.after, 0, cap)
        asking = np.maximum(late.before + late.after, 0)
        served = np.minimum(asking, capacity - sold)
        booked = np.clip(cheap.before, 0, limit)
        cancelled = np.maximum(booked - keep, 0)
        revenue = low.fare * sold + high.fare * served
        if problem.recall != "free":
            revenue -= recall_costs(booked, cancelled, rng)
        base_sold = np.clip(cheap.classical, 0, result.base_booking_limit)
        base_served = np.clip(late.classical, 0, capacity - base_sold)
        takings = Takings(
            result.expected_revenue, revenue, low.fare * base_sold + high.fare * base_served
        )
        return SimulatedBatch({"": takings}, {"calls": cancelled, "spill": asking - served})

    return play
