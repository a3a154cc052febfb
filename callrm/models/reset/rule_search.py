"""The best reset rule, where some of its three numbers are `auto`.

Revenue has several peaks and wide plateaus. So each of a few limits gets its best rule, from a grid
and then by Nelder-Mead, and the search moves from the best limits to better ones nearby.
"""

import math
from functools import cache
from itertools import product

import numpy as np
from scipy import optimize

from callrm.models.reset.market import ResetMarket
from callrm.models.reset.problem import ResetProblem, Rule
from callrm.probability import Floats
from callrm.probability.search import improves

_STARTS = {
    "trigger": (0.02, 0.15, 0.3, 0.45, 0.6, 0.8, 0.98),
    "down": (0.3, 0.6, 0.85, 1.0),
    "up": (0.0, 0.2, 0.5, 0.9),
}
_FIRST_LIMITS = 11
_DIGITS = 4


def best_rule(problem: ResetProblem) -> tuple[int, Rule]:
    """Returns the initial limit and the rule that earn most, choosing each `auto`."""
    reset, seats = problem.reset, problem.capacity
    free = [name for name in Rule._fields if getattr(reset, name) == "auto"]
    market, given = ResetMarket(problem, reset.mildest), reset.mildest

    def rule_at(limit: int, point: Floats) -> Rule:
        """Returns the rule at a point of the unit cube, scaled to leave room for the limit."""
        shares = dict(zip(free, np.clip(point, 0, 1).tolist(), strict=True))
        room = (seats - given.up * limit) / (seats - limit) if limit < seats else 1.0
        trigger = shares["trigger"] * max(room, 0.0) if "trigger" in shares else given.trigger
        rise = (seats - limit) * (1 - trigger) / limit if limit else 0.0
        return reset.filled(
            Rule(trigger, shares.get("down", 1.0), 1 + shares.get("up", 0.0) * rise)
        )

    found: dict[int, Floats] = {}

    @cache
    def revenue(limit: int) -> float:
        def losses(*points: Floats) -> Floats:
            limits, rules = np.full(len(points), float(limit)), [rule_at(limit, p) for p in points]
            return -market.revenues(limits, rules=rules) / problem.high.fare

        def loss(point: Floats) -> float:
            return float(losses(point)[0])

        nearest = [found[each] for each in sorted(found, key=lambda other: abs(other - limit))[:2]]
        starts = [*map(np.array, product(*map(_STARTS.__getitem__, free))), *nearest]
        start = starts[losses(*starts).argmin()]
        # Where the grid's point lies at an edge, the first simplex must reach inward.
        simplex = np.vstack((start, start + np.diag(np.where(start > 0.5, -0.1, 0.1))))
        options = {"initial_simplex": simplex, "xatol": 1e-4, "fatol": 1e-6}
        climbed = optimize.minimize(loss, start, method="Nelder-Mead", options=options)  # type: ignore[call-overload]
        found[limit] = np.clip(climbed.x, 0, 1)
        return -float(climbed.fun)

    def climb(limit: int, stride: int) -> int:
        while stride:
            nearby = [each for each in (limit - stride, limit + stride) if 0 <= each <= most]
            other = max(nearby, key=revenue, default=limit)
            is_better = improves(revenue(other) - 1e-5, revenue(limit))
            limit, stride = (other, stride) if is_better else (limit, stride // 2)
        return limit

    most, limit = problem.highest_limit, problem.policy.booking_limit
    if limit is None:
        limits = np.unique(np.linspace(0, most, _FIRST_LIMITS).round().astype(int)).tolist()
        starts = sorted(limits, key=lambda each: -round(revenue(each), 4))[:2]
        stride = math.ceil(most / _FIRST_LIMITS / 2)
        limit = max(
            (climb(start, stride) for start in starts), key=lambda each: round(revenue(each), 4)
        )
    revenue(limit)
    # Rounded down, the rule still leaves room for the limit.
    rounded = (
        math.floor(each * 10**_DIGITS + 1e-9) / 10**_DIGITS for each in rule_at(limit, found[limit])
    )
    return limit, reset.filled(Rule(*rounded))
