"""The means of a policy and of its base, on paired draws that played no part in choosing them."""

import math
from collections import defaultdict
from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from callrm.models.network.booking.accounts import accounts, diversions
from callrm.models.network.booking.arrivals import Arrivals, batches, tally
from callrm.models.network.booking.policy import Policy
from callrm.models.network.booking.simulation import simulate
from callrm.probability import Floats
from callrm.probability.moments import Mean
from callrm.progress import step

_SEED, _PILOT_SEED = 0x5EED_0003, 0x5EED_0004
_FEWEST_SAMPLES = 40


@dataclass(frozen=True)
class Estimates:
    means: dict[str, Mean]
    """`revenue`, `gain`, and those of `accounts`; with the prefix `base_`, the base's."""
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
    found, work = Estimates(defaultdict(Mean), {}), network.sample_work
    sides = {"": policy} | ({"base_": base} if base and base is not policy else {})
    yields = {
        name: _yields(each, np.random.default_rng(_PILOT_SEED)) for name, each in sides.items()
    }
    size = min(max(int(settings.least_work / work), _FEWEST_SAMPLES), 50_000)
    while size > 0:
        for arrivals in batches(network, rng, size):
            _record(found, sides, yields, arrivals)
            step(f"simulating: {found.samples:,} samples")
        if found.means["plain_revenue"].error < found.means["revenue"].error:
            # Where the seats sell whatever comes, the requests say nothing of the revenue.
            yields = {name: 0 * each for name, each in yields.items()}
            for key in found.means.keys() & {"revenue", "base_revenue", "gain"}:
                found.means[key] = copy(found.means[f"plain_{key}"])
        wanted = min(found.means["revenue"].needed(settings.precision), settings.most_work / work)
        if len(sides) > 1:
            for_gain = found.means["gain"].needed(settings.gain_precision)
            wanted = max(wanted, min(for_gain, settings.gain_work / work))
        is_done = wanted <= found.samples or policy.revenue is not None
        size = 0 if is_done else math.ceil(min(1.05 * wanted, 10 * found.samples)) - found.samples
    return Estimates(dict(found.means), found.diverted)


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
    found: Estimates, sides: dict[str, Policy], yields: dict[str, Floats], arrivals: Arrivals
) -> None:
    network = sides[""].network
    departures = {name: simulate(policy, arrivals) for name, policy in sides.items()}
    expected = network.first_choices
    surplus = tally(arrivals, departures[""].sales.wanted, len(expected)) - expected
    figures: dict[str, NDArray[Any]] = {}
    for name, settled in departures.items():
        own = accounts(sides[name].network, arrivals, settled)
        figures |= {name + key: values for key, values in own.items()}
        figures[f"plain_{name}revenue"] = settled.revenue
        figures[f"{name}revenue"] = settled.revenue - surplus @ yields[name]
    if base := departures.get("base_"):
        figures["gain"] = figures["revenue"] - figures["base_revenue"]
        figures["plain_gain"] = departures[""].revenue - base.revenue
        figures["gain_by_resource"] = figures["by_resource"] - figures["base_by_resource"]
        figures["extra_sales"] = figures["sales"] - figures["base_sales"]
        figures["extra_fares"] = figures["extra_sales"] @ network.tickets.products["fare"]
        totals, pairs = diversions(network, arrivals, departures[""], base)
        figures |= totals
        for pair, sums in pairs.items():
            found.diverted[pair] = found.diverted.get(pair, 0) + sums
    for key, values in figures.items():
        found.means[key].add(values)
