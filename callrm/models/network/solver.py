"""Bid prices for a network of callable, flexible and movable tickets.

The seller accepts a request if its fare covers what honouring one more such ticket would cost, in
payments and in the value of the seats left. Where customers choose, it opens the set of products
that earns most at those costs. Ways are chosen at departure, and only then paid. Both Gallego, Kou
and Phillips (2004, section 5) and Gallego and Phillips (2004, section 4) ask for this model.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from callrm.models.network.booking.estimates import Estimates, estimate, paired_gain
from callrm.models.network.booking.policy import Policy
from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.planning.bounds import Bounds, bounds
from callrm.models.network.planning.methods import Method
from callrm.models.network.planning.premiums import EVIDENCE, premium_search
from callrm.models.network.planning.revision import revising_policy
from callrm.models.network.settings import DEFAULTS, Settings
from callrm.models.protocol import Result, percent_gain
from callrm.models.shared.premiums import PremiumSearch
from callrm.progress import showing_steps, step

_COUNTED = ("calls", "moves", "flexible_sales", "load_factor")


@dataclass(frozen=True)
class Workings:
    """What lies behind a result. What only the advice needs is worked out when it is asked for."""

    method: Method
    search: PremiumSearch
    policy: Policy
    base: Policy | None
    """The policy itself, if that sells nothing new."""
    estimates: Estimates
    is_tuned: bool
    bounds: Bounds | None
    """The upper bounds, or None where the optimum is known."""

    @cached_property
    def base_bounds(self) -> Bounds:
        assert self.base is not None and self.bounds is not None
        program = self.method.program(self.base.network, for_bounds=True)
        # With hindsight nobody is ever called, so callables leave that bound as it is.
        is_same = (
            not self.method.network.at(self.policy.network.premiums).without_callables().is_new
        )
        return bounds(program, self.bounds.hindsight if is_same else None)

    @cached_property
    def revision_gains(self) -> tuple[float, float]:
        """What the policy and the base would each gain from revising the forecast."""
        assert self.base is not None
        step("revising the forecast")
        network, found = self.policy.network, []
        samples = min(
            max(int(network.settings.forecast_work / 2 / network.sample_work), 24), 10_000
        )
        for policy in (self.policy, self.base):
            revising = revising_policy(self.method.decomposition.converged(policy.network))
            found.append(max(float(paired_gain(revising, policy, samples).value), 0.0))
        return found[0], found[1]


@dataclass(frozen=True)
class NetworkResult(Result):
    """The policy's figures. Revenues are exact under `exact`, and all other means simulated."""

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
    hindsight_bound: float | None = None
    hindsight_error: float | None = None
    method: str = ""

    def gap_of(self, revenue: float) -> float:
        """Returns how far a revenue lies below the upper bound, in percent of that."""
        return _gap_pct(revenue, self.upper_bound)


def solve(problem: NetworkProblem, settings: Settings = DEFAULTS) -> NetworkResult:
    """Returns the method's policy at the best premiums that are allowed, beside its base.

    The base sells no callable or flexible tickets. With `from_period` there is none, and no gain.
    The result's networks carry the `settings`, so its details and its report keep to them too.
    """
    with showing_steps():
        method = Method(Network.of(problem, settings), problem.method)
        search = premium_search(method)
        network = method.network.at(search.best(EVIDENCE))
        # The base gets the same tuning, or the benefit of tuning would count as a gain.
        is_tuned = method.needs_tuning(network)
        policy = method.final_policy(network, is_tuned)
        network, base = policy.network, None if problem.from_period else policy
        if base and network.is_new:
            base = method.final_policy(network.base(), is_tuned)
        program = method.program(method.network.at(network.premiums), for_bounds=True)
        found = bounds(program) if policy.revenue is None else None
        workings = Workings(method, search, policy, base, estimate(policy, base), is_tuned, found)
        return _result(workings, program.today.value)


def _gap_pct(revenue: float, bound: float) -> float:
    return 100 * max(bound - revenue, 0.0) / abs(bound) if bound else 0.0


def _result(workings: Workings, lp_bound: float) -> NetworkResult:
    """Returns the result's columns, from exact revenues where known and else from estimates."""
    policy, base, means, found = (
        workings.policy,
        workings.base,
        workings.estimates.means,
        workings.bounds,
    )

    def mean(name: str) -> Any:
        return float(means[name].value) if name in means else None

    def error(name: str) -> float:
        return float(means[name].error) if policy.revenue is None and name in means else 0.0

    revenue = mean("revenue") if policy.revenue is None else policy.revenue
    base_revenue = None
    if base is policy:
        base_revenue = revenue
    elif base:
        base_revenue = mean("base_revenue") if base.revenue is None else base.revenue
    upper_bound, hindsight = (found.upper, found.hindsight) if found else (revenue, None)
    return NetworkResult(
        premium=dict(policy.network.premiums),
        expected_revenue=revenue,
        base_revenue=base_revenue,
        gain=None if base_revenue is None else revenue - base_revenue,
        gain_pct=None if base_revenue is None else percent_gain(revenue, base_revenue),
        revenue_error=error("revenue"),
        gain_error=error("more_revenue") if base else None,
        lp_bound=lp_bound,
        upper_bound=upper_bound,
        gap_pct=_gap_pct(revenue, upper_bound),
        expected_calls=mean("calls"),
        expected_moves=mean("moves"),
        flexible_sales=mean("flexible_sales"),
        load_factor=mean("load_factor"),
        new_flexible_sales=mean("new_flexible_sales") if mean("flexible_sales") else None,
        cannibalized_sales=mean("cannibalized_sales") if mean("flexible_sales") else None,
        buy_up=mean("buy_up"),
        recapture=mean("recapture"),
        **{f"{name}_error": float(means[name].error) for name in _COUNTED},
        workings=workings,
        hindsight_bound=float(hindsight.value) if hindsight else None,
        hindsight_error=float(hindsight.error) if hindsight else None,
        method=policy.method,
    )
