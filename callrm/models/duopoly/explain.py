"""The result as tables, words and charts, and what a wrong forecast would cost."""

import numpy as np

from callrm.models.duopoly.game import Game, Play
from callrm.models.duopoly.market import in_order
from callrm.models.duopoly.offers import pure_equilibria
from callrm.models.duopoly.problem import ALL_OFFERS, Airline, DuopolyProblem, Offers
from callrm.models.duopoly.solver import DILEMMA, DuopolyResult
from callrm.models.exhibits import MONEY, Chart, Listing, Mark, Series, Table, money
from callrm.schema.fares import FareClass


def details(problem: DuopolyProblem, result: DuopolyResult) -> dict[str, Table]:
    return {"payoffs": _payoffs(problem, result), "best_responses": _responses(problem, ALL_OFFERS)}


def _payoffs(problem: DuopolyProblem, result: DuopolyResult) -> Table:
    plays, names = result.plays.values(), list(enumerate(problem.names()))
    return {
        "offers": list(problem.offer_names().values()),
        **{f"limit_{name}": [play.limits[i] for play in plays] for i, name in names},
        **{f"revenue_{name}": [play.revenues[i] for play in plays] for i, name in names},
        "is_equilibrium": [offers in pure_equilibria(result.plays) for offers in ALL_OFFERS],
    }


def _responses(problem: DuopolyProblem, all_offers: tuple[Offers, ...]) -> Table:
    rows = []
    seats = [airline.capacity for airline in problem.airlines.values()]
    for offers in all_offers:
        game, word = Game(problem, offers), problem.offer_names()[offers]
        for own, name in enumerate(problem.names()):
            rivals = np.linspace(0.0, seats[1 - own], 41).tolist()
            rows += [(word, name, limit, game.response(own, limit)) for limit in rivals]
    columns = ("offers", "airline", "rival_limit", "best_limit")
    return dict(zip(columns, zip(*rows, strict=True), strict=True))


def _who(offers: str) -> str:
    sentences = {
        "none": "neither airline offers callables",
        "both": "both airlines offer callables",
    }
    return sentences.get(offers, f"only {offers} offers callables")


def advice(problem: DuopolyProblem, result: DuopolyResult) -> list[str]:
    equilibria = result.equilibria.split("|") if result.equilibria else []
    if result.offers == "mixed":
        shares = [sum(p for offers, p in result.chances.items() if offers[i]) for i in (0, 1)]
        mixing = " and ".join(
            f"{p:.0%} for {n}" for n, p in zip(problem.names(), shares, strict=True)
        )
        sentences = [
            f"No choice of offers is stable. Each offers at random, with chances of {mixing}."
        ]
    elif result.offers in equilibria:
        sentences = [f"In equilibrium, {_who(result.offers)}."]
    else:
        sentences = [f"Suppose that {_who(result.offers)}. That is not an equilibrium."]
    if others := [_who(offers) for offers in equilibria if offers != result.offers]:
        sentences.append(
            f"It is {'also ' * (result.offers in equilibria)}stable if {', or if '.join(others)}."
        )
    if result.outcome == DILEMMA:
        sentences.append(
            "This is a prisoner's dilemma: each airline does better by offering them, "
            "yet both earn less than if neither did."
        )
    for name, gain in result.gain.items():
        limit = result.limit[name]
        action = "" if limit is None else f"limits the low fare to {limit:,.1f} seats and "
        change = (
            f"{money(abs(gain))} {'less' if gain < 0 else 'more'} than" if gain else "the same as"
        )
        sentences.append(
            f"Airline {name} {action}earns {money(result.revenue[name])}, "
            f"{change} without callables."
        )
    extra = result.alliance_revenue - sum(result.revenue.values())
    difference = f"{money(abs(extra))} {'less' if extra < 0 else 'more'}"
    return [*sentences, f"An alliance in which both offer them would earn {difference} in all."]


