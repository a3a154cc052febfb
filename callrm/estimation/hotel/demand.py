"""Each segment's demand by arrival date, with its lead times and lengths of stay."""

from typing import NamedTuple

import numpy as np

from callrm.estimation.hotel.deviation import follow_bookings, unusual_part
from callrm.estimation.hotel.level import Level, fit_level
from callrm.estimation.hotel.openness import Books, Selling, open_to_stays
from callrm.estimation.hotel.seasons import LikeDates
from callrm.estimation.hotel.segments import LONGEST_LEAD
from callrm.estimation.hotel.stays import Stays
from callrm.models.hotel.inputs.hotel import tilted
from callrm.probability import Flags, Floats, Integers

_DAYS = LONGEST_LEAD + 1
_LONGEST_APART = 14
"""Longer stays are all given their mean length."""
_FEW_ROOMS, _FEW_NIGHTS = 150, 500
"""A season's own figure counts half if it rests on as few as these."""
_LARGEST_PARTY = 3
"""In the shape of demand by date, a party counts for at most so many rooms."""
_ROUNDS, _UNCENSORED_ROUNDS = 12, 3


class Requests(NamedTuple):
    """The bookings that a forecast rests on, for past and coming arrivals."""

    stays: Stays
    segments: Integers
    dates: Integers
    """Those of arrival, counted from the first of the history."""
    staying: Floats
    """The rooms that stayed, or are expected to."""
    is_spared: Flags
    """Whether a purge has left the cancelled bookings that are like each."""

    @property
    def leads(self) -> Integers:
        return np.asarray((self.stays.arrival - self.stays.booked).clip(max=LONGEST_LEAD))

    def where(self, chosen: Flags) -> "Requests":
        return Requests._make(each[chosen] for each in self)

    def by_lead(self, amounts: Floats, dates: int) -> Floats:
        """The totals at [date, d]."""
        totals = np.bincount(self.dates * _DAYS + self.leads, amounts, dates * _DAYS)
        return np.asarray(totals, float).reshape(dates, _DAYS)

    def capped(self, most: float, count: int) -> tuple[Floats, Floats]:
        """The `staying` rooms if a party counts for `most` rooms, and by segment their share."""
        rooms = self.staying * np.minimum(most / self.stays.party_rooms, 1)
        capped, full = (np.bincount(self.segments, each, count) for each in (rooms, self.staying))
        return rooms, (capped + 1e-9) / (full + 1e-9)


class DemandByDate(NamedTuple):
    """In rooms that would stay, as that is steadier than the rooms that are asked for."""

    rooms: Floats
    """At [date, segment], at the long-run level and before the calendar's `demand_scale`."""
    deviation: Floats
    """At [date, d], the factor on the requests that come d days before that date."""
    lead: Floats
    """At [segment, d], the share of the rooms that are asked for d days ahead."""
    staying_lead: Floats
    """The same for the rooms that would stay."""
    lengths: Integers
    length_shares: Floats
    """At [segment, length]."""
    mean_nights: Floats
    """At [date, segment]."""
    asked: Floats
    """At [date, segment], the rooms that were asked for until today, as far as the log can tell."""
    refused: Floats
    """At [date, segment], those of them that full nights turned away."""
    openness: Floats
    """At [length, date, d], the share of that day in which such a stay could have been logged.

    One table serves all lengths if no night was full.
    """

    def to_come(self, factors: Floats, today: int) -> Floats:
        """At [date from today, segment], the mean of `factors` over the requests still to come.

        The `factors` are at [date, d], like the `deviation`.
        """
        is_later = np.tri(len(factors) - today, _DAYS)
        weights = self.staying_lead.T + 1e-9
        return np.asarray((factors[today:] * is_later) @ weights / (is_later @ weights))

    def by_night(self, selling: Selling) -> tuple[Floats, Floats]:
        """At [night, d], the rooms asked for from d days before, and those that a log holds."""
        pairs = zip(self.length_shares, self.mean_nights.T, strict=True)
        shares = np.stack([tilted(own, self.lengths, means) for own, means in pairs], axis=2)
        rooms = self.rooms[:, None] * shares * selling.offered(self.lengths)[..., None]
        asked = rooms.swapaxes(0, 1).astype(np.float32) @ self.staying_lead.astype(np.float32)
        asked *= self.deviation.astype(np.float32)
        every, logged = (_by_night(each, self.lengths) for each in (asked, asked * self.openness))
        return every.cumsum(axis=1, dtype=float), logged.cumsum(axis=1, dtype=float)


class _Profile(NamedTuple):
    """What the past arrivals say. The fields are as in `DemandByDate`."""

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


