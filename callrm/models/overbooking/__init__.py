"""One fare with no-shows, where calls can take the place of denied boardings."""

from callrm.models.advice import held_policy
from callrm.models.overbooking import advice, explain, forecasts
from callrm.models.overbooking.problem import OverbookingProblem
from callrm.models.overbooking.simulator import simulator
from callrm.models.overbooking.solver import OverbookingResult, solve
from callrm.models.protocol import Model

__all__ = ["OverbookingProblem", "OverbookingResult", "solve"]

MODEL = Model(
    product="callables",
    problem=OverbookingProblem,
    result=OverbookingResult,
    solve=solve,
    simulator=simulator,
    decisions=("booking_limit", "recall_price"),
    headline=("booking_limit", "recall_price", "expected_revenue", "gain", "gain_pct"),
    details=explain.details,
    exhibits=explain.exhibits,
    advice=advice.advice,
    forecasts=forecasts.forecasts,
    certain=forecasts.CERTAIN,
    sources=advice.sources,
    gain_again=advice.gain_again,
    held=held_policy,
    cautions=advice.cautions,
)
