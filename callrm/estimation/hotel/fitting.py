"""A hotel scenario for each property of a log, with what its owner should know about it."""

from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from callrm.estimation.forecast.calendar import Calendar, read_calendars
from callrm.estimation.forecast.demand import TooLittleDataError
from callrm.estimation.forecast.effects import NEARLY_A_YEAR
from callrm.estimation.forecast.pooled import Fitted, each_flight
from callrm.estimation.history.closures import spans_text
from callrm.estimation.history.departures import iso
from callrm.estimation.hotel.forecast import HotelForecast, Question, forecast
from callrm.estimation.hotel.horizon import find_horizon
from callrm.estimation.hotel.purges import Purge
from callrm.estimation.hotel.scenario import booking_keys, scenario_keys
from callrm.estimation.hotel.stays import HotelLog, Stays
from callrm.estimation.hotel.terms import find_terms
from callrm.models.hotel.inputs.problem import MOST_DAYS, HotelProblem
from callrm.models.protocol import Row

_YEAR, _QUARTER = 364, 91
_NOTABLE_CHANGE, _LITTLE_SEEN = 1.2, 0.4


class Property(NamedTuple):
    name: str | None
    label: str
    keys: dict[str, Any]
    """Those of its scenario."""
    estimates: list[Row]
    """By segment."""
    cautions: list[str]


def fit_properties(log: HotelLog, today: int | None, last: int | None) -> Fitted[Property]:
    """As of the morning of `today`, which is the day after the export unless it is given."""
    today, last, complete = find_horizon(log, today, last)
    calendars = read_calendars(log.history, last)

    def fit(name: str | None, _: object) -> Property:
        known = log.properties[name].known_on(today)
        return _fit(log, name, known, calendars[name], (today, last), complete)

    return each_flight(log.history, fit)


def _fit(
    log: HotelLog,
    name: str | None,
    known: Stays,
    calendar: Calendar,
    dates: tuple[int, int],
    final: int,
) -> Property:
    """The bookings on hand are complete up to the `final` arrival date."""
    keys, (today, last) = log.history.described.keys, dates
    fitted = forecast(known, Question(today, last, calendar, log.channels, keys.full_at))
    terms, remarks = find_terms(keys, known)
    factors = fitted.factors(known)
    factors[max(final + 1 - today, 0) :] = 1
    scenario = scenario_keys(fitted, factors, int(known.capacity_on(np.array(today))), terms)
    if bookings := booking_keys(fitted, known, MOST_DAYS, log.names):
        scenario["bookings"] = bookings
    remarks += _house_the_guests(scenario, known, today)
    try:
        HotelProblem(**scenario)
    except ValidationError as error:
        raise TooLittleDataError(error.errors()[0]["msg"]) from None
    label = log.history.label(name)
    cautions = [*about_the_history(fitted, known), *_about_the_dates(fitted), *remarks]
    return Property(name, label, scenario, _estimates(label, fitted, scenario), cautions)


def _house_the_guests(scenario: dict[str, Any], known: Stays, today: int) -> list[str]:
    """Those in house have rooms, whatever the description says."""
    guests = known.by_night(known.rooms * known.stands * (known.arrival < today), today, _YEAR)
    over = np.flatnonzero(guests > scenario["rooms"])
    for night in over:
        scenario["calendar"].setdefault(iso(today + night), {})["rooms"] = int(guests[night])
    text = (
        f"the guests in house take {guests[0]:,.0f} rooms, which is more than the capacity; those "
        "nights are given as many rooms, but check the capacity"
    )
    return [text] if len(over) else []


def about_the_history(fitted: HotelForecast, known: Stays) -> list[str]:
    return [*_about_a_purge(fitted.purge), *_about_the_seasons(fitted, known)]


def _about_a_purge(purge: Purge) -> list[str]:
    if not purge.arrival:
        return []
    return [
        f"the log has next to no cancellations for arrivals before {iso(purge.arrival)}, so older "
        "ones are taken to have been deleted, and cancellations are estimated from the later ones"
    ]


def _about_the_seasons(fitted: HotelForecast, known: Stays) -> list[str]:
    if (days := fitted.today - fitted.first) < NEARLY_A_YEAR:
        return [
            f"the log has only {days:,} days of arrivals before {iso(fitted.today)}, which is less "
            "than a year; so the seasons are not known, and later dates are taken to be like the "
            "latest weeks"
        ]
    guests = known.by_night(known.rooms * known.stands, fitted.first, days)
    now, before = guests[-_QUARTER:].sum(), guests[-_YEAR - _QUARTER : -_YEAR].sum()
    if days < _YEAR + _QUARTER or min(now, before) < 100:
        return []
    if max(now / before, before / now) < _NOTABLE_CHANGE:
        return []
    return [
        f"the three months before {iso(fitted.today)} had {now / before:.0%} of the room-nights of "
        "a year earlier, but distant dates are forecast mostly from earlier years; if the change "
        "lasts, set demand_scale in the scenario"
    ]


def _about_the_dates(fitted: HotelForecast) -> list[str]:
    ahead, texts = np.arange(fitted.today, fitted.last + 1), []
    if (closed := ahead[fitted.is_closed[ahead - fitted.first]]).size:
        texts.append(
            f"it is taken as closed on {spans_text(closed)}; to forecast any of those dates, list "
            "it under open"
        )
    if fitted.last - fitted.today < _YEAR and not fitted.is_closed[fitted.last + 1 - fitted.first]:
        texts.append(
            f"no arrivals after {iso(fitted.last)} are forecast, so today's sheet underprices "
            "stays that run past that date; set --to some weeks after the last date that you sell"
        )
    refused = fitted.demand.refused
    rooms = fitted.demand.rooms[: len(refused)]
    if count := int(((rooms * (1 - refused)).sum(axis=1) < _LITTLE_SEEN * rooms.sum(axis=1)).sum()):
        texts.append(
            f"on {count:,} past dates the log holds under {_LITTLE_SEEN:.0%} of the estimated "
            "demand, as the hotel was full early; the demand of like dates is uncertain"
        )
    return texts


def _estimates(label: str, fitted: HotelForecast, scenario: dict[str, Any]) -> list[Row]:
    demand, held = fitted.demand, scenario.get("bookings", {}).values()
    past = demand.rooms[: len(demand.exposure)]
    refused = (past * demand.refused).sum(axis=0) / (past.sum(axis=0) + 1e-12)
    return [
        {
            "flight": label,
            "segment": name,
            "mean": segment["demand"]["mean"],
            "rate": segment["rate"],
            "nights": sum(length * share for length, share in segment["nights"].items()),
            "party": sum(size * share for size, share in segment["party"].items()),
            "cancel_share": float(demand.lead[n] @ fitted.cancels[n]),
            "refused_share": float(refused[n]),
            "rooms_on_hand": sum(each["rooms"] for each in held if each["segment"] == name),
        }
        for n, (name, segment) in enumerate(scenario["segments"].items())
    ]
