"""The walk cost and the offer: from a pilot, from the description, or assumed and named."""

from typing import NamedTuple

import numpy as np

from callrm.errors import counted
from callrm.estimation.forecast.participation import ASSUMED_SHARE, Points, fit_participation
from callrm.estimation.history.description import Description, FlexibleTerms
from callrm.estimation.hotel.stays import Stays
from callrm.probability.proportions import wilson_interval

_WALK_RATES = 3
_NOTICE = 1
"""In days. With none, a guest could be called at the door, which flatters the offer."""
_DISCOUNT, _FLEXIBLE_SHARE = 0.3, 0.3
"""Unless the description says, participation in the flexible offer rises evenly to this point."""


class Terms(NamedTuple):
    walk_cost: float
    participation: Points
    notice: int
    premium: float | None
    asked: int
    """The guests of a pilot."""
    flexible: FlexibleTerms | None
    """The flexible offer of a hotel with several types. Only its premium may be None."""


def find_terms(
    keys: Description, known: Stays, tries_offers: bool = True
) -> tuple[Terms, list[str]]:
    """Returns the terms, with a sentence for any pilot and one for all that is assumed.

    Unless its user `tries_offers`, nothing is said of an offer without a fixed premium.
    """
    walk_cost, assumed = keys.walk_cost, []
    if walk_cost is None:
        usual = np.average(known.rate, weights=known.rooms * known.nights * known.stands + 1e-9)
        walk_cost = float(f"{_WALK_RATES * usual:.2g}")
        assumed.append(f"a walk_cost of {walk_cost:,g}, which is about three nights' rates")
    pilot, remarks, of_calls, of_types = known[~np.isnan(known.premium)], [], [], list[str]()
    participation = list(keys.participation or [(0.0, 0.0), (1.0, ASSUMED_SHARE)])
    if len(pilot):
        participation = fit_participation(
            np.ones(len(pilot)), 1 * pilot.agreed, pilot.premium, 0, 4
        )
        low, high = wilson_interval(share := float(pilot.agreed.mean()), len(pilot))
        remarks.append(
            f"participation comes from a pilot of {counted(len(pilot), 'guest')}, of whom "
            f"{share:.1%} agreed (95% interval {low:.1%} to {high:.1%})"
            + (", and replaces that of the description" if keys.participation else "")
        )
    elif keys.participation:
        remarks.append("participation is as the description assumes, not observed")
    else:
        of_calls.append(
            f"that participation rises evenly to {ASSUMED_SHARE:.0%} at a premium of 100%"
        )
    if keys.premium is not None and keys.premium > participation[-1][0]:
        participation.append((keys.premium, participation[-1][1]))
    if (notice := keys.notice) is None:
        notice = _NOTICE
        of_calls.append(f"a notice of {counted(notice, 'day')}")
    flexible = _flexible_terms(keys, of_types) if len(keys.rooms or ()) > 1 else None
    if tries_offers or keys.premium is not None or len(pilot):
        assumed += of_calls
    else:
        remarks.clear()
    if tries_offers or (flexible and flexible.premium is not None):
        assumed += of_types
    if assumed:
        remarks.append(f"these are assumed, so put in your own: {'; '.join(assumed)}")
    return Terms(walk_cost, participation, notice, keys.premium, len(pilot), flexible), remarks


def _flexible_terms(keys: Description, assumed: list[str]) -> FlexibleTerms:
    """Returns the flexible offer, and adds to `assumed` what the description leaves out."""
    given = keys.flexible or FlexibleTerms()
    participation = given.participation or ((0.0, 0.0), (_DISCOUNT, _FLEXIBLE_SHARE))
    if not given.participation:
        assumed.append(
            f"that the share who take a flexible room rises evenly to {_FLEXIBLE_SHARE:.0%} at a "
            f"discount of {_DISCOUNT:.0%}"
        )
    if given.premium is not None and given.premium > participation[-1][0]:
        participation = (*participation, (given.premium, participation[-1][1]))
    if given.notice is None:
        assumed.append(f"that they are told their type {counted(_NOTICE, 'day')} ahead")
    return FlexibleTerms(
        any_of=given.any_of or tuple(keys.rooms or ()),
        participation=participation,
        notice=_NOTICE if given.notice is None else given.notice,
        premium=given.premium,
    )
