"""A hotel's booking process, with a user's own policy to answer the requests.

Calls, room types and walks stay with callrm's policy, which sees the bookings that the user made.
"""

import math
from collections.abc import Generator
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from callrm.models.hotel.booking import stepwise
from callrm.models.hotel.booking.audit import audited
from callrm.models.hotel.booking.book import Book, net_price, new_book
from callrm.models.hotel.booking.outlook import Outlook, new_outlook, pooled
from callrm.models.hotel.booking.played import Played, run
from callrm.models.hotel.booking.policy import CALLABLE, FLEXIBLE
from callrm.models.hotel.booking.requests import Samples, draw
from callrm.models.hotel.booking.trials import dearest_rate
from callrm.models.hotel.inputs.hotel import NEVER
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.solver import HotelResult
from callrm.models.shared.own_policy import Decision, Episode, Feature, Question, one_hot, squashed
from callrm.numerics.arrays import Records
from callrm.probability import Floats, Integers

OPTIONS = ("flexible", "flexible_only")
"""Both make the flexible offer. A guest who declines it is then accepted, or refused."""


class StayRequest(NamedTuple):
    """What a guest asks for."""

    segment: str
    room: str
    """The type of room, or a choice such as `garden | sea`. It is empty in a hotel of one type."""
    arrival: int
    """The first night, counted from the scenario's `today`, which is 0."""
    arrival_date: date
    nights: int
    rooms: int
    price: float
    """The price of one room for the whole stay."""
    flexible_price: float | None
    """The price under the flexible offer, or None if that cannot be made to her."""
    gets_callable_offer: bool


class HotelState(NamedTuple):
    """What the hotel knows when a request comes. The arrays count nights as `arrival` does."""

    time: float
    """The days since the morning of the scenario's `today`."""
    rooms_left: int
    """The least of the `rooms_by_night` of the request's room, over its nights."""
    rooms_by_night: dict[str, Integers]
    """By room, those that could still be sold if nobody cancelled, counting free upgrades."""
    callable_by_night: Integers
    """The booked rooms that can still be called."""
    requests: dict[str, int]
    """By segment, the earlier requests for the same arrival."""
    callrm_price: float
    """The lowest price at which callrm accepts the request. It is infinite if none would do."""
    callrm_decision: Decision


