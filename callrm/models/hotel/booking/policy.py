"""What the seller knows and has decided, as the arrays that the kernels read."""

from typing import NamedTuple

import numpy as np
from scipy import special

from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.shared.premiums import Premiums
from callrm.numerics.arrays import Records, record_type
from callrm.probability import Floats, Integers, running_total

CALLABLE, FLEXIBLE = range(2)
"""The kinds of offer. A segment can have one of each."""
TERMS = record_type(notice=np.int64, premium=np.float64, share=np.float64, pool=np.int64)
"""An offer as it is made: the `share` of guests who take it, and the `pool` of a flexible one."""
_RATE_EDGES = np.array([0, 0.04, 0.15, 0.35, 0.6, 0.82, 0.95, 1])
"""The rates of a segment are taken as the means between these quantiles."""
_STAGES = 8
"""A night's stage usually lasts its days left divided by this, and at least a day."""
_MOST_BEND = 0.02
"""The share of the demand to come by which interpolating across a corner may be off."""


class Policy(NamedTuple):
    """A way to run a hotel. The arrays that `Hotel` has too mean the same here."""

    counts: Integers
    in_house: Integers
    pools: Records
    homes: Integers
    """By type, the pool of its own guests."""
    walk_cost: float
    means: Floats
    excess: Floats
    rates: Floats
    lengths: Integers
    length_shares: Floats
    """The hotel's, without the stays that include a closed night or are too short."""
    min_nights: Integers
    lead: Floats
    cancels: Floats
    tariffs: Records
    pool_shares: Floats
    pool_factors: Floats
    staying: Floats
    """At [segment, d + 1], the share of requests that come at most d days ahead, and stay."""
    party_moments: Floats
    """At [segment, k - 1], the mean k-th power of a party's rooms, or of 0 if it cannot fit."""
    rate_factors: Floats
    """At [segment, quantile], a rate over the mean one."""
    rate_chances: Floats
    """The chance of each quantile."""
    usual_rates: Floats
    """By night, the rate that sets the scale of its value classes."""
    uncertainty: Floats
    """At d + 1, how much of a night's variance is left d days before it, in any unit."""
    stage_days: Integers
    """By the days left to a night, how long a stage of its outlook lasts."""
    terms: Records
    """At [segment, kind of offer], its `TERMS`, with a share of 0 if it is not made."""
    limit: float
    """Infinite under hurdle rates. Otherwise any request is accepted that keeps the books within
    so many times the rooms, and 1 is first come, first served."""
    revises: bool
    """Whether the demand to come follows the requests so far."""
    opening_prices: Floats
    """At [night, pool], the bid price this morning."""


def terms_of(hotel: Hotel, premiums: Premiums) -> Records:
    """Returns the terms of the offers at these premiums, at [segment, kind of offer]."""
    problem, terms = hotel.problem, np.zeros((len(hotel.segments), 2), TERMS)
    for number, segment in enumerate(hotel.segments):
        for name in problem.offers_of(segment):
            if (premium := premiums.get(name)) is not None:
                offer = problem.offers[name]
                pool = hotel.pools.of(offer.any_of) if offer.any_of else 0
                kind = FLEXIBLE if offer.any_of else CALLABLE
                terms[number, kind] = offer.notice, premium, offer.share(premium), pool
    return terms


def policy_of(hotel: Hotel) -> Policy:
    """Returns the hurdle rates without offers, before their opening prices are known."""
    largest = hotel.pool_shares @ (hotel.counts @ hotel.pools.members.T).max(axis=0)
    parties = np.array(
        [
            (shares * (sizes <= most + 0.5)) @ sizes[:, None] ** [1.0, 2, 3]
            for (sizes, shares), most in zip(hotel.parties, largest, strict=True)
        ]
    )
    # The share of a lognormal mean that lies below each quantile.
    below = special.ndtr(special.ndtri(_RATE_EDGES) - hotel.rate_spreads[:, None])
    staying = running_total(np.diff(hotel.lead) * (1 - hotel.cancels[:, 1:]))
    asked = hotel.means.sum(axis=0) * parties[:, 0]
    return Policy(
        counts=hotel.counts,
        in_house=hotel.in_house,
        pools=hotel.pools.tree,
        homes=hotel.pools.homes,
        walk_cost=float(hotel.problem.walk_cost),
        means=hotel.means,
        excess=hotel.excess,
        rates=hotel.rates,
        lengths=hotel.lengths,
        length_shares=hotel.length_shares * _is_open(hotel)[:, None],
        min_nights=hotel.min_nights,
        lead=hotel.lead,
        cancels=hotel.cancels,
        tariffs=hotel.tariffs,
        pool_shares=hotel.pool_shares,
        pool_factors=hotel.pool_factors,
        staying=staying,
        party_moments=parties,
        rate_factors=np.diff(below) / np.diff(_RATE_EDGES),
        rate_chances=np.diff(_RATE_EDGES),
        usual_rates=_usual_rates(hotel),
        uncertainty=_uncertainty(hotel, parties[:, 1]),
        stage_days=_stage_days(hotel, staying * asked[:, None]),
        terms=terms_of(hotel, {}),
        limit=np.inf,
        revises=hotel.problem.revises,
        opening_prices=np.zeros((len(hotel.rooms), len(hotel.pools))),
    )


