"""The result as a recommendation, and what else could explain its gain."""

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
)
from callrm.models.callable.beliefs import beliefs_about
from callrm.models.callable.flight import Flight
from callrm.models.callable.problem import CallableProblem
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
        lambda p: problem.but(policy={"booking_limit": result.booking_limit, "recall_price": p}),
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
        f"{_selling(problem, result.booking_limit, result.low_fare)}; "
        f"without callables the limit would be {base_limit:,}.",
        gain_sentence(revenue, base, "without callables"),
        f"About {result.participation:.0%} of low-{words.fare} buyers take the offer, and "
        f"{result.expected_calls:,.1f} {words.ticket}s are called on an average {words.flight}.",
    ]
    hints = []
    if problem.high.walk_up_share:
        sentences.append(
            f"At the deadline, set the number of calls by the high-{words.fare} demand so far."
        )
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
    """Returns the assumptions that may explain the gain: a price cut, or false beliefs."""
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
    return found


def held(problem: CallableProblem) -> Held:
    """Returns the keys that fix a decision, including any discount, and the freed problem."""
    keys, freed = held_policy(problem)
    if problem.offer and problem.offer.discount:
        return Held([*keys, "offer.discount"], setting(("offer", "discount"), 0.0)(freed))
    return Held(keys, freed)


def gain_again(problem: CallableProblem, result: CallableResult, at_least: bool) -> float:
    """Returns the gain of a changed problem from few prices, as a full search is slow."""
    flight, fixed = Flight(problem), problem.policy
    base, believing = flight.base(), beliefs_about(flight)

    def gain(price: float) -> float:
        limit = believing.best_limit(price) if fixed.booking_limit is None else fixed.booking_limit
        return believing.revenue(limit, price) - float(base.revenue[base.best_limit])

    if result.recall_price is not None and (at_least or fixed.recall_price is not None):
        return gain(result.recall_price)
    return max(rough_maximum(gain, flight.low_fare, flight.high_fare, result.recall_price), 0.0)
