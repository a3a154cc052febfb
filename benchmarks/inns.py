"""Synthetic hotels whose demand and rates move in time, and the logs that they would keep."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import pandas as pd

from callrm.probability import Floats, Integers

EXPORTED = date(2026, 5, 31)
DESCRIPTION = """\
model: hotel
history: inn.csv
columns: {date: Arrival, nights: Nights, fare: Rate, booked: Booked, cancelled_on: Cancelled}
walk_cost: 300
premium: 0.3
"""
_LONGEST_LEAD = 300

Factors = Callable[[Integers], Floats]
"""A factor for each day, which counts from the day of the export."""


def steady(days: Integers) -> Floats:
    return np.ones(len(days))


def growing(yearly: float) -> Factors:
    return lambda days: yearly ** (days / 365)


def stepping(first: int, last: int, factor: float) -> Factors:
    """This factor from the first day to the last, and 1 on the others."""
    return lambda days: np.where((first <= days) & (days <= last), factor, 1.0)


def wandering(spread: float, lasting: float, seed: int) -> Factors:
    """Its logarithm has this standard deviation, and forgets itself in `lasting` days."""
    kept, logs = np.exp(-1 / lasting), np.random.default_rng(seed).normal(0, spread, 4000)
    for day in range(1, len(logs)):
        logs[day] = kept * logs[day - 1] + np.sqrt(1 - kept**2) * logs[day]
    return lambda days: np.exp(logs[days + 3000] - spread**2 / 2)


@dataclass(frozen=True)
class Inn:
    """Each request is for one room. Dates count from the day of the export."""

    requests: float = 7.0
    """For an average arrival date."""
    rooms: int = 1000
    days: int = 1095
    """Of past arrivals."""
    season: float = 0.3
    by_arrival: Factors = steady
    by_booking: Factors = steady
    """Demand is multiplied by both, at the date of the arrival and at that of the booking."""
    rate: Factors = steady
    """By arrival date."""
    mean_lead: float = 30.0
    cancels: float = 0.25
    nights: Mapping[int, float] = field(default_factory=lambda: {1: 0.4, 2: 0.3, 3: 0.2, 5: 0.1})
    for_sale: Factors = steady
    """By night, the share of the rooms that can be sold."""

    def demand(self, days: Integers) -> Floats:
        """The mean requests for these arrival dates, apart from `by_booking`."""
        angles = 2 * np.pi * (days + EXPORTED.timetuple().tm_yday - 110) / 365.25
        return self.requests * (1 + self.season * np.sin(angles)) * self.by_arrival(days)

    def log(self, seed: int = 0) -> pd.DataFrame:
        """What the hotel has logged by the export, if it takes every request that fits."""
        rng, days = np.random.default_rng(seed), np.arange(-self.days, _LONGEST_LEAD)
        most = self.by_booking(np.arange(-self.days - _LONGEST_LEAD, 1)).max()
        arrival = np.repeat(days, rng.poisson(most * self.demand(days)))
        lead = rng.exponential(self.mean_lead, len(arrival)).astype(int).clip(max=_LONGEST_LEAD)
        is_made = (arrival <= lead) & (
            most * rng.random(len(lead)) < self.by_booking(arrival - lead)
        )
        order = rng.permutation(np.flatnonzero(is_made))
        order = order[np.argsort((arrival - lead)[order], kind="stable")]
        arrival, booked, count = arrival[order], (arrival - lead)[order], len(order)
        nights = rng.choice(list(self.nights), count, p=list(self.nights.values()))
        cancelled = np.where(
            rng.random(count) < self.cancels, rng.integers(booked, arrival + 1), np.inf
        )
        log = pd.DataFrame(
            {
                "Booked": dated(booked),
                "Arrival": dated(arrival),
                "Nights": nights,
                "Rate": (100 * self.rate(arrival) * rng.lognormal(-0.005, 0.1, count)).round(2),
                "Cancelled": dated(np.where(cancelled <= 0, cancelled, np.nan)),
            }
        )
        return log[self._fits(booked, arrival, nights, cancelled)].reset_index(drop=True)

    def _fits(
        self, booked: Integers, arrival: Integers, nights: Integers, cancelled: Floats
    ) -> list[bool]:
        days = np.arange(-self.days, _LONGEST_LEAD + max(self.nights))
        free = (self.rooms * self.for_sale(days)).round().tolist()
        fits, leaving, today = [], dict[float, list[range]](), int(booked[0])
        columns = (each.tolist() for each in (booked, arrival + self.days, nights, cancelled))
        for day, first, length, cancelled_on in zip(*columns, strict=True):
            for earlier in range(today, day):
                for night in (night for stay in leaving.pop(earlier, ()) for night in stay):
                    free[night] += 1
            today = day
            fits.append(min(free[first : first + length]) >= 1)
            if fits[-1]:
                leaving.setdefault(cancelled_on, []).append(range(first, first + length))
                for night in range(first, first + length):
                    free[night] -= 1
        return fits


def dated(days: Integers | Floats) -> pd.DatetimeIndex:
    return pd.Timestamp(EXPORTED) + pd.to_timedelta(days, "D")
