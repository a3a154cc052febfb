"""Noticing that a history's last dates were still being booked when it was exported."""

import numpy as np

from callrm.estimation.history.departures import Departures

_THIN = 0.5
_FEWEST, _BEFORE = 10, 56
"""In departures: the shortest tail that counts, and what it is compared with."""
_LONGEST_TAIL = 450
_MOST_GROWTH = 1.2
_EVIDENCE = 30.0


def thin_tail(departures: Departures) -> tuple[int, float] | None:
    """The first date of a last stretch that has far fewer bookings than it should, and their share.

    It should have those of a year earlier, grown as the weeks before it had; or else those weeks'.
    """
    days, sold = departures.days, departures.low.bookings + departures.high.bookings
    if len(days) < 3 * _FEWEST or not days.any():
        return None
    year_before = np.interp(days - 364, days, sold, left=np.nan)
    best, found = _EVIDENCE, None
    first = max(int(np.searchsorted(days, days[-1] - _LONGEST_TAIL)), 2 * _FEWEST)
    for start in range(first, len(days) - _FEWEST + 1):
        before = slice(max(start - _BEFORE, 0), start)
        expected = sold[before].mean() * (len(days) - start)
        if year_before[before].sum() > 0:
            growth = min(sold[before].sum() / year_before[before].sum(), _MOST_GROWTH)
            expected = growth * year_before[start:].sum()
        seen, last = sold[start:].sum(), sold[-_FEWEST:].mean()
        # Dates that are still on sale get emptier to the end, which a lasting fall does not.
        if 0 < seen < _THIN * expected and last <= 1.1 * sold[start:].mean():
            evidence = expected - seen + seen * np.log(seen / expected)
            if evidence > best:
                best, found = evidence, (int(days[start]), float(seen / expected))
    return found