def exhibits(problem: DuopolyProblem, result: DuopolyResult) -> list[Chart | Listing]:
    first, second = problem.names()
    offers = max(result.chances, key=result.chances.__getitem__)
    table, play = _responses(problem, (offers,)), result.plays[offers]
    rival, best = (np.reshape(table[name], (2, -1)) for name in ("rival_limit", "best_limit"))
    responses = Chart(
        f"Best responses when {_who(problem.offer_names()[offers])}",
        f"Booking limit of {first} (seats)",
        f"Booking limit of {second} (seats)",
        [
            Series(f"Best for {first}", best[0], rival[0]),
            Series(f"Best for {second}", rival[1], best[1]),
        ],
        [Mark(f"Chosen: {play.limits[0]:,.1f} and {play.limits[1]:,.1f}", *play.limits)],
        "Where the curves cross, neither airline wants to change its limit.",
    )
    stable = pure_equilibria(result.plays)

    def cell(offers: Offers) -> str:
        return " / ".join(map(money, result.plays[offers].revenues)) + " (stable)" * (
            offers in stable
        )

    payoffs = Listing(
        "Who earns what",
        {
            "": [f"{first} does not offer", f"{first} offers"],
            f"{second} does not offer": [cell((False, False)), cell((True, False))],
            f"{second} offers": [cell((False, True)), cell((True, True))],
        },
        f"Expected revenue of {first} / {second}, in {MONEY}, each at its equilibrium limit.",
    )
    return [payoffs, responses, _revenue_chart(problem, offers, play)]


def _revenue_chart(problem: DuopolyProblem, offers: Offers, play: Play) -> Chart:
    game, series, marks = Game(problem, offers), [], []
    for own, (name, airline) in enumerate(problem.airlines.items()):
        limits = (play.limits[own] + airline.capacity * np.linspace(-0.2, 0.2, 41)).clip(
            0, airline.capacity
        )
        pairs = (in_order(own, x, play.limits[1 - own]) for x in limits.tolist())
        revenues = np.array([game.revenues[own].at(pair) for pair in pairs])
        series.append(Series(name, limits, revenues - play.revenues[own]))
        marks.append(Mark(f"Chosen by {name}: {play.limits[own]:,.1f}", play.limits[own], 0.0))
    return Chart(
        "Revenue by an airline's own booking limit",
        "Own booking limit (seats)",
        f"Change in revenue ({MONEY})",
        series,
        marks,
        "Against the chosen limit, while the rival keeps to its own.",
    )


def stress(problem: DuopolyProblem, result: DuopolyResult, factor: float) -> dict[str, float]:
    def scaled(side: FareClass) -> FareClass:
        key = "mean" if side.demand.market_size is None else "market_size"
        changes = {
            key: factor * getattr(side.demand, key),
            "sd": factor**0.5 * (side.demand.sd or 0),
        }
        return side.but(demand=side.demand.but(**changes))

    def changes(airline: Airline) -> dict[str, Airline]:
        return {
            "Low-fare demand": airline.but(low=scaled(airline.low)),
            "High-fare demand": airline.but(high=scaled(airline.high)),
            "Callable share": airline.but(callable_share=min(airline.callable_share * factor, 1.0)),
        }

    gains, versions = {}, {name: changes(airline) for name, airline in problem.airlines.items()}
    first, second = result.base_limit.values()
    for forecast in versions[problem.names()[0]]:
        truth = problem.but(airlines={name: versions[name][forecast] for name in versions})
        base = Game(truth, (False, False)).play((first, second)).revenues
        revenues = sum(
            chance * np.array(Game(truth, offers).play(result.plays[offers].limits).revenues)
            for offers, chance in result.chances.items()
        )
        for name, gain in zip(versions, np.subtract(revenues, base).tolist(), strict=True):
            gains[f"{forecast}: gain of {name}"] = gain
    return gains
