"""A log's bookings as the requests that a hotel saw, with the gaps of real exports filled in."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import NamedTuple, Self

import numpy as np

from callrm.errors import Fault, InputError, missing, warn
from callrm.estimation.history.booking_dates import GOLDEN_RATIO
from callrm.estimation.history.bookings import read_bookings
from callrm.estimation.history.capacity import doubt_capacity
from callrm.estimation.history.departures import Flights
from callrm.estimation.history.described import Described
from callrm.estimation.history.log import history_of
from callrm.estimation.history.records import Bookings
from callrm.estimation.history.schedule import folded
from callrm.estimation.history.sheet import Needs, Sheet, is_blank
from callrm.estimation.history.statuses import cancellation_column, no_show_rows
from callrm.estimation.history.understood import History
from callrm.estimation.hotel.inventory import booked_types, check_types, tariffs_of
from callrm.estimation.hotel.parties import find_parties
from callrm.models.hotel.inputs.sections import MOST_NIGHTS
from callrm.numerics.arrays import Records
from callrm.probability import Flags, Floats, Integers
from callrm.schema.offers import HIGH_PREMIUM

NOT_CANCELLED = 10**7
"""As a date."""


@dataclass(frozen=True)
class Stays:
    """One property's requests, in the order in which they were booked. Dates are ordinals."""

    rows: Integers
    """Each stay's index among the rows of the export."""
    booked: Integers
    arrival: Integers
    nights: Integers
    rooms: Integers
    rate: Floats
    cancelled_on: Integers
    channel: Integers
    """Each an index into the log's `channels`."""
    party: Integers
    """A number that rows share if they were booked together: on one day, for the same stay."""
    premium: Floats
    """That which a pilot offered; NaN for none."""
    agreed: Flags
    capacity: Integers
    room_type: Integers
    """The number of the type that was booked, in the order of the description's `rooms`."""
    tariff: Records
    """Each a `TARIFF`, with the commission, the cost and the fee of its channel."""

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, chosen: Flags | Integers | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def known_on(self, day: int) -> Self:
        """Returns what the log held on that morning."""
        made = self[: int(np.searchsorted(self.booked, day))]
        later = made.cancelled_on >= day
        return replace(made, cancelled_on=np.where(later, NOT_CANCELLED, made.cancelled_on))

    @property
    def stands(self) -> Flags:
        return np.asarray(self.cancelled_on == NOT_CANCELLED)

    @property
    def party_rooms(self) -> Integers:
        return np.asarray(np.bincount(self.party, self.rooms)[self.party], int)

    def by_night(self, amounts: Floats | Integers, first: int, count: int) -> Floats:
        """Returns, for so many nights from the `first`, the sum over the stays that hold each."""
        arriving, leaving = (
            np.bincount((day - first).clip(0, count), amounts, count + 1)
            for day in (self.arrival, self.arrival + self.nights)
        )
        return np.asarray(np.cumsum(arriving - leaving)[:-1], float)

    def capacity_on(self, nights: Integers) -> Integers:
        """Returns each night's capacity, which is that of the latest arrival up to it."""
        order = np.argsort(self.arrival, kind="stable")
        latest = np.searchsorted(self.arrival[order], nights, side="right") - 1
        return np.asarray(self.capacity[order[latest.clip(0)]])


class HotelLog(NamedTuple):
    history: History
    properties: dict[str | None, Stays]
    channels: list[str]
    exported: int
    """The last day on which anything was booked."""
    names: list[str]
    """By row of the export, the name by which its owner finds the booking."""
    is_undated: Flags
    """By row of the export, whether it was cancelled on a day that had to be assumed."""


def read_hotel_log(
    described: Described, check: Callable[[HotelLog], object] = lambda _: None
) -> HotelLog:
    """Reads a hotel's export. Any fault that `check` raises is reported with those of the file."""
    check_types(described)
    sheet = Sheet(described, Needs(stays=True, booking_dates=True, cancellations=True))
    with sheet.checked():
        if not (sheet.is_log and (sheet.has("booked") or sheet.has("lead"))):
            raise InputError(_lack_of_booking_dates(sheet))
        check(found := _hotel_log(sheet))
    return found


def _lack_of_booking_dates(sheet: Sheet) -> Fault:
    fact = f"none of the {len(sheet.lines):,} rows has a booking date, which the hotel model needs"
    header, answer = sheet.taken().get("like.booked", ["HEADER"])[0], sheet.described.answer
    answers = (
        answer("a column has that date", "columns.booked", header),
        answer("a column has the days before arrival", "columns.lead", "HEADER"),
    )
    return replace(sheet.described.fault(("columns", "booked"), fact), answers=answers)


