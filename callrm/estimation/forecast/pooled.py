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

_Flight = TypeVar("_Flight")
_FREAKISH = 0.15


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


def pooled_demands(departures: Departures) -> tuple[list[DemandFit], list[Notice]]:
    """Those of the low and the high fare, and cautions about them."""
    if (count := len(departures)) < FEWEST_DEPARTURES:
        raise TooLittleDataError(
            f"too few departures ({count}); at least {FEWEST_DEPARTURES} are needed"
        )
    fits, cautions = [], list[Notice]()
    for side, sales in departures.sides.items():
        try:
            fits.append(fit := fit_demand(sales.bookings, sales.closed))
        except TooLittleDataError as error:
            raise TooLittleDataError(f"the {side} fare {error}") from None
        if fit.censored_share > 0.8 or fit.mean_error > 0.25 * fit.mean:
            why = "that did not sell out" if fit.censored_share else "for how much it varies"
            cautions.append(
                f"estimated {side}-fare demand is uncertain, as there are few departures {why}"
            )
    return fits, cautions


def _swayed(side: tuple[str, Sales], fit: DemandFit) -> str | None:
    """A few freak departures widen the fitted spread, and under censoring that raises the mean."""
    name, (bookings, closed, _) = side
    is_odd = ~closed & (bookings < np.median(bookings) / 4)
    if not (closed.any() and 0 < is_odd.mean() <= _FREAKISH):
        return None
    with suppress(TooLittleDataError):
        other = fit_demand(bookings[~is_odd], closed[~is_odd])
        if fit.mean > 1.03 * other.mean:
            return (
                f"{is_odd.sum():,} of {len(bookings):,} departures have under a quarter of the "
                f"usual {name}-fare bookings, and raise its estimated mean demand from "
                f"{other.mean:.1f} to {fit.mean:.1f}; remove them if they were disrupted"
            )
    return None


def usual_fares(departures: Departures) -> tuple[float, float]:
    medians = []
    for side, sales in departures.sides.items():
        if not (known := sales.fares[~np.isnan(sales.fares)].tolist()):
            raise TooLittleDataError(f"no departure shows a {side} fare above 0")
        medians.append(median_low(known))
    low, high = medians
    if high <= low:
        raise TooLittleDataError(
            f"the usual high fare ({high:g}) must be above the usual low fare ({low:g}); "
            "are the two the wrong way round?"
        )
    return low, high


def _fit_flight(history: History, name: str | None, departures: Departures) -> FlightFit:
    (low, high), cautions = pooled_demands(departures)
    cautions += filter(None, map(_swayed, departures.sides.items(), (low, high)))
    capacity = median_low(departures.capacity.tolist())
    fares = low_fare, _ = usual_fares(departures)
    if (departures.capacity != capacity).any():
        cautions.append(
            f"capacity differs between departures; the scenario has the median, {capacity}, and "
            "each departure was judged full by its own"
        )
    if any(np.nanmin(sales.fares) < np.nanmax(sales.fares) for sales in departures.sides.values()):
        cautions.append(RoutineNote("fares differ, so the scenario has their medians"))
    if offers := past_offers(departures):
        participation = fit_participation(
            offers.low.bookings, offers.callables, offers.recall_prices, low_fare, 2
        )
    else:
        willingness = fit_willingness(departures, low_fare, history.described.keys.participation)
        participation = willingness.at(*fares)
        cautions += willingness.cautions
    return FlightFit(
        name, len(departures), capacity, *fares, low, high, participation, len(offers), cautions
    )
