"""The result as tables and charts."""

import numpy as np

from callrm.models.duopoly.advice import who
from callrm.models.duopoly.game import Game, Play
from callrm.models.duopoly.market import in_order
from callrm.models.duopoly.offers import pure_equilibria
from callrm.models.duopoly.problem import ALL_OFFERS, DuopolyProblem, Offers
from callrm.models.duopoly.solver import DuopolyResult
from callrm.models.exhibits import MONEY, Chart, Listing, Mark, Series, Table, money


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
    """Returns each airline's best limit against a range of the rival's, under these offers."""
    rows = []
    seats = [airline.capacity for airline in problem.airlines.values()]
    for offers in all_offers:
        game, word = Game(problem, offers), problem.offer_names()[offers]
        for own, name in enumerate(problem.names()):
            rivals = np.linspace(0.0, seats[1 - own], 41).tolist()
            rows += [(word, name, limit, game.response(own, limit)) for limit in rivals]
    columns = ("offers", "airline", "rival_limit", "best_limit")
    return dict(zip(columns, zip(*rows, strict=True), strict=True))


def exhibits(problem: DuopolyProblem, result: DuopolyResult) -> list[Chart | Listing]:
    words = problem.words
    first, second = problem.names()
    offers = max(result.chances, key=result.chances.__getitem__)
    table, play = _responses(problem, (offers,)), result.plays[offers]
    rival, best = (np.reshape(table[name], (2, -1)) for name in ("rival_limit", "best_limit"))
    responses = Chart(
        f"Best responses when {who(problem.offer_names()[offers])}",
        f"Booking limit of {first} ({words.seat}s)",
        f"Booking limit of {second} ({words.seat}s)",
        [
            Series(f"Best for {first}", best[0], rival[0]),
            Series(f"Best for {second}", rival[1], best[1]),
        ],
        [Mark(f"Chosen: {play.limits[0]:,.1f} and {play.limits[1]:,.1f}", *play.limits)],
        "Where the curves cross, neither airline wants to change its limit.",
    )
    stable = pure_equilibria(result.plays)

    def cell(offers: Offers) -> str:
        text = " / ".join(map(money, result.plays[offers].revenues))
        return f"{text} (equilibrium)" if offers in stable else text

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
        f"Own booking limit ({problem.words.seat}s)",
        f"Change in revenue ({MONEY})",
        series,
        marks,
        "The change is measured from the chosen limit, while the rival's limit stays fixed.",
    )
