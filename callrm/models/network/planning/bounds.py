"""Upper bounds on the revenue of every policy, also of one that learns from the requests."""

import math
from typing import NamedTuple

import numpy as np

from callrm.models.network.booking.arrivals import batches
from callrm.models.network.planning.lagrangian import lagrangian_bound
from callrm.models.network.planning.linear import DeterministicProgram
from callrm.probability.moments import Mean
from callrm.progress import step

_SEED = 0x5EED_0008
_FEWEST_SAMPLES = 6
_LARGE = 40_000
"""The number of entries from which a linear program counts as large."""


class Bounds(NamedTuple):
    lp: float
    lagrangian: float
    """The Lagrangian bound, which is infinite where it does not apply."""
    hindsight: Mean | None

    @property
    def upper(self) -> float:
        simulated = self.hindsight.upper_limit if self.hindsight else math.inf
        return min(self.lp, self.lagrangian, simulated)


def bounds(program: DeterministicProgram, hindsight: Mean | None = None) -> Bounds:
    """Returns the upper bounds from a `program` made `for_bounds`, reusing any `hindsight`."""
    network = program.network
    lagrangian = lagrangian_bound(network, program.today.prices)
    samples = network.settings.hindsight_work / program.work
    # On a large network, hindsight of Poisson demand takes long and adds little to its mean.
    is_plain = network.customers.is_poisson and not network.is_new
    if not hindsight and not (is_plain and program.work > _LARGE):
        # The Lagrangian bound is nearly always the tighter, so beside it a rough figure will do.
        samples /= 1 if math.isinf(lagrangian) else 30
        hindsight = hindsight_bound(program, max(int(samples), _FEWEST_SAMPLES))
    return Bounds(program.today.value, lagrangian, hindsight)


def hindsight_bound(program: DeterministicProgram, most: int) -> Mean:
    """The mean value of the linear program when it knows how many requests each stream will bring.

    It knows neither the customers' tastes nor who takes an offer, and no seller does. What the
    requests beyond their mean are worth at today's dual prices is taken out as a control variate.
    """
    network, rng = program.network, np.random.default_rng(_SEED)
    found, plain = Mean(), Mean()
    size = min(most, 100)
    while size > 0:
        for arrivals in batches(network, rng, size):
            values, surplus = program.with_hindsight(arrivals)
            plain.add(values)
            found.add(values - surplus)
            step(f"hindsight bound: {found.count:,} samples")
        best = min(found, plain, key=lambda mean: float(mean.error))
        size = min(best.needed(network.settings.precision), most) - found.count
    return best
