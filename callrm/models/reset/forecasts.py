"""What the chosen policy gains if a forecast is wrong."""

from callrm.models.forecasts import Errors, Forecast, Gains
from callrm.models.reset.market import ResetMarket
from callrm.models.reset.problem import ResetProblem
from callrm.models.reset.solver import ResetResult

CERTAIN = (
    *("capacity", "horizon", "reset.*", "*.fare", "recall", "recall_price", "compensation"),
    *("periods", "policy.*"),
)


def forecasts(problem: ResetProblem, result: ResetResult) -> list[Forecast]:
    def score(truth: ResetProblem, granting: float = 1.0) -> Gains:
        share = min(problem.grant_share * granting, 1.0)
        revenue = ResetMarket(truth, result.rule).revenue(result.booking_limit, share)
        return {"": revenue - ResetMarket(truth, None).revenue(result.base_booking_limit)}

    errors, found = Errors(problem, score), []
    for side in ("high", "low"):
        for key, title in (("drift", f"{side.title()}"), ("volatility", f"Spread of {side}")):
            paths = (side, "rate", key), (side, "late_rate", key)
            found += errors.number(f"{title}-{problem.words.fare} demand", *paths)
    if problem.recall == "callable":
        found.append(
            Forecast("Participation", [("participation",)], lambda factor: score(problem, factor))
        )
    return found
