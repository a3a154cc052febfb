"""A dated forecast beside the history, in figures that the owner of both can judge."""

from typing import NamedTuple

import numpy as np

from callrm.estimation.forecast.dated import Case
from callrm.estimation.history.departures import Departures, calendar_units
from callrm.probability import Floats, Integers


class Fares(NamedTuple):
    average: float | None
    """The average fare, weighted by demand or by bookings."""
    lowest: float | None
    highest: float | None


class MonthReview(NamedTuple):
    """A month of a forecast, and the same dates in the latest year that the history has them."""

    month: str
    dates: int
    demand: float
    fare: float | None
    earlier_year: str | None
    earlier_bookings: int | None
    earlier_fare: float | None


def fare_range(fares: Floats, weights: Floats | Integers) -> Fares:
    """Returns the weighted average, the lowest and the highest of the fares that are known."""
    known = ~np.isnan(fares)
    if not weights[known].sum():
        return Fares(None, None, None)
    fares = fares[known]
    average = float(np.average(fares, weights=weights[known]))
    return Fares(average, float(fares.min()), float(fares.max()))


def forecast_range(cases: list[Case], *sides: str) -> Fares:
    fares, means, _ = np.array([getattr(case, side) for case in cases for side in sides]).T
    return fare_range(fares, means)


def history_range(departures: Departures, *sides: str) -> Fares:
    sales = [departures.sides[side] for side in sides]
    fares = np.concatenate([each.fares for each in sales])
    return fare_range(fares, np.concatenate([each.bookings for each in sales]))


def months(cases: list[Case], past: Departures) -> list[MonthReview]:
    """Returns each forecast month's demand and fare, beside those of an earlier year."""
    found, dates = [], np.array([case.date for case in cases], "M8[D]")
    days, own_months = calendar_units(past.days, "D"), dates.astype("M8[M]")
    for month in np.unique(own_months):
        own = [case for case, each in zip(cases, own_months, strict=True) if each == month]
        demand = sum(case.low.mean + case.high.mean for case in own)
        row = MonthReview(
            str(month), len(own), demand, forecast_range(own, "low", "high").average, *[None] * 3
        )
        for earlier in month - 12 * np.arange(1, 11).astype("m8[M]"):
            same = dates[own_months == month] - month + earlier
            seen = past[(days >= same[0]) & (days <= same[-1])]
            # Where the history starts or ends in mid-month, that month would look too small.
            if len(seen) >= len(own) / 2 and days[0] <= same[0] + 3 and days[-1] >= same[-1] - 3:
                sold = int(seen.low.bookings.sum() + seen.high.bookings.sum())
                row = MonthReview(
                    *row[:4], str(earlier)[:4], sold, history_range(seen, "low", "high").average
                )
                break
        found.append(row)
    return found
