"""The result as a recommendation, and what else could explain its gain."""

from callrm.models.advice import (
    Advice,
    Belief,
    Source,
    advising,
    detail_hint,
    gain_sentence,
    held_sentences,
    least_acceptable,
    round_price,
    with_share,
)
from callrm.models.exhibits import money, price_text
from callrm.models.flexible.fare_cut import low_fares
from callrm.models.flexible.problem import FLEXIBLE, FlexibleProblem
from callrm.models.flexible.seating import most_seated
from callrm.models.flexible.solver import FlexiblePlanner, FlexibleResult
from callrm.models.forecasts import setting
from callrm.probability.search import improves, rough_maximum

_FAR = 0.1


def by_flight(limits: dict[str, int]) -> str:
    """Returns the flights' limits in words, as in "30 on A and 25 on B"."""
    return " and ".join(f"{n:,} on {name}" for name, n in limits.items() if name != FLEXIBLE)


def _held(limits: dict[str, int]) -> dict[str, int]:
    return {f"limit_{name}": limit for name, limit in limits.items()}


def _earn(plan: FlexibleProblem) -> float:
    limited = () if plan.early_control == "dynamic" else plan.names()
    limits = tuple(plan.policy.get(f"limit_{name}", 0) for name in limited)
    fare = plan.flexible.fare if plan.flexible else None
    return FlexiblePlanner(plan).revenue(None if fare == "auto" else fare, limits)


def _plain(problem: FlexibleProblem) -> tuple[FlexibleProblem, dict[str, int]]:
    """Returns the problem without a flexible ticket at Littlewood's limits, and those."""
    limits = dict(zip(problem.flights, FlexiblePlanner(problem).base_limits(), strict=False))
    return problem.but(flexible=None, policy=_held(limits)), limits


def advice(problem: FlexibleProblem, result: FlexibleResult) -> Advice:
    words = problem.words
    if (base := result.base_revenue) is None:
        return _second_period(problem, result)
    if result.flexible_fare is None or not improves(result.expected_revenue, base):
        return _without_flexibles(problem, result, base)
    policy = _held(result.limit)
    fare, plan, revenue = round_price(
        result.flexible_fare,
        lambda fare: setting((FLEXIBLE, "fare"), fare)(problem.but(policy=policy)),
        _earn,
        least_acceptable(result.expected_revenue, base),
    )
    sentences = [
        *_first_period(problem, result, fare),
        gain_sentence(revenue, base, f"without flexible {words.ticket}s"),
        "This assumes that every flexible buyer is a new customer. If some would have paid a low "
        f"{words.fare}, the gain is smaller."
        if result.induced_demand is None
        else f"On average, {result.induced_demand:,.1f} requests for a "
        f"flexible {words.ticket} come from "
        f"new customers, and {result.cannibalized_demand:,.1f} from customers who would have "
        f"asked for a low {words.fare}.",
        f"When low-{words.fare} and flexible sales close, set the high-{words.fare} limits from "
        "what has been sold.",
        *_notice(problem),
    ]
    hints = ["To get those limits, enter those sales under the key booked and run again."]
    if problem.early_control == "dynamic":
        hints.append(detail_hint("what to keep open until then", "first_period_rule"))
    return advising(sentences, plan, revenue, hints)


def _first_period(problem: FlexibleProblem, result: FlexibleResult, fare: float) -> list[str]:
    """Returns the two sentences that say what to sell in the first period."""
    words = problem.words
    tickets = f"flexible {words.ticket}s at {price_text(fare)}"
    usual = f"without flexible {words.ticket}s the limits would be {by_flight(result.base_limit)}"
    if problem.early_control == "dynamic":
        at_once = f", and give each its {words.flight} at booking" * problem.assigns_at_booking
        return [
            f"Sell {tickets}{at_once}.",
            f"Decide on each low-{words.fare} and flexible request by the bookings so far and the "
            f"time left; {usual}.",
        ]
    selling = f"Sell up to {result.limit[FLEXIBLE]:,} {tickets}"
    limiting = f"Limit low-{words.fare} sales to {by_flight(result.limit)}"
    if problem.early_control == "nested":
        together = sum(result.limit[name] for name in problem.flights)
        selling += f", but stop when either low {words.fare} closes"
        limiting += f", and to {together:,} together with the flexible {words.ticket}s"
    return [f"{selling}.", f"{limiting}; {usual}."]


def _notice(problem: FlexibleProblem) -> list[str]:
    """Returns a sentence on when to assign flexible tickets, if they are given notice."""
    words = problem.words
    sentence = (
        f"Give each flexible {words.ticket} its {words.flight} when {problem.notice:.0%} of the "
        f"high-{words.fare} demand is still to come."
    )
    return [sentence] if problem.notice else []


