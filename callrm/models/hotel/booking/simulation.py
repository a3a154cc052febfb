"""Setting policies up, and playing several of them on the same draws."""

import os
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

import numpy as np

from callrm.models.hotel.booking.audit import audited
from callrm.models.hotel.booking.played import Played, run
from callrm.models.hotel.booking.policy import Policy, policy_of, terms_of
from callrm.models.hotel.booking.requests import Samples, batches
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.shared.premiums import Premiums
from callrm.probability import Floats
from callrm.progress import step

_OPENING_ROUNDS = 10
THREADS = min(os.cpu_count() or 1, 16)


def hurdle_policy(hotel: Hotel) -> Policy:
    """Returns the hurdle rates without offers.

    The nights' bid prices depend on each other, so this morning's take some rounds to settle.
    """
    policy = policy_of(hotel)
    for done in range(_OPENING_ROUNDS):
        prices = run(policy, Samples.one(hotel.on_hand), days=0).outlook.bid_prices
        earlier = policy.opening_prices
        policy = policy._replace(opening_prices=(prices + earlier) / 2 if done else prices)
    return policy


def offering(policy: Policy, hotel: Hotel, premiums: Premiums) -> Policy:
    """Returns the policy with these offers, which is the policy itself if no guest takes one."""
    terms = terms_of(hotel, premiums)
    return policy._replace(terms=terms) if terms["share"].any() else policy


def simulate(
    truth: Hotel,
    policies: Sequence[Policy],
    samples: int,
    seed: int | np.random.Generator,
    participation: Floats | float = 1.0,
    days: int | None = None,
) -> Iterator[list[Played]]:
    """Yields, for each batch, every policy's play of it. `participation` scales the offers' shares.

    The batches are drawn and yielded in order, so the number of cores changes no digit.
    """

    def play(policy: Policy, batch: Samples) -> Played:
        return audited(run(policy, batch, policy.terms["share"] * participation, days))

    distinct, pool, done = {id(each): each for each in policies}, ThreadPoolExecutor(THREADS), 0
    waiting: deque[dict[int, Future[Played]]] = deque()
    drawn = batches(truth, np.random.default_rng(seed), samples)
    try:
        while done < samples:
            while len(waiting) * len(distinct) <= 2 * THREADS and (batch := next(drawn, None)):
                waiting.append({n: pool.submit(play, each, batch) for n, each in distinct.items()})
            plays = waiting.popleft()
            played = [plays[id(policy)].result() for policy in policies]
            done += played[0].samples.size
            step(f"simulating: {done:,} of {samples:,} samples")
            yield played
    finally:
        pool.shutdown(cancel_futures=True)
