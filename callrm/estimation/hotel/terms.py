"""The walk cost and the offer: from a pilot, from the description, or assumed and named."""

from typing import NamedTuple

import numpy as np

from callrm.errors import counted
from callrm.estimation.forecast.participation import ASSUMED_SHARE, Points, fit_participation
from callrm.estimation.history.description import Description
from callrm.estimation.hotel.stays import Stays
from callrm.probability.proportions import wilson_interval

_WALK_RATES = 3
_NOTICE = 1
"""In days. With none, a guest could be called at the door, which flatters the offer."""


class Terms(NamedTuple):
    walk_cost: float
    participation: Points
    notice: int
    premium: float | None
    asked: int
    """The guests of a pilot."""


def find_terms(keys: Description, known: Stays) -> tuple[Terms, list[str]]:
    """With a sentence for the pilot, and one for all that is assumed."""
    walk_cost, assumed, remarks = keys.walk_cost, [], []
    if walk_cost is None:
        usual = np.average(known.rate, weights=known.rooms * known.nights * known.stands + 1e-9)
        walk_cost = float(f"{_WALK_RATES * usual:.2g}")
        assumed.append(f"a walk_cost of {walk_cost:,g}, which is about three nights' rates")
    pilot = known[~np.isnan(known.premium)]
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
        assumed.append(
            f"that participation rises evenly to {ASSUMED_SHARE:.0%} at a premium of 100%"
        )
    if keys.premium is not None and keys.premium > participation[-1][0]:
        participation.append((keys.premium, participation[-1][1]))
    if (notice := keys.notice) is None:
        notice = _NOTICE
        assumed.append(f"a notice of {counted(notice, 'day')}")
    if assumed:
        remarks.append(f"these are assumed, so put in your own: {'; '.join(assumed)}")
    return Terms(walk_cost, participation, notice, keys.premium, len(pilot)), remarks
