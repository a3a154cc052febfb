"""Li, Xie, Lu and Tang, "Duopoly game of callable products in airline revenue management"."""

from collections import Counter

from callrm.models.duopoly import DuopolyProblem, DuopolyResult
from callrm.models.duopoly.game import Game
from callrm.models.duopoly.offers import switched
from callrm.models.duopoly.problem import ALL_OFFERS
from callrm.models.protocol import Row
from callrm.papers import layouts
from callrm.papers.checks import Optimizer, Reproduction, check_claim
from callrm.papers.duopoly_claims import CLAIMS, SAME_LIMIT
from callrm.probability.search import improves

_BOTH = (True, True)
_NUDGE = 2.0
"""How far prices rise to test Propositions 5 and 6."""
_MARKET = ("capacity_2", "load_1", "load_2", "low_share", "sd_over_mean")


def _nudged_limits(problem: DuopolyProblem, names: str, price: str) -> tuple[float, float]:
    """The limits when both offer callables, after a rise in one price of the named airlines."""
    airlines = dict(problem.airlines)
    for name in names:
        airline = airlines[name]
        if price == "recall":
            airlines[name] = airline.but(recall_price=airline.recall_price + _NUDGE)
        else:
            airlines[name] = airline.but(low=airline.low.but(fare=airline.low.fare + _NUDGE))
    return Game(problem.but(airlines=airlines), _BOTH).equilibrium().limits


def propositions(problem: DuopolyProblem, result: DuopolyResult) -> Row:
    """Returns whether each proposition holds in one scenario; empty where it does not apply."""
    limits = result.plays[_BOTH].limits

    def moves(names: str, price: str, direction: int) -> bool:
        """Whether the named airlines' limits move this way, and any other's the opposite way."""
        pairs = zip(problem.names(), limits, _nudged_limits(problem, names, price), strict=True)
        return all(
            (after - before) * (direction if name in names else -direction) > -SAME_LIMIT
            for name, before, after in pairs
        )

    unspilled = problem.but(low_fare_spill=False)
    earns = {offers: Game(unspilled, offers).equilibrium().revenues for offers in ALL_OFFERS}
    is_symmetric = problem.airlines["1"] == problem.airlines["2"]
    allied = zip(limits, result.alliance_limit.values(), strict=True)
    row: Row = {
        "proposition_3_dominant": not any(
            improves(earns[switched(offers, airline)][airline], earns[offers][airline])
            for offers in ALL_OFFERS
            for airline in (0, 1)
            if offers[airline]
        ),
        "proposition_3_pareto": not any(map(improves, earns[False, False], earns[_BOTH])),
        "proposition_4": None,
        "proposition_5": all(moves(n, "recall", -1) and moves(n, "low", 1) for n in "12"),
        "proposition_6": None,
    }
    if is_symmetric:
        row["proposition_4"] = all(rivals > allies - SAME_LIMIT for rivals, allies in allied)
        row["proposition_6"] = moves("12", "recall", -1) and moves("12", "low", 1)
    return row


def _described(run: Row) -> Row:
    """Returns a run with the paper's parameters in place of the sweep's labels."""
    market, prices = (map(float, str(run.pop(axis)).split()) for axis in ("market", "prices"))
    parameters = dict(zip((*_MARKET, "high_fare", "alpha"), (*market, *prices), strict=True))
    return {"capacity_1": 200.0, **parameters, **run}


def study(optimize: Optimizer) -> Reproduction:
    """Reproduces the numerical study of section 5, and checks each of its claims."""
    name = "duopoly-study"
    rows = [_described(run) for run in optimize(name, propositions)]
    checks, shown = [], []
    for claim in CLAIMS:
        holds = [claim.holds(row) for row in rows if claim.covers(row)]
        checks.append(check_claim(name, claim.name, holds, claim.text))
        summary: Row = {"claim": claim.name, "holds_in": sum(holds), "of": len(holds)}
        shown.append(summary | {"says": claim.text})
    counts = Counter(row["equilibria"] for row in rows).most_common()
    tally = "; ".join(f"{offers} in {n:,}" for offers, n in counts)
    notes = [
        f"Which airlines offer callables in equilibrium (| separates two equilibria): {tally}.",
        "The claims of section 5 are tendencies, not rules, and Proposition 3(3) is false.",
    ]
    return Reproduction(rows, checks, layouts.CLAIMS._replace(rows=shown), notes, shown=shown)
