"""Each segment's demand by arrival date, as the past arrivals and the latest bookings show it."""

from typing import NamedTuple

import numpy as np

from callrm.estimation.forecast.demand import TooLittleDataError
from callrm.estimation.hotel.deviation import follow_bookings, unusual_part
from callrm.estimation.hotel.openness import Books, Selling, spread_over_nights
from callrm.estimation.hotel.profile import fit_profile, openness_of
from callrm.estimation.hotel.requests import Requests
from callrm.estimation.hotel.seasons import LikeDates
from callrm.estimation.hotel.segments import LONGEST_LEAD
from callrm.models.hotel.inputs.hotel import tilted
from callrm.probability import Floats, Integers

_DAYS = LONGEST_LEAD + 1


class DemandByDate(NamedTuple):
    """A hotel's demand, in rooms that would stay, which is steadier than those asked for."""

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
        """Returns, at [date from today, segment], the `factors` averaged over later requests.

        The `factors` are at [date, d], like the `deviation`.
        """
        is_later = np.tri(len(factors) - today, _DAYS)
        weights = self.staying_lead.T + 1e-9
        return np.asarray((factors[today:] * is_later) @ weights / (is_later @ weights))

    def by_night(self, selling: Selling) -> tuple[Floats, Floats]:
        """Returns, at [night, d], the rooms asked for from d days before, and those logged."""
        pairs = zip(self.length_shares, self.mean_nights.T, strict=True)
        shares = np.stack([tilted(own, self.lengths, means) for own, means in pairs], axis=2)
        rooms = self.rooms[:, None] * shares * selling.offered(self.lengths)[..., None]
        asked = rooms.swapaxes(0, 1).astype(np.float32) @ self.staying_lead.astype(np.float32)
        asked *= self.deviation.astype(np.float32)
        every, logged = (
            spread_over_nights(each, self.lengths) for each in (asked, asked * self.openness)
        )
        return every.cumsum(axis=1, dtype=float), logged.cumsum(axis=1, dtype=float)


def fit_demand(
    requests: Requests, like: LikeDates, keeps: Floats, selling: Selling, books: Books | None
) -> DemandByDate:
    """Returns the demand by date. `keeps` is the chance of staying, at [segment, d]."""
    lengths = requests.where(requests.dates < selling.today).lengths()
    offered = selling.offered(lengths)
    # An exception to a closure or a minimum stay says nothing of the demand that these kept out.
    requests = requests.where(offered[requests.dates, requests.kinds(lengths)] > 0)
    past = requests.where(requests.dates < selling.today)
    if not past.staying.any():
        raise TooLittleDataError("the description's closures and minimum stays rule out every stay")
    fit = fit_profile(past, lengths, like, keeps, selling, books)

    # At [length, date, segment], the share of a date's rooms that is of each length and on sale.
    split = offered.T[..., None] * fit.length_shares.T[:, None]
    asked = fit.actual * split.sum(axis=0) * (selling.is_logged @ fit.staying_lead.T)
    if books:
        openness = openness_of(books, fit.actual, fit, lengths, selling)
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
