"""The few nights that need a decision today, and why, in a hotel's words."""

from collections.abc import Container, Iterator, Mapping
from datetime import date
from typing import Literal, NamedTuple

import numpy as np

from callrm.errors import counted
from callrm.models.hotel.booking.outlook import pooled
from callrm.models.hotel.inputs.horizon import missing_share
from callrm.models.hotel.morning.house import Night, house, main_type
from callrm.models.hotel.morning.phrases import day_text, joined, runs_of, span, when
from callrm.models.hotel.morning.sheet import TodaysSheet

_MOST_OF_A_KIND = 3
_AROUND, _ALIKE = 3, 0.2
"""An alert takes in so many nights on each side, if their hurdle rates differ by at most this."""
_PATIENCE = 14
"""A night so many days off counts half as much as tonight, as there is time to decide it."""
_LIKELY, _WALK_NIGHTS = 0.5, 7
_URGENT_DAYS = 3
_SOFT, _SOFT_NIGHTS = 0.6, 28
"""A night is soft below this occupancy, among the next so many open ones."""


class Alert(NamedTuple):
    kind: Literal["missing", "oversold", "call", "walk", "sold out", "protect", "soft", "closed"]
    heading: str
    text: str


class FromTheLog(NamedTuple):
    """What an export adds to its scenario."""

    last_year: Mapping[date, float] = {}
    """By night, the rooms that were on the books at this time last year."""
    assumed_closed: Container[date] = ()
    """The dates that are taken as closed only because they were in earlier years."""


_NO_LOG = FromTheLog()


def is_protected(night: Night) -> bool:
    """Returns whether the night's hurdle rate shuts out cheap rates that could still be sold."""
    is_on_sale = night.rooms and not (night.oversold or night.is_sold_out)
    return bool(is_on_sale and night.cheap_rate < night.hurdle < np.inf)


def attention(sheet: TodaysSheet, log: FromTheLog = _NO_LOG) -> list[Alert]:
    """Returns the alerts, the most pressing first."""
    nights = house(sheet)
    return [
        *_missing(sheet),
        *_oversold(sheet, nights),
        *_calls(sheet),
        *_walks(sheet, nights),
        *_closed(nights, log.assumed_closed),
        *_sold_out(nights),
        *_protected(sheet, nights),
        *_soft(nights, log.last_year),
    ]


def _missing(sheet: TodaysSheet) -> Iterator[Alert]:
    if early := missing_share(sheet.hotel):
        text = (
            f"About {early:.0%} of the requests should have come before today, but the books are "
            "empty. The hurdle rates are too low, unless that is true. Add the bookings first."
        )
        yield Alert("missing", "All nights: the bookings seem to be missing", text)


def _oversold(sheet: TodaysSheet, nights: list[Night]) -> Iterator[Alert]:
    runs = runs_of(each for each in nights if each.oversold)
    for run in runs[:_MOST_OF_A_KIND]:
        text = f"{_shortage(sheet, run)} {_volunteers(sheet, run)}"
        yield Alert("oversold", f"{when(run)}: oversold", text)
    if later := [night for run in runs[_MOST_OF_A_KIND:] for night in run]:
        text = "These nights are overbooked too far as well. Keep to their sell limits."
        yield Alert("oversold", f"{when(later)}: also oversold", text)


def _shortage(sheet: TodaysSheet, run: list[Night]) -> str:
    """Returns the books of the run's worst night, in the types that are shortest of rooms."""
    hotel, worst = sheet.hotel, max(run, key=lambda each: each.oversold)
    night, pools = (worst.date - hotel.problem.today).days, hotel.pools
    rooms, books = (pooled(sheet.controls.policy, e[night]) for e in (hotel.counts, hotel.books))
    coming = sheet.controls.guests_to_expect()[night]
    pool = int(sheet.controls.shortages(hotel.books)[night].argmax())
    names = [pools.types.names[each] for each in pools.types_in(pool)]
    what = "" if pools.members[pool].all() else f" in {joined(names)}"
    start = f"On {day_text(worst.date)} the" if run[1:] else "The"
    return (
        f"{start} books hold {counted(books[pool], 'room')}{what}, and there are {rooms[pool]:,}. "
        f"After the usual cancellations and no-shows, about {coming[pool]:,.0f} will be needed."
    )


def _volunteers(sheet: TodaysSheet, run: list[Night]) -> str:
    table = {name: np.asarray(column) for name, column in sheet.volunteers.items()}
    rows = np.flatnonzero(np.isin(table["date"], np.array([e.date for e in run], "M8[D]")))
    if not len(rows):
        return "No guest with a firm booking is worth paying to give it up."
    rooms = counted(table["rooms_to_free"][rows].max(), "room")
    rooms = f"as many as {rooms} a night" if run[1:] else rooms
    most = table["most_to_pay"][rows[0]] / table["rooms"][rows[0]]
    is_urgent = (run[0].date - sheet.hotel.problem.today).days <= _URGENT_DAYS
    ask = "Ask" if is_urgent else "Wait for cancellations while you can, and then ask"
    return (
        f"{ask} guests to give up {rooms}, in the order of the list of volunteers. As things "
        f"stand, it is worth cancelling the first at no charge, and paying her up to {most:,.0f} a "
        "room."
    )


