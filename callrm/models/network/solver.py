"""Bid prices for a network of callable, flexible and movable tickets.

The seller accepts a request if its fare covers what honouring one more such ticket would cost, in
payments and in the worth of the seats left. Where customers choose, it opens the set of products
that earns most at those costs. Ways are chosen at departure, and only then paid. Both Gallego, Kou
and Phillips (2004, section 5) and Gallego and Phillips (2004, section 4) ask for this model.
"""

from dataclasses import dataclass, field
from typing import Any

from callrm.models.network.booking.estimates import Estimates, estimate
from callrm.models.network.booking.policy import Policy
from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.planning.lagrangian import lagrangian_bound
from callrm.models.network.planning.methods import Planner
from callrm.models.network.planning.premiums import PremiumSearch
from callrm.models.network.planning.tuning import needs_tuning, tuned
from callrm.models.protocol import Result, percent_gain
from callrm.progress import showing_steps

_COUNTED = ("calls", "moves", "flexible_sales", "load_factor")


@dataclass(frozen=True)
class Workings:
    policy: Policy
    base: Policy | None
    """The policy itself, if that sells nothing new."""
    estimates: Estimates
    search: PremiumSearch
    is_relaxed: bool
    """Whether `lp_bound` is only a relaxation of the choice-based program."""

    @property
    def is_tuned(self) -> bool:
        return any(each.corrections for each in (self.policy, self.base) if each)


@dataclass(frozen=True)
class NetworkResult(Result):
    """Only `exact` gives exact revenues. All other means are simulated under every method."""

    premium: dict[str, float | None]
    expected_revenue: float
    base_revenue: float | None
    gain: float | None
    gain_pct: float | None
    revenue_error: float
    gain_error: float | None
    lp_bound: float
    upper_bound: float
    gap_pct: float
    expected_calls: float
    expected_moves: float
    flexible_sales: float
    load_factor: float
    new_flexible_sales: float | None
    cannibalized_sales: float | None
    buy_up: float | None
    recapture: float | None
    calls_error: float
    moves_error: float
    flexible_sales_error: float
    load_factor_error: float
    workings: Workings = field(repr=False, compare=False)


def policies(
    planner: Planner, network: Network, base: Network | None
) -> tuple[Policy, Policy | None]:
    """Either both are tuned or neither, or the tuning would pass for a gain."""
    policy = planner.policy(network)
    is_tuned = needs_tuning(policy)
    policy = tuned(policy) if is_tuned else policy
    if base is None or not network.is_new:
        return policy, None if base is None else policy
    plain = planner.policy(base)
    return policy, tuned(plain) if is_tuned else plain


def policy_of(network: Network, method: str) -> Policy:
    """To set against a policy with flexible tickets, and so tuned as that is."""
    return tuned(Planner(network, method).policy(network))


def solve(problem: NetworkProblem) -> NetworkResult:
    """The method's policy at the best premiums that `problem.policy` allows, beside its base."""
    with showing_steps():
        planner = Planner(Network.of(problem), problem.method)
        search = PremiumSearch(planner)
        network = planner.network.at(search.best())
        policy, base = policies(planner, network, None if problem.from_period else network.base())
        found = estimate(policy, base)
        lp_bound, prices, is_relaxed = planner.relaxed(network.premiums)
        bound = (
            min(lp_bound, lagrangian_bound(network, prices))
            if policy.value is None
            else policy.value
        )

    def mean(name: str) -> Any:
        return float(found.means[name].value) if name in found.means else None

    def error(name: str) -> float:
        return (
            float(found.means[name].error) if policy.value is None and name in found.means else 0.0
        )

    revenue, base_revenue = mean("revenue") if policy.value is None else policy.value, None
    if base:
        base_revenue = (
            revenue
            if base is policy
            else mean("base_revenue")
            if base.value is None
            else base.value
        )
    return NetworkResult(
        premium=dict(network.premiums),
        expected_revenue=revenue,
        base_revenue=base_revenue,
        gain=None if base_revenue is None else revenue - base_revenue,
        gain_pct=None if base_revenue is None else percent_gain(revenue, base_revenue),
        revenue_error=error("revenue"),
        gain_error=error("gain") if base else None,
        lp_bound=lp_bound,
        upper_bound=bound,
        gap_pct=100 * max(bound - revenue, 0.0) / abs(bound) if bound else 0.0,
        expected_calls=mean("calls"),
        expected_moves=mean("moves"),
        flexible_sales=mean("flexible_sales"),
        load_factor=mean("load_factor"),
        new_flexible_sales=mean("new_flexible_sales") if mean("flexible_sales") else None,
        cannibalized_sales=mean("cannibalized_sales") if mean("flexible_sales") else None,
        buy_up=mean("buy_up"),
        recapture=mean("recapture"),
        **{f"{name}_error": float(found.means[name].error) for name in _COUNTED},
        workings=Workings(policy, base, found, search, is_relaxed),
    )
