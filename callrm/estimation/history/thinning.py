"""Noticing that a history's last dates were still being booked when it was exported."""

from datetime import date
from typing import NamedTuple

import numpy as np

from callrm.errors import warn
from callrm.estimation.history.departures import Departures, Flights, iso
from callrm.estimation.history.sheet import Sheet
from callrm.probability import Integers

_THIN, _EMPTY = 0.5, 0.15
_USUAL_DISPERSION = 2
_FEWEST, _BEFORE = 10, 56
"""The departures in the shortest tail that counts, and in what it is compared with."""
_LONGEST_TAIL = 450
_MOST_GROWTH = 1.2
_EVIDENCE = 30.0


class Tail(NamedTuple):
    """A last stretch of dates that have far fewer bookings than they should."""

    first: int
    share: float
    """The share of the usual bookings that it has."""
    may_be_a_season: bool


def doubt_dates_on_sale(sheet: Sheet, flights: Flights) -> None:
    """Finds last dates that were still on sale, in a history that has no booking dates."""
    ends, today = [int(each.days[-1]) for each in flights.values() if each], date.today()
    tails = [tail for each in flights.values() if (tail := _thin_tail(each))]
    tail = min(tails, key=lambda each: (each.may_be_a_season, each.first), default=None)
    first, evidence = today.toordinal(), "some dates lie in the future, but count as complete"
    if tail:
        first = min(tail.first, first)
        evidence = f"bookings thin out to {tail.share:.0%} from about {iso(tail.first)}"
    if max(ends, default=0) <= today.toordinal() and (not tail or tail.may_be_a_season):
        if tail:
            warn(f'{evidence}, which is taken as a season; if those were on sale, set "until"')
        return
    answer = sheet.described.answer
    answers = [
        answer("those dates were still on sale", "until", iso(first - 1)),
        answer("their bookings are complete", "until", iso(max(ends))),
    ]
    if sheet.is_log:
        answers.insert(0, answer("the export has booking dates", "columns.booked", "HEADER"))
    sheet.doubt(sheet.header("date"), evidence, *answers)


def _mean_gap(days: Integers) -> float:
    """Returns the mean number of days between these dates, without the longest gap."""
    return max(float(np.sort(np.diff(days))[:-1].mean()), 1)


def _thin_tail(departures: Departures) -> Tail | None:
    """Returns the likeliest tail, if there is one.

    It should have the bookings of a year earlier, grown as the weeks before it had; or else those
    of these weeks.
    """
    days, sold = departures.days, departures.low.bookings + departures.high.bookings
    if len(days) < 3 * _FEWEST or not days.any():
        return None
    year_before = np.interp(days - 364, days, sold, left=np.nan)
    # Groups and long stays make the totals of a stretch vary more than those of single bookings.
    totals = np.add.reduceat(sold, np.arange(0, len(sold), _FEWEST))[:-1]
    dispersion = max(np.median(np.diff(totals) ** 2) / max(totals.mean(), 1) / _USUAL_DISPERSION, 1)
    best, found = _EVIDENCE * dispersion, None
    first = max(int(np.searchsorted(days, days[-1] - _LONGEST_TAIL)), 2 * _FEWEST)
    for start in range(first, len(days) - _FEWEST + 1):
        before = slice(max(start - _BEFORE, 0), start)
        expected = sold[before].mean() * (len(days) - start)
        if has_a_year := year_before[start:].sum() > 0:
            earlier = year_before[before].sum()
            growth = min(sold[before].sum() / earlier, _MOST_GROWTH) if earlier > 0 else 1
            expected = growth * year_before[start:].sum()
        seen, last = sold[start:].sum(), sold[-_FEWEST:].mean()
        # Dates that are still on sale get emptier to the end, which a lasting fall does not.
        if 0 < seen < _THIN * expected and last <= 1.1 * sold[start:].mean():
            evidence = expected - seen + seen * np.log(seen / expected)
            if evidence > best:
                # Dates without any booking were left out as closed, and show as wider gaps.
                sparser = _mean_gap(days[-_FEWEST:]) / _mean_gap(days[before])
                is_mild = not has_a_year and last > _EMPTY * max(sparser, 1) * sold[before].mean()
                best, found = evidence, Tail(int(days[start]), float(seen / expected), is_mild)
    return found
