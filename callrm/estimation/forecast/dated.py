"""A scenario for each date of a flight, from its earlier departures alone."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from callrm.errors import Notice, RoutineNote, listed
from callrm.estimation.forecast.calendar import HistoryCalendar, read_calendars
from callrm.estimation.forecast.curves import forecast_demand, forecast_fares
from callrm.estimation.forecast.demand import DemandFit, TooLittleDataError
from callrm.estimation.forecast.effects import NEARLY_A_YEAR, Effects
from callrm.estimation.forecast.participation import Points, fit_willingness
from callrm.estimation.forecast.pooled import Fitted, each_flight, pooled_demands, usual_fares
from callrm.estimation.forecast.slumps import find_slumps
from callrm.estimation.forecast.timetable import openings, timetable
from callrm.estimation.history.closures import spans_text
from callrm.estimation.history.departures import Departures, Sales, iso
from callrm.estimation.history.understood import History
from callrm.probability import Floats, Integers
from callrm.probability.counts import Counts, overdispersed
from callrm.words import Words

FEWEST_DATED = 10
BASE = {
    "model": "callable",
    **{side: {"demand": {"distribution": "negative_binomial"}} for side in ("low", "high")},
}
"""The scenario that the cases complete."""
_MEMORY = 1100
"""The days of history used. Older departures say little of today, and slow the fit."""
_WELL_OVER_A_YEAR = 380
_SLUMP_GAP = 31
"""In days. Dates of a slump that are no further apart are named as one span."""
_FARE_MARGIN = 1.1
_DEMAND_MARGINS = 1.25, 3.0
"""The multiples of the most bookings at which a mean gets a warning, and is capped."""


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
    past: Departures
    """The departures that the forecast rests on."""
    pooled: list[DemandFit]
    """The demand for all dates at the low and the high fare. `effects` has the same order."""
    effects: list[list[str]]
    offers: int
    cautions: list[Notice]


def forecast_flight(
    name: str,
    departures: Departures,
    dates: Integers,
    capacities: Integers,
    stated: Sequence[tuple[float, float]] | None,
    calendar: HistoryCalendar,
    words: Words,
) -> FlightForecast:
    """Returns a flight's forecast for the `dates`, from `departures` that all lie before them."""
    if len(departures) < FEWEST_DATED:
        raise TooLittleDataError(
            f"the history is too short, with {len(departures)} {words.departure}s before "
            f"{iso(dates[0])}; a forecast needs at least {FEWEST_DATED}"
        )
    days = departures.days
    past = departures[days >= min(days[-FEWEST_DATED], days[-1] + 1 - _MEMORY)]
    is_trimmed, starts = len(past) < len(departures), openings(past.days, dates)
    past, slumps = _without_past_slumps(past)
    pooled, cautions = pooled_demands(past, words)
    willingness = fit_willingness(past, usual_fares(past, words)[0], stated)
    cautions += slumps
    if is_trimmed:
        cautions.append(RoutineNote("a forecast uses only the last three years"))
    if past.days[-1] - past.days[0] < NEARLY_A_YEAR:
        cautions.append("a forecast from less than a year of history has no seasonal pattern")
    sides, effects = [], []
    cautions += _about_new_events(calendar, past.days, dates)
    for (side, sales), fit in zip(past.sides.items(), pooled, strict=True):
        priced = past.days[~np.isnan(sales.fares)]
        of_demand, of_fares = (Effects(days, calendar, starts) for days in (past.days, priced))
        means, betas, kept = forecast_demand(past.days, sales, fit.mean, dates, of_demand)
        fares = forecast_fares(past.days, sales, dates, of_fares)
        fares, means, remarks = _near_the_evidence(side, sales, fares, means, words)
        columns = fares, means, betas
        cautions += remarks
        sides.append([FareForecast(*map(_rounded, each)) for each in zip(*columns, strict=True)])
        effects.append(kept)
    if any(high.fare <= low.fare for low, high in zip(*sides, strict=True)):
        cautions.append(
            f"on some dates the high {words.fare} is forecast at no more than the low one; on "
            "those dates both are set to their average, and callables can gain nothing"
        )
    cases = []
    for day, capacity, *both in zip(dates, capacities.tolist(), *sides, strict=True):
        low, high = _in_order(*both)
        cases.append(Case(iso(day), capacity, low, high, willingness.at(low.fare, high.fare)))
    cautions += willingness.cautions(words)
    return FlightForecast(name, cases, past, pooled, effects, willingness.offers, cautions)


