"""When a hotel could take a request, so that demand can allow for those it turned away.

With n requests logged where a share x of them could come, demand is n / x. Lead times, lengths of
stay and the demand of each date are all estimated in that way, in turns.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from callrm.estimation.hotel.segments import LONGEST_LEAD
from callrm.estimation.hotel.stays import Stays
from callrm.probability import Flags, Floats, Integers

_DAYS = LONGEST_LEAD + 1
_LIMIT_QUANTILE = 0.97
_LAST_DAYS = 14
"""The sales of so many days before a night show where they stop."""
_STOPS = np.arange(50, 111) / 100
"""The shares of the rooms from which sales may be found to step down."""
_STOP_QUANTILE = 0.25
_BUSY = 0.7
"""Only loads above this share of the highest ones are compared."""
_STOPPED, _EVIDENCE = 0.5, 30.0
"""Above a step, sales are under this share of those below it, with this log-likelihood ratio."""


class Selling(NamedTuple):
    """What was and will be on sale, full nights apart. Dates count from the history's first."""

    today: int
    first_booked: int
    """The log has seen no request before this day."""
    complete: int
    """It has seen none for an arrival after this date."""
    is_closed: Flags
    """By date, like the calendar's `min_nights` and `demand_scale` below."""
    min_nights: Integers
    scales: Floats
    is_slump: Flags
    """By past date, whether business had collapsed."""

    @property
    def is_logged(self) -> Floats:
        """At [date, d], 1 if the log would hold a booking that was made d days before it."""
        dates = np.arange(len(self.scales))[:, None]
        booked = dates - np.arange(_DAYS)
        is_seen = (self.first_booked <= booked) & (booked < self.today) & (dates <= self.complete)
        return is_seen.astype(np.float32)

    def offered(self, lengths: Integers) -> Floats:
        """Returns, at [date, length], the factor on demand: 0 if that stay is not on sale."""
        dates, closures = (
            np.arange(len(self.scales))[:, None],
            np.append(0, self.is_closed.cumsum()),
        )
        is_open = closures[(dates + lengths).clip(max=len(dates))] == closures[dates]
        return np.asarray(self.scales[:, None] * is_open * (lengths >= self.min_nights[:, None]))


class Books:
    """The rooms on the books, at [night, days before it], from the `first` night."""

    def __init__(
        self, known: Stays, first: int, rooms: Integers, today: int, full_at: float | None
    ) -> None:
        """A night is full at that share of its `rooms`, or else where sales are seen to stop."""
        rows, nights = nights_of(known)
        is_shown = (first <= nights) & (nights < first + len(rooms))
        rows, nights = rows[is_shown], nights[is_shown]

        def by_day(dates: Integers, amounts: Floats | Integers) -> Floats:
            places = (nights - first) * (_DAYS + 1) + (nights - dates[rows]).clip(-1, _DAYS - 1) + 1
            counts = np.bincount(places, amounts[rows], len(rooms) * (_DAYS + 1))
            return np.asarray(counts, float).reshape(len(rooms), -1)[:, 1:]

        self._sold = by_day(known.booked, known.rooms)
        lost, size = by_day(known.cancelled_on, known.rooms), rooms.clip(1)[:, None]
        loads = ((self._sold - lost)[:, ::-1].cumsum(axis=1)[:, ::-1] + lost) / size
        past = slice(today - first)
        # A hotel that overbooks is full only at the limit that it is seen to keep.
        highest = np.quantile(loads[past], _LIMIT_QUANTILE, axis=0, method="lower")
        parties = by_day(known.booked, known.rooms / known.party_rooms)
        late = (each[past, :_LAST_DAYS] for each in (loads - self._sold / size, loads, parties))
        self.stop = None if full_at else _stop(*late)
        """The share of the rooms at which sales were seen to stop, if that was looked for."""
        limits = highest.clip(full_at or 1.0)
        if self.stop:
            limits = self.stop + (highest - max(self.stop, highest[0])).clip(0)
        self._is_full = loads >= limits - 1e-9

    @property
    def ever_fills(self) -> bool:
        return bool(self._is_full.any())

    def was_full(self, nights: Integers, days_ahead: Integers) -> Flags:
        """Returns whether each night was full on the morning of so many days before it."""
        is_known = (nights >= 0) & (nights < len(self._is_full)) & (days_ahead < LONGEST_LEAD)
        return np.asarray(self._is_full[nights * is_known, (days_ahead + 1) * is_known] & is_known)

    def open_share(self, asked: Floats) -> Floats:
        """Returns the part of each day before the night filled, at so many rooms `asked` a day."""
        is_full = self._is_full[: len(asked)]
        share = np.ones(is_full.shape)
        sold, asked = self._sold[: len(asked)][is_full], asked[is_full].astype(float).clip(1e-3)
        # The mean time of the last of those sales, given that it came within the day.
        later, earlier = special.gammainc(sold + 1, asked), special.gammainc(sold.clip(1), asked)
        rare = sold / (sold + 1)
        share[is_full] = np.where(earlier > 1e-200, sold / asked * later / (earlier + 1e-300), rare)
        return share


