"""The input of the hotel model."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta
from functools import cache
from itertools import islice
from typing import Annotated, Any, ClassVar

import numpy as np
from pydantic import Field, model_validator

from callrm.errors import counted, listed, missing, too_large, unknown
from callrm.models.cautions import Caution
from callrm.models.hotel.inputs.calendar import Calendar, CalendarRow, mistyped_years
from callrm.models.hotel.inputs.doubts import closed_bookings, percentages, unmarked_premiums
from callrm.models.hotel.inputs.pools import Pools, RoomTypes
from callrm.models.hotel.inputs.sections import (
    BY_SEGMENT,
    MOST_NIGHTS,
    Booking,
    Date,
    RoomOffer,
    Rooms,
    RoomType,
    Scale,
    Segment,
)
from callrm.models.hotel.inputs.spelling import with_segments_respelt
from callrm.models.hotel.inputs.type_faults import type_faults
from callrm.models.protocol import Problem
from callrm.probability import Integers
from callrm.schema import Amount, Doubt, Faults, Name, Positive, rule
from callrm.schema.offers import HIGH_PREMIUM, premium_faults
from callrm.schema.section import Path
from callrm.schema.values import MOST_LEVELS, Dates, Day, RateLevels, one_or_by_name, span_of

MOST_DAYS = 731
MOST_SEGMENTS = 60
MOST_ROOM_NIGHTS = 5_000_000
"""The most nights that the requests of one sample may ask for, a party counting as one room."""
MOST_BOOKINGS = 200_000
_RATE_LEVELS = "rate_levels"
_MOST_ALIKE = 10
"""The most faults to list of one kind among the rows of a sheet."""


class HotelProblem(Problem):
    doubted_keys: ClassVar = ("today", "offers", "calendar", "bookings")

    rooms: Annotated[Rooms | dict[Name, RoomType], one_or_by_name(Rooms, RoomType)]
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
    policy: dict[Name, Annotated[Amount | RateLevels, one_or_by_name(Amount, Positive)]] = Field(
        default_factory=dict
    )
    """`premium_<offer>`, and `rate_levels`."""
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
        return self._premiums().get(f"premium_{offer}")

    def _premiums(self) -> dict[str, float]:
        return {key: each for key, each in self.policy.items() if isinstance(each, int | float)}

    @property
    def rate_levels(self) -> dict[str, float]:
        """The rates that the hotel sells, by name, for a type whose `rate_factor` is 1."""
        return levels if isinstance(levels := self.policy.get(_RATE_LEVELS), dict) else {}

    @property
    def longest_stay(self) -> int:
        return max(max(each.nights) for each in self.segments.values())

    def offers_of(self, segment: Segment) -> list[str]:
        """Returns the names of the offers that a segment's guests are made."""
        if not segment.offer:
            return []
        return [segment.offer] if segment.offer in self.offers else segment.offer.split(" + ")

    def offer_of(self, segment: str, is_flexible: bool = False) -> str | None:
        """Returns the name of the segment's callable offer, or of its flexible one."""
        names = [name for name in self.offers_of(self.segments[segment]) if name in self.offers]
        return next((n for n in names if bool(self.offers[n].any_of) == is_flexible), None)

    def agreed_premium(self, booking: Booking) -> float | None:
        """Returns a callable booking's own premium, or else that of `policy` for its offer."""
        if not booking.callable or booking.premium is not None:
            return booking.premium if booking.callable else None
        return self.fixed_premium(self.offer_of(booking.segment))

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

    @property
    def room_types(self) -> dict[str, RoomType]:
        """The types by name. A hotel with a number of rooms has one, without a name."""
        return self.rooms if isinstance(self.rooms, dict) else {"": RoomType(count=self.rooms)}

    def choices(self) -> dict[str, Path]:
        """Returns each choice of types that can be booked, with the first key that names it."""
        found: dict[str, Path] = {}
        for name, segment in self.segments.items():
            for choice in segment.room or ():
                found.setdefault(choice, ("segments", name, "room"))
        for name, offer in self.offers.items():
            found.setdefault(offer.any_of or "", ("offers", name, "any_of"))
        for name, booking in self.bookings.items():
            found.setdefault(booking.room or "", ("bookings", name, "room"))
        return {choice: path for choice, path in found.items() if choice}

    def pools(self) -> Pools:
        return Pools(RoomTypes(self.room_types), self.choices())

    def choice_of(self, booking: Booking) -> str:
        """Returns what was booked, which by default is the only choice of the booking's segment."""
        return booking.room or next(iter(self.segments[booking.segment].room or [""]))

    def counts(self, nights: int) -> Integers:
        """Returns the open rooms at [night, type], for so many nights from today."""
        types = RoomTypes(self.room_types)
        counts = np.tile([each.count for each in self.room_types.values()], (nights, 1))
        for night, each in enumerate(self.on(self.today + timedelta(n) for n in range(nights))):
            if isinstance(each.rooms, dict):
                counts[night, [types.named(name)[0] for name in each.rooms]] = [
                    *each.rooms.values()
                ]
            elif each.rooms is not None:
                counts[night] = each.rooms
            counts[night] *= not each.closed
        return counts

    def in_house(self, pools: Pools) -> list[tuple[int, int, int]]:
        """Returns the pool, the nights left and the rooms of each guest in house."""
        return [
            (
                pools.of(self.choice_of(each)),
                each.nights - (self.today - each.arrival).days,
                each.rooms,
            )
            for each in self.bookings.values()
            if each.arrival < self.today
        ]

    def asked_nights(self) -> float:
        """The nights that the requests are expected to ask for."""
        total, dates = 0.0, self.on(self.arrivals)
        for name, segment in self.segments.items():
            usual = segment.demand.counts().average()
            means = (each.demand.get(name, usual) * each.demand_scale for each in dates)
            total += sum(means) * sum(length * share for length, share in segment.nights.items())
        return total * self.demand_scale

    def doubts(self) -> Iterator[Doubt]:
        for found in (
            unmarked_premiums(self.bookings),
            closed_bookings(self.bookings, self._calendar()),
            percentages(self.offers),
        ):
            yield from islice(found, _MOST_ALIKE)

    def cautions(self) -> list[Caution]:
        made = {name for each in self.segments.values() for name in self.offers_of(each)}
        findings: dict[str, Sequence[object]] = {
            "no segment has the offer {}": [name for name in self.offers if name not in made],
            "the premiums of {} go above 1,000%; a premium is a share of the price, as 0.25 for "
            "a quarter": [n for n, each in self.offers.items() if each.premiums[-1] > HIGH_PREMIUM],
            "the calendar's {} changes nothing, as shorter rows set it on each of those dates": [
                f"{'.'.join(column)} for {row.name}" for row, column in self._calendar().overruled()
            ],
        }
        return [Caution(text.format(listed(own)), text) for text, own in findings.items() if own]

    @model_validator(mode="before")
    @classmethod
    def _names_in_any_case(cls, given: Any) -> Any:
        return with_segments_respelt(given)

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
            offers = self.offers_of(segment) if isinstance(segment.offer, str) else []
            for offer in (each for each in offers if each not in self.offers):
                message = missing(f'define "{offer}" under offers')
                if self.offers:
                    message = unknown(f'offer "{offer}"', offer, self.offers)
                yield ("segments", name, "offer"), message
            kinds = [bool(self.offers[each].any_of) for each in offers if each in self.offers]
            if len(kinds) > len(set(kinds)):
                yield ("segments", name, "offer"), "can name one callable and one flexible offer"

    @rule
    def _types_are_sound(self) -> Faults:
        yield from islice(type_faults(self), _MOST_ALIKE)

    @rule
    def _policy_fits(self) -> Faults:
        premiums = self._premiums()
        if premiums.pop(_RATE_LEVELS, None) is not None or len(self.rate_levels) > MOST_LEVELS:
            message = f"must name up to {MOST_LEVELS} rates, as in {{flex: 180, saver: 120}}"
            yield ("policy", _RATE_LEVELS), message
        for key in self.policy.keys() - self._premiums().keys() - {_RATE_LEVELS}:
            is_premium = key in (f"premium_{name}" for name in self.offers)
            yield (
                ("policy", key),
                "must be a number" if is_premium else unknown("key", key, [_RATE_LEVELS]),
            )
        yield from premium_faults(premiums, self.offers)

    @rule
    def _years_are_right(self) -> Faults:
        """Past dates are left over as today moves on, and later ones wait for their turn."""
        stays = (each.arrival + timedelta(each.nights) for each in self.bookings.values())
        end = max([self.last_arrival + timedelta(self.longest_stay), *stays])
        rows = [CalendarRow(*each) for each in self.calendar.items()]
        for row, meant in islice(mistyped_years(rows, self.today, end), _MOST_ALIKE):
            fact = f"unknown date, as no stay lasts beyond {end}"
            remedy = "if the date is right, remove the row or set a later last_arrival"
            yield ("calendar", row.name), f"{fact}; did you mean {meant}? Or, {remedy}"
        if rows and (latest := max(span_of(row.name)[1] for row in rows)) < self.today:
            yield "calendar", f"ends on {latest}, before today; check its years"

    @rule
    def _calendar_names_segments(self) -> Faults:
        strays: dict[tuple[str, str], str] = {}
        for day, each in self.calendar.items():
            for key in BY_SEGMENT:
                for name in getattr(each, key).keys() - self.segments.keys():
                    strays.setdefault((key, name), day)
        for (key, name), day in strays.items():
            yield ("calendar", day, key, name), unknown("segment", name, self.segments)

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
            elif set(self.offers_of(self.segments[each.segment])) - self.offers.keys():
                continue  # The segment's own fault says that its offer is unknown.
            elif each.callable and not (offer := self.offer_of(each.segment)):
                remedy = f'give the segment "{each.segment}" the offer that this guest took'
                yield (*at, "callable"), f"needs an offer, which says the notice; {remedy}"
            elif each.callable and self.agreed_premium(each) is None:
                remedy = f"give the premium that was agreed, here or as policy.premium_{offer}"
                yield (*at, "premium"), missing(remedy)

    @rule
    def _guests_in_house_fit(self) -> Faults:
        pools = self.pools()
        guests = self.in_house(pools)
        counts = self.counts(max((nights for _, nights, _ in guests), default=0))
        if pools.house(counts, guests) is not None:
            return
        taken = np.zeros((len(counts), len(pools)), int)
        for pool, nights, rooms in guests:
            taken[:nights] += rooms * pools.members[:, pools.members[pool]].all(axis=1)
        rooms, fact = counts @ pools.members.T, "the guests in house cannot all keep one type"
        for night, pool in np.argwhere(taken > rooms)[:1].tolist():
            names = listed(np.compress(pools.members[pool], pools.types.names).tolist(), 16)
            fact = (
                f"the guests in house take {counted(taken[night, pool], 'room')}"
                f"{f' of {names}' if names else ''} on {self.today + timedelta(night)}, but there "
                f"are only {rooms[night, pool]:,}"
            )
        remedy = "correct the rooms, or remove the guests who have left or never came"
        yield "bookings", f"{fact}; {remedy}"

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
