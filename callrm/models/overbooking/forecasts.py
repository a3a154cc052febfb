"""What the chosen policy gains if a forecast is wrong."""

from callrm.models.forecasts import Errors, Forecast, Gains
from callrm.models.overbooking.problem import OverbookingProblem
from callrm.models.overbooking.shows import sort_holders
from callrm.models.overbooking.solver import OverbookingCurve, OverbookingResult, offering

CERTAIN = ("capacity", "fare", "denied_boarding_cost", "calls", "no_show_refund", "policy.*")


def forecasts(problem: OverbookingProblem, result: OverbookingResult) -> list[Forecast]:
    price, plan = result.recall_price, sort_holders(problem, result.participation)

    def score(truth: OverbookingProblem, granting: float = 1.0) -> Gains:
        base = curve = offering(truth, None)
        if price is not None:
            share = min(truth.participation_at(truth.fare).share(price) * granting, 1.0)
            curve = OverbookingCurve(truth, truth.counts(), price, share, plan)
        return {"": curve.revenue(result.booking_limit) - base.revenue(result.base_booking_limit)}

    errors = Errors(problem, score)
    granting = Forecast("Participation", [("participation",)], lambda by: score(problem, by))
    return [
        *errors.demand("demand", ("demand",)),
        *errors.prices("willingness to pay", ("reservation_price",)),
        *([granting] if price is not None else []),
        *errors.share("Show rate", ("show_rate",)),
        *errors.demand("no-shows", ("no_shows",)),
        *errors.share("Show rate of callable holders", ("callable_show_rate",)),
        *errors.share(
            f"Chance of a cancelled {problem.words.flight}", ("cancellation_probability",)
        ),
    ]