def _without_past_slumps(past: Departures) -> tuple[Departures, list[str]]:
    """Leaves out the slumps that are over, with a note. The level follows one that is not."""
    places, sold = past.days - past.days[0], past.low.bookings + past.high.bookings
    is_slump = find_slumps(1.0 * np.bincount(places, sold), 1.0 * np.bincount(places))[places]
    is_over = is_slump & np.logical_or.accumulate(~is_slump[::-1])[::-1]
    usual = past[~is_over]
    if not is_over.any() or len(usual) < FEWEST_DATED or np.ptp(usual.days) < NEARLY_A_YEAR:
        return past, []
    dates = spans_text(past.days[is_over], step=_SLUMP_GAP)
    return usual, [f"{dates} are not used, as sales fell to under half of another year's then"]


def _near_the_evidence(
    side: str, sales: Sales, fares: Floats, means: Floats, words: Words
) -> tuple[Floats, Floats, list[str]]:
    """The fares and the mean demands, held near the history's range, with cautions about that."""
    cautions, most = list[str](), max(int(sales.bookings.max()), 1)
    lowest, highest = np.nanmin(sales.fares), np.nanmax(sales.fares)
    held = fares.clip(lowest / _FARE_MARGIN, highest * _FARE_MARGIN)
    if (held != fares).any():
        cautions.append(
            f"on some dates the forecast {side} {words.fare} is outside the range of past "
            f"{words.fare}s, so it is held within {_FARE_MARGIN - 1:.0%} of that range; check "
            "those dates"
        )
    notable, limit = (most * margin for margin in _DEMAND_MARGINS)
    if means.max() > notable:
        why = (
            f"is inferred from sold-out {words.departure}s"
            if sales.closed.any()
            else "is very uncertain"
        )
        cautions.append(
            f"on some dates {side}-{words.fare} demand is forecast well above the most that was "
            f"ever booked; that figure {why}"
        )
    elif means.min() < sales.bookings.min() / 2:
        cautions.append(
            f"on some dates {side}-{words.fare} demand is forecast far below any that was seen"
        )
    return held, means.clip(max=limit), cautions


def _about_new_events(calendar: HistoryCalendar, days: Integers, dates: Integers) -> list[str]:
    """Returns a warning if some event on the `dates` never fell on the past `days`."""
    new = calendar.new_events(days, dates)
    text = (
        f"the history has no earlier {listed(new)}, so it gets only the effect that all events "
        "share; give a recurring event the same name each time"
    )
    return [text] if new else []


def _rounded(value: float) -> float:
    """Returns a value rounded to cents, or to four digits if that is finer."""
    return round(float(value), max(2, 3 - math.floor(math.log10(max(value, 1e-9)))))


def _in_order(low: FareForecast, high: FareForecast) -> tuple[FareForecast, FareForecast]:
    """Returns the two forecasts, with fares that are out of order set to about their average."""
    if high.fare > low.fare:
        return low, high
    share = high.mean / max(low.mean + high.mean, 1e-9)
    fare = _rounded(low.fare + share * (high.fare - low.fare))
    return low._replace(fare=fare), high._replace(fare=float(f"{fare * 1.0001:.9g}"))


def forecast_history(history: History, first: int, last: int) -> Fitted[FlightForecast]:
    """Returns each flight's forecast for the days from `first` to `last` on which it operates."""
    words = history.words
    end, calendars = min(history.last_day, first - 1), read_calendars(history, last)

    def forecast(name: str | None, departures: Departures) -> FlightForecast:
        past, calendar = departures[departures.days < first], calendars[name]
        dates, capacities, cautions = timetable(past, end, np.arange(first, last + 1), calendar)
        if len(past) < len(departures):
            cautions.append(
                f"{words.departure}s from {iso(first)} on are not used to forecast those dates"
            )
        if past and dates[-1] - past.days[-1] > _WELL_OVER_A_YEAR:
            cautions.append("some dates are more than a year past the history, and very uncertain")
        stated = history.described.keys.participation
        flight = forecast_flight(
            history.label(name), past, dates, capacities, stated, calendar, words
        )
        return flight._replace(cautions=[*cautions, *flight.cautions])

    return each_flight(history, forecast)
