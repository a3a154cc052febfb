"""Policies by the problem's method, at any premiums, and what they earn in a trial."""

from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from callrm.models.network.booking.arrivals import Arrivals
from callrm.models.network.booking.policy import Policy
from callrm.models.network.booking.simulation import batches, effort_of, simulate
from callrm.models.network.booking.values import BY_PRICE, make_value_function
from callrm.models.network.inputs.network import Network, Premiums
from callrm.models.network.planning.decomposition import Decomposition
from callrm.models.network.planning.exact import solve_exactly
from callrm.models.network.planning.linear import DeterministicProgram
from callrm.probability import Floats, Integers

_TRIAL_SEED = 0x5EED_0005
_TRIAL_WORK = 1_000_000


class Planner:
    def __init__(self, network: Network, method: str) -> None:
        self.network, self.method = network, method
        self._relaxed: dict[tuple[float | None, ...], Relaxed] = {}

    def relaxed(self, premiums: Premiums) -> "Relaxed":
        if (key := tuple(premiums.values())) not in self._relaxed:
            self._relaxed[key] = relaxed(self.network.at(premiums))
        return self._relaxed[key]

    @cached_property
    def _decomposition(self) -> Decomposition:
        prices = self.relaxed(dict.fromkeys(self.network.offers)).prices
        return Decomposition(self.network.at_any_premium(), prices)

    def policy(self, network: Network) -> Policy:
        if self.method == "exact":
            return solve_exactly(network)
        if self.method == "lp":
            values = make_value_function(network, BY_PRICE, relaxed(network).prices[None])
            return Policy(network, values, resolve=partial(_resolved, network))
        return self._decomposition.policy(network)

    @cached_property
    def _trial(self) -> list[Arrivals]:
        work = effort_of(self.network, self.method)
        size = min(max(int(_TRIAL_WORK / work), 32), 20_000)
        rng = np.random.default_rng(_TRIAL_SEED)
        return list(batches(self.network, self.network.customers, rng, size))

    def trial(self, network: Network) -> Floats:
        """The revenue of each of the same few samples; or just the exact one."""
        policy = self.policy(network)
        if policy.value is not None:
            return np.array([policy.value])
        return np.concatenate([simulate(policy, arrivals).revenue for arrivals in self._trial])


def _resolved(network: Network, time: float, states: Integers) -> Floats:
    linear = DeterministicProgram(network)
    return np.array([linear.solve(time, state)[1] for state in states])


class Relaxed(NamedTuple):
    """The linear program as of today."""

    value: float
    prices: Floats
    is_loose: bool
    """Whether it is only a relaxation of the choice-based program."""


def relaxed(network: Network) -> Relaxed:
    linear = DeterministicProgram(network)
    return Relaxed(*linear.solve(0.0, network.catalogue.booked), linear.is_relaxed)
