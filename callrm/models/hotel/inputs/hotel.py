"""A hotel's problem as arrays. Day 0 is today, and night t follows day t."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache, cached_property

import numpy as np

from callrm.models.hotel.inputs.pools import Pools
from callrm.models.hotel.inputs.problem import HotelProblem
from callrm.models.hotel.inputs.sections import Curve, Date, Segment
from callrm.numerics.arrays import Records, record_type
from callrm.probability import Flags, Floats, Integers
from callrm.probability.counts import (
    Counts,
    NegativeBinomial,
    Poisson,
    RoundedNormal,
    overdispersed,
)

NEVER = 10**6
"""A day number after every horizon, for an event that never happens."""
STAY = record_type(
    time=np.float64,  # Of the request, in days; negative for a booking on hand.
    arrival=np.int32,
    nights=np.int32,
    rooms=np.int32,
    segment=np.int32,
    pool=np.int32,
    price=np.float64,  # Of one room, for the whole stay.
    cancels_on=np.int32,
    call_day=np.int32,  # Of a callable booking on hand, like the premium.
    premium=np.float64,
    tell_day=np.int32,  # On which a booking on hand must be told its type.
    reluctance=np.float64,  # She takes a callable offer whose participation is above this.
    flexibility=np.float64,  # The same for a flexible offer.
    companions=np.float64,  # The rooms of her party that a log has in other rows.
)
TARIFF = record_type(
    kept=np.float64,  # The share of a price that is left after commission.
    cost=np.float64,  # Of one occupied room for one night.
    fee=np.float64,  # The share of the price that a guest pays if she cancels.
    notice=np.int64,  # The days ahead at which a guest who booked either type is told which.
)
"""What a segment's bookings bring and cost."""
_NO_DEMAND = Poisson(0.0)


