"""What else could explain a network's gain."""

from dataclasses import replace

import numpy as np

from callrm.models.advice import Source
from callrm.models.cautions import Caution
from callrm.models.network.booking.estimates import PRECISION, paired_gain
from callrm.models.network.inputs.customers import Customers
from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.solver import NetworkResult, policy_of

_OWN_DEMAND, _LOGIT = (
    "counting flexible demand as new",
    "the new buyers that a logit gives any product",
)
_FEW_REQUESTS, _SMALL_GAIN_PCT, _QUICK_STATES = 200, 1.0, 300_000


def cautions(problem: NetworkProblem, result: NetworkResult) -> list[str]:
    found: list[str] = []
    if result.workings.is_relaxed:
        found.append(
            "some markets share too many products for the choice-based program, so lp_bound lets "
            "the seller tell their customers apart, and is looser"
        )
    if result.revenue_error > 1.1 * PRECISION * abs(result.expected_revenue):
        text = (
            f"sampling stopped at {result.workings.estimates.samples:,} departures; mind "
            "revenue_error"
        )
        found.append(Caution(text, "imprecise"))
    return found + _own_error(problem, result)


def _own_error(problem: NetworkProblem, result: NetworkResult) -> list[str]:
    network = result.workings.policy.network
    is_rough = network.is_coupled and network.customers.rates.sum() < _FEW_REQUESTS
    is_slight = 0 < (result.gain_pct or 0) < _SMALL_GAIN_PCT
    if not (problem.method == "decomposition" and is_rough and is_slight):
        return []
    kinds = {each.demand.distribution for _, each in problem.owners() if each.demand}
    is_quick = kinds == {"poisson"} and network.catalogue.state_count() <= _QUICK_STATES
    text = (
        "the gain's interval is that of sampling only: on so small a network, the policy and its "
        "base can each fall up to 1% short of their optimum, which can make or hide such a gain"
    )
    return [Caution(text + "; method: exact settles it here" * is_quick, "own error")]


def sources(problem: NetworkProblem, result: NetworkResult) -> list[Source]:
    flexible, found = set(problem.flexible_products), list[Source]()
    if any(problem.products[name].demand for name in flexible):
        found.append(
            Source(
                _OWN_DEMAND,
                "if the base sells it too, with the way fixed at booking",
                lambda other: other.without(_OWN_DEMAND),
                "the flexible tickets bring customers whom no ordinary cheap fare could",
            )
        )
    if any(
        each.weights.get(name) and each.no_purchase
        for each in problem.markets.values()
        for name in flexible
    ):
        found.append(
            Source(
                _LOGIT,
                "if as many customers buy nothing as before",
                lambda other: other.without(_LOGIT),
                "the flexible tickets really win customers who buy nothing today",
            )
        )
    return found


def gain_again(problem: NetworkProblem, result: NetworkResult, at_least: bool) -> float:
    """At the premiums already chosen. There is no quick lower bound."""
    if at_least:
        return -np.inf
    policy, base = result.workings.policy, result.workings.base
    network = policy.network
    assert base is not None
    if problem.lacks(_LOGIT):
        policy = policy_of(replace(network, customers=_without_new_buyers(network)), problem.method)
    if problem.lacks(_OWN_DEMAND):
        own = [each.is_flexible and bool(each.demand) for each in problem.products.values()]
        plain = replace(network.base(), catalogue=problem.catalogue(own), keeps=np.array(own))
        base = policy_of(plain, problem.method)
    if policy.value is not None and base.value is not None:
        return policy.value - base.value
    samples = result.workings.estimates.samples
    return paired_gain(policy, base, samples)


def _without_new_buyers(network: Network) -> Customers:
    """With every product open, the flexible ones then only take shares from the others."""
    markets = network.customers.markets
    usual = markets.choices["weight"] * ~network.catalogue.is_flexible[markets.choices["product"]]
    others = np.bincount(markets.choices["stream"], usual, len(markets.none))
    return network.customers.reweighted(1.0, (1 - markets.none) / np.maximum(others, 1e-12))
