"""One revision of the booking limit in mid-horizon, with demand in continuous time."""

from callrm.models.protocol import Model
from callrm.models.reset import advice, explain, forecasts
from callrm.models.reset.problem import ResetProblem, Rule
from callrm.models.reset.simulator import simulator
from callrm.models.reset.solver import ResetResult, solve

__all__ = ["ResetProblem", "ResetResult", "solve"]

MODEL = Model(
    product="a reset",
    problem=ResetProblem,
    result=ResetResult,
    solve=solve,
    simulator=simulator,
    decisions=("booking_limit",),
    headline=(
        "booking_limit",
        "expected_revenue",
        "gain",
        "gain_pct",
        "flight_spill",
        *Rule._fields,
    ),
    repeated=Rule._fields,
    details=explain.details,
    exhibits=explain.exhibits,
    advice=advice.advice,
    forecasts=forecasts.forecasts,
    certain=forecasts.CERTAIN,
    sources=advice.sources,
    cautions=advice.cautions,
)
