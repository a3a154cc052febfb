"""Which rows of a log were booked together.

Rows with the same booking date, arrival, length and channel may be one party, or strangers who
met by chance. At a busy hotel most are strangers. Such a cluster is a party if that is the likelier
cause of its size. If it is not, those of its rows that also share a rate get the same test. Only
the bookings of earlier days are evidence, so a party's number tells nothing of the future.
"""

import numpy as np
from scipy import special

from callrm.estimation.history.records import row_codes
from callrm.probability import Flags, Floats, Integers

_EARLIER_DAYS = np.arange(1, 11)
_SIZES = np.arange(2, 6)
"""Clusters are counted by these sizes, of which the last includes all larger ones."""
_PRIOR_SHARE, _PRIOR_CLUSTERS, _LEAST_SHARE = 0.02, 50, 0.001
"""Of the clusters, those that are parties of one size: at first, for how long, and at least."""


def find_parties(
    booked: Integers, arrival: Integers, nights: Integers, channel: Integers, rate: Floats
) -> Integers:
    """Returns, for each row, a number that it shares with the other rows of its party."""
    parties, kinds = np.arange(len(booked)), row_codes(nights, channel)
    for own in (row_codes(kinds, rate), kinds):
        leaders, is_party = _clusters(booked, arrival, own)
        parties = np.where(is_party, leaders, parties)
    return parties


def _clusters(booked: Integers, arrival: Integers, kinds: Integers) -> tuple[Integers, Flags]:
    """Returns, for each row, the first with its dates and kind, and whether they are a party."""
    days = int(arrival.max(initial=0) - booked.min(initial=0)) + len(_EARLIER_DAYS) + 1
    keys, leaders, clusters, sizes = np.unique(
        (kinds * days + booked) * days + arrival,
        return_index=True,
        return_inverse=True,
        return_counts=True,
    )
    # Earlier days show how busy that arrival date is, and how busy that lead time.
    usual = np.maximum(*(_usual_size(keys, sizes, step) for step in (days, days + 1)))
    # With a standard error more, a mean that was estimated too low makes no parties of strangers.
    usual += np.sqrt(usual / len(_EARLIER_DAYS))
    at_least = special.gammainc(_SIZES[:, None], usual) / -np.expm1(-usual)
    chances = -np.diff(at_least, axis=0, append=0)
    classes = sizes.clip(_SIZES[0], _SIZES[-1]) - _SIZES[0]
    excess = (sizes.clip(max=_SIZES[-1]) == _SIZES[:, None]) - chances
    order = np.argsort(booked[leaders], kind="stable")
    earlier = np.searchsorted(booked[leaders][order], booked[leaders])
    found = np.pad(excess[:, order].cumsum(axis=1), ((0, 0), (1, 0)))[classes, earlier]
    shares = (found + _PRIOR_SHARE * _PRIOR_CLUSTERS) / (earlier + _PRIOR_CLUSTERS)
    by_chance = special.gammainc(sizes, usual) / -np.expm1(-usual)
    return leaders[clusters], (shares.clip(_LEAST_SHARE) > by_chance)[clusters]


def _usual_size(keys: Integers, sizes: Integers, step: int) -> Floats:
    """Returns the Poisson mean of the sizes of the clusters whose keys are some steps lower."""
    wanted = keys - step * _EARLIER_DAYS[:, None]
    places = np.searchsorted(keys, wanted)
    found = sizes[places] * (keys[places] == wanted)
    share = ((found > 0).sum(axis=0) + 0.02) / (len(_EARLIER_DAYS) + 1)
    return np.asarray(np.maximum(-np.log1p(-share), np.median(found, axis=0)))
