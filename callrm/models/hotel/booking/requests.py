"""Drawing the requests, and the day on which each booking would cancel."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from callrm.models.hotel.inputs.hotel import NEVER, STAY, Hotel
from callrm.numerics.arrays import Records, starts
from callrm.probability import Floats, Integers

_BATCH_WORK = 400_000


class Samples(NamedTuple):
    stays: Records
    """Each a `STAY`. A sample has the bookings on hand, and then its requests in order."""
    starts: Integers
    owners: Integers
    """By stay, its sample."""

    @classmethod
    def one(cls, stays: Records) -> "Samples":
        return cls(stays, starts([len(stays)]), np.zeros(len(stays), np.int64))

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    def total(self, amounts: Floats | Integers) -> Floats:
        """Returns each sample's sum of an amount that is given for each stay."""
        return np.asarray(np.bincount(self.owners, amounts, self.size), float)

    def by_night(self, amounts: Floats | Integers, nights: int) -> Floats:
        """Returns, at [sample, night], the sum of an amount over the stays that hold the night."""
        first, size = self.stays["arrival"], self.size * (nights + 1)
        arriving, leaving = (
            np.bincount(self.owners * (nights + 1) + day.clip(0, nights), amounts, size)
            for day in (first, first + self.stays["nights"])
        )
        return np.asarray((arriving - leaving).reshape(self.size, -1).cumsum(axis=1)[:, :-1])


def batches(hotel: Hotel, rng: Generator, samples: int) -> Iterator[Samples]:
    size = max(int(_BATCH_WORK / (hotel.work + hotel.means.size + len(hotel.rooms))), 1)
    for done in range(0, samples, size):
        yield draw(hotel, rng, min(size, samples - done))


def draw(hotel: Hotel, rng: Generator, samples: int) -> Samples:
    parts = [_requests(hotel, segment, rng, samples) for segment in range(len(hotel.segments))]
    held = np.tile(hotel.on_hand, samples)
    stays = np.concatenate([held, *(part for part, _ in parts)], dtype=STAY)
    owners = np.repeat(np.arange(samples), len(hotel.on_hand))
    owners = np.concatenate([owners, *(own for _, own in parts)])
    stays["cancels_on"] = _cancellation_days(hotel, stays, rng.random(len(stays)))
    order = np.argsort(owners * (hotel.days + 2.0) + stays["time"], kind="stable")
    return Samples(stays.take(order), starts(np.bincount(owners, minlength=samples)), owners[order])


def _requests(hotel: Hotel, segment: int, rng: Generator, samples: int) -> tuple[Records, Integers]:
    """Draws one segment's requests, and returns them with the sample of each."""
    to_come = hotel.to_come[:, segment]
    counts = rng.binomial(_demands(hotel, segment, rng, samples), to_come)
    owners, arrivals = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), hotel.days)
    when, hour, length, party, reluctance = rng.random((5, len(owners)))
    lead = np.searchsorted(hotel.lead[segment, 1:], (1 - when) * to_come[arrivals])
    stays = np.zeros(len(owners), STAY)
    stays["time"], stays["arrival"] = arrivals - lead + hour * (1 - 1e-6), arrivals
    stays["nights"] = hotel.lengths[_picks(hotel.length_shares[:, segment], arrivals, length)]
    sizes, shares = hotel.parties[segment]
    stays["rooms"] = sizes[_picks(shares[None], 0, party)]
    spread = hotel.rate_spreads[segment]
    factors = np.exp(spread * rng.standard_normal(len(owners)) - spread**2 / 2)
    # Only a choice of types takes further draws.
    if np.count_nonzero(shares := hotel.pool_shares[segment]) > 1:
        stays["pool"] = _picks(shares[None], 0, rng.random(len(owners)))
    else:
        stays["pool"] = shares.argmax()
    factors *= hotel.pool_factors[segment, stays["pool"]]
    stays["price"] = hotel.rates[arrivals, segment] * factors * stays["nights"]
    stays["segment"], stays["call_day"], stays["tell_day"] = segment, NEVER, NEVER
    stays["reluctance"], stays["flexibility"] = reluctance, reluctance * 2**20 % 1
    return stays, owners


def _demands(hotel: Hotel, segment: int, rng: Generator, samples: int) -> Integers:
    """Draws the numbers of requests, at [sample, arrival]."""
    means, excess = hotel.means[:, segment], hotel.excess[:, segment]
    is_counted = hotel.segments[segment].demand.distribution in ("poisson", "negative_binomial")
    if not is_counted or (excess < 0).any():
        return np.column_stack([own[segment].draw(rng, samples) for own in hotel.demands])
    # A negative binomial count is a Poisson one whose rate is drawn from a gamma distribution.
    rates, is_wide = np.tile(means, (samples, 1)), (excess > 0) & (means > 0)
    scales = excess[is_wide]
    rates[:, is_wide] = rng.gamma(means[is_wide] / scales, scales, (samples, len(scales)))
    return np.asarray(rng.poisson(rates))


def _picks(shares: Floats, rows: Integers | int, uniforms: Floats) -> Integers:
    """Returns, for each uniform number, a column that is drawn by the shares of its row."""
    edges = shares.cumsum(axis=1)
    edges = edges / edges[:, -1:] + np.arange(len(shares))[:, None]
    places = np.searchsorted(edges.ravel(), rows + uniforms * (1 - 1e-9), side="right")
    return np.asarray(places - rows * shares.shape[1])


def _cancellation_days(hotel: Hotel, stays: Records, uniforms: Floats) -> Integers:
    """Draws the day of each cancellation, so that the segment's curve holds on every day."""
    days, arrivals = np.full(len(stays), NEVER), stays["arrival"]
    ahead = np.maximum(arrivals - np.maximum(stays["time"], 0).astype(int), -1)
    keeps = 1 - hotel.cancels[stays["segment"], ahead + 1]
    for segment, curve in enumerate(hotel.cancels):
        own = np.flatnonzero((uniforms >= keeps) & (stays["segment"] == segment))
        left = np.searchsorted(curve[1:], 1 - keeps[own] / uniforms[own], side="right")
        days[own] = arrivals[own] - np.minimum(left, ahead[own])
    return days
