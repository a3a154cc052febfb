"""Which dates without any booking were closed, and which had a demand of 0."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from callrm.errors import listed
from callrm.probability import Flags, Floats, Integers
from callrm.reading.dates import Span

_UNLIKELY = 8
"""The number of usual bookings from which a single empty date counts as closed."""
_LATEST = 4


def is_closed(days: Integers, sold: Floats | Integers) -> Flags:
    """Returns whether each date lies in a run of empty dates too long to be chance.

    What a date would have had is the mean of the last four of its weekday that had any bookings.
    Empty dates come in runs, so those means are added up, and divided by the root of their number.
    The run is that of all dates, or that of one weekday. Without dates, all departures are alike.
    """
    is_empty = sold == 0
    if not days.any():
        return np.asarray(is_empty & (is_empty.all() or np.median(sold[~is_empty]) >= _UNLIKELY))
    usual, closed = np.zeros(len(days)), np.zeros_like(is_empty)
    for weekday in np.unique(days[is_empty] % 7):
        own = np.flatnonzero(days % 7 == weekday)
        running, seen = np.append(0, sold[own][~is_empty[own]].cumsum()), np.cumsum(~is_empty[own])
        first = np.maximum(seen - _LATEST, 0)
        usual[own] = (running[seen] - running[first]) / np.maximum(seen - first, 1)
        closed[own] = _is_in_unlikely_run(is_empty[own], usual[own])
    # A weekday that has never had a booking is not in the timetable.
    return np.asarray(closed | _is_in_unlikely_run(is_empty, usual) | (is_empty & (usual == 0)))


def _is_in_unlikely_run(is_empty: Flags, usual: Floats) -> Flags:
    run = np.cumsum(~is_empty)
    lacking, length = (np.bincount(run, each * is_empty) for each in (usual, usual > 0))
    return np.asarray(is_empty & (lacking >= _UNLIKELY * np.sqrt(np.maximum(length, 1)))[run])


def is_within(days: Integers, spans: Sequence[Span] | None) -> Flags:
    found = np.zeros(len(days), bool)
    for first, last in spans or ():
        found |= (first.toordinal() <= days) & (days <= last.toordinal())
    return found


def spans_text(days: Integers, most: int = 3, step: int = 1) -> str:
    """Returns dates in words as ranges, in each of which they are at most `step` days apart."""
    runs = np.split(days, np.flatnonzero(np.diff(days) > step) + 1)
    ends = (
        dict.fromkeys(str(date.fromordinal(day)) for day in run[[0, -1]].tolist()) for run in runs
    )
    return listed([" to ".join(each) for each in ends], most)
