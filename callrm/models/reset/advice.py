"""The result as a recommendation, and what else could explain its gain."""

from callrm.models.advice import Advice, Source, advising, gain_sentence
from callrm.models.cautions import Caution, raised_means
from callrm.models.exhibits import money, price_text
from callrm.models.reset.market import ResetMarket
from callrm.models.reset.problem import ResetProblem
from callrm.models.reset.solver import ResetResult
from callrm.probability.search import improves


def advice(problem: ResetProblem, result: ResetResult) -> Advice:
    words = problem.words
    limit, reset, base = result.booking_limit, problem.reset, result.base_revenue
    if not improves(result.expected_revenue, base):
        sentences = [
            f"Do not reset: keep one low-{words.fare} limit of {result.base_booking_limit:,}, "
            f"for an expected revenue of {money(base)}.",
            f"With the scenario's reset and an initial limit of {limit:,}, expected revenue would "
            f"be {money(result.expected_revenue)}.",
        ]
        plan = problem.but(
            reset=reset.but(trigger=1, down=1, up=1),
            periods="correlated",
            policy={"booking_limit": result.base_booking_limit},
        )
        return advising(sentences, plan, base)
    price = price_text(problem.recall_price or 0)
    recall = {
        "free": f" and refund their {words.fare}s",
        "compensated": f" and pay {price_text(problem.compensation or 0)} for each",
        "callable": f": callable ones first, at {price} each, and then others for a refund",
    }
    recalls = f"If low-{words.fare} bookings exceed the lowered limit, recall the excess bookings"
    is_lowered = result.down != 1
    lowering = f"lower the limit to {result.down * limit:,.6g}" if is_lowered else "keep the limit"
    raising = "keep it" if result.up == 1 else f"raise it to {result.up * limit:,.6g}"
    sentences = [
        f"Start with a low-{words.fare} limit of {limit:,} of the {problem.capacity:,} "
        f"{words.seat}s, and revise it at time {reset.time:g}.",
        f"If more than {ResetMarket(problem, result.rule).threshold(limit):,.6g} high-{words.fare} "
        f"requests have arrived by then, which happens on {result.down_probability:.0%} of "
        f"{words.flight}s, {lowering}. Otherwise {raising}.",
        *([f"{recalls}{recall[problem.recall]}."] if is_lowered else []),
        gain_sentence(result.expected_revenue, base, "without a reset"),
    ]
    plan = problem.but(reset=reset.but(**result.rule._asdict()), policy={"booking_limit": limit})
    return advising(sentences, plan, result.expected_revenue)


def sources(problem: ResetProblem, result: ResetResult) -> list[Source]:
    source = Source(
        "assuming independent periods",
        "with correlated periods, as in the baseline",
        lambda other: other.but(periods="correlated"),
        "it still pays when demand in the two periods is correlated",
    )
    return [source] if problem.periods == "independent" else []


def cautions(problem: ResetProblem, result: ResetResult) -> list[Caution]:
    market = ResetMarket(problem, result.rule)
    totals = {"high": market.high, "low": market.low}
    return raised_means(
        {key: (each.plain_sum.mean, each.mean()) for key, each in totals.items() if each}
    )