def _hotel_log(sheet: Sheet) -> HotelLog:
    log = read_bookings(sheet)
    undated = _marked(sheet, [each.rows[each.booked == 0] for each in log.flights.values()])
    with sheet.counting(undated):
        column = "booked" if sheet.has("booked") else "lead"
        sheet.refuse(undated, column, missing("the hotel model needs the date of every booking"))
    premiums, agreed = _pilot(sheet)
    types, tariffs = booked_types(sheet, log), tariffs_of(sheet.described, log.segments)
    sheet.pass_over_rejected()
    history = history_of(sheet, log, None)
    doubt_capacity(sheet, _with_stated_rooms(history))
    exported = log.exported or history.last_day
    dated = {name: each[each.booked > 0] for name, each in log.flights.items()}
    _name_gaps(sheet, list(dated.values()))
    is_no_show = no_show_rows(sheet)
    is_timed = _has_cancellation_dates(sheet, [e[~is_no_show[e.rows]] for e in dated.values()])
    properties, is_undated = {}, np.zeros_like(is_no_show)
    for name in history.flights:
        own = _netted(dated[name])
        is_dated = (own.cancelled_on > 0) & is_timed | is_no_show[own.rows]
        is_undated[own.rows] = own.is_cancelled & ~is_dated
        own = replace(own, cancelled_on=_cancellation_dates(own, exported, is_timed, is_no_show))
        properties[name] = _stays(own, premiums, agreed, types, tariffs)
    return HotelLog(history, properties, log.segments, exported, _names(sheet, dated), is_undated)


def _with_stated_rooms(history: History) -> Flights:
    """Returns the past nights, with the rooms that the description's calendar gives them."""
    if not history.described.calendar:
        return history.flights
    calendars = {folded(k): v for k, v in history.described.calendar_dates.items()}
    flights = {}
    for name, nights in history.flights.items():
        rooms = nights.capacity.copy()
        for day, each in (*calendars.get("", {}).items(), *calendars.get(folded(name), {}).items()):
            if isinstance(each.rooms, int):
                rooms[nights.days == day.toordinal()] = each.rooms
        flights[name] = replace(nights, capacity=rooms)
    return flights


def _names(sheet: Sheet, properties: Mapping[str | None, Bookings]) -> list[str]:
    """Returns a name for each row that no other booking has: its ID, its line, or both."""
    texts, codes = sheet.labels("id")
    ids = np.array([" ".join(text.split()) * (not is_blank(text)) for text in texts], object)[codes]
    counts = Counter(name for each in properties.values() for name in ids[each.rows])
    return [
        name if name and counts[name] == 1 else f"{name}, {line}" if name else line
        for name, line in zip(ids, sheet.line_names(), strict=True)
    ]


def _marked(sheet: Sheet, rows: list[Integers]) -> Flags:
    marks = np.zeros_like(sheet.counts)
    marks[np.concatenate(rows)] = True
    return marks


def _pilot(sheet: Sheet) -> tuple[Floats, Flags]:
    if sheet.has("premium") != sheet.has("callable"):
        lacking = "callable" if sheet.has("premium") else "premium"
        remedy = "a pilot needs both the premium that was offered, and whether the guest took it"
        raise InputError(sheet.described.fault(("columns", lacking), missing(remedy)))
    premiums = sheet.numbers("premium", 0)
    agreed = sheet.flags("callable", ("callable", "accepted", "taken"), ("declined", "firm")) > 0
    message = "is a share of the price, as 0.25 or 25% for a quarter"
    sheet.refuse(premiums > HIGH_PREMIUM, "premium", message, premiums)
    sheet.refuse(agreed & np.isnan(premiums), "premium", "is empty for a callable guest")
    return premiums, agreed


def _name_gaps(sheet: Sheet, properties: list[Bookings]) -> None:
    blank = [e.rows[e.is_cancelled & ~((e.fares > 0) & (e.nights > 0))] for e in properties]
    with sheet.counting(rows := _marked(sheet, blank)):
        what = "had no price or nights, which were copied from the latest similar booking"
        sheet.mention(rows, "cancelled booking", what)


def _has_cancellation_dates(sheet: Sheet, properties: list[Bookings]) -> bool:
    """Warns of what is assumed in their place."""
    cancelled = [each[each.is_cancelled] for each in properties]
    dates, booked, arrival = (
        np.concatenate([getattr(each, name) for each in cancelled])
        for name in ("cancelled_on", "booked", "days")
    )
    assumption = "assumed to come evenly between the booking and the arrival"
    if not len(dates) and not no_show_rows(sheet).any():
        text = "the log has no cancelled bookings, so none are expected, and nothing is overbooked"
        warn(f"{text}; export the cancelled ones too, and map columns.cancelled")
    elif len(dates) and not cancellation_column(sheet):
        warn(f"without columns.cancelled_on, the {len(dates):,} cancellations are {assumption}")
    elif (stamped := ((dates == booked) & (booked < arrival)).sum()) > (dates > 0).sum() / 2:
        text = (
            f"{stamped:,} of {len(dates):,} cancellations are dated on their booking date, so that "
            f"column looks like a last-modified stamp. It is not used, and they are {assumption}"
        )
        warn(text)
        return False
    elif undated := int((dates == 0).sum()):
        warn(f"{undated:,} cancellations have no date, and are {assumption}")
    return True


