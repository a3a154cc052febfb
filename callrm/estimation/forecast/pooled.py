"""From a history to each flight's pooled estimates, with whatever the user should know of them."""

from collections.abc import Callable
from contextlib import suppress
from statistics import median_low
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from callrm.errors import Fault, InputError, Notice, RoutineNote
from callrm.estimation.forecast.demand import (
    FEWEST_DEPARTURES,
    DemandFit,
    TooLittleDataError,
    fit_demand,
)
from callrm.estimation.forecast.participation import (
    Points,
    fit_participation,
    fit_willingness,
    past_offers,
)
from callrm.estimation.history.departures import Departures, Sales
from callrm.estimation.history.understood import History
from callrm.words import Words

_Flight = TypeVar("_Flight")
_MOST_OUTLIERS = 0.15


class FlightFit(NamedTuple):
    name: str | None
    departures: int
    capacity: int
    low_fare: float
    high_fare: float
    low: DemandFit
    high: DemandFit
    participation: Points
    offers: int
    """The departures with a callable offer. Without any, the participation is assumed."""
    cautions: list[Notice]


class Fitted(NamedTuple, Generic[_Flight]):
    flights: list[_Flight]
    left_out: list[Fault]


def each_flight(
    history: History, fit: Callable[[str | None, Departures], _Flight]
) -> Fitted[_Flight]:
    """Flights with too little data are left out, unless that leaves none."""
    flights, left_out = [], []
    for name, departures in history.flights.items():
        try:
            flights.append(fit(name, departures))
        except TooLittleDataError as error:
            left_out.append(history.fault(name, f"cannot be estimated: {error}"))
    if not flights:
        raise InputError(*left_out)
    return Fitted(flights, left_out)


def fit_history(history: History) -> Fitted[FlightFit]:
    return each_flight(history, lambda name, departures: _fit_flight(history, name, departures))


def pooled_demands(departures: Departures, words: Words) -> tuple[list[DemandFit], list[Notice]]:
    """Returns the demand for all dates at the low and the high fare, and warnings about it."""
    if (count := len(departures)) < FEWEST_DEPARTURES:
        raise TooLittleDataError(
            f"too few {words.departure}s ({count}); at least {FEWEST_DEPARTURES} are needed"
        )
    fits, cautions = [], list[Notice]()
    for side, sales in departures.sides.items():
        try:
            fits.append(fit := fit_demand(sales.bookings, sales.closed))
        except TooLittleDataError as error:
            raise TooLittleDataError(f"the {side} {words.fare} {error}") from None
        if fit.censored_share > 0.8 or fit.mean_error > 0.25 * fit.mean:
            why = "that did not sell out" if fit.censored_share else "for how much it varies"
            cautions.append(
                f"estimated {side}-{words.fare} demand is uncertain, as there are few "
                f"{words.departure}s {why}"
            )
    return fits, cautions


def _outlier_warning(side: tuple[str, Sales], fit: DemandFit, words: Words) -> str | None:
    """Returns a warning if a few outliers widen the fitted spread, and so raise the mean."""
    name, (bookings, closed, _) = side
    is_odd = ~closed & (bookings < np.median(bookings) / 4)
    if not (closed.any() and 0 < is_odd.mean() <= _MOST_OUTLIERS):
        return None
    with suppress(TooLittleDataError):
        other = fit_demand(bookings[~is_odd], closed[~is_odd])
        if fit.mean > 1.03 * other.mean:
            return (
                f"{is_odd.sum():,} of {len(bookings):,} {words.departure}s have under a quarter of "
                f"the usual {name}-{words.fare} bookings, and raise its estimated mean demand from "
                f"{other.mean:.1f} to {fit.mean:.1f}; remove them if they were disrupted"
            )
    return None


def usual_fares(departures: Departures, words: Words) -> tuple[float, float]:
    """Returns the median low and high fare, or raises if they are missing or out of order."""
    medians = []
    for side, sales in departures.sides.items():
        if not (known := sales.fares[~np.isnan(sales.fares)].tolist()):
            raise TooLittleDataError(f"no {words.departure} shows a {side} {words.fare} above 0")
        medians.append(median_low(known))
    low, high = medians
    if high <= low:
        raise TooLittleDataError(
            f"the usual high {words.fare} ({high:g}) must be above the usual low {words.fare} "
            f"({low:g}); are the two the wrong way round?"
        )
    return low, high


def _fit_flight(history: History, name: str | None, departures: Departures) -> FlightFit:
    words = history.words
    (low, high), cautions = pooled_demands(departures, words)
    for side, fit in zip(departures.sides.items(), (low, high), strict=True):
        if warning := _outlier_warning(side, fit, words):
            cautions.append(warning)
    capacity = median_low(departures.capacity.tolist())
    fares = low_fare, _ = usual_fares(departures, words)
    if (departures.capacity != capacity).any():
        cautions.append(
            f"capacity differs between {words.departure}s; the scenario has the median, "
            f"{capacity}, and each {words.departure} was judged full by its own"
        )
    if any(np.nanmin(sales.fares) < np.nanmax(sales.fares) for sales in departures.sides.values()):
        cautions.append(RoutineNote(f"{words.fare}s differ, so the scenario has their medians"))
    if offers := past_offers(departures):
        participation = fit_participation(
            offers.low.bookings, offers.callables, offers.recall_prices, low_fare, 2
        )
    else:
        willingness = fit_willingness(departures, low_fare, history.described.keys.participation)
        participation = willingness.at(*fares)
        cautions += willingness.cautions(words)
    return FlightFit(
        name, len(departures), capacity, *fares, low, high, participation, len(offers), cautions
    )
