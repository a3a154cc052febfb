"""Playing a policy on samples, and what came of it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from callrm.models.hotel.booking.book import new_book
from callrm.models.hotel.booking.outlook import Outlook, new_outlook
from callrm.models.hotel.booking.policy import Policy
from callrm.models.hotel.booking.process import play
from callrm.models.hotel.booking.requests import Samples
from callrm.models.hotel.inputs.hotel import NEVER
from callrm.numerics.arrays import Records
from callrm.probability import Floats, Integers


@dataclass(frozen=True)
class Played:
    """The outcome of a policy's first `days` on some samples."""

    policy: Policy
    samples: Samples
    days: int
    bookings: Records
    """By stay, its `BOOKING`."""
    given: Integers
    """At [stay, type], the rooms that it got at check-in."""
    revenue: Floats
    """By sample, the `net_revenue` as the booking process counted it."""
    outlook: Outlook
    """The outlook as the last sample left it."""

    def total(self, amounts: Floats | Integers) -> Floats:
        return self.samples.total(amounts)

    def by_night(self, amounts: Floats | Integers) -> Floats:
        return self.samples.by_night(amounts, len(self.policy.counts))

    @cached_property
    def called(self) -> Integers:
        """By stay, the rooms that were called."""
        return np.asarray(self.samples.stays["rooms"] * (self.bookings["called_on"] < NEVER))

    @cached_property
    def housed(self) -> Integers:
        """By stay, the rooms that checked in on one of these days."""
        arrival = self.samples.stays["arrival"]
        return np.asarray(self.bookings["held"] * ((arrival >= 0) & (arrival < self.days)))

    @cached_property
    def costs(self) -> Floats:
        """By stay, the premiums and the cost of walks."""
        premiums = self.called * self.bookings["premium"] * self.bookings["price"]
        return np.asarray(premiums + self.policy.walk_cost * self.bookings["walked"])

    @cached_property
    def net_revenue(self) -> Floats:
        """By stay, its price or its fee, less commission, the rooms' cost and the `costs`."""
        stays, bookings = self.samples.stays, self.bookings
        tariffs = self.policy.tariffs[stays["segment"]]
        is_cancelled = bookings["is_booked"] & (stays["cancels_on"] < self.days)
        cancelled = (stays["rooms"] - self.called) * is_cancelled
        paid = bookings["price"] * tariffs["kept"] * (self.housed + cancelled * tariffs["fee"])
        return np.asarray(paid - tariffs["cost"] * stays["nights"] * self.housed - self.costs)


def run(
    policy: Policy, samples: Samples, shares: Floats | None = None, days: int | None = None
) -> Played:
    """Plays all days, unless told. Other `shares` take the offers if the forecast is wrong."""
    entries = samples.total(samples.stays["nights"]).max()
    book, outlook = new_book(policy, samples.stays, int(entries)), new_outlook(policy)
    shares = policy.terms["share"].copy() if shares is None else shares
    revenue, days = np.zeros(samples.size), len(policy.means) if days is None else days
    play(policy, outlook, book, samples.starts, shares, days, revenue)
    return Played(policy, samples, days, book.bookings, book.given, revenue, outlook)