def _calls(sheet: TodaysSheet) -> Iterator[Alert]:
    rows = np.flatnonzero(sheet.calls["call"])
    if len(rows):
        text = (
            "Their notice is due, and their rooms are worth more than the agreed payment of "
            f"{np.asarray(sheet.calls['payment'])[rows].sum():,.0f} in all. Wait for today's "
            "cancellations, and then follow the list of calls."
        )
        yield Alert("call", f"Today: call {counted(len(rows), 'callable guest')}", text)


def _walks(sheet: TodaysSheet, nights: list[Night]) -> Iterator[Alert]:
    problem = sheet.hotel.problem
    soon = (each for each in nights if (each.date - problem.today).days < _WALK_NIGHTS)
    if risky := [each for each in soon if each.walk_risk >= _LIKELY and not each.oversold]:
        text = (
            "The controls overbook, as that pays if walking a guest to another hotel costs "
            f"{problem.walk_cost:,.0f}. The chance that someone must be walked is then "
            f"{span(risky, lambda e: round(e.walk_risk, 1), '.0%')}. Have rooms ready elsewhere, "
            "or raise that cost to overbook less."
        )
        yield Alert("walk", f"{when(risky)}: a walk is likely", text)


def _closed(nights: list[Night], assumed: Container[date]) -> Iterator[Alert]:
    """Yields the closure that holds tonight, or else the next one that is only assumed."""
    runs = runs_of(each for each in nights if not (each.rooms or each.books))
    guesses = [run for run in runs if any(each.date in assumed for each in run)]
    for run in [run for run in runs if run[0] is nights[0] or run in guesses][:1]:
        heading, text = "the hotel is closed", "The controls close all these nights."
        if run in guesses:
            heading = "taken as closed"
            text = (
                "The hotel was closed then in earlier years, so the controls close these nights. "
                "Before you load them, give its real dates under open or closed in the description."
            )
        if run[0] is nights[0] and (later := nights[len(run) :][:7]):
            rooms = counted(sum(each.books for each in later), "room night")
            text += f" The week from {day_text(later[0].date)} has {rooms} on the books."
        yield Alert("closed", f"{when(run)}: {heading}", text)


def _sold_out(nights: list[Night]) -> Iterator[Alert]:
    if full := [each for each in nights if each.rooms and each.is_sold_out and not each.oversold]:
        text = (
            "The books have reached the sell limit, which already allows for cancellations and "
            "no-shows. Sell no more until a guest cancels."
        )
        yield Alert("sold out", f"{when(full)}: sold out", text)


def _protected(sheet: TodaysSheet, nights: list[Night]) -> Iterator[Alert]:
    """Yields runs of like nights, first those on which cheap sales would lose most today."""
    problem, main, names = sheet.hotel.problem, main_type(sheet), sheet.hotel.pools.types.names
    stay = f'One night in "{names[main]}"' if names[1:] else "One night"

    def at_stake(night: Night) -> float:
        lost = night.asked_today * (night.hurdle - night.cheap_rate)
        return lost / (1 + (night.date - problem.today).days / _PATIENCE)

    def advice(night: Night) -> str:
        levels = problem.rate_levels
        low = [
            n for n, rate in levels.items() if rate * sheet.controls.factors[main] < night.hurdle
        ]
        if low and len(low) == len(levels):
            return "No rate level reaches that, so raise the price, or sell only longer stays."
        if levels and not low:
            return "Every rate level pays for that, but give no discount below it."
        return f"Close {joined(low or ['cheaper rates'])} to short stays, or raise the price."

    def is_like(night: Night, other: Night) -> bool:
        is_near = abs((night.date - other.date).days) <= _AROUND and night.rooms == other.rooms
        return (
            is_near
            and abs(night.hurdle / other.hurdle - 1) <= _ALIKE
            and advice(night) == advice(other)
        )

    left = list(filter(is_protected, nights))
    for shown in range(1, _MOST_OF_A_KIND + 1):
        if not left:
            return
        best = max(left, key=at_stake)
        run = next(run for run in runs_of(e for e in left if is_like(e, best)) if best in run)
        left = [each for each in left if each not in run]
        text = (
            f"The hotel should end {span(run, lambda e: e.occupancy, '.0%')} full, with "
            f"{span(run, lambda e: e.books)} of {best.rooms:,} rooms booked so far. {stay} must "
            f"bring at least {span(run, lambda e: e.hurdle)}, where guests usually pay "
            f"{span(run, lambda e: e.usual_rate)}. {advice(best)}"
        )
        if left and shown == _MOST_OF_A_KIND:
            text += f" The calendar marks {counted(len(left), 'more such night')}."
        yield Alert("protect", f"{when(run)}: hold out for better rates", text)


def _soft(nights: list[Night], last_year: Mapping[date, float]) -> Iterator[Alert]:
    coming = [each for each in nights if each.rooms][:_SOFT_NIGHTS]
    soft = [e for e in coming if e.occupancy < _SOFT and not (e.oversold or is_protected(e))]
    if not soft:
        return
    rooms, expected = (sum(getattr(e, name) for e in soft) for name in ("rooms", "expected"))
    emptiest = min(soft, key=lambda each: each.occupancy)
    text = f"The hotel should end only {expected / rooms:.0%} full"
    if soft[1:]:
        text += f" on these nights, and {emptiest.occupancy:.0%} on {day_text(emptiest.date)}"
    if all(each.date in last_year for each in soft):
        now, then = sum(each.books for each in soft), sum(last_year[each.date] for each in soft)
        text += f". The books hold {now:,} room nights, against {then:,.0f} at this time last year"
    text += ". Keep every rate open, and look for more guests."
    yield Alert("soft", f"{when(soft)}: many rooms will stay empty", text)