@dataclass(frozen=True, eq=False)
class Hotel:
    problem: HotelProblem
    pools: Pools
    counts: Integers
    """The rooms at [night, type], up to the last night that any stay could hold."""
    in_house: Integers
    """At [night, type], the rooms of the guests who arrived before today."""
    demands: list[list[Counts]]
    """The requests, at [arrival][segment], up to the last arrival of any booking."""
    rates: Floats
    """The mean rate at [arrival, segment]."""
    lengths: Integers
    """The lengths of stay that occur, rising."""
    length_shares: Floats
    """The share of the requests at [arrival, segment, length]."""
    lead: Floats
    """At [segment, d + 1], the share of requests made at most d days before arrival."""
    cancels: Floats
    """At [segment, d + 1], the chance that a booking held d days before arrival does not stay."""
    on_hand: Records
    """Each a `STAY`, in the order of the problem's bookings."""
    min_nights: Integers
    """By arrival, the shortest stay that may be sold."""

    @classmethod
    def of(cls, problem: HotelProblem, longest: int = 1) -> "Hotel":
        """Returns the hotel, with room in its arrays to try stays as long as `longest` too."""
        segments, today = problem.segments, problem.today
        last = max([problem.last_arrival, *(each.arrival for each in problem.bookings.values())])
        days = [today + timedelta(day) for day in range((last - today).days + 1)]
        special = problem.on(days)
        lengths = np.unique([length for each in segments.values() for length in each.nights])
        demands, rates, shares = zip(
            *(_by_arrival(problem, name, days, special, lengths) for name in segments), strict=True
        )
        pools = problem.pools()
        on_hand = _on_hand(problem, pools, np.transpose(rates))
        nights = max(
            (problem.last_arrival - today).days + max(problem.longest_stay, longest),
            (on_hand["arrival"] + on_hand["nights"]).max(initial=0),
        )
        lead = np.array([_by_days_left(each.lead, len(days)) for each in segments.values()])
        counts = problem.counts(nights)
        in_house = pools.house(counts, problem.in_house(pools))
        assert in_house is not None, "the problem has checked that its guests fit"
        return cls(
            problem,
            pools=pools,
            counts=counts,
            in_house=in_house,
            demands=list(map(list, zip(*demands, strict=True))),
            rates=np.stack(rates, axis=1),
            lengths=lengths,
            length_shares=np.stack(shares, axis=1),
            lead=lead / [[each.lead[-1][1]] for each in segments.values()],
            cancels=np.array([_by_days_left(e.cancels, len(days)) for e in segments.values()]),
            on_hand=on_hand,
            min_nights=np.array([each.min_nights for each in special]),
        )

    @property
    def segments(self) -> list[Segment]:
        return list(self.problem.segments.values())

    @property
    def days(self) -> int:
        return len(self.demands)

    def has_offer(self, name: str) -> Flags:
        """Returns, at [segment, kind of offer], whether that is the offer of this name."""
        problem, kinds = self.problem, (False, True)
        return np.array(
            [[problem.offer_of(s, each) == name for each in kinds] for s in problem.segments]
        )

    @cached_property
    def rooms(self) -> Integers:
        """By night, the rooms of all types."""
        return np.asarray(self.counts.sum(axis=1))

    @cached_property
    def books(self) -> Integers:
        """The rooms on the books, at [night, the type under which they are listed]."""
        held, changes = self.on_hand, np.zeros((len(self.rooms) + 1, len(self.pools.homes)), int)
        for day, sign in ((held["arrival"], 1), (held["arrival"] + held["nights"], -1)):
            np.add.at(changes, (day.clip(0), self.pools.listed[held["pool"]]), sign * held["rooms"])
        return changes.cumsum(axis=0)[:-1]

    @cached_property
    def tariffs(self) -> Records:
        """By segment, its `TARIFF`."""
        rows = [(1 - e.commission, e.cost, e.cancellation_fee, e.notice) for e in self.segments]
        return np.array(rows, TARIFF)

    @cached_property
    def pool_shares(self) -> Floats:
        """At [segment, pool], the share of the requests that have this pool."""
        return self._by_pool(lambda _: 1.0)

    @cached_property
    def pool_factors(self) -> Floats:
        """At [segment, pool], their mean rate over the segment's."""
        return self._by_pool(self.pools.types.rate_factor) / np.maximum(self.pool_shares, 1e-100)

    def _by_pool(self, weight: Callable[[str], float]) -> Floats:
        totals = np.zeros((len(self.segments), len(self.pools)))
        for own, segment in zip(totals, self.segments, strict=True):
            shares = segment.room or {"": 1.0}
            for choice, share in shares.items():
                own[self.pools.of(choice)] += weight(choice) * share / sum(shares.values())
        return totals

    @cached_property
    def means(self) -> Floats:
        """The expected requests at [arrival, segment]."""
        return np.array([[_moments(each)[0] for each in own] for own in self.demands])

    @cached_property
    def largest_first(self) -> Integers:
        """The segments, from the one whose requests are worth most."""
        return np.argsort(-(self.means * self.rates).sum(axis=0), kind="stable")

    @cached_property
    def excess(self) -> Floats:
        """The variance over the mean, less 1: it is 0 for Poisson demand."""
        return np.array([[_moments(each)[1] for each in own] for own in self.demands])

    @cached_property
    def to_come(self) -> Floats:
        """At [arrival, segment], the share of the requests that come from today on."""
        return np.asarray(self.lead[:, 1:].T)

    @cached_property
    def parties(self) -> list[tuple[Integers, Floats]]:
        """By segment, the numbers of rooms and their shares."""
        sizes = [np.array(sorted(each.party)) for each in self.segments]
        return [(own, _shares(e.party, own)) for e, own in zip(self.segments, sizes, strict=True)]

    @cached_property
    def rate_spreads(self) -> Floats:
        """By segment, the standard deviation of the rate's logarithm. Rates are lognormal."""
        ratios = [each.rate_sd / each.rate if each.rate else 0.0 for each in self.segments]
        return np.asarray(np.sqrt(np.log1p(np.square(ratios))))

    @cached_property
    def work(self) -> float:
        """One sample's work in units of `Effort`: its stays' nights, and its outlook's upkeep."""
        asked = (self.means * self.to_come * (self.length_shares @ self.lengths)).sum()
        upkeep = 10 * np.count_nonzero(self.means) + self.days * (1 + self.days / 100) / 2
        return float(asked + self.on_hand["nights"].sum() + upkeep)

    @cached_property
    def reported(self) -> slice:
        """The nights of the occupancy and the rates: from the first arrival to the last."""
        problem = self.problem
        first = (problem.first_arrival or problem.today) - problem.today
        return slice(first.days, (problem.last_arrival - problem.today).days + 1)


def _by_arrival(
    problem: HotelProblem,
    name: str,
    days: list[date],
    dates: Sequence[Date],
    lengths: Integers,
) -> tuple[list[Counts], Floats, Floats]:
    """One segment's demands, rates and shares of each length."""
    segment, asked = problem.segments[name], set(problem.arrivals)
    usual, scale = segment.demand.counts(), problem.demand_scale
    demands = [
        _demand(usual, own.demand.get(name), own.demand_sd.get(name), scale * own.demand_scale)
        if day in asked
        else _NO_DEMAND
        for day, own in zip(days, dates, strict=True)
    ]
    means = np.array([own.nights.get(name, np.nan) for own in dates])
    shares = tilted(_shares(segment.nights, lengths), lengths, means)
    return demands, np.array([own.rate.get(name, segment.rate) for own in dates]), shares


