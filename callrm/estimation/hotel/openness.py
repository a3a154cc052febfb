"""When a hotel could take a request, so that demand can allow for those it turned away.

With n requests logged where a share x of them could come, demand is n / x. Lead times, lengths of
stay and the demand of each date are all estimated in that way, in turns.
"""

import numpy as np
from scipy import special

from callrm.estimation.hotel.segments import LONGEST_LEAD
from callrm.estimation.hotel.stays import Stays
from callrm.probability import Floats, Integers

_DAYS = LONGEST_LEAD + 1
_LIMIT_QUANTILE = 0.97


class Books:
    """The rooms on the books, at [night, days before it], from the `first` night."""

    def __init__(self, known: Stays, first: int, rooms: Floats) -> None:
        """The last of the nights with these `rooms` is the last that has passed."""
        rows, nights = nights_of(known)
        is_shown = (first <= nights) & (nights < first + len(rooms))
        rows, nights = rows[is_shown], nights[is_shown]

        def by_day(dates: Integers) -> Floats:
            places = (nights - first) * (_DAYS + 1) + (nights - dates[rows]).clip(-1, _DAYS - 1) + 1
            counts = np.bincount(places, known.rooms[rows], len(rooms) * (_DAYS + 1))
            return np.asarray(counts, float).reshape(len(rooms), -1)[:, 1:]

        self._sold, lost = by_day(known.booked), by_day(known.cancelled_on)
        closing = (self._sold - lost)[:, ::-1].cumsum(axis=1)[:, ::-1] + lost
        # A hotel that overbooks is full only at the limit that it is seen to keep.
        loads = np.quantile(closing / rooms[:, None], _LIMIT_QUANTILE, axis=0, method="lower")
        self._is_full = closing >= rooms[:, None] * loads.clip(1) - 1e-6

    @property
    def ever_fills(self) -> bool:
        return bool(self._is_full.any())

    def open_share(self, asked: Floats) -> Floats:
        """Of each day, the part before the night filled, if so many rooms are `asked` for a day."""
        sold, asked = self._sold[self._is_full], asked[self._is_full].clip(1e-3)
        # The mean time of the last of those sales, given that it came within the day.
        later, earlier = special.gammainc(sold + 1, asked), special.gammainc(sold.clip(1), asked)
        share = np.ones_like(self._sold)
        rare = sold / (sold + 1)
        share[self._is_full] = np.where(
            earlier > 1e-200, sold / asked * later / (earlier + 1e-300), rare
        )
        return share


def nights_of(stays: Stays) -> tuple[Integers, Integers]:
    """For each night of each stay, the stay and the date."""
    rows = np.repeat(np.arange(len(stays)), stays.nights)
    return rows, (stays.arrival - stays.nights.cumsum() + stays.nights)[rows] + np.arange(len(rows))


def open_to_stays(share: Floats, lengths: Integers) -> Floats:
    """At [length, arrival, lead time], from the `open_share` of nights. The fullest one decides."""
    padded = np.pad(share, (0, lengths[-1]), constant_values=1).astype(np.float32)
    least, found = np.ones_like(share, np.float32), []
    for offset in range(lengths[-1]):
        least = np.minimum(least, padded[offset : offset + len(share), offset : offset + _DAYS])
        if offset + 1 in lengths:
            found.append(least)
    return np.array(found)
