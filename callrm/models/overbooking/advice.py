"""The result as a recommendation, and what else could explain its gain."""

from callrm.models.advice import (
    Advice,
    Source,
    advising,
    detail_hint,
    gain_sentence,
    held_sentences,
    least_acceptable,
    offer_sentence,
    refusal,
    round_price,
)
from callrm.models.cautions import Caution
from callrm.models.exhibits import money
from callrm.models.overbooking.problem import OverbookingProblem
from callrm.models.overbooking.shows import sort_holders
from callrm.models.overbooking.solver import OverbookingResult, solve
from callrm.probability.search import improves


def advice(problem: OverbookingProblem, result: OverbookingResult) -> Advice:
    words = problem.words

    def booking(limit: int) -> str:
        return f"Accept up to {limit:,} bookings for the {problem.capacity:,} {words.seat}s"

    base, base_limit = result.base_revenue, result.base_booking_limit
    if result.recall_price is None or not improves(result.expected_revenue, base):
        sentences = [
            f"{booking(base_limit)}, for an expected revenue of {money(base)}.",
            *held_sentences(result.expected_revenue, base),
        ]
        if problem.can_be_called:
            sentences.insert(0, refusal(words, result.recall_price, result.gain, base))
        plain = problem.never_called(problem.fare) if problem.can_be_called else {}
        return advising(sentences, problem.but(**plain, policy={"booking_limit": base_limit}), base)
    price, plan, revenue = round_price(
        result.recall_price,
        lambda p: problem.but(policy={"booking_limit": result.booking_limit, "recall_price": p}),
        lambda plan: solve(plan).expected_revenue,
        least_acceptable(result.expected_revenue, base),
    )
    is_early, is_called = problem.calls == "in_advance", result.expected_calls >= 0.005
    when = f", to be called {'in advance' if is_early else 'at the gate'}" if is_called else ""
    sentences = [
        offer_sentence(words, price, when),
        f"{booking(result.booking_limit)}; without callables the limit would be {base_limit:,}.",
        gain_sentence(revenue, base, "without callables"),
        f"An average {words.flight} has {result.expected_calls:,.2f} calls and "
        f"{result.expected_denied:,.2f} denied boardings; without callables it would have "
        f"{result.base_expected_denied:,.2f} denied boardings.",
    ]
    hints = []
    if is_early and is_called:
        sentences.append(
            f"How many {words.ticket}s to call depends on the number of standard bookings."
        )
        hints.append(detail_hint("that rule", "callables_kept_by_standard_bookings"))
    return advising(sentences, plan, revenue, hints)


def sources(problem: OverbookingProblem, result: OverbookingResult) -> list[Source]:
    """Returns the assumptions that may explain the gain: show rates, or cancelled flights."""
    words = problem.words
    found, holders = [], sort_holders(problem, result.participation)
    if holders.callable_rate != holders.standard_rate:
        found.append(
            Source(
                "the difference in show rates",
                "with equal show rates",
                lambda other: other.but(callable_show_rate=None),
                f"{holders.callable_rate:.0%} of their holders really show up, against "
                f"{holders.standard_rate:.0%} of other customers",
            )
        )
    if problem.cancellation_probability:
        found.append(
            Source(
                f"cheaper payouts on cancelled {words.flight}s",
                "",
                lambda other: other.but(cancellation_probability=0.0),
                f"their holders will take the recall price when a {words.flight} is cancelled",
            )
        )
    return found


def gain_again(problem: OverbookingProblem, result: OverbookingResult, at_least: bool) -> float:
    """Returns a changed problem's gain, at the chosen recall price if `at_least`."""
    held = problem.policy.but(recall_price=result.recall_price)
    return solve(problem.but(policy=held) if at_least else problem).gain


def cautions(problem: OverbookingProblem, result: OverbookingResult) -> list[Caution]:
    """Returns a warning if `callable_show_rate` had to be changed to keep the average."""
    given, share = problem.callable_show_rate, result.participation
    used = sort_holders(problem, share).callable_rate
    if given is None or not share or abs(used - given) < 5e-4:
        return []
    text = (
        f"callable_show_rate is changed from {given:g} to {used:.3g}: with {share:.0%} of bookings "
        f"callable, the other bookings could not keep the average show_rate at "
        f"{problem.usual_rate:g}"
    )
    lead = (
        f"Check the inputs: the show rate of callable holders was changed from {given:g} to "
        f"{used:.3g}, to keep the average show rate at {problem.usual_rate:g}."
    )
    return [Caution(text, "clipped show rate", lead if abs(used - given) > 0.2 else None)]
