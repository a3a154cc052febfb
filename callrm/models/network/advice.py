"""The result as a recommendation, and what else could explain its gain."""

from dataclasses import replace

import numpy as np

from callrm.errors import listed
from callrm.models.advice import Advice, Source, advising
from callrm.models.cautions import Caution
from callrm.models.exhibits import money
from callrm.models.network import details
from callrm.models.network.customers import Customers
from callrm.models.network.estimates import PRECISION, paired_gain
from callrm.models.network.network import Network
from callrm.models.network.planner import Planner
from callrm.models.network.policy import Policy
from callrm.models.network.problem import NetworkProblem
from callrm.models.network.solver import NetworkResult, policies
from callrm.probability.search import improves

_OWN_DEMAND, _LOGIT = (
    "counting flexible demand as new",
    "the new buyers that a logit gives any product",
)


def _estimate(amount: float, error: float | None) -> str:
    return money(amount) + (f" (standard error {money(error)})" if error else "")


def _offered(problem: NetworkProblem, result: NetworkResult) -> list[str]:
    things = []
    for name, premium in result.premium.items():
        moves = {bool(each.moves_to) for each in problem.products.values() if each.offer == name}
        if premium is not None and moves:
            kind = " and ".join("movable" if each else "callable" for each in sorted(moves))
            things.append(f"{kind} tickets ({name}) at a premium of {100 * premium:.6g}%")
    if result.flexible_sales and (names := _flexible(problem)):
        things.append(f"the flexible ticket{'s' * (len(names) > 1)} {listed(names, 3)}")
    return things


def _flexible(problem: NetworkProblem) -> list[str]:
    return [name for name, each in problem.products.items() if each.is_flexible]


def _plan(
    problem: NetworkProblem, premiums: dict[str, float | None], flexible: bool
) -> NetworkProblem:
    """With the other offers withdrawn, and the flexible tickets too unless they are sold."""
    made = {name: premium for name, premium in premiums.items() if premium is not None}
    gone = set() if flexible else set(_flexible(problem))
    products = {
        name: each
        if each.offer in (None, *made)
        else each.model_copy(update={"offer": None, "moves_to": None})
        for name, each in problem.products.items()
        if name not in gone
    }
    markets = {
        name: each.model_copy(
            update={"weights": {k: w for k, w in each.weights.items() if k not in gone}}
        )
        for name, each in problem.markets.items()
    }
    policy = {f"premium_{name}": premium for name, premium in made.items()}
    offers = {name: problem.offers[name] for name in made}
    changes = {"products": products, "markets": markets, "offers": offers, "policy": policy}
    return problem.model_copy(update=changes)


def advice(problem: NetworkProblem, result: NetworkResult) -> Advice:
    base, gain, error = result.base_revenue, result.gain, result.gain_error or 0.0
    if base is None or gain is None:
        return _today(problem, result)
    things = " and ".join(_offered(problem, result))
    control = "Accept a request if its fare covers its seats' bid prices, which --detail lists."
    if problem.markets:
        control = (
            "Open the products that earn most above their seats' bid prices, which --detail lists."
        )
    if not improves(base + gain - 2 * error, base):
        means = result.workings.estimates.means
        base_error = float(means.get("base_revenue", means["revenue"]).error) * bool(
            result.revenue_error
        )
        revenue = f"Expected revenue is {_estimate(base, base_error)}."
        sentences = [*_refusal(problem, things, gain, error), control, revenue, *_bound(result)]
        return advising(sentences, _plan(problem, {}, flexible=False), base)
    share = f", or {result.gain_pct:.2f}%" if result.gain_pct else ""
    sentences = [
        f"Offer {things}.",
        f"The gain is {money(gain)}{share}"
        + (
            f"; the 95% interval is {money(gain - 1.96 * error)} to {money(gain + 1.96 * error)}."
            if error
            else "."
        ),
        *_cannibalization(result),
        f"Expected revenue is {_estimate(result.expected_revenue, result.revenue_error)}, "
        f"against {money(base)} without.",
        control,
        f"An average departure has {result.expected_calls:,.1f} calls and "
        f"{result.expected_moves:,.1f} paid moves, and is {result.load_factor:.0%} full.",
        *_bound(result),
    ]
    if unmade := [name for name, premium in result.premium.items() if premium is None]:
        sentences.insert(2, f"Do not make the offer {listed(unmade)}, which gains nothing.")
    return advising(sentences, _plan(problem, result.premium, True), result.expected_revenue)


