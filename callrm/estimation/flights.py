"""From a history to each flight's estimates, with whatever the user should know about them."""

import unicodedata
from statistics import median_low
from typing import NamedTuple

from callrm.errors import Fault, InputError
from callrm.estimation.demand import FEWEST_DEPARTURES, DemandFit, TooLittleDataError, fit_demand
from callrm.estimation.history import Departure, History
from callrm.estimation.participation import ASSUMED_SHARE, Points, fit_participation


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
    cautions: list[str]


class Fitted(NamedTuple):
    flights: list[FlightFit]
    left_out: list[Fault]
    cautions: list[str]
    """About the history as a whole."""


def fit_history(history: History) -> Fitted:
    groups: dict[str, list[Departure]] = {}
    for departure in history.departures:
        # Names that look the same, but for the kind of space or accent, are one flight.
        looks = " ".join(unicodedata.normalize("NFC", departure.flight or "").split())
        groups.setdefault(looks, []).append(departure)
    flights, left_out = [], []
    for departures in groups.values():
        name = departures[0].flight
        try:
            flights.append(_fit_flight(name, departures))
        except TooLittleDataError as error:
            key = "" if name is None else f"flight {name}"
            left_out.append(Fault(history.name, key, f"cannot be estimated: {error}"))
    if not flights:
        raise InputError(*left_out)
    return Fitted(flights, left_out, history.cautions)


def _fit_flight(name: str | None, departures: list[Departure]) -> FlightFit:
    if len(departures) < FEWEST_DEPARTURES:
        count = len(departures)
        raise TooLittleDataError(
            f"too few departures ({count}); at least {FEWEST_DEPARTURES} are needed"
        )
    fits, cautions = [], []
    for side in ("low", "high"):
        columns = (
            [getattr(d, f"{side}_{part}") for d in departures] for part in ("bookings", "closed")
        )
        try:
            fits.append(fit := fit_demand(*columns))
        except TooLittleDataError as error:
            raise TooLittleDataError(f"the {side} fare {error}") from None
        if fit.censored_share > 0.8 or fit.mean_error > 0.25 * fit.mean:
            cautions.append(
                f"{side}-fare demand rests on few open departures; mind its standard error"
            )
    capacity = median_low(each.capacity for each in departures)
    low_fare = median_low(each.low_fare for each in departures)
    high_fare = median_low(each.high_fare for each in departures)
    if any(each.capacity != capacity for each in departures):
        cautions.append(
            f"capacity differs between departures; the scenario has the median, {capacity}, and "
            "each departure was judged full by its own"
        )
    if any((each.low_fare, each.high_fare) != (low_fare, high_fare) for each in departures):
        cautions.append(
            f"fares differ between departures; the scenario has the medians, {low_fare:g} and "
            f"{high_fare:g}, and demand is pooled as if the fares had not moved it"
        )
    if offers := [each for each in departures if each.recall_price and each.low_bookings]:
        participation = fit_participation(offers, low_fare)
    else:
        participation = [(low_fare, 0.0), (high_fare, ASSUMED_SHARE)]
        cautions.append(
            "participation is an assumption, as no callables were offered: it rises evenly from "
            f"nobody at the low fare to {ASSUMED_SHARE:.0%} at the high fare; put in your own"
        )
    low, high = fits
    return FlightFit(
        name,
        len(departures),
        capacity,
        low_fare,
        high_fare,
        low,
        high,
        participation,
        len(offers),
        cautions,
    )