class HotelProcess:
    """A solved hotel, which asks about each request that the calendar and its size allow."""

    def __init__(self, problem: HotelProblem, result: HotelResult) -> None:
        self._hotel, self._policy = result.workings.hotel, result.workings.policy
        self._today, self._segments = problem.today, list(problem.segments)
        pools = self._hotel.pools
        self._pools = {name: pools.of(name) for name in (*pools.types.names, *problem.choices())}
        self._rooms = {pool: name for name, pool in reversed(self._pools.items())}
        self._capacity = pooled(self._policy, self._policy.counts)
        self._shares = self._policy.terms["share"].copy()
        self._ceiling = dearest_rate(self._policy)
        self.most_options = len(OPTIONS) if self._shares[:, FLEXIBLE].any() else 0

    def draw(self, rng: np.random.Generator) -> Samples:
        return draw(self._hotel, rng, 1)

    def callrm_revenue(self, sample: Samples) -> float:
        return float(audited(run(self._policy, sample)).revenue[0])

    def play(self, sample: Samples) -> Episode:
        """Plays the days. A booking counts as revenue from its sale, until it fails to stay."""
        policy, stays, days = self._policy, sample.stays, len(self._policy.means)
        book, outlook = new_book(policy, stays, int(stays["nights"].sum())), new_outlook(policy)
        first, revenue = stepwise.open_book(policy, outlook, book), 0.0
        for day, end in enumerate(np.searchsorted(stays["time"], np.arange(days) + 1).tolist()):
            if first < end:
                yield from self._answer(outlook, book, range(first, end), day, revenue)
            first, revenue = end, revenue + stepwise.end_day(policy, outlook, book, day)
        played = Played(
            policy, sample, days, book.bookings, book.given, np.array([revenue]), outlook
        )
        return float(audited(played).revenue[0])

    def _answer(
        self, outlook: Outlook, book: Book, requests: range, day: int, revenue: float
    ) -> Generator[Question, Decision, None]:
        """Asks about a day's `requests`, given the `revenue` of the days before it."""
        policy = self._policy
        worth, callables = self._on_the_books(book, day)
        for index in requests:
            stay = book.stays[index]
            nights = slice(stay.arrival, stay.arrival + stay.nights)
            fits = stay.rooms <= self._capacity[nights, stay.pool].min()
            request, state = self._view(outlook, book.stays[index : index + 1], callables)
            outlook.requests[stay.arrival, stay.segment] += 1
            has_offer = request.flexible_price is not None
            if stay.nights < policy.min_nights[stay.arrival] or not (fits or has_offer):
                continue
            decision = yield Question(request, state, OPTIONS, revenue + worth)
            would_agree = has_offer and stay.flexibility < self._shares[stay.segment, FLEXIBLE]
            is_flexible = bool(would_agree and decision in OPTIONS)
            if is_flexible or (fits and decision in (True, "flexible")):
                stepwise.sell(policy, outlook, book, index, self._shares, is_flexible)
                booking = book.bookings[index]
                worth += booking.held * net_price(policy, stay, booking.price)
                callables[nights] += booking.held * (booking.call_day < NEVER)

    def _on_the_books(self, book: Book, day: int) -> tuple[float, Integers]:
        """Returns the net price of the bookings to come, and their callable rooms by night."""
        waiting = np.flatnonzero(book.bookings["held"] * ~book.bookings["is_in_house"])
        stays, bookings = book.stays.take(waiting), book.bookings.take(waiting)
        tariffs, rooms = self._policy.tariffs[stays["segment"]], bookings["held"]
        worth = rooms @ (bookings["price"] * tariffs["kept"] - tariffs["cost"] * stays["nights"])
        is_callable = (day <= bookings["call_day"]) & (bookings["call_day"] < NEVER)
        callables = Samples.one(stays).by_night(rooms * is_callable, len(self._capacity))
        return float(worth), callables[0].astype(np.int64)

    def _view(
        self, outlook: Outlook, asked: Records, callables: Integers
    ) -> tuple[StayRequest, HotelState]:
        """Returns what a policy may know of the only stay in `asked`, and of the hotel."""
        stay, left = asked[0], np.empty(self._capacity.T.shape, np.int64)
        time, arrival, nights = float(stay.time), int(stay.arrival), int(stay.nights)
        price, terms = float(stay.price), self._policy.terms[stay.segment]
        gain, flexible_gain, lowest = stepwise.weigh(
            self._policy, outlook, asked.copy(), self._ceiling * nights, left
        )
        decision: Decision = bool(gain >= 0)
        if flexible_gain > max(gain, 0):
            decision = "flexible" if decision else "flexible_only"
        request = StayRequest(
            segment=self._segments[stay.segment],
            room=self._rooms[stay.pool],
            arrival=arrival,
            arrival_date=self._today + timedelta(arrival),
            nights=nights,
            rooms=int(stay.rooms),
            price=price,
            flexible_price=(
                price * float(1 - terms[FLEXIBLE].premium) if flexible_gain > -math.inf else None
            ),
            gets_callable_offer=bool(
                terms[CALLABLE].share and arrival - terms[CALLABLE].notice >= int(time)
            ),
        )
        earlier = map(int, outlook.requests[arrival].tolist())
        return request, HotelState(
            time=time,
            rooms_left=min(left[stay.pool, arrival : arrival + nights].tolist()),
            rooms_by_night={name: left[pool] for name, pool in self._pools.items()},
            callable_by_night=callables.copy(),
            requests=dict(zip(self._segments, earlier, strict=True)),
            callrm_price=float(lowest),
            callrm_decision=decision,
        )

    def features(self) -> dict[str, Feature]:
        hotel, longest = self._hotel, int(self._hotel.lengths[-1])
        rate, party = float(self._policy.usual_rates.mean()), max(n[-1] for n, _ in hotel.parties)
        names = [self._rooms[pool] for pool in range(len(self._rooms))]
        sizes = np.maximum(self._capacity.max(axis=0), 1)

        def nightly(price: float | None, request: StayRequest) -> float:
            return squashed((price or 0.0) / request.nights, rate)

        def rooms_left(request: StayRequest, state: HotelState) -> Floats:
            return during(request, state.rooms_by_night[request.room])

        def during(request: StayRequest, rooms: Integers) -> Floats:
            shares, size = np.zeros(longest), sizes[self._pools[request.room]]
            shares[: request.nights] = rooms[request.arrival :][: request.nights] / size
            return shares

        def requests(request: StayRequest, state: HotelState) -> Floats:
            usual = 3 * hotel.means[request.arrival] + 3
            return np.asarray(np.fromiter(state.requests.values(), float) / usual)

        def rooms_by_night(_: StayRequest, state: HotelState) -> Floats:
            return np.ravel([state.rooms_by_night[name] for name in names] / sizes[:, None])

        return {
            "time": Feature(1, lambda _, state: state.time / hotel.days),
            "arrival": Feature(1, lambda request, _: request.arrival / hotel.days),
            "lead": Feature(1, lambda r, state: (r.arrival - int(state.time)) / hotel.days),
            "weekday": one_hot(range(7), lambda request, _: [request.arrival_date.weekday()]),
            "segment": one_hot(self._segments, lambda request, _: [request.segment]),
            "room": one_hot(names, lambda request, _: [request.room]),
            "nights": Feature(1, lambda request, _: request.nights / longest),
            "rooms": Feature(1, lambda request, _: request.rooms / party),
            "price": Feature(1, lambda request, _: nightly(request.price, request)),
            "flexible_price": Feature(
                1, lambda request, _: nightly(request.flexible_price, request)
            ),
            "gets_callable_offer": Feature(1, lambda request, _: request.gets_callable_offer),
            "callrm_price": Feature(1, lambda request, state: nightly(state.callrm_price, request)),
            "rooms_left": Feature(longest, rooms_left),
            "callable_rooms": Feature(longest, lambda r, state: during(r, state.callable_by_night)),
            "rooms_by_night": Feature(self._capacity.size, rooms_by_night),
            "requests": Feature(len(self._segments), requests),
        }
