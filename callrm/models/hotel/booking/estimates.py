"""The means of what a policy and its base do on the same draws."""

from collections import defaultdict

import numpy as np

from callrm.models.hotel.booking.policy import Policy
from callrm.models.hotel.booking.simulation import Played, simulate
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.probability import Floats
from callrm.probability.moments import Mean

ESTIMATE, SEARCH, HINDSIGHT, NIGHTLY, ALTERNATIVES = range(0x407E1_01, 0x407E1_06)
"""Seeds. No figure of a result comes from the draws on which its premiums were chosen."""


def estimate(hotel: Hotel, policy: Policy, base: Policy, samples: int) -> dict[str, Mean]:
    """Each of the `figures` as it is, with `base_` before it, and with `more_` for the change."""
    means: dict[str, Mean] = defaultdict(Mean)
    for played in simulate(hotel, [policy, base], samples, ESTIMATE):
        own, plain = (figures(hotel, each) for each in played)
        for name in own:
            means[name].add(own[name])
            means[f"base_{name}"].add(plain[name])
            means[f"more_{name}"].add(own[name] - plain[name])
    return dict(means)


def figures(hotel: Hotel, played: Played) -> dict[str, Floats]:
    """By sample. Calls and walks are in rooms, and the last three are of the reported nights."""
    stays, held, nights = played.samples.stays, played.fates["held"], hotel.reported
    sold, paid = (
        played.by_night(amounts)[:, nights].sum(axis=1)
        for amounts in (held, held * stays["price"] / stays["nights"])
    )
    is_reported = (nights.start <= stays["arrival"]) & (stays["arrival"] < nights.stop)
    available = max(hotel.rooms[nights].sum(), 1)
    return {
        "revenue": played.revenue,
        "calls": played.total(played.called),
        "walks": played.total(played.fates["walked"]),
        "load_factor": sold / available,
        "average_rate": paid / np.maximum(sold, 1),
        "revpar": (paid - played.total(played.costs * is_reported)) / available,
    }


def differences(
    truth: Hotel,
    policies: list[Policy],
    base: Policy,
    samples: int,
    seed: int = ALTERNATIVES,
    participation: Floats | float = 1.0,
) -> tuple[Mean, Mean]:
    """By policy, its gain over the base, and the walks that it avoids."""
    gains, avoided = Mean(), Mean()
    for plain, *others in simulate(truth, [base, *policies], samples, seed, participation):
        gains.add(np.column_stack([each.revenue - plain.revenue for each in others]))
        fewer = (plain.fates["walked"] - each.fates["walked"] for each in others)
        avoided.add(np.column_stack([plain.total(each) for each in fewer]))
    return gains, avoided