def _netted(bookings: Bookings) -> Bookings:
    """Returns the bookings without refunds, each of which cancels the sale that it repeats."""
    is_cancelled, dates = bookings.is_cancelled.copy(), bookings.cancelled_on.copy()
    for refund in np.flatnonzero((bookings.seats < 0) & ~is_cancelled):
        day = slice(*np.searchsorted(bookings.days, bookings.days[refund] + np.arange(2)))
        is_sale = (bookings.seats[day] == -bookings.seats[refund]) & ~is_cancelled[day]
        for sale in np.flatnonzero(is_sale & (bookings.nights[day] == bookings.nights[refund]))[:1]:
            is_cancelled[day][sale] = True
            dates[day][sale] = max(bookings.booked[refund], bookings.booked[day][sale])
    netted = replace(bookings, is_cancelled=is_cancelled, cancelled_on=dates)
    return netted[bookings.seats >= 0]


def _cancellation_dates(
    bookings: Bookings, exported: int, is_timed: bool, is_no_show: Flags
) -> Integers:
    """Returns the day on which each booking was cancelled, which is assumed where none is known."""
    booked, days = np.minimum(bookings.booked, bookings.days), bookings.days
    # Where no-shows have a status of their own, the others cancelled before their arrival.
    last = np.minimum(days - is_no_show.any(), exported)
    # The golden ratio spreads the assumed dates evenly, and a party's alike.
    fractions = (booked * 7 + days * 3 + bookings.nights) * GOLDEN_RATIO % 1
    assumed = booked + (fractions * (last - booked + 1).clip(1)).astype(int)
    dates = np.where((bookings.cancelled_on > 0) & is_timed, bookings.cancelled_on, assumed)
    dates = np.where(is_no_show[bookings.rows], days, dates).clip(max=exported)
    return np.where(bookings.is_cancelled, np.minimum(dates, days), NOT_CANCELLED)


def _stays(
    bookings: Bookings, premiums: Floats, agreed: Flags, types: Integers, tariffs: Records
) -> Stays:
    own = bookings[np.lexsort((bookings.rows, np.minimum(bookings.booked, bookings.days)))]
    booked, blank = np.minimum(own.booked, own.days), own.is_cancelled
    nights = _filled(own, own.nights, own.nights == 0).clip(1, MOST_NIGHTS)
    rate = _filled(own, own.fares, np.isnan(own.fares) | (blank & (own.fares == 0)))
    return Stays(
        rows=own.rows,
        booked=booked,
        arrival=own.days,
        nights=nights.astype(int),
        rooms=own.seats.clip(1),
        rate=rate,
        cancelled_on=own.cancelled_on,
        channel=own.segments,
        party=find_parties(booked, own.days, nights.astype(int), own.segments, rate),
        premium=premiums[own.rows],
        agreed=agreed[own.rows],
        capacity=np.nan_to_num(own.capacity, nan=float(np.nanmax(own.capacity))).astype(int),
        room_type=types[own.rows],
        tariff=tariffs[own.segments],
    )


def _filled(bookings: Bookings, values: Floats | Integers, is_blank: Flags) -> Floats:
    """Returns the values, with each blank taken from the latest earlier booking most like it.

    An average would mark the cancelled bookings out, and a later booking would tell the future.
    """
    filled, days, index = np.where(is_blank, np.nan, values), bookings.days, np.arange(len(values))
    channel, anywhere = bookings.segments, 0 * days
    periods = (days, days // 7, days // 28)
    for keys in (
        *((channel, p) for p in periods),
        (anywhere, periods[-1]),
        (channel, anywhere),
        (anywhere, anywhere),
    ):
        if not np.isnan(filled).any():
            break
        codes = keys[0] * NOT_CANCELLED + keys[1]
        order = np.argsort(codes, kind="stable")
        donors = order[np.maximum.accumulate(np.where(is_blank[order], 0, index))]
        takes = np.isnan(filled[order]) & (codes[donors] == codes[order]) & ~is_blank[donors]
        filled[order[takes]] = values[donors[takes]]
    return np.where(np.isnan(filled), np.append(values[~is_blank], 0)[0], filled)
