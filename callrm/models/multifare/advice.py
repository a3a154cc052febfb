"""The result as a recommendation."""

from callrm.models.advice import (
    Advice,
    advising,
    detail_hint,
    gain_sentence,
    held_sentences,
    least_acceptable,
    offer_sentence,
    refusal,
    round_price,
)
from callrm.models.exhibits import money
from callrm.models.multifare.problem import MultifareProblem
from callrm.models.multifare.solver import MultifareResult, solve
from callrm.probability.search import improves

_HINT = detail_hint("those levels", "protection_by_callables_held")


def _control(problem: MultifareProblem, protection: dict[str, int], remark: str = "") -> str:
    """Returns the sentences that give the first class's limit and the protection levels."""
    words = problem.words
    (first, kept), *later = protection.items()
    control = (
        f"Sell up to {problem.capacity - kept:,} of the "
        f"{problem.capacity:,} {words.seat}s in {first}."
    )
    levels = ", ".join(f"{name} at {level:,}" for name, level in later if level)
    if not levels:
        return control
    return (
        f"{control} Close each later class when the {words.seat}s left{remark} fall to its "
        f"protection level: {levels}."
    )


def _held(protection: dict[str, int]) -> dict[str, float]:
    return {f"protection_{name}": level for name, level in protection.items()}


def _earn(plan: MultifareProblem) -> float:
    return solve(plan).expected_revenue


def advice(problem: MultifareProblem, result: MultifareResult) -> Advice:
    gains = improves(result.expected_revenue, result.base_revenue)
    if result.recall_price is not None and result.participation and gains:
        given = _with_callables(problem, result, result.recall_price)
    else:
        given = _without_callables(problem, result, gains)
    if result.heuristic_loss is not None:
        loss = result.expected_revenue + result.heuristic_loss - given.stated["expected_revenue"]
        if loss > -1e-9:
            given.sentences.append(f"The exact method would earn {money(loss)} more.")
    return given


def _without_callables(problem: MultifareProblem, result: MultifareResult, gains: bool) -> Advice:
    """Returns the advice without callables. Fixed levels can gain over a heuristic's."""
    first, *later = problem.in_order
    protection = result.protection if gains else result.base_protection
    if first.can_be_called:
        first = first.model_copy(update=first.never_called(first.fare))
    plan = problem.but(classes=(first, *later), policy=_held(protection), method="exact")
    revenue, base = _earn(plan), result.base_revenue
    sentences = (
        [refusal(problem.words, result.recall_price, result.gain, base)]
        if first.can_be_called
        else []
    )
    sentences.append(_control(problem, protection))
    if gains:
        sentences.append(gain_sentence(revenue, base, "with the levels that the heuristic picks"))
    else:
        sentences.append(f"Expected revenue is {money(revenue)}.")
        sentences += held_sentences(result.expected_revenue, base)
    return advising(sentences, plan, revenue)


def _with_callables(problem: MultifareProblem, result: MultifareResult, price: float) -> Advice:
    """Returns the advice with callables, at fixed protection levels if those gain too."""
    first, base = problem.in_order[0].name, result.base_revenue

    def quote(policy: dict[str, float], method: str) -> tuple[float, MultifareProblem, float]:
        def plan_at(price: float) -> MultifareProblem:
            return problem.but(policy=policy | {"recall_price": price}, method=method)

        return round_price(price, plan_at, _earn, least_acceptable(_earn(plan_at(price)), base))

    quoted, plan, revenue = quote(_held(result.protection), "exact")
    control = _control(problem, result.protection, ", counting callable ones,")
    more, hints = [], []
    if not improves(revenue, base):
        limit = {f"protection_{first}": result.protection[first]}
        quoted, plan, revenue = quote(problem.policy | limit, problem.method)
        control = _control(problem, {first: result.protection[first]})
        control += " After that, the protection levels depend on the number of callables held."
        hints.append(_HINT)
    elif result.expected_revenue - revenue >= 0.005:
        more.append(
            "Protection levels that vary with the number of callables held would earn "
            f"{money(result.expected_revenue)}."
        )
        hints.append(_HINT)
    sentences = [offer_sentence(problem.words, quoted, f" in class {first}"), control]
    sentences += [gain_sentence(revenue, base, "without callables"), *more]
    return advising(sentences, plan, revenue, hints)
