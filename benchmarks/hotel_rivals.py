"""The advised policy against simple rivals on unusual hotels, and the optimum of tiny ones."""

import math
import warnings
from typing import Any

import numpy as np

import callrm
from benchmarks.harness import problem, verdict
from benchmarks.hotels import random_week, unusual_hotel
from callrm.models.hotel import HotelResult, solve
from callrm.models.hotel.booking.policy import with_limit
from callrm.models.hotel.booking.simulation import simulate
from callrm.models.hotel.settings import Effort, Settings
from callrm.probability.moments import Mean

_HOTELS, _WEEKS = range(5000, 5060), range(6000, 6012)
"""Other seeds than those on which the policy was developed."""
_LIMITS = (1, 1.05, 1.1, 1.2, 1.35, 1.6, 2)


def rivals_lead(result: HotelResult, effort: Effort) -> Mean:
    """Returns the best fixed limit's lead over the advised policy, as a share of its revenue.

    The limit is chosen on some draws, and its lead is measured on others.
    """
    hotel, hurdles = result.workings.hotel, result.workings.hurdles
    samples, rivals = effort.samples(hotel.work), [with_limit(hurdles, each) for each in _LIMITS]
    plays = simulate(hotel, rivals, max(samples // 4, 2), 1)
    best = rivals[np.argmax(sum(np.array([e.revenue.sum() for e in played]) for played in plays))]
    lead = Mean()
    for own, rival in simulate(hotel, [result.advised, best], samples, 2):
        lead.add((rival.revenue - own.revenue) / max(abs(result.base_revenue), 1))
    return lead


def tiny_optimum(scenario: dict[str, Any]) -> float:
    """Returns the optimum of a `random_week`, by a dynamic program over each night's free rooms."""
    coarse, fine = (_value(scenario, steps) for steps in (2, 4))
    return 2 * fine - coarse


def _value(scenario: dict[str, Any], steps_a_request: int) -> float:
    rooms, segments = scenario["rooms"], scenario["segments"].values()
    nights, ahead = 6 + max(max(each["nights"]) for each in segments), 14
    value = np.zeros((rooms + 1,) * nights)
    for day in reversed(range(ahead + 7)):
        requests = [
            (arrival, length, each["demand"]["mean"] * share * made, each["rate"] * length)
            for each in segments
            for left, made in enumerate(np.diff([point[1] for point in each["lead"]], prepend=0))
            if 0 <= (arrival := day + left - ahead) < 7
            for length, share in each["nights"].items()
        ]
        steps = steps_a_request * math.ceil(sum(each[2] for each in requests))
        for _ in range(steps):
            later, value = value, value.copy()
            for arrival, length, mean, price in requests:
                fits, left = (
                    (slice(None),) * arrival + (own,) * length
                    for own in (slice(1, None), slice(None, -1))
                )
                value[fits] += mean / steps * np.maximum(price + later[left] - later[fits], 0)
    return float(value[(rooms,) * nights])


def _unusual() -> bool:
    rough = Settings(estimate=Effort(5e4, 4), hindsight=Effort(1e3, 2))
    results = [solve(problem(unusual_hotel(seed)), rough) for seed in _HOTELS]
    leads = [rivals_lead(result, Effort(3e5, 16)) for result in results]
    beaten = sum(lead.value > 3 * lead.error for lead in leads)
    figures = (
        f"{beaten} of {len(leads)} clearly beaten; a rival is advised for "
        f"{sum(each.method != 'hurdle_rates' for each in results)}; the policy leads the best "
        f"limit by {-np.median([each.value for each in leads]):.1%} at the median"
    )
    return verdict(not beaten, "Unusual hotels, against fixed overbooking limits", figures)


def _tiny() -> bool:
    precise = Settings(estimate=Effort(3e6, 2), hindsight=Effort(1e3, 2))
    scenarios = [random_week(seed, is_tiny=True)[0] for seed in _WEEKS]
    results = [solve(problem(each), precise) for each in scenarios]
    best = np.array(list(map(tiny_optimum, scenarios)))
    shares, errors = np.array([[e.base_revenue, e.revenue_error] for e in results]).T / best
    figures = (
        f"{shares.min():.2%} to {shares.max():.2%}, {shares.mean():.2%} on average (standard "
        f"errors up to {errors.max():.2%}), at least 99%"
    )
    return verdict(shares.min() >= 0.99, "A week of one to three rooms, of its optimum", figures)


def run() -> list[bool]:
    warnings.simplefilter("ignore", callrm.ScenarioWarning)
    return [_unusual(), _tiny()]
