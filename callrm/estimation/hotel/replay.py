"""The log's own requests and cancellations, played day by day against policies."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from callrm.estimation.hotel.forecast import HotelForecast
from callrm.estimation.hotel.scenario import OFFER, scenario_keys
from callrm.estimation.hotel.stays import Stays
from callrm.estimation.hotel.terms import Terms
from callrm.models.hotel.booking.audit import audited
from callrm.models.hotel.booking.played import run
from callrm.models.hotel.booking.policy import CALLABLE, Policy, policy_of
from callrm.models.hotel.booking.requests import Samples
from callrm.models.hotel.booking.simulation import hurdle_policy, offering
from callrm.models.hotel.inputs.hotel import NEVER, STAY, Hotel
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.planning.hindsight import hindsight
from callrm.numerics.arrays import Records
from callrm.probability import Floats, Integers
from callrm.progress import step

_SEED = 0x407E1_10


class Course(NamedTuple):
    """What became of each request under one policy. Its dates are ordinals."""

    held: Integers
    """The rooms that it holds, and in the end those that stayed."""
    walked: Integers
    called: Integers
    call_day: Integers
    """0 for a firm booking."""


def first_come(stays: Stays, first: int, rooms: Integers) -> Integers:
    """By request, the rooms that it got. The `rooms` are by night, from the `first`."""
    free, leaving, got = rooms.tolist(), dict[int, list[int]](), [0] * len(stays)
    starts, ends = (stays.arrival - first).tolist(), (stays.arrival + stays.nights - first).tolist()
    columns = stays.booked.tolist(), stays.rooms.tolist(), stays.cancelled_on.tolist()
    today = int(stays.booked[0])
    for index, (booked, size, cancelled_on) in enumerate(zip(*columns, strict=True)):
        while today < booked:
            for gone in leaving.pop(today, ()):
                for night in range(starts[gone], ends[gone]):
                    free[night] += got[gone]
            today += 1
        if min(free[starts[index] : ends[index]]) >= size:
            got[index] = size
            leaving.setdefault(cancelled_on, []).append(index)
            for night in range(starts[index], ends[index]):
                free[night] -= size
    return np.array(got)


def _in_house(records: Records, nights: int) -> Integers:
    """Returns the rooms of the guests who have arrived, at [night, type]."""
    rooms = records["rooms"] * (records["arrival"] < 0)
    return Samples.one(records).by_night(rooms, nights).T.astype(int, order="C")


class Replay:
    """From the `start`, with the book that first come, first served had built by then."""

    def __init__(self, stays: Stays, start: int, rooms: Integers, first: int) -> None:
        """The `rooms` are by night, from the `first` arrival to the last night of any stay."""
        self.stays, self.start = stays, start
        self._first, self._rooms = first, rooms
        got = first_come(stays, self._first, rooms)
        self._companions = stays.party_rooms - stays.rooms
        self.first_come = got * stays.stands
        self._opening = got * (stays.booked < start) * (stays.cancelled_on >= start)

    def hindsight(self, hotel: Hotel) -> float:
        """Returns the most that knowing every request and cancellation earns in the `hotel`."""
        stays = self.stays
        rooms = np.where(stays.booked < self.start, self._opening, stays.rooms) * stays.stands
        records = self._records(
            np.flatnonzero(rooms * (stays.arrival + stays.nights > self.start)), self.start, rooms
        )
        counts = self._rooms[self.start - self._first :, None]
        policy = policy_of(hotel)._replace(
            counts=counts,
            in_house=_in_house(records, len(counts)),
            min_nights=np.ones(len(counts), int),
            walk_cost=0.0,
        )
        return float(hindsight(Samples.one(records), policy)[0])

    def hotel(self, fitted: HotelForecast, terms: Terms) -> Hotel:
        """As it is seen on the morning of the forecast, but without its bookings."""
        keys = scenario_keys(
            fitted, self.stays.known_on(fitted.today), int(self._rooms.max()), terms
        )
        hotel = Hotel.of(HotelProblem(**keys))
        rooms = self._rooms[fitted.today - self._first :]
        counts = np.pad(rooms, (0, max(len(hotel.rooms) - len(rooms), 0)), "edge")[:, None]
        return replace(hotel, counts=counts, in_house=0 * counts)

    def with_opening_book(self, fitted: HotelForecast, terms: Terms) -> Hotel:
        held = np.flatnonzero(self._opening * (self.stays.arrival + self.stays.nights > self.start))
        records = self._records(held, self.start, self._opening)
        records["segment"], records["cancels_on"] = fitted.segments.of(self.stays)[held], NEVER
        hotel = self.hotel(fitted, terms)
        return replace(hotel, on_hand=records, in_house=_in_house(records, len(hotel.rooms)))

    def play(
        self, forecasts: Iterable[tuple[HotelForecast, int]], terms: Terms, draws: int
    ) -> list[Course]:
        """Each forecast for so many days. The base is first, and then each draw of who agrees."""
        stays, none = self.stays, np.zeros_like(self._opening)
        courses = [
            Course(self._opening.copy(), none.copy(), none.copy(), none.copy())
            for _ in range(draws + 1)
        ]
        prices: list[Floats] = []
        for fitted, days in forecasts:
            step(f"replaying day {fitted.today - self.start + 1:,}")
            hotel, segments = self.hotel(fitted, terms), fitted.segments.of(stays)
            base = policy_of(hotel)
            if not prices:
                prices = [
                    hurdle_policy(self.with_opening_book(fitted, terms)).opening_prices
                ] * len(courses)
            for number, course in enumerate(courses):
                policy = offering(base, hotel, {OFFER: terms.premium if number else None})
                opening = np.pad(prices[number], ((0, len(base.counts)), (0, 0)))[
                    : len(base.counts)
                ]
                rng = np.random.default_rng([_SEED, number, fitted.today])
                own = policy._replace(opening_prices=opening)
                prices[number] = self._advance(course, own, segments, fitted.today, days, rng)[
                    days:
                ]
        return courses

    def _advance(
        self,
        course: Course,
        policy: Policy,
        segments: Integers,
        today: int,
        days: int,
        rng: np.random.Generator,
    ) -> Floats:
        """Returns the bid prices at the end."""
        stays = self.stays
        is_new = (today <= stays.booked) & (stays.booked < today + days)
        rows = np.flatnonzero(is_new | (course.held > 0) & (stays.arrival + stays.nights > today))
        records = self._records(rows, today, np.where(is_new, stays.rooms, course.held))
        records["segment"], records["premium"] = (
            segments[rows],
            policy.terms["premium"][0, CALLABLE],
        )
        records["call_day"] = np.where(
            course.call_day[rows] >= today, course.call_day[rows] - today, NEVER
        )
        records["reluctance"][is_new[rows]] = rng.random(is_new.sum())
        policy = policy._replace(in_house=_in_house(records, len(policy.counts)))
        played = audited(run(policy, Samples.one(records), days=days))
        fates = played.bookings
        course.held[rows] = fates["held"]
        course.walked[rows] += fates["walked"]
        course.called[rows] += played.called
        course.call_day[rows] = np.where(fates["call_day"] < NEVER, fates["call_day"] + today, 0)
        return played.outlook.bid_prices

    def _records(self, rows: Integers, today: int, rooms: Integers) -> Records:
        """The log has no times of day, and counting a day's requests would foresee them."""
        stays, records = self.stays[rows], np.zeros(len(rows), STAY)
        records["time"] = np.where(stays.booked < today, -1, stays.booked - today + 0.5)
        records["arrival"], records["nights"] = stays.arrival - today, stays.nights
        records["rooms"], records["price"] = rooms[rows], stays.rate * stays.nights
        records["cancels_on"] = np.where(stays.stands, NEVER, stays.cancelled_on - today)
        records["call_day"] = records["tell_day"] = NEVER
        records["companions"] = self._companions[rows]
        return records
