"""The occupancy and the risk of a walk on each night, by simulation."""

from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

import numpy as np
from scipy import special

from callrm.models.hotel.booking.estimates import NIGHTLY
from callrm.models.hotel.booking.policy import Policy
from callrm.models.hotel.booking.simulation import simulate
from callrm.models.hotel.inputs.horizon import around
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.planning.plans import Plan
from callrm.models.hotel.settings import Effort, Settings
from callrm.probability import Floats, Integers

NEAR_NIGHTS = 14
_ENOUGH_FOR_QUANTILES = 19
"""The extremes of fewer samples hold less than nine tenths of the outcomes."""


class Occupancy(NamedTuple):
    """Each is at [night, type], with a last column for the whole hotel."""

    mean: Floats
    low: Integers
    high: Integers
    """With `low`, it is a 90% interval."""
    error: Floats
    walk_risk: Floats
    walk_risk_error: Floats


def simulated_nights(hotel: Hotel, policy: Policy, plan: Plan, settings: Settings) -> Occupancy:
    """Returns the figures of all nights. The near ones get more samples than a year can afford."""
    problem, samples = hotel.problem, _samples(hotel, settings.nightly)
    whole = _figures(hotel, policy, samples)
    near = Hotel.of(around(problem, problem.today, problem.today + timedelta(NEAR_NIGHTS)))
    if (more := _samples(near, settings.near_nights)) > 2 * samples:
        days = min(NEAR_NIGHTS, near.days)
        for own, better in zip(whole, _figures(near, plan.policy(near), more, days), strict=True):
            own[:days] = better[:days]
    return whole


def _samples(hotel: Hotel, effort: Effort) -> int:
    return replace(effort, work=effort.work / len(hotel.pools)).samples(hotel.work)


def _figures(hotel: Hotel, policy: Policy, samples: int, days: int | None = None) -> Occupancy:
    rooms, walks = [], []
    for (played,) in simulate(hotel, [policy], samples, NIGHTLY, days=days):
        rooms.append(np.stack([played.by_night(each) for each in played.given.T], axis=-1))
        rows = np.flatnonzero(played.bookings["walked"])
        stays, walked = played.samples.stays[rows], np.zeros_like(rooms[-1])
        walked[played.samples.owners[rows], stays["arrival"], hotel.pools.listed[stays["pool"]]] = 1
        walks.append(walked)
    occupied = _with_total(np.concatenate(rooms) + hotel.in_house)
    risk = (_with_total(np.concatenate(walks)) > 0).mean(axis=0)
    mean, spread = occupied.mean(axis=0), occupied.std(axis=0, ddof=1)
    ends = np.quantile(occupied, (0.05, 0.95), axis=0, method="weibull")
    if samples < _ENOUGH_FOR_QUANTILES:
        margin = special.stdtrit(samples - 1, 0.95) * spread * np.sqrt(1 + 1 / samples)
        ends = np.clip([mean - margin, mean + margin], 0, _with_total(hotel.counts))
    # A walk that no sample had may still happen.
    variance = np.maximum(risk * (1 - risk), 1 / samples)
    low, high = ends.round().astype(int)
    return Occupancy(mean, low, high, spread / samples**0.5, risk, np.sqrt(variance / samples))


def _with_total(by_type: Floats | Integers) -> Floats:
    return np.concatenate([by_type, by_type.sum(axis=-1, keepdims=True)], axis=-1, dtype=float)