def _refusal(problem: NetworkProblem, things: str, gain: float, error: float) -> list[str]:
    if not things:
        names = [*problem.offers, *_flexible(problem)]
        return [f"Do not offer {listed(names)}: no gain could be found."] * bool(names)
    if gain < -2 * error:
        return [f"Do not offer {things}: that loses {_estimate(-gain, error)}."]
    return [
        f"Do not offer {things}.",
        f"The gain of {_estimate(gain, error)} cannot be told from none.",
    ]


def _cannibalization(result: NetworkResult) -> list[str]:
    if not result.flexible_sales or result.new_flexible_sales is None:
        return []
    return [
        f"It counts cannibalization: of {result.flexible_sales:,.1f} flexible tickets, "
        f"{result.new_flexible_sales:,.1f} go to new customers and "
        f"{result.cannibalized_sales:,.1f} "
        "to customers who would have bought another."
    ] * result.workings.policy.network.customers.has_choice


def _bound(result: NetworkResult) -> list[str]:
    if not result.revenue_error:
        return []
    return [
        f"No policy can earn more than {money(result.upper_bound)}, so at most "
        f"{result.gap_pct:.1f}% is left, and usually far less."
    ]


def _today(problem: NetworkProblem, result: NetworkResult) -> Advice:
    rows = list(zip(*details.settlement(result).values(), strict=True))
    changes = [
        f"call {count:,} of {product}"
        if way == "called"
        else f"move {count:,} of {product} to {way}"
        for product, way, count, cost in rows
        if cost or way == "called"
    ]
    payments = (
        f"{listed(changes)}, for {money(sum(row[3] for row in rows))}"
        if changes
        else "call and move nobody"
    )
    seating = "settlement.csv of --detail says whom to seat where."
    if problem.periods_past == problem.periods:
        sentences = [f"At departure, {payments}.", seating]
    else:
        table = details.availability(result)
        asked = result.workings.policy.network.is_asked_for
        closed = np.array(table["product"])[asked & ~np.array(table["open"])].tolist()
        state = (
            f"close {listed(closed, 8)}, and keep the others open"
            if closed
            else "keep every product open"
        )
        sentences = [
            f"In period {problem.from_period}, {state}.",
            "That holds until the next sale; then run again with the new bookings.",
            f"If the departure were now, you would {payments}.",
            *(f"Go on offering {thing}." for thing in _offered(problem, result)),
        ]
    revenue = _estimate(result.expected_revenue, result.revenue_error)
    sentences.append(f"The revenue to come, less all payments to come, is {revenue}.")
    return advising(sentences, _plan(problem, result.premium, True), result.expected_revenue)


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
    return found


def sources(problem: NetworkProblem, result: NetworkResult) -> list[Source]:
    flexible, found = set(_flexible(problem)), list[Source]()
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
        policy = _policy(replace(network, customers=_without_new_buyers(network)), problem)
    if problem.lacks(_OWN_DEMAND):
        own = [each.is_flexible and bool(each.demand) for each in problem.products.values()]
        plain = replace(network.base(), catalogue=problem.catalogue(own), keeps=np.array(own))
        base = _policy(plain, problem)
    if policy.value is not None and base.value is not None:
        return policy.value - base.value
    samples = result.workings.estimates.samples
    return paired_gain(policy, base, samples)


def _policy(network: Network, problem: NetworkProblem) -> Policy:
    return policies(Planner(network, problem.method), network, None)[0]


def _without_new_buyers(network: Network) -> Customers:
    """With every product open, the flexible ones then only take shares from the others."""
    markets = network.customers.markets
    usual = markets.choices["weight"] * ~network.catalogue.is_flexible[markets.choices["product"]]
    others = np.bincount(markets.choices["stream"], usual, len(markets.none))
    return network.customers.reweighted(1.0, (1 - markets.none) / np.maximum(others, 1e-12))
