"""The few nights that need a decision today, and why, in a hotel's words."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from datetime import date
from itertools import groupby, islice, takewhile
from typing import Literal, NamedTuple

import numpy as np

from callrm.errors import counted
from callrm.models.hotel.booking.outlook import pooled
from callrm.models.hotel.morning.house import Night, house, main_type
from callrm.models.hotel.morning.sheet import TodaysSheet

_MOST_OF_A_KIND = 3
_CHEAP_RATES = 0.75
"""A hurdle rate above this share of the usual rate shuts out a hotel's cheaper rates."""
_AROUND = 3
"""An item about one night takes in so many like nights on each side."""
_URGENT_DAYS = 3
_SOFT, _SOFT_NIGHTS = 0.6, 28
"""A night is soft below this occupancy, among the next so many open ones."""


class Alert(NamedTuple):
    kind: Literal["oversold", "call", "sold out", "protect", "soft", "closed"]
    dates: list[date]
    heading: str
    text: str


def is_protected(night: Night) -> bool:
    """Returns whether the night's hurdle rate shuts out cheap rates that could still be sold."""
    is_on_sale = night.rooms and not (night.oversold or night.is_sold_out)
    return bool(is_on_sale and _CHEAP_RATES * night.usual_rate < night.hurdle < np.inf)


def attention(sheet: TodaysSheet, last_year: Mapping[date, float]) -> list[Alert]:
    """Returns the most pressing first. `last_year` has the rooms that were on the books then."""
    nights = house(sheet)
    return [
        *_oversold(sheet, nights),
        *_calls(sheet),
        *_closed(nights),
        *_sold_out(nights),
        *islice(_protected(sheet, nights), _MOST_OF_A_KIND),
        *_soft(nights, last_year),
    ]


