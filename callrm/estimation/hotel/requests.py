"""The bookings that a forecast rests on, with what it has worked out about each."""

from typing import NamedTuple

import numpy as np

from callrm.estimation.hotel.segments import LONGEST_LEAD
from callrm.estimation.hotel.stays import Stays
from callrm.probability import Flags, Floats, Integers

_DAYS = LONGEST_LEAD + 1
_LONGEST_APART = 14
"""Longer stays are all given their mean length."""


class Requests(NamedTuple):
    """The bookings that a forecast rests on, for past and coming arrivals."""

    stays: Stays
    segments: Integers
    dates: Integers
    """Those of arrival, counted from the first of the history."""
    staying: Floats
    """The rooms that stayed, or are expected to."""
    is_spared: Flags
    """Whether a purge has left the cancelled bookings that are like each."""

    @property
    def leads(self) -> Integers:
        return np.asarray((self.stays.arrival - self.stays.booked).clip(max=LONGEST_LEAD))

    def where(self, chosen: Flags) -> "Requests":
        return Requests._make(each[chosen] for each in self)

    def lengths(self) -> Integers:
        """Returns the lengths of stay that are told apart, in order."""
        nights = self.stays.nights
        is_long = nights > _LONGEST_APART
        long = round(nights[is_long].mean()) if is_long.any() else 0
        return np.unique(np.where(is_long, long, nights))

    def kinds(self, lengths: Integers) -> Integers:
        """Returns, for each request, the index of the length that stands for its own."""
        return np.searchsorted(lengths, self.stays.nights).clip(max=len(lengths) - 1)

    def by_lead(self, amounts: Floats, dates: int) -> Floats:
        """Returns the totals of the `amounts`, at [arrival date, days before it]."""
        totals = np.bincount(self.dates * _DAYS + self.leads, amounts, dates * _DAYS)
        return np.asarray(totals, float).reshape(dates, _DAYS)

    def capped(self, most: float, count: int) -> tuple[Floats, Floats]:
        """Returns the `staying` rooms capped at `most` a party, and their share by segment."""
        rooms = self.staying * np.minimum(most / self.stays.party_rooms, 1)
        capped, full = (np.bincount(self.segments, each, count) for each in (rooms, self.staying))
        return rooms, (capped + 1e-9) / (full + 1e-9)
