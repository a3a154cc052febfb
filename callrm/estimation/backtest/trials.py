"""Month by month: forecast from earlier departures, and set each forecast beside what happened."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from callrm.errors import InputError, listed, warn
from callrm.estimation.forecast.calendar import HistoryCalendar, read_calendars
from callrm.estimation.forecast.dated import Case, FlightForecast, forecast_flight
from callrm.estimation.forecast.demand import Censored, TooLittleDataError
from callrm.estimation.history.departures import Departures, iso
from callrm.estimation.history.understood import History
from callrm.probability import Floats, Integers
from callrm.words import Words


class FareOutcome(NamedTuple):
    bookings: int
    closed: bool


class Trial(NamedTuple):
    """One departure: its forecast, and its bookings at each fare."""

    flight: str
    case: Case
    low: FareOutcome
    high: FareOutcome
    log_score: float
    pooled_log_score: float
    is_assumed: bool
    """Whether its participation was not observed."""


class Month(NamedTuple):
    flight: str
    past: Departures
    ahead: Departures
    capacities: Integers
    participation: Sequence[tuple[float, float]] | None
    calendar: HistoryCalendar
    words: Words


Mapper = Callable[[Callable[[Any], Any], list[Any]], Iterable[Any]]


def usual_start(history: History) -> int:
    """Returns the start of the last twelve months, or of the later half of a shorter history."""
    first, last = history.first_day, history.last_day
    day = max(last - 364, (first + last) // 2)
    month = date.fromordinal(day + 30).replace(day=1).toordinal()
    return month if day <= month < last else day


def run_trials(
    history: History, first: int, last: int, capacity: float | None, mapper: Mapper
) -> tuple[list[Trial], list[FlightForecast]]:
    """Returns a trial for each departure from `first` to `last`, and the monthly forecasts.

    `capacity` is a whole number of seats, or a `float` share of each departure's own.
    """
    words = history.words
    months = [
        month
        for name, calendar in read_calendars(history, history.last_day).items()
        for month in _months(history, name, calendar, first, last, capacity)
    ]
    if not months:
        until = f" to {iso(last)}" if last >= first else ""
        raise InputError(
            history.fault(
                None,
                f"has no {words.departure} to replay from {iso(first)}{until}; "
                f"it runs from {iso(history.first_day)} to {iso(history.last_day)}",
            )
        )
    trials, forecasts, skipped = list[Trial](), [], dict[str, list[tuple[str, Exception]]]()
    for month, forecast in zip(months, mapper(_forecast, months), strict=True):
        if isinstance(forecast, TooLittleDataError):
            skipped.setdefault(month.flight, []).append((iso(month.ahead.days[0])[:7], forecast))
        else:
            forecasts.append(forecast)
            trials += _trials(month, forecast)
    faults = [
        history.fault(
            name, f"cannot be replayed in {listed([m for m, _ in each], 3)}: {each[0][1]}"
        )
        for name, each in skipped.items()
    ]
    if not trials:
        raise InputError(*faults)
    for fault in faults:
        warn(str(fault))
    if idle := [
        name for name in history.flights if name and name not in {m.flight for m in months}
    ]:
        warn(
            f"{words.service} {listed(idle)}: left out, because it has no {words.departure} on "
            "these dates"
        )
    if any((month.capacities > month.ahead.capacity).any() for month in months):
        warn(
            "the capacity is above the real one, and the bookings cannot show who would have "
            f"bought the extra {words.seat}s"
        )
    return trials, forecasts


def _months(
    history: History,
    name: str | None,
    calendar: HistoryCalendar,
    first: int,
    last: int,
    capacity: float | None,
) -> Iterator[Month]:
    """Yields each month of a flight to replay, with the departures that were known before it."""
    departures, stated = history.flights[name], history.described.keys.participation
    days = departures.days
    tried = np.flatnonzero((first <= days) & (days <= last)).tolist()
    for _, indices in groupby(tried, lambda index: iso(int(days[index]))[:7]):
        ahead = departures[np.array(list(indices))]
        start = max(date.fromordinal(int(ahead.days[0])).replace(day=1).toordinal(), first)
        seats = ahead.capacity
        if isinstance(capacity, float):
            seats = np.maximum(capacity * seats + 0.5, 1).astype(int)
        elif capacity:
            seats = np.full_like(seats, capacity)
        past = departures[days < start]
        yield Month(history.label(name), past, ahead, seats, stated, calendar, history.words)


def _forecast(month: Month) -> FlightForecast | TooLittleDataError:
    """Returns a month's forecast. An error is returned too, so that the other months go on."""
    flight, past, ahead, capacities, participation, calendar, words = month
    try:
        return forecast_flight(flight, past, ahead.days, capacities, participation, calendar, words)
    except TooLittleDataError as error:
        return error


def _trials(month: Month, forecast: FlightForecast) -> Iterator[Trial]:
    """Yields each of a month's departures with its forecast, its bookings and its log scores."""
    outcomes, dated, pooled = [], list[Floats](), list[Floats]()
    for (side, sales), fit in zip(month.ahead.sides.items(), forecast.pooled, strict=True):
        _, means, betas = np.transpose([getattr(case, side) for case in forecast.cases])
        seen = Censored(sales.bookings, sales.closed)
        dated.append(seen.log_chances(means, betas))
        pooled.append(seen.log_chances(fit.mean, fit.beta or 0.0))
        outcomes.append(map(FareOutcome, sales.bookings.tolist(), sales.closed.tolist()))
    scores = (np.add(*each).tolist() for each in (dated, pooled))
    for case, low, high, score, other in zip(forecast.cases, *outcomes, *scores, strict=True):
        yield Trial(month.flight, case, low, high, score, other, not forecast.offers)
