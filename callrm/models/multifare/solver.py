"""The best booking limit, recall price and protection levels for many fare classes.

The first class sells up to its limit, and each buyer grants the call with probability g(p).
Each later class is then controlled knowing the seats left and the callables held; every seat
sold beyond capacity needs a call. With two classes this is the callable model.
"""

from dataclasses import dataclass, field, replace
from functools import cache

import numpy as np

from callrm.models.multifare.emsr import Emsr
from callrm.models.multifare.ladder import Ladder, Plan
from callrm.models.multifare.problem import MultifareProblem
from callrm.models.multifare.protection import (
    Protection,
    every_crossing,
    first_crossing,
    usual_levels,
)
from callrm.models.protocol import Result, percent_gain
from callrm.probability import Floats
from callrm.probability.binomial import binomial_table
from callrm.probability.search import Grid, choose_policy, finer


@dataclass(frozen=True)
class MultifareResult(Result):
    booking_limit: int
    """The booking limit of the first class."""
    recall_price: float | None
    participation: float
    expected_revenue: float
    base_revenue: float
    gain: float
    gain_pct: float | None
    heuristic_loss: float | None
    """How much more the exact program would earn, under an EMSR method."""
    base_booking_limit: int
    protection: dict[str, int]
    """The seats kept from each class, at the likeliest number of callables held."""
    base_protection: dict[str, int]
    protection_by_callables: dict[str, Protection] = field(repr=False, compare=False)
    """The protection from each class after the first, by the callables held."""
    limit: dict[str, int] = field(default_factory=dict)
    """The nested limits: a class is open until so many tickets are sold in all."""


class ClassPlanner:
    """Plans by the problem's method. A price of None means no callables."""

    def __init__(self, problem: MultifareProblem) -> None:
        self._problem, self._first = problem, problem.in_order[0]
        fares = [each.fare for each in problem.in_order]
        self.ladder = Ladder(problem.capacity, fares, [each.counts() for each in problem.in_order])
        self._emsr = (
            None if problem.method == "exact" else Emsr(self.ladder, problem.method == "emsr_b")
        )

    def share(self, price: float | None) -> float:
        return 0.0 if price is None else self._first.participation_at(self._first.fare).share(price)

    def grid(self) -> Grid:
        if not self._first.can_be_called:
            return []
        fares = self.ladder.fares
        grid = self._first.participation_at(fares[0]).grid(fares[0], max(fares), fares)
        # A heuristic's revenue jumps whenever one of its levels does.
        return finer(grid, 6) if self._emsr else grid

    def plan(
        self, price: float | None, obey_policy: bool = True, every_holding: bool = False
    ) -> Plan:
        """Returns the plan at a recall price, with any fixed levels if it must `obey_policy`."""
        share, cost = self.share(price), price or 0.0

        def protect(index: int, worth: Floats) -> Protection:
            fixed = self._problem.fixed_protection(self._problem.in_order[index].name)
            if obey_policy and fixed is not None:
                return Protection(np.full((1, len(worth)), fixed))
            if self._emsr:
                return self._emsr.protection(index, cost, len(worth))
            crossing = every_crossing if obey_policy and self._problem.policy else first_crossing
            return crossing(worth, self.ladder.fares[index])

        plan = self.ladder.plan(cost, share, protect, every_holding)
        return (
            replace(plan, best_limit=self._emsr.booking_limit(cost, share)) if self._emsr else plan
        )


def solve(problem: MultifareProblem) -> MultifareResult:
    """The method's policy, as far as `problem.policy` leaves it free, beside its plain one."""
    planner, names = ClassPlanner(problem), problem.names()
    plan = cache(planner.plan)
    limit, price = choose_policy(
        lambda limit, price: float(plan(price).revenue[limit]),
        lambda price: plan(price).best_limit,
        planner.grid(),
        problem.capacity if problem.method == "exact" else None,
        problem.fixed_limit(),
        problem.policy.get("recall_price"),
    )
    base = planner.plan(None, obey_policy=False) if problem.policy else plan(None)
    share = planner.share(price)
    chosen = planner.plan(price, every_holding=True) if share else plan(price)
    likeliest = int(holdings(problem, limit, share).argmax())

    def levels(of: Plan, limit: int, held: int) -> dict[str, int]:
        rules = (of.protection[index] for index in range(1, len(names)))
        later = map(int, usual_levels(rules, held, problem.capacity - limit + held))
        return dict(zip(names, (problem.capacity - limit, *later), strict=True))

    revenue, base_revenue = float(chosen.revenue[limit]), float(base.revenue[base.best_limit])
    protection = levels(chosen, limit, likeliest)
    limits = {name: problem.capacity + likeliest - level for name, level in protection.items()}
    exact = None if problem.method == "exact" else solve(problem.but(method="exact"))
    return MultifareResult(
        booking_limit=limit,
        recall_price=price,
        participation=share,
        expected_revenue=revenue,
        base_revenue=base_revenue,
        gain=revenue - base_revenue,
        gain_pct=percent_gain(revenue, base_revenue),
        heuristic_loss=None if exact is None else max(exact.expected_revenue - revenue, 0.0),
        base_booking_limit=base.best_limit,
        protection=protection,
        base_protection=levels(base, base.best_limit, 0),
        protection_by_callables={names[i]: chosen.protection[i] for i in range(1, len(names))},
        limit=limits | {names[0]: limit},
    )


def holdings(problem: MultifareProblem, limit: int, share: float) -> Floats:
    """Returns the distribution of the callables held once the first class has booked."""
    if not share:
        return np.ones(1)
    return problem.in_order[0].counts().capped(limit) @ binomial_table(limit, share)
