"""A revenue manager who makes today's sheet each morning, and follows it all day."""

from datetime import timedelta

import numpy as np

from callrm.models.exhibits import rows_of
from callrm.models.hotel.booking.played import run
from callrm.models.hotel.booking.requests import draw
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.inputs.sections import Booking
from callrm.models.hotel.morning.sheet import TodaysSheet
from callrm.models.hotel.planning.plans import Plan
from callrm.probability.moments import Mean


def shortfall(problem: HotelProblem, samples: int, seed: int, ladder: bool = True) -> Mean:
    """The policy's revenue less the manager's, on the same guests, as a share of its mean.

    The premiums must be fixed. Without the `ladder`, she holds the morning's prices all day.
    """
    hotel, lost = Hotel.of(problem), Mean()
    drawn = draw(hotel, np.random.default_rng(seed), samples)
    promised = run(_plan(problem).policy(hotel), drawn).revenue
    earned = [_follow(problem, own, ladder) for own in np.split(drawn.stays, drawn.starts[1:-1])]
    lost.add((promised - earned) / promised.mean())
    return lost


def _plan(problem: HotelProblem) -> Plan:
    return Plan({name: problem.fixed_premium(name) for name in problem.offers})


def _follow(problem: HotelProblem, stays, ladder: bool) -> float:
    book, revenue = dict(problem.bookings), 0.0
    leaving = dict(zip(book, stays["cancels_on"], strict=False))
    for day in range((problem.last_arrival - problem.today).days + 1):
        today = problem.today + timedelta(day)
        book = {n: b for n, b in book.items() if b.arrival + timedelta(b.nights) > today}
        first = max(problem.first_arrival or today, today)
        now = problem.model_copy(update={"today": today, "first_arrival": first, "bookings": book})
        sheet, book = TodaysSheet(now, _plan(problem)), dict(book)
        desk = _Desk(sheet, today, ladder)
        for index in np.flatnonzero(np.floor(stays["time"]) == day):
            if booking := desk.answer(problem, stays[index], day):
                book[f"r{index}"], leaving[f"r{index}"] = booking, stays[index]["cancels_on"]
        calls = {row["booking"]: row["call_from"] for row in rows_of(sheet.calls)}
        book = {name: each for name, each in book.items() if leaving[name] != day}
        revenue += _close(problem, book, calls, today)
    return revenue


class _Desk:
    def __init__(self, sheet: TodaysSheet, today, ladder: bool) -> None:
        self._prices = {(r["arrival"], r["nights"]): r for r in rows_of(sheet.lowest_prices)}
        self._hurdles = {(r["date"], r["sold_today"]): r for r in rows_of(sheet.hurdles)}
        spare = sheet.controls.spare_rooms(sheet.days, 0 * sheet.days)
        self._limits = {
            today + timedelta(int(n)): e for n, e in zip(sheet.days, spare, strict=True)
        }
        self._ladder, self._sold = ladder, dict.fromkeys(self._limits, 0)

    def answer(self, problem: HotelProblem, stay, day: int) -> Booking | None:
        name, segment = list(problem.segments.items())[stay.segment]
        arrival = problem.today + timedelta(int(stay.arrival))
        nights = [arrival + timedelta(n) for n in range(stay.nights)]
        offer = problem.offers.get(segment.offer or "")
        is_offered = offer is not None and stay.arrival - offer.notice >= day
        suffix = f"_{segment.offer}" if is_offered else ""
        lowest = self._prices[arrival, stay.nights][f"lowest_price{suffix}"]
        if lowest is None or any(self._sold[n] + stay.rooms > self._limits[n] for n in nights):
            return None
        for night in nights if self._ladder else ():
            ahead = range(self._sold[night], self._sold[night] + stay.rooms)
            rates = [self._hurdle(night, sold, suffix) for sold in (0, *ahead)]
            lowest += np.mean(rates[1:]) - rates[0]
        if not stay.price >= lowest:
            return None
        for night in nights:
            self._sold[night] += stay.rooms
        premium = problem.fixed_premium(segment.offer)
        return Booking(
            arrival=arrival,
            nights=int(stay.nights),
            rooms=int(stay.rooms),
            segment=name,
            rate=stay.price / stay.nights,
            callable=bool(is_offered and stay.reluctance < offer.share(premium)),
        )

    def _hurdle(self, night, sold: int, suffix: str) -> float:
        listed = max(each for each in range(sold + 1) if (night, each) in self._hurdles)
        rate = self._hurdles[night, listed][f"hurdle_rate{suffix}"]
        return 1e12 if rate is None else rate


def _close(problem: HotelProblem, book: dict[str, Booking], calls: dict, today) -> float:
    """Calls and walks, which leave the `book`. Returns what tonight's arrivals bring."""

    def held(night) -> int:
        return sum(b.rooms for b in book.values() if 0 <= (night - b.arrival).days < b.nights)

    def price(booking: Booking) -> float:
        usual = problem.segments[booking.segment].rate
        return booking.nights * (usual if booking.rate is None else booking.rate)

    def is_due(booking: Booking) -> bool:
        offer = problem.offers.get(problem.segments[booking.segment].offer or "")
        return booking.callable and (booking.arrival - today).days == offer.notice

    rooms = problem.counts((today - problem.today).days + 1)[-1].sum()
    due = sorted((name for name in book if is_due(book[name])), key=lambda n: price(book[n]))
    counts, revenue = {name: held(book[name].arrival) for name in due}, 0.0
    for name in sorted(due, key=lambda name: name not in calls):
        # Those booked today are not on the morning's sheet, and are called only to avoid a walk.
        is_over = book[name].arrival == today and held(today) > rooms
        is_listed = counts[name] >= (calls.get(name) or np.inf)
        if is_over or (is_listed and book[name].arrival > today):
            called = book.pop(name)
            revenue -= called.rooms * price(called) * problem.agreed_premium(called)
    while held(today) > rooms:
        name = min((n for n in book if book[n].arrival == today), key=lambda n: price(book[n]))
        walked, revenue = book.pop(name), revenue - problem.walk_cost
        if walked.rooms > 1:
            book[name] = walked.model_copy(update={"rooms": walked.rooms - 1})
    return revenue + sum(b.rooms * price(b) for b in book.values() if b.arrival == today)
