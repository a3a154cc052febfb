"""The input of the hotel model."""

from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from functools import cache
from itertools import islice
from typing import Annotated

from pydantic import Field

from callrm.errors import counted, listed, missing, too_large, unknown
from callrm.models.cautions import Caution
from callrm.models.hotel.inputs.calendar import Calendar, CalendarRow
from callrm.models.hotel.inputs.sections import (
    MOST_NIGHTS,
    Booking,
    Date,
    RoomOffer,
    Rooms,
    Scale,
    Segment,
)
from callrm.models.protocol import Problem
from callrm.schema import Amount, Faults, Name, rule
from callrm.schema.offers import HIGH_PREMIUM, premium_faults
from callrm.schema.values import Dates, Day, span_of

MOST_DAYS = 731
MOST_SEGMENTS = 60
MOST_ROOM_NIGHTS = 5_000_000
"""Those that the requests of one sample ask for, a party counting as one room."""
MOST_BOOKINGS = 200_000
_MOST_ALIKE = 10
"""Faults of one kind among the rows of a sheet."""


class HotelProblem(Problem):
    rooms: Rooms
    today: Day
    first_arrival: Day | None = None
    last_arrival: Day
    walk_cost: Amount
    segments: Annotated[dict[Name, Segment], Field(min_length=1, max_length=MOST_SEGMENTS)]
    offers: dict[Name, RoomOffer] = Field(default_factory=dict)
    calendar: dict[Dates, Date] = Field(default_factory=dict)
    bookings: Annotated[dict[Name, Booking], Field(max_length=MOST_BOOKINGS)] = Field(
        default_factory=dict
    )
    demand_scale: Scale = 1.0
    least_gain: Amount = 0.0
    """What the offers must gain to be worth running."""
    policy: dict[Name, Amount] = Field(default_factory=dict)
    """`premium_<offer>`."""
    _revises: bool = False
    """Whether the seller revises the forecast, to see what is left of the gain."""

    def names(self) -> tuple[str, ...]:
        return tuple(self.offers)

    def revising(self) -> "HotelProblem":
        other = self.model_copy()
        other._revises = True
        return other

    @property
    def revises(self) -> bool:
        return self._revises

    @property
    def arrivals(self) -> list[date]:
        """The dates for which requests come."""
        first = self.first_arrival or self.today
        return [first + timedelta(days) for days in range((self.last_arrival - first).days + 1)]

    def fixed_premium(self, offer: str | None) -> float | None:
        return self.policy.get(f"premium_{offer}")

    def agreed_premium(self, booking: Booking) -> float | None:
        """That of its own, or else the one that `policy` gives for its segment's offer."""
        if not booking.callable or booking.premium is not None:
            return booking.premium if booking.callable else None
        return self.fixed_premium(self.segments[booking.segment].offer)

    def _calendar(self) -> Calendar:
        """The calendar of the nights that any stay could hold."""
        rows = (CalendarRow(*each) for each in self.calendar.items())
        return Calendar(rows, self.today, self.today + timedelta(MOST_DAYS + MOST_NIGHTS))

    def dates(self) -> dict[date, Date]:
        """What the calendar's rows together say of each date that they cover, from today on."""
        return self._calendar().dates()

    def on(self, days: Iterable[date]) -> list[Date]:
        """What holds on each of these days, whether or not the calendar has a row for it."""
        dates, plain = self.dates(), Date()
        return [dates.get(day, plain) for day in days]

    def rooms_on(self, day: date) -> int:
        return self.on([day])[0].open_rooms(self.rooms)

    def asked_nights(self) -> float:
        """The nights that the requests are expected to ask for."""
        total, dates = 0.0, self.on(self.arrivals)
        for name, segment in self.segments.items():
            usual = segment.demand.counts().average()
            means = (each.demand.get(name, usual) * each.demand_scale for each in dates)
            total += sum(means) * sum(length * share for length, share in segment.nights.items())
        return total * self.demand_scale

    def cautions(self) -> list[str]:
        made, last = {each.offer for each in self.segments.values()}, self.last_arrival
        dates = self.dates()
        closed = {day for day, each in dates.items() if not each.open_rooms(self.rooms)}
        findings: dict[str, Sequence[object]] = {
            "no segment has the offer {}": [name for name in self.offers if name not in made],
            "the premiums of {} go above 1,000%; a premium is a share of the price, as 0.25 for "
            "a quarter": [n for n, each in self.offers.items() if each.premiums[-1] > HIGH_PREMIUM],
            "the calendar's demand on {} is not used, as that is after last_arrival": [
                day for day, each in dates.items() if day > last and each.demand
            ],
            "the bookings {} include a closed night, so they are counted as walked": [
                name
                for name, each in self.bookings.items()
                if closed and any(each.arrival + timedelta(n) in closed for n in range(each.nights))
            ],
            "the bookings {} have a premium but are not marked callable, so they are firm": [
                name for name, each in self.bookings.items() if each.premium and not each.callable
            ],
        }
        return [Caution(text.format(listed(own)), text) for text, own in findings.items() if own]

    @rule
    def _dates_are_in_order(self) -> Faults:
        first = self.first_arrival or self.today
        if first < self.today:
            yield "first_arrival", f"must not be before today ({self.today}), got {first}"
        if self.last_arrival < max(first, self.today):
            key = "first_arrival" if self.first_arrival else "today"
            yield "last_arrival", f"must not be before {key} ({first}), got {self.last_arrival}"
        if (days := (self.last_arrival - self.today).days) > MOST_DAYS:
            message = f"is {days:,} days after today, above the limit of {MOST_DAYS}; end earlier"
            yield "last_arrival", too_large(message)

    @rule
    def _offers_exist(self) -> Faults:
        for name, segment in self.segments.items():
            if isinstance(offer := segment.offer, str) and offer not in self.offers:
                message = missing(f'define "{offer}" under offers')
                if self.offers:
                    message = unknown(f'offer "{offer}"', offer, self.offers)
                yield ("segments", name, "offer"), message

    @rule
    def _policy_fits(self) -> Faults:
        yield from premium_faults(self.policy, self.offers)

    @rule
    def _calendar_is_known(self) -> Faults:
        """Past dates are left over as today moves on, and are no fault."""
        longest = max(max(each.nights) for each in self.segments.values())
        stays = (each.arrival + timedelta(each.nights) for each in self.bookings.values())
        end = max([self.last_arrival + timedelta(longest), *stays])
        spans = {name: span_of(name) for name in self.calendar}
        for day in [name for name, (first, _) in spans.items() if first > end][:_MOST_ALIKE]:
            remedy = "correct the date, remove the row, or set a later last_arrival"
            yield ("calendar", str(day)), f"unknown date, as no stay lasts beyond {end}; {remedy}"
        if spans and (latest := max(last for _, last in spans.values())) < self.today:
            yield "calendar", f"ends on {latest}, before today; check its years"
        strays: dict[tuple[str, str], str] = {}
        for day, each in self.calendar.items():
            for key in ("demand", "demand_sd", "rate", "nights"):
                for name in getattr(each, key).keys() - self.segments.keys():
                    strays.setdefault((key, name), day)
        for (key, name), day in strays.items():
            yield ("calendar", str(day), key, name), unknown("segment", name, self.segments)

    @rule
    def _calendar_agrees(self) -> Faults:
        for row, column, message in islice(self._calendar().conflicts(), _MOST_ALIKE):
            yield ("calendar", row.name, *column), message

    @rule
    def _bookings_are_sound(self) -> Faults:
        told: Counter[str] = Counter()
        for path, message in self._booking_faults():
            told[str(path[-1])] += 1
            if told[str(path[-1])] <= _MOST_ALIKE:
                yield path, message

    def _booking_faults(self) -> Faults:
        stray = cache(lambda name: unknown(f'segment "{name}"', name, self.segments))
        for name, each in self.bookings.items():
            at, leaves = ("bookings", name), each.arrival + timedelta(each.nights)
            if leaves < self.today:
                yield (*at, "nights"), f"this guest left on {leaves}, before today; remove the row"
            if (each.arrival - self.today).days > MOST_DAYS:
                message = f"is over the limit of {MOST_DAYS} days after today; remove the row"
                yield (*at, "arrival"), too_large(message)
            if each.segment not in self.segments:
                yield (*at, "segment"), stray(each.segment)
            elif each.callable and not (offer := self.segments[each.segment].offer):
                remedy = f'give the segment "{each.segment}" the offer that this guest took'
                yield (*at, "callable"), f"needs an offer, which says the notice; {remedy}"
            elif each.callable and offer in self.offers and self.agreed_premium(each) is None:
                remedy = f"give the premium that was agreed, here or as policy.premium_{offer}"
                yield (*at, "premium"), missing(remedy)

    @rule
    def _guests_in_house_fit(self) -> Faults:
        guests: Counter[date] = Counter()
        for each in self.bookings.values():
            for night in range(each.nights if each.arrival < self.today else 0):
                guests[each.arrival + timedelta(night)] += each.rooms
        days = sorted(day for day in guests if day >= self.today)
        for day, own in zip(days, self.on(days), strict=True):
            if guests[day] > (rooms := own.open_rooms(self.rooms)):
                fact = f"the guests in house take {counted(guests[day], 'room')} on {day}"
                remedy = "correct the rooms, or remove the guests who have left or never came"
                yield "bookings", f"{fact}, but there are only {rooms:,}; {remedy}"
                return

    @rule
    def _demand_fits(self) -> Faults:
        if (self.last_arrival - self.today).days > MOST_DAYS:
            return
        if (nights := self.asked_nights()) > MOST_ROOM_NIGHTS:
            fact = f"their requests ask for {nights:,.0f} nights, above the limit of"
            remedy = "demand is for each arrival date, so lower it or end earlier"
            yield "segments", too_large(f"{fact} {MOST_ROOM_NIGHTS:,}; {remedy}")
        dates = self.on(self.arrivals)
        for name, segment in self.segments.items():
            usual = segment.demand.spread()
            spreads = (max(e.demand_sd.get(name, 0.0), usual) * e.demand_scale**0.5 for e in dates)
            spread = max(spreads, default=0.0) * self.demand_scale**0.5
            if spread * max(segment.nights) > MOST_ROOM_NIGHTS / 10:
                message = "has too large a standard deviation to simulate; lower it"
                yield ("segments", name, "demand"), too_large(message)
