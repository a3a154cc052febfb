"""The result as a recommendation, and what else could explain its gain."""

import numpy as np

from callrm.errors import counted
from callrm.models.advice import (
    Advice,
    Belief,
    Held,
    Source,
    advising,
    detail_hint,
    gain_sentence,
    held_policy,
    held_sentences,
    least_acceptable,
    offer_sentence,
    refusal,
    round_price,
    with_share,
)
from callrm.models.callable.beliefs import beliefs_about
from callrm.models.callable.flight import Flight
from callrm.models.callable.menu import CLOSE, Menu
from callrm.models.callable.menu_tables import action_chances
from callrm.models.callable.problem import CallableProblem, OfferTerms
from callrm.models.callable.solver import CallableResult, solve
from callrm.models.exhibits import money, price_text
from callrm.models.forecasts import setting
from callrm.probability.search import improves, rough_maximum


def _selling(problem: CallableProblem, limit: int, fare: float) -> str:
    """Returns the start of the sentence that gives the booking limit and the low fare."""
    words = problem.words
    seats = f"{limit:,} of the {problem.capacity:,} {words.seat}s"
    return f"Sell up to {seats} at the low {words.fare} of {price_text(round(fare, 8))}"


def _plain(problem: CallableProblem, limit: int, cut: float | None = None) -> CallableProblem:
    """Returns the problem without callables, held at a limit and at any `cut` low fare."""
    priced = problem.with_fares(cut)
    low = priced.low.model_copy(update=priced.low.never_called(priced.fares()[0]))
    return priced.but(low=low, offer=None, policy={"booking_limit": limit})


def _earn(plan: CallableProblem) -> float:
    return solve(plan).expected_revenue


def advice(problem: CallableProblem, result: CallableResult) -> Advice:
    if not result.moving:
        return _for_one_price(problem, result)
    fixed = result.moving.fixed
    if improves(result.expected_revenue, max(fixed.expected_revenue, result.base_revenue)):
        return _for_the_menu(problem, result)
    simpler = _for_one_price(problem.without_menu(), fixed)
    if not improves(fixed.expected_revenue, result.base_revenue):
        return simpler
    loss = money(fixed.expected_revenue - result.expected_revenue)
    outcome = "no more" if loss == money(0) else f"{loss} less"
    verdict = f"Keep one fixed recall price: choosing from this menu earns {outcome}."
    return simpler._replace(sentences=[verdict, *simpler.sentences])


def _for_the_menu(problem: CallableProblem, result: CallableResult) -> Advice:
    """Returns the advice to follow the rule for a menu of recall prices."""
    assert result.moving is not None
    words, prices, fixed = problem.words, problem.low.menu, result.moving.fixed
    chances = action_chances(Menu(Flight(problem), prices), result.moving.rule)
    fewest, most = np.searchsorted(chances[:, 0], [0.01, 0.99]).tolist()
    *others, last = map(price_text, prices)
    sentences = [offer_sentence(words, prices[0])]
    if others:
        first = int(chances[0].argmax()) + CLOSE
        start = "no offer" if first < 0 else price_text(prices[first])
        sentences = [
            f"Offer callable {words.ticket}s, and choose the recall price before each sale from "
            f"{', '.join(others)} and {last}.",
            f"Start with {start}, then go by the {words.ticket}s and callables sold so far, and "
            "call the cheapest first.",
        ]
    closing = f"{_selling(problem, most, result.low_fare)}; "
    if result.booking_limit is None:
        sales = f"{fewest:,} to {most:,} sales" if fewest < most else counted(most, "sale")
        closing = (
            f"Close the low {words.fare} of {price_text(round(result.low_fare, 8))} when the rule "
            f"says so, which is nearly always after {sales}; "
        )
    rival = "no callables"
    if fixed.recall_price is not None:
        rival = f"a recall price of {money(fixed.recall_price)} and a limit of {fixed.limit:,}"
    added = with_share(result.expected_revenue - fixed.expected_revenue, fixed.expected_revenue)
    sentences += [
        f"{closing}without callables the limit would be {result.base_booking_limit:,}.",
        gain_sentence(result.expected_revenue, result.base_revenue, "without callables"),
        f"The rule earns {added} more than the best fixed policy, which has {rival}.",
        _calls_sentence(problem, result),
    ]
    hints = [detail_hint("the rule", "recall_rule")]
    if problem.high.walk_up_share:
        sentences.append(_deadline_sentence(problem))
        hints.append(detail_hint("the number of calls", "seats_by_early_demand"))
    return advising(sentences, problem, result.expected_revenue, hints)


def _is_bare_refund(offer: OfferTerms, result: CallableResult) -> bool:
    """Returns whether a call pays at most 1% more than the ticket cost."""
    paid = result.low_fare - offer.discount
    return result.recall_price is not None and result.recall_price <= 1.01 * paid


def _calls_sentence(problem: CallableProblem, result: CallableResult) -> str:
    """Returns the sentence that says how many tickets are callable, and how many are called."""
    words = problem.words
    calls = f"{result.expected_calls:,.1f} {words.ticket}s are called on an average {words.flight}"
    if problem.offer and problem.offer.callable_only:
        refund = ", for a bare refund" if _is_bare_refund(problem.offer, result) else ""
        return (
            f"No low-{words.fare} buyer can decline the offer, and {calls}. That is "
            f"{result.call_probability or 0:.0%} of those buyers{refund}."
        )
    return (
        f"About {result.participation:.0%} of low-{words.fare} buyers take the offer, and {calls}."
    )


def _deadline_sentence(problem: CallableProblem) -> str:
    fare = problem.words.fare
    return f"At the deadline, set the number of calls by the high-{fare} demand so far."


