"""An offer to buy a booking back, at a premium that is a share of its price."""

from collections.abc import Mapping

import numpy as np

from callrm.schema.fares import ParticipationTable, outside_table, unsorted_prices
from callrm.schema.policy import stray_decisions
from callrm.schema.section import Faults, Section, rule

HIGH_PREMIUM = 10
"""The highest plausible premium. A larger number is more likely a price."""


class Offer(Section):
    participation: ParticipationTable
    """Points of [premium, share who agree], which straight lines join."""

    @property
    def premiums(self) -> list[float]:
        return [premium for premium, _ in self.participation]

    def share(self, premium: float | None) -> float:
        """Returns the share of buyers who accept at a premium, or 0 if no offer is made."""
        shares = [share for _, share in self.participation]
        return 0.0 if premium is None else float(np.interp(premium, self.premiums, shares))

    @rule
    def _premiums_rise(self) -> Faults:
        yield from unsorted_prices(self.participation, "premiums")


def premium_faults(policy: Mapping[str, float], offers: Mapping[str, Offer]) -> Faults:
    """Yields the faults of a `policy` whose keys are all `premium_<offer>`."""
    yield from stray_decisions(policy, [f"premium_{name}" for name in offers])
    for name, offer in offers.items():
        if name in ("pct", "error"):
            yield (
                ("offers", name),
                f"result columns ending in _{name} have another meaning; rename the offer",
            )
        if (key := f"premium_{name}") in policy:
            yield from outside_table(("policy", key), policy[key], offer.participation)
