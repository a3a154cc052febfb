"""A hotel scenario for each property of a log, with what its owner should know about it."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from callrm.errors import Answer, InputError, counted, listed
from callrm.estimation.forecast.calendar import HistoryCalendar, read_calendars
from callrm.estimation.forecast.demand import TooLittleDataError
from callrm.estimation.forecast.effects import NEARLY_A_YEAR
from callrm.estimation.forecast.pooled import Fitted, each_flight
from callrm.estimation.history.closures import is_within, spans_text
from callrm.estimation.history.departures import iso
from callrm.estimation.history.understood import History
from callrm.estimation.hotel.forecast import HotelForecast, Question, forecast
from callrm.estimation.hotel.horizon import find_horizon
from callrm.estimation.hotel.scenario import booking_keys, scenario_keys
from callrm.estimation.hotel.stays import HotelLog, Stays
from callrm.estimation.hotel.terms import find_terms
from callrm.models.hotel.inputs.pools import Pools, RoomTypes
from callrm.models.hotel.inputs.problem import MOST_DAYS, HotelProblem
from callrm.models.hotel.inputs.sections import RoomType
from callrm.models.protocol import Row
from callrm.probability import Integers

_YEAR = 364
_LITTLE_SEEN = 0.4


class Property(NamedTuple):
    name: str | None
    label: str
    keys: dict[str, Any]
    """Those of its scenario."""
    problem: HotelProblem
    estimates: list[Row]
    """By segment."""
    cautions: list[str]
    assumed_closed: Integers
    """The coming dates that are taken as closed only because they were in earlier years."""


def fit_properties(
    log: HotelLog, today: int | None, last: int | None, tries_offers: bool = True
) -> Fitted[Property]:
    """Fits each property as of the morning of `today`, by default the day after the export.

    Unless its user `tries_offers`, nothing is said of an offer without a fixed premium.
    """
    today, last, complete = find_horizon(log, today, last)
    calendars, keys = read_calendars(log.history, last), log.history.described.keys
    full_at = keys.full_at if "full_at" in keys.model_fields_set else None

    def fit(name: str | None, _: object) -> Property:
        question = Question(today, last, complete, calendars[name], log.channels, True, full_at)
        return _fit(log, name, log.properties[name].known_on(today), question, tries_offers)

    return each_flight(log.history, fit)


def _fit(
    log: HotelLog, name: str | None, known: Stays, question: Question, tries_offers: bool
) -> Property:
    keys, today, fitted = log.history.described.keys, question.today, forecast(known, question)
    terms, remarks = find_terms(keys, known, tries_offers)
    scenario = scenario_keys(fitted, known, int(known.capacity_on(np.array(today))), terms)
    if keys.demand_scale is not None:
        scenario["demand_scale"] = keys.demand_scale
    if keys.rate_levels:
        scenario.setdefault("policy", {})["rate_levels"] = keys.rate_levels
    if bookings := booking_keys(fitted, known, MOST_DAYS, log.names):
        scenario["bookings"] = bookings
    _check_closures(log.history, name, scenario, known, today)
    remarks += _house_the_guests(scenario, known, today, question.calendar)
    try:
        problem = HotelProblem(**scenario)
    except ValidationError as error:
        raise TooLittleDataError(error.errors()[0]["msg"]) from None
    label = log.history.label(name)
    ahead = np.arange(today, fitted.last + 1)
    assumed = ahead[fitted.is_closed[: len(ahead)] & ~is_within(ahead, fitted.calendar.closed)]
    cautions = [*about_a_purge(fitted), *about_the_history(fitted), *_about_closures(assumed)]
    cautions += [*_about_full_nights(fitted), *_about_new_events(fitted), *remarks]
    estimates = _estimates(label, fitted, scenario)
    return Property(name, label, scenario, problem, estimates, cautions, assumed)


def _check_closures(
    history: History, name: str | None, scenario: dict[str, Any], known: Stays, today: int
) -> None:
    """Stops if the description closes a night for which the log holds bookings."""
    calendar, nights = scenario["calendar"], today + np.arange(MOST_DAYS)
    held = known.by_night(known.rooms * known.stands, today, len(nights))
    clashes = np.array([n for n in nights[held > 0] if calendar.get(iso(n), {}).get("closed")])
    if len(clashes):
        message = (
            f"has bookings on {spans_text(clashes)}, when the description says that it is closed. "
            "If it is open then, remove that closure; if they were cancelled, export the log again"
        )
        condition = 'those guests must be walked, give such dates a row under "date,rooms" instead'
        answer = Answer(f"{condition}, in the calendar", f"{iso(clashes[0])},0")
        raise InputError(replace(history.fault(name, message), answers=(answer,)))


def _house_the_guests(
    scenario: dict[str, Any], known: Stays, today: int, calendar: HistoryCalendar
) -> list[str]:
    """Gives the guests in house their rooms, whatever the description says, and says so."""
    nights, names = today + np.arange(_YEAR), list(calendar.types)
    counts = calendar.rooms_on(nights, known.capacity_on(nights))
    pools = Pools(RoomTypes(calendar.types or {"": RoomType(count=0)}), ())
    pool_of, texts = pools.homes[known.room_type], []
    for pool, members in enumerate(pools.members):
        is_within_pool = (pools.tree["first"][pool] <= pool_of) & (pool_of <= pool)
        rooms = known.rooms * known.stands * (known.arrival < today) * is_within_pool
        guests, own = known.by_night(rooms, today, _YEAR).astype(int), pools.tree["own_type"][pool]
        lacking = (guests - counts @ members).clip(0)
        counts[:, own] += lacking
        for night in np.flatnonzero(lacking):
            given = dict(zip(names, counts[night].tolist(), strict=False)) or int(guests[night])
            scenario["calendar"].setdefault(iso(today + night), {})["rooms"] = given
        if lacking.any():
            what = f'"{names[own]}" and its upgrades have' if names else "the capacity"
            texts.append(
                f"the guests in house take {guests[0]:,} rooms, which is more than {what}; those "
                f"nights are given as many rooms, but check the {'counts' if names else 'capacity'}"
            )
    return texts


def about_a_purge(fitted: HotelForecast) -> list[str]:
    if not fitted.purge.arrival:
        return []
    return [
        f"the log has next to no cancellations for arrivals before {iso(fitted.purge.arrival)}, so "
        "older ones are taken to have been deleted, and the later ones stand for them"
    ]


def about_the_history(fitted: HotelForecast) -> list[str]:
    if (days := fitted.today - fitted.first) >= NEARLY_A_YEAR:
        return []
    return [
        f"the log has only {days:,} days of arrivals before {iso(fitted.today)}, which is less "
        "than a year; so the seasons are not all known, and one that it lacks is taken to be like "
        "the nearest weeks that it has"
    ]


def _about_closures(assumed: Integers) -> list[str]:
    if not len(assumed):
        return []
    return [
        f"it is taken as closed on {spans_text(assumed)}, as in earlier years; to "
        "forecast any of those dates, list it under open"
    ]


def _about_full_nights(fitted: HotelForecast) -> list[str]:
    demand, texts = fitted.demand, []
    if fitted.stop and fitted.stop < 1:
        texts.append(
            f"sales are seen to stop at {fitted.stop:.0%} of the rooms, so such nights count as "
            "full; full_at sets another share"
        )
    asked, refused = (e[: fitted.selling.today].sum(axis=1) for e in (demand.asked, demand.refused))
    if count := int((asked - refused < _LITTLE_SEEN * asked).sum()):
        texts.append(
            f"on {counted(count, 'past date')} the log holds under {_LITTLE_SEEN:.0%} of the "
            "estimated demand, as the hotel was full early; that of like dates is uncertain"
        )
    return texts


def _about_new_events(fitted: HotelForecast) -> list[str]:
    """Names the coming events that the log has not seen, unless the calendar scales them."""
    dates = fitted.first + np.flatnonzero(~fitted.selling.is_closed)
    is_plain = np.isnan(
        fitted.calendar.stated_on(dates, "demand_scale", np.full(len(dates), np.nan))
    )
    coming = dates[is_plain & (fitted.today <= dates) & (dates <= fitted.last)]
    if not (new := fitted.calendar.new_events(dates[dates < fitted.today], coming)):
        return []
    return [
        f"the log has no earlier {listed(new)}, so it gets only the effect that past events share, "
        "if there were any; to state its effect, give its dates a demand_scale in the "
        "description's calendar"
    ]


def _estimates(label: str, fitted: HotelForecast, scenario: dict[str, Any]) -> list[Row]:
    demand, held = fitted.demand, scenario.get("bookings", {}).values()
    logged, asked = (
        each[: fitted.selling.today].sum(axis=0)
        for each in (demand.asked - demand.refused, demand.asked * fitted.mix.uplift)
    )
    return [
        {
            "flight": label,
            "segment": name,
            "mean": segment["demand"]["mean"],
            "rate": segment["rate"] * float(fitted.mix.shares[n] @ fitted.mix.factors),
            "nights": sum(length * share for length, share in segment["nights"].items()),
            "party": sum(size * share for size, share in segment["party"].items()),
            "cancel_share": float(demand.lead[n] @ fitted.cancels[n]),
            "refused_share": float((asked[n] - logged[n]) / (asked[n] + 1e-12)),
            "rooms_on_hand": sum(each["rooms"] for each in held if each["segment"] == name),
        }
        for n, (name, segment) in enumerate(scenario["segments"].items())
    ]