def day_text(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def _runs(nights: Iterable[Night]) -> list[list[Night]]:
    """Returns these nights in runs of consecutive ones."""
    grouped = groupby(enumerate(nights), lambda each: each[1].date.toordinal() - each[0])
    return [[night for _, night in run] for _, run in grouped]


def _when(nights: Sequence[Night]) -> str:
    ends = (dict.fromkeys((run[0].date, run[-1].date)) for run in _runs(nights))
    texts = [" to ".join(map(day_text, each)) for each in ends]
    more = sum(map(len, _runs(nights)[_MOST_OF_A_KIND:]))
    return _joined([*texts[:_MOST_OF_A_KIND], *([counted(more, "more night")] if more else [])])


def _joined(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def _span(nights: Sequence[Night], value: Callable[[Night], float], form: str = ",.0f") -> str:
    """Returns the least and the greatest value, or just one if they read alike."""
    return " to ".join(dict.fromkeys(format(end(map(value, nights)), form) for end in (min, max)))


def _dates(nights: Iterable[Night]) -> list[date]:
    return [each.date for each in nights]


def _oversold(sheet: TodaysSheet, nights: list[Night]) -> Iterator[Alert]:
    runs = _runs(each for each in nights if each.oversold)
    for run in runs[:_MOST_OF_A_KIND]:
        text = f"{_shortage(sheet, run)} {_volunteers(sheet, run)}"
        yield Alert("oversold", _dates(run), f"{_when(run)}: oversold", text)
    if later := [night for run in runs[_MOST_OF_A_KIND:] for night in run]:
        text = "These nights are overbooked too far as well. Keep to their sell limits."
        yield Alert("oversold", _dates(later), f"{_when(later)}: also oversold", text)


def _shortage(sheet: TodaysSheet, run: list[Night]) -> str:
    """Returns the books of the run's worst night, in the types that are shortest of rooms."""
    hotel, worst = sheet.hotel, max(run, key=lambda each: each.oversold)
    night, pools = (worst.date - hotel.problem.today).days, hotel.pools
    rooms, books = (pooled(sheet.controls.policy, e[night]) for e in (hotel.counts, hotel.books))
    coming = sheet.controls.guests_to_expect()[night]
    pool = int(np.where(books > rooms, coming - rooms, -np.inf).argmax())
    names = [pools.types.names[each] for each in pools.types_in(pool)]
    what = "" if pools.members[pool].all() else f" in {_joined(names)}"
    when = f"On {day_text(worst.date)} the" if run[1:] else "The"
    return (
        f"{when} books hold {counted(books[pool], 'room')}{what}, and there are {rooms[pool]:,}. "
        f"After the usual cancellations and no-shows, about {coming[pool]:,.0f} will be needed."
    )


def _volunteers(sheet: TodaysSheet, run: list[Night]) -> str:
    table = {name: np.asarray(column) for name, column in sheet.volunteers.items()}
    rows = np.flatnonzero(np.isin(table["date"], np.array(_dates(run), "M8[D]")))
    if not len(rows):
        return "No guest with a firm booking is worth paying to give it up."
    rooms = counted(table["rooms_to_free"][rows].max(), "room")
    rooms = f"as many as {rooms} a night" if run[1:] else rooms
    most = table["most_to_pay"][rows[0]] / table["rooms"][rows[0]]
    is_urgent = (run[0].date - sheet.hotel.problem.today).days <= _URGENT_DAYS
    ask = "Ask" if is_urgent else "Wait for cancellations while you can, and then ask"
    return (
        f"{ask} guests to give up {rooms}, in the order of the list of volunteers. As things "
        f"stand, it is worth paying the first up to {most:,.0f} a room."
    )


def _calls(sheet: TodaysSheet) -> Iterator[Alert]:
    rows = np.flatnonzero(sheet.calls["call"])
    if len(rows):
        arrivals = sorted(set(np.asarray(sheet.calls["arrival"])[rows].tolist()))
        text = (
            "Their notice is due, and their rooms are worth more than the agreed payment of "
            f"{np.asarray(sheet.calls['payment'])[rows].sum():,.0f} in all. Wait for today's "
            "cancellations, and then follow the list of calls."
        )
        yield Alert("call", arrivals, f"Today: call {counted(len(rows), 'callable guest')}", text)


def _closed(nights: list[Night]) -> Iterator[Alert]:
    closed = list(takewhile(lambda each: not (each.rooms or each.books), nights))
    if closed:
        text = (
            "The controls close all these nights. If any should be on sale, say so in the calendar."
        )
        if later := nights[len(closed) :][:7]:
            rooms = counted(sum(each.books for each in later), "room night")
            text += (
                f" It opens on {day_text(later[0].date)}, with {rooms} booked in its first week."
            )
        yield Alert("closed", _dates(closed), f"{_when(closed)}: the hotel is closed", text)


def _sold_out(nights: list[Night]) -> Iterator[Alert]:
    if full := [each for each in nights if each.rooms and each.is_sold_out and not each.oversold]:
        text = (
            "The books have reached the sell limit, which already allows for cancellations and "
            "no-shows. Sell no more until a guest cancels."
        )
        yield Alert("sold out", _dates(full), f"{_when(full)}: sold out", text)


def _protected(sheet: TodaysSheet, nights: list[Night]) -> Iterator[Alert]:
    """Yields runs of nights, first those on which cheap sales would lose most today."""

    def at_stake(night: Night) -> float:
        return night.asked_today * (night.hurdle - _CHEAP_RATES * night.usual_rate)

    main, names = main_type(sheet), sheet.hotel.pools.types.names
    stay = f'One night in "{names[main]}"' if names[1:] else "One night"
    levels = sheet.hotel.problem.rate_levels
    left = list(filter(is_protected, nights))
    while left:
        best = max(left, key=at_stake)
        near = _runs(each for each in left if abs((each.date - best.date).days) <= _AROUND)
        run = next(each for each in near if best in each)
        left = [each for each in left if each not in run]
        text = (
            f"The hotel should end {_span(run, lambda e: e.occupancy, '.0%')} full, with "
            f"{_span(run, lambda e: e.books)} of {best.rooms:,} rooms booked so far. {stay} must "
            f"bring at least {_span(run, lambda e: e.hurdle)}, where guests usually pay "
            f"{_span(run, lambda e: e.usual_rate)}. "
        )
        least = min(each.hurdle for each in run) / sheet.controls.factors[main]
        low = [name for name, rate in levels.items() if rate < least]
        if low and len(low) == len(levels):
            text += "No rate level reaches that, so raise the price, or sell only longer stays."
        else:
            text += f"Close {_joined(low or ['cheaper rates'])} to short stays, or raise the price."
        yield Alert("protect", _dates(run), f"{_when(run)}: hold out for better rates", text)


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
    yield Alert("soft", _dates(soft), f"{_when(soft)}: rooms will stay empty", text)
