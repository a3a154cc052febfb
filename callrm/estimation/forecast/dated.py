"""A scenario for each date of a flight, from its earlier departures alone."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from callrm.errors import listed
from callrm.estimation.forecast.curves import forecast_demand, forecast_fares
from callrm.estimation.forecast.demand import DemandFit, TooLittleDataError
from callrm.estimation.forecast.effects import NEARLY_A_YEAR
from callrm.estimation.forecast.participation import Points, fit_willingness
from callrm.estimation.forecast.pooled import Fitted, each_flight, pooled_demands, usual_fares
from callrm.estimation.history.departures import Departures, History, iso
from callrm.probability import Integers
from callrm.probability.counts import Counts, overdispersed

FEWEST_DATED = 10
BASE = {
    "model": "callable",
    **{side: {"demand": {"distribution": "negative_binomial"}} for side in ("low", "high")},
}
"""The scenario that the cases complete."""
_MEMORY = 1100
"""In days. Older departures say little of today's level, and would slow the fit."""
_LATELY = 56
_WEEKDAYS = ("Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday")


class FareForecast(NamedTuple):
    fare: float
    mean: float
    beta: float

    @property
    def demand(self) -> Counts:
        return overdispersed(self.mean, self.beta)


class Case(NamedTuple):
    date: str
    capacity: int
    low: FareForecast
    high: FareForecast
    participation: Points

    def overrides(self) -> dict[str, Any]:
        keys: dict[str, Any] = {"capacity": self.capacity}
        for side, (fare, mean, beta) in (("low", self.low), ("high", self.high)):
            keys |= {f"{side}.fare": fare, f"{side}.demand.mean": mean, f"{side}.demand.beta": beta}
        return keys | {"low.participation": [list(point) for point in self.participation]}


class FlightForecast(NamedTuple):
    name: str
    cases: list[Case]
    departures: int
    pooled: list[DemandFit]
    """Of the low and the high fare, like the `effects` that were kept."""
    effects: list[list[str]]
    offers: int
    cautions: list[str]


def forecast_flight(
    name: str,
    departures: Departures,
    dates: Integers,
    capacities: Integers,
    stated: Sequence[tuple[float, float]] | None,
) -> FlightForecast:
    """All the `departures` lie before the first of the `dates`."""
    if len(departures) < FEWEST_DATED:
        raise TooLittleDataError(
            f"the history is too short, with {len(departures)} departures before "
            f"{iso(dates[0])}; a forecast needs at least {FEWEST_DATED}"
        )
    past = departures[departures.days >= min(departures.days[-FEWEST_DATED], dates[0] - _MEMORY)]
    pooled, cautions = pooled_demands(past)
    willingness = fit_willingness(past, usual_fares(past)[0], stated)
    if len(past) < len(departures):
        cautions.append("departures more than three years before a forecast are not used for it")
    if past.days[-1] - past.days[0] < NEARLY_A_YEAR:
        cautions.append("the season is left out of forecasts that rest on less than a year")
    sides, effects = [], []
    for sales, fit in zip(past.sides.values(), pooled, strict=True):
        means, betas, kept = forecast_demand(past.days, sales, fit.mean, dates)
        columns = forecast_fares(past.days, sales, dates), means, betas
        sides.append([FareForecast(*map(_rounded, each)) for each in zip(*columns, strict=True)])
        effects.append(kept)
    if any(high.fare <= low.fare for low, high in zip(*sides, strict=True)):
        cautions.append(
            "on some dates the high fare is forecast at no more than the low one; there both get "
            "their average, and callables can gain nothing"
        )
    cases = []
    for day, capacity, *both in zip(dates, capacities.tolist(), *sides, strict=True):
        low, high = _in_order(*both)
        cases.append(Case(iso(day), capacity, low, high, willingness.at(low.fare, high.fare)))
    cautions += willingness.cautions
    return FlightForecast(name, cases, len(past), pooled, effects, willingness.offers, cautions)


def _rounded(value: float) -> float:
    """To cents, or to four digits if that is finer."""
    return round(float(value), max(2, 3 - math.floor(math.log10(max(value, 1e-9)))))


def _in_order(low: FareForecast, high: FareForecast) -> tuple[FareForecast, FareForecast]:
    """The model needs the high fare above the low one, if only by a hair."""
    if high.fare > low.fare:
        return low, high
    share = high.mean / max(low.mean + high.mean, 1e-9)
    fare = _rounded(low.fare + share * (high.fare - low.fare))
    return low._replace(fare=fare), high._replace(fare=float(f"{fare * 1.0001:.9g}"))


def forecast_history(history: History, first: int, last: int) -> Fitted[FlightForecast]:
    """Each flight on the days from `first` to `last` on which it would operate."""
    end = min(history.last_day, first - 1)

    def forecast(name: str | None, departures: Departures) -> FlightForecast:
        past, dates, cautions = departures[departures.days < first], np.arange(first, last + 1), []
        if len(past) < len(departures):
            cautions.append(f"departures from {iso(first)} on are not used to forecast those dates")
        seats = _timetable(past, end)
        if seats and len(seats) < 7:
            weekdays = [_WEEKDAYS[day % 7] for day in range(1, 8) if day % 7 in seats]
            cautions.append(f"it is taken to operate as lately, only on {listed(weekdays, 7)}")
            if not (dates := dates[np.isin(dates % 7, list(seats))]).size:
                raise TooLittleDataError(f"none of the dates is a {' or a '.join(weekdays)}")
        if past and last - past.days[-1] > 366:
            cautions.append("some dates are more than a year past the history; no trend is assumed")
        capacities = np.array([seats.get(weekday, 0) for weekday in (dates % 7).tolist()])
        stated = history.described.keys.participation
        flight = forecast_flight(history.label(name), past, dates, capacities, stated)
        return flight._replace(cautions=cautions + flight.cautions)

    return each_flight(history, forecast)


def _timetable(past: Departures, end: int) -> dict[int, int]:
    """The latest capacity on each weekday on which the flight has lately been operating."""
    lately = past[past.days > end - _LATELY]
    if past and not lately:
        raise TooLittleDataError(
            f"it has not operated since {iso(past.days[-1])}, so its timetable is not known"
        )
    counts = np.bincount(lately.days % 7, minlength=7)
    seats = zip((lately.days % 7).tolist(), lately.capacity.tolist(), strict=True)
    return {weekday: count for weekday, count in seats if 2 * counts[weekday] >= counts.max()}
