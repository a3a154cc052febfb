"""The equilibrium in words."""

from callrm.models.advice import Advice, with_share
from callrm.models.duopoly.game import Game
from callrm.models.duopoly.problem import DuopolyProblem
from callrm.models.duopoly.solver import DILEMMA, DuopolyResult
from callrm.models.exhibits import money


def who(offers: str) -> str:
    """Returns the clause that says which airlines offer callables."""
    sentences = {
        "none": "neither airline offers callables",
        "both": "both airlines offer callables",
    }
    return sentences.get(offers, f"only {offers} offers callables")


def _outcome(problem: DuopolyProblem, result: DuopolyResult) -> list[str]:
    """Returns the sentences that say who offers callables in equilibrium."""
    equilibria = result.equilibria.split("|") if result.equilibria else []
    if result.offers == "mixed":
        shares = [sum(p for offers, p in result.chances.items() if offers[i]) for i in (0, 1)]
        mixing = " and ".join(
            f"{p:.0%} for {n}" for n, p in zip(problem.names(), shares, strict=True)
        )
        sentences = [
            "There is no pure equilibrium. In the mixed one, each airline offers callables at "
            f"random, with a probability of {mixing}."
        ]
    elif result.offers in equilibria:
        sentences = [f"In equilibrium, {who(result.offers)}."]
    else:
        sentences = [f"Suppose that {who(result.offers)}. That is not an equilibrium."]
    if others := [who(offers) for offers in equilibria if offers != result.offers]:
        also = "also " if result.offers in equilibria else ""
        sentences.append(f"It is {also}an equilibrium if {', or if '.join(others)}.")
    if result.outcome == DILEMMA:
        sentences.append(
            "This is a prisoner's dilemma: each airline does better by offering callables, "
            "yet both earn less than if neither did."
        )
    return sentences


def advice(problem: DuopolyProblem, result: DuopolyResult) -> Advice:
    words = problem.words
    sentences, revenues, plan = _outcome(problem, result), result.revenue, None
    limits = {
        name: min(round(limit, 2), problem.airlines[name].capacity)
        for name, limit in result.limit.items()
        if limit is not None
    }
    if limits:
        (offers,), (first, second) = result.chances, limits.values()
        earned = Game(problem, offers).play((first, second)).revenues
        revenues = dict(zip(limits, earned, strict=True))
        held = {f"limit_{name}": limit for name, limit in limits.items()}
        plan = problem.but(policy={"offers": result.offers, **held})
    for name, revenue in revenues.items():
        action = (
            f"limits low-{words.fare} sales to {limits[name]:,.2f} {words.seat}s and "
            if limits
            else ""
        )
        gain = revenue - result.base_revenue[name]
        amount = with_share(abs(gain), result.base_revenue[name])
        change = f"{amount} {'less' if gain < 0 else 'more'} than"
        sentences.append(
            f"Airline {name} {action}earns {money(revenue)}, "
            f"{change if result.gain[name] else 'the same as'} if neither offered callables."
        )
    extra = result.alliance_revenue - sum(revenues.values())
    difference = f"{money(abs(extra))} {'less' if extra < 0 else 'more'}"
    sentences.append(
        "If both offered callables and set their limits jointly, as an alliance, together they "
        f"would earn {difference}."
    )
    return Advice(sentences, plan, {f"revenue_{name}": each for name, each in revenues.items()})
