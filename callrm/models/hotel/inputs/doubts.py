"""Input that a hotel's scenario allows, but that could mean either of two things."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, timedelta

from callrm.errors import Answer, counted
from callrm.models.hotel.inputs.calendar import Calendar
from callrm.models.hotel.inputs.sections import Booking, RoomOffer
from callrm.schema import Doubt
from callrm.schema.offers import HIGH_PREMIUM


def unmarked_premiums(bookings: Mapping[str, Booking]) -> Iterator[Doubt]:
    message = "a booking has a premium, but does not say whether it is callable"
    answers = (
        Answer("this guest agreed to be called", "callable: true"),
        Answer("her booking is firm", "callable: false"),
    )
    for name, each in bookings.items():
        if each.premium and "callable" not in each.model_fields_set:
            yield Doubt(("bookings", name), message, answers)


def closed_bookings(bookings: Mapping[str, Booking], calendar: Calendar) -> Iterator[Doubt]:
    closed = [day for day, each in calendar.dates().items() if each.closed]
    held = _rooms_held(bookings.values() if closed else ())
    for day in closed:
        if held[day]:
            message = (
                f"the hotel is closed on {day}, when the bookings hold "
                f"{counted(held[day], 'room')}; remove any that were cancelled"
            )
            answers = (
                Answer("it is open that night", f"{day}: {{closed: false}}"),
                Answer("those guests must be walked", f"{day}: {{closed: false, rooms: 0}}"),
            )
            yield Doubt(("calendar", calendar.winner(day, ("closed",)).name), message, answers)


def percentages(offers: Mapping[str, RoomOffer]) -> Iterator[Doubt]:
    for name, offer in offers.items():
        points = [list(point) for point in offer.participation]
        if (least := min((each for each, _ in points if each), default=0)) > HIGH_PREMIUM:
            message = f"a premium is a share of the price, so {least:g} means {least:,.0%}"
            shares = [[premium / 100, share] for premium, share in points]
            with_a_point = sorted([*points, [1.0, round(offer.share(1.0), 6)]])
            answers = (
                Answer("the premiums are percentages", f"participation: {shares}"),
                Answer("they are that high, add a lower point", f"participation: {with_a_point}"),
            )
            yield Doubt(("offers", name, "participation"), message, answers)


def _rooms_held(bookings: Iterable[Booking]) -> Counter[date]:
    """Returns the rooms that these bookings hold on each night."""
    held: Counter[date] = Counter()
    for each in bookings:
        for night in range(each.nights):
            held[each.arrival + timedelta(night)] += each.rooms
    return held
