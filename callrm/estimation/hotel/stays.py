"""A log's bookings as the requests that a hotel saw, with the gaps of real exports filled in."""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple, Self

import numpy as np

from callrm.errors import InputError, missing, warn
from callrm.estimation.history.bookings import Bookings, read_bookings
from callrm.estimation.history.description import Described
from callrm.estimation.history.log import history_of
from callrm.estimation.history.rules import cancellation_column, row_codes
from callrm.estimation.history.sheet import Sheet, is_blank
from callrm.estimation.history.understood import History
from callrm.models.hotel.inputs.sections import MOST_NIGHTS
from callrm.probability import Flags, Floats, Integers
from callrm.schema.offers import HIGH_PREMIUM

NOT_CANCELLED = 10**7
"""As a date."""
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Stays:
    """One property's, in the order in which they were booked. Dates are ordinals."""

    lines: Integers
    """In the file."""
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

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, chosen: Flags | Integers | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def known_on(self, day: int) -> Self:
        """What the log held on that morning."""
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
        """For so many nights from the `first`, the sum over the stays that hold each."""
        arriving, leaving = (
            np.bincount((day - first).clip(0, count), amounts, count + 1)
            for day in (self.arrival, self.arrival + self.nights)
        )
        return np.asarray(np.cumsum(arriving - leaving)[:-1], float)

    def capacity_on(self, nights: Integers) -> Integers:
        """That of the latest arrival up to each night."""
        order = np.argsort(self.arrival, kind="stable")
        latest = np.searchsorted(self.arrival[order], nights, side="right") - 1
        return np.asarray(self.capacity[order[latest.clip(0)]])


class HotelLog(NamedTuple):
    history: History
    properties: dict[str | None, Stays]
    channels: list[str]
    exported: int
    """The last day on which anything was booked."""
    ids: dict[int, str]
    """By line, the booking's own name, if the log has one."""


def read_hotel_log(described: Described) -> HotelLog:
    sheet = Sheet(described)
    if not (sheet.is_log and (sheet.has("booked") or sheet.has("lead"))):
        remedy = (
            f"none of the {len(sheet.lines):,} rows has a booking date, which the hotel model "
            "needs; give its header here, or that of the days before arrival as columns.lead"
        )
        raise InputError(described.fault(("columns", "booked"), missing(remedy)))
    log = read_bookings(sheet)
    undated = _marked(sheet, [each.rows[each.booked == 0] for each in log.flights.values()])
    with sheet.counting(undated):
        name = "booked" if sheet.has("booked") else "lead"
        sheet.refuse(undated, name, missing("the hotel model needs the date of every booking"))
    premiums, agreed = _pilot(sheet)
    sheet.check()
    history = history_of(sheet, log, None)
    exported = log.exported or history.last_day
    dated = {name: each[each.booked > 0] for name, each in log.flights.items()}
    _name_gaps(sheet, list(dated.values()))
    is_timed = _has_cancellation_dates(sheet, list(dated.values()))
    properties = {
        name: _stays(sheet, _netted(dated[name]), exported, is_timed, premiums, agreed)
        for name in history.flights
    }
    return HotelLog(history, properties, log.segments, exported, _ids(sheet))


def _ids(sheet: Sheet) -> dict[int, str]:
    if not sheet.has("id"):
        return {}
    texts, codes = sheet.labels("id")
    names = [" ".join(text.split()) * (not is_blank(text)) for text in texts]
    return {line: names[code] for line, code in zip(sheet.lines.tolist(), codes, strict=True)}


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
    if not len(dates):
        text = "the log has no cancelled bookings, so none are expected, and nothing is overbooked"
        warn(f"{text}; export the cancelled ones too, and map columns.cancelled")
    elif not cancellation_column(sheet):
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
    """A refund cancels the sale that it repeats, and is no request itself."""
    is_cancelled, dates = bookings.is_cancelled.copy(), bookings.cancelled_on.copy()
    for refund in np.flatnonzero((bookings.seats < 0) & ~is_cancelled):
        day = slice(*np.searchsorted(bookings.days, bookings.days[refund] + np.arange(2)))
        is_sale = (bookings.seats[day] == -bookings.seats[refund]) & ~is_cancelled[day]
        for sale in np.flatnonzero(is_sale & (bookings.nights[day] == bookings.nights[refund]))[:1]:
            is_cancelled[day][sale] = True
            dates[day][sale] = max(bookings.booked[refund], bookings.booked[day][sale])
    netted = replace(bookings, is_cancelled=is_cancelled, cancelled_on=dates)
    return netted[bookings.seats >= 0]


def _stays(
    sheet: Sheet, bookings: Bookings, exported: int, is_timed: bool, premiums: Floats, agreed: Flags
) -> Stays:
    own = bookings[np.lexsort((bookings.rows, np.minimum(bookings.booked, bookings.days)))]
    booked, blank = np.minimum(own.booked, own.days), own.is_cancelled
    nights = _filled(own, own.nights, own.nights == 0).clip(1, MOST_NIGHTS)
    party = row_codes(booked, own.days, nights, own.segments)
    # The golden ratio spreads the assumed dates evenly, and a party's alike.
    fractions = (booked * 7 + own.days * 3 + nights) * _GOLDEN % 1
    assumed = booked + (fractions * (np.minimum(own.days, exported) - booked + 1).clip(1)).astype(
        int
    )
    dates = np.where((own.cancelled_on > 0) & is_timed, own.cancelled_on, assumed)
    return Stays(
        lines=sheet.lines[own.rows],
        booked=booked,
        arrival=own.days,
        nights=nights.astype(int),
        rooms=own.seats.clip(1),
        rate=_filled(own, own.fares, np.isnan(own.fares) | (blank & (own.fares == 0))),
        cancelled_on=np.where(own.is_cancelled, np.minimum(dates, own.days), NOT_CANCELLED),
        channel=own.segments,
        party=party,
        premium=premiums[own.rows],
        agreed=agreed[own.rows],
        capacity=np.nan_to_num(own.capacity, nan=float(np.nanmax(own.capacity))).astype(int),
    )


def _filled(bookings: Bookings, values: Floats | Integers, is_blank: Flags) -> Floats:
    """A blank takes the value of the latest earlier booking that is most like its own.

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
