"""Policies by one of the methods, at any premiums, and what they earn in a trial."""

from functools import cached_property

import numpy as np

from callrm.models.network.booking.arrivals import Arrivals, batches
from callrm.models.network.booking.policy import Policy
from callrm.models.network.booking.simulation import simulate
from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.problem import MOST_STATES
from callrm.models.network.planning.decomposition import Decomposition
from callrm.models.network.planning.exact import exact_work, solve_exactly
from callrm.models.network.planning.linear import DeterministicProgram
from callrm.models.network.planning.rivals import Defeat, contest, lp_policy, strongest_rival
from callrm.models.network.planning.tuning import needs_tuning, tuned
from callrm.models.shared.premiums import Premiums
from callrm.probability import Floats

_TRIAL_SEED = 0x5EED_0005


def is_exact_quick(network: Network, solves: int = 1) -> bool:
    """Whether the exact program applies, and can be solved so many times in a few seconds."""
    fullest = network.at_any_premium()
    return (
        network.customers.is_poisson
        and network.catalogue.state_count(fullest.kinds_on_sale) <= MOST_STATES
        and exact_work(fullest) * solves <= network.settings.quick_work
    )


class Method:
    def __init__(self, network: Network, name: str, parts: int | None = None) -> None:
        """Resolves the `name` `auto`. The `parts` are passed on to the decomposition."""
        self._parts = parts
        self.network, self.name, self.is_automatic = network, name, name == "auto"
        if self.is_automatic:
            self.name = "exact" if is_exact_quick(network) else "decomposition"
        self.defeats: dict[object, Defeat] = {}
        """The rival that clearly beat the policy, by the key of the network."""
        self._final: dict[object, Policy] = {}
        self._programs: dict[object, DeterministicProgram] = {}

    def program(self, network: Network, for_bounds: bool = False) -> DeterministicProgram:
        """Returns a network's linear program, in a form that gives valid bounds if `for_bounds`."""
        for_bounds &= bool(network.customers.can_be_learned.any())
        if (key := (network.key, for_bounds)) not in self._programs:
            self._programs[key] = DeterministicProgram(network, for_bounds)
        return self._programs[key]

    def __getstate__(self) -> dict[str, object]:
        """Drops the linear programs, since HiGHS cannot be pickled for a cluster."""
        return vars(self) | {"_programs": {}}

    @cached_property
    def decomposition(self) -> Decomposition:
        without_offers = self.network.at(dict.fromkeys(self.network.offers))
        has_taken_offers = self.network.catalogue.bookings[:, 1].any()
        start = self.network if has_taken_offers else without_offers
        return Decomposition(self.program(start).today.prices, self._parts)

    def policy(self, network: Network) -> Policy:
        """Returns the method's own policy for a network, before tuning and any rivals."""
        if self.name == "exact":
            return solve_exactly(network)
        if self.name == "lp":
            return lp_policy(DeterministicProgram(network))
        return self.decomposition.converged(network).policy()

    def needs_tuning(self, network: Network) -> bool:
        return self.name == "decomposition" and needs_tuning(
            self.decomposition.converged(network).programs.pools
        )

    def final_policy(self, network: Network, is_tuned: bool) -> Policy:
        """Returns the policy to use: the method's own, or a rival that clearly earns more."""
        if (key := (network.key, is_tuned)) not in self._final:
            policy = self.policy(network)
            if policy.revenue is None:
                policy = self._against_rivals(self._tuned(policy) if is_tuned else policy, is_tuned)
            self._final[key] = policy
        return self._final[key]

    def _tuned(self, policy: Policy) -> Policy:
        """Returns the tuned policy. On the smallest networks, the better of both forms tuned."""
        network, policy = policy.network, tuned(policy)
        if network.customers.rates.sum() <= network.settings.twice_tuned_requests and (
            other := self.decomposition.other_form(network)
        ):
            defeat = contest(policy, tuned(other.policy()), network.sample_work)
            return defeat.rival if defeat else policy
        return policy

    def _against_rivals(self, policy: Policy, is_tuned: bool) -> Policy:
        """Returns the best of a policy, its simple rivals, and itself without flexible tickets."""
        network = policy.network
        if defeat := strongest_rival(policy, self.program(network)):
            self.defeats[network.key] = defeat
            policy = policy if self.name == "lp" else defeat.rival
        if self.name != "lp" and (network.is_asked_for & network.catalogue.is_flexible).any():
            # A seller is free to keep the flexible tickets closed, so they can never lose.
            closed = self.final_policy(network.without_flexible(), is_tuned)
            if contest(policy, closed, network.sample_work):
                return closed
        return policy

    @cached_property
    def _trial(self) -> list[Arrivals]:
        work = self.network.sample_effort(self.name)
        size = min(max(int(self.network.settings.trial_work / work), 32), 20_000)
        return list(batches(self.network, np.random.default_rng(_TRIAL_SEED), size))

    def trials(self, choices: list[Premiums]) -> list[Floats]:
        """Returns the revenues under each choice of premiums."""
        return [self._revenues(self.policy(self.network.at(each))) for each in choices]

    def _revenues(self, policy: Policy) -> Floats:
        """Returns the revenue of each of the same few samples, or just the exact one."""
        if policy.revenue is not None:
            return np.array([policy.revenue])
        return np.concatenate([simulate(policy, arrivals).revenue for arrivals in self._trial])
