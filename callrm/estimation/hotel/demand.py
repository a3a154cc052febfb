"""Each segment's demand by arrival date, with its lead times and lengths of stay."""

from typing import NamedTuple

import numpy as np

from callrm.estimation.hotel.openness import Books, open_to_stays
from callrm.estimation.hotel.seasons import LikeDates
from callrm.estimation.hotel.segments import LONGEST_LEAD
from callrm.estimation.hotel.stays import Stays
from callrm.models.hotel.inputs.hotel import tilted
from callrm.probability import Flags, Floats, Integers

_DAYS = LONGEST_LEAD + 1
_LONGEST_APART = 14
"""Longer stays are all given their mean length."""
_ROUNDS = 12
_FEW_ROOMS = 40


class Past(NamedTuple):
    """The stays that were to arrive before today. A date counts from the first."""

    stays: Stays
    segments: Integers
    dates: Integers
    is_open: Flags
    """By date."""
    first_booked: int
    """The log has seen no request before this date."""
    is_spared: Flags
    """By stay, whether a purge has left the cancelled bookings that are like it."""


class DemandByDate(NamedTuple):
    """In rooms that would stay, as that is steadier than the rooms that are asked for."""

    rooms: Floats
    """At [date, segment]."""
    lead: Floats
    """At [segment, d], the share of the rooms that are asked for d days ahead."""
    lengths: Integers
    length_shares: Floats
    """At [segment, length]."""
    mean_nights: Floats
    """At [date, segment]."""
    exposure: Floats
    """At [past date, segment], the share of the demand that the log could hold."""
    refused: Floats
    """At [past date, segment], the share of the demand that full nights turned away."""

    def covering(self) -> Floats:
        """At [date, segment, k], the rooms that would still be there on their night k."""
        shares = np.stack(
            [
                tilted(own, self.lengths, means)
                for own, means in zip(self.length_shares, self.mean_nights.T, strict=True)
            ],
            axis=1,
        )
        lasting = shares @ (self.lengths[:, None] > np.arange(self.lengths[-1]))
        return np.asarray(self.rooms[..., None] * lasting)


def fit_demand(
    past: Past, count: int, like: LikeDates, keeps: Floats, books: Books | None
) -> DemandByDate:
    """`keeps` is the chance of staying, at [segment, d]. `books` show the full nights."""
    stays, segments, days = past.stays, past.segments, len(past.is_open)
    is_long = stays.nights > _LONGEST_APART
    nights = np.where(
        is_long, round(stays.nights[is_long].mean()) if is_long.any() else 0, stays.nights
    )
    lengths, length_of = np.unique(nights, return_inverse=True)
    stayed, ahead = (
        stays.rooms * stays.stands,
        (stays.arrival - stays.booked).clip(max=LONGEST_LEAD),
    )
    recency = 0.5 ** ((days - np.arange(days)) / 365)

    def total(places: Integers, size: int, amounts: Floats | Integers) -> Floats:
        return np.asarray(
            np.bincount(segments * size + places, amounts, count * size), float
        ).reshape(count, -1)

    # Where cancellations were purged, a stay also stands for those that were deleted beside it.
    requested = np.where(past.is_spared, stays.rooms, stayed / keeps[segments, ahead])
    by_date = total(past.dates, days, stayed).T
    by_lead = total(ahead, _DAYS, requested * recency[past.dates])
    by_length = total(length_of, len(lengths), (stayed + 1e-6) * recency[past.dates])
    stay_nights = total(past.dates, days, stayed * nights).T
    is_seen = past.is_open[:, None] & (
        np.arange(days)[:, None] - np.arange(_DAYS) >= past.first_booked
    )
    lead, shares = _shares(by_lead), _shares(by_length)
    openness = is_seen[None].astype(np.float32)
    for done in range(_ROUNDS if books else 3):
        staying = _shares(lead * keeps).astype(np.float32)
        reach = (openness @ staying.T).transpose(1, 2, 0) * np.ones(
            len(lengths)
        )  # At [date, segment, length].
        exposure = (reach * shares).sum(axis=2)
        rooms = like.means(by_date, exposure, _FEW_ROOMS)
        weighted = (rooms[:days] * recency[:, None]).astype(np.float32)
        if books and done:
            shares = _shares(by_length / (np.einsum("as,ask->sk", weighted, reach) + 1e-9))
        by_kind = (weighted.T @ openness) if books and done else (weighted.T @ openness[0])[None]
        could = (by_kind * (shares.T[..., None] if len(by_kind) > 1 else 1)).sum(axis=0)
        lead = _shares(by_lead / (could + 0.02 * could.max(axis=1, keepdims=True) + 1e-9))
        if books and done < _ROUNDS - 1:
            asked = _asked(rooms[:days] / (lead * keeps).sum(axis=1), lead, lengths, shares)
            openness = open_to_stays(books.open_share(asked), lengths) * is_seen
    usual = (reach * shares) @ lengths / (exposure + 1e-9)
    stretch = like.means(stay_nights, by_date * usual, 2 * _FEW_ROOMS)
    mean_nights = (stretch * (shares @ lengths)).clip(lengths[0], lengths[-1])
    refused = (is_seen @ staying.T - exposure).clip(0) if books else 0 * exposure
    return DemandByDate(rooms, lead, lengths, shares, mean_nights, exposure, refused)


def _shares(weights: Floats) -> Floats:
    return np.asarray((weights + 1e-15) / (weights + 1e-15).sum(axis=1, keepdims=True))


def _asked(requested: Floats, lead: Floats, lengths: Integers, shares: Floats) -> Floats:
    """At [night, days before it], the rooms that are asked for on that day."""
    asked = np.zeros((len(requested) + lengths[-1], _DAYS + lengths[-1]))
    for offset in range(lengths[-1]):
        lasting = requested * (shares @ (lengths > offset))
        asked[offset : offset + len(requested), offset : offset + _DAYS] += lasting @ lead
    return asked[: len(requested), :_DAYS]
