"""The log's own requests and cancellations, played day by day against policies."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from callrm.estimation.hotel.first_come import first_come
from callrm.estimation.hotel.forecast import HotelForecast
from callrm.estimation.hotel.scenario import scenario_keys
from callrm.estimation.hotel.stays import Stays
from callrm.estimation.hotel.terms import Terms
from callrm.models.hotel.booking.audit import audited
from callrm.models.hotel.booking.played import run
from callrm.models.hotel.booking.policy import CALLABLE, Policy, policy_of
from callrm.models.hotel.booking.requests import Samples
from callrm.models.hotel.booking.simulation import offering
from callrm.models.hotel.inputs.hotel import NEVER, STAY, Hotel
from callrm.models.hotel.inputs.pools import Pools, RoomTypes
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.inputs.sections import RoomType
from callrm.models.hotel.morning.controls import Controls
from callrm.models.hotel.morning.desk import Desk
from callrm.models.hotel.planning.hindsight import hindsight
from callrm.models.shared.premiums import Premiums
from callrm.numerics.arrays import Records
from callrm.probability import Floats, Integers

_SEED = 0x407E1_10
_BY_DATE = ("counts", "means", "excess", "rates", "length_shares", "min_nights", "usual_rates")


class Course(NamedTuple):
    """What became of each request under one policy. Its dates are ordinals, and 0 for none."""

    sold: Integers
    held: Integers
    """The rooms that it holds, and in the end those that stayed."""
    given: Integers
    """At [request, type], the rooms that it got at check-in."""
    walked: Integers
    called: Integers
    price: Floats
    """Of one room for the whole stay, after any discount."""
    pool: Integers
    call_day: Integers
    tell_day: Integers


class Stage(NamedTuple):
    """Some days on which one forecast is followed."""

    hotel: Hotel
    """The hotel as it is seen on the first of them, without its bookings."""
    segments: Integers
    """By request."""
    today: int
    days: int


class Replay:
    """Plays a log from the `start`, with the book that first come, first served had by then."""

    def __init__(
        self,
        stays: Stays,
        start: int,
        counts: Integers,
        first: int,
        terms: Terms,
        types: Mapping[str, RoomType],
    ) -> None:
        """The `counts` are at [night, type], from the `first` arrival to any stay's last night."""
        self.stays, self.start, self._terms = stays, start, terms
        self._first, self._counts = first, counts
        choices = [" | ".join(terms.flexible.any_of or ())] if terms.flexible else []
        self._pools = pools = Pools(RoomTypes(types or {"": RoomType(count=0)}), choices)
        self._companions = stays.party_rooms - stays.rooms
        self._got = first_come(stays, first, counts, [pools.types_in(e) for e in pools.homes])

    def first_come(self, has_upgrades: bool = True) -> Course:
        got, types = self._got, range(self._counts.shape[1])
        if not has_upgrades and len(types) > 1:
            got = first_come(self.stays, self._first, self._counts, [[each] for each in types])
        course = self._course(got)
        return course._replace(held=course.held * self.stays.stands)

    def _opening(self) -> Course:
        return self._course(self._got * (self.stays.booked < self.start)[:, None])

    def _course(self, got: Integers) -> Course:
        """Returns the course in which these rooms were sold, less those cancelled by the start."""
        stays = self.stays
        sold = got.sum(axis=1) * (stays.cancelled_on >= self.start)
        given = got * (stays.stands & (stays.arrival < self.start))[:, None]
        walked, called, call_day, tell_day = np.zeros((4, len(stays)), int)
        price, pool = stays.rate * stays.nights, self._pools.homes[stays.room_type]
        return Course(sold, sold.copy(), given, walked, called, price, pool, call_day, tell_day)

    def revenue(self, course: Course, premium: float | None) -> Floats:
        """Returns what each request brought, with its fee, and less all that it cost."""
        tariff, cancelled = (
            self.stays.tariff,
            course.sold - course.held - course.walked - course.called,
        )
        paid = (
            tariff["kept"] * (course.held + cancelled * tariff["fee"])
            - (premium or 0) * course.called
        )
        costs = (
            tariff["cost"] * self.stays.nights * course.held + self._terms.walk_cost * course.walked
        )
        return np.asarray(course.price * paid - costs)

    def hindsight(self, hotel: Hotel) -> float:
        """Returns the most that knowing every request and cancellation earns, without offers."""
        stays, opening = self.stays, self._opening()
        rooms = np.where(stays.booked < self.start, opening.held, stays.rooms)
        rows = np.flatnonzero(rooms * (stays.arrival + stays.nights > self.start))
        records, policy = self._records(rows, self.start, rooms, opening), policy_of(hotel)
        tariffs, records["segment"] = np.unique(stays.tariff[rows], return_inverse=True)
        counts = self._counts[self.start - self._first :]
        policy = policy._replace(
            counts=counts,
            in_house=_in_house(records, opening.given[rows], len(counts)),
            min_nights=np.ones(len(counts), int),
            walk_cost=0.0,
            tariffs=tariffs,
            terms=policy.terms[[0] * len(tariffs)],
        )
        return float(hindsight(Samples.one(records), policy)[0])

    def hotel(self, fitted: HotelForecast) -> Hotel:
        """Returns the hotel as it is seen on the morning of a forecast, without its bookings."""
        known, counts = (
            self.stays.known_on(fitted.today),
            self._counts[fitted.today - self._first :],
        )
        hotel = Hotel.of(
            HotelProblem(**scenario_keys(fitted, known, int(self._counts.max()), self._terms))
        )
        counts = np.pad(counts, ((0, max(len(hotel.rooms) - len(counts), 0)), (0, 0)), "edge")
        return replace(hotel, counts=counts, in_house=0 * counts)

    def with_opening_book(self, fitted: HotelForecast) -> Hotel:
        opening, hotel = self._opening(), self.hotel(fitted)
        held = np.flatnonzero(opening.held * (self.stays.arrival + self.stays.nights > self.start))
        records = self._records(held, self.start, opening.held, opening)
        records["segment"], records["cancels_on"] = fitted.segments.of(self.stays)[held], NEVER
        in_house = _in_house(records, opening.given[held], len(hotel.rooms))
        return replace(hotel, on_hand=records, in_house=in_house)

    def stage(self, fitted: HotelForecast, days: int) -> Stage:
        return Stage(self.hotel(fitted), fitted.segments.of(self.stays), fitted.today, days)

    def play(
        self, stages: Sequence[Stage], prices: Floats, premiums: Premiums, draw: int
    ) -> Course:
        """Plays the policy with these premiums, from the first morning's bid `prices`.

        `draw` is the number of the draw of the guests who would agree.
        """
        course = self._opening()
        for stage in stages:
            policy = offering(policy_of(stage.hotel), stage.hotel, premiums)
            prices = self._advance(course, _opened_at(policy, prices), stage, draw)
        return course

    def follow(self, stages: Sequence[Stage], prices: Floats, desk: Desk) -> Course:
        """Plays a hotel that makes its controls each morning, and leaves the day to the `desk`."""
        course = self._opening()
        for stage in stages:
            policy = policy_of(stage.hotel)
            for today in range(stage.today, stage.today + stage.days):
                day = stage._replace(today=today, days=1)
                prices = self._advance(course, _opened_at(policy, prices), day, 0, desk)
                policy = _a_day_later(policy)
        return course

    def _advance(
        self, course: Course, policy: Policy, stage: Stage, draw: int, desk: Desk | None = None
    ) -> Floats:
        """Plays a stage, and returns the bid prices of the nights after it."""
        stays, (hotel, segments, today, days) = self.stays, stage
        is_new = (today <= stays.booked) & (stays.booked < today + days)
        rows = np.flatnonzero(is_new | (course.held > 0) & (stays.arrival + stays.nights > today))
        records = self._records(rows, today, np.where(is_new, stays.rooms, course.held), course)
        records["segment"] = segments[rows]
        records["premium"] = policy.terms["premium"][0, CALLABLE]
        rng = np.random.default_rng([_SEED, draw, today])
        for name in ("reluctance", "flexibility"):
            records[name][is_new[rows]] = rng.random(is_new.sum())
        policy = policy._replace(
            in_house=_in_house(records, course.given[rows], len(policy.counts))
        )
        if desk:
            is_kept, is_asked = ~is_new[rows], is_new[rows]
            controls, types = Controls(hotel, policy, records[is_kept]), stays.room_type[rows]
            is_kept[is_asked] = desk(controls, records[is_asked], types[is_asked])
            # The policy is left only the check-in.
            rows, records = rows[is_kept], records[is_kept]
            records["time"] = -1
        played = audited(run(policy, Samples.one(records), days=days))
        fates = played.bookings
        course.sold[rows] += records["rooms"] * fates["is_booked"] * is_new[rows]
        course.given[rows] += played.given
        course.walked[rows] += fates["walked"]
        course.called[rows] += played.called
        course.held[rows], course.price[rows], course.pool[rows] = (
            fates[name] for name in ("held", "price", "pool")
        )
        for dates, name in ((course.call_day, "call_day"), (course.tell_day, "tell_day")):
            dates[rows] = np.where(fates[name] < NEVER, fates[name] + today, 0)
        return played.outlook.bid_prices[days:]

    def _records(self, rows: Integers, today: int, rooms: Integers, course: Course) -> Records:
        """Returns these requests as the model's stays, with their days counted from `today`."""
        stays, records = self.stays[rows], np.zeros(len(rows), STAY)
        # The log has no times of day, and counting a day's requests would foresee them.
        records["time"] = np.where(stays.booked < today, -1, stays.booked - today + 0.5)
        records["arrival"], records["nights"] = stays.arrival - today, stays.nights
        records["rooms"], records["companions"] = rooms[rows], self._companions[rows]
        records["price"], records["pool"] = course.price[rows], course.pool[rows]
        records["cancels_on"] = np.where(stays.stands, NEVER, stays.cancelled_on - today)
        for dates, name in ((course.call_day, "call_day"), (course.tell_day, "tell_day")):
            records[name] = np.where(dates[rows] >= today, dates[rows] - today, NEVER)
        return records


def _opened_at(policy: Policy, prices: Floats) -> Policy:
    """Returns the policy with these opening prices, and 0 for any further night."""
    nights = len(policy.counts)
    return policy._replace(opening_prices=np.pad(prices, ((0, nights), (0, 0)))[:nights])


def _a_day_later(policy: Policy) -> Policy:
    return policy._replace(**{name: getattr(policy, name)[1:] for name in _BY_DATE})


def _in_house(records: Records, given: Integers, nights: int) -> Integers:
    """Returns the rooms of the guests who have arrived, at [night, type]."""
    samples, has_arrived = Samples.one(records), records["arrival"] < 0
    rooms = [samples.by_night(each * has_arrived, nights)[0] for each in given.T]
    return np.column_stack(rooms).astype(int)
