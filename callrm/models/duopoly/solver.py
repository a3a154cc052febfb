"""Whether each of two airlines offers callables, and with what booking limit.

Demands are four correlated normals, with negatives counted as 0. Customers whom one airline
turns away ask the other, and an airline calls all that it can before it turns any away. Each
airline maximizes its true expected revenue. The source is Li, Xie, Lu and Tang, "Duopoly game of
callable products in airline revenue management", EJOR, 2016.
"""

from contextlib import suppress
from dataclasses import dataclass, field

from callrm.errors import SolveError
from callrm.models.duopoly.game import Game, Play, alliance
from callrm.models.duopoly.offers import mixed_equilibrium, pure_equilibria
from callrm.models.duopoly.problem import ALL_OFFERS, DuopolyProblem, Offers
from callrm.models.protocol import Result
from callrm.probability.search import improves

DILEMMA = "prisoner's dilemma"


@dataclass(frozen=True)
class DuopolyResult(Result):
    offers: str
    """Who offers callables: `none`, an airline's name, `both`, or `mixed` for at random."""
    equilibria: str | None
    """The pure equilibria of the offer game, joined by `|`."""
    outcome: str
    """Who gains and who loses against no offers, in words."""
    limit: dict[str, float | None]
    revenue: dict[str, float]
    base_limit: dict[str, float]
    base_revenue: dict[str, float]
    gain: dict[str, float]
    alliance_limit: dict[str, float]
    alliance_revenue: float
    plays: dict[Offers, Play] = field(repr=False)
    """The limits and revenues under each pair of offers."""
    chances: dict[Offers, float] = field(repr=False)
    """How often each pair of offers is played."""


def solve(problem: DuopolyProblem) -> DuopolyResult:
    """The equilibrium that agrees with `problem.policy`, beside no offers and an alliance."""
    names, words, fixed = problem.names(), problem.offer_names(), problem.fixed_limits()
    plays = {offers: Game(problem, offers).equilibrium(fixed) for offers in ALL_OFFERS}
    base = plays[False, False]
    if fixed != (None, None):
        # The base is free of the policy, unless only the policy lets its limits settle.
        with suppress(SolveError):
            base = Game(problem, (False, False)).equilibrium()
    equilibria = pure_equilibria(plays)
    shown = problem.fixed_offers() or next(iter(equilibria), None)
    chances = {shown: 1.0} if shown else mixed_equilibrium(plays)
    revenues = [
        sum(p * plays[o].revenues[airline] for o, p in chances.items()) for airline in (0, 1)
    ]
    changes = [
        "gains" if improves(now, before) else "loses" if improves(before, now) else "is unchanged"
        for now, before in zip(revenues, base.revenues, strict=True)
    ]
    is_trap = equilibria == [(True, True)] == [shown] and changes == ["loses", "loses"]
    together = alliance(problem)
    return DuopolyResult(
        offers=words[shown] if shown else "mixed",
        equilibria="|".join(words[offers] for offers in equilibria) or None,
        outcome=DILEMMA if is_trap else f"{names[0]} {changes[0]}, {names[1]} {changes[1]}",
        limit={name: plays[shown].limits[i] if shown else None for i, name in enumerate(names)},
        revenue=dict(zip(names, revenues, strict=True)),
        base_limit=dict(zip(names, base.limits, strict=True)),
        base_revenue=dict(zip(names, base.revenues, strict=True)),
        gain={name: revenues[i] - base.revenues[i] for i, name in enumerate(names)},
        alliance_limit=dict(zip(names, together.limits, strict=True)),
        alliance_revenue=sum(together.revenues),
        plays=plays,
        chances=chances,
    )
