"""The dates for which a log's books are complete, and which can therefore be forecast."""

from typing import NamedTuple

import numpy as np

from callrm.errors import Answer, Fault, InputError, RoutineNote, too_large, warn
from callrm.estimation.history.booking_dates import missed_bookings, on_the_books, parties
from callrm.estimation.history.closures import is_within
from callrm.estimation.history.departures import iso
from callrm.estimation.history.schedule import for_flight
from callrm.estimation.hotel.stays import HotelLog
from callrm.models.hotel.inputs.problem import MOST_DAYS
from callrm.probability import Integers

_YEAR, _WEEK, _QUARTER = 364, 7, 91
USUAL_DAYS = _YEAR
"""A forecast reaches so far past today, unless it is told otherwise."""
_UNLIKELY_NONE = 5, 15
"""The parties that should be booked beyond a log's last arrival, for it to count as cut off.

The first number holds if that arrival is within a week of the export, and the second otherwise.
"""
_FEWEST_AT_THE_CUT = 3
_MOST_STRAYS, _PARTIES_PER_STRAY = 3, 20
"""So many parties beyond a cut hide nothing, if so many more would be usual for each."""
_RECENT = 30, 120
"""The nearest and farthest days before the export whose books show what is usual."""


class Horizon(NamedTuple):
    today: int
    last: int
    """The last arrival date to forecast."""
    complete: int
    """The log holds every booking for the arrivals up to this date, which is not before `last`."""


class _Cut(NamedTuple):
    final: int
    """The last arrival date whose books are complete."""
    lacking: float
    strays: int
    """The parties that are booked for later dates all the same."""
    name: str | None


def find_horizon(log: HotelLog, today: int | None, last: int | None) -> Horizon:
    """Returns the dates to forecast: by default, a year from the day after the export."""
    today = today or log.exported + 1
    asked = last or today + USUAL_DAYS
    if not 0 <= asked - today <= MOST_DAYS:
        message = f"must be at most {MOST_DAYS} days after {iso(today)}, and not before it"
        raise InputError(Fault.of("", "--to", too_large(message) if asked > today else message))
    for name in log.properties:
        _check_for_stale_books(log, name, today)
    cuts = [cut for name in log.properties if (cut := _cut(log, name))]
    if not cuts:
        return Horizon(today, asked, today + MOST_DAYS)
    final, lacking, strays, name = min(cuts, key=lambda cut: cut.final)
    evidence = (
        f"has {f'only {strays}' if strays else 'no'} {'arrivals' if strays > 1 else 'arrival'}"
        f"{_at(log, name)} after {iso(final)}, though about {lacking:,.0f} later bookings would "
        "be usual, so the export seems to be cut off there"
    )
    described = log.history.described
    confirmation = described.answer("there really are none", "confirmed.last_arrival", iso(final))
    if final < min(today + _WEEK, asked):
        message = f"{evidence}. The hotel would look far emptier than it is; export those too"
        earlier = max(final - _QUARTER, (final + log.history.first_day) // 2)
        answer = Answer("an earlier day will do as today, use", f"--from {iso(earlier)}")
        raise InputError(Fault(log.history.name, "", message, (answer, confirmation)))
    if final < asked and not last and final > today + _YEAR - _QUARTER:
        warn(RoutineNote(f"the forecast ends with the log's last arrival, on {iso(final)}"))
    elif final < asked:
        remedy = f'If {confirmation.condition} "{confirmation.line}"'
        warn(f"the log {evidence}. Only the dates up to then are forecast. {remedy}")
    return Horizon(today, min(asked, final), final)


def _at(log: HotelLog, name: str | None) -> str:
    return f" at {name}" if len(log.properties) > 1 else ""


def _check_for_stale_books(log: HotelLog, name: str | None, today: int) -> None:
    described, stays = log.history.described, log.properties[name]
    last = int(stays.booked.max()) if len(log.properties) > 1 else log.exported
    missed = missed_bookings(*parties(stays.booked, stays.arrival), last, today)
    if missed and not iso(last) <= (described.keys.confirmed.last_booking or "") <= iso(
        log.exported
    ):
        message = (
            f"nothing was booked{_at(log, name)} after {iso(last)}, so about {missed:,.0f} "
            f"bookings up to {iso(today)} seem to be missing; export the log again"
        )
        answers = (
            Answer("the day of this export will do as today, use", f"--from {iso(last + 1)}"),
            described.answer("there really were none", "confirmed.last_booking", iso(last)),
        )
        raise InputError(Fault(log.history.name, "", message, answers))


def _cut(log: HotelLog, name: str | None) -> _Cut | None:
    """Returns where a property's books end too early, if they do.

    Cancelled bookings, or a wedding that was entered by hand, may lie beyond a cut.
    """
    stays = log.properties[name]
    booked, arrivals = parties(stays.booked[stays.stands], stays.arrival[stays.stands])
    for final in np.unique(np.sort(arrivals)[-_MOST_STRAYS - 1 :])[::-1].tolist():
        is_kept = arrivals <= final
        lacking, strays = (
            _parties_cut_off(log, name, booked[is_kept], arrivals[is_kept]),
            int((~is_kept).sum()),
        )
        if lacking > _PARTIES_PER_STRAY * strays:
            return _Cut(final, lacking, strays, name)
    return None


def _parties_cut_off(
    log: HotelLog, name: str | None, booked: Integers, arrivals: Integers
) -> float:
    """Returns the parties that should be booked beyond the last arrival, or 0 if none need be.

    The books of earlier mornings show how many are usually booked so far ahead, and those of
    earlier years how the season changes that.
    """
    keys, final = log.history.described.keys, int(arrivals.max())
    if (keys.confirmed.last_arrival or "") >= iso(final):
        return 0.0
    soon = final + np.arange(1, 2 * _WEEK + 1)
    if is_within(soon, for_flight(keys.closed, name)).any():
        return 0.0
    ahead = max(final - log.exported, 0)

    def held(evenings: Integers, known_until: int) -> Integers:
        is_far = (arrivals - booked > ahead) & (arrivals <= known_until)
        return on_the_books(booked[is_far], arrivals[is_far] - ahead, evenings)

    history = log.exported - log.history.first_day
    recent = log.exported - np.arange(min(_RECENT[0], history // 2), min(_RECENT[1], history) + 1)
    expected = float(held(recent, final).mean())
    if years := range(_YEAR, history - _WEEK, _YEAR):
        # A season may end some days sooner or later than it used to.
        around = log.exported + np.arange(3 * _WEEK)
        then = sum(held(around - back, final).reshape(3, -1).mean(axis=1).min() for back in years)
        before = sum(held(recent - back, final - back).mean() for back in years)
        expected = min((expected + 1) * (then + 1) / (before + 1) - 1, max(expected, then))
    if ahead < _WEEK:
        return expected * (expected >= _UNLIKELY_NONE[0])
    # Books that are not cut off thin out towards their end.
    is_abrupt = (arrivals > final - max(_WEEK, ahead / 4)).sum() >= _FEWEST_AT_THE_CUT
    return expected * (is_abrupt and expected >= _UNLIKELY_NONE[1])