def _stop(mornings: Floats, evenings: Floats, sales: Floats) -> float | None:
    """Returns the load at which sales stop, if they clearly step down from some load on.

    All three are at [night, days before it]. A night that books well tends to go on so. Fewer sales
    after a higher load in the morning therefore show a limit.
    """
    loads = mornings + 1e-9
    is_busy = loads >= _BUSY * np.quantile(loads, 0.99)
    usual = is_busy * (sales * is_busy).sum(axis=0) / is_busy.sum(axis=0).clip(1)
    is_above = loads[is_busy] >= _STOPS[:, None]
    sides = np.array([is_above, ~is_above])
    seen, expected = sides @ sales[is_busy], sides @ usual[is_busy]
    above, below = ratios = seen / (expected + 1e-9)
    evidence = special.xlogy(seen, ratios).sum(axis=0) * (above < _STOPPED * below)
    if evidence.max() < _EVIDENCE:
        return None
    # The step starts below the limit, where a day's sales begin to run into it.
    reached = evenings[is_busy][is_above[evidence.argmax()]]
    return float(np.quantile(reached, _STOP_QUANTILE, method="lower"))


def nights_of(stays: Stays) -> tuple[Integers, Integers]:
    """Returns, for each night of each stay, the stay's index and the date."""
    rows = np.repeat(np.arange(len(stays)), stays.nights)
    return rows, (stays.arrival - stays.nights.cumsum() + stays.nights)[rows] + np.arange(len(rows))


def open_to_stays(share: Floats, lengths: Integers) -> Floats:
    """Returns, at [length, arrival, lead time], the `open_share` of a stay's fullest night."""
    padded = np.pad(share, (0, lengths[-1]), constant_values=1).astype(np.float32)
    least, found = np.ones_like(share, np.float32), []
    for offset in range(lengths[-1]):
        least = np.minimum(least, padded[offset : offset + len(share), offset : offset + _DAYS])
        if offset + 1 in lengths:
            found.append(least)
    return np.array(found)


def spread_over_nights(by_arrival: Floats, lengths: Integers) -> Floats:
    """Returns the rooms at [night, days ahead], from those at [length, arrival, days ahead]."""
    dates, of_length = by_arrival.shape[1], dict(zip(lengths.tolist(), by_arrival, strict=True))
    found = np.zeros((dates + lengths[-1], _DAYS + lengths[-1]), np.float32)
    lasting = np.zeros(by_arrival.shape[1:], np.float32)
    for offset in reversed(range(lengths[-1])):
        lasting += of_length.get(offset + 1, 0)
        found[offset : offset + dates, offset : offset + _DAYS] += lasting
    return found[:dates]