def fit_demand(
    requests: Requests, like: LikeDates, keeps: Floats, selling: Selling, books: Books | None
) -> DemandByDate:
    """`keeps` is the chance of staying, at [segment, d]. `books` show the full nights."""
    lengths = _lengths(requests.stays.nights[requests.dates < selling.today])
    offered = selling.offered(lengths)
    # An exception to a closure or a minimum stay says nothing of the demand that these kept out.
    requests = requests.where(offered[requests.dates, _kinds(requests.stays, lengths)] > 0)
    past = requests.where(requests.dates < selling.today)
    fit = _fit_profile(past, lengths, like, keeps, selling, books)

    # At [length, date, segment], the share of a date's rooms that is of each length and on sale.
    split = offered.T[..., None] * fit.length_shares.T[:, None]
    asked = fit.actual * split.sum(axis=0) * (selling.is_logged @ fit.staying_lead.T)
    if books:
        openness = _openness(books, fit.actual, fit, lengths, selling)
        taken = split * (openness @ fit.staying_lead.T.astype(np.float32))
        refused = (asked - fit.actual * taken.sum(axis=0)).clip(0)
    else:
        split, openness = split.sum(axis=0, keepdims=True), selling.is_logged[None]
        refused = np.zeros(asked.shape)
    # A party is one observation of the level, however many rooms it takes.
    usual, expected = fit.rooms * past.capped(1, len(keeps))[1], np.zeros(openness.shape[1:])
    for own, share in zip(split, openness, strict=True):
        expected += (usual * own) @ fit.staying_lead * share
    seen = requests.by_lead(requests.capped(1, len(keeps))[0], like.count)
    return DemandByDate(
        fit.rooms,
        unusual_part(follow_bookings(seen, expected, selling.today), selling.today),
        fit.lead,
        fit.staying_lead,
        lengths,
        fit.length_shares,
        fit.mean_nights,
        asked,
        refused,
        openness,
    )


def _fit_profile(
    past: Requests,
    lengths: Integers,
    like: LikeDates,
    keeps: Floats,
    selling: Selling,
    books: Books | None,
) -> _Profile:
    """Demand, lead times, lengths of stay and what was on sale are estimated in turns."""
    stays, segments, days, count = past.stays, past.segments, selling.today, len(keeps)
    kinds, (parties, evidence) = _kinds(stays, lengths), past.capped(1, count)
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
            parties_by_date, exposure @ (typical * evidence), selling.is_slump, like.count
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
        fit = _Profile(shape, level, lead, _shares(lead * keeps), kept, shares, np.zeros(0))
        if books and done < rounds:
            openness = _openness(books, actual, fit, lengths, selling)
    usual = (reach * shares) @ lengths / (exposure + 1e-9)
    stretch = like.means(
        total(past.dates, days, rooms * lengths[kinds]).T, by_date * usual, _FEW_NIGHTS
    )
    return fit._replace(mean_nights=(stretch * (shares @ lengths)).clip(lengths[0], lengths[-1]))


def _openness(
    books: Books, rooms: Floats, fit: _Profile, lengths: Integers, selling: Selling
) -> Floats:
    """At [length, date, d], the share of that day in which such a stay could be logged."""
    offered = selling.offered(lengths)[: len(rooms)]
    requested = offered.T[..., None] * fit.length_shares.T[:, None] * (rooms / fit.kept)
    asked = _by_night(requested.astype(np.float32) @ fit.lead.astype(np.float32), lengths)
    share = books.open_share(asked[:, :_DAYS])
    return np.asarray(open_to_stays(share, lengths) * selling.is_logged[: len(rooms)])


def _by_night(by_arrival: Floats, lengths: Integers) -> Floats:
    """The rooms at [night, days before it], from those at [length, arrival, days before it]."""
    dates, of_length = by_arrival.shape[1], dict(zip(lengths.tolist(), by_arrival, strict=True))
    found = np.zeros((dates + lengths[-1], _DAYS + lengths[-1]), np.float32)
    lasting = np.zeros(by_arrival.shape[1:], np.float32)
    for offset in reversed(range(lengths[-1])):
        lasting += of_length.get(offset + 1, 0)
        found[offset : offset + dates, offset : offset + _DAYS] += lasting
    return found[:dates]


def _lengths(nights: Integers) -> Integers:
    is_long = nights > _LONGEST_APART
    return np.unique(
        np.where(is_long, round(nights[is_long].mean()) if is_long.any() else 0, nights)
    )


def _kinds(stays: Stays, lengths: Integers) -> Integers:
    """For each stay, the index of the length that stands for its own."""
    return np.searchsorted(lengths, stays.nights).clip(max=len(lengths) - 1)


def _shares(weights: Floats) -> Floats:
    return np.asarray((weights + 1e-15) / (weights + 1e-15).sum(axis=1, keepdims=True))
