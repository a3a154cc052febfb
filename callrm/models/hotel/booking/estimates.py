"""The means of what a policy and its base do on the same draws."""

import numpy as np

from callrm.models.hotel.booking.played import Played
from callrm.models.hotel.booking.policy import Policy
from callrm.models.hotel.booking.simulation import simulate
from callrm.models.hotel.inputs.hotel import Hotel
from callrm.models.shared.estimates import PairedMeans
from callrm.probability import Floats

ESTIMATE, SEARCH, HINDSIGHT, NIGHTLY, ALTERNATIVES, RIVALS, GROUPS, VOLUNTEERS = range(
    0x407E1_01, 0x407E1_09
)
"""Seeds. No figure of a result comes from the draws on which its policy was chosen."""


def estimate(hotel: Hotel, policy: Policy, base: Policy, samples: int) -> PairedMeans:
    """Returns the means of the `figures` of both policies."""
    means = PairedMeans()
    for played in simulate(hotel, [policy, base], samples, ESTIMATE):
        means.add(*(figures(hotel, each) for each in played))
    return means


def figures(hotel: Hotel, played: Played) -> dict[str, Floats]:
    """Returns them by sample. Counts are of rooms, and the last three of the reported nights."""
    stays, bookings, nights = played.samples.stays, played.bookings, hotel.reported
    sold, paid = (
        played.by_night(amounts)[:, nights].sum(axis=1)
        for amounts in (bookings["held"], bookings["held"] * bookings["price"] / stays["nights"])
    )
    is_reported = (nights.start <= stays["arrival"]) & (stays["arrival"] < nights.stop)
    available, is_choice = max(hotel.rooms[nights].sum(), 1), hotel.pools.tree["own_type"] < 0
    is_upgrade = (hotel.pools.homes < bookings["pool"][:, None]) & ~is_choice[
        bookings["pool"], None
    ]
    return {
        "revenue": played.revenue,
        "calls": played.total(played.called),
        "walks": played.total(bookings["walked"]),
        "upgrades": played.total((played.given * is_upgrade).sum(axis=1)),
        "flexible": played.total(played.housed * bookings["is_flexible"]),
        "load_factor": sold / available,
        "average_rate": paid / np.maximum(sold, 1),
        "revpar": (paid - played.total(played.costs * is_reported)) / available,
    }


def outcomes(
    truth: Hotel, policies: list[Policy], samples: int, participation: Floats | float = 1.0
) -> tuple[Floats, Floats]:
    """Returns the revenue and the rooms walked, each at [sample, policy]."""
    parts = [
        [[each.revenue, each.total(each.bookings["walked"])] for each in played]
        for played in simulate(truth, policies, samples, ALTERNATIVES, participation)
    ]
    revenues, walks = np.concatenate(parts, axis=-1).transpose(1, 2, 0)
    return revenues, walks
