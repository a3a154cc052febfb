"""Playing a policy on samples, and checking what it did."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from callrm.errors import SolveError
from callrm.models.hotel.booking.book import new_book
from callrm.models.hotel.booking.hurdles import Outlook, new_outlook
from callrm.models.hotel.booking.policy import Policy, Premiums, policy_of, terms_of
from callrm.models.hotel.booking.process import play
from callrm.models.hotel.booking.requests import Samples, batches
from callrm.models.hotel.inputs.hotel import NEVER, Hotel
from callrm.numerics.arrays import Records
from callrm.probability import Floats, Integers
from callrm.progress import step

_OPENING_ROUNDS = 10


class Played(NamedTuple):
    policy: Policy
    samples: Samples
    fates: Records
    """By stay, its `FATE`."""
    revenue: Floats
    """By sample, less the premiums and the cost of walks."""
    outlook: Outlook
    """As the last sample left it."""

    def total(self, amounts: Floats | Integers) -> Floats:
        return self.samples.total(amounts)

    def by_night(self, amounts: Floats | Integers) -> Floats:
        return self.samples.by_night(amounts, len(self.policy.rooms))

    @property
    def called(self) -> Integers:
        """By stay, the rooms that were called."""
        return np.asarray(self.samples.stays["rooms"] * (self.fates["called_on"] < NEVER))

    @property
    def costs(self) -> Floats:
        """By stay, the premiums and the cost of walks."""
        premiums = self.called * self.fates["premium"] * self.samples.stays["price"]
        return np.asarray(premiums + self.policy.walk_cost * self.fates["walked"])


def run(
    policy: Policy, samples: Samples, shares: Floats | None = None, days: int | None = None
) -> Played:
    """All days, unless told. By segment, the `shares` take the offer if the forecast is wrong."""
    entries = samples.total(samples.stays["nights"]).max()
    book, outlook = new_book(policy, samples.stays, int(entries)), new_outlook(policy)
    shares = policy.terms["share"].copy() if shares is None else shares
    revenue, days = np.zeros(samples.size), len(policy.means) if days is None else days
    play(policy, outlook, book, samples.starts, shares, days, revenue)
    return Played(policy, samples, book.fates, revenue, outlook)


def this_morning(hotel: Hotel, policy: Policy) -> Outlook:
    return run(policy, Samples.one(hotel.on_hand), days=0).outlook


def base_policy(hotel: Hotel) -> Policy:
    """The nights' bid prices depend on each other, so this morning's take some rounds to settle."""
    policy = policy_of(hotel)
    for done in range(_OPENING_ROUNDS):
        prices, earlier = this_morning(hotel, policy).bid_prices, policy.opening_prices
        policy = policy._replace(opening_prices=(prices + earlier) / 2 if done else prices)
    return policy


def offering(base: Policy, hotel: Hotel, premiums: Premiums) -> Policy:
    """The base itself if no guest would take an offer."""
    terms = terms_of(hotel, premiums)
    return base._replace(terms=terms) if terms["share"].any() else base


def simulate(
    truth: Hotel,
    policies: Sequence[Policy],
    samples: int,
    seed: int | np.random.Generator,
    participation: Floats | float = 1.0,
) -> Iterator[list[Played]]:
    """For each batch, every policy on the same draws. `participation` is a factor by segment."""
    done = 0
    for batch in batches(truth, np.random.default_rng(seed), samples):
        distinct = {id(policy): policy for policy in policies}
        played = {
            key: audited(run(policy, batch, policy.terms["share"] * participation))
            for key, policy in distinct.items()
        }
        step(f"simulating: {(done := done + batch.size):,} of {samples:,} samples")
        yield [played[id(policy)] for policy in policies]


def audited(played: Played, days: int = NEVER) -> Played:
    """Works the first so many `days` out again from what became of each stay, or fails."""
    stays, fates, policy = played.samples.stays, played.fates, played.policy
    arrived, is_called = stays["arrival"] < days, fates["called_on"] < NEVER
    is_gone = is_called | (stays["cancels_on"] < days) | ~fates["is_booked"]
    due = np.where(
        stays["time"] < 0,
        stays["call_day"],
        stays["arrival"] - policy.terms["notice"][stays["segment"]],
    )
    agreed = (stays["time"] < 0) | (policy.terms["share"][stays["segment"]] > 0)
    was_held = fates["is_booked"] & (stays["time"] < due + 1) & (stays["cancels_on"] > due)
    was_callable = agreed & was_held & (fates["call_day"] == due) & (fates["called_on"] == due)
    paid = stays["price"] * fates["held"] * (arrived & (stays["arrival"] >= 0))
    checks = {
        "a night is over capacity": played.by_night(fates["held"] * arrived) <= policy.rooms,
        "a guest was called without her consent or due notice": was_callable[is_called],
        "rooms are unaccounted for": fates["held"] + fates["walked"] == stays["rooms"] * ~is_gone,
        "the money does not add up": abs(played.total(paid - played.costs) - played.revenue)
        <= 1e-9 * played.total(paid + played.costs),
    }
    for fault, holds in checks.items():
        if not holds.all():
            raise SolveError(f"the simulation failed its own check, as {fault}; please report this")
    return played
