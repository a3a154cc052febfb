"""How far a simulated result can be trusted, as warnings and as sentences of the advice."""

from callrm.models.cautions import Caution
from callrm.models.exhibits import money
from callrm.models.network.explain.sources import FIXED_FORECAST, sources
from callrm.models.network.inputs.problem import NetworkProblem
from callrm.models.network.solver import NetworkResult
from callrm.probability.search import improves

_TOLERATED_GAP_PCT = 1.0
_NOTABLE_SHARES = 0.1, 0.5
"""The range of a gain's share that gets a remark here. The advice itself names a larger."""
_METHODS = {
    "lp": "the linear program's bid prices",
    "first_come": "first come, first served",
    "decomposition": "the decomposition's bid prices",
}


def has_clear_gain(result: NetworkResult) -> bool:
    base, gain = result.base_revenue, result.gain
    if base is None or gain is None:
        return False
    return improves(base + gain - 2 * (result.gain_error or 0.0), base)


def advised_revenue(result: NetworkResult) -> float:
    if result.base_revenue is None or has_clear_gain(result):
        return result.expected_revenue
    return result.base_revenue


def cautions(problem: NetworkProblem, result: NetworkResult) -> list[Caution]:
    """Returns warnings of a better rival, a wide gap, a loose bound or an imprecise revenue."""
    words = problem.words
    workings, network, found = result.workings, result.workings.policy.network, list[Caution]()
    sides = {
        each.network.key: side
        for each, side in ((workings.base, "base"), (workings.policy, "policy"))
        if each
    }
    for beaten, (rival, lead, error) in workings.method.defeats.items():
        if beaten not in sides:
            continue
        side = sides[beaten]
        fact = (
            f"{_METHODS[rival.method]} earned {money(lead)} (standard error {money(error)}) more "
            f"than {_METHODS[workings.method.name]}"
        )
        if side == "base":
            fact += f" without the new {words.ticket}s"
        if workings.method.name == "lp":
            advice = f"Do not use the linear program as the method here, as {fact}."
            text = f"{fact}; remove method: lp to use the default method"
            found.append(Caution(text, f"rival of the {side}", advice))
        else:
            text = f"{fact}, so the results are for that simpler policy"
            found.append(Caution(text, f"rival of the {side}"))
    revenue = advised_revenue(result)
    if result.gap_of(revenue - 2 * result.revenue_error) > _TOLERATED_GAP_PCT and workings.bounds:
        text = (
            f"the policy is a heuristic and earns {result.gap_of(revenue):.1f}% less than the "
            "upper bound, so it may be more than 1% from the optimum"
        )
        found.append(Caution(text, "gap"))
    whole = workings.method.network.at(result.premium)
    if workings.method.program(whole, for_bounds=True).is_relaxed:
        found.append(
            Caution(
                "some markets share too many products for the choice-based linear program, so "
                "lp_bound is looser than usual: it assumes that the seller can tell their "
                "customers apart"
            )
        )
    if result.revenue_error > 1.1 * network.settings.precision * abs(result.expected_revenue):
        text = (
            f"the simulation stopped at its limit of {workings.estimates.samples:,} "
            f"{words.departure}s, so the revenue is less precise than usual; revenue_error gives "
            "its standard error"
        )
        found.append(Caution(text, "imprecise"))
    return found


def about_the_optimum(problem: NetworkProblem, result: NetworkResult) -> list[str]:
    """Returns sentences on how near the policy is to the best, and what that means for the gain."""
    words = problem.words
    workings = result.workings
    if not workings.bounds:
        if problem.method != "auto":
            return []
        if workings.search.is_exact:
            return ["The network is small enough to be solved exactly, so this is the optimum."]
        return ["The premiums were chosen by simulation. At these premiums the policy is optimal."]
    revenue, base = advised_revenue(result), result.base_revenue
    terms = ""
    if workings.base is not workings.policy and base is not None and not has_clear_gain(result):
        terms = f", with or without the new {words.ticket}s,"
    elif any(premium is not None for premium in result.premium.values()):
        terms = " at these premiums"
    elif result.premium:
        terms = " without offers"
    sentences = [
        f"No policy{terms} can expect more than {money(result.upper_bound)}, so this one is "
        f"within {result.gap_of(revenue):.1f}% of the optimum."
    ]
    if base is None or workings.base is workings.policy:
        return sentences
    if result.upper_bound - revenue > abs(result.expected_revenue - base):
        least = max(result.expected_revenue - workings.base_bounds.upper, 0.0)
        sentences.append(
            "That gap is larger than the gain, and the gain's error covers only simulation noise. "
            f"With optimal policies both with and without the new {words.ticket}s, the gain could "
            f"be anything from {money(least)} to {money(result.upper_bound - base)}."
        )
    return sentences


def about_revision(problem: NetworkProblem, result: NetworkResult) -> list[str]:
    """Returns a sentence if a notable part of the gain comes from a fixed forecast."""
    if FIXED_FORECAST not in sources(problem, result):
        return []
    assert result.gain is not None and result.base_revenue is not None
    for_policy, for_base = result.workings.revision_gains
    if not _NOTABLE_SHARES[0] < (for_base - for_policy) / result.gain <= _NOTABLE_SHARES[1]:
        return []
    return [
        f"Part of the gain comes from {FIXED_FORECAST.name}: {FIXED_FORECAST.without}, revenue "
        f"without the new {problem.words.ticket}s is about "
        f"{money(result.base_revenue + for_base)}, and the gain is about "
        f"{money(result.gain + for_policy - for_base)}."
    ]