def _second_period(problem: FlexibleProblem, result: FlexibleResult) -> Advice:
    """Returns the advice on high-fare limits, for a scenario with bookings on hand."""
    words = problem.words
    is_dynamic = problem.control == "dynamic"
    provisos = {
        "static": "",
        "overbooking": ", after the cost of denied boardings",
        "dynamic": ", if you update the limits at every request",
    }
    sentences = [
        f"{'For now, limit' if is_dynamic else 'Limit'} further high-{words.fare} bookings to "
        f"{by_flight(result.high_limit)}.",
        f"The expected revenue from high-{words.fare} bookings is "
        f"{money(result.expected_revenue)}{provisos[problem.control]}.",
        *_notice(problem),
    ]
    held = {f"high_limit_{name}": limit for name, limit in result.high_limit.items()}
    plan = problem if is_dynamic else problem.but(policy=held)
    return advising(sentences, plan, result.expected_revenue)


def _without_flexibles(problem: FlexibleProblem, result: FlexibleResult, base: float) -> Advice:
    words = problem.words
    plan, limits = _plain(problem)
    loss, fare = with_share(base - result.expected_revenue, base), result.flexible_fare
    verdict = f"Do not offer a flexible {words.ticket}: it gains nothing here."
    if not problem.flexible:
        verdict = f"No flexible {words.ticket} is sold in this scenario."
    elif fare is not None and improves(base, result.expected_revenue):
        verdict = f"Do not offer a flexible {words.ticket} at {money(fare)}: that loses {loss}."
    sentences = [
        verdict,
        f"Limit low-{words.fare} sales to {by_flight(limits)}, for an expected revenue of "
        f"{money(base)}.",
    ]
    if fare is None:
        sentences += held_sentences(result.expected_revenue, base)
    return advising(sentences, plan, base)


def fare_cut(problem: FlexibleProblem, result: FlexibleResult) -> Advice:
    """Returns the advice to cut the low fares instead of selling a flexible ticket."""
    words = problem.words
    assert result.base_revenue is not None and result.fare_cut_gain is not None
    least = least_acceptable(result.base_revenue + result.fare_cut_gain, result.base_revenue)
    today = dict(zip(problem.flights, low_fares(problem), strict=True))
    cuts = {name: fare for name, fare in result.cut_fare.items() if fare and fare < today[name]}
    for digits in (2, 4, 6, 8):
        fares = {name: round(fare, digits) or fare for name, fare in cuts.items()}
        plan, limits = _plain(problem.with_low_fares(today | fares))
        if (revenue := _earn(plan)) >= least:
            break
    changes = " and ".join(f"on {name} to {price_text(fare)}" for name, fare in fares.items())
    sentences = [
        f"cut the low {words.fare} {changes}",
        f"Then limit low-{words.fare} sales to {by_flight(limits)}, "
        f"for an expected revenue of {money(revenue)}.",
        f"At today's {words.fare}s, the best limits are {by_flight(result.base_limit)} "
        f"and earn {money(result.base_revenue)}.",
    ]
    return advising(sentences, plan, revenue)


def beliefs(problem: FlexibleProblem, result: FlexibleResult) -> list[Belief]:
    """Returns the believed chance of the first flight, beside what the policy can deliver."""
    if not (problem.choice and result.flexible_fare and (seated := most_seated(problem, result))):
        return []
    believed, least, most = problem.choice.assignment_probability, 1 - seated[1], seated[0]
    least = min(least, most)  # Under overbooking, some get neither flight.
    is_far_off = not least - _FAR <= believed <= most + _FAR
    return [
        Belief(
            f"getting {problem.words.flight} {problem.names()[0]}",
            believed,
            least,
            most,
            is_far_off,
        )
    ]


def sources(problem: FlexibleProblem, result: FlexibleResult) -> list[Source]:
    """Returns the assumptions that may explain the gain: a price cut, or false beliefs."""
    words = problem.words
    found = []
    if result.fare_cut_gain:
        cut = result.cut_fare
        without = f"with the best low {words.fare}s"
        found.append(Source("a hidden price cut", without, lambda other: other.with_low_fares(cut)))
    for belief in beliefs(problem, result):
        true = min(max(belief.believed, belief.least), belief.most)
        found.append(
            Source(
                "customers' beliefs",
                f"if they expect {problem.names()[0]} {true:.1%} of the time",
                setting(("choice", "assignment_probability"), true),
                f"buyers keep expecting {words.flight} {problem.names()[0]} {belief.believed:.0%} "
                f"of the time, when they actually get it {true:.0%} of the time",
            )
        )
    return found


def gain_again(problem: FlexibleProblem, result: FlexibleResult, at_least: bool) -> float:
    """Returns a changed problem's gain quickly, at the chosen policy if `at_least`."""
    planner = FlexiblePlanner(problem)
    base = planner.revenue(None, planner.base_limits())
    is_free = problem.flexible and problem.flexible.fare == "auto"
    if at_least:
        return planner.revenue(result.flexible_fare, tuple(result.limit.values())) - base
    if not is_free or not (grid := planner.fare_grid()):
        return planner.best(result.flexible_fare)[0] - base
    # Fares under a third of the highest that sells only give seats away.
    highest, hint = grid[0][-1], result.flexible_fare
    lowest = min(highest / 3, (hint or highest) / 2)
    return max(rough_maximum(lambda fare: planner.best(fare)[0], lowest, highest, hint) - base, 0.0)
