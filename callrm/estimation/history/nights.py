"""From one flight's bookings to its departures. Each night of a stay is a departure of its own."""

import numpy as np

from callrm.errors import Notice, RoutineNote, counted
from callrm.estimation.history.closures import is_closed, is_within, spans_text
from callrm.estimation.history.departures import Departures, Sales, is_full, iso
from callrm.estimation.history.outliers import is_long_stay
from callrm.estimation.history.records import Bookings
from callrm.estimation.history.schedule import for_flight, warn_of_flights
from callrm.estimation.history.sheet import Sheet
from callrm.probability import Flags, Floats, Integers

_FIRST_WEEKS = 28
_UNSEEN_SHARE = 0.01
_EARLIER_SHARE, _FEWEST_MISSED = 0.05, 20
_LONG_GAP = 400


class Nights:
    """One flight's sales on every date from its first arrival to its last, or to the export."""

    def __init__(
        self,
        name: str | None,
        bookings: Bookings,
        is_low: Flags | None,
        sheet: Sheet,
        end: int,
    ) -> None:
        """Adds up the `bookings`, which are those that stand and that arrive by the `end`.

        `is_low` marks the sheet's rows that have the low fare, and is None if there is one fare.
        """
        keys = sheet.described.keys
        self._name, self._bookings, self._full_at = name, bookings, keys.full_at
        self._needs, self._words = sheet.needs, sheet.words
        self._days = np.arange(bookings.days[0], end + 1)
        self._starts = bookings.days - bookings.days[0]
        self._ends = self._starts + bookings.nights
        self._has_two_fares = is_low is not None
        is_low = np.zeros(len(bookings), bool) if is_low is None else is_low[bookings.rows]
        self._classes = is_low, ~is_low
        self._low, self._high = (
            self._total(bookings.seats * chosen).clip(0).astype(int) for chosen in self._classes
        )
        self._unseen = self._unseen_nights()
        # One resident does not keep a hotel open.
        guests = self._total(bookings.seats * ~is_long_stay(bookings.nights)).clip(0)
        self._is_idle = is_closed(self._days, guests) & ~is_within(
            self._days, for_flight(keys.open, name)
        )
        is_shut = self._is_idle | is_within(self._days, for_flight(keys.closed, name))
        self._is_used = ~is_shut & (np.arange(len(self._days)) >= self._unseen)

    def _total(self, amounts: Floats | Integers) -> Floats:
        """Returns for each night the sum of the amounts of the stays that include it."""
        size = max(self._ends.max(), len(self._days))
        arriving, leaving = (
            np.bincount(at, amounts, size + 1) for at in (self._starts, self._ends)
        )
        return np.cumsum(arriving - leaving)[: len(self._days)]

    def _unseen_nights(self) -> int:
        """Returns how many first nights lack stays that began before the log."""
        early = self._bookings[self._starts < _FIRST_WEEKS]
        early = early[~is_long_stay(early.nights)]
        lasting = np.cumsum(np.bincount(early.nights, abs(early.seats))[::-1])[::-1][1:]
        lacking = np.cumsum(lasting[::-1])[::-1][1:] / lasting.sum()
        return max(int((lacking > _UNSEEN_SHARE).sum()), self._nights_booked_earlier())

    def _nights_booked_earlier(self) -> int:
        """Returns how many first nights lack bookings, if the log was selected by booking date.

        An estimator that uses booking dates allows for those itself.
        """
        bookings = self._bookings[self._bookings.booked > 0]
        if self._needs.booking_dates or not bookings:
            return 0
        leads, first = np.sort(bookings.days - bookings.booked), bookings.booked.min()
        lacking = 1 - np.searchsorted(leads, self._days - first, side="right") / len(leads)
        missed = lacking.sum() * len(bookings) / len(self._days)
        return int((lacking > _EARLIER_SHARE).sum()) if missed >= _FEWEST_MISSED else 0

    def _average_fares(self, chosen: Flags) -> Floats:
        """Returns each night's average fare over the `chosen` bookings that have one."""
        seats, fares = self._bookings.seats, self._bookings.fares
        priced = seats * (chosen & ~np.isnan(fares))
        takings, count = self._total(priced * np.nan_to_num(fares)), self._total(priced)
        averages = np.round(takings / np.maximum(count, 1), 4)
        return np.where((averages > 0) & (count > 0), averages, np.nan)

    def departures(self) -> Departures:
        """Returns the open nights that the log has seen whole, and warns of the others."""
        bookings, low, high = self._bookings, self._low, self._high
        latest = np.searchsorted(bookings.days, self._days, side="right") - 1
        capacity, none = bookings.capacity[latest].astype(int), np.zeros_like(low)
        closed = (
            low >= np.fmin(bookings.low_limit[latest], capacity),
            is_full(low + high, capacity, self._full_at),
        )
        fares = map(self._average_fares, self._classes)
        lows, highs = map(Sales, (low, high), closed, fares)
        departures = Departures(self._days, capacity, lows, highs, none * 0.0, none)[self._is_used]
        for text in self._warnings():
            warn_of_flights([self._name], text, self._words)
        return departures

    def _warnings(self) -> list[Notice]:
        texts, days = list[Notice](), self._days
        ends = [f"before {iso(days[0] + self._unseen)}"] if self._unseen > 0 else []
        if self._ends.max() > len(days):
            ends.append(f"after {iso(days[-1])}")
        if ends:
            texts.append(RoutineNote(f"nights {' and '.join(ends)} left out as incomplete"))
        running = np.isin(days % 7, days[~self._is_idle] % 7)
        if (idle := days[self._is_idle & running]).size:
            step = 1 if running.all() else 7
            text = (
                f"{counted(len(idle), 'date')} without bookings taken as closed, "
                f"{spans_text(idle, 2, step)}"
            )
            texts.append(RoutineNote(text))
        if (gaps := np.diff(arrivals := self._bookings.days, append=days[-1])).max() > _LONG_GAP:
            before, after = map(iso, np.append(arrivals, days[-1])[gaps.argmax() :][:2])
            texts.append(f"no booking starts between {before} and {after}; is one mistyped?")
        return texts

    def summary(self, has_nights: bool) -> str:
        """Returns the sentence that says what the bookings came to, and how many dates are used."""
        who, unit = (
            f"{self._name}: " if self._name else "",
            "room-nights" if has_nights else f"{self._words.seat}s",
        )
        sales, refunds = (int((sign * self._bookings.seats > 0).sum()) for sign in (1, -1))
        less = f", less {refunds:,} refunded," if refunds else ""
        made = (
            f"{self._low.sum():,} low and {self._high.sum():,} high"
            if self._has_two_fares
            else f"{self._high.sum():,}"
        )
        return (
            f"{who}{sales:,} bookings{less} make {made} {unit} from {iso(self._days[0])} to "
            f"{iso(self._days[-1])}; {self._is_used.sum():,} {self._words.departure}s are used."
        )
