"""The result as a recommendation."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from callrm.errors import counted, listed
from callrm.models.advice import (
    Advice,
    advising,
    detail_hint,
    interval_clause,
    with_error,
    with_share,
)
from callrm.models.exhibits import money
from callrm.models.network.booking.estimates import paired_gain
from callrm.models.network.booking.policy import Policy
from callrm.models.network.explain import bid_prices, details, trust
from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.inputs.sections import Product
from callrm.models.network.solver import NetworkResult
from callrm.words import Words

_UPDATE = "Review which products are open after each sale, and as time passes."
_HOW_TO_UPDATE = (
    "To update the advice, run again with the bookings under booked and the time under "
    "from_period, where 1.25 is a quarter of the way through period 1."
)


def _quoted(names: Iterable[str], most: int = 5) -> str:
    """Returns names in quotes, so that a product called "either" is not read as a word."""
    return listed([f'"{name}"' for name in names], most)


def _offered(problem: NetworkProblem, result: NetworkResult) -> list[str]:
    """Returns a phrase for each offer that is made, and for the flexible tickets that sell."""
    words = problem.words
    alike: dict[tuple[str, float], list[str]] = defaultdict(list)
    for name, premium in result.premium.items():
        moves = {bool(each.moves_to) for each in problem.products.values() if each.offer == name}
        if premium is not None and moves:
            kind = " and ".join("movable" if each else "callable" for each in sorted(moves))
            alike[kind, premium].append(name)
    things = [
        f"{kind} {words.ticket}s ({', '.join(names)}) at a premium of {100 * premium:.6g}%"
        for (kind, premium), names in alike.items()
    ]
    if result.flexible_sales and (names := _sold_flexibles(problem, result)):
        noun = f"{words.ticket}s" if len(names) > 1 else words.ticket
        things.append(f"the flexible {noun} {_quoted(names, 3)}")
    return things


def _sold_flexibles(problem: NetworkProblem, result: NetworkResult) -> list[str]:
    sales = dict(zip(problem.products, result.workings.estimates.means["sales"].value, strict=True))
    return [name for name in problem.flexible_products if sales[name] > 0]


def _plan(
    problem: NetworkProblem, premiums: dict[str, float | None], flexible: bool
) -> NetworkProblem:
    """Returns the problem held at these premiums, without the other offers.

    Its flexible products are left out too, unless `flexible` is set.
    """
    made = {name: premium for name, premium in premiums.items() if premium is not None}
    gone = set() if flexible else set(problem.flexible_products)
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
    words = problem.words
    base, gain, error = result.base_revenue, result.gain, result.gain_error or 0.0
    if base is None or gain is None:
        return _today(problem, result)
    things = " and ".join(_offered(problem, result))
    if not things or not trust.has_clear_gain(result):
        means = result.workings.estimates.means
        base_mean = means.get("base_revenue", means["revenue"])
        base_error = float(base_mean.error) if result.revenue_error else 0.0
        revenue = f"Expected revenue is {with_error(base, base_error)}."
        control, hints = _control(result.workings.base or result.workings.policy, result, words)
        sentences = [
            *_refusal(problem, things, gain, error, base),
            *control,
            revenue,
            *trust.about_the_optimum(problem, result),
        ]
        return advising(sentences, _plan(problem, {}, flexible=False), base, hints)
    control, hints = _control(result.workings.policy, result, words)
    sentences = [
        f"Offer {things}.",
        f"The gain is {with_share(gain, base)} per "
        f"{words.departure}{interval_clause(gain, error)}.",
        *_flexibles_part(problem, result),
        *_cannibalization(result, words),
        *trust.about_revision(problem, result),
        f"Expected revenue is {with_error(result.expected_revenue, result.revenue_error)}, "
        f"against {money(base)} without these {words.ticket}s.",
        _average_departure(result, words),
        *control,
        *trust.about_the_optimum(problem, result),
    ]
    sold = set(_sold_flexibles(problem, result))
    if unsold := [name for name in problem.flexible_products if name not in sold]:
        sentences.insert(2, f"Do not offer {_quoted(unsold)}, which the policy never sells.")
    if unmade := [name for name, premium in result.premium.items() if premium is None]:
        sentences.insert(2, f"Do not make the offer {_quoted(unmade)}, which gains nothing.")
    return advising(sentences, _plan(problem, result.premium, True), result.expected_revenue, hints)


def _average_departure(result: NetworkResult, words: Words) -> str:
    counts = {"called": result.expected_calls, "moved for a payment": result.expected_moves}
    events = [f"{count:,.1f} {words.ticket}s are {what}" for what, count in counts.items() if count]
    load = f"the load factor is {result.load_factor:.0%}"
    if not events:
        return f"On an average {words.departure}, {load}."
    return f"On an average {words.departure}, {', '.join(events)} and {load}."


def _closing(policy: Policy) -> str:
    """Returns the clause that says which products to close now."""
    network = policy.network
    closed = np.array(network.catalogue.product_names)[
        network.is_asked_for_now & ~policy.today()[0]
    ]
    if not len(closed):
        return "keep every product open"
    return f"close {_quoted(closed.tolist(), 8)}, and keep the other products open"


def _reopening(policy: Policy) -> list[str]:
    """Returns a sentence on when closed products open if nothing sells, if any do."""
    network, shares = policy.network, policy.reopenings
    later = [
        f'"{network.catalogue.product_names[n]}" after {shares[n]:.0%}'
        for n in np.flatnonzero(network.is_asked_for_now & (shares > 0))
    ]
    return [f"If nothing sells, open {listed(later, 4)} of the period has passed."] if later else []


def _control(policy: Policy, result: NetworkResult, words: Words) -> tuple[list[str], list[str]]:
    """Returns the sentences on how to accept requests under a policy, and their hints."""
    network = policy.network
    if not network.customers.rates.any():
        return [], []
    hints = [_about_the_table(result), _HOW_TO_UPDATE]
    if policy is result.workings.policy and bid_prices.is_sum_of_bid_prices(policy):
        return [
            f"Accept a request if its {words.fare} covers the current bid prices of the "
            f"{words.seat}s that it uses.",
            "Bid prices fall as time passes, so update them within each period too.",
        ], hints
    return [f"When booking opens, {_closing(policy)}.", *_reopening(policy), _UPDATE], hints[::-1]


def _about_the_table(result: NetworkResult) -> str:
    reason = bid_prices.why_no_table(result.workings.policy)
    return reason or detail_hint("the bid prices through each period", "bid_prices")


def _flexibles_part(problem: NetworkProblem, result: NetworkResult) -> list[str]:
    """Returns a sentence on what flexible tickets add to the offers, if there are both."""
    policy = result.workings.policy
    workings, offers_alone = result.workings, policy.network.without_flexible()
    if not (result.flexible_sales and offers_alone.is_new):
        return []
    other = workings.method.final_policy(offers_alone, workings.is_tuned)
    if policy.revenue is not None and other.revenue is not None:
        gain, error = policy.revenue - other.revenue, 0.0
    else:
        mean = paired_gain(policy, other, workings.estimates.samples)
        gain, error = float(mean.value), float(mean.error)
    verdict = "" if gain > 2 * error else ", so they are better left out"
    return [
        f"On top of the offers, flexible {problem.words.ticket}s add "
        f"{with_error(gain, error)}{verdict}."
    ]


def _refusal(
    problem: NetworkProblem, things: str, gain: float, error: float, base: float
) -> list[str]:
    """Returns the sentences against offering `things`, whose gain is not clearly above 0."""
    if not things:
        names = [*problem.offers, *problem.flexible_products]
        return [f"Do not offer {_quoted(names)}: no gain could be found."] if names else []
    noise = f", with a standard error of {money(error)}" if error else ""
    if gain < -2 * error:
        return [f"Do not offer {things}: that loses {with_share(-gain, base)}{noise}."]
    percent = f" ({gain / base:.2%})" if base else ""
    return [
        f"Do not offer {things}.",
        f"The estimated gain is {money(gain)}{percent}{noise}, which is not clearly above zero.",
    ]


def _cannibalization(result: NetworkResult, words: Words) -> list[str]:
    """Returns a sentence on how many flexible buyers are new, if customers choose."""
    has_choice = result.workings.policy.network.customers.has_choice
    if not (has_choice and result.flexible_sales) or result.new_flexible_sales is None:
        return []
    return [
        f"The gain allows for cannibalization: of {result.flexible_sales:,.1f} flexible "
        f"{words.ticket}s, {result.new_flexible_sales:,.1f} go to new customers and "
        f"{result.cannibalized_sales:,.1f} to customers who would have bought another product."
    ]


def _free_ways(product: Product) -> set[str]:
    return {" + ".join(way) for key, way in product.written_ways() if key != "moves_to"}


def _today(problem: NetworkProblem, result: NetworkResult) -> Advice:
    """Returns the advice for bookings on hand: what to close, and whom to call or move."""
    words = problem.words
    rows = list(zip(*details.settlement(result).values(), strict=True))
    changes = [
        f'call {counted(count, words.ticket)} of "{product}"'
        if way == "called"
        else f'move {counted(count, words.ticket)} of "{product}" to {way}'
        for product, way, count, cost in rows
        if cost or way not in _free_ways(problem.products[product])
    ]
    payments = (
        f"{listed(changes)}, at a cost of {money(sum(row[3] for row in rows))}"
        if changes
        else "not need to call or move anyone"
    )
    if problem.periods_past == problem.periods:
        sentences = [
            f"At {words.departure}, {payments if changes else 'do not call or move anyone'}."
        ]
        hints = [detail_hint(f"each {words.ticket}'s itinerary", "settlement")]
    else:
        hints = [_HOW_TO_UPDATE, _about_the_table(result)]
        sentences = [
            f"In period {problem.from_period:g}, {_closing(result.workings.policy)}.",
            *_reopening(result.workings.policy),
            _UPDATE,
            f"If the {words.departure} were now, you would {payments}.",
            *(f"Go on offering {thing}." for thing in _offered(problem, result)),
        ]
    revenue = with_error(result.expected_revenue, result.revenue_error)
    sentences.append(f"Expected revenue from now on, net of calls and moves, is {revenue}.")
    if problem.periods_past < problem.periods:
        sentences += trust.about_the_optimum(problem, result)
    return advising(sentences, _plan(problem, result.premium, True), result.expected_revenue, hints)
