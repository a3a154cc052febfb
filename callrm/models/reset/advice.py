"""The result as a recommendation, and what else could explain its gain."""

from callrm.models.advice import Advice, Source, advising, gain_sentence
from callrm.models.cautions import raised_means
from callrm.models.exhibits import money, price_text
from callrm.models.reset.market import Market
from callrm.models.reset.problem import ResetProblem
from callrm.models.reset.solver import ResetResult
from callrm.probability.search import improves


def advice(problem: ResetProblem, result: ResetResult) -> Advice:
    limit, reset, base = result.booking_limit, problem.reset, result.base_revenue
    if not improves(result.expected_revenue, base):
        sentences = [
            f"Do not reset: keep one low-fare limit of {result.base_booking_limit:,}, "
            f"for an expected revenue of {money(base)}.",
            f"This reset, from a limit of {limit:,}, would earn {money(result.expected_revenue)}.",
        ]
        plan = problem.but(
            reset=reset.but(down=1, up=1),
            periods="correlated",
            policy={"booking_limit": result.base_booking_limit},
        )
        return advising(sentences, plan, base)
    price = price_text(problem.recall_price or 0)
    recall = {
        "free": "recalling bookings beyond that for a refund",
        "compensated": f"paying {price_text(problem.compensation or 0)} for each booking recalled",
        "callable": f"recalling callable bookings first, at {price}",
    }
    sentences = [
        f"Start with a low-fare limit of {limit:,} of the {problem.capacity:,} seats, "
        f"and revise it at time {reset.time:g}.",
        f"If more than {Market(problem).threshold(limit):,.6g} high fares have been asked for by "
        f"then, as on {result.down_probability:.0%} of flights, lower the limit to "
        f"{reset.down * limit:,.6g}, {recall[problem.recall]}. "
        f"Otherwise raise it to {reset.up * limit:,.6g}.",
        gain_sentence(result.expected_revenue, base, "without a reset"),
    ]
    plan = problem.but(policy={"booking_limit": limit})
    return advising(sentences, plan, result.expected_revenue)


def sources(problem: ResetProblem, result: ResetResult) -> list[Source]:
    source = Source(
        "independent periods",
        "with the base's correlated ones",
        lambda other: other.but(periods="correlated"),
        "it still pays under periods: correlated",
    )
    return [source] * (problem.periods == "independent")


def cautions(problem: ResetProblem, result: ResetResult) -> list[str]:
    market = Market(problem)
    totals = {"high": market.high, "low": market.low}
    return raised_means(
        {key: (each.plain_sum.mean, each.mean()) for key, each in totals.items() if each}
    )