def _demand(usual: Counts, mean: float | None, sd: float | None, scale: float) -> Counts:
    """Another mean keeps the distribution, and the ratio of the variance to the mean."""
    average = _moments(usual)[0]
    if sd is not None:
        mean = average if mean is None else mean
        is_wide = sd**2 >= mean > 0
        usual = overdispersed(mean, sd**2 / mean - 1) if is_wide else RoundedNormal(mean, sd)
        usual = usual if mean else _NO_DEMAND
    elif mean is not None:
        usual = usual.scaled(mean / average) if average else Poisson(mean)
    return usual if scale == 1 else usual.scaled(scale)


def _moments(demand: Counts) -> tuple[float, float]:
    """The mean and the excess."""
    if isinstance(demand, Poisson | NegativeBinomial):
        return demand.mean, getattr(demand, "beta", 0.0)
    return _summed_moments(demand)


@cache
def _summed_moments(demand: Counts) -> tuple[float, float]:
    chances = demand.pmf(demand.reach(1e-12))
    mean = float(chances @ np.arange(len(chances)))
    return mean, float(chances @ (np.arange(len(chances)) - mean) ** 2) / mean - 1 if mean else 0.0


def _shares(given: Mapping[int, float], sizes: Integers) -> Floats:
    return np.array([given.get(size, 0.0) / sum(given.values()) for size in sizes.tolist()])


def tilted(shares: Floats, lengths: Integers, means: Floats) -> Floats:
    """Returns, for each mean, the shares times the power of the length that comes nearest to it.

    A mean of NaN leaves the shares as they are.
    """
    means, rows = np.unique(means, return_inverse=True)
    powers, logs = np.zeros(len(means)), np.log(lengths)
    excess = shares * (lengths - np.nan_to_num(means)[:, None])
    for halving in range(0 if np.isnan(means).all() else 29):
        is_short = np.vecdot(np.exp(powers[:, None] * logs), excess) < 0
        powers += np.where(is_short, 10, -10) / 2**halving
    weights = shares * np.exp(np.where(np.isnan(means), 0.0, powers)[:, None] * logs)
    return np.asarray((weights / weights.sum(axis=1, keepdims=True))[rows], float)


def _by_days_left(curve: Curve, days: int) -> Floats:
    """0 once the day of arrival is over, and then the curve. It starts at 0 unless it says."""
    points = [(0.0, 0.0)] * (curve[0][0] > 0) + list(curve)
    ahead, shares = np.transpose(points)
    return np.array([0.0, *np.interp(np.arange(days), ahead, shares)])


def _on_hand(problem: HotelProblem, pools: Pools, rates: Floats) -> Records:
    numbers, rows = {name: number for number, name in enumerate(problem.segments)}, []
    pool_of = cache(pools.of)
    for each in problem.bookings.values():
        arrival, segment = (each.arrival - problem.today).days, numbers[each.segment]
        choice, rate = problem.choice_of(each), each.rate
        if rate is None:
            rate = rates[max(arrival, 0), segment] * pools.types.rate_factor(choice)
        premium, call_day, tell_day = problem.agreed_premium(each), NEVER, NEVER
        if premium is not None:
            notice = problem.offers[problem.offer_of(each.segment) or ""].notice
            call_day = arrival - notice if arrival >= notice else NEVER
        if arrival > 0 and pools.tree["own_type"][pool_of(choice)] < 0:
            notice = _notice(problem, pools, each.segment, pool_of(choice))
            tell_day = max(arrival - notice, 0) if notice else NEVER
        stay = arrival, each.nights, each.rooms, segment, pool_of(choice), rate * each.nights
        rows.append((-1.0, *stay, NEVER, call_day, premium or 0.0, tell_day, 1.0, 1.0, 0.0))
    return np.array(rows, STAY)


def _notice(problem: HotelProblem, pools: Pools, name: str, pool: int) -> int:
    """Returns the notice of a booking of either type, which may have come from a flexible offer."""
    segment = problem.segments[name]
    offer = problem.offers.get(problem.offer_of(name, is_flexible=True) or "")
    if offer and pools.of(offer.any_of or "") == pool not in map(pools.of, segment.room or ()):
        return offer.notice
    return segment.notice
