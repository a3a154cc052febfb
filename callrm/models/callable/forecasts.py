"""What the chosen policy gains if a forecast is wrong."""

from functools import partial

from callrm.models.callable.beliefs import beliefs_about
from callrm.models.callable.flight import Flight, OfferCurve
from callrm.models.callable.menu import Menu
from callrm.models.callable.offer import Uptake
from callrm.models.callable.problem import CallableProblem
from callrm.models.callable.solver import CallableResult
from callrm.models.forecasts import THE_CUT, Errors, Forecast, Gains
from callrm.schema.distributions import Demand
from callrm.schema.joint import JointDemand

CERTAIN = (
    *("capacity", "*.fare", "fare_step", "low.recall_prices"),
    *("offer.discount", "offer.callable_only", "policy.*"),
)


def forecasts(problem: CallableProblem, result: CallableResult) -> list[Forecast]:
    words = problem.words
    plan, price = problem.with_fares(), result.recall_price
    cut = result.cut_fare if result.fare_cut_gain else None
    cut_limit = Flight(plan).cut_to(cut).best_limit if cut else 0

    def score(truth: CallableProblem, granting: float = 1.0, believing: float = 1.0) -> Gains:
        flight = Flight(truth, plan)
        base = curve = flight.base()
        usual = base.revenue[result.base_booking_limit]
        if result.moving:
            menu = Menu(flight, plan.low.menu, granting)
            return {"": float(menu.expectations(result.moving.rule).revenue - usual)}
        limit = result.limit
        if price is not None:
            perceived = min(beliefs_about(flight).perceived(limit, price) * believing, 1.0)
            demand, share = flight.buyers.uptake(price, perceived)
            curve = OfferCurve(flight, price, Uptake(demand, min(share * granting, 1.0)))
        revenues = {"": curve.revenue[limit]}
        if cut:
            revenues[THE_CUT] = flight.cut_to(cut).revenue[cut_limit]
        return {key: float(revenue - usual) for key, revenue in revenues.items()}

    errors = Errors(plan, score)
    found = []
    for side in ("low", "high"):
        if not problem.joint_demand:
            found += errors.demand(f"{side}-{words.fare} demand", (side, "demand"))
        for title, change in ((side.title(), Demand.scaled), (f"Spread of {side}", Demand.widened)):
            vary = partial(JointDemand.varied, side=side, change=change)
            found += errors.of(f"{title}-{words.fare} demand", [("joint_demand",)], vary)
    found += [
        *errors.correlation("Correlation", ("correlation",)),
        *errors.prices(f"low-{words.fare} willingness to pay", ("low", "reservation_price")),
        *errors.share("Share of walk-ups", ("high", "walk_up_share")),
        Forecast("Participation", [("low", "participation")], lambda by: score(plan, granting=by)),
    ]
    if problem.high.demand.market_size is not None:
        found += errors.prices(
            f"high-{words.fare} willingness to pay", ("high", "reservation_price")
        )
    if result.perceived_call_probability:
        path = ("offer", "perceived_call_probability")
        found.append(Forecast("Believed chance of a call", [path], lambda by: score(plan, 1.0, by)))
    return found
