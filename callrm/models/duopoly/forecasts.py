"""What each airline gains at the chosen limits if a forecast is wrong."""

import numpy as np

from callrm.models.duopoly.game import Game
from callrm.models.duopoly.problem import DuopolyProblem
from callrm.models.duopoly.solver import DuopolyResult
from callrm.models.forecasts import Errors, Forecast, Gains

CERTAIN = ("airlines.*.capacity", "airlines.*.recall_price", "*.fare", "low_fare_spill", "policy.*")


def forecasts(problem: DuopolyProblem, result: DuopolyResult) -> list[Forecast]:
    words = problem.words
    first, second = result.base_limit.values()

    def score(truth: DuopolyProblem) -> Gains:
        base = Game(truth, (False, False)).play((first, second)).revenues
        revenues = sum(
            chance * np.array(Game(truth, offers).play(result.plays[offers].limits).revenues)
            for offers, chance in result.chances.items()
        )
        return dict(zip(problem.names(), np.subtract(revenues, base).tolist(), strict=True))

    errors, found = Errors(problem, score), []
    for name in problem.names():
        for side in ("low", "high"):
            at = "airlines", name, side
            found += errors.demand(f"{side}-{words.fare} demand of {name}", (*at, "demand"))
            title = f"{side}-{words.fare} willingness to pay at {name}"
            found += errors.prices(title, (*at, "reservation_price"))
        found += errors.share(f"Callable share of {name}", ("airlines", name, "callable_share"))
    return found + errors.correlation("Correlation", ("correlation",), least=-1 / 3)