def _for_one_price(problem: CallableProblem, result: CallableResult) -> Advice:
    """Returns the advice on a booking limit and one recall price for all sales."""
    words = problem.words
    base, base_limit = result.base_revenue, result.base_booking_limit
    if result.recall_price is None or not improves(result.expected_revenue, base):
        sentences = [
            f"{_selling(problem, base_limit, result.low_fare)}, "
            f"for an expected revenue of {money(base)}.",
            *held_sentences(result.expected_revenue, base),
        ]
        if problem.low.can_be_called:
            sentences.insert(0, refusal(words, result.recall_price, result.gain, base))
        return advising(sentences, _plain(problem, base_limit), base)
    price, plan, revenue = round_price(
        result.recall_price,
        lambda p: problem.but(policy={"booking_limit": result.limit, "recall_price": p}),
        _earn,
        least_acceptable(result.expected_revenue, base),
    )
    offer, terms = problem.offer, ""
    if offer:
        if offer.discount:
            terms += f" and a discount of {price_text(offer.discount)}"
        if offer.callable_only:
            terms += f", and stop selling standard low-{words.fare} {words.ticket}s"
    sentences = [
        offer_sentence(words, price, terms),
        f"{_selling(problem, result.limit, result.low_fare)}; "
        f"without callables the limit would be {base_limit:,}.",
        gain_sentence(revenue, base, "without callables"),
        _calls_sentence(problem, result),
    ]
    hints = []
    if problem.high.walk_up_share:
        sentences.append(_deadline_sentence(problem))
        hints.append(detail_hint("the number of calls", "calls_by_early_demand"))
    return advising(sentences, plan, revenue, hints)


def fare_cut(problem: CallableProblem, result: CallableResult) -> Advice:
    """Returns the advice to cut the low fare instead of offering callables."""
    words = problem.words
    assert result.cut_fare is not None and result.fare_cut_gain is not None
    flight, base = Flight(problem), result.base_revenue
    fare, plan, revenue = round_price(
        result.cut_fare,
        lambda fare: _plain(problem, flight.cut_to(fare).best_limit, fare),
        _earn,
        least_acceptable(base + result.fare_cut_gain, base),
    )
    sentences = [
        f"cut the low {words.fare} from {money(result.low_fare)} to {price_text(fare)}",
        f"{_selling(problem, plan.policy.booking_limit or 0, fare)}, "
        f"for an expected revenue of {money(revenue)}.",
        f"At today's {words.fare}, the best limit is {result.base_booking_limit:,} and earns "
        f"{money(base)}.",
    ]
    return advising(sentences, plan, revenue)


def beliefs(problem: CallableProblem, result: CallableResult) -> list[Belief]:
    """Returns the chance of a call that customers believe in, beside the true one."""
    believed, true = result.perceived_call_probability, result.call_probability
    if believed is None or true is None:
        return []
    is_far_off = max(believed, true) > max(1.5 * min(believed, true), min(believed, true) + 0.01)
    remark = "nobody is called" if true < 1e-6 else ""
    return [Belief("a call", believed, true, true, is_far_off, remark)]


def sources(problem: CallableProblem, result: CallableResult) -> list[Source]:
    """Returns the assumptions that may explain the gain: a price cut, beliefs, or forced calls."""
    if not (offer := problem.offer):
        return []
    found = []
    cut = result.cut_fare if result.fare_cut_gain else None
    if cut or offer.discount:
        changes = [f"a low {problem.words.fare} of {money(cut)}"] if cut else []
        if offer.discount:
            changes.append("no discount")
        found.append(
            Source(
                "a hidden price cut",
                f"with {' and '.join(changes)}",
                lambda other: setting(("offer", "discount"), 0.0)(other.with_fares(cut)),
            )
        )
    if (believed := offer.perceived_call_probability) != "rational":
        found.append(
            Source(
                "customers' beliefs",
                "if they know the true chance",
                setting(("offer", "perceived_call_probability"), "rational"),
                f"customers keep believing in a {believed:.1%} chance of a call, "
                f"when it is actually {result.call_probability or 0:.1%}",
            )
        )
    if offer.callable_only:
        words, is_bare = problem.words, _is_bare_refund(offer, result)
        found.append(
            Source(
                "calls for a bare refund" if is_bare else "calls that customers cannot decline",
                f"if the standard {words.ticket} stays on sale",
                setting(("offer", "callable_only"), False),
                f"you can call {result.call_probability or 0:.0%} of the low-{words.fare} "
                f"customers {'for a bare refund' if is_bare else 'without their consent'}",
                is_always_named=True,
            )
        )
    return found


def held(problem: CallableProblem) -> Held:
    """Returns the keys that fix a decision, including any discount, and the freed problem."""
    keys, freed = held_policy(problem)
    if problem.offer and problem.offer.discount:
        return Held([*keys, "offer.discount"], setting(("offer", "discount"), 0.0)(freed))
    return Held(keys, freed)


def gain_again(problem: CallableProblem, result: CallableResult, at_least: bool) -> float:
    """Returns the gain of a changed problem from few prices, as a full search is slow."""
    if problem.low.menu:
        return solve(problem).gain
    flight, fixed = Flight(problem), problem.policy
    base, believing = flight.base(), beliefs_about(flight)

    def gain(price: float) -> float:
        limit = believing.best_limit(price) if fixed.booking_limit is None else fixed.booking_limit
        return believing.revenue(limit, price) - float(base.revenue[base.best_limit])

    if result.recall_price is not None and (at_least or fixed.recall_price is not None):
        return gain(result.recall_price)
    return max(rough_maximum(gain, flight.low_fare, flight.high_fare, result.recall_price), 0.0)
