"""The premium of each offer, chosen by simulation on draws of its own."""

from typing import NamedTuple

import numpy as np

from callrm.models.hotel.booking.estimates import SEARCH, differences
from callrm.models.hotel.booking.policy import Policy, Premiums
from callrm.models.hotel.booking.simulation import offering
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.hotel.settings import Settings
from callrm.probability import Floats

_STEPS = np.array([0.08, 0.2, 0.36, 0.58, 1])
"""Of the first grid, as shares of the range. The gain rises fast and falls slowly."""


class PremiumGains(NamedTuple):
    premiums: Floats
    gains: Floats
    errors: Floats


def best_premiums(hotel: Hotel, base: Policy, samples: int = 0) -> Premiums:
    """One offer at a time, and with several, all of them once more."""
    problem = hotel.problem
    premiums = {name: problem.fixed_premium(name) for name in problem.offers}
    free = [name for name, premium in premiums.items() if premium is None]
    samples = samples or Settings.in_use.search.samples(hotel.work)
    for name in free * min(len(free), 2):
        tried = try_premiums(hotel, base, premiums, name, grid(hotel, name), samples, SEARCH)
        premiums[name] = _peak(tried, problem.offers[name].premiums)
    return premiums


def grid(hotel: Hotel, name: str) -> Floats:
    """Premiums that someone takes, up to where even a cheap night is better walked than called."""
    offer, asked = hotel.problem.offers[name], hotel.means * hotel.to_come > 0
    asked &= [each.offer == name for each in hotel.segments]
    premiums, shares = np.transpose(offer.participation)
    if not (asked.any() and shares.any()):
        return np.zeros(0)
    first, last = premiums[max(np.argmax(shares > 0) - 1, 0)], premiums[shares.argmax()]
    cheap = (hotel.rates * np.exp(-hotel.rate_spreads))[asked].min()
    last = max(min(last, hotel.problem.walk_cost / max(cheap, 1e-9)), first)
    points = [*_rounded(first + (last - first) * _STEPS, first, last), *premiums[premiums <= last]]
    points = sorted({each for each in points if offer.share(each)})
    return np.array(points[:: len(points) // 12 + 1])


def _rounded(premiums: Floats, first: float, last: float) -> Floats:
    """To whole percents, unless the range is too narrow for that."""
    return premiums.round(2 if last - first > 0.1 else 4).clip(first, last)


def try_premiums(
    hotel: Hotel, base: Policy, others: Premiums, name: str, points: Floats, samples: int, seed: int
) -> PremiumGains:
    """What one offer adds to the others at each of these premiums."""
    if not len(points):
        return PremiumGains(points, points, points)
    policies = [offering(base, hotel, {**others, name: each}) for each in points.tolist()]
    without = offering(base, hotel, {**others, name: None})
    gains = differences(hotel, policies, without, samples, seed)[0]
    return PremiumGains(points, gains.value, gains.error)


def _peak(tried: PremiumGains, corners: list[float]) -> float | None:
    """The top of the parabola through the best premium and its neighbours; None without a gain."""
    if not tried.gains.any():
        return None
    best = int(tried.gains.argmax())
    near = slice(max(best - 1, 0), best + 2)
    points, gains = tried.premiums[near], tried.gains[near]
    # A corner of the participation table is a peak of its own.
    if len(points) < 3 or points[1] in corners or np.ptp(gains) == 0:
        return float(tried.premiums[best])
    bend, slope, _ = np.polyfit(points, gains, 2)
    return float(_rounded(np.array([-slope / (2 * bend)]), points[0], points[2])[0])
