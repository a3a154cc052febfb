"""Each segment's demand by arrival date, with its lead times and lengths of stay."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from callrm.estimation.hotel.deviation import fit_deviation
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

    def evidence(self, count: int) -> Floats:
        """By segment, what a room counts for. The rooms of one party are one observation."""
        rooms, squares = (
            np.bincount(self.segments, each, count)
            for each in (self.stays.rooms, self.stays.rooms * self.stays.party_rooms)
        )
        return np.asarray((rooms + 1) / (squares + 1))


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
    level: Level

    def to_come(self, factors: Floats, today: int) -> Floats:
        """At [date from today, segment], the mean of `factors` over the requests still to come.

        The `factors` are at [date, d], like the `deviation`.
        """
        is_later = np.tri(len(factors) - today, _DAYS)
        weights = self.staying_lead.T + 1e-9
        return np.asarray((factors[today:] * is_later) @ weights / (is_later @ weights))

    def covering(self, selling: Selling) -> Floats:
        """At [date, segment, k], the rooms on sale that would still be there on their night k."""
        shares = np.stack(
            [
                tilted(own, self.lengths, means)
                for own, means in zip(self.length_shares, self.mean_nights.T, strict=True)
            ],
            axis=1,
        )
        shares *= selling.offered(self.lengths)[:, None]
        return np.asarray(self.rooms[..., None] * (shares @ _lasting(self.lengths)))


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

    def by_length(rooms: Floats) -> Floats:
        """At [length, date, segment], the rooms that are wanted and on sale."""
        return np.asarray(offered.T[..., None] * rooms * fit.length_shares.T[:, None])

    is_logged, evidence = selling.is_logged, past.evidence(len(keeps))
    asked = by_length(fit.actual).sum(axis=0) * (is_logged @ fit.staying_lead.T)
    if books:
        openness = _openness(books, fit.actual, fit, lengths, selling)
        taken = (by_length(fit.actual) * (openness @ fit.staying_lead.T.astype(np.float32))).sum(0)
        expected = np.zeros(is_logged.shape)
        for rooms, share in zip(by_length(fit.rooms * evidence), openness, strict=True):
            expected += rooms @ fit.staying_lead * share
    else:
        taken = asked
        expected = by_length(fit.rooms * evidence).sum(axis=0) @ fit.staying_lead * is_logged
    seen = requests.staying * evidence[requests.segments]
    deviation = follow_bookings(requests, seen, _by_booking_day(expected), selling)
    return DemandByDate(
        fit.rooms,
        deviation,
        fit.lead,
        fit.staying_lead,
        lengths,
        fit.length_shares,
        fit.mean_nights,
        asked,
        (asked - taken).clip(0),
        fit.level,
    )


def by_booking_day(requests: Requests, amounts: Floats, selling: Selling) -> Floats:
    """The totals on each day up to yesterday, from the longest lead time before the first date."""
    days = requests.dates - requests.leads + LONGEST_LEAD
    count = selling.today + LONGEST_LEAD
    return np.asarray(np.bincount(days, amounts, count)[:count], float)


def follow_bookings(
    requests: Requests, seen: Floats, expected: Floats, selling: Selling, volatility: float = 1.0
) -> Floats:
    """At [date, d], the deviation of what was `seen` by request from the `expected` by day."""
    daily, count = by_booking_day(requests, seen, selling), len(selling.scales) + LONGEST_LEAD
    factors = fit_deviation(daily, expected[: len(daily)], count, volatility)
    return sliding_window_view(factors, _DAYS)[:, ::-1]


def _by_booking_day(table: Floats) -> Floats:
    """The same totals as `by_booking_day`, from a table at [date, d]."""
    days = np.arange(len(table))[:, None] - np.arange(_DAYS) + LONGEST_LEAD
    return np.asarray(np.bincount(days.ravel(), table.ravel()), float)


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
    kinds, evidence = _kinds(stays, lengths), past.evidence(count)
    recency = 0.5 ** ((days - np.arange(days)) / 365)

    def total(places: Integers, size: int, amounts: Floats) -> Floats:
        sums = np.bincount(segments * size + places, amounts, count * size)
        return np.asarray(sums, float).reshape(count, -1)

    # Where cancellations were purged, a stay also stands for those that were deleted beside it.
    requested = np.where(past.is_spared, stays.rooms, past.staying / keeps[segments, past.leads])
    by_date = total(past.dates, days, past.staying).T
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
        level = fit_level(by_date @ evidence, exposure @ (typical * evidence), like.count)
        # Each past date counts at the level that it had, so a slump has little say in the shape.
        shape = like.means(by_date, exposure * level.actual[:, None])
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
    stretch = like.means(total(past.dates, days, past.staying * lengths[kinds]).T, by_date * usual)
    return fit._replace(mean_nights=(stretch * (shares @ lengths)).clip(lengths[0], lengths[-1]))


def _openness(
    books: Books, rooms: Floats, fit: _Profile, lengths: Integers, selling: Selling
) -> Floats:
    """At [length, date, d], the share of that day in which such a stay could be logged."""
    requested = rooms / fit.kept
    offered = selling.offered(lengths)[: len(rooms), None]
    covering = requested[..., None] * ((fit.length_shares * offered) @ _lasting(lengths))
    share = books.open_share(by_night(covering, fit.lead)[:, :_DAYS])
    return np.asarray(open_to_stays(share, lengths) * selling.is_logged[: len(rooms)])


def by_night(covering: Floats, lead: Floats) -> Floats:
    """At [night, days before it], the rooms that are asked for on that day.

    `covering` is at [arrival, segment, night of the stay], and `lead` at [segment, d].
    """
    dates, _, longest = covering.shape
    asked = np.zeros((dates + longest, _DAYS + longest), np.float32)
    lead = lead.astype(np.float32)
    for offset, rooms in enumerate(covering.transpose(2, 0, 1).astype(np.float32, order="C")):
        asked[offset : offset + dates, offset : offset + _DAYS] += rooms @ lead
    return asked[:dates].astype(float)


def _lengths(nights: Integers) -> Integers:
    is_long = nights > _LONGEST_APART
    return np.unique(
        np.where(is_long, round(nights[is_long].mean()) if is_long.any() else 0, nights)
    )


def _kinds(stays: Stays, lengths: Integers) -> Integers:
    """For each stay, the index of the length that stands for its own."""
    return np.searchsorted(lengths, stays.nights).clip(max=len(lengths) - 1)


def _lasting(lengths: Integers) -> Flags:
    """At [length, k], whether such a stay has a night k."""
    return np.asarray(lengths[:, None] > np.arange(lengths[-1]))


def _shares(weights: Floats) -> Floats:
    return np.asarray((weights + 1e-15) / (weights + 1e-15).sum(axis=1, keepdims=True))
