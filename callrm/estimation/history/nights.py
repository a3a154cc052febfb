"""From one flight's bookings to its departures. Each night of a stay is a departure of its own.

Whether a night is used depends on no later arrival, so that a backtest cannot see its future.
"""

from typing import NamedTuple

import numpy as np

from callrm.errors import listed
from callrm.estimation.history.departures import Departures, Sales, is_full, iso
from callrm.estimation.history.schedule import warn_of_flights
from callrm.estimation.history.sheet import Mask
from callrm.probability import Floats, Integers

_FIRST_WEEKS = 28
_UNSEEN_SHARE = 0.01
_FEW_BOOKINGS = 5
_LONG_GAP = 270


class Bookings(NamedTuple):
    """In the order of their first nights."""

    days: Integers
    nights: Floats
    seats: Floats
    """Negative in a refund."""
    fares: Floats
    is_low: Mask
    capacity: Floats
    low_limit: Floats


class Nights:
    """Every date from the first arrival to the last."""

    def __init__(self, name: str | None, bookings: Bookings) -> None:
        self._name, self._bookings = name, bookings
        self._days = np.arange(bookings.days[0], bookings.days[-1] + 1)
        self._starts = bookings.days - bookings.days[0]
        self._ends = self._starts + bookings.nights.astype(int)
        self._classes = bookings.is_low, ~bookings.is_low
        self._low, self._high = (
            self._total(bookings.seats * chosen).clip(0).astype(int) for chosen in self._classes
        )
        self._unseen = self._unseen_nights()
        self._is_closed = self._closed_dates()
        self._is_used = ~self._is_closed & (np.arange(len(self._days)) >= self._unseen)

    def _total(self, amounts: Floats) -> Floats:
        """For each night, the sum over the stays that hold it."""
        size = self._ends.max()
        arriving, leaving = (
            np.bincount(at, amounts, size + 1) for at in (self._starts, self._ends)
        )
        return np.cumsum(arriving - leaving)[: len(self._days)]

    def _unseen_nights(self) -> int:
        """How many first nights lack stays that began before the log, going by its first weeks."""
        early = self._starts < _FIRST_WEEKS
        lengths, sizes = self._bookings.nights[early].astype(int), abs(self._bookings.seats[early])
        seats = np.bincount(lengths, sizes)
        lasting = np.cumsum(seats[::-1])[::-1][1:]
        lacking = np.cumsum(lasting[::-1])[::-1][1:] / lasting.sum()
        return int((lacking > _UNSEEN_SHARE).sum())

    def _closed_dates(self) -> Mask:
        """The empty dates, unless that weekday has lately had so few bookings that 0 is likely."""
        sold = self._low + self._high
        padded = np.concatenate((np.zeros(_FIRST_WEEKS), sold))
        lately = np.array([padded[back : back + len(sold)] for back in range(0, _FIRST_WEEKS, 7)])
        is_sparse = lately.sum(axis=0) < _FEW_BOOKINGS * np.count_nonzero(lately, axis=0)
        return np.asarray((sold == 0) & ~is_sparse)

    def _average_fares(self, chosen: Mask) -> Floats:
        seats, fares = self._bookings.seats, self._bookings.fares
        priced = seats * (chosen & ~np.isnan(fares))
        takings, count = self._total(priced * np.nan_to_num(fares)), self._total(priced)
        averages = np.round(takings / np.maximum(count, 1), 4)
        return np.where((averages > 0) & (count > 0), averages, np.nan)

    def departures(self, full_at: float) -> Departures:
        """Those that the log has seen whole. Warns of the others."""
        bookings, low, high = self._bookings, self._low, self._high
        latest = np.searchsorted(bookings.days, self._days, side="right") - 1
        capacity, none = bookings.capacity[latest].astype(int), np.zeros_like(low)
        closed = (
            low >= np.fmin(bookings.low_limit[latest], capacity),
            is_full(low + high, capacity, full_at),
        )
        fares = map(self._average_fares, self._classes)
        lows, highs = map(Sales, (low, high), closed, fares)
        departures = Departures(self._days, capacity, lows, highs, none * 0.0, none)[self._is_used]
        self._warn(departures)
        return departures

    def _warn(self, departures: Departures) -> None:
        texts, days = [], self._days
        ends = [f"before {iso(days[0] + self._unseen)}"] * (self._unseen > 0)
        ends += [f"after {iso(days[-1])}"] * bool(self._ends.max() > len(days))
        if ends:
            texts.append(
                f"the nights {' and '.join(ends)} are left out, as stays that began outside the "
                "log may be missing from them"
            )
        running = np.isin(days % 7, days[~self._is_closed] % 7)
        if closed := list(map(iso, days[self._is_closed & running])):
            texts.append(f"left out as closed, since nothing was booked: {listed(closed, 3)}")
        if (gaps := np.diff(arrivals := self._bookings.days, append=days[-1])).max() > _LONG_GAP:
            before, after = map(iso, arrivals[gaps.argmax() :][:2])
            texts.append(f"no booking starts between {before} and {after}; is one mistyped?")
        over = departures.committed > departures.capacity
        if dates := list(map(iso, departures.days[over])):
            texts.append(
                f"bookings exceed the capacity, and reach {departures.committed[over].max():,}, "
                f"on {listed(dates, 3)}; check the capacity, and that cancellations are marked"
            )
        for text in texts:
            warn_of_flights([self._name], text)

    def summary(self, has_nights: bool) -> str:
        who, unit = f"{self._name}: " if self._name else "", "nights" if has_nights else "seats"
        sales, refunds = (int((sign * self._bookings.seats > 0).sum()) for sign in (1, -1))
        less = f", less {refunds:,} refunded," * bool(refunds)
        return (
            f"{who}{sales:,} bookings{less} make {self._low.sum():,} low and "
            f"{self._high.sum():,} high {'room-' * has_nights}{unit} from {iso(self._days[0])} to "
            f"{iso(self._days[-1])}; {self._is_used.sum():,} departures are used."
        )
