"""The part of a log that still has its cancellations, where older ones were deleted."""

from typing import NamedTuple

import numpy as np

from callrm.estimation.hotel.stays import Stays
from callrm.probability import Flags, Integers

_SURVIVING = 0.02
"""The share of the older cancellations that a purge is taken to have missed."""
_EVIDENCE = 25.0
"""The log-likelihood ratio that shows a purge. It is about as many missing cancellations."""
_FEWEST_KEPT = 10


class Purge(NamedTuple):
    """A cancellation is in the log only if none of its three dates is before these.

    A purge goes by one of the dates. The other two limits then exclude little more, so there is no
    need to tell which it was. All three are 0 if nothing was deleted.
    """

    arrival: int = 0
    booked: int = 0
    cancelled_on: int = 0

    def watched(self, stays: Stays) -> Flags:
        """Returns whether the log would hold each cancellation, from `cancelled_on` onwards."""
        return (stays.arrival >= max(self.arrival, self.cancelled_on)) & (
            stays.booked >= self.booked
        )

    def spared(self, stays: Stays) -> Flags:
        """Returns whether the log would hold each booking's cancellation, whenever it came."""
        return self.watched(stays) & (stays.booked >= self.cancelled_on)


def find_purge(known: Stays) -> Purge:
    """Returns the dates before which the log has too few cancellations for it to be chance."""
    # The rooms of a party cancel together, so they are one piece of evidence.
    parties = known[np.unique(known.party, return_index=True)[1]]
    ended = np.minimum(parties.cancelled_on, parties.arrival)
    dates, evidence = zip(
        *(_change(each, ~parties.stands) for each in (parties.arrival, parties.booked, ended)),
        strict=True,
    )
    return Purge(*dates) if max(evidence) >= _EVIDENCE else Purge()


def _change(dates: Integers, is_cancelled: Flags) -> tuple[int, float]:
    """Returns the likeliest date from which cancellations were kept, and its likelihood ratio."""
    cancelled = np.sort(dates[is_cancelled])
    if len(cancelled) < _FEWEST_KEPT:
        return 0, 0.0
    candidates = cancelled[: len(cancelled) - _FEWEST_KEPT + 1]
    rows, lost = (np.searchsorted(each, candidates) for each in (np.sort(dates), cancelled))
    kept, later = len(cancelled) - lost, len(dates) - rows
    # The Poisson likelihood of a rate that steps up on that date, against that of a constant one.
    ratios = lost * np.log(_SURVIVING) + len(cancelled) * np.log(
        len(dates) / (later + _SURVIVING * rows)
    )
    ratios[lost * later > 5 * _SURVIVING * kept * rows] = 0
    return int(candidates[ratios.argmax()]), float(ratios.max())
