"""The room types that each segment asks for, and what they pay for them.

A log lacks the requests for a type that was full. But the bookings of the other types go on, so a
type's share is judged only among the bookings that were made while it was on sale.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from callrm.estimation.history.records import row_codes
from callrm.estimation.hotel.inventory import rate_factors
from callrm.estimation.hotel.openness import Books, nights_of
from callrm.estimation.hotel.requests import Requests
from callrm.estimation.hotel.seasons import LikeDates
from callrm.estimation.hotel.stays import Stays
from callrm.models.hotel.inputs.pools import Pools, RoomTypes
from callrm.models.hotel.inputs.sections import RoomType
from callrm.probability import Flags, Floats, Integers

_PRIOR_PARTIES = 5
"""A segment's shares lean to the hotel's by the weight of so many parties."""
_LEAST_OPEN = 0.2
"""A booking stands for no more requests than if this share of them could have been taken."""


class Mix(NamedTuple):
    """How the demand divides among the types."""

    shares: Floats
    """At [segment, type], the share of the requests."""
    factors: Floats
    """By type, the factor on a segment's rate. That of the commonest type is 1."""
    uplift: Floats
    """At [date, segment], the requests for each that is logged while the hotel is not full."""


def fit_mix(requests: Requests, is_open: Flags, like: LikeDates, segments: int) -> Mix:
    """Returns the mix, given at [request, type] which types were on sale for each one's stay."""
    stays, own, count = requests.stays, requests.segments, is_open.shape[1]
    if count == 1:
        return Mix(np.ones((segments, 1)), np.ones(1), np.ones((like.count, segments)))
    weights = requests.staying * np.minimum(stays.rooms / stays.party_rooms, 1) ** 0.5
    seen = np.bincount(own * count + stays.room_type, weights, segments * count).reshape(-1, count)
    shares = np.full(seen.shape, 1 / count)
    for _ in range(50):
        taken = (shares[own] * is_open).sum(axis=1).clip(_LEAST_OPEN)
        chances = np.column_stack(
            [np.bincount(own, weights * e / taken, segments) for e in is_open.T]
        )
        overall = seen.sum(axis=0) / (chances.sum(axis=0) + 1e-9)
        shares = (seen + _PRIOR_PARTIES * overall) / (chances + _PRIOR_PARTIES)
        shares /= shares.sum(axis=1, keepdims=True)
    is_past = requests.dates < like.past
    cells, size = (requests.dates * segments + own)[is_past], like.past * segments
    asked, logged = (
        np.bincount(cells, each[is_past], size).reshape(-1, segments)
        for each in (requests.staying / taken, requests.staying)
    )
    factors = rate_factors(
        stays.rate,
        stays.nights * requests.staying,
        stays.room_type,
        row_codes(own, requests.dates // 7),
        count,
    )
    little = 0.01 * logged.mean(axis=0) + 1e-6
    uplift = like.means(asked + little, logged + little)
    return Mix(shares, factors / factors[seen.sum(axis=0).argmax()], uplift)


def open_types(
    stays: Stays,
    known: Stays,
    types: Mapping[str, RoomType],
    counts: Integers,
    first: int,
    today: int,
) -> Flags:
    """Returns, at [stay, type], whether the type was on sale for that stay when it was booked.

    The `counts` are the rooms at [night from the `first`, type]. The whole hotel's being full is
    no concern of the mix.
    """
    is_open = np.ones((len(stays), counts.shape[1]), bool)
    if len(types) < 2:
        return is_open
    (rows, nights), pools = nights_of(stays), Pools(RoomTypes(types), ())
    for members in pools.members[~pools.members.all(axis=1)]:
        is_bound = ~(pools.members[pools.homes] & ~members).any(axis=1)
        if not (own := known[is_bound[known.room_type]]):
            continue
        books = Books(own, first, counts @ members, today, 1.0)
        was_full = (
            np.bincount(rows, books.was_full(nights - first, nights - stays.booked[rows])) > 0
        )
        # A booking of one of these types shows that they were on sale all the same.
        is_open[np.ix_(was_full & ~is_bound[stays.room_type], is_bound)] = False
    return is_open
