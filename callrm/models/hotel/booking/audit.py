"""Working a simulation out again from what became of each stay."""

import numpy as np

from callrm.errors import SolveError
from callrm.models.hotel.booking.played import Played
from callrm.models.hotel.booking.policy import CALLABLE, FLEXIBLE
from callrm.models.hotel.inputs.hotel import NEVER


def audited(played: Played) -> Played:
    """Returns the simulation if it obeyed the rules and its money adds up, and fails otherwise."""
    stays, bookings, policy = played.samples.stays, played.bookings, played.policy
    is_on_hand, terms = stays["time"] < 0, policy.terms[stays["segment"]]
    is_called = bookings["called_on"] < NEVER
    is_gone = is_called | (stays["cancels_on"] < played.days) | ~bookings["is_booked"]
    due = np.where(is_on_hand, stays["call_day"], stays["arrival"] - terms["notice"][:, CALLABLE])
    was_held = bookings["is_booked"] & (stays["time"] < due + 1) & (stays["cancels_on"] > due)
    was_callable = was_held & (is_on_hand | (terms["share"][:, CALLABLE] > 0))
    was_callable &= (bookings["call_day"] == due) & (bookings["called_on"] == due)
    is_flexible, offer = bookings["is_flexible"], terms[:, FLEXIBLE]
    agreed = np.where(is_flexible, offer["pool"], stays["pool"])
    is_discounted = bookings["price"] == stays["price"] * (1 - offer["premium"] * is_flexible)
    # A guest who was told her type has a pool within that which she agreed to.
    pools, firsts = bookings["pool"], policy.pools["first"]
    is_hers = (firsts[pools, None] <= policy.homes) & (policy.homes <= pools[:, None])
    is_hers &= ((firsts[agreed] <= pools) & (pools <= agreed))[:, None]
    occupied = np.stack([played.by_night(rooms) for rooms in played.given.T], axis=-1)
    checks = {
        "a night is over capacity": occupied + policy.in_house <= policy.counts,
        "a guest was called without her consent or due notice": was_callable[is_called],
        "a guest has a type or a price that she did not agree to": (
            (is_hers | (played.given == 0)).all(axis=1) & is_discounted
        ),
        "rooms are unaccounted for": (
            (bookings["held"] + bookings["walked"] == stays["rooms"] * ~is_gone)
            & (played.given.sum(axis=1) == played.housed)
        ),
        "the money does not add up": abs(played.total(played.net_revenue) - played.revenue)
        <= 1e-9 * played.total(abs(played.net_revenue) + played.costs),
    }
    for fault, holds in checks.items():
        if not holds.all():
            raise SolveError(f"the simulation failed its own check, as {fault}; please report this")
    return played
