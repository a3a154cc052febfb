"""What the past arrivals say: demand by date, lead times and lengths of stay."""

from typing import NamedTuple

import numpy as np

from callrm.estimation.hotel.level import Level, fit_level
from callrm.estimation.hotel.openness import Books, Selling, open_to_stays, spread_over_nights
from callrm.estimation.hotel.requests import Requests
from callrm.estimation.hotel.seasons import LikeDates
from callrm.estimation.hotel.segments import LONGEST_LEAD
from callrm.probability import Floats, Integers

_DAYS = LONGEST_LEAD + 1
_FEW_ROOMS, _FEW_NIGHTS = 150, 500
"""A season's own figure counts half if it rests on as few as these."""
_LARGEST_PARTY = 3
"""In the shape of demand by date, a party counts for at most so many rooms."""
_ROUNDS, _UNCENSORED_ROUNDS = 12, 3


class Profile(NamedTuple):
    """A fit to the past arrivals. Its lead times and lengths are as in `DemandByDate`."""

    shape: Floats
    """At [date, segment], the rooms for each unit of the level."""
    level: Level
    lead: Floats
    staying_lead: Floats
    kept: Floats
    """By segment, the share of the rooms that stay."""
    length_shares: Floats
    mean_nights: Floats

    @property
    def rooms(self) -> Floats:
        return self.shape * self.level.usual[:, None]

    @property
    def actual(self) -> Floats:
        """The `rooms`, but on past dates at the level that those had."""
        past = self.level.actual
        return self.shape * np.append(past, self.level.usual[len(past) :])[:, None]


def fit_profile(
    past: Requests,
    lengths: Integers,
    like: LikeDates,
    keeps: Floats,
    selling: Selling,
    books: Books | None,
) -> Profile:
    """Estimates demand, lead times, lengths of stay and what was on sale, in turns."""
    stays, segments, days, count = past.stays, past.segments, selling.today, len(keeps)
    kinds, (parties, per_room) = past.kinds(lengths), past.capped(1, count)
    capped, share = past.capped(_LARGEST_PARTY, count)
    rooms = capped / share[segments]
    # The stays of a slump were mostly booked before it, so their lead times are not the usual ones.
    recency = 0.5 ** ((days - np.arange(days)) / 365) * np.where(selling.is_slump, 1e-3, 1)

    def total(places: Integers, size: int, amounts: Floats) -> Floats:
        sums = np.bincount(segments * size + places, amounts, count * size)
        return np.asarray(sums, float).reshape(count, -1)

    # Where cancellations were purged, a stay also stands for those that were deleted beside it.
    requested = np.where(past.is_spared, stays.rooms, past.staying / keeps[segments, past.leads])
    by_date = total(past.dates, days, rooms).T
    parties_by_date = total(past.dates, days, parties).sum(axis=0)
    by_lead = total(past.leads, _DAYS, requested * recency[past.dates])
    by_length = total(kinds, len(lengths), (past.staying + 1e-6) * recency[past.dates])
    lead, shares = _shares(by_lead), _shares(by_length)
    offered, openness = selling.offered(lengths)[:days], selling.is_logged[None, :days]
    rounds = _ROUNDS if books else _UNCENSORED_ROUNDS
    for done in range(1, rounds + 1):
        staying = _shares(lead * keeps)
        # At [date, segment, length], the share of the usual demand that the log could hold.
        reach = (openness @ staying.T.astype(np.float32)).transpose(1, 2, 0) * offered[:, None]
        exposure = (reach * shares).sum(axis=2)
        typical = by_date.sum(axis=0) / (exposure.sum(axis=0) + 1e-9)
        level = fit_level(
            parties_by_date, exposure @ (typical * per_room), selling.is_slump, like.count
        )
        # Each past date counts at the level that it had, so a slump has little say in the shape.
        shape = like.means(by_date, exposure * level.actual[:, None], _FEW_ROOMS)
        actual = shape[:days] * level.actual[:, None]
        weighted = actual * recency[:, None]
        shares = _shares(by_length / (np.einsum("as,ask->sk", weighted, reach) + 1e-9))
        on_sale = weighted.T * shares.T[..., None] * offered.T[:, None]
        on_sale = on_sale if len(openness) > 1 else on_sale.sum(axis=0, keepdims=True)
        could = (on_sale.astype(np.float32) @ openness).sum(axis=0)
        lead = _shares(by_lead / (could + 0.02 * could.max(axis=1, keepdims=True) + 1e-9))
        kept = (lead * keeps).sum(axis=1)
        fit = Profile(shape, level, lead, _shares(lead * keeps), kept, shares, np.zeros(0))
        if books and done < rounds:
            openness = openness_of(books, actual, fit, lengths, selling)
    usual = (reach * shares) @ lengths / (exposure + 1e-9)
    stretch = like.means(
        total(past.dates, days, rooms * lengths[kinds]).T, by_date * usual, _FEW_NIGHTS
    )
    return fit._replace(mean_nights=(stretch * (shares @ lengths)).clip(lengths[0], lengths[-1]))


def openness_of(
    books: Books, rooms: Floats, fit: Profile, lengths: Integers, selling: Selling
) -> Floats:
    """Returns, at [length, date, d], the share of that day in which such a stay was on sale."""
    offered = selling.offered(lengths)[: len(rooms)]
    requested = offered.T[..., None] * fit.length_shares.T[:, None] * (rooms / fit.kept)
    asked = spread_over_nights(requested.astype(np.float32) @ fit.lead.astype(np.float32), lengths)
    share = books.open_share(asked[:, :_DAYS])
    return np.asarray(open_to_stays(share, lengths) * selling.is_logged[: len(rooms)])


def _shares(weights: Floats) -> Floats:
    return np.asarray((weights + 1e-15) / (weights + 1e-15).sum(axis=1, keepdims=True))
