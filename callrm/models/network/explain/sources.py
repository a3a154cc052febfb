"""What else could explain a network's gain."""

from dataclasses import replace

import numpy as np

from callrm.models.advice import Source
from callrm.models.network.booking.estimates import paired_gain
from callrm.models.network.booking.values import BY_WAY
from callrm.models.network.inputs.customers import Customers
from callrm.models.network.inputs.network import Network
from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.planning.methods import Method
from callrm.models.network.solver import NetworkResult
from callrm.probability import Floats

_OWN_DEMAND: Source = Source(
    "counting flexible demand as new",
    "if the same customers could already buy a product whose itinerary is fixed at booking",
    lambda problem: problem.without(_OWN_DEMAND.name),
    "buyers of the flexible products would not buy an ordinary one at the same price",
)
_LOGIT: Source = Source(
    "the extra buyers that the logit choice model predicts",
    "if flexible products only take buyers from the others",
    lambda problem: problem.without(_LOGIT.name),
    "the flexible products really win customers who buy nothing today",
)
FIXED_FORECAST: Source = Source(
    "a fixed forecast",
    "if the seller revises it from the requests so far",
    lambda problem: problem.without(FIXED_FORECAST.name),
    "the forecast cannot be revised as requests come in",
)


def sources(problem: NetworkProblem, result: NetworkResult) -> list[Source]:
    network, found = result.workings.policy.network, []
    if problem.flexible_with_own_demand:
        found.append(_OWN_DEMAND)
    if (_new_buyers_factor(network) > 1)[network.customers.markets.none > 0].any():
        found.append(_LOGIT)
    if result.workings.method.name == "decomposition" and network.customers.excess.any():
        found.append(FIXED_FORECAST)
    return found


def gain_again(problem: NetworkProblem, result: NetworkResult, at_least: bool) -> float:
    """Returns the gain without some sources, at the premiums already chosen.

    The change that the source makes is measured between policies that are not tuned.
    """
    if at_least:
        return -np.inf
    workings, gain = result.workings, result.gain
    assert workings.base is not None and gain is not None
    if problem.lacks(_LOGIT.name):
        network = workings.policy.network
        gain += _change(result, network, replace(network, customers=_without_new_buyers(network)))
    if problem.lacks(_OWN_DEMAND.name):
        own, base = (
            np.isin(list(problem.products), problem.flexible_with_own_demand),
            workings.base.network,
        )
        catalogue = problem.catalogue(own.tolist())
        gain -= _change(result, base, replace(base, catalogue=catalogue, sells_flexible=own))
    if problem.lacks(FIXED_FORECAST.name):
        gain += workings.revision_gains[0] - workings.revision_gains[1]
    return gain


def _change(result: NetworkResult, given: Network, changed: Network) -> float:
    """Returns how much more the untuned policy earns on the `changed` network."""
    method = result.workings.method
    before = method.policy(given)
    # With the same tickets, the trial of the forms need not be repeated.
    parts = before.values.parts if before.values.form == BY_WAY else 0
    is_same = changed.catalogue is given.catalogue
    after = Method(changed, method.name, parts if is_same else None).policy(changed)
    if before.revenue is not None and after.revenue is not None:
        return after.revenue - before.revenue
    samples = min(
        result.workings.estimates.samples, int(given.settings.forecast_work / given.sample_work)
    )
    return float(paired_gain(after, before, max(samples, 40)).value)


def _new_buyers_factor(network: Network) -> Floats:
    """Returns for each stream the weight of all its products over that of the specific ones.

    It is 1 where there are no others, as those customers are the flexible products' own demand.
    """
    choices, streams = network.customers.markets.choices, len(network.customers.means)
    usual = choices["weight"] * ~network.catalogue.is_flexible[choices["product"]]
    whole, others = (
        np.bincount(choices["stream"], each, streams) for each in (choices["weight"], usual)
    )
    return np.divide(whole, others, out=np.ones(streams), where=others > 0)


def _without_new_buyers(network: Network) -> Customers:
    """Returns customers among whom flexible products only take shares from the others."""
    return network.customers.reweighted(1.0, _new_buyers_factor(network))
