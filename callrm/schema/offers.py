"""An offer to buy a booking back, at a premium that is a share of its price."""

from collections.abc import Mapping

import numpy as np

from callrm.schema.fares import ParticipationTable, outside_table, unsorted_prices
from callrm.schema.policy import stray_decisions
from callrm.schema.section import Faults, Section, rule

HIGH_PREMIUM = 10
"""One above this is more likely a price."""


class Offer(Section):
    participation: ParticipationTable
    """[premium, share] points."""

    @property
    def premiums(self) -> list[float]:
        return [premium for premium, _ in self.participation]

    def share(self, premium: float | None) -> float:
        shares = [share for _, share in self.participation]
        return 0.0 if premium is None else float(np.interp(premium, self.premiums, shares))

    @rule
    def _premiums_rise(self) -> Faults:
        yield from unsorted_prices(self.participation, "premiums")


def premium_faults(policy: Mapping[str, float], offers: Mapping[str, Offer]) -> Faults:
    """Of a `policy` that holds only `premium_<offer>`."""
    yield from stray_decisions(policy, [f"premium_{name}" for name in offers])
    for name, offer in offers.items():
        if name in ("pct", "error"):
            yield (
                ("offers", name),
                f"result columns ending in _{name} have another meaning; rename the offer",
            )
        if (key := f"premium_{name}") in policy:
            yield from outside_table(("policy", key), policy[key], offer.participation)
