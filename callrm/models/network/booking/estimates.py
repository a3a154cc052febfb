"""The means of a policy and of its base, on paired draws that played no part in choosing them."""

import math
from copy import copy
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from callrm.models.network.booking.accounts import accounts, diversions
from callrm.models.network.booking.arrivals import Arrivals, batches, tally
from callrm.models.network.booking.policy import Policy
from callrm.models.network.booking.simulation import simulate
from callrm.models.shared.estimates import PairedMeans
from callrm.probability import Floats
from callrm.probability.moments import Mean
from callrm.progress import step

_SEED, _PILOT_SEED = 0x5EED_0003, 0x5EED_0004
_FEWEST_SAMPLES = 40


@dataclass(frozen=True)
class Estimates:
    means: PairedMeans
    """The means of `revenue` and of the figures of `accounts`."""
    diverted: dict[tuple[int, int], Floats]
    """As from `diversions`, over all samples."""

    @property
    def samples(self) -> int:
        return self.means["revenue"].count


def estimate(policy: Policy, base: Policy | None) -> Estimates:
    """Samples until the revenue is precise, and the gain too if that can be afforded.

    Most of a sample's noise is how many requests came. Their known mean takes that out: each
    request beyond it is charged what one earned in a pilot run (a control variate).
    """
    network, settings, rng = policy.network, policy.network.settings, np.random.default_rng(_SEED)
    found, work = Estimates(PairedMeans(), {}), network.sample_work
    sides = [policy, base] if base and base is not policy else [policy]
    yields = [_yields(each, np.random.default_rng(_PILOT_SEED)) for each in sides]
    size = min(max(int(settings.least_work / work), _FEWEST_SAMPLES), 50_000)
    while size > 0:
        for arrivals in batches(network, rng, size):
            _record(found, sides, yields, arrivals)
            step(f"simulating: {found.samples:,} samples")
        if found.means["revenue_as_drawn"].error < found.means["revenue"].error:
            # Where the seats sell whatever comes, the requests say nothing of the revenue.
            yields = [0 * each for each in yields]
            for key in found.means.keys() & {"revenue", "base_revenue", "more_revenue"}:
                found.means[key] = copy(found.means[f"{key}_as_drawn"])
        wanted = min(found.means["revenue"].needed(settings.precision), settings.most_work / work)
        if len(sides) > 1:
            for_gain = found.means["more_revenue"].needed(settings.gain_precision)
            wanted = max(wanted, min(for_gain, settings.gain_work / work))
        is_done = wanted <= found.samples or policy.revenue is not None
        size = 0 if is_done else math.ceil(min(1.05 * wanted, 10 * found.samples)) - found.samples
    return found


def paired_gain(policy: Policy, base: Policy, samples: int) -> Mean:
    """For two policies that meet the same requests, though their customers' tastes may differ."""
    gain = Mean()
    for arrivals in batches(policy.network, np.random.default_rng(_SEED), samples):
        gain.add(simulate(policy, arrivals).revenue - simulate(base, arrivals).revenue)
    return gain


def _yields(policy: Policy, rng: Generator) -> Floats:
    """By product, what a customer who likes it best earned on average beyond her seats' cost."""
    network = policy.network
    fares = network.tickets.products["fare"]
    earned, asked = np.zeros((2, len(fares) + 1))
    size = min(max(int(network.settings.least_work / 8 / network.sample_work), 8), 2000)
    for arrivals in batches(network, rng, size):
        sales = policy.play(arrivals).sales
        margins = (fares[sales.bought] - sales.cost) * (sales.bought >= 0)
        earned += np.bincount(sales.wanted + 1, margins, len(earned))
        asked += np.bincount(sales.wanted + 1, minlength=len(asked))
    return np.asarray(earned / np.maximum(asked, 1))[1:]


def _record(
    found: Estimates, sides: list[Policy], yields: list[Floats], arrivals: Arrivals
) -> None:
    """Adds to the estimates what the policy, and any base after it, do with these requests."""
    network, departures = sides[0].network, [simulate(each, arrivals) for each in sides]
    expected = network.first_choices
    surplus = tally(arrivals, departures[0].sales.wanted, len(expected)) - expected
    figures = [
        accounts(policy.network, arrivals, settled)
        | {"revenue": settled.revenue - surplus @ earned, "revenue_as_drawn": settled.revenue}
        for policy, settled, earned in zip(sides, departures, yields, strict=True)
    ]
    found.means.add(*figures)
    if len(sides) > 1:
        totals, pairs = diversions(network, arrivals, *departures)
        found.means.add(totals)
        for pair, sums in pairs.items():
            found.diverted[pair] = found.diverted.get(pair, 0) + sums