def with_limit(policy: Policy, limit: float) -> Policy:
    """Returns the rival that forecasts nothing, and books up to so many times the rooms."""
    return policy._replace(
        limit=float(limit),
        means=np.zeros_like(policy.means),
        opening_prices=np.zeros_like(policy.opening_prices),
    )


def safety_margins(policy: Policy) -> Floats:
    """Returns, by night, the lesser of the mean and the deviation of its no-shows if it is full.

    Rooms that can be called without notice, and so after the no-shows, make it smaller.
    """
    (rooms, squares), terms = policy.party_moments[:, :2].T, policy.terms[:, CALLABLE]
    nights = policy.means * (policy.length_shares @ policy.lengths) @ rooms
    allowed, capacity = policy.means * policy.length_shares.sum(axis=2), policy.counts.sum(axis=1)
    arrivals = allowed * (capacity[: len(nights)] / np.maximum(nights, 1e-9))[:, None]
    no_shows = arrivals * policy.cancels[:, 1]
    spread = np.sqrt(no_shows @ squares)
    callables = arrivals @ (rooms * terms["share"] * (terms["notice"] == 0))
    margins = np.minimum(spread, no_shows @ rooms) * spread / np.maximum(spread + callables, 1e-9)
    return np.pad(margins, (0, len(capacity) - len(nights)))


def _is_open(hotel: Hotel) -> Floats:
    """Returns, at [arrival, length], 1 if the stay is long enough and has no closed night."""
    closed, arrivals = running_total(1.0 * (hotel.rooms == 0)), np.arange(hotel.days)[:, None]
    ends = np.minimum(arrivals + hotel.lengths, len(hotel.rooms))
    is_long_enough = hotel.lengths >= hotel.min_nights[:, None]
    return np.asarray(1.0 * (closed[ends] == closed[arrivals]) * is_long_enough)


def _usual_rates(hotel: Hotel) -> Floats:
    usual = np.average(hotel.rates, axis=1, weights=hotel.means + 1e-9)
    usual = np.maximum(usual, 1e-3 * usual.max()) if usual.any() else usual + 1
    return np.pad(usual, (0, len(hotel.rooms) - hotel.days), "edge")


def _stage_days(hotel: Hotel, to_come: Floats) -> Integers:
    """Returns the days of a stage, by the days left. It is usually a fixed share of them.

    A stage is interpolated, so it ends early where the rooms `to_come`, at [segment, d + 1], turn a
    sharp corner.
    """
    left = np.arange(len(hotel.rooms))
    to_come = np.pad(to_come, ((0, 0), (0, len(left) + 1 - hotel.days)), "edge")
    usual, bends = np.maximum(left // _STAGES, 1), abs(np.diff(to_come, 2)).sum(axis=0)
    is_corner = bends * usual / 4 > _MOST_BEND * to_come[:, 1:-1].sum(axis=0)
    corners = np.maximum.accumulate(np.where(is_corner, left, -1))
    return np.asarray(np.minimum(usual, left - np.append(-1, corners[:-1])))


def _uncertainty(hotel: Hotel, squared_parties: Floats) -> Floats:
    """Returns a night's variance by days left, from requests and cancellations to come."""
    weights = (hotel.means * hotel.rates**2).sum(axis=0) * squared_parties
    left = np.maximum.accumulate(weights @ (hotel.lead + (1 - hotel.lead) * hotel.cancels))
    return np.pad(left, (0, len(hotel.rooms) - hotel.days + 1), "edge")
